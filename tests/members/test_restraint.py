"""Supports that resist shortening, and precast spans that a topping makes continuous."""

import numpy as np
import pytest
from pytest import approx

from soffit.checks.findings import Findings
from soffit.checks.members import check_member
from soffit.model.fields import validate
from soffit.model.member import Member
from tests.members.members import BEAM, ELASTIC, WISPS, check, checks, codes, on_day, tendon, worst

BARE = BEAM | {"concrete": ELASTIC, "bars": WISPS, "loads": [], "self_weight": False}


def shrunk(day):
    return 3e-4 * (day - 7) / (35 + day - 7)


@pytest.mark.parametrize("share", [0.2, 0.8])
def test_without_creep_the_tension_is_the_share_of_the_shrinkage_that_is_prevented(share):
    result = check(BARE, concrete=ELASTIC | {"shrinkage": 3e-4}, restraint=share)
    history, stress = result["history"], share * 4e6 * shrunk(1853)
    assert (history["spans"][0]["top"][-1], history["restraint"][-1]) == approx((stress, 0.288 * stress), 2e-3)
    assert history["shortening"][-1] == approx((1 - share) * shrunk(1853) * 288, 3e-3)


def test_creep_relieves_it_as_the_whole_integral_does():
    days = 7 + np.append(0, np.geomspace(0.01, 1846, 600))
    middles, rises = (days[1:] + days[:-1]) / 2, np.zeros(600)
    for step, day in enumerate(days[1:]):
        growth = (day - middles[: step + 1]) ** 0.6
        # At a restraint of a half, the spring is as stiff as the member.
        give = (2 + 2 * (middles[: step + 1] / 28) ** -0.118 * growth / (10 + growth)) / 4e6
        rises[step] = (shrunk(day) - give[:-1] @ rises[:step]) / give[-1]
    result = check(BARE, concrete=ELASTIC | {"shrinkage": 3e-4, "creep": 2}, restraint=0.5)
    assert result["history"]["spans"][0]["top"][-1] == approx(rises.sum(), 0.02)


def test_restraint_acts_in_the_history_alone():
    slab = {"section": {"shape": "rect", "b": 48, "h": 9}, "spans": [16], "loads": [{"case": "live", "w": 0.2}]}
    free, held = check(**slab), check(**slab, restraint=0.3)
    assert held["spans"][0]["deflection"] == approx(free["spans"][0]["deflection"], 1e-9)
    assert held["history"]["spans"][0]["deflection"][-1] > 1.2 * free["history"]["spans"][0]["deflection"][-1]


def test_supports_draw_off_precompression():
    result = check(BARE, tendons=[tendon([12], "unbonded")], restraint=0.25)
    assert result["spans"][0]["stress"]["sustained"]["top"] == approx(-0.75 * 150_000 / 288, 0.01)


@pytest.mark.parametrize(("area", "status"), [(0.12, "fail"), (1.5, "pass")])
def test_at_a_crack_right_through_the_bars_alone_carry_the_pull(area, status):
    bars = [{"face": face, "area": area, "depth": depth} for face, depth in (("top", 2), ("bottom", 22))]
    result = check(BARE, concrete={"fc": 4000, "creep": 1, "shrinkage": 9e-4}, bars=bars, restraint=0.8)
    found = worst(result, "restraint.yield")
    assert (found["status"], found["demand"]) == (status, approx(found["values"]["tension"] * 500 / area, 0.01))
    assert "restraint.cracks_through" in codes(result)
    assert not checks(check(BARE, bars=bars, restraint=0.8), "restraint.yield")


TEE = {
    "id": "T",
    "concrete": {"fc": 3000},
    "section": {"shape": "tee", "bw": 12, "h": 23, "hf": 6, "web_spacing": 113},
    "spans": [30.3],
    "loads": [{"case": "dead", "w": 0.42}, {"case": "live", "w": 0.5598}, {"case": "live", "P": 2.2611, "at": 12.81}],
    "schedule": {"attached": 90},
    "restraint": 0.58,
}
BOTTOM_BARS = {"face": "bottom", "size": "#10", "count": 3, "cover": 1.875}
TOP_BARS = {"face": "top", "size": "#5", "count": 4, "cover": 1.875}


def test_the_last_crack_before_a_support_is_found_as_on_four_times_the_stations():
    member = validate(Member, TEE | {"bars": [BOTTOM_BARS, TOP_BARS]}, "US")
    usual, fine = Findings("ACI 318-02", "US"), Findings("ACI 318-02", "US")
    check_member(member, usual)
    check_member(member, fine, refine=4)
    usual, fine = (worst({"checks": each.checks, "errors": []}, "restraint.yield")["ratio"] for each in (usual, fine))
    assert usual == approx(fine, 0.03)


