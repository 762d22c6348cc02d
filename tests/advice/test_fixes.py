import math

import pytest

import soffit
from benchmarks.random_members import random_job
from soffit.advice import apply_fixes, fixes
from soffit.advice.search import least_step

BOTTOM = {"face": "bottom", "size": "#9", "count": 3, "cover": 2}
BEAM = {
    "id": "B",
    "concrete": {"fc": 4000},
    "section": {"shape": "rect", "b": 14, "h": 24},
    "spans": [22.6],
    "bars": [BOTTOM, BOTTOM | {"face": "top", "count": 2}],
    "loads": [{"case": "dead", "w": 1.0}, {"case": "live", "w": 0.7}],
    "schedule": {"attached": 60},
}
SLAB = {
    "id": "S",
    "kind": "slab",
    "concrete": {"fc": 4000},
    "section": {"shape": "rect", "b": 12, "h": 7},
    "spans": [16],
    "bars": [{"face": "bottom", "size": "#5", "spacing": 9, "cover": 0.75}],
    "shrinkage_steel": {"size": "#4", "spacing": 15},
    "loads": [{"case": "live", "q": 60}],
}
TENDON = {"type": "pretensioned", "size": "0.5in", "count": 6, "profile": {"shape": "harped", "heights": [14, 8, 14]}}
PRESTRESSED = {
    "id": "P",
    "concrete": {"fc": 6000, "fci": 4000},
    "section": {"shape": "rect", "b": 14, "h": 28},
    "spans": [40],
    "tendons": [TENDON],
    "loads": [{"case": "live", "w": 0.8}],
    "limits": {"class": "U"},
}


def check(item, suggest=False, **job):
    return soffit.check({"units": "US", "members": [item]} | job, suggest=suggest)["members"][0]


def proved(item, status="fail", **job):
    """The item's fixes by kind, each checked again as a user would."""
    result = check(item, True, **job)
    assert result["status"] == status and result["fixes"], result["warnings"]
    for fix in result["fixes"]:
        again = check(item | fix["set"], **job)
        assert (again["status"], again["ratio"]) == ("pass", pytest.approx(fix["ratio"], rel=1e-9))
    return {fix["kind"]: fix for fix in result["fixes"]}


def test_one_step_less_of_each_kind_fails():
    found = {kind: fix["set"] for kind, fix in proved(BEAM).items()}
    more, pressed = found["bars"]["bars"][0], found["compression_bars"]["bars"][1]
    size = int(found["bar_size"]["bars"][0]["size"][1:])
    days = [60, 90, 120, 150, 180, 270, 365]
    less = [
        {"bars": [more | {"count": more["count"] - 1}, BEAM["bars"][1]]},
        {"bars": [BOTTOM, pressed | {"count": pressed["count"] - 1}]},
        {"bars": [BOTTOM | {"size": f"#{size - 1}"}, BEAM["bars"][1]]},
        {"section": BEAM["section"] | {"h": found["depth"]["section"]["h"] - 1}},
        {"concrete": {"fc": found["concrete"]["concrete"]["fc"] - 500}},
        {"schedule": {"attached": days[days.index(found["attachment"]["schedule"]["attached"]) - 1]}},
    ]
    assert [check(BEAM | change)["status"] for change in less] == ["fail"] * 6


def test_a_fix_says_what_it_adds_and_steel_comes_first():
    found = proved(BEAM)
    bars, inches = found["bars"]["set"]["bars"][0]["count"] - 3, found["depth"]["set"]["section"]["h"] - 24
    assert found["bars"]["adds"] == {"steel": pytest.approx(bars * 3.40 * 22.6, rel=0.01)}  # A #9 weighs 3.40 lb/ft.
    assert found["depth"]["adds"] == {"concrete": pytest.approx(inches * 14 / 144 * 22.6 / 27)}
    assert found["attachment"]["adds"] == {"days": found["attachment"]["set"]["schedule"]["attached"] - 60}
    assert found["depth"]["description"] == f"Deepen the section from 24 in to {24 + inches} in."
    assert [*found][-3:] == ["depth", "concrete", "attachment"]


