"""A few seeds of `benchmarks.hunt_models`: one of each kind of structure."""

import pytest

from benchmarks.hunt_models import disagreements, lost_results
from benchmarks.models.structure import KINDS, ordinary

seeds = pytest.mark.parametrize("seed", range(len(KINDS)), ids=KINDS)


@seeds
def test_one_structure_gives_one_verdict_in_every_form(seed, tmp_path):
    assert list(disagreements(ordinary(seed), tmp_path, seed)) == []


def test_a_rib_along_a_columns_face_rests_on_it_in_every_form(tmp_path):
    assert list(disagreements(ordinary(7180), tmp_path, 7180)) == []


@seeds
def test_no_label_takes_a_result_away(seed, tmp_path):
    assert list(lost_results(ordinary(seed), tmp_path, seed)) == []


def test_a_deep_beam_that_is_named_for_a_stair_keeps_its_result(tmp_path):
    assert list(lost_results(ordinary(1026), tmp_path, 1026)) == []
