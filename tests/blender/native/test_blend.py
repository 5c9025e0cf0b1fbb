"""Blends between parts of one circle are the rest of that circle."""

import bpy
import numpy as np
import pytest
from oracle import ARCH, circle
from support import census, chain, edit, evaluated, mesh_object, ops, pick, poly_object, select


def arc(*degrees):
    angles = np.radians(degrees)
    return np.c_[np.cos(angles), 0 * angles, np.sin(angles)]


def assert_arc(obj, start, stop, slack=4e-4):
    points = evaluated(obj)
    assert np.linalg.norm(points, axis=1) == pytest.approx(1, abs=slack)
    assert sorted(map(tuple, points[[0, -1]].round(3))) == pytest.approx(
        np.array(sorted(map(tuple, arc(start, stop)))), abs=2e-3
    )


FIRST, SECOND = (-50, -30, -22, 0), (80, 95, 130, 220)


@pytest.mark.parametrize("picked", [range(8), [3, 4], [2, 3, 4, 5]])
@pytest.mark.parametrize("curvature", [False, True])
def test_chains_or_just_their_ends(picked, curvature):
    source = mesh_object(arc(*FIRST, *SECOND), [edge for edge in chain(8) if edge != (3, 4)])
    edit(source)
    pick(source, picked)
    ops.blend(curvature=curvature)
    assert_arc(bpy.context.object, 0, 80, 1.5e-4 if curvature else 4e-4)


def test_both_ends_flip():
    edit(mesh_object(arc(*FIRST), chain(4)), mesh_object(arc(*SECOND), chain(4)))
    ops.blend(flip=(True, True))
    assert_arc(bpy.context.object, -50, 220)


def test_two_curves_of_any_kind(api):
    first, second = api.create_curve(arc(*FIRST), mode="FAIR", center=True), poly_object(arc(*SECOND))
    select(first, second)
    ops.blend()
    assert_arc(bpy.context.object, 0, 80)
    second.data.splines[0].type = "NURBS"
    second.data.splines[0].order_u = 4
    assert evaluated(api.create_blend(first, second))[-1] == pytest.approx(evaluated(second)[0], abs=1e-5)


def test_a_blend_continues_both_tubes(api):
    line = np.outer([0, 1], [1, 0, 0])
    first, second = api.create_curve(line, thickness=0.1), api.create_curve(line + [3, 0, 0], thickness=0.1, radius=3)  # noqa: RUF005
    found = evaluated(api.create_blend(first, second))
    widths = np.hypot(*found[:, 1:].T)
    assert (widths[found[:, 0].argmin()], widths[found[:, 0].argmax()]) == pytest.approx((0.1, 0.3), abs=1e-5)


def test_refusals(api):
    ring, other = api.create_curve(ARCH, cyclic=True), api.create_curve(ARCH)
    source = mesh_object(ARCH, chain(4))
    before = census()
    with pytest.raises(ValueError, match="no open end"):
        api.create_blend(ring, other)
    edit(source)
    for picked, cause in (([0, 1], "exactly 2"), ([0, 2], "tip of a chain")):
        pick(source, picked)
        with pytest.raises(RuntimeError, match=cause):
            ops.blend()
    assert (census(), bpy.context.mode) == (before, "EDIT_MESH")


@pytest.mark.parametrize("phi", ["cubic", "sine", "quintic"])
def test_straight_sigma_curves_are_left_straight(api, phi):
    first, second = (api.create_curve(ARCH + np.array([x, 0, 0]), sigma=0, phi=phi) for x in (0, 7))
    assert abs(evaluated(api.create_blend(first, second))[:, 1:]).max() < 1e-3


def test_a_bevel_object_is_met_at_its_size_along_the_whole_gap(api):
    first, second = poly_object([(0, 0, 0), (1, 0, 0)]), poly_object([(5, 0, 0), (6, 0, 0)])
    first.data.bevel_mode, first.data.bevel_object = "OBJECT", poly_object(circle(4, 0.1), cyclic=True)
    first.scale, first.data.bevel_factor_start = (3, 3, 3), 0.5
    assert np.ptp(evaluated(api.create_blend(first, second)), axis=0) == pytest.approx([2, 0.6, 0.6], abs=1e-4)
    assert np.ptp(evaluated(api.create_from_curve(first))[:, 1]) == pytest.approx(0.6, abs=1e-4)
