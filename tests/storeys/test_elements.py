"""The elements, the mesh and the solver, each by itself."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from soffit.checks.storeys import warm
from soffit.mechanics.storeys import cholesky, dissection, elements
from soffit.mechanics.storeys.mesh import make_mesh

PATCH = shapely.Polygon([(0, 0), (5, -1), (6, 3), (3, 2.5), (1, 4)])


@pytest.fixture(scope="module")
def mesh():
    return make_mesh(PATCH, [], np.array([[3, 2.5]]), 0.7, 0.01)


def unknowns_of(mesh, width=3):
    return (mesh.triangles[:, :, None] * width + np.arange(width)).reshape(len(mesh.triangles), -1)


def test_patch_of_irregular_plates_takes_a_constant_curvature_exactly(mesh):
    x, y = mesh.nodes.T
    w = 1 + 2 * x - y - (0.3 * x**2 + 0.5 * y**2 + 0.2 * x * y) / 2
    exact = np.column_stack([w, 2 - 0.3 * x - 0.1 * y, -1 - 0.5 * y - 0.1 * x]).ravel()
    strain, unknowns = elements.plate_curvatures(mesh.corners), unknowns_of(mesh)
    rigidity = np.array([[1, 0.2, 0], [0.2, 1, 0], [0, 0, 0.4]])
    stiffness = np.zeros((len(exact), len(exact)))
    matrices = np.einsum("epci,cd,epdj,e->eij", strain, rigidity, strain, mesh.areas / 3, optimize=True)
    np.add.at(stiffness, (unknowns[:, :, None], unknowns[:, None]), matrices)
    edge = np.repeat(shapely.dwithin(PATCH.exterior, shapely.points(mesh.nodes), 1e-6), 3)

    found = exact * edge
    found[~edge] = np.linalg.solve(stiffness[~edge][:, ~edge], -stiffness[~edge] @ found)

    assert (~edge).sum() > 60
    assert np.abs(found - exact).max() < 1e-8
    assert np.abs(np.einsum("epcn,en->epc", strain, found[unknowns]) - [0.3, 0.5, 0.2]).max() < 1e-7


def test_patch_below_the_nodes_stretches_by_curvature_times_depth(mesh):
    x, y = mesh.nodes.T
    moves = np.column_stack([-0.15 * x**2, -0.3 * x, 0 * x, 0.01 * x + 0.02 * y, -0.03 * y]).ravel()
    strain = elements.membrane_strains(mesh.corners, np.full(len(mesh.areas), 0.1))
    found = np.einsum("epcn,en->epc", strain, moves[unknowns_of(mesh, 5)])
    assert np.abs(found - [0.01 + 0.3 * 0.1, -0.03, 0.02]).max() < 1e-12


def test_solver_agrees_with_a_dense_one_and_refuses_a_singular_matrix(mesh):
    random, unknowns = np.random.default_rng(1), unknowns_of(mesh)
    links = np.concatenate([mesh.triangles[:, side] for side in elements.SIDES])
    solver = cholesky.Cholesky(mesh.nodes, links, 3)
    strain = random.normal(size=(len(unknowns), 3, 3, 9))
    dense = np.zeros((3 * len(mesh.nodes),) * 2)
    np.add.at(dense, (unknowns[:, :, None], unknowns[:, None]), np.einsum("epci,epcj->eij", strain, strain))
    loads = random.normal(size=(2, len(dense)))

    solver.add(solver.slots(unknowns), strain, np.tile(np.eye(3), (len(unknowns), 1, 1)))
    solver.factor()

    assert np.abs(solver.solve(loads) - np.linalg.solve(dense, loads.T).T).max() < 1e-9
    solver.clear()
    with pytest.raises(cholesky.SingularError):
        solver.factor()


@pytest.mark.parametrize(("count", "width", "loads"), [(2, 3, 1), (40, 5, 9), (150, 2, 17), (300, 3, 8)])
def test_solver_takes_a_frame_in_many_parts_and_factors_it_again(count, width, loads):
    random = np.random.default_rng(count)
    points = random.integers(0, 12, (count, 2)) * [1.0, count % 100 > 0]
    links = np.array([random.choice(count, 2, replace=False) for _ in range(count * 2 // 3)])
    solver, own = cholesky.Cholesky(points, links, width), np.arange(count * width).reshape(count, width)
    for _ in range(2):
        solver.clear()
        dense = np.zeros((own.size, own.size))
        for unknowns in (own, own[links].reshape(len(links), -1)):
            strain = random.normal(size=(len(unknowns), 4, 3, unknowns.shape[1]))
            np.add.at(dense, (unknowns[:, :, None], unknowns[:, None]), np.einsum("epci,epcj->eij", strain, strain))
            solver.add(solver.slots(unknowns), strain, np.tile(np.eye(3), (len(unknowns), 1, 1)))
        solver.factor()
        forces = random.normal(size=(loads, own.size))
        assert solver.solve(forces[:1], csr_array(forces[1:])) @ dense == pytest.approx(forces, abs=1e-9)


@settings(max_examples=15)
@given(st.lists(st.floats(2, 6), min_size=5, max_size=12), st.floats(0, 3))
def test_mesh_fills_any_outline_and_follows_a_line(radii, heading):
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    slab = shapely.Polygon(np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]))
    slab = slab.difference(shapely.box(-0.3, -0.3, 0.3, 0.3))
    line = np.outer([0.6, 1.5], [np.cos(heading), np.sin(heading)])
    mesh = make_mesh(slab, [line], np.empty((0, 2)), 0.4, 0.02)
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(slab.area, rel=1e-9)
    assert mesh.nodes[mesh.chains[0][[0, -1]]] == pytest.approx(line)


def test_warm_compiles_the_solver():
    warm()
    kernels = (dissection._best_cut, cholesky._find_slots, cholesky._add, cholesky._factor, cholesky._solve)
    assert all(kernel.signatures for kernel in kernels)
