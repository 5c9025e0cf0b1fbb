"""Shape Loops: where the vertices land along a loop, and what it keeps."""

import bpy
import numpy as np
import oracle
import pytest
from meshes import grid, lathed, rms, turns, vertices
from support import chain, edit, mesh_object, module, ops

MODES = ["BEZIER", "SPLINE", "THROUGH", "SMOOTH"]
BUTTON = {"mode": "SMOOTH", "keep_size": True}


def shaped(points, closed=True, **options):
    edit(mesh_object(points, chain(len(points), closed)))
    ops.shape_loops(**options)
    return vertices()


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("mode", MODES)
def test_the_clean_half_of_a_loop_does_not_slide(mode, closed):
    points = oracle.circle(120)
    points[:60] *= 1 + 0.03 * (-1) ** np.arange(60)[:, None]
    found = shaped(points, closed, mode=mode)
    edges = np.angle((found @ [1, 1j, 0]) / (points @ [1, 1j, 0])) * 120 / (2 * np.pi)
    # An open chain keeps its shares of the length as long as that slides no vertex past an edge.
    assert abs(edges[63:117]).max() < (0.2 if mode == "THROUGH" and not closed else 0.02)
    assert abs(edges).max() < 0.6
    if mode in ("SPLINE", "SMOOTH"):
        assert np.linalg.norm(found[5:55], axis=1) == pytest.approx(1, abs=0.011 if mode == "SPLINE" else 1e-3)


@pytest.mark.parametrize("spacing", ["ORIGINAL", "EVEN"])
@pytest.mark.parametrize("mode", MODES)
def test_a_symmetric_ring_stays_symmetric(mode, spacing):
    ring = np.array([(1, 2, 0), (0, 2.2, 0), (-1, 2, 0), (-4, -1, 0), (0, -2, 0), (4, -1, 0)])
    found = shaped(ring, mode=mode, spacing=spacing, keep_size=True)
    assert found[[2, 1, 0, 5, 4, 3]] * [-1, 1, 1] == pytest.approx(found, abs=1e-5)


@pytest.mark.parametrize("count", [3, 4, 6, 8, 12])
@pytest.mark.parametrize("options", [{"keep_size": True}, BUTTON])
def test_a_ring_keeps_its_size(count, options):
    assert shaped(oracle.circle(count), **options) == pytest.approx(oracle.circle(count), abs=1e-5)


def test_smooth_keeps_a_long_clean_chain_and_calms_a_rough_one(rng):
    x = np.linspace(0, 6 * np.pi, 100)
    wave = np.c_[x, np.sin(x), 0 * x]
    assert shaped(wave, False, **BUTTON) == pytest.approx(wave, abs=1e-3)
    rough = wave + rng.normal(scale=0.02, size=(100, 1)) * [0, 0, 1]
    ops.shape_loops(sigma=0, **BUTTON)
    assert vertices()[:, 1:] == pytest.approx(0, abs=1e-6)
    assert rms(shaped(rough, False, **BUTTON)[:, 2]) < 0.75 * rms(rough[:, 2])


@pytest.mark.parametrize("closed", [True, False])
def test_smooth_takes_out_over_a_third_of_the_noise(closed, rng):
    points = oracle.circle(1000)
    points[:, 2] = rng.normal(scale=3e-4, size=1000)
    assert rms(shaped(points, closed, **BUTTON)[:, 2]) < 0.64 * rms(points[:, 2])


@pytest.mark.parametrize("closed", [True, False])
def test_smooth_keeps_an_uneven_circle_and_can_space_it_evenly(closed):
    points = lathed([1], [0], turns(20) + 0.1 * np.sin(3 * turns(20)))[0]
    assert shaped(points, closed, mode="SMOOTH") == pytest.approx(points, abs=1e-6)
    ops.shape_loops(mode="SMOOTH", spacing="EVEN")
    assert np.linalg.norm(vertices(), axis=1) == pytest.approx(1, abs=1e-6)
    lengths = np.linalg.norm(np.diff(vertices(), axis=0), axis=1)
    assert lengths == pytest.approx(lengths.mean(), rel=0.01)


@pytest.mark.parametrize(("count", "rings"), [(12, 2), (6, 8)])
def test_adjacent_rings_are_all_shaped(count, rings):
    points = lathed([1] * 12, np.arange(12), turns(count))
    grid(points, slice(2, 2 + rings), (False, True))
    assert module("api.loops").shape_loops() == rings
    points[2 : 2 + rings, :, :2] *= (2 + np.cos(2 * np.pi / count)) / 3
    assert vertices() == pytest.approx(points.reshape(-1, 3), abs=1e-5)


def test_both_rims_of_a_capped_cylinder():
    bpy.ops.mesh.primitive_cylinder_add(vertices=12, enter_editmode=True)
    before = vertices()
    ops.shape_loops()
    scale = (2 + np.cos(np.pi / 6)) / 3
    assert vertices() == pytest.approx(before * [scale, scale, 1], abs=1e-5)


def test_a_phi_that_turns_back_is_followed():
    x = np.linspace(0, 6, 20)
    found = shaped(np.c_[x, 0 * x, 0 * x], False, sigma=0, phi="sine(3)")
    assert found[:, 0] == pytest.approx(6 - abs(3 * x % 12 - 6), abs=1e-4)


def test_a_face_is_not_folded_unless_that_is_allowed(capfd):
    x = np.linspace(-2, 2, 9)
    points = np.array([np.c_[x, 4 - x**2 + row, 0 * x] for row in range(3)])
    grid(points, 1)
    ops.shape_loops(sigma=0)
    assert "Held back" in capfd.readouterr().out
    assert vertices()[13, 1] >= points[0, 4, 1]
    ops.shape_loops(sigma=0, allow_folds=True)
    assert vertices()[9:18, 1] == pytest.approx(1)
