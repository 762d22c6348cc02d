"""A member's loads, placed along it and in time."""

from typing import NamedTuple

from soffit.actions.cases import PATTERNED, Action
from soffit.checks.calendar import Calendar
from soffit.checks.members.beam import Beam
from soffit.checks.members.spans import position
from soffit.mechanics import shapes
from soffit.model.errors import InputError
from soffit.model.member import Load
from soffit.model.quantities import SIZE


class Placed(NamedTuple):
    """A spread load from `w` to `w_end`, or a point load at `start`."""

    action: Action
    start: float
    end: float
    w: float
    w_end: float
    point: float = 0.0

    @property
    def lifts(self) -> bool:
        return self.w < 0 or self.w_end < 0 or self.point < 0


def note_days(beam: Beam, calendar: Calendar, rows: dict[Action, int]) -> None:
    findings, first = beam.findings, min(beam.cables, key=lambda cable: cable.given.day) if beam.cables else None
    if [load for load in beam.given.loads if load.day is None and load.case in PATTERNED]:
        findings.assume("loads", "Live and roof loads without a day start on the day of attachment.")
    stands = first.given.day if first else calendar.loaded
    early = min([stands] + [action.day for action in rows if action.case not in ("own", "topping")])
    if first and min(early, calendar.attached) < stands:
        message = f"Loads or attachment come before this first transfer, on day {stands:g}. Check the order of days."
        findings.warn(f"{first.field}.day", message)
    elif early < stands and beam.given.self_weight:
        message = f"A load acts on day {early:g}, before the member carries its own weight. Set this to its stripping."
        findings.warn("schedule.loaded", message)
    for number, load in enumerate(beam.given.loads if beam.topping else ()):
        day = calendar.period(load.case, load.day, load.until, f"loads[{number}]", findings)[0]
        if beam.topping and day < beam.topping.hardens and (load.day is None or load.case in PATTERNED):
            message = f"This comes on day {day:g}, before the topping hardens, so in the history the precast part "
            findings.warn(f"loads[{number}].day", message + "carries it alone. Give a later day if that is not so.")


def own_weights(beam: Beam, calendar: Calendar) -> list[Placed]:
    given, topping, length = beam.given, beam.topping, beam.spans[-1].end
    if not given.self_weight:
        if topping:
            beam.findings.assume("self_weight", "The topping's weight is left out too: it must be among the loads.")
        return []
    if "self_weight" not in given.model_fields_set:
        beam.findings.assume("self_weight", "Not given: the section's own weight is added to the dead load.")
    day = min([cable.given.day for cable in beam.cables]) if beam.cables else calendar.loaded
    if topping and topping.carried < day:
        day = topping.carried
        beam.findings.assume("topping.cast", f"The member carries its own weight from day {day:g}, with the topping's.")
    own, density = Action("own", day, None), beam.concrete.unit_weight
    if len(beam.shapes) == 1:
        w = density * beam.once(_weighed_area)
        placed = [Placed(own, 0.0, length, w, w)]
    else:
        x = beam.frame.x.tolist()
        places = zip(beam.shapes, x, beam.inside.tolist(), strict=True)
        ws = [density * (shapes.area(shape) + beam.outline.beyond_flange(at, near)) for shape, at, near in places]
        placed = [Placed(own, x[i], x[i + 2], ws[i], ws[i + 2]) for i in beam.frame.panel.tolist()]
    if topping:
        w = topping.concrete.unit_weight * shapes.area(topping.shape)
        placed.append(Placed(Action("topping", topping.carried, None), 0.0, length, w, w))
    return placed


def _weighed_area(beam: Beam) -> float:
    return shapes.area(beam.shapes[0]) + beam.outline.beyond_flange(0.0, 0.0)


def place_load(beam: Beam, calendar: Calendar, load: Load, number: int) -> Placed:
    name, length, findings = f"loads[{number}]", beam.spans[-1].end, beam.findings
    action = Action(load.case, *calendar.period(load.case, load.day, load.until, name, findings))
    if load.P is not None:
        at = position(load.at, 0.0, length, f"{name}.at", findings)
        return Placed(action, at, at, 0.0, 0.0, load.P)
    start = 0.0 if load.start is None else position(load.start, 0.0, length, f"{name}.from", findings)
    end = length if load.end is None else position(load.end, length, length, f"{name}.to", findings)
    if end <= start:
        raise InputError(f"{name}.to", "The load has no length. Make to greater than from.")
    if load.w is not None:
        return Placed(action, start, end, load.w, load.w if load.w_end is None else load.w_end)
    if load.tributary is None and beam.given.kind != "slab":
        raise InputError(f"{name}.tributary", "An area load on a beam needs the width that it gathers. Give it.")
    w = (load.q or 0.0) * (load.tributary or beam.once(strip_width))
    return Placed(action, start, end, w, w)


def strip_width(beam: Beam) -> float:
    """A rib gathers load from as far as half way to the next, however little of that is its effective flange."""
    gathered = beam.given.section.slab_width
    widths = {max([max(layer[1:]) for layer in shape]) for shape in beam.shapes}
    width = max(*widths, beam.topping.given.b if beam.topping else 0.0)
    if len(widths) > 1 and gathered < width:
        beam.findings.assume("loads", f"Area loads act on the greatest width, {beam.findings.text(width, SIZE)}.")
    if gathered > width:
        beam.findings.assume("loads", f"Area loads act on the rib's {beam.findings.text(gathered, SIZE)} of slab.")
    return max(width, gathered)


def end_actions_of(beam: Beam, calendar: Calendar, placed: list[Placed]) -> dict[Action, tuple[float, float]]:
    """End moments come and go with the loads of their case, each of which brings its share."""
    actions: dict[Action, tuple[float, float]] = {}
    if not beam.given.end_moments:
        return actions
    for case, (left, right) in beam.given.end_moments.items():
        field = f"end_moments.{case}"
        if max(left, right) > 0:
            beam.findings.warn(field, "A positive end moment is sagging. A frame's hogging moments are negative.")
        shares: dict[Action, float] = {}
        for load in placed:
            action = load.action
            if action.case in ("own", "topping"):
                action = Action("dead", max(action.day, calendar.loaded), None)
            if action.case == case and (share := _fixity(load, beam.spans[0].length)):
                shares[action] = shares.get(action, 0.0) + share
        shares = shares or {Action(case, *calendar.period(case, None, None, field, beam.findings)): 1.0}
        whole = sum(shares.values())
        actions |= {action: (left * share / whole, right * share / whole) for action, share in shares.items()}
    if beam.cables and any(any(ends) for ends in actions.values()):
        message = "These leave out the tendons' secondary moments. Give fixed or sprung supports, or the other spans."
        beam.findings.need("end_moments", message)
    if actions:
        beam.findings.assume("end_moments", "These come in shares with their case's loads, and do not change in time.")
    return actions


def _fixity(load: Placed, length: float) -> float:
    """The size of ∫ w x (ℓ − x) dx, to which the sum of a load's fixed-end moments is proportional."""
    _, start, end, w, w_end, point = load
    a, m, b = (x * (length - x) for x in (start, (start + end) / 2, end))
    return abs(point * a + (end - start) * (w * a + 2 * (w + w_end) * m + w_end * b) / 6)
