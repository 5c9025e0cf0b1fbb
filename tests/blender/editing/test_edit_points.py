import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import (
    assert_curve,
    assert_follows,
    census,
    evaluated,
    ops,
    panel,
    pick,
    reopen,
    select,
    set_property,
    world,
)

RAISED = WAVE + np.outer(np.arange(6) == 2, [0, 0, 3])


@pytest.fixture
def obj(api):
    curve = api.create_curve(WAVE, sigma=0.7, name="Kept")
    select(curve)
    return curve


def raise_third_point(undo=False):
    pick(bpy.context.object, [2])
    bpy.ops.transform.translate("EXEC_DEFAULT", undo, value=(0, 0, 3))


def assert_only_the_curve(points):
    assert (bpy.data.objects.keys(), len(bpy.data.meshes), bpy.context.mode) == (["Kept"], 0, "OBJECT")
    assert_curve(bpy.data.objects["Kept"], points, sigma=0.7)


def test_the_curve_follows_live_and_leaving_finishes(obj):
    ops.edit_points()
    assert (bpy.context.mode, bpy.context.object.hide_render) == ("EDIT_MESH", True)
    raise_third_point()
    assert_curve(obj, RAISED, sigma=0.7)
    assert "finish_editing" in panel("curve")
    bpy.ops.object.editmode_toggle()
    assert_only_the_curve(RAISED)
    assert (bpy.context.object, bpy.context.selected_objects) == (obj, [obj])


def test_extrude_subdivide_and_dissolve_keep_the_direction(api, obj):
    cage = api.edit_points(obj)
    pick(cage, [0])
    bpy.ops.mesh.extrude_vertices_move(TRANSFORM_OT_translate={"value": (-1, 0, 0)})
    pick(cage, [4, 5])
    bpy.ops.mesh.subdivide()
    pick(cage, [2])
    bpy.ops.mesh.dissolve_verts()
    ops.finish_editing()
    points = np.vstack([(-1, 0, 0), WAVE[[0, 1, 3, 4]], WAVE[4:].mean(axis=0), WAVE[5]])
    assert api.control_points(obj)[0] == pytest.approx(points)
    assert_only_the_curve(points)


def test_joining_the_ends_closes_the_curve(api, obj):
    pick(api.edit_points(obj), [0, 5])
    bpy.ops.mesh.edge_face_add()
    assert_curve(obj, WAVE, sigma=0.7, cyclic=True)


def test_a_transformed_curve_with_several_splines(api):
    obj = api.create_curve([ARCH + 0.1, oracle.circle(5)], cyclic=[False, True])
    obj.location, obj.scale, obj.rotation_euler = (1, 2, 3), (2, 2, 2), (0, 1, 0)
    select(obj)
    before = api.control_points(obj)
    api.edit_points(obj)
    api.finish_editing()
    assert all(map(np.array_equal, api.control_points(obj), before))
    pick(api.edit_points(obj), [4, 5, 6, 7, 8])
    bpy.ops.transform.translate(value=(0, 0, 5))
    ring = world(obj, before[1]) + np.array([0, 0, 5])
    assert_follows(obj, oracle.dense(world(obj, before[0])), oracle.dense(ring, cyclic=True))


def test_deleting_every_point_keeps_the_last_shape(api, obj):
    pick(api.edit_points(obj), range(6))
    bpy.ops.mesh.delete()
    assert "at least 2" in panel("curve")
    ops.finish_editing()
    assert_only_the_curve(WAVE)


def test_undo_and_redo_through_an_edit(obj):
    bpy.ops.ed.undo_push()
    ops.edit_points("EXEC_DEFAULT", True)
    raise_third_point(undo=True)
    bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
    assert_only_the_curve(RAISED)
    for step, points in (("undo", RAISED), ("undo", WAVE), ("undo", None), ("redo", WAVE), ("redo", RAISED)):
        getattr(bpy.ops.ed, step)()
        if points is None:
            assert_only_the_curve(WAVE)
        else:
            assert bpy.context.mode == "EDIT_MESH"
            assert_curve(bpy.data.objects["Kept"], points, sigma=0.7)
    bpy.ops.ed.redo()
    assert_only_the_curve(RAISED)


def test_save_and_reopen_mid_edit(obj, tmp_path):
    ops.edit_points()
    raise_third_point()
    reopen(tmp_path / "editing.blend")
    assert_only_the_curve(RAISED)


def test_an_edit_leaves_no_pointer_to_its_scene_in_the_context(api, obj):
    bpy.context.scene.tool_settings.mesh_select_mode = (False, False, True)
    api.edit_points(obj)
    assert bpy.context.scene.tool_settings.mesh_select_mode[:] == (True, False, False)
    assert bpy.context.id_data is None


