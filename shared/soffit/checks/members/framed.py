"""What a storey gives a member that is part of it. Working units; every array's last axis runs along `x`."""

from dataclasses import dataclass, field

from soffit.actions.cases import Action
from soffit.concrete.arrays import Array


@dataclass(slots=True)
class FramedHistory:
    """`deflection` has a row for each of `days`. `down` and `up` are the extremes of movement after attachment."""

    days: list[float]
    deflection: Array
    down: Array
    up: Array


@dataclass(slots=True)
class Framed:
    """`x` never falls. It repeats where a diagram jumps, and is fine enough for straight lines between its points.

    `elastic` holds the moments of each action on gross sections, with the member's share of the slab. A patterned
    action has two rows, its most sagging and its most hogging, which add up to the whole load. Any other has one.
    The case "prestress" is the moment from the floor's tendons, which is never factored.
    Tendons of the member's own are in none of them; `secondary` is their secondary moment for the effective force.

    `moment` holds the moments on the cracked stiffness: `dead`, `sustained`, and the total's `high` and `low`.
    `deflection` holds `dead`, `sustained`, `early` (the dead load on at attachment), the total's `down` and `up`,
    and on a roof `live_down` and `live_up` (dead load with the case live alone). Each span's is from its own chord,
    and a cantilever's from the level of its root. Both are empty until the storey's steel is known.
    `shed` holds some days, and for each the sustained moment that the storey's history has beyond `elastic`.

    A beam may be drawn in pieces. For each span, by number, that is only part of a real one, `wholes` holds that one's
    length or clear projection, and whether it is a cantilever.

    `vibration` and `ponding` are judged on the storey as a whole.
    """

    x: Array
    elastic: dict[Action, Array]
    secondary: Array | None = None
    moment: dict[str, Array] = field(default_factory=dict)
    deflection: dict[str, Array] = field(default_factory=dict)
    history: FramedHistory | None = None
    shed: tuple[list[float], Array] | None = None
    wholes: dict[int, tuple[float, bool]] = field(default_factory=dict)
