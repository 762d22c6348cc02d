"""Quantities, defaults, and faults that name their field."""

import pytest
from pytest import approx

import soffit
from soffit.model import quantities as q
from tests.members.members import BEAM, FLANGED, STRIP, check, said, tendon

BAR = BEAM["bars"][0]
TOPPING = {"concrete": {"fc": 4000}, "b": 40, "h": 3, "cast": 30}


@pytest.mark.parametrize(
    ("text", "kind", "inches"),
    [("24'-6 1/2\"", q.LENGTH, 294.5), ("1 1/2 in", q.SIZE, 1.5), ("600 mm", q.SIZE, 600 / 25.4), (2, q.LENGTH, 24)],
)
def test_quantities(text, kind, inches):
    assert q.parse(text, kind, "US") == approx(inches)


@pytest.mark.parametrize("text", ["1,5 m", "24 psi", "", "nan ft", "1/0 in", True, None, float("inf")])
def test_what_is_no_length(text):
    assert check(spans=[text])["errors"][0]["field"] == "spans[0]"


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"concrete": {"fc": 4}}, "concrete.fc", "ksi"),
        ({"sustaned_live": 0.5}, "sustaned_live", "sustained_live"),
        ({"supports": ["pin", "free"]}, "supports", "mechanism"),
        ({"supports": ["pin"]}, "supports", "Give 2"),
        ({"spans": [10] * 51}, "spans", "50 spans"),
        ({"bars": [BAR | {"depth": 30}]}, "bars[0].depth", "outside"),
        ({"bars": [BAR | {"to": 30}]}, "bars[0].to", "past the member's end"),
        ({"bars": [BAR | {"width": 20}]}, "bars[0].width", "wider"),
        ({"bars": [{"face": "bottom", "area": 300, "depth": 20}]}, "bars", "units"),
        ({"loads": [{"case": "live", "q": 50}]}, "loads[0].tributary", "width"),
        ({"loads": [{"case": "dead", "P": 5, "at": 40}]}, "loads[0].at", "past the member's end"),
        ({"loads": [{"case": "construction", "w": 1, "day": 20, "until": 10}]}, "loads[0].until", "before"),
        ({"schedule": {"attached": 10}}, "schedule.attached", "before loaded"),
        ({"schedule": {"final": 20}}, "schedule.final", "later"),
        (
            {"segments": [{"from": n, "to": 9, "section": BEAM["section"]} for n in (0, 5)]},
            "segments[1].from",
            "overlaps",
        ),
        ({"tendons": [tendon([25])]}, "tendons[0].profile.heights[0]", "outside"),
        ({"tendons": [tendon([12, 4])]}, "tendons[0].profile.heights", "3 heights"),
        ({"tendons": [tendon([6], stress=280_000)]}, "tendons[0].stress", "above fpu"),
        ({"tendons": [tendon([6], anchor_set=2)]}, "tendons[0].anchor_set", "uses up"),
        ({"tendons": [tendon([6], day=40)], "topping": TOPPING}, "topping.cast", "before transfer"),
        ({"topping": TOPPING | {"hardens": 3}}, "topping.hardens", "not after cast"),
    ],
)
def test_a_fault_names_its_field_and_the_fix(changes, field, words):
    result = check(**changes)
    assert (result["status"], result["errors"][0]["field"]) == ("error", field)
    assert said(result, "errors", words)


def test_one_fault_leaves_the_rest_checked():
    members = [BEAM | {"id": "bad", "spans": [-1]}, BEAM | {"nonstructural": "none", "meta": {"a": [1]}}]
    found = soffit.check({"units": "US", "members": members})["members"]
    assert [(result["status"], result["meta"]) for result in found] == [("error", None), ("pass", {"a": [1]})]


def test_defaults_merge_key_by_key():
    job = {"units": "US", "defaults": {"concrete": {"fc": 9000, "fr": 0}}, "members": [BEAM]}
    assert soffit.check(job)["members"][0]["input"]["concrete"] == {"fc": 4000, "fr": 0}


def test_every_default_that_moves_a_result_is_listed():
    listed = {note["field"] for note in check()["assumptions"]}
    assert listed >= {
        *("supports", "self_weight", "sustained_live", "use", "nonstructural", "steel.fy", "steel.Es"),
        *(f"concrete.{name}" for name in ("unit_weight", "Ec", "fr", "model", "humidity", "volume_to_surface")),
        *(f"schedule.{name}" for name in ("curing_ends", "loaded", "attached", "final")),
    }


def test_an_input_outside_the_models_range_warns():
    assert [note["field"] for note in check(concrete={"fc": 4000, "humidity": 20})["warnings"]] == ["concrete.humidity"]


def test_a_members_own_flange_replaces_the_default_spacing():
    defaults = {"section": {"shape": "tee", "bw": 12, "h": 24, "hf": 5, "web_spacing": 96}}
    result = soffit.check({"units": "US", "defaults": defaults, "members": [BEAM | {"section": {"bf": 72}}]})
    assert result["members"][0]["ratio"] == check(section=FLANGED)["ratio"]


def test_a_lightweight_factor_without_a_lightweight_modulus():
    assert said(check(concrete={"fc": 4000, "lambda": 0.75}), "warnings", "but Ec is not")


def test_a_member_of_another_strength_takes_no_modulus_from_a_named_default():
    job = {"units": "US", "materials": {"C8": {"fc": 8000, "Ec": 5.1e6, "fr": 670}}, "defaults": {"concrete": "C8"}}
    assert soffit.check(job | {"members": [BEAM]})["members"][0]["ratio"] == check()["ratio"]


def test_square_feet_are_no_length():
    assert "is an area" in check(spans=["6 ft2"])["errors"][0]["message"]


@pytest.mark.parametrize(("q", "slip"), [(0.08, True), ("0.08 ksf", False), (0, False)])
def test_an_area_load_in_ksf_is_not_taken_for_psf(q, slip):
    assert said(check(STRIP, loads=[{"case": "live", "q": q}]), "warnings", "meant in ksf") == slip


def test_large_members_go_on_ahead_and_a_fault_stops_only_its_own(monkeypatch):
    members = [BEAM | {"id": str(n), "spans": [20 + n]} for n in range(6)]
    members[2] |= {"loads": [{"case": "live", "P": 1, "at": 99}]}
    together = soffit.check({"units": "US", "members": members})["members"]
    monkeypatch.setattr("soffit.checks.members.check._HELD", 0)
    assert soffit.check({"units": "US", "members": members})["members"] == together
    assert [bool(result["errors"]) for result in together] == [False, False, True, False, False, False]
