"""Patches and lofts, and their life as σ-objects."""

import bmesh
import bpy
import numpy as np
import oracle
import pytest
from oracle import NET
from scipy.spatial import KDTree
from support import (
    census,
    chain,
    edit,
    evaluated,
    key_sigma,
    link,
    mesh_object,
    module,
    ops,
    panel,
    pick,
    reopen,
    select,
    set_property,
    without_addon,
    world,
)


def assert_patch(obj, net=NET, faces=(24, 24), **options):
    assert evaluated(obj) == pytest.approx(oracle.patch(net, faces, **options), abs=1e-5)


def evaluated_mesh(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()


def ring(latitude, count=16):
    """A parallel of the unit sphere."""
    return oracle.circle(count, np.cos(latitude)) + np.array([0, 0, np.sin(latitude)])


@pytest.mark.parametrize("options", [{}, {"phi": "sine(3)"}, {"phi": "pseudo", "basis": "yan(1)"}])
def test_two_keys_are_exact_for_every_sigma(api, options):
    obj = api.create_surface(NET[:, :4], resolution=(7, 12), **options)
    for sigma in (1, 0.83, 0.5, 0.2, 0):
        set_property(obj, "sigma", sigma)
        assert_patch(obj, NET[:, :4], (7, 12), sigma=sigma, **options)


def test_quads_with_uvs_and_smooth_shading_that_face_along_the_normal(api):
    obj = api.create_surface(NET, resolution=(3, 5))
    for sign in (1, -1):
        mesh = evaluated_mesh(obj)
        assert [(len(f.vertices), f.use_smooth, np.sign(f.normal.z)) for f in mesh.polygons] == [(4, True, sign)] * 15
        uvs = np.array([corner.uv for corner in mesh.uv_layers.active.data])
        assert uvs * [3, 4] == pytest.approx(
            np.array([mesh.vertices[one.vertex_index].co.xy for one in mesh.loops]), abs=1e-5
        )
        api.update_curve(obj, flip=True)


def test_it_animates_without_the_addon(api, tmp_path):
    key_sigma(api.create_surface(NET, name="Sail"), (1, 0.9), (5, 0.3))
    reopen(tmp_path / "sail.blend")
    for found, sigma in zip(without_addon(tmp_path / "sail.blend", "Sail", [1, 5]), (0.9, 0.3), strict=True):
        assert found == pytest.approx(oracle.patch(NET, sigma=sigma), abs=1e-5)


def test_refits_keep_the_keys_the_material_and_the_modifiers(api):
    obj = api.create_surface(NET, sigma=0.6)
    keys = obj.data.shape_keys
    for name in "AB":
        obj.data.materials.append(bpy.data.materials.new(name))
    obj.data.polygons.foreach_set("material_index", [1] * 24**2)
    set_property(obj, "phi", "sine")
    obj.sigma_bezier_resolution_u = 40
    assert_patch(obj, faces=(40, 24), sigma=0.6, phi="sine")
    api.update_curve(obj, points=NET[:3], resolution=4, sigma=0.3)
    assert_patch(obj, NET[:3], (4, 4), sigma=0.3, phi="sine")
    obj.modifiers.new("Subdivision", "SUBSURF").levels = 1
    obj.modifiers.new("Solidify", "SOLIDIFY")
    assert [face.material_index for face in evaluated_mesh(obj).polygons] == [1] * (2 * 64 + 32)
    assert obj.data.shape_keys == keys


def test_copies(api):
    obj = api.create_surface(NET, sigma=0.6)
    select(obj)
    bpy.ops.object.duplicate()
    own = bpy.context.object
    select(obj)
    bpy.ops.object.duplicate(linked=True)
    api.update_curve(bpy.context.object, sigma=0.2, resolution=5)
    assert_patch(obj, faces=(5, 5), sigma=0.2)
    assert_patch(own, sigma=0.6)
    api.copy_settings(obj, [own])
    api.to_plain_curve(own)
    assert_patch(own, faces=(5, 5), sigma=0.2)
    assert not (own.data.shape_keys or own.keys() or own.data.keys())


def test_append(api, tmp_path):
    api.create_surface(NET, name="Sail")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "sail.blend"), copy=True)
    with bpy.data.libraries.load(str(tmp_path / "sail.blend")) as (_, wanted):
        wanted.objects = ["Sail"]
    api.update_curve(obj := link(wanted.objects[0]), phi="sine", sigma=0.5, resolution=3)
    assert_patch(obj, faces=(3, 3), phi="sine", sigma=0.5)


def test_blenders_own_apply_and_set_origin_keep_it_live(api):
    obj = api.create_surface(NET, sigma=0.5)
    obj.location, obj.rotation_euler, obj.scale = (1, 2, 3), (0.3, 1, 2), (1, 2, 0.5)
    select(obj)
    net = world(obj, NET)
    bpy.ops.object.transform_apply()
    bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY")
    api.update_curve(obj, phi="sine")
    assert_patch(obj, net, sigma=0.5, phi="sine")


