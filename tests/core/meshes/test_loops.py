"""The loop tools on arrays: exact arcs, and meshes that are not well formed."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sigma_bezier.core.geometry.arcs import Arcs
from sigma_bezier.core.geometry.quads import face_normals
from sigma_bezier.core.meshes.edited_mesh import EditedMesh
from sigma_bezier.core.meshes.flow.flow import Flow, flowed
from sigma_bezier.core.meshes.folds import safe_shares
from sigma_bezier.core.meshes.shaping.shaping import SHAPE_MODES, Shaping, shaped_chains


def surface(points, faces, wire, chosen, sharp=lambda edges: np.zeros(len(edges), bool)):
    sides = [(a, b) for face in faces for a, b in zip(face, face[1:] + face[:1], strict=True)]
    edges, numbers = np.unique(np.sort(np.array(sides + wire, np.intp).reshape(-1, 2)), axis=0, return_inverse=True)
    corners, sizes = np.array([a for a, _ in sides], np.intp), np.array([len(face) for face in faces], np.intp)
    selected = chosen[edges].all(axis=1)
    return EditedMesh(
        points, edges, corners, numbers.ravel()[: len(sides)], sizes, chosen, ~chosen, selected, sharp(edges)
    )


@pytest.mark.parametrize("half", [1e-3, 0.3, 1.5, 3.0])
def test_arcs_are_circles_at_even_speed(half):
    t = np.linspace(0, 1, 9)
    angles = (2 * t - 1) * half
    circle, tangents = np.c_[np.sin(angles), np.cos(angles), 0 * t], np.c_[np.cos(angles), -np.sin(angles), 0 * t]
    arcs = Arcs(*(each[[end] * 9] for each in (circle, tangents) for end in (0, -1)))
    assert arcs.at(t) == pytest.approx(circle, abs=3e-6 * half)
    assert arcs.at(t, 0.0) == pytest.approx(np.linspace(circle[0], circle[-1], 9), abs=1e-12)


def test_face_normals_are_those_of_the_area_vector(rng):
    sizes = np.array([3, 7, 4, 5, 3])
    points = rng.normal(size=(sizes.sum(), 3))
    areas = np.array([np.cross(p, np.roll(p, -1, 0)).sum(axis=0) for p in np.split(points, sizes.cumsum()[:-1])])
    expected = areas / np.linalg.norm(areas, axis=1, keepdims=True)
    assert face_normals(points, np.arange(len(points)), sizes) == pytest.approx(expected)


@settings(max_examples=40)
@given(st.integers(0, 2**32 - 1))
def test_torn_and_degenerate_meshes_give_finite_moves_of_selected_vertices_only(seed):
    rng = np.random.default_rng(seed)
    grid = np.arange(36).reshape(6, 6)
    points = np.c_[grid.ravel() // 6, grid.ravel() % 6, np.zeros(36)] + rng.normal(size=(36, 3)) * rng.choice(
        [0, 0.2, 2]
    )
    points = (points // rng.choice([1e-3, 1, 2.5])) * rng.choice([1e-12, 1, 1e12])
    faces = [[a, a + 6, a + 7, a + 1][: rng.choice([3, 4], p=[0.1, 0.9])] for a in grid[:-1, :-1].ravel().tolist()]
    faces = [face for face in faces if rng.random() < (seed % 4) / 2.5]
    faces += [rng.permutation(36)[:5].tolist() for _ in range(seed % 3 // 2)]
    wire = [(a, a + 1) for a in range(35) if rng.random() < 0.8 and a % 6 < 5]
    chosen = np.isin(grid // 6, rng.integers(6, size=2)).ravel() ^ (rng.random(36) < rng.choice([0, 0.2]))
    mesh = surface(points, faces, wire, chosen, lambda edges: rng.random(len(edges)) < 0.1)
    sigma, spacing = rng.choice([0, 0.5, 1]), rng.choice(["ORIGINAL", "EVEN"])
    found = [flowed(mesh, Flow(way, sigma, spacing, 2.0, True, seed % 3)) for way in ("ACROSS", "ALONG")]
    found += [shaped_chains(mesh, Shaping(sigma, "cubic", "bernstein", mode, spacing, True)) for mode in SHAPE_MODES]
    for moves, _ in found:
        assert abs(moves).max() <= 4 * np.ptp(points, axis=0).max()
        assert not moves[~chosen].any()
        assert np.isfinite(safe_shares(mesh, moves)).all()
