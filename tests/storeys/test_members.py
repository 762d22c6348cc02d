"""Beams in a storey: against the same beams alone, and against statics. kN, m and mm."""

import numpy as np
import pytest

from tests.storeys.slabs import (
    MODULUS,
    alone,
    area_loads,
    box,
    checks,
    codes,
    governing,
    mats,
    pins,
    probe,
    rect,
    storey,
    strip,
    walls_round,
)

BARS = [{"face": face, "count": count, "size": "25mm", "cover": 40} for face, count in (("bottom", 4), ("top", 3))]
LOADS = [{"case": "dead", "w": 20}, {"case": "live", "w": 15}]
BEAM = {"id": "B", "section": rect(350, 600), "bars": BARS, "loads": LOADS}
RIGIDITY = MODULUS * 0.35 * 0.6**3 / 12
ELASTIC = {"cracking": False, "self_weight": False}
STRAND = {"type": "bonded", "size": "15.2mm", "count": 5}


def line(id, start, end, **fields):
    return BEAM | {"id": id, "plan": [start, end]} | fields


def weightless(id, start, end, w=0, **fields):
    return line(id, start, end, self_weight=False, loads=[{"case": "dead", "w": w}] if w else []) | fields


def on_pins(member, spans, overhang=0):
    stops = [sum(spans[:count]) for count in range(len(spans) + 1)]
    floor = {"columns": pins(*([x, 0] for x in stops)), "schedule": member.get("schedule", {})}
    inside = storey(floor, member | {"plan": [[0, 0], [stops[-1] + overhang, 0]]})["B"]
    supports = ["pin"] * len(stops) + ["free"] * bool(overhang)
    spans = spans + [overhang] * bool(overhang)
    return inside, alone(member | {"spans": spans, "supports": supports, "ie_rule": "compatible"})


@pytest.mark.parametrize(("spans", "overhang"), [([8], 0), ([9, 7], 0), ([8, 8, 8], 0), ([7], 3)])
@pytest.mark.parametrize(("dead", "live"), [(20, 15), (30, 5), (8, 6)])
def test_a_beam_on_pins_is_the_same_alone_and_in_a_floor(spans, overhang, dead, live):
    loads = [{"case": "dead", "w": dead}, {"case": "live", "w": live}]
    inside, outside = on_pins(BEAM | {"schedule": {"attached": 90}, "loads": loads}, spans, overhang)
    assert inside["spans"][0]["deflection"] == pytest.approx(outside["spans"][0]["deflection"], rel=0.03)
    found, expected = (each["history"]["spans"][0] for each in (inside, outside))
    assert found["deflection"][-1] == pytest.approx(expected["deflection"][-1], rel=0.03)
    found, expected = ([span["on_worst_day"] for span in each["history"]["spans"]] for each in (inside, outside))
    assert found == pytest.approx(expected, rel=0.03, abs=0.07)
    assert {check["id"] for check in inside["checks"]} == {check["id"] for check in outside["checks"]}
    for name in ("deflection.live", "deflection.after_attachment", "crack.spacing"):
        assert governing(inside, name)["ratio"] == pytest.approx(governing(outside, name)["ratio"], rel=0.03)


@pytest.mark.parametrize(("spans", "heights"), [([10], [300, 100, 300]), ([10, 10], [300, 120, 500, 120, 300])])
def test_a_post_tensioned_beam_is_the_same_alone_and_in_a_floor(spans, heights):
    tendons = [STRAND | {"profile": {"shape": "parabolic", "heights": heights}}]
    loads = [{"case": "dead", "w": 10}, {"case": "live", "w": 6}]
    inside, outside = on_pins(BEAM | {"tendons": tendons, "loads": loads}, spans)
    for name in ("prestress.class", "transfer.compression", "deflection.live"):
        assert governing(inside, name)["demand"] == pytest.approx(governing(outside, name)["demand"], rel=0.04)
    found, expected = (governing(each, "deflection.after_attachment")["demand"] for each in (inside, outside))
    assert found == pytest.approx(expected, rel=0.03)


