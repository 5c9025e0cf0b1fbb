"""Join and Apply Transform leave the picture as it was, and the curve live."""

import warnings

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from scipy.spatial import KDTree
from support import (
    assert_curve,
    assert_follows,
    census,
    evaluated,
    key_sigma,
    link,
    mesh_object,
    ops,
    poly_object,
    select,
    world,
)


def place(obj, scale=(2, 2, 2)):
    obj.location, obj.rotation_euler, obj.scale = (1, 2, 3), (0.4, 1, 2), scale
    bpy.context.view_layer.update()
    return obj


def use_profile(obj):
    obj.data.bevel_mode = "OBJECT"
    obj.data.bevel_object = bpy.data.objects.get("Source") or poly_object(oracle.circle(4, 0.1), cyclic=True)


def looks(*objects):
    """The area of each material."""
    areas = {}
    for obj in objects:
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        for face in mesh.polygons:
            name = getattr(mesh.materials[face.material_index] if mesh.materials else None, "name", "")
            areas[name] = areas.get(name, 0) + face.area * obj.scale.x**2
    return areas


def test_join_keeps_each_curve_in_place_with_its_own_sigma(api):
    first, second = place(api.create_curve(WAVE, sigma=0.4), (1, 2, 3)), api.create_curve(ARCH, sigma=0.8, cyclic=True)
    child = link(None)
    second.data.use_path, second.location.z, child.parent = False, 5, second
    select(second, first)
    wave, ring = world(first, WAVE), world(second, ARCH)
    ops.join()
    assert (census()["curves"], child.parent, child.matrix_world.translation.z) == (1, first, pytest.approx(5))
    assert_follows(first, oracle.dense(wave, 0.4), oracle.dense(ring, 0.8, cyclic=True))
    api.update_curve(first, sigma=1, phi="sine")
    assert_follows(first, oracle.dense(wave, 0.5, "sine"), oracle.dense(ring, 1, cyclic=True), slack=3e-4)


def test_join_keeps_thickness_materials_and_corner_radii(api):
    curves = [api.create_curve(WAVE, mode="CORNERS", thickness=0.01 * k, corner_radius=0.05 * k) for k in (1, 2, 3)]
    for obj in curves[1:]:
        place(obj).data.materials.append(bpy.data.materials.new(obj.name))
    before = looks(*curves)
    assert looks(api.join_curves(curves)) == pytest.approx(before, rel=1e-3)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda api, obj: api.update_curve(obj, phi="sine"), "another φ"),
        (lambda api, obj: api.update_curve(obj, mode="FAIR"), "another mode"),
        (lambda api, obj: api.update_curve(obj, thickness=1), "a thickness"),
        (lambda api, obj: setattr(obj.data, "extrude", 1), "another Extrude"),
        (lambda api, obj: use_profile(obj), "another Bevel Mode"),
        (lambda api, obj: key_sigma(obj, (1, 0.5)), "animation"),
        (lambda api, obj: obj.modifiers.new("Mirror", "MIRROR"), "modifiers"),
        (lambda api, obj: obj.shape_key_add(), "by hand"),
        (lambda api, obj: setattr(link(None).constraints.new("FOLLOW_PATH"), "target", obj), "following it"),
    ],
)
def test_join_refuses_what_it_cannot_merge(api, spoil, cause):
    first, second = api.create_curve(WAVE), api.create_curve(ARCH)
    spoil(api, second)
    before = census()
    with pytest.raises(ValueError, match=cause):
        api.join_curves([first, second])
    assert census() == before
    assert_curve(first, WAVE)


def read_by_a_node(obj):
    tree = bpy.data.node_groups.new("Reader", "GeometryNodeTree")
    tree.nodes.new("GeometryNodeObjectInfo").inputs[0].default_value = obj


def read_by_a_driver(owner, path, block, data_path):
    target = owner.driver_add(path).driver.variables.new().targets[0]
    target.id_type, target.id, target.data_path = block.id_type, block, data_path
    owner.animation_data.drivers[-1].driver.type = "SUM"


