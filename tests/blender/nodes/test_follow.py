"""Curves and cables that stay on a mesh."""

import re

import bmesh
import bpy
import numpy as np
import oracle
import pytest
from oracle import WAVE
from support import (
    census,
    chain,
    edit,
    evaluated,
    mesh_object,
    ops,
    panel,
    pick,
    reopen,
    select,
    without_addon,
    world,
)

T = np.linspace(0, 1, 64)


def assert_samples(obj, points, **options):
    assert evaluated(obj) == pytest.approx(oracle.curve(points, T, **options), abs=2e-5)


@pytest.fixture
def grid():
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=5, y_subdivisions=5, location=(0, 1, 2))
    return bpy.context.object


PICKED = [7, 20, 9, 28]


@pytest.fixture
def curve(grid):
    edit(grid)
    pick(grid, PICKED, click=True)
    ops.from_selection(follow=True, sigma=0.7, phi="sine")
    return bpy.context.object


def assert_on(curve, grid, picked=PICKED):
    assert_samples(curve, evaluated(grid)[picked], sigma=0.7, phi="sine")


def test_it_follows_a_transform_a_shape_key_and_subdivision_with_no_addon(grid, curve, tmp_path):
    grid.shape_key_add()
    key = grid.shape_key_add()
    key.data[20].co.z = 3
    grid.modifiers.new("Subdivision", "SUBSURF")
    for frame, key.value, grid.rotation_euler.x in ((1, 0, 0), (5, 1, 1)):
        key.keyframe_insert("value", frame=frame)
        grid.keyframe_insert("rotation_euler", frame=frame)
    seen = []
    for frame in (1, 3, 5):
        bpy.context.scene.frame_set(frame)
        assert_on(curve, grid)
        seen.append(evaluated(curve))
    name = curve.name
    reopen(tmp_path / "follow.blend")
    assert np.array(without_addon(tmp_path / "follow.blend", name, [1, 3, 5])) == pytest.approx(
        np.array(seen), abs=1e-5
    )
    assert abs(seen[0] - seen[2]).max() > 0.5


def test_it_follows_an_armature_and_cloth(grid, curve):
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.pose.bones[0].location.x = 2
    grid.vertex_groups.new(name=rig.pose.bones[0].name).add(range(18), 1, "REPLACE")
    grid.modifiers.new("Armature", "ARMATURE").object = rig
    grid.modifiers.new("Cloth", "CLOTH")
    for frame in range(1, 8):
        bpy.context.scene.frame_set(frame)
        assert_on(curve, grid)
    assert evaluated(curve)[:, 2].max() < 1.95


def test_other_vertices_may_come_and_go(api, grid, curve):
    points = evaluated(grid)[PICKED]
    edit(grid)
    bpy.ops.mesh.subdivide()
    pick(grid, [0, 1, 2])
    bpy.ops.mesh.delete()
    assert_samples(curve, points, sigma=0.7, phi="sine")
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_samples(curve, points, sigma=0.7, phi="sine")
    assert api.curve_status(curve).error == ""


def test_a_copied_vertex_is_told_from_its_original(api, grid):
    # Tags are drawn at random, and a wrong choice may depend on them, so every vertex is followed.
    points = evaluated(grid)
    curve = api.follow_vertices([[(grid, i), (grid, i + 1)] for i in range(0, 36, 2)], samples=2)
    edit(grid)
    for copy in (bpy.ops.mesh.extrude_vertices_move, bpy.ops.mesh.duplicate_move):
        pick(grid, range(36))
        copy(TRANSFORM_OT_translate={"value": (0, 0, 1)})
        assert evaluated(curve) == pytest.approx(points, abs=1e-5)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_on(api.follow_vertices([[(grid, i) for i in (36, 0, 37)]], sigma=0.7, phi="sine"), grid, [36, 0, 37])
    assert evaluated(curve) == pytest.approx(points, abs=1e-5)


def delete_vertex(grid):
    mesh = bmesh.new()
    mesh.from_mesh(grid.data)
    mesh.verts.remove(mesh.verts[:][20])
    mesh.to_mesh(grid.data)
    grid.data.update()


LOSSES = {
    "lost 1 of": delete_vertex,
    "lost 4 of the followed vertices to its modifier 'Remesh'": lambda grid: setattr(
        grid.modifiers.new("Remesh", "REMESH"), "mode", "BLOCKS"
    ),
    "is gone": lambda grid: bpy.data.objects.remove(grid),
}


@pytest.mark.parametrize("cause", LOSSES)
def test_without_its_vertices_it_draws_nothing_and_says_why(api, grid, curve, cause):
    api.update_curve(curve, thickness=0.1)
    LOSSES[cause](grid)
    assert cause in api.curve_status(curve).error and "not drawn" in panel("curve")
    assert not len(evaluated(curve))


def test_a_source_that_is_deleted_from_the_scene_is_reported(api, grid, curve):
    select(grid)
    bpy.ops.object.delete()
    assert re.search("deleted|is gone", api.curve_status(curve).error)


def test_rings_and_splines_on_several_meshes():
    first, second = mesh_object(WAVE, chain(6)), mesh_object(oracle.circle(5), chain(5, closed=True))
    edit(first, second)
    ops.from_selection(follow=True, mode="SPLINE", sigma=0.5)
    first.location.x, second.scale = 3, (2, 2, 2)
    lines = (
        oracle.dense(WAVE + np.array([3, 0, 0]), 0.5, mode="SPLINE"),
        oracle.dense(oracle.circle(5, 2), 0.5, cyclic=True),
    )
    found = evaluated(bpy.context.object)
    assert np.min([oracle.distances(found, line) for line in lines], axis=0).max() < 1e-4 and len(found) > 128


@pytest.mark.parametrize("style", ["NORMALS", "SAG"])
@pytest.mark.parametrize("picked", [[0, 1, 2, 3], [2]])
def test_a_cable_stays_plugged_into_two_objects(style, picked):
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
    first, second = (mesh_object(square, faces=[range(4)]) for _ in range(2))
    second.location, second.scale = (5, 0, 0), (-1, 1, 1)
    edit(first, second)
    for obj in (first, second):
        pick(obj, picked)
    ops.cable(follow=True, style=style, sigma=0.6, reach=0.4)
    cable = bpy.context.object
    first.rotation_euler.y, first.scale.y, second.location = 1, -1, (3, 4, 1)
    bpy.context.view_layer.update()
    a, b = (world(obj, square[picked].mean(axis=0)) for obj in (first, second))
    size = 0.4 * np.linalg.norm(b - a)
    handles = size * np.array([(np.sin(1), 0, np.cos(1)), (0, 0, 1)])
    if style == "SAG":
        handles = np.array([b - a, a - b]) / 3 - [0, 0, size]
    assert_samples(cable, [a, a + handles[0], b + handles[1], b], sigma=0.6)
    assert "Reach" in panel("curve")


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"basis": "yan(1)"}, "Bernstein"), ({"phi": "t*t*(3-2*t)"}, "named φ")],
)
def test_refusals_leave_the_mesh_untagged(grid, options, cause):
    edit(grid)
    pick(grid, PICKED)
    before = census()
    with pytest.raises(RuntimeError, match=cause):
        ops.from_selection(follow=True, **options)
    assert (census(), bpy.context.mode, "sigma_bezier_tag" in grid.data.attributes) == (before, "EDIT_MESH", False)
