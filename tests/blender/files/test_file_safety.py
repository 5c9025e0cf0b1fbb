"""Blender's own operations leave a working curve, and a refit loses nothing."""

import subprocess
import sys

import addon
import bpy
import numpy as np
import pytest
from oracle import ARCH, WAVE, dense
from support import (
    assert_curve,
    assert_follows,
    census,
    chain,
    edit,
    evaluated,
    key_sigma,
    link,
    mesh_object,
    ops,
    panel,
    reopen,
    select,
    set_property,
    world,
)


def assert_works(obj, points=WAVE):
    set_property(obj, "sigma", 0.3)
    assert_curve(obj, points, sigma=0.3, phi=obj["phi"])
    set_property(obj, "phi", "sine(3)")
    assert_curve(obj, points, sigma=0.3, phi="sine(3)")


def duplicate(obj, linked=False):
    select(obj)
    bpy.ops.object.duplicate(linked=linked)
    return bpy.context.object


def script_copy(obj):
    copy = obj.copy()
    copy.data = obj.data.copy()
    return link(copy)


def single_user(obj):
    copy = duplicate(obj, linked=True)
    bpy.ops.object.make_single_user(object=True, obdata=True)
    return copy


@pytest.mark.parametrize("copier", [duplicate, script_copy, single_user])
def test_a_copy_is_independent(api, copier):
    obj = api.create_curve(WAVE, sigma=0.8)
    copy = copier(obj)
    assert_works(copy)
    assert_curve(obj, WAVE, sigma=0.8)
    api.update_curve(obj, sigma=0.1)
    assert_curve(copy, WAVE, sigma=0.3, phi="sine(3)")


def test_the_api_needs_no_update_before_a_frame_change(api):
    copy = script_copy(api.create_curve(WAVE, sigma=0.8))
    api.update_curve(copy, sigma=0.2)
    bpy.context.scene.frame_set(2)
    assert_curve(copy, WAVE, sigma=0.2)


def test_the_original_made_single_user_lets_go_of_the_copy(api):
    obj = api.create_curve(WAVE, sigma=0.8)
    copy = duplicate(obj, linked=True)
    select(obj)
    bpy.ops.object.make_single_user(object=True, obdata=True)
    key_sigma(obj, (1, 0.8), (5, 0.1))
    bpy.context.scene.frame_set(5)
    assert_curve(obj, WAVE, sigma=0.1)
    assert_curve(copy, WAVE, sigma=0.8)


def test_linked_copies_share_one_shape_and_either_slider_works(api):
    obj = api.create_curve(WAVE, sigma=0.8)
    copy = duplicate(obj, linked=True)
    assert_works(copy)
    assert_curve(obj, WAVE, sigma=0.3, phi="sine(3)")
    set_property(obj, "sigma", 0.6)
    assert_curve(copy, WAVE, sigma=0.6, phi="sine(3)")
    key_sigma(copy, (1, 0.6), (5, 0.1))
    bpy.context.view_layer.update()
    bpy.context.scene.frame_set(5)
    assert_curve(obj, WAVE, sigma=0.1, phi="sine(3)")


def test_a_linked_copy_outlives_its_original(api):
    obj = api.create_curve(WAVE, sigma=0.8)
    copy = duplicate(obj, linked=True)
    select(obj)
    bpy.ops.object.delete()
    assert_curve(copy, WAVE, sigma=0.8)
    assert_works(copy)


def test_a_new_object_on_the_same_curve_gets_the_properties(api):
    assert_works(link(api.create_curve(WAVE).data))


def test_renaming_and_deleting_the_source():
    source = mesh_object(WAVE, chain(6))
    edit(source)
    ops.from_selection()
    obj = bpy.context.object
    bpy.data.meshes.remove(source.data)
    obj.name, obj.data.name, obj.data.shape_keys.key_blocks[1].name = 'A "b"', "C", "D"
    assert_works(obj)
    assert obj.data.shape_keys.key_blocks[1].name == "D"


def test_set_origin_then_a_refit(api):
    obj = api.create_curve(WAVE)
    obj.rotation_euler, obj.scale = (1, 2, 3), (1, 2, 1)
    select(obj)
    points = world(obj, WAVE)
    for place in ((7.1, -3.3, 2.9), (-20.7, 1, 1)):
        bpy.context.scene.cursor.location = place
        bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    assert world(obj, api.control_points(obj)[0]) == pytest.approx(points, abs=1e-4)
    assert_works(obj, points)