def instanced(obj):
    inner, outer, instance = bpy.data.collections.new("Inner"), bpy.data.collections.new("Outer"), link(None, "Reader")
    inner.objects.link(obj)
    outer.children.link(inner)
    instance.instance_type, instance.instance_collection = "COLLECTION", outer


def tracked_by_its_child(obj):
    child = link(None, "Reader")
    obj.data.use_path, child.parent = False, obj
    child.constraints.new("TRACK_TO").target = obj


@pytest.mark.parametrize(
    "use",
    [
        lambda obj: bpy.data.scenes.new("Reader").collection.objects.link(obj),
        lambda obj: read_by_a_driver(link(None, "Reader"), "empty_display_size", obj, '["sigma"]'),
        lambda obj: setattr(link(bpy.data.meshes.new(""), "Reader").modifiers.new("", "MIRROR"), "mirror_object", obj),
        read_by_a_node,
        instanced,
        tracked_by_its_child,
    ],
)
def test_join_takes_no_curve_away_from_another_user(api, use):
    first, second = api.create_curve(WAVE), api.create_curve(ARCH)
    use(second)
    before = census()
    with pytest.raises(ValueError, match="'Reader' uses it"):
        api.join_curves([first, second])
    assert census() == before
    assert_curve(second, ARCH)


def test_join_takes_curves_that_share_their_scenes_and_their_data(api):
    first, second, scene = api.create_curve(WAVE), api.create_curve(ARCH), bpy.data.scenes.new("Other")
    twin = link(second.copy())
    for obj in (first, second):
        scene.collection.objects.link(obj)
    api.join_curves([first, second])
    assert_follows(first, oracle.dense(WAVE), oracle.dense(ARCH))
    assert_curve(twin, ARCH)


def test_join_passes_over_a_lamp(api):
    lamp, first = link(bpy.data.lights.new("Lamp", "POINT")), api.create_curve(WAVE, sigma=0.5)
    select(lamp, api.create_curve(ARCH, sigma=0.5), first)
    ops.join()
    assert set(bpy.data.objects) == {lamp, first}
    assert_follows(first, oracle.dense(WAVE, 0.5), oracle.dense(ARCH, 0.5))


@pytest.mark.parametrize("way", [1, -1])
def test_join_names_a_plain_curve_among_them_whichever_is_active(api, way):
    select(*[poly_object(ARCH), api.create_curve(WAVE)][::way])
    with pytest.raises(RuntimeError, match="'Source' is not a native"):
        ops.join()
    assert census()["curves"] == 2


def test_a_plain_curve_keeps_a_sigma_that_drives_something_else(api):
    obj, reader = api.create_curve(WAVE), link(None, "Reader")
    key_sigma(obj, (1, 0.9), (5, 0.25))
    read_by_a_driver(reader, "empty_display_size", obj, '["sigma"]')
    bpy.context.scene.frame_set(1)
    api.to_plain_curve(obj)
    bpy.context.scene.frame_set(5)
    assert reader.empty_display_size == pytest.approx(0.25)
    assert_curve(obj, WAVE, sigma=0.9)


def test_no_conversion_removes_keys_that_a_driver_reads(api):
    obj = api.create_curve(WAVE, sigma=0.25)
    read_by_a_driver(link(None, "Reader"), "empty_display_size", obj.data.shape_keys, 'key_blocks["Chord"].value')
    with pytest.raises(ValueError, match="'Reader' reads its shape keys"):
        api.to_plain_curve(obj)
    api.update_curve(obj, sigma=0.5)
    assert_curve(obj, WAVE, sigma=0.5)


def test_join_leaves_other_selections_to_blender(api):
    select(mesh_object(ARCH), api.create_curve(WAVE))
    assert not ops.join.poll()


