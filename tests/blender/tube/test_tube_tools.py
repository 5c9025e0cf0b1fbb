"""The other tools, on a curve that has a Tube."""

import bmesh
import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from scipy.spatial import KDTree
from support import census, edit, evaluated, key_sigma, link, mesh_object, module, ops, panel, press, select
from tubes import box, centres, evaluated_mesh, instances, tube_of, volume_of_solid


def radii(obj, sides=12):
    rings = evaluated(obj).reshape(-1, sides, 3)
    return np.linalg.norm(rings - rings.mean(axis=1, keepdims=True), axis=2).mean(axis=1)


def assert_on(obj, points, radius, **options):
    assert oracle.distances(oracle.dense(points, **options), centres(obj)).max() < 0.11 * radius
    assert radii(obj) == pytest.approx(radius, rel=1e-3)


@pytest.fixture
def obj(api):
    api.add_tube(obj := api.create_curve(ARCH, use_path=True), 0.05)
    select(obj)
    return obj


def test_the_button_and_the_panels(api):
    select(obj := api.create_curve(ARCH), other := api.create_curve(WAVE, thickness=0.2))
    assert "add_tube" in panel("curve") and panel("tube") == ""
    ops.add_tube()
    assert volume_of_solid(obj) > 0 and radii(other) == pytest.approx(0.2, rel=1e-3)
    assert "remove_tube" in panel("curve") and "Strands" in panel("tube")
    ops.remove_tube()
    assert not other.modifiers and other.data.bevel_depth == pytest.approx(0.2)


@pytest.mark.parametrize("follow", [False, True])
def test_the_cable_button_makes_one_and_a_script_does_not(follow):
    for run, has_tube in ((ops.cable, False), (lambda **options: press("cable", **options), True)):
        edit(mesh_object([(0, 0, 0), (3, 0, 0)]))
        run(follow=follow, thickness=0.1)
        assert bool(tube_of(bpy.context.object)) == has_tube
    assert volume_of_solid(bpy.context.object) > 0


def test_draw_lays_its_strap_as_blenders_extrusion_lies():
    turns = np.linspace(0, 2, 5)
    normals = np.c_[np.cos(turns), np.sin(turns) * 0.8, np.sin(turns) * 0.6]
    samples = [
        {"name": "", "location": one, "normal": one, "stroke": i, "pressure": 1, "pixel": 0.01}
        for i, one in enumerate(normals.tolist())
    ]
    press("draw", samples=samples, width=0.3, thickness=0.01)
    rings = evaluated(bpy.context.object).reshape(-1, 12, 3)
    across = rings[:, :6].mean(axis=1) - rings[:, 6:].mean(axis=1)
    assert abs((across * rings.mean(axis=1)).sum(axis=1)).max() < 0.01
    assert np.linalg.norm(across, axis=1) == pytest.approx(0.31, abs=0.01)


def test_editing_the_points_counts_the_rings_anew(api, obj):
    cage = api.edit_points(obj)
    for vertex in list(bmesh.from_edit_mesh(cage.data).verts):
        vertex.co *= 20
    api.finish_editing()
    assert_on(obj, 20 * ARCH, 0.05)
    api.update_curve(obj, thickness=0.4)
    assert_on(obj, 20 * ARCH, 0.4)


def test_length_and_path(api, obj):
    sigma = api.fit_to_length(obj, 5)
    assert np.linalg.norm(np.diff(centres(obj), axis=0), axis=1).sum() == pytest.approx(5, rel=2e-3)
    rider = link(None)
    path = rider.constraints.new("FOLLOW_PATH")
    path.target, path.use_fixed_location, path.offset_factor = obj, True, 0.3
    bpy.context.view_layer.update()
    assert oracle.distances(np.array([rider.matrix_world.translation]), oracle.dense(ARCH, sigma)).max() < 2e-3


def test_join(api, obj):
    other = api.create_curve(ARCH + 9, thickness=0.1)
    with pytest.raises(ValueError, match="no tube"):
        api.join_curves([obj, other])
    api.add_tube(other, strands=3)
    with pytest.raises(ValueError, match="another Strands"):
        api.join_curves([obj, other])
    api.add_tube(other, strands=1)
    api.join_curves([obj, other])
    first, second = radii(obj).reshape(2, -1)
    assert (first, second) == (pytest.approx(0.05, rel=1e-3), pytest.approx(0.1, rel=1e-3))


