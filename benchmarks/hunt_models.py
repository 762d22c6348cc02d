"""Hunts for faults in the importers, with generated models.

python -m benchmarks.hunt_models [--first SEED] [--count N] [--labels-only]

One structure must give the same verdicts as a member, as a floor, as IFC and as ETABS. Its reactions must equal its
loads. A wrong label must not take away any beam's or slab's result.
"""

import argparse
import io
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

import soffit
from benchmarks.models.structure import Structure, ordinary
from benchmarks.models.writers import Fields, as_etabs, as_ifc, as_job, as_member
from soffit.importers import Supplement, open_job
from soffit.model.errors import InputError
from tests.importers.ifc.models import Ifc

# Two meshes of one floor differ a little, so ratios may too, and so may the verdicts of those this near to 1.
NEAR = 0.06
ETABS_LABELS = [
    ('TYPE "Concrete"', 'TYPE "Other"'),
    ('SLABTYPE "Slab"', 'SLABTYPE "Mat"'),
    ('SLABTYPE "Slab"', 'SLABTYPE "Drop"'),
    ('PROPTYPE "Slab"', 'PROPTYPE "Wall"'),
    (" BEAM ", " BRACE "),
    (" FLOOR ", " PANEL "),
    (" PANEL ", " FLOOR "),
    ('TYPE "Live"', 'TYPE "Other"'),
    ("WEIGHTPERVOLUME", "WEIGHTPERVOLUME 0 OLD"),
]
IFC_NAMES = ["Foundation", "Slab on grade", "Wall", "Pile cap", "Stair landing", "Topping", "Precast"]
IFC_CLASSES = [("IFCBEAM(", "IFCMEMBER("), ("IFCBEAM(", "IFCSLAB("), ("IFCSLAB(", "IFCPLATE(")]


def imported(text: str, supplement: Fields) -> Fields:
    return open_job(io.BytesIO(text.encode()), "", Supplement.from_dict(supplement)).document()


def forms(made: Structure, folder: Path, seed: int) -> dict[str, Fields]:
    found = {"floor": as_job(made), "ETABS": imported(*as_etabs(made, seed))}
    if not made.ribs:
        ifc, supplement = as_ifc(made, folder, seed)
        found["IFC"] = imported(ifc.file.to_string(), supplement)
    return found


def _by_place(job: Fields) -> dict[Any, Fields]:
    """Each form has its own ids, so a result is known by its level and the middle of its plan."""
    found = {}
    for result in soffit.check(job, jobs=1)["members"]:
        middle = shapely.LineString(result["plan"]).centroid.coords[0] if result["kind"] != "floor" else ()
        found[result["level"], *(round(x + 0.0137, 1) for x in middle)] = result
    return found


def _sag(result: Fields) -> float:
    return max((each["ratio"] or 0 for each in result["checks"] if each["id"].startswith("deflection.")), default=0)


def disagreements(made: Structure, folder: Path, seed: int, tally: Counter[str] | None = None) -> Iterator[str]:
    results = {form: _by_place(job) for form, job in forms(made, folder, seed).items()}
    if tally is not None:
        tally.update(result["status"] for result in results["floor"].values())
    pairs = [(form, found, results["floor"]) for form, found in results.items()]
    if made.kind == "beam":
        # A floor's beam is rigid within a column that has a size. A lone member has no such joint.
        on_pins = _by_place(as_job(replace(made, column=0.0)))
        pairs.append(("member", _by_place(as_member(made)), {key: each for key, each in on_pins.items() if key[1:]}))
    for form, found, typed in pairs:
        if found.keys() != typed.keys():
            yield f"{form} has results at {sorted(found)}, and the floor at {sorted(typed)}"
            continue
        for key, result in found.items():
            same, name = typed[key], f"{form}: {result['id']}"
            is_close = all(abs((each["ratio"] or 0) - 1) < NEAR for each in (result, same))
            if result["status"] == "error":
                yield f"{name} is in error: {result['errors'][0]['message']}"
            elif result["status"] != same["status"] and not is_close:
                yield f"{name} is {result['status']} ({result['governing']}), and typed {same['status']}"
            elif abs(_sag(result) - _sag(same)) > NEAR * max(_sag(same), 0.5):
                yield f"{name} has a deflection ratio of {_sag(result):.3f}, and typed {_sag(same):.3f}"
            elif "reaction" in result and not made.ribs:
                found_load, load = result["reaction"]["total"], made.total()["total"]
                if abs(found_load / load - 1) > 0.02:
                    yield f"{name} has reactions of {found_load:.1f} kN under {load:.1f} kN"


