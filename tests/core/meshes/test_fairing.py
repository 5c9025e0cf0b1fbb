"""The surface solver, against SciPy's sparse solver and against polynomials."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from sigma_bezier.core.meshes.conjugate_gradients import faired_iteratively
from sigma_bezier.core.meshes.fairing import faired


def lattice(size):
    """The coordinates and the edges of a square grid."""
    grid = np.arange(size * size).reshape(size, size)
    edges = np.r_[np.c_[grid[1:].ravel(), grid[:-1].ravel()], np.c_[grid[:, 1:].ravel(), grid[:, :-1].ravel()]]
    return *np.divmod(grid.ravel(), size), edges


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
def test_the_free_vertices_solve_the_system(order, share, rng):
    *_, edges = lattice(20)
    values, free = rng.normal(size=(400, 5)), rng.random(400) < share
    weights, masses = rng.uniform(0.5, 2, len(edges)), rng.uniform(0.5, 2, 400)
    adjacent = sparse.coo_array((weights, edges.T), (400, 400))
    stiffness = laplacian = sparse.csr_array(sparse.csgraph.laplacian(adjacent + adjacent.T))
    for _ in range(order - 1):
        stiffness = stiffness @ sparse.diags(1 / masses) @ laplacian
    expected = values.copy()
    expected[free] = spsolve(stiffness[free][:, free], -stiffness[free][:, ~free] @ values[~free])
    assert faired(values, edges, free, order, weights, masses) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_large_hole_in_a_polynomial_is_closed_exactly(order):
    x, y, edges = lattice(46)
    heights = (x / 46) ** (2 * order - 1) + x * y / 2000
    free = np.maximum(abs(x - 22.5), abs(y - 22.5)) < 20
    assert faired(np.where(free, np.nan, heights), edges, free, order) == pytest.approx(heights, abs=1e-7)


def test_a_part_with_no_fixed_vertex_stays():
    edges, free = np.array([(0, 1), (1, 2), (3, 4)]), np.array([False, True, False, True, True, True])
    assert faired(np.array([0, 9, 2, 5, 6, 7]), edges, free, 2) == pytest.approx([0, 1, 2, 5, 6, 7])


@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_conjugate_gradients_find_the_same_surface(size, rng):
    x, _, edges = lattice(20)
    # Diagonals give some vertices more than four edges.
    edges = np.r_[edges, np.c_[np.arange(0, 370, 7), np.arange(21, 391, 7)]]
    points, free = size * rng.normal(size=(400, 3)), np.isin(x, [4, 6, 11, 12, 13])
    weights, masses = rng.uniform(0.5, 2, len(edges)), rng.uniform(0.5, 2, 400)
    found, misses = faired_iteratively(points, edges, free, weights, masses, 0 * points, 1e-6)
    assert found == pytest.approx(faired(points, edges, free, 3, weights, masses), abs=2e-3 * size)
    assert abs(misses[free]).max() < 1e-4 * abs(misses[~free]).max()