@pytest.mark.parametrize(("nonstructural", "status"), [("damageable", "fail"), ("none", "incomplete")])
def test_a_member_that_is_too_weak_gets_only_fixes_that_make_it_strong(nonstructural, status):
    # Mu is 182 kip·ft. Three #7 give about 165, and four 215.
    weak = BEAM | {"bars": [BOTTOM | {"size": "#7"}, BEAM["bars"][1]], "nonstructural": nonstructural}
    found = proved(weak, status)
    assert not {"attachment", "concrete"} & found.keys()
    assert status == "fail" or found["bars"]["set"]["bars"][0]["count"] == 4


def test_a_fix_that_leans_on_redistribution_says_so_and_comes_last():
    bars = [BOTTOM, BOTTOM | {"face": "top", "size": "#8"}]
    found = proved(BEAM | {"spans": [26, 26], "bars": bars, "limits": {"after_attachment": "L/700"}})
    weak = ["check its strength" in fix["description"] for fix in found.values()]
    assert weak == sorted(weak) and not weak[0] and weak[-1]


def test_a_crack_that_is_too_wide_gets_closer_bars():
    slab = SLAB | {"spans": [13], "nonstructural": "none", "limits": {"crack_width": 0.006}}
    assert check(slab)["governing"] == "crack.width"
    [bars] = proved(slab)["bars"]["set"]["bars"]
    assert check(slab | {"bars": [bars | {"spacing": bars["spacing"] + 1}]})["status"] == "fail"


def test_a_lively_slab_gets_the_least_depth_that_calms_it():
    slab = SLAB | {"spans": [15], "nonstructural": "none", "vibration": {"limit": 4, "width": 10}}
    assert check(slab)["governing"] == "vibration.response"
    change = proved(slab)["depth"]["set"]
    less = check(slab | change | {"section": change["section"] | {"h": change["section"]["h"] - 0.5}})
    assert (less["status"], less["governing"]) == ("fail", "vibration.response")


def test_a_roof_with_no_equilibrium_under_water_is_made_stable():
    roof = {"use": "roof", "nonstructural": "none", "spans": [60], "ponding": {"head": 0.5, "tributary": 40}}
    roof = BEAM | roof | {"loads": []}
    assert [c["status"] for c in check(roof)["checks"] if c["id"] == "ponding.stability"] == ["fail"]
    assert any("depth" in kind for kind in proved(roof))


def test_bars_that_restraint_would_yield_are_made_larger():
    bars = [SLAB["bars"][0] | {"size": "#3", "spacing": 8}]
    slab = SLAB | {"spans": [8], "nonstructural": "none", "restraint": 0.9, "bars": bars}
    assert check(slab)["governing"] == "restraint.yield"
    assert any("new_bars" in kind for kind in proved(slab))
    assert "bar_size" in proved(slab | {"bars": [*bars, bars[0] | {"face": "top"}]})


@pytest.mark.parametrize(
    "sizing", [{"reinforcement": "required"}, {"bars": [BOTTOM | {"count": None, "area": "required"}]}]
)
def test_more_steel_writes_out_the_sized_bars_and_more_depth_leaves_them_to_be_sized(sizing):
    found = proved(BEAM | {"bars": []} | sizing)
    assert found["bars"]["adds"]["steel"] > 0 and "in place of" in found["bars"]["description"]
    assert not [group for group in found["bars"]["set"]["bars"] if group.get("area") == "required"]
    assert [*found["depth"]["set"]] == ["section"]


def test_bars_that_do_not_fit_in_one_row_go_in_a_second():
    # Between covers of 2 in there are 10 in: four #9 and their gaps take 7.9 in, and five take 10.2 in.
    group = proved(BEAM | {"spans": [26]})["bars"]["set"]["bars"][0]
    assert group["per_row"] == 4 < group["count"] <= 8