def _relabelled(made: Structure, folder: Path, seed: int) -> Iterator[tuple[str, str, Fields]]:
    def changed(change: Callable[[Ifc], object]) -> tuple[str, Fields]:
        ifc, supplement = as_ifc(made, folder, seed)
        change(ifc)
        return ifc.file.to_string(), supplement

    def setting(kind: str, **values: Any) -> Callable[[Ifc], object]:
        return lambda ifc: [setattr(each, *pair) for each in ifc.file.by_type(kind) for pair in values.items()]

    def disowning(count: int) -> Callable[[Ifc], object]:
        return lambda ifc: [
            setattr(each, "NominalValue", ifc.new("IfcBoolean", False))
            for each in ifc.file.by_type("IfcPropertySingleValue")[-count:]
        ]

    for kind in ("IfcSlab", "IfcBeam", "IfcColumn", "IfcWall"):
        name = IFC_NAMES[(seed + len(kind)) % len(IFC_NAMES)]
        yield f"{kind} named {name}", *changed(setting(kind, Name=name))
    for kind in ("BASESLAB", "ROOF", "LANDING"):
        yield f"slabs typed {kind}", *changed(setting("IfcSlab", PredefinedType=kind))
    yield "no material", *changed(setting("IfcMaterial", Name="Default"))
    yield "one support not load-bearing", *changed(disowning(1))
    yield "most supports not load-bearing", *changed(disowning(-1))
    text, supplement = changed(lambda _: None)
    for old, new in IFC_CLASSES:
        # These classes have the same attributes in IFC 4.
        if "IFC2X3" not in text:
            yield f"{old} as {new}", text.replace(old, new), supplement


def _sources(job: Fields) -> set[str]:
    return {source for key in ("members", "floors") for item in job.get(key, []) for source in item["source_ids"]}


def lost_results(made: Structure, folder: Path, seed: int) -> Iterator[str]:
    text, supplement = as_etabs(made, seed)
    cases = [
        (text, supplement, [(new, text.replace(old, new), supplement) for old, new in ETABS_LABELS if old in text])
    ]
    if not made.ribs:
        ifc, supplement = as_ifc(made, folder, seed)
        cases.append((ifc.file.to_string(), supplement, list(_relabelled(made, folder, seed))))
    for text, supplement, changes in cases:
        plain = _sources(imported(text, supplement))
        for label, *model in changes:
            try:
                if lost := plain - _sources(imported(*model)):
                    yield f"with {label}, {len(lost)} of {len(plain)} elements have no result"
            except InputError as error:
                yield f"with {label}, the model is refused: {error}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--labels-only", action="store_true")
    arguments = parser.parse_args()
    faulty, tally = 0, Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first, arguments.first + arguments.count):
            made = ordinary(seed)
            faults = list(lost_results(made, Path(folder), seed))
            faults += [] if arguments.labels_only else disagreements(made, Path(folder), seed, tally)
            faulty += bool(faults)
            if (seed + 1) % 20 == 0:
                print(f"up to seed {seed}: {faulty} with a fault", flush=True)
            for fault in faults:
                print(f"seed {seed}, {made.kind}: {fault}", flush=True)
    print(f"{faulty} of {arguments.count} models have a fault. Their typed results: {dict(tally)}.")
    raise SystemExit(bool(faulty))


if __name__ == "__main__":
    main()