def test_a_precast_beam_keeps_its_own_stages():
    tendons = [STRAND | {"type": "pretensioned", "profile": {"shape": "straight", "heights": [180]}}]
    inside, outside = on_pins(BEAM | {"tendons": tendons, "loads": [{"case": "dead", "w": 10}]}, [9])
    assert inside["spans"][0]["deflection"] == pytest.approx(outside["spans"][0]["deflection"], rel=0.03, abs=0.05)


def test_a_beam_drawn_in_pieces_is_judged_on_its_whole_span():
    pieces = [
        weightless(f"B{n}", *ends, w=5) for n, ends in enumerate(([[0, 0], [3, 0]], [[5, 0], [3, 0]], [[5, 0], [8, 0]]))
    ]
    results = storey(ELASTIC | {"columns": pins([0, 0], [8, 0])}, *pieces)
    assert results["B1"]["spans"][0]["deflection"]["dead"] == pytest.approx(5000 * 5 * 8**4 / 384 / RIGIDITY, rel=0.01)
    for name in ("B0", "B1", "B2"):
        assert checks(results[name], "deflection.live")[0]["limit"] == pytest.approx(8000 / 360)
        assert "span.deep" not in codes(results[name])


def test_an_end_that_nothing_holds_up_is_a_cantilever_whatever_crosses_its_tip():
    columns = [{"at": [0, y], "size": [400, 400], "fixed": True} for y in (0, 5)]
    members = [weightless(f"C{y}", [0, y], [3, y]) for y in (0, 5)]
    results = storey(ELASTIC | {"columns": columns}, *members, weightless("E", [3, 0], [3, 5], 4, releases=[True] * 2))
    assert [each["type"] for each in results["C0"]["found"]["supports"]] == ["pin", "free"]
    assert results["C0"]["spans"][0]["deflection"]["dead"] == pytest.approx(1000 * 10 * 2.8**3 / 3 / RIGIDITY, rel=0.02)
    assert checks(results["C0"], "deflection.live")[0]["limit"] == pytest.approx(2 * 2800 / 360, rel=0.01)
    assert results["E"]["spans"][0]["deflection"]["dead"] == pytest.approx(5000 * 4 * 5**4 / 384 / RIGIDITY, rel=0.01)


def test_a_steel_beam_is_the_spring_that_it_is():
    girder = {"from": [6, -2], "to": [6, 2], "E": 200_000, "inertia": 1e8}
    floor = ELASTIC | {"columns": pins([0, 0], [6, -2], [6, 2]), "other_beams": [girder], "probes": [[6, 0]]}
    results = storey(floor, weightless("B", [0, 0], [6, 0], 10, releases=[False, True]))
    assert probe(results["F"]) == pytest.approx(1000 * 30 * 4**3 / 48 / (200e6 * 1e-4), rel=0.01)
    assert results["B"]["spans"][0]["deflection"]["dead"] == pytest.approx(5000 * 10 * 6**4 / 384 / RIGIDITY, rel=0.01)


def test_a_deck_loads_the_beams_that_it_spans_onto():
    floor = ELASTIC | {"columns": pins(*box(6, 4)), "decks": [{"outline": box(6, 4), "direction": "y"}]}
    sides = [
        weightless(f"B{n}", side["from"], side["to"], releases=[True] * 2)
        for n, side in enumerate(walls_round(box(6, 4)))
    ]
    results = storey(floor | {"loads": area_loads(3)}, *sides)
    sags = [results[name]["spans"][0]["deflection"]["dead"] for name in ("B0", "B1")]
    assert sags == pytest.approx([5000 * 3 * 2 * 6**4 / 384 / RIGIDITY, 0], rel=0.01, abs=1e-3)
    assert results["F"]["reaction"]["dead"] == pytest.approx(72)


def test_a_beams_moment_takes_in_its_flange():
    floor = strip(8, width=1.5) | {"thickness": 120, "mats": mats("10mm", "10mm", 200), "self_weight": False}
    result = storey(floor, weightless("B", [0, 0.75], [8, 0.75], 30))["B"]
    assert governing(result, "crack.spacing")["values"]["moment"] == pytest.approx(30 * 8**2 / 8, rel=0.02)


