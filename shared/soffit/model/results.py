"""What a check gives back. Plain dictionaries, ready for JSON, in the job's units."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NotRequired, cast

from typing_extensions import TypedDict

Status = Literal["pass", "fail", "incomplete", "error"]
CheckStatus = Literal["pass", "fail", "incomplete", "info"]
STATUSES: tuple[Status, ...] = ("pass", "fail", "incomplete", "error")
DETAIL = ("spans", "tendons", "history", "panels", "probes", "sheet")
TOLERANCE = 1e-9


class Note(TypedDict):
    """Programs go by `code`, never by the wording. Results stored by the first release have none."""

    field: str
    message: str
    code: NotRequired[str]


class Check(TypedDict):
    """One demand against one limit. `ratio` is null where either is unknown.

    `working` is the calculation, an assignment a line, such as `fs = n * abs(moment) * 12000 * (d - kd) / icr`.
    Each name is `demand`, `limit`, `ratio` or a key of `values`, and `soffit.model.symbols` describes it. The
    expressions use + - * / ** and min, max, abs, sqrt. Values that no line assigns come from the input or the analysis.
    A `code` of "proposal" marks a check that follows a committee's proposal where the code is silent.
    `face` is "top" or "bottom", where the check is on the steel of one face.
    """

    id: str
    clause: str
    span: int | None
    x: float | None
    demand: float | None
    limit: float | None
    unit: str
    ratio: float | None
    status: CheckStatus
    values: dict[str, Any]
    working: list[str]
    note: NotRequired[str]
    code: NotRequired[str]
    face: NotRequired[str]


class SpanResult(TypedDict, total=False):
    """`camber` is the history's deflection at `transfer`, at `erection` and on the `final` day."""

    camber: dict[str, float]
    length: float
    ie: dict[str, float]
    deflection: dict[str, float]
    stress: dict[str, dict[str, float]]


class TendonResult(TypedDict):
    """`losses` is the stress lost to each cause by the final day, at the middle of span 1."""

    x: list[float]
    stress: list[float]
    height: list[float]
    effective: list[float]
    effective_stress: float
    losses: dict[str, float]


class SpanHistory(TypedDict):
    """`after_attachment` is the largest movement in the steps, which have full live load on its first day and the last.

    `on_worst_day` lets that load come on any day between too, and is what the check uses.
    """

    deflection: list[float]
    top: list[float]
    bottom: list[float]
    steel: NotRequired[list[float]]
    topping_top: NotRequired[list[float]]
    tendon: NotRequired[list[float]]
    after_attachment: float | None
    on_worst_day: NotRequired[float | None]


class SupportHistory(TypedDict):
    moment: list[float]


class History(TypedDict):
    """`events` holds the days `loaded`, `attached` and `final`. A floor has `deflection` in place of spans.

    `restraint` is the axial tension with which a member's supports resist its shortening.
    """

    days: list[float]
    events: dict[str, float]
    spans: NotRequired[list[SpanHistory]]
    supports: NotRequired[list[SupportHistory]]
    deflection: NotRequired[list[float]]
    shortening: NotRequired[list[float]]
    restraint: NotRequired[list[float]]
    first_cracking: NotRequired[dict[str, Any] | None]


class DrawnLayer(TypedDict):
    """A trapezoid of concrete; `top` is its depth below the top of the main section, negative in a topping."""

    top: float
    h: float
    b_top: float
    b_bottom: float
    topping: bool


class DrawnSteel(TypedDict):
    """A group of bars or strands, `per_row` of them over `width`. With no `count`, only the area is known."""

    label: str
    tendon: bool
    depth: float
    area: float
    count: float | None
    per_row: float | None
    diameter: float | None
    width: float | None


class DrawnSection(TypedDict):
    x: float
    title: str
    shape: str
    layers: list[DrawnLayer]
    steel: list[DrawnSteel]


