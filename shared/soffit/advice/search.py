"""The search for the smallest change of each kind. Every trial is a whole check of the changed item."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from soffit.advice import moves
from soffit.advice.draft import Draft, Fields, Move
from soffit.model.job import Header, Item, resolve
from soffit.model.materials import Concrete
from soffit.model.results import TOLERANCE, Check, Result

# The score of a check that fails with no ratio.
_NO_RATIO = 100.0
# And that of a roof on which water finds no equilibrium. Its other ratios leave most of that water out.
_UNSTABLE = 1e8
_DETAIL_CHECKS = tuple(start for move in moves.DETAILS for start in move.helps)
_CONCRETE_DEFAULTS = {field.alias or name: field.default for name, field in Concrete.model_fields.items()}


class Rung(NamedTuple):
    """The `step` of a move, counted from 1, and the checks that it was aimed at."""

    move: Move
    checks: list[Check]
    step: int


@dataclass
class Trial:
    """`fields` replace the item's own to give `draft`, whose result is `result`."""

    draft: Draft
    fields: Fields
    rungs: tuple[Rung, ...]
    result: Result
    cautions: tuple[str, ...] = ()

    def open(self, move: Move) -> list[Check]:
        """The checks that the move could mend. Secondary bars can also be given where the job has none."""
        own = [check for check in self.result["checks"] if check["id"].startswith(move.helps)]
        return [check for check in own if _score(check, move in moves.DETAILS) > 1 + TOLERANCE]

    def score(self, move: Move | None = None) -> float:
        """The highest ratio among a move's checks, or else among all but those of secondary bars."""
        if self.result["status"] == "error":
            return math.inf
        checks = self.result["checks"]
        if move:
            checks = [check for check in checks if check["id"].startswith(move.helps)]
        elif not self.draft.is_floor:
            checks = [check for check in checks if not check["id"].startswith(_DETAIL_CHECKS)]
        for check in checks:
            if check["id"] == "ponding.stability" and check["status"] == "fail":
                return _UNSTABLE * max(check["ratio"] or 1.0, 1.0)
        scores = [_score(check, move in moves.DETAILS) for check in checks]
        rated = max([1e-3, *(score for score in scores if score != _NO_RATIO)])
        # A check with no ratio must not hide the progress of the others.
        return _NO_RATIO * max(rated, 1.0) if _NO_RATIO in scores else rated

    def clears(self, move: Move | None = None) -> bool:
        return self.score(move) <= 1 + TOLERANCE


def is_unsound(check: Check) -> bool:
    """Whether the design is at fault. A want of steel leaves a result incomplete, but no data would mend it."""
    lacks_steel = check["status"] == "incomplete" and check["id"] in ("strength.flexure", "restraint.yield")
    return check["status"] == "fail" or lacks_steel


def _score(check: Check, needs_data: bool) -> float:
    ratio, status = check["ratio"], check["status"]
    if is_unsound(check):
        return ratio if ratio is not None and ratio > 1 + TOLERANCE else _NO_RATIO
    if status == "incomplete":
        return _NO_RATIO * needs_data
    return min(ratio or 0.0, 1.0) if status == "pass" else 0.0