def test_a_crack_at_the_support_itself_pulls_on_the_top_bars():
    bars = [BOTTOM_BARS | {"count": 4}, TOP_BARS]
    found = worst(check(TEE, "ACI 318-02", bars=bars), "restraint.yield")
    # With no moment, the two layers share the pull by the lever rule.
    centroid, top, bottom = (90.9 * 6 * 3 + 12 * 17 * 14.5) / (90.9 * 6 + 12 * 17), 2.1875, 20.49
    share = (bottom - centroid) / (bottom - top)
    assert (found["status"], found["demand"]) == ("fail", approx(found["values"]["tension"] * share / 1.24e-3, 0.01))


def test_a_crack_right_through_needs_steel_at_both_faces():
    found, _ = checks(check(TEE, "ACI 318-02", bars=[BOTTOM_BARS]), "restraint.yield")
    assert (found["status"], found["face"]) == ("incomplete", "top")
    assert check(TEE, bars=[BOTTOM_BARS], restraint=0.02, nonstructural="none")["status"] == "pass"


def test_taking_away_top_bars_that_would_yield_gives_no_pass():
    ell = TEE | {"concrete": {"fc": 5000}, "section": {"shape": "ell", "bw": 16, "h": 30, "hf": 4, "bf": 64}}
    ell |= {"spans": [35.17], "loads": [{"case": "dead", "w": 0.225}, {"case": "live", "w": 0.6884}], "restraint": 0.44}
    ell |= {"schedule": {"loaded": 14, "attached": 180}, "nonstructural": "none"}
    bottom, top = BOTTOM_BARS | {"size": "#9", "count": 4}, TOP_BARS | {"size": "#4", "count": 2}
    assert [check(ell, bars=bars)["status"] for bars in ([bottom, top], [bottom])] == ["fail", "incomplete"]


@pytest.mark.parametrize("share", [1, -0.1, 30])
def test_a_restraint_out_of_range(share):
    [error] = check(restraint=share)["errors"]
    assert error["field"] == "restraint" and "such as 0.3" in error["message"]


PLANKS = BEAM | {
    "concrete": ELASTIC,
    "bars": [],
    "spans": [30, 30],
    "tendons": [tendon([6], "pretensioned", 0.5)],
    "topping": {"concrete": ELASTIC, "b": 12, "h": 6, "cast": 30, "bars": [{"face": "top", "area": 0.01, "depth": 2}]},
    "schedule": {"loaded": 60, "report_days": [40]},
    "loads": [{"case": "dead", "w": 0.5}],
}


def test_precast_spans_stand_alone_until_the_topping_hardens():
    result = check(PLANKS)
    moments = result["history"]["supports"][1]["moment"]
    assert on_day(result, moments, 40) == approx(0, abs=1e-6)
    assert on_day(result, moments, 60) == approx(-0.5 * 30**2 / 8, 0.01)
    prestress, alone, continuous = -75_000 / 288 - 450_000 / 1152, 0.375 * 112.5 / 1152, 0.5 * 56.25 / 1800
    assert result["spans"][0]["stress"]["total"]["bottom"] == approx(prestress + 12_000 * (alone + continuous), 1e-3)


def test_creep_of_the_camber_builds_a_sagging_moment_at_the_joint():
    # Cast continuous, a straight tendon's secondary moment would be 1.5 P e. Creep brings φ / (1 + χφ) of the
    # moment that the creep still to come stands for, with χ between a half and 1.
    concrete = ELASTIC | {"creep": 2}
    topping = PLANKS["topping"] | {"concrete": concrete, "h": 0.5, "b": 0.5, "cast": 28, "hardens": 28.1}
    strand = tendon([6], "pretensioned", 0.05, day=28, effective_stress=None)
    topping["bars"] = [{"face": "top", "area": 0.005, "depth": 0.25}]
    result = check(PLANKS, concrete=concrete, topping=topping, tendons=[strand], loads=[], self_weight=False)
    creep, whole = 2 * 1825**0.6 / (10 + 1825**0.6), 1.5 * 7.5 * 0.5
    assert creep / (1 + creep) < result["history"]["supports"][1]["moment"][-1] / whole < creep / (1 + creep / 2)
    assert "precast.restraint_moment" in codes(result)


def test_shrinkage_of_the_topping_builds_a_hogging_moment():
    result = check(
        PLANKS,
        topping=PLANKS["topping"] | {"concrete": ELASTIC | {"shrinkage": 1e-4}},
        tendons=[tendon([6], "pretensioned", 0.01)],
        loads=[],
    )
    drying = result["history"]["days"][-1] - 37
    pull = 4e6 * 72 * 1e-4 * drying / (35 + drying)
    assert result["history"]["supports"][1]["moment"][-1] == approx(-1.5 * pull * 12 / 12_000, 0.01)