def test_deleting_the_curve_mid_edit(obj):
    ops.edit_points()
    bpy.data.objects.remove(obj)
    bpy.context.view_layer.update()
    assert (census()["objects"], census()["meshes"], bpy.context.mode) == (0, 0, "OBJECT")


def test_deleting_the_cage_mid_edit(api, obj, tmp_path):
    cage = api.edit_points(obj)
    raise_third_point()
    bpy.data.objects.remove(cage)
    set_property(obj, "phi", "quintic")
    set_property(obj, "phi", "cubic")
    reopen(tmp_path / "kept.blend")
    assert_only_the_curve(RAISED)


def test_separated_points_become_an_ordinary_mesh(api, obj):
    pick(api.edit_points(obj), [4, 5])
    bpy.ops.mesh.separate()
    ops.finish_editing()
    assert_curve(obj, WAVE[:5], sigma=0.7)
    (mine,) = (other for other in bpy.data.objects if other != obj)
    assert evaluated(mine) == pytest.approx(WAVE[4:])
    assert (mine.hide_render, mine.show_in_front, mine.parent) == (False, False, None)
    assert not any("sigma" in name for name in (*mine.keys(), *mine.data.keys(), *mine.data.attributes.keys()))


def test_deleting_a_spline_leaves_the_others_their_materials(api):
    obj = api.create_curve([ARCH + k for k in range(3)], thickness=0.1)
    for slot, spline in enumerate(obj.data.splines):
        obj.data.materials.append(bpy.data.materials.new(str(slot)))
        spline.material_index = slot
    pick(api.edit_points(obj), range(4))
    bpy.ops.mesh.delete()
    api.finish_editing()
    faces = sorted(
        obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh().polygons, key=lambda f: f.center.x
    )
    assert (faces[0].material_index, faces[-1].material_index) == (1, 2)


def test_a_ring_of_pieces_may_lose_its_first_anchor(api):
    ring = oracle.circle(12)
    obj = api.create_curve([ARCH, ring], cyclic=[False, True], mode="PIECES", sigma=0)
    pick(api.edit_points(obj), [15, 4, 5])
    bpy.ops.mesh.dissolve_verts()
    api.finish_editing()
    assert oracle.distances(evaluated(obj)[33:], ring[[3, 6, 9, 3]]).max() < 1e-4


@pytest.mark.parametrize("mode", ["OBJECT", "SCULPT", "VERTEX_PAINT", "WEIGHT_PAINT", "TEXTURE_PAINT"])
def test_every_other_mode_ends_the_edit(obj, mode):
    ops.edit_points()
    raise_third_point()
    bpy.ops.object.mode_set(mode=mode)
    if mode == "TEXTURE_PAINT":
        # With no window, Blender calls no handler after that switch until something changes.
        set_property(obj, "sigma", 0.7)
    assert_only_the_curve(RAISED)
    assert bpy.context.object == obj


@pytest.mark.parametrize("leave", [lambda: ops.toggle_editing(), lambda: bpy.ops.object.editmode_toggle()])
def test_the_select_mode_comes_back(obj, leave):
    bpy.context.scene.tool_settings.mesh_select_mode = (False, True, False)
    ops.toggle_editing()
    leave()
    assert bpy.context.scene.tool_settings.mesh_select_mode[:] == (False, True, False)


@pytest.mark.parametrize(("kind", "name"), [("Scene", "Scene"), ("Object", "Kept Control Points")])
def test_appending_from_a_file_saved_mid_edit_brings_no_cage(obj, tmp_path, kind, name):
    ops.edit_points()
    raise_third_point()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "editing.blend"), copy=True)
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.append(directory=str(tmp_path / "editing.blend" / kind), filename=name)
    if kind == "Scene":
        bpy.context.scene.collection.objects.link(bpy.data.objects["Kept"])
    assert_only_the_curve(RAISED)


@pytest.mark.parametrize("way", ["NEW", "LINK_COPY", "FULL_COPY"])
def test_an_edit_outlasts_a_new_scene_until_another_begins(api, obj, way):
    ops.edit_points()
    raise_third_point()
    first = bpy.context.scene
    bpy.ops.scene.new(type=way)
    if bpy.context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    other = api.create_curve(ARCH)
    api.edit_points(other)
    api.finish_editing()
    assert not bpy.data.meshes
    bpy.context.window.scene = first
    assert (bpy.context.object, bpy.context.mode) == (obj, "OBJECT")
    assert_curve(obj, RAISED, sigma=0.7)