class Search:
    """`check` gives the item's result with some fields replaced. No new climb starts after `most` trials."""

    def __init__(
        self, header: Header, item: Item, result: Result, check: Callable[[Fields], Result], most: int
    ) -> None:
        self._header, self._item, self._check, self._most = header, item, check, most
        draft = Draft(header, resolve(header, item), item.floor).checked(result)
        self._moves = moves.FLOOR if item.floor else moves.IN_A_FLOOR if draft.found else moves.MEMBER
        self.start = Trial(draft, {}, (), result)
        self.trials = 0

    def run(self) -> list[Trial]:
        """The best trial of each kind of change, and of some pairs of those that are not enough alone."""
        if self.start.clears():
            return [trial for trial in [self._detailed(self.start)] if trial.rungs]
        alone = {move: trial for move in self._moves if (trial := self._climb(self.start, move))}
        found = [self._detailed(trial) if trial.clears() else trial for trial in alone.values()]
        for first, second in self._pairs(alone):
            if trial := self._climb(first, second):
                found.append(self._detailed(self._eased(trial)) if trial.clears() else trial)
                if trial.clears():
                    break
        return found

    def _pairs(self, alone: dict[Move, Trial]) -> Iterator[tuple[Trial, Move]]:
        """The most promising first, supposing that the two changes' effects multiply."""
        short = sorted((trial for trial in alone.values() if not trial.clears()), key=Trial.score)
        solved, start = len(short) < len(alone), self.start.score()
        pairs = []
        for rank, first in enumerate(short):
            move, later = first.rungs[0].move, [trial.rungs[0].move for trial in short[rank + 1 :]]
            for second in self._moves:
                # One change may mend its own checks and leave, or upset, those of another.
                if first.clears(move) and second is not move and not (second in alone and alone[second].clears()):
                    pairs.append((1.0, max(move.upset, second.upset), first, second))
                elif second in later:
                    hope = max(first.score() * alone[second].score() / start, 1.0)
                    if hope < 1.05 or not solved:
                        pairs.append((hope, max(move.upset, second.upset), first, second))
        return (pair[2:] for pair in sorted(pairs, key=lambda pair: pair[:2]))

    def _try(self, base: Trial, rung: Rung, change: Fields) -> Trial:
        """Checks just what a user gets by making the change, with the job's defaults merged into it."""
        header, item, written = self._header, self._item, self.start.draft.data
        fields = {key: value for key, value in (base.fields | change).items() if value != written.get(key)}
        if "concrete" in fields:
            # A named concrete takes nothing from the default one. Once it is written out, it must say so.
            merged = resolve(header, Item(item.input | fields, item.floor))["concrete"]
            leaked = {key: _CONCRETE_DEFAULTS.get(key) for key in merged if key not in fields["concrete"]}
            fields["concrete"] = fields["concrete"] | leaked
        self.trials += 1
        result = self._check(fields)
        return Trial(base.draft.changed(change).checked(result), fields, (*base.rungs, rung), result)

    def _climb(self, base: Trial, move: Move) -> Trial | None:
        """The first step that mends the move's checks; or else the best, if any is better than none."""
        checks = base.open(move)
        if not checks or (self.trials >= self._most and move not in moves.DETAILS):
            return None
        steps = move.ladder(base.draft, checks)
        tried = {0: base}

        def score(step: int) -> float:
            tried[step] = self._try(base, Rung(move, checks, step), steps[step - 1])
            return tried[step].score(move)

        # Footfall rises and falls as a frequency passes each harmonic of the pace.
        steady = move.steady and not any(check["id"] == "vibration.response" for check in checks)
        best = least_step(score, base.score(move), len(steps), steady)
        return tried[best] if best else None

    def _eased(self, trial: Trial) -> Trial:
        """A pair that works, with as little of its first change as the second allows, and then of its second."""
        first, second = trial.rungs
        steps = first.move.ladder(self.start.draft, first.checks)

        def both(one: int, other: int) -> Trial | None:
            base = self._untried(self.start, first._replace(step=one), steps[one - 1])
            then = second.move.ladder(base.draft, second.checks)
            found = self._try(base, second._replace(step=other), then[other - 1]) if other <= len(then) else None
            return found if found and found.clears() else None

        low, high, other = 0, first.step, second.step
        while high - low > 1:
            middle = high - 1 if high == first.step else (low + high) // 2
            if found := both(middle, other):
                best, high = found, middle
            else:
                low = middle
        if high == first.step:
            return trial
        while other > 1 and (found := both(high, other - 1)):
            best, other = found, other - 1
        return best

    def _untried(self, base: Trial, rung: Rung, change: Fields) -> Trial:
        """A change for another to build on. It is checked only where that sizes its steel."""
        if base.draft.sized:
            return self._try(base, rung, change)
        return Trial(base.draft.changed(change), base.fields | change, (*base.rungs, rung), base.result)

    def further(self, trial: Trial) -> Trial | None:
        """The same changes, with one step more of the last main one. None where there is no such step."""
        main = [rung for rung in trial.rungs if rung.move not in moves.DETAILS]
        base = self.start
        for rung in main:
            step, steps = rung.step + (rung is main[-1]), rung.move.ladder(base.draft, rung.checks)
            if step > len(steps):
                return None
            take = self._try if rung is main[-1] else self._untried
            base = take(base, rung._replace(step=step), steps[step - 1])
        return self._detailed(base) if main else None

    def _detailed(self, trial: Trial) -> Trial:
        for move in () if trial.draft.is_floor else moves.DETAILS:
            trial = self._climb(trial, move) or trial
        return trial


def least_step(score: Callable[[int], float], start: float, steps: int, steady: bool = True) -> int:
    """The step from 1 to `steps` whose score is 1 or less while that of the step before is not.

    Without one, it is the step with the lowest score, and 0 where none is below `start`. Where scores are `steady`, a
    step that scores worse than a smaller one has gone too far, as when more strands turn a sag into too much camber.
    """
    scores = {0: start}
    low, high, before = 0, steps + 1, 0
    step = math.ceil(steps / 4)
    while high - low > 1:
        scores[step] = score(step)
        if scores[step] <= 1 + TOLERANCE or (
            scores[step] > 1.02 * scores[low] and (steady or scores[step] == math.inf)
        ):
            high = step
        else:
            before, low = low, step
        if high > steps:
            # Each step does less than the last, so a straight line falls short.
            guess = low + 1.3 * (_crossing(scores, before, low) - low)
        elif scores[high] <= 1 + TOLERANCE and len(scores) < 6:
            guess = _crossing(scores, low, high)
        else:
            guess = (low + high) // 2
        step = max(low + 1, math.ceil(min(guess, high - 1)))
    if scores.get(high, math.inf) <= 1 + TOLERANCE:
        return high
    best = min(scores, key=lambda each: (scores[each], each))
    return best if scores[best] < start * (1 - 1e-3) else 0


def _crossing(scores: dict[int, float], one: int, other: int) -> float:
    """Where the line through the logarithms of two steps' scores reaches a score of 1."""
    fall = math.log(scores[one] / scores[other])
    return one + (other - one) * math.log(scores[one]) / fall if fall > 1e-9 else math.inf