def test_a_bare_face_in_tension_gets_bars_and_the_other_is_left_alone():
    bottom, top = proved(BEAM | {"spans": [24, 24], "bars": [BOTTOM]})["new_bars"]["set"]["bars"]
    assert (bottom, top["face"]) == (BOTTOM, "top")


def test_bars_placed_by_depth_keep_their_cover():
    found = proved(BEAM | {"bars": [{"face": "bottom", "size": "#9", "count": 3, "depth": 21.436}, BEAM["bars"][1]]})
    deeper, larger = found["depth"]["set"], found["bar_size"]["set"]["bars"][0]
    assert deeper["section"]["h"] - deeper["bars"][0]["depth"] == pytest.approx(2.564)
    assert larger["depth"] + {"#10": 1.27, "#11": 1.41}[larger["size"]] / 2 == pytest.approx(22)


def test_a_thicker_slab_gets_the_shrinkage_steel_that_it_needs():
    change = proved(SLAB)["depth"]["set"]
    assert change["shrinkage_steel"]["spacing"] == math.floor(0.20 / (0.0018 * change["section"]["h"]))


def test_a_beam_made_deeper_than_36_in_gets_skin_bars():
    fix = proved(BEAM | {"section": {"shape": "rect", "b": 14, "h": 36}, "spans": [36]})["depth"]
    assert "skin_bars" in fix["set"] and "on each side" in fix["description"]


def test_bars_too_far_apart_come_just_close_enough():
    wide = SLAB | {"spans": [8], "fs": "code", "bars": [SLAB["bars"][0] | {"spacing": 16}]}
    assert proved(wide)["bars"]["set"]["bars"][0]["spacing"] == 12  # 12 (40,000 / fs), with fs = 40,000 psi.


def test_two_changes_combine_where_one_is_not_enough():
    assert all("+" in kind for kind in proved(BEAM | {"limits": {"after_attachment": "L/3500"}}))


def test_strands_and_drape():
    found = proved(PRESTRESSED)
    [tendon], [draped] = found["strands"]["set"]["tendons"], found["drape"]["set"]["tendons"]
    assert check(PRESTRESSED | {"tendons": [tendon | {"count": tendon["count"] - 1}]})["status"] != "pass"
    low = draped["profile"]["heights"][1]
    less = TENDON | {"profile": {"shape": "harped", "heights": [14, low + 0.5, 14]}}
    assert 1.75 <= low < 8 and check(PRESTRESSED | {"tendons": [less]})["status"] != "pass"


def test_a_metric_job_with_names_defaults_and_strings_takes_metric_steps():
    job = {
        "units": "SI",
        "materials": {"light": {"fc": 25, "Ec": 15_000, "humidity": 30}, "usual": {"fc": "4 ksi"}},
        "sections": {"S": {"shape": "rect", "b": "14 in", "h": "2 ft"}},
        "defaults": {"concrete": "light", "section": "S", "schedule": {"attached": "60 days"}},
    }
    bars = [group | {"cover": "2 in"} for group in BEAM["bars"]]
    loads = [{"case": "dead", "w": "1 klf"}, {"case": "live", "w": "0.7 klf"}]
    member = {"id": "B", "concrete": "usual", "spans": ["22.6 ft"], "bars": bars, "loads": loads}
    found = proved(member, **job)
    assert found["depth"]["set"]["section"]["h"] % 25 == 0
    stronger = found["concrete"]["set"]["concrete"]
    assert stronger["fc"] % 5 == 0 and (stronger.get("Ec"), stronger["humidity"]) == (None, 50)


def test_a_member_that_lacks_data_is_not_promised_a_pass():
    result = check(BEAM | {"needs": [{"field": "loads", "message": "The model has no finishes."}]}, True)
    assert result["fixes"] == []
    assert "cannot pass while it lacks data for loads" in result["closest_fix"]["description"]


def test_where_nothing_works_the_closest_is_given():
    member = BEAM | {"limits": {"after_attachment": 0.004}}
    result = check(member, True)
    closest = result["closest_fix"]
    assert result["fixes"] == [] and "still fails deflection.after_attachment" in closest["description"]
    assert 1 < closest["ratio"] == pytest.approx(check(member | closest["set"])["ratio"])
    assert closest["ratio"] < result["ratio"]