@pytest.mark.parametrize("parts", [{}, {"location": False, "rotation": False}, {"scale": False}])
def test_apply_moves_nothing_in_the_world(api, parts):
    obj, child, handle = place(api.create_curve(WAVE, sigma=0.6), (1, -2, 3)), link(None), link(None)
    obj.data.use_path, obj.delta_location, child.parent, child.location = False, (0, 0, 1), obj, (1, 1, 1)
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.object, handle.location.x = handle, 1
    hook.vertex_indices_set([0, 1, 2])
    select(obj)
    before, wave, spot = evaluated(obj), world(obj, WAVE), child.matrix_world.translation[:]
    ops.apply_transform(**parts)
    assert evaluated(obj)[[0, -1]] == pytest.approx(before[[0, -1]], abs=1e-4)
    assert child.matrix_world.translation[:] == pytest.approx(spot, abs=1e-5)
    assert (obj.scale[:] == (1, 1, 1), obj.location.length == 0) == (
        parts.get("scale", True),
        parts.get("location", True),
    )
    obj.modifiers.clear()
    api.update_curve(obj, phi="sine")
    assert_curve(obj, wave, sigma=0.6, phi="sine")


def test_apply_keeps_the_size_of_the_tube_and_its_corners(api):
    obj = api.create_curve(WAVE, mode="CORNERS", thickness=0.02, corner_radius=0.1)
    obj.scale = (3, 3, 3)
    before = evaluated(obj)
    api.apply_transform(obj)
    assert KDTree(before).query(evaluated(obj))[0].max() < 1e-3


def test_apply_warns_where_the_mode_does_not_stretch(api):
    obj = place(api.create_curve(WAVE, mode="FAIR"), (1, 2, 3))
    wave = world(obj, WAVE)
    with pytest.warns(UserWarning, match="drawn anew"):
        api.apply_transform(obj)
    assert oracle.distances(wave, evaluated(obj)).max() < 1e-4


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda obj: link(obj.copy()), "single user"),
        (lambda obj: obj.keyframe_insert("scale"), "animated"),
        (lambda obj: setattr(obj, "scale", (1, 0, 1)), "scale of 0"),
    ],
)
def test_apply_changes_all_or_none(api, spoil, cause):
    good, bad = place(api.create_curve(WAVE)), place(api.create_curve(WAVE))
    spoil(bad)
    with pytest.raises(ValueError, match=cause):
        api.apply_transform([good, bad])
    assert good.location[:] == (1, 2, 3) and np.array_equal(api.control_points(good)[0], WAVE)


def test_a_thickness_becomes_a_radius_only_where_that_scales_nothing_else(api):
    curves = [api.create_curve(ARCH + k, thickness=0.1 * k) for k in (1, 5)]
    for obj in curves:
        obj.data.extrude = 0.5
    with pytest.raises(ValueError, match="Depth"):
        api.join_curves(curves)
    for obj in curves:
        obj.data.extrude = 0
        use_profile(obj)
    before = looks(*curves)
    assert looks(api.join_curves(curves)) == pytest.approx(before, rel=1e-4)


def test_apply_says_when_a_ribbon_cannot_be_tipped_over(api):
    obj = api.create_curve(ARCH)
    obj.data.extrude, obj.rotation_euler.z, obj.scale = 0.5, 1, (2, 2, 2)
    before = evaluated(obj)
    with warnings.catch_warnings(action="error"):
        api.apply_transform(obj)
    assert evaluated(obj) == pytest.approx(before, abs=1e-4)
    obj.rotation_euler.x = 1
    with pytest.warns(UserWarning, match="looks different"):
        api.apply_transform(obj)


@pytest.mark.parametrize("name", ["join_curves", "to_plain_curves", "follow_vertices"])
def test_what_is_no_list_is_refused(api, name):
    for wrong in (None, api.create_curve(ARCH), [1, 2]):
        with pytest.raises(ValueError, match=r"list|is not a"):
            getattr(api, name)(wrong)


def test_a_disabled_curve_is_joined_where_it_is(api):
    first, second = api.create_curve(WAVE), api.create_curve(ARCH)
    second.hide_viewport, second.location.z = True, 5
    assert_follows(api.join_curves([first, second]), oracle.dense(WAVE), oracle.dense(ARCH + np.array([0, 0, 5])))