class Sheet(TypedDict, total=False):
    """What a member's calculation sheet draws. Every diagram has one value for each of `x`.

    `supports`: `{x, type, width}`. `loads`: `{case, label}` with `{w, w_end, from, to}` or `{P, at}`.
    `moment`: `dead`, `max`, `min`. `deflection`: `dead`, `total`, `after_attachment`.
    `stress`, when prestressed: `transfer_top`, `transfer_bottom`, `service_top`, `service_bottom` (under the largest
    sagging moment), `hogging_top`, `hogging_bottom` (under the least), and the signed limits `transfer_tension`,
    `transfer_compression`, `service_tension`, `service_compression`.
    `prestress`, for the effective force: `force`, `eccentricity` (below the centroid), `balanced` (an upward line
    load), and the moments `primary` and `secondary`. `vibration`: the first `mode`, and the `response` factor.
    `properties` are materials, gross section and days, keyed as in `soffit.model.symbols`.
    """

    sections: list[DrawnSection]
    supports: list[dict[str, Any]]
    loads: list[dict[str, Any]]
    properties: dict[str, float]
    x: list[float]
    moment: dict[str, list[float]]
    deflection: dict[str, list[float]]
    stress: dict[str, list[float]]
    prestress: dict[str, list[float]]
    vibration: dict[str, list[float]]
    floor: dict[str, Any]


class Fix(TypedDict):
    """`adds` holds any of `steel` (lb or kg), `concrete` (yd³ or m³), `strength` (psi or MPa) and `days`."""

    description: str
    set: dict[str, Any]
    ratio: float | None
    kind: str
    adds: dict[str, float]


class Uncertainty(TypedDict):
    """`drivers` is `[{input, share}]`, largest first. `band` has `days`, `p5`, `p50` and `p95` of the deflection."""

    span: int | None
    after_attachment: dict[str, float]
    limit: float | None
    probability_over_limit: float | None
    drivers: list[dict[str, Any]]
    scatter: dict[str, float]
    samples: int
    band: dict[str, list[float]]
    at: NotRequired[list[float]]
    final: NotRequired[dict[str, float]]
    prior: NotRequired[dict[str, dict[str, float]]]
    survey: NotRequired[list[dict[str, Any]]]


_Classed = TypedDict("_Classed", {"class": Literal["U", "T", "C"] | None})


class Result(_Classed):
    """One member or floor. `input` is what was checked: its fields, with defaults and named types filled in."""

    id: str
    level: str | None
    kind: str
    meta: Any
    source_ids: list[str]
    plan: list[list[float]] | None
    status: Status
    ratio: float | None
    governing: str | None
    errors: list[Note]
    warnings: list[Note]
    assumptions: list[Note]
    checks: list[Check]
    input: dict[str, Any]
    required_steel: NotRequired[dict[str, float | None]]
    sized_bars: NotRequired[list[dict[str, Any]]]
    deflection: NotRequired[dict[str, float]]
    reaction: NotRequired[dict[str, float]]
    vibration: NotRequired[dict[str, Any]]
    ponding: NotRequired[dict[str, float]]
    fixes: NotRequired[list[Fix]]
    closest_fix: NotRequired[Fix]
    uncertainty: NotRequired[Uncertainty]
    spans: NotRequired[list[SpanResult]]
    tendons: NotRequired[list[TendonResult]]
    history: NotRequired[History]
    panels: NotRequired[list[dict[str, Any]]]
    probes: NotRequired[list[dict[str, Any]]]
    sheet: NotRequired[Sheet]


def without_detail(result: Result) -> Result:
    if result.keys().isdisjoint(DETAIL):
        return result
    brief: dict[str, Any] = {**result}
    for key in DETAIL:
        brief.pop(key, None)
    return cast(Result, brief)


def summarize(results: Iterable[Mapping[str, Any]]) -> dict[str, int]:
    summary: dict[str, int] = dict.fromkeys(STATUSES, 0)
    for result in results:
        summary[result["status"]] += 1
    return summary


def exit_status(summary: Mapping[str, int]) -> int:
    if summary["error"]:
        return 2
    return 1 if summary["fail"] or summary["incomplete"] else 0
