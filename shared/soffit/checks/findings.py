"""What the checks of one member or floor find."""

import re
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from soffit.aci318.editions import EDITIONS
from soffit.aci318.formula import Formula
from soffit.model.quantities import Kind
from soffit.model.results import TOLERANCE, Check, CheckStatus, Note, Status

RATIO = "ratio = demand / limit"
T = TypeVar("T")
# What the members of one chunk have in common: see Findings.once.
Shared = dict[Hashable, Any]


class Place(NamedTuple):
    """Where a check is made: its span or panel, and `x` in the job's units. A `status` overrules the check's ratio."""

    span: int | None = None
    x: float | None = None
    status: CheckStatus | None = None
    note: str = ""


NOWHERE = Place()


class Working:
    """A check's values, in the job's units, and the lines that derive some from others."""

    __slots__ = ("lines", "units", "values")

    def __init__(self, units: str, values: dict[str, Any]) -> None:
        self.units, self.values = units, values
        self.lines: list[str] = []

    def apply(self, formula: Formula) -> float:
        value = self.values[formula.name] = formula.function[self.units](self.values)
        self.lines.append(formula.text[self.units])
        return value


@lru_cache
def _default(bare: float, kind: Kind, units: str) -> tuple[float, str]:
    value = bare * kind.scale[units]
    return value, f"Not given: taken as {kind.text(value, units)}."


@lru_cache(4096)
def _code(kind: str, field: str) -> str:
    return f"{kind}.{re.sub(r'.[0-9]+]', '', field)}" if field else kind


class Findings:
    """`part` is what a check's `span` counts, in a sentence."""

    def __init__(self, code: str, units: str, shared: Shared | None = None) -> None:
        self.edition = EDITIONS[code]
        self.shared = shared
        self.units = units
        self.checks: list[Check] = []
        self.warnings: list[Note] = []
        self.assumptions: list[Note] = []
        self.lacks_data = False
        self.part = "span"
        self._said: set[tuple[str, str]] = set()

    def once(self, key: Hashable, make: Callable[..., T], *arguments: Any) -> T:
        """What `make` gives, with its notes. It runs once for all the members of a chunk that give the same `key`.

        So the key must cover all that `make` reads, and nothing may change what it gives. None shares nothing.
        """
        if self.shared is None or key is None:
            return make(*arguments)
        if (found := self.shared.get((make, key))) is None:
            own = self._said, self.warnings, self.assumptions
            self._said, self.warnings, self.assumptions = set(), [], []
            try:
                found = self.shared[make, key] = make(*arguments), self._said, self.warnings, self.assumptions
            finally:
                self._said, self.warnings, self.assumptions = own
        value, said, warnings, assumptions = found
        if said and not said <= self._said:
            if not said.isdisjoint(self._said):
                warnings, assumptions = self._unsaid(warnings), self._unsaid(assumptions)
            self._said |= said
            self.warnings += warnings
            self.assumptions += assumptions
        return value

    def _unsaid(self, notes: list[Note]) -> list[Note]:
        return [note for note in notes if (note["field"], note["message"]) not in self._said]

    def pick(self, us: float, si: float) -> float:
        return us if self.units == "US" else si

    def text(self, value: float, kind: Kind) -> str:
        """A value in working units, for a message."""
        return kind.text(value, self.units)

    def out(self, value: float, kind: Kind) -> float:
        """A value in working units, in the job's."""
        return float(value) / kind.scale[self.units]

    def warn(self, field: str, message: str, code: str = "") -> None:
        if (field, message) not in self._said:
            self._said.add((field, message))
            self.warnings.append({"field": field, "message": message, "code": code or _code("doubt", field)})

    def assume(self, field: str, message: str, code: str = "") -> None:
        """Without a `code`, it is the default of a field that was not given: `default.` and the field's name."""
        if (said := (field, message)) not in self._said:
            self._said.add(said)
            self.assumptions.append({"field": field, "message": message, "code": code or _code("default", field)})

    def default(self, given: float | None, field: str, kind: Kind, us: float, si: float) -> float:
        """`given`, or else the default, which is listed. `us` and `si` are in the job's units."""
        if given is not None:
            return given
        value, message = _default(self.pick(us, si), kind, self.units)
        self.assume(field, message)
        return value

    def need(self, field: str, message: str, code: str = "") -> None:
        """Data that is missing. The member cannot pass."""
        self.lacks_data = True
        self.warn(field, message, code or _code("needs", field))

    def working(self, **values: Any) -> Working:
        return Working(self.units, values)

    def check(
        self,
        id: str,
        clause: str,
        kind: Kind,
        working: Working,
        span: int | None = None,
        x: float | None = None,
        status: CheckStatus | None = None,
        note: str = "",
    ) -> Check:
        """Records a check of the working's `demand` against its `limit`. `x` is in the job's units.

        Without a `status`, the ratio decides. One that lacks either number is incomplete, and NaN never passes.
        """
        values = working.values
        demand, limit = values.pop("demand", None), values.pop("limit", None)
        ratio = None
        if demand is None or limit is None:
            status = status or "incomplete"
        elif limit > 0:
            ratio = demand / limit
            working.lines.append(RATIO)
            status = status or ("pass" if ratio <= 1 + TOLERANCE else "fail")
        else:
            status = status or "fail"
        check: Check = {
            "id": id,
            "clause": clause,
            "span": span,
            "x": x,
            "demand": demand,
            "limit": limit,
            "unit": kind.label[self.units],
            "ratio": ratio,
            "status": status,
            "values": values,
            "working": working.lines,
        }
        if note:
            check["note"] = note
        self.checks.append(check)
        return check

    def waive(self, check: Check, why: str) -> None:
        """Makes a check information."""
        check["status"], check["note"] = "info", f"{check.get('note', '')} {why}".strip()

    def has(self, id: str) -> bool:
        return any(check["id"] == id for check in self.checks)

    def verdict(self) -> tuple[Status, float | None, str | None]:
        """The status, the highest ratio among the checks that pass or fail, and that check's id.

        Where only checks without a ratio fail, the first of them governs.
        """
        ratio, governing, failed, incomplete = None, None, None, self.lacks_data
        for check in self.checks:
            status = check["status"]
            if status == "info":
                continue
            if status == "incomplete":
                incomplete = True
                continue
            if status == "fail" and failed is None:
                failed = check["id"]
            if (own := check["ratio"]) is not None and (ratio is None or own > ratio):
                ratio, governing = own, check["id"]
        if failed is None:
            return "incomplete" if incomplete else "pass", ratio, governing
        if ratio is None or ratio <= 1 + TOLERANCE:
            return "fail", None, failed
        return "fail", ratio, governing
