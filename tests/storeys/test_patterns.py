"""Every panel gets its own worst pattern of live load, however many panels there are."""

import numpy as np
import pytest
from scipy import sparse

from soffit.mechanics.storeys import extremes as kernels
from soffit.mechanics.storeys import patterns
from tests.storeys.slabs import ELASTIC, MODULUS, area_loads, checks, solved, strip

SPANS = [6, 4, 6, 6, 5, 6, 3, 6, 6, 5, 6]
DEPTH, RUPTURE = 0.22, 3000
GROSS = DEPTH**3 / 12
POINTS = 200


@pytest.fixture(params=[3])
def groups(request, monkeypatch):
    """Three groups make a small floor take the path of a very large one."""
    monkeypatch.setattr(patterns, "AT_ONCE", 0)
    monkeypatch.setattr(patterns, "GROUPS", request.param)
    return {"id": f"{request.param} groups", "mesh": 0.25}


def continuous_beam(inertia):
    """Moments and deflections, [loaded span, span, point], from a unit load on each span: by the force method."""
    spans, share = np.array(SPANS, dtype=float)[:, None], (np.arange(POINTS) + 0.5) / POINTS
    each, flexibility = np.eye(len(SPANS))[:, :, None], spans / POINTS / (MODULUS * inertia)
    simple = each * spans**2 * share * (1 - share) / 2
    hinges = each[:-1] * share + each[1:] * (1 - share)
    turns = [np.einsum("isp,sp,jsp->ij", hinges, flexibility, moments) for moments in (hinges, simple)]
    moments = simple - np.einsum("ij,isp->jsp", np.linalg.solve(*turns), hinges)
    influence = np.minimum.outer(share, share) * (1 - np.maximum.outer(share, share))
    return moments, (moments * flexibility * spans) @ influence


def extremes(effects, dead, live):
    return [dead * effects.sum(axis=0) + live * part(effects, 0).sum(axis=0) for part in (np.maximum, np.minimum)]


def cracked_beam(dead, live):
    """Bischoff's Ie from the envelope of moments, with 12 mm bars at 150 and 25 mm of cover on both faces."""
    n, area, depths = 200e6 / MODULUS, np.pi * 0.006**2 / 0.15, np.array([0.031, DEPTH - 0.031])
    steel = area * np.array([n - 1, n])
    axis = np.roots([0.5, steel.sum(), -steel @ depths]).max()
    cracked, cracking = axis**3 / 3 + steel @ (depths - axis) ** 2, 2 / 3 * RUPTURE * DEPTH**2 / 6
    inertia = np.full((len(SPANS), POINTS), GROSS)
    for _ in range(60):
        moments, deflections = continuous_beam(inertia)
        moment = np.maximum(np.abs(extremes(moments, dead, live)).max(axis=0), cracking)
        inertia = inertia**0.8 * (cracked / (1 - (cracking / moment) ** 2 * (1 - cracked / GROSS))) ** 0.2
    return np.array(extremes(deflections, dead, live))


def live_deflections(result):
    return [panel["checks"][0]["demand"] for panel in sorted(result["panels"], key=lambda panel: panel["centre"])]


def test_elastic_spans_deflect_as_a_continuous_beam(groups):
    concrete = ELASTIC["concrete"] | {"constant_modulus": True, "creep": 0, "shrinkage": 0}
    floor = strip(*SPANS, width=0.5) | ELASTIC | groups | {"concrete": concrete, "long_term": "history"}
    result = solved(floor | {"loads": area_loads(0, 2), "sustained_live": 0})
    expected = 1000 * np.abs(extremes(continuous_beam(GROSS)[1], 0, 2)).max(axis=(0, 2))
    assert live_deflections(result) == pytest.approx(expected, rel=0.01)
    by_history = checks(result, "deflection.after_attachment")[0]["ratio"]
    assert by_history == pytest.approx((expected / SPANS).max() * 480 / 1000, rel=0.01)


@pytest.mark.parametrize("groups", [3, len(SPANS)], indirect=True)
def test_cracks_follow_the_envelope_of_every_pattern(groups):
    bars = [{"face": face, "direction": "x", "size": "12mm", "spacing": 150, "cover": 25} for face in ("top", "bottom")]
    concrete = ELASTIC["concrete"] | {"fr": RUPTURE / 1000}
    floor = strip(*SPANS, width=0.5) | groups | {"concrete": concrete, "self_weight": False, "mats": bars}
    result = solved(floor | {"loads": area_loads(5, 6), "schedule": {"final": 29}})
    expected = 1000 * np.abs(cracked_beam(5, 6) - cracked_beam(5, 0)).max(axis=(0, 2))
    assert live_deflections(result) == pytest.approx(expected, rel=0.01)


def test_prestressed_strips_take_the_worst_pattern(groups):
    tendon = {"type": "unbonded", "size": "12.7mm", "count": 2, "from": [0, 0.25], "to": [sum(SPANS), 0.25]}
    tendon |= {"effective_stress": 1000, "width": 0.5, "profile": {"shape": "straight", "heights": [110]}}
    floor = strip(*SPANS, width=0.5) | ELASTIC | groups | {"tendons": [tendon], "loads": area_loads(0, 5)}
    moments = continuous_beam(GROSS)[0]
    over_supports = 1.5 * moments[..., -1] - 0.5 * moments[..., -2]
    stress = -extremes(over_supports, 0, 5)[1].min() / (DEPTH**2 / 6) / 1000
    precompression = 2 * 98.7 * 1000 / (500 * 220)
    assert checks(solved(floor), "prestress.class")[0]["demand"] + precompression == pytest.approx(stress, rel=0.01)


def test_distant_spans_that_always_share_a_load_lose_little(groups, monkeypatch):
    """Eight is how far apart they are on a very large floor."""
    monkeypatch.setattr(patterns, "APART", 8)
    result = solved(strip(*SPANS, width=0.5) | ELASTIC | groups | {"id": "8 apart", "loads": area_loads(0, 2)})
    expected = 1000 * np.abs(extremes(continuous_beam(GROSS)[1], 0, 2)).max(axis=(0, 2))
    assert live_deflections(result) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("loads", "sustained"), [(1, 1), (5, 1), (16, 0), (19, 1)])
def test_kernels_add_up_the_loads_of_each_sign(loads, sustained):
    random, triangles, beams = np.random.default_rng(loads), 7, 2
    strain = sparse.csr_array(sparse.random(3 * triangles + beams, 30, 0.3, random_state=random))
    rigidity, displacements = random.normal(size=(triangles, 3, 3)), np.asfortranarray(random.normal(size=(loads, 30)))
    effects = strain @ displacements[sustained:].T

    def summed(values):
        return np.array([part(values, 0).sum(axis=-1) for part in (np.maximum, np.minimum)])

    assert kernels.added_effects([strain], displacements, sustained)[0] == pytest.approx(summed(effects))
    bending = np.einsum("tdc,ctl->dtl", rigidity[:, :2, :2], [effects[:triangles], effects[triangles : 2 * triangles]])
    twisting = rigidity[:, 2, 2, None] * effects[-triangles:]
    found = kernels.added_face_moments(strain, 2 * triangles + beams, rigidity, displacements, sustained)
    assert found == pytest.approx(summed(np.array([bending + twisting, bending - twisting])))
