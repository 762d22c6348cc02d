"""A storey's sections through time, against closed forms. N and mm."""

import numpy as np
import pytest

from soffit.concrete.law import ConcreteLaw
from soffit.mechanics.storeys.ageing import Ageing, AgeingSections
from soffit.mechanics.storeys.sections import BOTTOM, TOP, Bars, Materials, Section, Sections

CONCRETE, STEEL = 25e3, 200e3


def sections_of(*kinds):
    materials, every = Materials(*np.array([[CONCRETE], [3.0], [STEEL]])), np.ones(len(kinds), dtype=bool)
    return Sections(list(kinds), np.arange(len(kinds)), materials, every, every)


def test_a_cracked_tee_is_a_rectangle_as_wide_as_its_compression_face():
    tee = Section(((1000.0, 150.0), (300.0, 450.0)), (Bars(BOTTOM, 2000.0, 540.0),))
    inverted = Section(tee.layers, (Bars(TOP, 2000.0, 60.0),))
    sections, n = sections_of(tee, inverted), np.array([[8.0, 12.0]] * 2)
    for kind, (face, width) in enumerate([(BOTTOM, 1000), (TOP, 300)]):
        ratio, found = n[kind] * 2000 / (width * 540), sections.cracked(n, face)
        axis = 540 * (np.sqrt(ratio * (2 + ratio)) - ratio)
        assert found.centroid[kind] == pytest.approx(axis, rel=1e-4)
        assert found.inertia[kind] == pytest.approx(width * axis**3 / 3 + n[kind] * 2000 * (540 - axis) ** 2, rel=1e-4)


def test_bars_hold_back_creep_as_dischinger_found():
    """Under his law, which is all ageing, the concrete's share of a moment falls as exp(−αφ)."""

    def creep(age, duration):
        return 3.0 * (np.exp(-(age - 28) / 300) - np.exp(-(age + duration - 28) / 300))

    law = ConcreteLaw(30.0, CONCRETE, 3.0, np.ones_like, creep, np.zeros_like)
    days = 28 + np.append(0, np.geomspace(1, 3000, 60))
    section = Section(((300.0, 600.0),), (Bars(BOTTOM, 2500.0, 550.0), Bars(TOP, 2500.0, 50.0)))
    curvature = AgeingSections(sections_of(section), [Ageing.of(law, days)]).to_moments(len(days) - 1)[0, 0, 0]

    gross, bars = 300 * 600**3 / 12, 5000 * 250**2
    share = STEEL * bars / (STEEL * bars + CONCRETE * (gross - bars))
    expected = (1 - (1 - share) * np.exp(-share * creep(28, 3000))) / (STEEL * bars)
    # The plain effective modulus is 12% low here.
    assert curvature / gross == pytest.approx(expected, rel=0.04)
