"""24.2: deflection, and the minimum thicknesses of 7.3.1 and 9.3.1."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Literal

import numpy as np

from soffit.aci318.editions import Edition
from soffit.aci318.formula import Formula
from soffit.concrete.arrays import Array
from soffit.model.quantities import MONTH

# Table 24.2.2: the span is divided by these.
LIVE_DIVISOR = {"floor": 360.0, "roof": 180.0}
AFTER_ATTACHMENT_DIVISOR = {"damageable": 480.0, "tolerant": 240.0, "none": None}

# Table 24.2.4.1.3: months under load, and ξ.
TIME_FACTORS = ((0, 0.0), (3, 1.0), (6, 1.2), (12, 1.4), (60, 2.0))

# Tables 7.3.1.1 and 9.3.1.1: simple, one end continuous, both, cantilever.
THICKNESS_DIVISOR = {"slab": (20.0, 24.0, 28.0, 10.0), "beam": (16.0, 18.5, 21.0, 8.0)}
MINIMUM_THICKNESS = Formula(
    "demand = length * 12 / divisor * (0.4 + fy / 100000)", "demand = length * 1000 / divisor * (0.4 + fy / 700)"
)
SPAN_LIMIT = Formula("limit = length * 12 / divisor", "limit = length * 1000 / divisor")
CRACKING_MOMENT = Formula("mcr = fr * ig / yt / 12000", "mcr = fr * ig / yt / 1000000")

# Ie at a section that has cracked. Restraint and early loading crack a member at two thirds of Mcr (Table 24.2.3.5).
# Branson's exponent is 4 where sections are integrated along the span. The bilinear method of 24.2.3.9 is stated as
# the one inertia that deflects as Ig does up to Mcr and Icr beyond.
Method = Literal["gross", "bischoff", "branson", "branson4", "bilinear"]
_CRACKED = {
    "bischoff": Formula("ie_section = min(ig, icr / (1 - (2 / 3 * mcr / ma) ** 2 * (1 - icr / ig)))"),
    "branson": Formula("ie_section = min(ig, (mcr / ma) ** 3 * ig + (1 - (mcr / ma) ** 3) * icr)"),
    "branson4": Formula("ie_section = min(ig, (mcr / ma) ** 4 * ig + (1 - (mcr / ma) ** 4) * icr)"),
    "bilinear": Formula("ie_section = min(ig, ma / (mcr / ig + (ma - mcr) / icr))"),
}
_UNCRACKED = Formula("ie_section = ig")
# The same for whole members at once: the share of Mcr at which cracking starts, the power of Mcr / Ma, and whether
# flexibilities are averaged rather than stiffnesses.
INTERPOLATION = {
    "gross": (math.inf, 1, True),
    "bischoff": (2 / 3, 2, True),
    "branson": (1.0, 3, False),
    "branson4": (1.0, 4, False),
    "bilinear": (1.0, 1, True),
}

# A clear span under this many depths is a deep beam (9.9.1.1). An overhang under half as many is a stub.
DEEP_SPAN = 4.0

# 24.2.3.6 and 24.2.3.7: a span's Ie, by rule and by its number of restrained ends.
_AT_SECTION = Formula("ie_total = ie_section")
SPAN_INERTIA = {
    "average": (
        _AT_SECTION,
        Formula("ie_total = 0.5 * (ie_section + ie_end)"),
        Formula("ie_total = 0.5 * ie_section + 0.25 * (ie_end + ie_far_end)"),
    ),
    "weighted": (
        _AT_SECTION,
        Formula("ie_total = 0.85 * ie_section + 0.15 * ie_end"),
        Formula("ie_total = 0.70 * ie_section + 0.15 * (ie_end + ie_far_end)"),
    ),
    "midspan": (_AT_SECTION,) * 3,
}

LIVE = Formula("live = total - dead")
# 24.2.4.1.1: λΔ is ξ over this.
_COMPRESSION_STEEL = "(1 + 50 * rho_prime)"
LONG_TERM = Formula(f"long_term = xi / {_COMPRESSION_STEEL} * sustained")
AFTER_ATTACHMENT = Formula(
    f"after_attachment = live + long_term - xi_attached / {_COMPRESSION_STEEL} * early_dead + (dead - early_dead)"
)


def inertia_formula(method: Method, ma: float, mcr: float) -> Formula:
    """The formula that holds at this moment. Both moments are magnitudes."""
    if method == "gross" or ma <= (2 / 3 * mcr if method == "bischoff" else mcr):
        return _UNCRACKED
    return _CRACKED[method]


def section_inertia(method: Method, ma: float, mcr: float, ig: float, icr: float) -> float:
    return inertia_formula(method, ma, mcr).evaluate("US", {"ma": ma, "mcr": mcr, "ig": ig, "icr": icr})


def method_of(edition: Edition, integrated: bool = False) -> Method:
    """For a nonprestressed section."""
    return "bischoff" if edition.bischoff else "branson4" if integrated else "branson"


def integrated_inertia(edition: Edition, ma: Array, mcr: Array, ig: Array, icr: Array) -> Array:
    """Ie of many nonprestressed sections at once."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        cracked = _CRACKED[method_of(edition, True)].over_arrays("US", ma=ma, mcr=mcr, ig=ig, icr=icr)
    return np.where(ma <= cracking_share(edition) * mcr, ig, cracked)


def cracking_share(edition: Edition) -> float:
    """The share of Mcr at which the edition's Ie leaves Ig."""
    return 2 / 3 if edition.bischoff else 1.0


@lru_cache(256)
def time_factor(days: float) -> float:
    """ξ after this many days under load, linear between the table's entries."""
    months = max(days, 0.0) / MONTH
    for (start, low), (end, high) in pairwise(TIME_FACTORS):
        if months < end:
            return low + (high - low) * (months - start) / (end - start)
    return TIME_FACTORS[-1][1]


def multiplier(xi: float, compression_ratio: float) -> float:
    """λΔ, 24.2.4.1.1."""
    return LONG_TERM("US", xi=xi, rho_prime=compression_ratio, sustained=1.0)
