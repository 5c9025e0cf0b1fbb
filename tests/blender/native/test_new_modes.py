"""Corners, Fair and Pieces as native curves. `tests/core` has their mathematics."""

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import assert_follows, census, chain, edit, evaluated, mesh_object, ops, panel, pick, press, select

SQUARE = np.array([[1.0, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]])


def rounded_square(radii, steps=400):
    arcs = []
    for quarter, (corner, radius) in enumerate(zip(SQUARE, radii, strict=True)):
        angles = np.linspace(quarter, quarter + 1, steps if radius else 1) * np.pi / 2
        arcs.append(corner * (1 - radius) + radius * np.c_[np.cos(angles), np.sin(angles), 0 * angles])
    return np.vstack([*arcs, arcs[0][:1]])


def test_corners_run_from_a_chamfer_to_an_arc(api):
    obj = api.create_curve(SQUARE, mode="CORNERS", cyclic=True, corner_radius=0.4)
    assert_follows(obj, rounded_square([0.4] * 4))
    api.update_curve(obj, sigma=0, phi="sine")
    assert_follows(obj, rounded_square([0.4] * 4, 2))
    assert api.curve_status(obj).notes == []


def test_each_corner_has_its_own_radius_in_the_api_and_on_the_cage(api):
    obj = api.create_curve([SQUARE], mode="CORNERS", cyclic=True, corner_radius=[[0.2, 0, 0.8, 0.4]])
    assert_follows(obj, rounded_square([0.2, 0, 0.8, 0.4]))
    api.reverse_curve(obj)
    cage = api.edit_points(obj)
    pick(cage, [2])
    assert "corner_scale" in panel("selected")
    cage.data.sigma_bezier_corner_scale = 0.5
    api.finish_editing()
    obj.sigma_bezier_corner_radius = 0.4
    assert_follows(obj, rounded_square([0.1, 0.2, 0.4, 0.2]))
    api.update_curve(obj, corner_radius=0.3)
    assert_follows(obj, rounded_square([0.3] * 4))


def test_a_radius_that_is_too_large_is_reduced_with_a_note(api):
    small, large = api.create_curves([SQUARE, 9 * SQUARE], mode="CORNERS", cyclic=True, corner_radius=5)
    assert np.linalg.norm(evaluated(small), axis=1) == pytest.approx(1, abs=3e-4)
    select(small)
    assert "reduced at 4 corners" in panel("curve") and "Corner Radius" in panel("curve")
    assert api.curve_status(large).notes == []


def test_a_corner_of_no_weight_stays_a_chamfer(api):
    obj = api.create_curve(SQUARE, mode="CORNERS", cyclic=True, corner_radius=0.5, weight=[0, 1, 1, 1])
    assert_follows(obj, np.vstack([[1, 0.5, 0], rounded_square([0.5] * 4)[399:]]))


def test_the_button_chooses_a_radius_that_suits_the_edges():
    edit(mesh_object(100 * SQUARE, chain(4, closed=True)))
    press("from_selection", mode="CORNERS")
    assert_follows(bpy.context.object, 100 * rounded_square([0.5] * 4))


def test_a_fair_curve_through_uneven_points_of_a_circle(api):
    angles = np.radians([0, 20, 50, 140, 170, 260])
    points = np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    edit(mesh_object(points, chain(6)))
    ops.from_selection(mode="FAIR")
    assert np.linalg.norm(evaluated(bpy.context.object), axis=1) == pytest.approx(1, abs=3e-3)
    api.update_curve(bpy.context.object, sigma=0, radius=np.arange(6))
    assert_follows(bpy.context.object, points)


@pytest.mark.parametrize("cyclic", [False, True])
def test_each_four_points_are_a_piece_in_either_direction(api, cyclic):
    ring = np.vstack([WAVE, WAVE[0] if cyclic else (7, 0, 0)])
    obj = api.create_curve(ring[: 7 - cyclic], mode="PIECES", cyclic=cyclic, sigma=0.6, phi="sine", basis="yan(1)")
    for _ in range(2):
        assert_follows(obj, *(oracle.dense(ring[i : i + 4], 0.6, "sine", "yan(1)") for i in (0, 3)))
        api.reverse_curve(obj)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mode": "PIECES", "cyclic": True}, "3, 6, 9"),
        ({"mode": "CORNERS", "corner_radius": -1}, "corner_radius"),
        ({"mode": "CORNERS", "corner_radius": [1, 2]}, "corner_radius needs one value"),
        ({"mode": "CORNERS", "corner_profile": "OVAL"}, "CIRCULAR, SMOOTH"),
    ],
)
def test_refusals(api, options, cause):
    obj = api.create_curve(ARCH)
    before = census(), evaluated(obj).tolist()
    for attempt in (lambda: api.create_curve(ARCH, **options), lambda: api.update_curve(obj, **options)):
        with pytest.raises(ValueError, match=cause):
            attempt()
    assert (census(), evaluated(obj).tolist()) == before
