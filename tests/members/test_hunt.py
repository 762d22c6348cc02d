"""A quick seed of the hunt for wrong passes. `python -m benchmarks.hunt_members` is the long run."""

import numpy as np
from pytest import approx

from benchmarks.hunt_members import hunt, mirrored
from tests.members.members import ELASTIC, check, checks, codes, worst


def test_ordinary_members_keep_to_what_cannot_be_otherwise():
    assert list(hunt(120, seed=1)) == []


def test_moments_settle_where_a_face_has_no_cracking_moment_left():
    member = {
        "concrete": {"fc": 6000, "fci": 4000},
        "section": {"shape": "rect", "b": 16, "h": 13},
        "spans": [14.75, 16.59],
        "supports": [{"rotation": 4341.556899750787}, "pin", "pin"],
        "loads": [{"case": "dead", "w": 0.4507}, {"case": "live", "w": 0.6286}],
        "schedule": {"loaded": 28, "attached": 45},
        "bars": [
            {"face": "bottom", "size": "#5", "count": 3, "cover": 1.875},
            {"face": "top", "size": "#5", "count": 2, "cover": 1.875},
            {"face": "top", "size": "#5", "count": 2, "cover": 1.875, "from": 10.32, "to": 19.73},
        ],
        "tendons": [
            {
                "type": "bonded",
                "area": 0.508,
                "spacing": 4,
                "profile": {"shape": "parabolic", "heights": [9.5, 3.5, 9.5, 3.5, 6.5]},
                "anchor_set": 0.125,
            }
        ],
        "restraint": 0.57,
    }
    assert "solver.not_converged" not in codes(check(member | {"id": "B"}, code="ACI 318-14"))


def test_a_history_settles_where_restraint_starts_to_crack_a_continuous_slab():
    bars = {"size": "#5", "spacing": 12, "cover": 0.75}
    profile = {"shape": "parabolic", "heights": [4.75, 1.25, 4.75, 1.25, 4.75, 1.25, 3]}
    member = {
        "id": "S",
        "kind": "slab",
        "concrete": {"fc": 5000, "fci": 4000},
        "section": {"shape": "rect", "b": 12, "h": 6},
        "spans": [12.9, 10.53, 11.66],
        "supports": ["fixed", "pin", "pin", "pin"],
        "loads": [
            {"case": "dead", "w": 0.0437},
            {"case": "live", "w": 0.0995},
            {"case": "dead", "P": 0.6211, "at": 18.6},
        ],
        "schedule": {"attached": 180},
        "bars": [bars | {"face": face} for face in ("bottom", "top")]
        + [bars | {"face": "top", "from": start, "to": end} for start, end in ((9.03, 16.06), (20.27, 26.93))],
        "tendons": [{"type": "unbonded", "area": 0.082, "spacing": 4, "profile": profile, "anchor_set": 0.125}],
        "restraint": 0.56,
    }
    result, other = check(member), check(mirrored(member))
    assert not checks(result, "history.solution") and "restraint.crack_pattern" in codes(result)
    name = "deflection.after_attachment"
    assert worst(result, name)["ratio"] == approx(worst(other, name)["ratio"], 0.1)


def test_dead_load_that_cracks_a_span_before_attachment_lowers_the_movement_after_it():
    """The one way in which more load helps: the stiffening that is lost before attachment is not lost after it."""
    span, ec, fr, d, steel = 186.0, 3e6, 450.0, 6.0, 0.465 * 29 / 3
    centroid = (84 * 3.5 + (steel - 0.465) * d) / (84 + steel - 0.465)
    whole = 343 + 84 * (centroid - 3.5) ** 2 + (steel - 0.465) * (d - centroid) ** 2
    kd = (np.sqrt(steel**2 + 24 * steel * d) - steel) / 12
    cracked, x = 4 * kd**3 + steel * (d - kd) ** 2, (np.arange(4000) + 0.5) * span / 8000

    def by_hand(dead, live=0.08):
        """β is 0.5 where dead load has cracked the span, and by the final day everywhere."""
        sags = []
        for w in (dead, dead + live):
            moment = w * 1000 / 12 * x * (span - x) / 2
            share = fr * whole / (7 - centroid) / moment
            zeta = np.where(share < 1, 1 - 0.5 * share**2, 0)
            sags.append((moment / ec * (zeta / cracked + (1 - zeta) / whole) * x).mean() * span / 2)
        return sags[1] - sags[0]

    def by_soffit(dead):
        result = check(
            concrete=ELASTIC | {"Ec": ec, "fr": fr},
            section={"shape": "rect", "b": 12, "h": 7},
            spans=[span / 12],
            bars=[{"face": "bottom", "area": 0.465, "depth": d}],
            loads=[{"case": "dead", "w": dead}, {"case": "live", "w": 0.08}],
            schedule={"attached": 180},
            self_weight=False,
            long_term="history",
        )
        return worst(result, "deflection.after_attachment")["demand"]

    assert by_hand(0.175) < 0.95 * by_hand(0.15)
    assert (by_soffit(0.15), by_soffit(0.175)) == approx((by_hand(0.15), by_hand(0.175)), 0.02)


def test_sized_bars_are_close_enough_under_live_load_and_snow_together():
    loads = [{"case": case, "w": w} for case, w in (("dead", 0.0889), ("live", 0.0414), ("snow", 0.0279))]
    slab = {"id": "S", "kind": "slab", "concrete": {"fc": 5000}, "section": {"shape": "rect", "b": 12, "h": 6}}
    slab |= {"spans": [10.43], "loads": [*loads, {"case": "dead", "P": 0.5031, "at": 5.26}]}
    assert worst(check(slab, "ACI 318-02", reinforcement="required"), "crack.spacing")["status"] == "pass"
