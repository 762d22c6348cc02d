"""A slab's bars: their amount and spacing, the strength screen, and the bars that Soffit sizes. kN, mm and MPa."""

import math

import pytest

from tests.storeys.slabs import (
    alone,
    area_loads,
    box,
    checks,
    codes,
    flat_plate,
    governing,
    mats,
    rect,
    solved,
    storey,
    strip,
    walls_round,
)

WEIGHT = 24 * 0.22
LOADS = {"loads": area_loads(2, 3), "nonstructural": "none", "concrete": {"fc": 30}}


def mat(face, direction, size, spacing, **fields):
    return {
        "face": face,
        "direction": direction,
        "size": size,
        "spacing": spacing,
        "cover": 25 if direction == "x" else 45,
    } | fields


@pytest.mark.parametrize("name", ["crack.spacing", "crack.width", "shrinkage.ratio", "shrinkage.spacing"])
def test_a_one_way_floor_is_checked_as_a_one_way_member_is(name):
    member = {"id": "S", "kind": "slab", "section": rect(1000, 220), "spans": [5]} | LOADS
    member |= {"bars": [{"face": "bottom", "size": "16mm", "spacing": 250, "cover": 25}]}
    member["shrinkage_steel"] = {"size": "12mm", "spacing": 300}
    floor = strip(5, width=4) | LOADS | {"mats": [mat("bottom", "x", "16mm", 250), mat("bottom", "y", "12mm", 300)]}
    (found,), (expected,) = checks(solved(floor), name), checks(alone(member), name)
    for side in ("demand", "limit"):
        assert (found[side] or 0) == pytest.approx(expected[side] or 0, rel=0.01)


def test_a_one_way_floor_with_no_bars_across_it_is_no_pass():
    result = solved(strip(4, width=4) | LOADS | {"mats": [mat("bottom", "x", "16mm", 200)]})
    assert (result["status"], checks(result, "shrinkage.ratio")[0]["status"]) == ("incomplete", "incomplete")


@pytest.mark.parametrize(("spans", "divisor"), [([5], 20), ([5, 5], 24), ([3, 5, 3], 28)])
def test_a_one_way_panel_has_its_real_ends_in_the_thickness_table(spans, divisor):
    (check,) = checks(solved(strip(*spans, width=3) | {"mats": mats(), "mesh": 0.4}), "thickness.minimum")
    assert check["demand"] == pytest.approx(5000 / divisor, rel=0.005)


@pytest.mark.parametrize(
    ("size", "spacing", "name", "ratio"),
    [("10mm", 250, "mats.minimum_area", 0.0018 * 220 * 250 / (25 * math.pi)), ("20mm", 480, "mats.spacing", 480 / 440)],
)
def test_a_two_way_slab_has_a_least_area_and_a_widest_spacing(size, spacing, name, ratio):
    floor = {"thickness": 220, "outline": box(4, 4), "walls": walls_round(box(4, 4)), "mats": mats(size, None, spacing)}
    result = solved(floor | LOADS)
    assert (result["governing"], result["status"], result["ratio"]) == (name, "fail", pytest.approx(ratio, rel=0.01))


def test_a_limit_on_crack_width_holds_over_the_columns():
    floor = flat_plate(xs=(0, 7, 14), ys=(0, 7, 14)) | {"mesh": 0.7}
    usual = governing(solved(floor | {"limits": {"crack_width": 0.3}}), "crack.width")
    assert usual["demand"] > 1.2 * max(check["demand"] for check in checks(solved(floor), "crack.width"))


@pytest.mark.parametrize(("deem", "status"), [(False, "fail"), (True, "info")])
def test_a_two_way_slabs_thickness_may_stand_for_its_deflection(deem, status):
    floor = flat_plate(xs=(0, 6.9), ys=(0, 6.9)) | {"deem_by_thickness": deem, "mesh": 0.5}
    result = solved(floor)
    assert checks(result, "deflection.after_attachment")[0]["status"] == status
    assert ("thickness.deemed_over_limit" in codes(result)) == deem


def test_a_balcony_between_two_columns_is_cut_at_its_root():
    outline = [[-0.2, -0.2], [3, -0.2], [3, -2.7], [5, -2.7], [5, -0.2], [8.2, -0.2], [8.2, 5.2], [-0.2, 5.2]]
    floor = flat_plate(xs=(0, 8)) | {"outline": outline, "mesh": 0.4, "mats": mats(top=None)}
    floor["mats"] += [each | {"region": box(8.2, 5.2, -0.2, -0.2)} for each in mats(None)]
    floor["mats"].append(mat("top", "y", "10mm", 400, region=box(5, -0.2, 3, -2.7)))
    (check,) = checks(solved(floor), "strength.service_yield")
    assert (check["demand"], check["status"]) == (pytest.approx((WEIGHT + 4.5) * 2 * 2.5**2 / 2, rel=0.01), "fail")


