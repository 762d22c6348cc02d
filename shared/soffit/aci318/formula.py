"""A formula that gives both its number and its line in a report."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

FUNCTIONS = {"min": min, "max": max, "abs": abs, "sqrt": math.sqrt}
_ARRAY_FUNCTIONS = {"min": np.minimum, "max": np.maximum, "abs": np.abs, "sqrt": np.sqrt}
_SYMBOL = re.compile(r"\b[A-Za-z]\w*\b(?!\()")


def _function(text: str, functions: dict[str, Any]) -> Callable[[dict[str, Any]], Any]:
    """The right-hand side, as a function of a dictionary of values."""
    expression = _SYMBOL.sub(lambda symbol: f"values['{symbol[0]}']", text.partition(" = ")[2])
    return eval(f"lambda values: {expression}", {"__builtins__": {}, **functions})


class Formula:
    """An assignment such as "limit = min(5 * h, 18)", with its metric twin where the constants differ.

    The text is the only statement of the equation, so what a report prints is what was calculated. It comes from
    this source alone, never from a job.
    """

    def __init__(self, us: str, si: str | None = None) -> None:
        self.text = {"US": us, "SI": si or us}
        self.name = us.partition(" = ")[0]
        function = _function(us, FUNCTIONS)
        self.function = {"US": function, "SI": _function(si, FUNCTIONS) if si else function}

    def evaluate(self, units: str, values: dict[str, Any]) -> float:
        return self.function[units](values)

    def over_arrays(self, units: str, **values: Any) -> Any:
        return _function(self.text[units], _ARRAY_FUNCTIONS)(values)

    def __call__(self, units: str, **values: float) -> float:
        return self.function[units](values)
