"""A member's input in words, so that a checker sees exactly what was checked."""

from collections.abc import Mapping
from typing import Any

from soffit.model import quantities as q
from soffit_workers.reporting.wording import NOTHING, number, shorten, spoken

_FIELDS = {
    q.SIZE: "b h bw hf bf web_spacing b_top b_bottom cover side_cover spacing depth width thickness heights size "
    "diameter anchor_set duct transfer_length slump volume_to_surface head crack_width deflection",
    q.LENGTH: "spans from to at tributary below above debond mesh outline through",
    q.STRESS: "fc fci fcm E Ec fr fy Es fpu Ep stress prestress transfer_stress effective_stress decompression_stress",
    q.AREA: "area",
    q.FORCE: "P",
    q.LINE_LOAD: "w w_end",
    q.AREA_LOAD: "q forms",
    q.INERTIA: "inertia torsion",
    q.UNIT_WEIGHT: "unit_weight",
    q.ROTATION: "rotation",
    q.WOBBLE: "wobble",
}
KINDS = {field: kind for kind, fields in _FIELDS.items() for field in fields.split()}
# Under these parents a field's name does not tell its unit.
EXCEPTIONS = {
    ("scatter", "fr"): q.NUMBER,
    ("scatter", "Ec"): q.NUMBER,
    ("tendons", "width"): q.LENGTH,
    ("strips", "width"): q.LENGTH,
    ("shoring", "live"): q.AREA_LOAD,
    ("decks", "weight"): q.AREA_LOAD,
    ("other_beams", "weight"): q.LINE_LOAD,
}
BARE = ("shape", "case", "face", "type")
ELSEWHERE = ("assumptions", "needs", "kind")
MOST_ITEMS, FEW_ITEMS, LONGEST = 60, 8, 600
POLYGONS = ("outline", "openings", "region")
DRAWN = ("columns", "walls", "beams", "other_beams", "slabs", "decks", "drops", "openings", "outline", "mats")


def input_lines(given: Mapping[str, Any], units: str, full: bool = True) -> list[tuple[str, list[str]]]:
    """Each field with a line for each of its items. Unless `full`, long lists are cut or left to the plans."""
    listed = []
    most = MOST_ITEMS if full else FEW_ITEMS
    for field, value in given.items():
        if field in ELSEWHERE or value in ([], {}):
            continue
        items = value if isinstance(value, list) and all(isinstance(item, dict) for item in value) else [value]
        if not full and field in DRAWN and len(items) > FEW_ITEMS / 2:
            lines = [f"{len(items):,}, as the plans show"]
        else:
            items = items if full else [_without_polygons(item) for item in items]
            lines = [shorten(in_words(item, units, field), LONGEST) for item in items[:most]]
            lines += [f"and {len(items) - most:,} more, which the results file lists"] * (len(items) > most)
        listed.append((shorten(spoken(field), 40), lines))
    return listed


def _without_polygons(item: Any) -> Any:
    if not isinstance(item, dict):
        return item
    return {key: "as drawn" if key in POLYGONS and value else value for key, value in item.items()}


def in_words(value: Any, units: str, field: str = "", parent: str = "") -> str:
    if isinstance(value, dict):
        parts = (
            ("" if key in BARE else f"{spoken(key)}\u00a0") + _bracketed(item, in_words(item, units, key, field))
            for key, item in value.items()
        )
        return ", ".join(parts)
    kind = q.MOMENT if parent.endswith("moments") else EXCEPTIONS.get((parent, field), KINDS.get(field, q.NUMBER))
    unit = f"\u00a0{kind.label[units]}" if kind.label[units] else ""
    if isinstance(value, list):
        if value and all(map(_is_number, value)):
            return ", ".join(number(item, 7) for item in value) + unit
        return ", ".join(_bracketed(item, in_words(item, units, field, parent)) for item in value)
    if _is_number(value):
        return number(value, 7) + unit
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "not given" if value is None else str(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _bracketed(value: Any, text: str) -> str:
    return f"({text})" if isinstance(value, dict | list) else text


def describe(result: Mapping[str, Any], units: str) -> str:
    """A few words that tell a member from its neighbours, such as "12 × 24 in beam, 2 spans"."""
    given, kind = result["input"], result["kind"]
    kind = {"floor": "two-way floor", "slab": "slab" if given.get("topping") else "one-way slab"}.get(kind, kind)
    if result["kind"] == "floor" and any(given.get(key) for key in ("slabs", "ribs", "decks")):
        ribbed = any(each.get("ribs") for each in (given, *given.get("slabs", ())))
        kind = "ribbed floor" if ribbed else "storey"
    elif result["kind"] == "floor" and not given.get("outline"):
        kind = "frame of beams"
    if result["status"] == "error":
        return kind
    section = given.get("section", {})
    if section.get("shape") in ("tee", "ell"):
        kind = f"{'T' if section['shape'] == 'tee' else 'L'}-{kind}"
    if given.get("topping"):
        kind = f"topped {kind}"
    if tendons := given.get("tendons"):
        kind = f"{'pretensioned' if tendons[0].get('type') == 'pretensioned' else 'PT'} {kind}"
    depth = given.get("thickness", section.get("h"))
    width = None if result["kind"] == "slab" else section.get("b", section.get("bw"))
    sizes = " × ".join(_bare(size, q.SIZE, units) for size in (width, depth) if size is not None)
    text = f"{sizes} {q.SIZE.label[units]} {kind}" if depth is not None else kind
    if given.get("floor") is not None:
        return f"{text}, in its storey"
    spans = given.get("spans") or []
    if len(spans) == 1:
        return f"{text}, {_bare(spans[0], q.LENGTH, units)}\u00a0{q.LENGTH.label[units]}"
    return f"{text}, {len(spans)}\u00a0spans" if spans else text


def _bare(value: Any, kind: q.Kind, units: str) -> str:
    try:
        return number(q.parse(value, kind, units) / kind.scale[units], 3)
    except ValueError:
        return NOTHING
