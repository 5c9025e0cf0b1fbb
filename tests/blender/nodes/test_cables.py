"""Cables that hang, many at once, and bundles."""

import bmesh
import bpy
import numpy as np
import oracle
import pytest
from patches import select_faces
from support import (
    census,
    edit,
    evaluated,
    key_sigma,
    link,
    mesh_object,
    module,
    ops,
    pick,
    select,
    world,
)

SQUARE = np.array([(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)]) / 5
"""It faces -Y."""


def sockets(*places):
    corners = np.array(places)[:, None] + SQUARE - SQUARE.mean(axis=0)
    return mesh_object(corners.reshape(-1, 3), faces=np.arange(4 * len(places)).reshape(-1, 4).tolist())


def click_faces(obj, faces):
    bpy.context.scene.tool_settings.mesh_select_mode = (False, False, True)
    pick(obj, [])
    mesh = bmesh.from_edit_mesh(obj.data)
    mesh.faces.ensure_lookup_table()
    for index in faces:
        mesh.faces[index].select_set(True)
        mesh.select_history.add(mesh.faces[index])
    bmesh.update_edit_mesh(obj.data)


def ends_of(api):
    obj = bpy.context.object
    bpy.context.view_layer.update()
    return world(obj, np.array(api.control_points(obj))[:, [0, -1]])


def test_a_hanging_cable_is_an_ordinary_curve(api):
    cable = api.create_cable((0, 0, 3), (6, 0, 3), hang=True, sigma=0.1)
    x, _, z = evaluated(cable).T
    assert z == pytest.approx(3 - 0.18 * (1 - (x / 3 - 1) ** 2), abs=0.002)
    api.fit_to_length(cable, 6.5)
    assert np.linalg.norm(np.diff(evaluated(cable), axis=0), axis=1).sum() == pytest.approx(6.5, abs=1e-3)

    bundle = api.create_cable((0, 2, 3), (6, 2, 3), hang=True, count=3, thickness=0.05, sigma=cable["sigma"])
    api.update_curve(cable, thickness=0.05)
    both = np.vstack([evaluated(cable), evaluated(bundle)])
    api.join_curves([cable, bundle])
    select(cable)
    ops.edit_points()
    assert len(bpy.context.object.data.vertices) == 4 * 7
    ops.finish_editing()
    assert np.ptp(evaluated(cable), axis=0) == pytest.approx(np.ptp(both, axis=0), abs=2e-3)
    key_sigma(cable, (1, 1.0), (3, 0.1))
    baked = api.bake_to_mesh(cable, frame_start=1, frame_end=3)
    bpy.context.scene.frame_set(3)
    assert evaluated(baked) == pytest.approx(evaluated(cable), abs=0.02)


def test_one_slider_moves_strands_that_differ_by_their_weights(api):
    obj = api.create_cable((0, 0, 0), (10, 0, 0), hang=True, count=4, spread=1.5, flat=True, sigma=0.5, seed=7)
    points, weights = evaluated(obj), [values[0] for values in api.point_values(obj, "weight")]
    depths = [-points[abs(points[:, 1] - y) < 0.1, 2].min() for y in (-1.5, -0.5, 0.5, 1.5)]
    assert depths == pytest.approx(0.5 * 3 * np.array(weights), abs=2e-3) and len(set(weights)) == 4


def test_faces_are_paired_by_their_clicks_and_an_odd_one_is_reported(api, capfd):
    places = np.array([(x, 0, z) for x in range(3) for z in range(2)])
    edit(wall := sockets(*places))
    click_faces(wall, [5, 0, 1, 4, 2])
    ops.cable(style="HANG", suit_size=True)
    assert ends_of(api) == pytest.approx(places[[[5, 0], [1, 4]]], abs=1e-6)
    assert "Made 2 cables in pairs, in the order of the clicks. Left out 1 face" in capfd.readouterr().out
    assert 0 < bpy.context.object.data.bevel_depth <= 0.05 and evaluated(bpy.context.object)[:, 1].min() < -0.2


def test_two_objects_are_paired_across(api):
    near, far = sockets((0, 0, 0), (0, 0, 1), (0, 0, 2)), sockets((0, 0, 2), (0, 0, 0), (0, 0, 1))
    far.location.x = 0.5
    edit(near, far)
    ops.cable()
    assert ends_of(api) == pytest.approx(np.array([[(0, 0, z), (0.5, 0, z)] for z in range(3)]), abs=1e-6)


def test_two_rows_of_one_mesh_are_paired_across(api):
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=3, y_subdivisions=12)
    edit(grid := bpy.context.object)
    pick(grid, [0, 1, 2, 3, 8, 9, 10, 11])
    ops.cable(style="HANG")
    assert abs(np.diff(ends_of(api), axis=1)) == pytest.approx(np.tile([0, 1 / 3, 0], (4, 1, 1)), abs=1e-6)