def test_a_hand_edit_is_never_overwritten(api):
    obj = api.create_surface(NET, sigma=0.5)
    edit(obj)
    assert "fitted points" in panel("curve")
    pick(obj, [30])
    bpy.ops.transform.translate(value=(0, 0, 0.01))
    bpy.ops.object.mode_set(mode="OBJECT")
    before = evaluated(obj)
    set_property(obj, "phi", "sine")
    assert np.array_equal(evaluated(obj), before) and "Convert to Plain Mesh" in panel("curve")
    ops.rebuild()
    assert_patch(obj, sigma=0.5, phi="sine")


PAINT = {
    "vertex weights": lambda obj: obj.vertex_groups.new().add([3], 1, "REPLACE"),
    "edited UVs": lambda obj: setattr(obj.data.uv_layers[0].data[0], "uv", (0.5, 0.5)),
    "several materials": lambda obj: setattr(obj.data.polygons[2], "material_index", 1),
    "'Tint'": lambda obj: obj.data.color_attributes.new("Tint", "FLOAT_COLOR", "POINT"),
}


@pytest.mark.parametrize("paint", PAINT)
def test_what_was_painted_on_survives_a_refit_and_stops_other_faces(api, paint):
    obj = api.create_surface(NET, sigma=0.5)
    PAINT[paint](obj)
    api.update_curve(obj, points=2 * NET)
    with pytest.raises(ValueError, match=paint):
        api.update_curve(obj, resolution=3)
    assert_patch(obj, 2 * NET, sigma=0.5)
    api.update_curve(obj, resolution=3, force=True)
    assert_patch(obj, 2 * NET, (3, 3), sigma=0.5)


def test_editing_the_net_with_a_new_row(api):
    obj = api.create_surface(NET, sigma=0.7)
    cage = api.edit_points(obj)
    pick(cage, [6])
    bpy.ops.transform.translate(value=(0, 0, 2))
    net = NET.copy()
    net[1, 1, 2] += 2
    assert_patch(obj, net, sigma=0.7)
    pick(cage, range(5))
    bpy.ops.mesh.extrude_region_move(TRANSFORM_OT_translate={"value": (-1, 0, 0)})
    net = np.vstack([net[:1] - [1, 0, 0], net])
    assert_patch(obj, net, sigma=0.7)
    pick(cage, [12])
    bpy.ops.mesh.delete()
    assert_patch(obj, net, sigma=0.7)
    assert api.curve_status(obj).error
    api.finish_editing()
    assert census()["objects"] == 1


def test_the_handle_follows_a_vertex(api):
    kind = module("scene.kinds").find(api.create_surface(NET, sigma=0.3))
    place = module("core.measuring.sketch").along_track(kind.track(), np.array([0.3]))
    furthest = np.linalg.norm(oracle.patch(NET) - oracle.patch(NET, sigma=0), axis=1).argmax()
    assert place[0] == pytest.approx(evaluated(kind.obj)[furthest], abs=1e-5)
    assert len(kind.sketch().sides) == 31


def test_surface_from_selection():
    quads = [(5 * i + j, 5 * i + j + 5, 5 * i + j + 6, 5 * i + j + 1) for i in range(3) for j in range(4)]
    source = mesh_object(NET.reshape(-1, 3), faces=quads)
    source.location = (0, 0, 5)
    edit(source)
    before = census()
    for picked, cause in (([0, 1, 2], "quads"), ([0, 1, 2, 5, 6, 7, 10, 11], "rectang"), ([0, 1, 5, 6, 19], "1 other")):
        pick(source, picked)
        with pytest.raises(RuntimeError, match=cause):
            ops.surface()
    assert (census(), bpy.context.mode) == (before, "EDIT_MESH")
    pick(source, range(20))
    ops.surface(sigma=0.5)
    obj = bpy.context.object
    assert KDTree(evaluated(obj)).query(oracle.patch(NET + np.array([0, 0, 5]), sigma=0.5))[0].max() < 1e-5
    assert all(face.normal.z > 0 for face in evaluated_mesh(obj).polygons) and "Faces U" in panel("curve")


def test_a_loft_of_shuffled_rings_is_ruled_at_0_and_the_sphere_at_1(api):
    latitudes = [0.3, -1.0, 1.1, -0.2]
    obj = api.create_loft(
        [np.roll(ring(one), 3 * k, axis=0)[:: (-1) ** k] for k, one in enumerate(latitudes)], cyclic=True
    )
    assert np.linalg.norm(evaluated(obj), axis=1) == pytest.approx(1, abs=1e-4)
    assert all(face.normal.dot(face.center) > 0.9 for face in evaluated_mesh(obj).polygons)
    set_property(obj, "sigma", 0)
    found, latitudes = evaluated(obj), np.sort(latitudes)
    assert np.hypot(*found[:, :2].T) == pytest.approx(
        np.interp(found[:, 2], np.sin(latitudes), np.cos(latitudes)), abs=1e-5
    )