def test_a_refit_keeps_everything_else(api):
    obj, parent = api.create_curve([ARCH, WAVE], thickness=0.2), link(None)
    curve = obj.data
    for name in "AB":
        curve.materials.append(bpy.data.materials.new(name))
    curve.resolution_u, curve.splines[1].material_index, curve.splines[1].resolution_u = 7, 1, 9
    obj.parent, obj["mine"] = parent, 5
    obj.modifiers.new("Weld", "WELD").show_viewport = False
    obj.constraints.new("LIMIT_SCALE")
    key_sigma(obj, (1, 1.0), (5, 0.25))
    api.update_curve(obj, phi="sine(3)", points=[WAVE, WAVE, WAVE])
    assert (obj.data, obj.parent, obj["mine"], len(obj.modifiers), len(obj.constraints)) == (curve, parent, 5, 1, 1)
    assert (curve.materials.keys(), curve.resolution_u, curve.bevel_depth) == (["A", "B"], 7, pytest.approx(0.2))
    assert [(s.material_index, s.resolution_u) for s in curve.splines] == [(0, 7), (1, 9), (1, 9)]
    assert census()["shape_keys"] == 1
    curve.bevel_depth, curve.resolution_u = 0, 32
    bpy.context.scene.frame_set(5)
    assert_curve(obj, WAVE, sigma=0.25, phi="sine(3)")


def test_a_refit_in_the_same_update_as_a_deletion_and_beside_another_handler(api):
    obj, other, seen = api.create_curve(WAVE), mesh_object(ARCH), []
    select(other)

    def handler(scene, depsgraph):
        seen.extend(update.id.original.name for update in depsgraph.updates)

    bpy.app.handlers.depsgraph_update_post.append(handler)
    bpy.data.objects.remove(other)
    set_property(obj, "phi", "sine(3)")
    assert obj.data.shape_keys.name in seen
    set_property(obj, "phi", "cubic")
    assert_works(obj)


def in_edit_mode(obj, action):
    select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="DESELECT")
    bpy.ops.curve.de_select_first()
    action()
    bpy.ops.object.mode_set(mode="OBJECT")


HAND_EDITS = {
    "move": lambda obj: in_edit_mode(obj, lambda: bpy.ops.transform.translate(value=(0, 0, 0.01))),
    "scale": lambda obj: obj.data.transform(np.diag([2.0, 2, 2, 1]).tolist(), shape_keys=True),
    "extrude": lambda obj: in_edit_mode(obj, bpy.ops.curve.extrude),
    "radius": lambda obj: in_edit_mode(obj, lambda: bpy.ops.curve.radius_set(radius=2)),
    "close": lambda obj: in_edit_mode(obj, bpy.ops.curve.cyclic_toggle),
    "script": lambda obj: setattr(obj.data.splines[0].bezier_points[1], "co", (9, 9, 9)),
    "key": lambda obj: obj.shape_key_add(name="Mine"),
    "no keys": lambda obj: obj.shape_key_clear(),
    "no driver": lambda obj: obj.data.shape_keys.key_blocks[1].driver_remove("value"),
}


@pytest.mark.parametrize("kind", HAND_EDITS)
def test_hand_edits_are_not_overwritten_until_a_rebuild(api, kind):
    obj = api.create_curve(WAVE, sigma=0.5)
    HAND_EDITS[kind](obj)
    select(obj)
    before = evaluated(obj)
    set_property(obj, "phi", "sine(3)")
    with pytest.raises(ValueError, match="by hand"):
        api.update_curve(obj, points=ARCH)
    assert evaluated(obj).tolist() == before.tolist()
    assert all(text in panel("curve") for text in ("hand", "rebuild", "to_plain_curve"))
    ops.rebuild()
    assert_curve(obj, WAVE, sigma=0.5, phi="sine(3)")
    assert "rebuild" not in panel("curve")


def test_joined_curves_can_be_converted(api):
    other, obj = api.create_curve(ARCH), api.create_curve(WAVE)
    select(other, obj)
    bpy.ops.object.join()
    assert "by hand" in panel("curve") + panel("tools")
    ops.to_plain_curve()
    assert_follows(obj, dense(ARCH), dense(WAVE))


