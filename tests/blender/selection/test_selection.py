"""Making a curve from a selection, on the kinds of input that break tools like this one."""

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import (
    assert_curve,
    assert_follows,
    census,
    chain,
    edit,
    evaluated,
    mesh_object,
    ops,
    pick,
    set_property,
    world,
)


def test_a_wire_chain_follows_its_edges_not_its_indices():
    source = mesh_object(ARCH[[0, 2, 3, 1]], [(0, 3), (3, 1), (1, 2)])
    edit(source)
    assert ops.from_selection(sigma=0.6) == {"FINISHED"}
    obj = bpy.context.object
    assert_curve(obj, ARCH, sigma=0.6)
    assert (bpy.context.mode, bpy.context.selected_objects) == ("OBJECT", [obj])
    assert obj.location[:] == (2, 1, 0)
    assert len(obj.data.splines[0].bezier_points) == 2
    assert evaluated(source).tolist() == ARCH[[0, 2, 3, 1]].tolist()


@pytest.mark.parametrize(("order", "expected"), [("AUTO", [1, 0, 3, 2]), ("EDGES", [0, 1, 2, 3])])
def test_clicks_win_over_edges_unless_overridden(order, expected):
    source = mesh_object(WAVE, chain(6))
    edit(source)
    pick(source, [1, 0, 3, 2], click=True)
    ops.from_selection(order=order)
    assert_curve(bpy.context.object, WAVE[expected])


def test_loose_vertices_take_a_short_path_and_the_report_says_so(capfd):
    edit(mesh_object(ARCH[[2, 0, 3, 1]]))
    ops.from_selection()
    assert_curve(bpy.context.object, ARCH)
    assert "Made 1 spline from 4 points along a short path" in capfd.readouterr().out


def test_a_stray_vertex_is_reported(capfd):
    edit(mesh_object(WAVE[:5], chain(4)))
    ops.from_selection()
    assert_curve(bpy.context.object, WAVE[:4])
    assert "Left out 1 vertex" in capfd.readouterr().out


@pytest.mark.parametrize("mode", ["AUTO", "BEZIER"])
def test_a_ring_stays_open_wide_at_sigma_zero(mode):
    edit(mesh_object(oracle.circle(8), chain(8, closed=True)))
    ops.from_selection(sigma=0, mode=mode)
    obj = bpy.context.object
    assert obj.data.splines[0].use_cyclic_u
    found = evaluated(obj)
    assert_follows(np.vstack([found, found[:1]]), oracle.dense(oracle.circle(8), 0, cyclic=True))


@pytest.mark.parametrize("flip", [1, -1])
def test_a_y_and_a_ring_with_a_tail_split_at_junctions(flip):
    edit(mesh_object(WAVE, [(0, 1), (1, 2), (2, 3), (2, 4), (4, 5)][::flip]))
    ops.from_selection()
    assert_follows(bpy.context.object, *(oracle.dense(WAVE[part]) for part in ([0, 1, 2], [2, 3], [2, 4, 5])))
    edit(mesh_object(WAVE, [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5)][::flip]))
    ops.from_selection()
    assert_follows(bpy.context.object, oracle.dense(WAVE[:4], cyclic=True), oracle.dense(WAVE[3:]))


def test_every_mesh_in_edit_mode_counts():
    first, second, active = mesh_object(ARCH, chain(4)), mesh_object(WAVE + 5, chain(6)), mesh_object(ARCH - 9)
    edit(first, second, active)
    pick(active, [])
    ops.from_selection()
    assert_follows(bpy.context.object, oracle.dense(ARCH), oracle.dense(WAVE + 5))


def test_a_parented_rotated_unevenly_scaled_mesh():
    parent, source = mesh_object([]), mesh_object(WAVE, chain(6))
    source.parent, parent.scale, parent.location = parent, (1, 3, 0.5), (4, 5, 6)
    source.rotation_euler, source.scale = (0.3, 1, 2), (-2, 1, 1)
    edit(source)
    ops.from_selection(sigma=0.8)
    assert_curve(bpy.context.object, world(source, WAVE), sigma=0.8)