def test_a_loft_of_selected_rings_and_a_tip_and_a_section_copied_in():
    rings = [ring(-0.9), ring(0), ring(0.7)]
    edges = [(a + 16 * k, b + 16 * k) for k in range(3) for a, b in chain(16, closed=True)]
    edit(mesh_object(np.vstack([*rings, [0, 0, 1]]), edges))
    ops.loft(steps=4)
    obj = bpy.context.object
    assert np.linalg.norm(evaluated(obj), axis=1) == pytest.approx(np.ones(13 * 16), abs=1e-4)
    ops.edit_points()
    mesh = bmesh.from_edit_mesh(bpy.context.object.data)
    pick(bpy.context.object, [vertex.index for vertex in mesh.verts if vertex.co.xy.length > 0.99])
    bpy.ops.mesh.duplicate_move(TRANSFORM_OT_translate={"value": (0, 0, -0.6)})
    bpy.ops.transform.resize(value=(0.8, 0.8, 0.8))
    ops.finish_editing()
    assert np.linalg.norm(evaluated(obj), axis=1) == pytest.approx(np.ones(17 * 16), abs=1e-4)


def test_a_closed_loft_of_curve_objects_is_a_torus():
    for step in (0, 3, 1, 5, 4, 2):
        angle = step * np.pi / 3
        add = bpy.ops.curve.primitive_nurbs_circle_add if step == 3 else bpy.ops.curve.primitive_bezier_circle_add
        add(radius=0.25, location=(np.cos(angle), np.sin(angle), 0), rotation=(np.pi / 2, 0, angle))
    select(*bpy.data.objects)
    assert "sigma_bezier.loft" in panel("create")
    ops.loft(closed=True)
    x, y, z = evaluated(bpy.context.object).T
    assert np.hypot(np.hypot(x, y) - 1, z) == pytest.approx(0.25, abs=0.02)
    mesh = evaluated_mesh(bpy.context.object)
    assert len(mesh.vertices) - len(mesh.edges) + len(mesh.polygons) == 0 and len(mesh.edges) == 2 * len(mesh.polygons)


def test_a_twist_makes_a_hyperboloid(api):
    obj = api.create_loft([oracle.circle(16) + np.array([0, 0, z]) for z in (-1, 1)], cyclic=True)
    obj.sigma_bezier_twist = 4
    x, y, z = evaluated(obj).T
    assert x**2 + y**2 == pytest.approx((1 + z**2) / 2, abs=1e-5)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda api: api.create_surface([NET[0], NET[1, :3]]), "one length"),
        (lambda api: api.create_surface(NET[0]), "at least 2 rows"),
        (lambda api: api.create_surface(NET, basis="yan(1)"), "4×4"),
        (lambda api: api.create_surface(NET, resolution=(4000, 4000)), "Too many vertices"),
        (lambda api: api.create_surface(NET, resolution=0), "whole number"),
        (lambda api: api.create_surface(np.random.default_rng(0).random((300, 2, 3))), "along a side"),
        (lambda api: api.create_loft([ring(0)]), "at least 2 sections"),
        (lambda api: api.create_loft([ring(0), ring(0)]), "same position"),
        (lambda api: api.create_loft([ring(0), ring(1)], cyclic=[True, False]), "all closed or all open"),
        (lambda api: api.update_curve(bpy.data.objects[0], mode="FAIR"), "it is a σ-surface"),
        (lambda api: api.curve_length(bpy.data.objects[0]), "only curves"),
    ],
)
def test_refusals(api, attempt, cause):
    obj = api.create_surface(NET)
    before = census()
    with pytest.raises(ValueError, match=cause):
        attempt(api)
    assert census() == before
    assert_patch(obj)


@pytest.mark.parametrize("mode", ["SCULPT", "WEIGHT_PAINT"])
def test_the_faces_are_not_replaced_under_a_brush(api, mode):
    select(obj := api.create_surface(NET))
    bpy.ops.object.mode_set(mode=mode)
    with pytest.raises(ValueError, match="Object Mode only"):
        api.update_curve(obj, resolution=5)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_patch(obj)


def test_a_copied_section_leaves_a_folded_lip_in_its_order(api):
    sections = [oracle.circle(8, r) + np.array([0, 0, z]) for r, z in ((1, 0), (1, 1), (1, 2), (0.8, 1.5))]
    obj = api.create_loft(sections, cyclic=True, sort=False, steps=1)
    pick(api.edit_points(obj), range(8))
    bpy.ops.mesh.duplicate_move(TRANSFORM_OT_translate={"value": (0, 0, -1)})
    api.finish_editing()
    assert evaluated(obj)[::8, 2] == pytest.approx([-1, 0, 1, 2, 1.5])