def test_only_failing_members_get_fixes():
    for member in (BEAM | {"spans": [18]}, BEAM | {"spans": [-1]}):
        assert check(member, True) == check(member)


def test_a_search_that_breaks_off_leaves_the_verdict(monkeypatch):
    monkeypatch.setattr(fixes, "Search", None)
    result = check(BEAM, True)
    assert result["status"] == "fail" and "broke off" in result["warnings"][-1]["message"]


def test_random_members_pass_with_their_fixes_applied():
    job = random_job(60, seed=3)
    results = soffit.check(job, suggest=True)["members"]
    after = soffit.check(apply_fixes(job, results))["members"]
    assert sum(bool(result.get("fixes")) for result in results) >= 8
    assert not [note for result in results for note in result["warnings"] if "broke off" in note["message"]]
    assert [r["status"] for r in after] == ["pass" if r.get("fixes") else r["status"] for r in results]
    assert job == random_job(60, seed=3)


@pytest.mark.parametrize("first", range(1, 21))
def test_the_search_finds_the_first_step_that_passes(first):
    assert least_step(lambda step: ((first + 3) / (step + 3)) ** 3, ((first + 3) / 3) ** 3, 20) == first


def test_the_search_turns_back_from_too_much():
    assert least_step(lambda step: abs(step - 2) + 0.5, 2.5, 40) == 2
    assert least_step(lambda step: 3 - step / 10, 3, 10) == 10
    assert least_step(lambda step: 3, 3, 10) == 0


def test_more_depth_brings_its_weight_where_that_is_a_given_load():
    fix = proved(BEAM | {"self_weight": False, "loads": [{"case": "dead", "w": 1.5}, {"case": "live", "w": 0.7}]})
    section, added = fix["depth"]["set"]["section"], fix["depth"]["set"]["loads"][-1]
    weight = 0.15 * section["b"] * (section["h"] - BEAM["section"]["h"]) / 144
    assert added == {"case": "dead", "w": pytest.approx(weight, abs=1e-4)}
    assert "delay" not in fix["depth"]["description"]


def test_the_weight_of_what_is_attached_waits_with_it():
    loads = [{"case": "dead", "w": 0.9}, {"case": "dead", "w": 0.05, "day": 70}, {"case": "live", "w": 0.7}]
    fix = proved(BEAM | {"loads": loads})["attachment"]
    assert fix["set"]["loads"][1]["day"] == fix["set"]["schedule"]["attached"] + 10
    assert "delay the loads" in fix["description"]


@pytest.mark.parametrize(("behind", "grows"), [(3.375, False), (4, True)])
def test_larger_bars_stay_clear_of_the_layer_behind(behind, grows):
    layer = {"face": "bottom", "count": 3, "size": "#7", "cover": 1.5}
    loads = [{"case": "dead", "w": 0.6}, {"case": "live", "w": 0.45}]
    member = BEAM | {"spans": [26], "loads": loads, "bars": [layer, layer | {"cover": behind}]}
    assert ("bar_size" in proved(member | {"schedule": {"attached": 90}})) == grows


@pytest.mark.parametrize(("width", "fits"), [(12, False), (20, True)])
def test_new_bars_need_room_beside_the_strands(width, fits):
    strands = TENDON | {"count": 5, "spacing": 2, "profile": {"shape": "straight", "heights": [2]}}
    member = PRESTRESSED | {
        "section": {"shape": "rect", "b": width, "h": 24},
        "spans": [36],
        "nonstructural": "none",
        "limits": {},
        "tendons": [strands],
        "bars": [{"face": "top", "count": 3, "size": "#7", "cover": 1.5}],
        "loads": [{"case": "dead", "w": 0.5}, {"case": "live", "w": 0.95}],
    }
    assert any("new_bars" in kind for kind in proved(member)) == fits