@pytest.mark.parametrize("key", [0, 1])
def test_a_look_into_edit_mode_is_no_edit(api, key):
    obj = api.create_curve(WAVE)
    obj.active_shape_key_index = key
    in_edit_mode(obj, lambda: set_property(obj, "phi", "sine"))
    assert api.curve_status(obj).hand_edit == ""
    assert_works(obj)


def load_from(api, tmp_path, linked):
    api.create_curve(WAVE, sigma=0.8, name="Kept")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "library.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=linked) as (_, wanted):
        wanted.objects = ["Kept"]
    return link(wanted.objects[0])


def test_append(api, tmp_path):
    assert_works(load_from(api, tmp_path, linked=False))


def test_a_linked_curve_is_read_only(api, tmp_path):
    obj = load_from(api, tmp_path, linked=True)
    select(obj)
    with pytest.raises(ValueError, match="read-only"):
        api.update_curve(obj, phi="sine")
    with pytest.raises(RuntimeError, match="read-only"):
        ops.to_plain_curve()
    assert "read-only" in panel("curve")
    assert_curve(obj, WAVE, sigma=0.8)


def test_undo_and_redo_of_a_refit(api):
    api.create_curve(WAVE, sigma=0.5, name="Kept")
    bpy.ops.ed.undo_push()
    set_property(bpy.data.objects["Kept"], "phi", "sine(3)")
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert_curve(bpy.data.objects["Kept"], WAVE, sigma=0.5)
    bpy.ops.ed.redo()
    assert_curve(bpy.data.objects["Kept"], WAVE, sigma=0.5, phi="sine(3)")


def test_save_and_reopen(api, tmp_path):
    api.create_curve(WAVE, name="Kept")
    reopen(tmp_path / "kept.blend")
    assert_works(bpy.data.objects["Kept"])


def test_disabling_and_enabling(api):
    obj = api.create_curve(WAVE)
    bpy.ops.preferences.addon_disable(module=addon.MODULE)
    try:
        assert not bpy.app.handlers.depsgraph_update_post
        set_property(obj, "sigma", 0.5)
        assert_curve(obj, WAVE, sigma=0.5)
    finally:
        bpy.ops.preferences.addon_enable(module=addon.MODULE)
    assert_works(obj)


@pytest.mark.skipif(bool(bpy.app.binary_path), reason="This is about Blender as a Python module")
def test_a_script_that_has_disabled_the_add_on_exits_cleanly():
    script = "import addon\nwith addon.installed() as api:\n    api.create_curve([(0, 0, 0), (1, 0, 2), (4, 0, 0)])"
    assert subprocess.run([sys.executable, "-c", script], cwd=addon.ROOT / "tools", timeout=120).returncode == 0


def test_a_newer_format_is_left_untouched(api):
    obj = api.create_curve(WAVE, sigma=0.5)
    obj.data["sigma_bezier"] = {"version": 99, "future": "data"}
    select(obj)
    set_property(obj, "phi", "sine(3)")
    for action in (api.to_plain_curve, api.edit_points, api.reverse_curve, api.control_points, api.to_modifier):
        with pytest.raises(ValueError, match="newer"):
            action(obj)
    assert obj.data["sigma_bezier"].to_dict() == {"version": 99, "future": "data"}
    assert "newer" in panel("curve") + panel("tools")
    assert_curve(obj, WAVE, sigma=0.5)


@pytest.mark.parametrize("name", ["points", "counts", "knots", "phi", "seen"])
def test_a_damaged_record_keeps_the_shape_and_can_be_converted(api, name):
    obj = api.create_curve(WAVE, sigma=0.5)
    obj.data["sigma_bezier"][name] = [0.0, 1.0]
    select(obj)
    set_property(obj, "sigma", 0.4)
    assert ("damaged" in panel("curve") + panel("tools")) == (name != "seen")
    api.to_plain_curve(obj)
    assert_curve(obj, WAVE, sigma=0.4)


def test_copy_settings_changes_all_or_none(api):
    source = api.create_curve(ARCH, sigma=0.3, phi="sine(3)", mode="SPLINE")
    good, edited = api.create_curve(WAVE), api.create_curve(WAVE)
    edited.shape_key_add()
    select(good, edited, source)
    with pytest.raises(RuntimeError, match="by hand"):
        ops.copy_settings()
    assert_curve(good, WAVE)
    select(good, source)
    ops.copy_settings()
    assert_curve(good, WAVE, sigma=0.3, phi="sine(3)", mode="SPLINE")