def test_a_beam_no_deeper_than_its_slab_takes_the_verdict_of_its_panel():
    floor = strip(7, width=3) | {"mats": mats(), "loads": area_loads(2, 3), "mesh": 0.4}
    results = storey(floor, {"id": "B", "plan": [[0, 1.5], [7, 1.5]], "section": rect(600, 220)})
    assert (results["B"]["status"], results["F"]["status"]) == ("fail", "fail")
    assert results["B"]["ratio"] == pytest.approx(results["F"]["panels"][0]["ratio"])


def test_a_part_that_can_fall_costs_the_others_nothing():
    floor = {"columns": pins([0, 0], [6, 0], [0, 9])}
    results = storey(floor, line("B", [0, 0], [6, 0]), line("loose", [0, 9], [4, 9]), line("away", [20, 20], [25, 20]))
    assert [results[name]["status"] for name in ("B", "loose", "away", "F")] == ["pass", "error", "error", "incomplete"]
    (error,) = results["loose"]["errors"]
    assert (error["field"], error["code"], "(2, 9) m" in error["message"]) == ("plan", "floor.falls", True)


def test_a_member_with_bad_bars_still_passes_its_load_on():
    bad = line("bad", [3, 0], [3, 4], bars=[BARS[0] | {"cover": 700}], releases=[True] * 2)
    results = storey({"columns": pins([0, 0], [6, 0], [3, 4])}, line("B", [0, 0], [6, 0]), bad)
    assert (results["bad"]["status"], results["B"]["status"]) == ("error", "incomplete")


def test_a_member_that_would_crack_is_incomplete_where_cracking_is_off():
    floor = {"columns": pins([0, 0], [6, 0]), "cracking": False}
    assert storey(floor, line("B", [0, 0], [6, 0]))["B"]["status"] == "incomplete"
    assert storey(floor, line("B", [0, 0], [6, 0], loads=[]))["B"]["status"] == "pass"


def test_a_floors_tendon_may_run_in_a_beam():
    """A parabola that drops 250 mm lifts 8 P a / ℓ². Its heights are from the beam's soffit."""
    tendon = {"type": "unbonded", "area": 500, "effective_stress": 1000, "from": [0, 0.6], "to": [10, 0.6]}
    area, first = 1200 * 150 + 350 * 450, 1200 * 150 * 75 + 350 * 450 * 375
    centroid = 600 - first / area
    tendon["profile"] = {"shape": "parabolic", "heights": [centroid, centroid - 250, centroid]}
    floor = strip(10, width=1.2) | {"thickness": 150, "tendons": [tendon], "self_weight": False, "mats": mats()}
    result = storey(floor, weightless("B", [0, 0.6], [10, 0.6], 8 * 500 * 0.25 / 10**2))["F"]
    assert probe(result, "prestress") == pytest.approx(-probe(result), rel=0.03)
    assert "tendons.heights_in_beam" in codes(result, "assumptions")


def test_deflection_does_not_jump_where_the_columns_crack():
    """The beam stays whole. Its end moment is w ℓ²/12 × k / (k + 2EI/ℓ), and cracks the column at fr b h²/6."""
    columns = [{"at": [x, 0], "size": [450, 450], "below": 3} for x in (0, 6)]
    column, beam = 0.7 * 4 * 0.45**4 / 12 / 3, 2 * 0.4 * 0.7**3 / 12 / 6
    cracks = 1000 * 0.45**3 / 6 / (6**2 / 12 * column / (column + beam))
    floor = {"columns": columns, "concrete": {"fc": 32, "fr": 1.0}}

    def sag(w):
        member = weightless("B", [0, 0], [6, 0], w, section=rect(400, 700), concrete={"fc": 32})
        return storey(floor, member)["B"]["spans"][0]["deflection"]["dead"] / w

    sags = np.array([sag(w) for w in cracks * np.linspace(0.85, 1.05, 21)])
    assert sags[-1] > 1.1 * sags[0]
    assert (sags[1:] / sags[:-1]).max() < 1.06


def test_a_beam_gets_the_same_sized_bars_alone_and_in_a_floor():
    loads = [{"case": "dead", "w": 2}, {"case": "live", "w": 4}]
    inside, outside = on_pins(
        {"id": "B", "section": rect(300, 400), "loads": loads, "reinforcement": "required"}, [5.5]
    )
    assert inside["sized_bars"] == outside["sized_bars"]
