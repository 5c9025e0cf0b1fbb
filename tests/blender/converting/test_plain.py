import bpy
import oracle
import pytest
from oracle import WAVE
from support import assert_curve, census, evaluated, key_sigma, link, ops, select, set_property


def test_a_plain_curve_keeps_the_shape_and_nothing_else(api):
    obj = api.create_curve(WAVE, phi="sine")
    key_sigma(obj, (1, 0.4), (9, 1.0))
    obj.keyframe_insert("location", frame=1)
    bpy.context.scene.frame_set(1)
    select(obj)
    ops.to_plain_curve()
    assert (list(obj.keys()), list(obj.data.keys()), census()["shape_keys"]) == ([], [], 0)
    obj.location = (5, 5, 5)
    bpy.context.scene.frame_set(9)
    assert_curve(obj, WAVE, sigma=0.4, phi="sine")
    obj.scale = (1, 2, 3)
    bpy.ops.object.transform_apply()
    assert_curve(obj, WAVE * [1, 2, 3], sigma=0.4, phi="sine")


def test_the_users_own_keys_are_baked_in(api):
    obj = api.create_curve(WAVE, sigma=0.4)
    mine = obj.shape_key_add(from_mix=False)
    mine.data[2].co.z += 1
    mine.value = 0.5
    before = evaluated(obj)
    api.to_plain_curve(obj)
    assert evaluated(obj) == pytest.approx(before, abs=1e-5)


def test_a_linked_copy_stays_live_and_animated(api):
    obj = api.create_curve(WAVE)
    key_sigma(obj, (1, 0.4), (9, 0.8))
    bpy.context.scene.frame_set(1)
    copy = link(obj.copy())
    api.to_plain_curve(obj)
    bpy.context.scene.frame_set(9)
    assert_curve(obj, WAVE, sigma=0.4)
    set_property(copy, "phi", "sine(3)")
    assert_curve(copy, WAVE, sigma=0.8, phi="sine(3)")


FORMATS = {
    "abc": (lambda **file: bpy.ops.wm.alembic_export(end=1, **file), bpy.ops.wm.alembic_import),
    "usdc": (bpy.ops.wm.usd_export, bpy.ops.wm.usd_import),
    "obj": (bpy.ops.wm.obj_export, bpy.ops.wm.obj_import),
    "glb": (bpy.ops.export_scene.gltf, bpy.ops.import_scene.gltf),
}


@pytest.mark.parametrize(("suffix", "plain"), [*((suffix, True) for suffix in FORMATS), ("obj", False), ("glb", False)])
def test_exports_read_back(api, tmp_path, suffix, plain):
    radius = 0.01 if suffix == "glb" else 0
    obj = api.create_curve(WAVE, sigma=0.4, thickness=radius)
    if plain:
        api.to_plain_curve(obj)
    path = str(tmp_path / f"curve.{suffix}")
    if not {"abc": bpy.app.build_options.alembic, "usdc": bpy.app.build_options.usd}.get(suffix, True):
        pytest.skip("This Blender was built without the format")
    FORMATS[suffix][0](filepath=path)
    bpy.ops.wm.read_homefile(use_empty=True)
    FORMATS[suffix][1](filepath=path)
    (back,) = (obj for obj in bpy.data.objects if obj.type != "EMPTY")
    select(back)
    bpy.ops.object.convert(target="MESH")
    found, expected = evaluated(bpy.context.object), oracle.dense(WAVE, 0.4)
    assert oracle.distances(found, expected).max() < radius + 0.001
    assert oracle.diagonal(found) == pytest.approx(oracle.diagonal(expected), abs=0.05)


def test_many_curves_and_their_linked_copies_convert_at_once(api):
    curves = api.create_curves([WAVE + shift for shift in range(5)], sigma=0.4)
    copies = [link(obj.copy()) for obj in curves]
    select(*curves, *copies[1:])
    ops.to_plain_curve()
    assert census()["shape_keys"] == 1
    set_property(copies[0], "sigma", 0.9)
    assert_curve(copies[0], WAVE, sigma=0.9)
    for shift, obj in (*enumerate(curves), *enumerate(copies[1:], 1)):
        assert_curve(obj, WAVE + shift, sigma=0.4)