def test_blend_from_curve_and_copy_settings_pass_it_on(api, obj):
    api.add_tube(obj, sides=8)
    api.add_tube(other := api.create_curve(ARCH + np.array([7, 0, 0])), 0.2)
    assert radii(api.create_blend(obj, other), 8)[[0, -1]] == pytest.approx([0.05, 0.2], rel=1e-3)
    for keep_shape in (False, True):
        assert radii(api.create_from_curve(obj, keep_shape=keep_shape), 8) == pytest.approx(0.05, rel=1e-3)
    source = mesh_object(WAVE)
    targets = [other, api.create_curve(WAVE, thickness=1), api.follow_vertices([[(source, 0), (source, 3)]])]
    api.copy_settings(obj, targets)
    for target in targets:
        assert radii(target, 8) == pytest.approx(0.05, rel=1e-3)


def test_apply_transform_keeps_the_look(api, obj):
    bead = box((0, 0, 0), (1, 1, 1))
    api.add_tube(obj, repeat_object=bead, spacing=0.5)
    obj.scale = (3, 3, 3)
    before = instances(obj, bead)
    api.apply_transform(obj)
    assert_on(obj, 3 * ARCH, 0.15)
    assert instances(obj, bead) == pytest.approx(before, abs=0.02)


def test_the_conversions_keep_the_tube_and_the_overlay(api, obj):
    api.update_curve(obj, sigma=0.6)
    api.to_modifier(obj)
    assert_on(obj, ARCH, 0.05, sigma=0.6)
    kind = module("scene.kinds").find(obj)
    assert kind.sketch().points == pytest.approx(ARCH, abs=1e-5) and kind.track().shape == (2, 3)
    api.update_curve(obj, mode="FAIR", sigma=1.0)
    assert oracle.distances(ARCH, centres(obj)).max() < 0.1 * 0.05
    faces = len(evaluated_mesh(obj).faces)
    bpy.ops.object.convert(target="MESH")
    assert (len(obj.data.polygons), len(obj.data.vertices)) == (faces, faces + 10)

    api.add_tube(plain := api.create_curve(ARCH, sigma=0.6), 0.05)
    api.to_plain_curve(plain)
    assert_on(plain, ARCH, 0.05, sigma=0.6)


@pytest.mark.parametrize("as_modifier", [False, True])
def test_a_bake_has_the_instances_on_every_frame(api, obj, as_modifier):
    bead = box((-0.1,) * 3, (0.1,) * 3)
    api.add_tube(obj, repeat_object=bead, end_object=bead, spacing=0.3)
    if as_modifier:
        api.to_modifier(obj)
    key_sigma(obj, (1, 1.0), (9, 0.0))
    before = census()
    copy = api.bake_to_mesh(obj, frame_start=1, frame_end=9)
    assert census()["objects"] == before["objects"] + 1
    corners = np.array([vertex.co[:] for vertex in bead.data.vertices])
    counts = set()
    for frame in (1, 4, 9):
        bpy.context.scene.frame_set(frame)
        matrices = instances(obj, bead)
        live = np.vstack([evaluated(obj), *(corners @ one[:3, :3].T + one[:3, 3] for one in matrices)])
        assert KDTree(evaluated(copy)).query(live)[0].max() < 0.01
        assert KDTree(live).query(evaluated(copy))[0].max() < 0.11
        counts.add(len(matrices))
    assert len(counts) == 3


EXPORTS = {
    "obj": (lambda path: bpy.ops.wm.obj_export(filepath=path), lambda path: bpy.ops.wm.obj_import(filepath=path)),
    "stl": (lambda path: bpy.ops.wm.stl_export(filepath=path), lambda path: bpy.ops.wm.stl_import(filepath=path)),
    "fbx": (lambda path: bpy.ops.export_scene.fbx(filepath=path), lambda path: bpy.ops.import_scene.fbx(filepath=path)),
    "glb": (
        lambda path: bpy.ops.export_scene.gltf(filepath=path, export_apply=True),
        lambda path: bpy.ops.import_scene.gltf(filepath=path),
    ),
}


@pytest.mark.parametrize("ending", EXPORTS)
@pytest.mark.parametrize("as_modifier", [False, True])
def test_the_exports_hold_the_tube(api, obj, ending, as_modifier, tmp_path):
    if as_modifier:
        api.to_modifier(obj)
    live, (write, read) = evaluated(obj), EXPORTS[ending]
    # There, OBJ finds no UV map on what nodes make, so the manual says to bake it.
    if ending == "obj" and bpy.app.version >= (5, 1):
        api.bake_to_mesh(obj, frame_start=1, frame_end=1)
        bpy.data.objects.remove(obj)
    write(path := str(tmp_path / f"tube.{ending}"))
    bpy.ops.wm.read_homefile(use_empty=True)
    read(path)
    meshes = [one for one in bpy.data.objects if one.type == "MESH"]
    found = np.vstack([evaluated(one) for one in meshes])
    assert KDTree(found).query(live)[0].max() < 1e-4 and KDTree(live).query(found)[0].max() < 1e-4
    assert ending == "stl" or all(one.data.uv_layers for one in meshes)