def test_objects_are_chained_by_their_origins(api):
    poles = [link(None, name) for name in "ABCD"]
    for pole, x in zip(poles, (0, 20, 10, 30), strict=True):
        pole.location = (x, 0, 6)
    select(*poles)
    before = census()
    with pytest.raises(RuntimeError, match="Follow Mesh needs vertices"):
        ops.cable(follow=True)
    assert census() == before
    ops.cable(style="HANG", pairing="CHAIN", droop=0.1)
    assert ends_of(api) == pytest.approx(np.array([[(x, 0, 6), (x + 10, 0, 6)] for x in (0, 10, 20)]), abs=1e-6)
    assert evaluated(bpy.context.object)[:, 2].min() == pytest.approx(5, abs=1e-3)


def test_following_bundles_are_the_still_ones_wherever_their_plugs_go(api):
    places = np.array([(0, 0, 0), (3, 0, 1), (5, 0, 0), (5, 0, 2)])
    wall = sockets(*places)
    loose = mesh_object([(9, 1, 4)])
    plugs = [*((wall, list(range(4 * face, 4 * face + 4))) for face in range(4)), (loose, [0])]
    options = {"hang": True, "droop": 0.4, "stiffness": 0.3, "spread": 0.1, "seed": 2_000_000, "sigma": 0.7}
    for count, flat, turn in ((1, False, (0, 0, 0)), (3, True, (2, 0.5, 1)), (8, False, (3.14, 0, 0))):
        cable = api.follow_cable(plugs[:-1], plugs[1:], count=count, flat=flat, samples=9, **options)
        cable.parent = wall
        wall.rotation_euler = turn
        bpy.context.view_layer.update()
        ends = np.vstack([world(wall, places), (9, 1, 4)])
        normals = np.vstack([np.tile(world(wall, (0, -1, 0)), (4, 1)), (0, 0, 0)])
        pairs = np.stack([normals[:-1], normals[1:]], axis=1)
        still = api.create_cable(ends[:-1], ends[1:], pairs, count=count, flat=flat, center=False, **options)
        strands = zip(api.control_points(still), api.point_values(still, "weight"), strict=True)
        lines = [oracle.curve(points, np.linspace(0, 1, 9), 0.7 * weights[0]) for points, weights in strands]
        assert evaluated(cable) == pytest.approx(np.vstack(lines), abs=2e-4)

    api.update_curve(cable, thickness=0.01)
    rings = evaluated(cable).reshape(32, 9, 12, 3)[:, 4]
    radii = np.linalg.norm(rings[:, 0] - rings.mean(axis=1), axis=1)
    assert radii == pytest.approx(0.01 * np.array(api.point_values(still, "radius"))[:, 0], abs=1e-5)
    bpy.data.objects.remove(loose)
    assert len(evaluated(cable)) == 24 * 9 * 12


def test_the_operator_makes_one_object_of_following_cables():
    places = np.array([(x, 0, 0) for x in (0, 2, 5, 9)])
    edit(wall := sockets(*places))
    ops.cable(style="HANG", pairing="CHAIN", follow=True, stiffness=0)
    wall.rotation_euler.x = np.pi
    lines = evaluated(bpy.context.object).reshape(3, 64, 3)
    assert lines[:, [0, -1]] == pytest.approx(np.stack([places[:-1], places[1:]], axis=1), abs=1e-5)
    assert lines[..., 2].min(axis=1) == pytest.approx(-0.3 * np.array([2, 3, 4]), abs=2e-3)
    assert [field.label for field in module("scene.kinds.nodes.follow.following").fields(bpy.context.object)] == [
        "Sag",
        "Stiffness",
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"count": 0}, "count"),
        ({"droop": -1}, "droop"),
        ({"spread": float("nan")}, "spread"),
        ({"seed": 0.5}, "seed"),
        ({"basis": "yan(1)"}, "Bernstein"),
        ({"normals": [(0, 0, 1)] * 3}, "two 3D normals"),
        ({"end": [(1, 0, 0), (0, 0, 1)]}, "cable 2 are at the same position"),
        ({"start": np.zeros((101, 3)), "end": np.ones((101, 3)), "count": 1000}, "Too many strands"),
    ],
)
def test_bad_input_is_refused(api, options, cause):
    with pytest.raises(ValueError, match=cause):
        api.create_cable(**{"start": [(0, 0, 0), (0, 0, 1)], "end": [(1, 0, 0), (1, 0, 1)], "hang": True} | options)
    assert not bpy.data.objects


@pytest.mark.parametrize("scale", [(1, 4, 0.3), (-1, 4, 0.3)])
@pytest.mark.parametrize("of_faces", [False, True])
def test_follow_mesh_gives_the_same_cable_under_any_scale(scale, of_faces):
    bpy.ops.mesh.primitive_cube_add(rotation=(0.3, 0, 0.5))
    cube, shapes = bpy.context.object, []
    cube.scale = scale
    for follow in (False, True):
        edit(cube)
        pick(cube, [0, 7])
        if of_faces:
            select_faces(lambda centre: abs(centre.x) > 0.9)
        ops.cable(style="HANG", follow=follow)
        shapes.append(evaluated(bpy.context.object))
    assert oracle.distances(shapes[1], shapes[0]).max() < 5e-3