@pytest.mark.parametrize(
    ("share", "code"), [(1.02, None), (0.9, "strength.redistributed"), (0.7, "strength.shortfall")]
)
def test_redistribution_covers_a_fifth_of_a_supports_moment(share, code):
    mu = 1.4 * (WEIGHT + 5) * 5**2 / 8 * 1e6
    block = 189 - math.sqrt(189**2 - 2 * share * mu / (0.9 * 0.85 * 30 * 1000))
    spacing = 1000 * 36 * math.pi * 420 / (block * 0.85 * 30 * 1000)
    floor = strip(5, 5) | {"loads": area_loads(5), "mats": [*mats(top=None), mat("top", "x", "12mm", spacing)]}
    result = solved(floor | {"nonstructural": "none"})
    assert {each for each in codes(result) if each.startswith("strength.")} == ({code} if code else set())
    assert [check["status"] for check in checks(result, "strength.flexure")] == ["incomplete"] * (share < 0.8)


def test_the_users_own_strip_has_a_row():
    floor = (
        strip(5, width=4)
        | LOADS
        | {"mats": mats(), "strips": [{"id": "mine", "from": [0, 2], "to": [5, 2], "width": 2}]}
    )
    row = solved(floor)["sheet"]["floor"]["strips"][0]
    assert (row["id"], row["own"], row["face"]) == ("mine", True, "bottom")
    assert (row["moment"], row["steel"]) == pytest.approx(
        ((WEIGHT + 5) * 2 * 5**2 / 8, 36 * math.pi * 2000 / 150), rel=0.01
    )


def test_sized_mats_carry_the_factored_moment_with_little_to_spare():
    result = solved(strip(6, width=3) | LOADS | {"reinforcement": "required"})
    mu = (1.2 * (WEIGHT + 2) + 1.6 * 3) * 6**2 / 8 * 1e6
    least = mu / (0.9 * 420 * 0.96 * 194)
    assert least < result["required_steel"]["bottom"] < 1.15 * least
    assert (result["status"], "sized.mats" in codes(result, "assumptions")) == ("pass", True)


def test_sized_mats_give_the_same_result_when_they_are_drawn():
    floor = flat_plate(xs=(0, 6, 12), ys=(0, 6)) | {"mats": [], "mesh": 0.5, "nonstructural": "none"}
    sized = solved(floor | {"reinforcement": "required"})
    drawn = solved(floor | {"mats": sized["sized_mats"]})
    assert (sized["status"], codes(sized) & {"strength.shortfall", "strength.redistributed"}) == ("pass", set())
    assert drawn["deflection"] == pytest.approx(sized["deflection"], rel=0.05)


def test_drawn_mats_are_never_changed():
    floor = strip(6, width=3) | LOADS | {"reinforcement": "required", "mats": [mat("bottom", "x", "10mm", 300)]}
    result = solved(floor)
    assert {(each["face"], each["direction"]) for each in result["sized_mats"]} == {("bottom", "y")}
    assert checks(result, "strength.service_yield")[0]["status"] == "fail"


@pytest.mark.parametrize(("span", "code"), [(5.5, "sized.more_steel_cures"), (8, "sized.needs_more_than_steel")])
def test_a_failure_on_sized_mats_says_whether_more_steel_would_cure_it(span, code):
    result = solved(strip(span) | {"loads": area_loads(2, 3), "reinforcement": "required"})
    assert (result["status"], code in codes(result)) == ("fail", True)


@pytest.mark.parametrize("direction", ["x", "both"])
def test_ribs_and_their_topping_are_sized(direction):
    ribs = {"direction": direction, "depth": 450, "width": 150, "spacing": 900}
    floor = {"thickness": 80, "outline": box(6.3, 5.4), "walls": walls_round(box(6.3, 5.4)), "ribs": ribs, "mesh": 0.45}
    result = storey(floor | {"loads": area_loads(1.5, 3), "reinforcement": "required", "nonstructural": "tolerant"})[
        "F"
    ]
    assert result["status"] == "pass"
    assert "rib through" in governing(result, "crack.spacing")["note"]
    assert checks(result, "shrinkage.ratio")[0]["status"] == "pass"


def test_a_patch_of_top_bars_at_midspan_earns_little_against_creep():
    floor = strip(6, width=3) | {"mats": mats(top=None), "loads": area_loads(2)}
    top = {"face": "top", "direction": "x", "size": "20mm", "spacing": 100, "cover": 25}
    patches = [top | {"region": box(3.3, y + 0.3, 2.7, y)} for y in (0, 2.7)]

    def multiplier(*more):
        found = solved(floor | {"mats": [*floor["mats"], *more]})["deflection"]
        return found["long_term"] / found["sustained"]

    rho = 314.16 / 100 / (floor["thickness"] - 31)
    assert multiplier(top) == pytest.approx(2 / (1 + 50 * rho), rel=0.01)
    # They lie over 0.36 m² of the 9 m² where the moment is within a quarter of its peak.
    assert 2 / (1 + 50 * 0.15 * rho) < multiplier(*patches) < 2