@pytest.mark.parametrize("mode", ["BEZIER", "SPLINE", "THROUGH"])
def test_coincident_neighbours_stay_finite(mode):
    edit(mesh_object(ARCH[[0, 0, 1, 1, 2, 3, 3]], chain(7)))
    ops.from_selection(mode=mode, thickness=0.1, sigma=0)
    assert abs(evaluated(bpy.context.object)).max() < 5


@pytest.mark.parametrize("count", [35, 68, 200, 1100])
def test_many_control_points(count):
    angle = np.linspace(0, 9, count)
    points = np.c_[np.cos(angle), np.sin(angle), angle / 4 + np.sin(np.arange(count)) / 9]
    edit(mesh_object(points, chain(count)))
    ops.from_selection(sigma=0.7)
    assert_curve(bpy.context.object, points, sigma=0.7)


def test_a_chain_past_the_bezier_limit_becomes_a_spline():
    x = np.linspace(0, 9, 5000)
    edit(mesh_object(np.c_[x, np.sin(x), 0 * x], chain(5000)))
    ops.from_selection()
    found = evaluated(bpy.context.object)
    assert found[:, 1] == pytest.approx(np.sin(found[:, 0]), abs=1e-4)


@pytest.mark.parametrize(
    ("points", "options", "cause"),
    [
        (ARCH[:1], {}, "at least 2"),
        (np.ones((4, 3)), {}, "same position"),
        (ARCH * [1, np.nan, 1], {}, "NaN"),
        (ARCH, {"sigma": 1.5}, "sigma"),
        (ARCH, {"phi": "banana"}, "Unknown φ"),
        (ARCH, {"order": "CLICKS"}, "click"),
    ],
)
def test_a_refusal_changes_nothing(points, options, cause):
    source = mesh_object(np.zeros_like(points))
    source.data.vertices.foreach_set("co", points.ravel())
    edit(source)
    before = census()
    with pytest.raises(RuntimeError, match=cause):
        ops.from_selection(**options)
    assert (census(), bpy.context.mode) == (before, "EDIT_MESH")


def test_a_refusal_keeps_the_clicks_and_every_mesh_in_edit_mode():
    other, source = mesh_object(ARCH), mesh_object(WAVE)
    edit(other, source)
    pick(other, [])
    pick(source, [3, 0, 5], click=True)
    other.select_set(False)
    with pytest.raises(RuntimeError, match="Unknown basis"):
        ops.from_selection(basis="none")
    assert (other.mode, source.mode, bpy.context.selected_objects) == ("EDIT", "EDIT", [source])
    ops.from_selection()
    assert_curve(bpy.context.object, WAVE[[3, 0, 5]])


def test_the_active_shape_key_gives_the_positions():
    source = mesh_object(ARCH, chain(4))
    source.shape_key_add()
    source.shape_key_add().data.foreach_set("co", WAVE[:4].ravel())
    source.active_shape_key_index = 1
    edit(source)
    ops.from_selection()
    assert_curve(bpy.context.object, WAVE[:4])


def test_object_mode_is_refused():
    with pytest.raises(RuntimeError, match="Edit Mode"):
        ops.from_selection()


def test_create_undo_redo_then_change_phi():
    edit(mesh_object(WAVE, chain(6)))
    bpy.ops.ed.undo_push()
    ops.from_selection("EXEC_DEFAULT", True, sigma=0.5)
    bpy.ops.ed.undo()
    assert (len(bpy.data.curves), bpy.context.mode) == (0, "EDIT_MESH")
    bpy.ops.ed.redo()
    obj = bpy.data.objects["Sigma Curve"]
    set_property(obj, "phi", "sine(3)")
    assert_curve(obj, WAVE, sigma=0.5, phi="sine(3)")
