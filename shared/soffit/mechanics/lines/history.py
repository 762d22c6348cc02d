"""A member through time: its steps, and the run of the compiled kernel over them."""

import math
import operator
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from soffit.concrete.arrays import Array
from soffit.concrete.law import ConcreteLaw
from soffit.mechanics.compiled import Plain, inner_kernel
from soffit.mechanics.lines import life
from soffit.mechanics.lines.frame import PEAK_SLOTS, Frame, find_peaks
from soffit.mechanics.lines.life import Layers, Parts, Steps
from soffit.mechanics.lines.stepping import step_through
from soffit.mechanics.sections.gross import Fibres

# Steps are even in log(1 + days since the last change), and this far apart. Stress is taken to change evenly in it too.
_LOG_STEP = 1.1


class Record(NamedTuple):
    """What a run keeps. Every property has a row a step, and most a column a station."""

    table: Array
    totals: Array
    stations: int
    parts: int

    @property
    def moment(self) -> Array:
        return self.table[:, life.KEPT_MOMENT, : self.stations]

    @property
    def curvature(self) -> Array:
        return self.table[:, life.KEPT_CURVATURE, : self.stations]

    @property
    def ratio(self) -> Array:
        """The uncracked stress over the tensile strength."""
        return self.table[:, life.KEPT_RATIO, : self.stations]

    @property
    def zeta(self) -> Array:
        return self.table[:, life.KEPT_ZETA, : self.stations]

    @property
    def concrete(self) -> Array:
        """[step, station, face]: stress at the top, the bottom and any topping's top. Once cracked, at the crack."""
        return self.table[:, life.FACE_STRESS : life.FACE_STRESS + self.parts + 1, : self.stations].swapaxes(1, 2)

    @property
    def uncracked_steel(self) -> Array:
        """[step, station, layer], as are the next two."""
        return self._by_layer(0)

    @property
    def steel(self) -> Array:
        """The stresses that go with `concrete`."""
        return self._by_layer(1)

    @property
    def relaxed(self) -> Array:
        """The stress that relaxation takes in each step."""
        return self._by_layer(2)

    def _by_layer(self, run: int) -> Array:
        layers = (self.table.shape[1] - life.STEEL_STRESS) // 3
        first = life.STEEL_STRESS + run * layers
        return self.table[:, first : first + layers, : self.stations].swapaxes(1, 2)


class Run(NamedTuple):
    """The record holds `done` steps. Unless `outcome` is SOLVED, the next one broke off at `station`."""

    outcome: int
    done: int
    station: int
    record: Record
    deflection: Array


def steps_between(changed: float, start: float, end: float, refine: int) -> tuple[list[float], ...]:
    """The steps from `start` to `end`. They lengthen with the time since the load last `changed`.

    Gives each one's last day, duration and `slowing`, and the mean day on which its change of stress comes.
    """
    whole = math.log1p((end - start) / (1 + start - changed))
    count = refine * math.ceil(whole / _LOG_STEP)
    slowing, origin = whole / count, changed - 1
    ends = [origin + (start - origin) * math.exp(slowing * step) for step in range(1, count)] + [end]
    durations = [*map(operator.sub, ends, [start, *ends])]
    return ends, durations, [slowing] * count, [origin + duration / slowing for duration in durations]


class Setting(NamedTuple):
    """All that a run needs but its concretes. `starts` is the first step of the main part, and of any topping.

    Moments move between spans and supports from the step `continuous` on.
    `days` has two rows: each step's mean day, and its last.
    """

    frame: Frame
    continuous: int
    fibres: Fibres
    layers: Layers
    steps: Steps
    starts: Array
    days: Array


def parts_of(starts: Array, days: Array, laws: Sequence[ConcreteLaw], cracks: bool = True) -> Parts:
    modulus, chain, *lines = zip(*[law.over_steps(days) for law in laws], strict=True)
    modulus, shrinkage, rupture, strength, mean = np.array((modulus, *lines))
    if not cracks:
        rupture[:] = np.inf
    return Parts(starts, modulus, np.array(chain), shrinkage, rupture, strength, mean)


@lru_cache(256)
def _nodes(parts: bytes, outline: int) -> tuple[Array, Array]:
    """The nodes of each part's faces in each state, and every node's part. `parts` holds those of the Fibres."""
    part_of = np.frombuffer(parts, np.int64).tolist()
    above, plain = sum(part_of[:outline]), len(part_of)
    cracked = [(above, outline - 1), (0, above - 1)][: 2 if above else 1]
    uncracked = [(plain + 2 * part, plain + 2 * part + 1) for part in range(len(cracked))]
    return np.array([uncracked, cracked]), np.array(part_of + [0, 0, 1, 1][: 2 * len(cracked)])


def run(setting: Setting, parts: Parts, whole: bool = True) -> Run:
    """Unless it is `whole`, the record's table holds the last step alone."""
    frame, continuous, fibres, layers, steps, starts, _ = setting
    faces, part_of = _nodes(fibres.part.tobytes(), fibres.outline)
    given = frame[:], fibres[:], parts[:], layers[:], steps[:]
    outcome, done, station, table, totals, deflection = step_through(given, continuous, faces, part_of, whole)
    return Run(outcome, done, station, Record(table, totals, len(frame.x), len(starts)), deflection)


def movement_since(frame: Frame, deflection: Array, steps: tuple[int, int, Array, Array]) -> tuple[Array, Array]:
    """The furthest down and the furthest up that each station goes from its place at attachment, and their peaks.

    `steps` are that of attachment, the final one, those in which full live load may come, and the closing ones.
    Whenever it comes, live load adds what the closing steps add to the final one.
    """
    found, peaks = np.zeros((2, len(frame.x))), np.zeros((1, len(frame.first) - 1, PEAK_SLOTS))
    _movement(frame[:], deflection, steps, found, peaks)
    return found, peaks


@inner_kernel
def _movement(
    frame: Plain, deflection: Array, steps: tuple[int, int, Array, Array], found: Array, peaks: Array
) -> None:
    attached, final, in_service, closing = steps
    for way in range(2):
        sign = 1.0 - 2 * way
        for i in range(deflection.shape[1]):
            furthest = waiting = added = -np.inf
            for step in range(attached, len(deflection)):
                furthest = max(sign * deflection[step, i], furthest)
            for step in in_service:
                waiting = max(sign * deflection[step, i], waiting)
            for step in closing:
                added = max(sign * (deflection[step, i] - deflection[final, i]), added)
            found[way, i] = sign * max(furthest, waiting + added) - deflection[attached, i]
    find_peaks(Frame(*frame), found, 2, True, peaks)
