"""Undo as it happens with a window: Blender takes its step first, and runs the add-on's handler afterwards."""

from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from oracle import NET, WAVE, patch
from support import assert_curve, census, evaluated, key_sigma, link, ops, pick, select


@contextmanager
def interface_step():
    handlers = bpy.app.handlers.depsgraph_update_post
    held = handlers[:]
    handlers.clear()
    try:
        yield
        bpy.ops.ed.undo_push()
    finally:
        handlers.extend(held)
    for obj in bpy.data.objects:
        obj.update_tag()
    bpy.context.view_layer.update()


@pytest.fixture
def obj(api):
    curve = api.create_curve(WAVE, sigma=0.5, name="Kept")
    select(curve)
    # Several steps, so that the last two hold the same bytes for the curve.
    for _ in range(3):
        bpy.ops.ed.undo_push()
    return curve


def walk(api, *steps):
    for direction, phi in steps:
        getattr(bpy.ops.ed, direction)()
        obj = bpy.data.objects["Kept"]
        assert_curve(obj, WAVE, sigma=0.5, phi=phi)
        assert (obj["phi"], api.curve_status(obj).hand_edit, census()["shape_keys"]) == (phi, "", 1)


def test_the_panels_phi_is_one_step(api, obj):
    for phi in ("sine(3)", "sine(5)"):
        with interface_step():
            obj.sigma_bezier_phi = phi
    walk(api, ("undo", "sine(3)"), ("undo", "cubic"), ("redo", "sine(3)"), ("redo", "sine(5)"))


def test_phi_typed_into_the_custom_properties(api, obj):
    for phi in ("sine(3)", "sine(5)"):
        with interface_step():
            obj["phi"] = phi
    walk(api, ("undo", "sine(3)"), ("undo", "cubic"), ("undo", "cubic"))
    walk(api, ("redo", "cubic"), ("redo", "sine(3)"), ("redo", "sine(5)"))


def assert_whole(api):
    """Whatever undo has kept of a change that was in no step, each curve is that of its points and properties."""
    for obj in filter(api.is_sigma_curve, bpy.data.objects):
        assert_curve(obj, api.control_points(obj)[0], sigma=obj["sigma"], phi=obj["phi"])
        assert api.curve_status(obj).hand_edit == ""


BEFORE = {
    "move": lambda obj: setattr(obj, "delta_location", (0, 0, 1e-9)),
    "curve only": lambda obj: setattr(obj.data, "resolution_u", 40),
    "keys only": lambda obj: setattr(obj.data.shape_keys.key_blocks[0], "name", "Full"),
}
UNSTEPPED = {
    "phi": lambda api, obj: api.update_curve(obj, phi="sine(5)"),
    "cancelled drag": lambda api, obj: [setattr(obj, "sigma_bezier_tolerance", one) for one in (1e-2, 1e-4)],
    "points": lambda api, obj: api.update_curve(obj, points=WAVE[:4]),
    "rebuild": lambda api, obj: (obj.shape_key_add(), api.update_curve(obj, force=True)),
}


@pytest.mark.parametrize("change", UNSTEPPED)
@pytest.mark.parametrize("before", BEFORE)
def test_undo_after_a_change_that_is_in_no_step(api, obj, before, change):
    with interface_step():
        BEFORE[before](obj)
    UNSTEPPED[change](api, obj)
    for step in ("undo", "undo", "redo", "redo"):
        getattr(bpy.ops.ed, step)()
        assert_whole(api)


def test_a_refit_keeps_the_key_data_block_and_drivers_that_read_it(api, obj):
    keys, reader = obj.data.shape_keys, link(None)
    target = reader.driver_add("location", 0).driver.variables.new().targets[0]
    reader.animation_data.drivers[0].driver.type = "SUM"
    target.id_type, target.id, target.data_path = "KEY", keys, 'key_blocks["Chord"].value'
    for sigma, change in ((0.1, {"phi": "sine(3)"}), (0.2, {"points": [WAVE, WAVE]}), (0.3, {"force": True})):
        api.update_curve(obj, sigma=sigma, **change)
        assert_curve(obj, WAVE, sigma=sigma, phi="sine(3)")
        assert (obj.data.shape_keys, reader.matrix_world.translation.x) == (keys, pytest.approx(1 - sigma))


@pytest.mark.parametrize("height", [1e-3, 9])
def test_undo_out_of_an_unfinished_edit(api, obj, height):
    ops.edit_points("EXEC_DEFAULT", True)
    pick(bpy.context.object, [2])
    bpy.ops.transform.translate("EXEC_DEFAULT", True, value=(0, 0, height))
    bpy.ops.ed.undo()
    walk(api, ("undo", "cubic"), ("undo", "cubic"))
    assert np.array_equal(api.control_points(bpy.data.objects["Kept"])[0], WAVE)


@pytest.mark.parametrize("seed", range(4))
def test_wandering_through_the_history_of_an_edit(api, obj, seed):
    rng, history = np.random.default_rng(seed), [WAVE, WAVE]
    ops.edit_points("EXEC_DEFAULT", True)
    for height in rng.choice([1e-3, 4, -9], 3):
        pick(bpy.context.object, [2])
        bpy.ops.transform.translate("EXEC_DEFAULT", True, value=(0, 0, height))
        history.append(history[-1] + np.outer(np.arange(6) == 2, [0, 0, height]))
    for _ in range(seed % 2 * 2):
        (bpy.ops.object.editmode_toggle if bpy.context.mode != "OBJECT" else bpy.ops.object.select_all)(
            "EXEC_DEFAULT", True
        )
        history.append(history[-1])
    place, step = len(history) - 1, -1
    for _ in range(40):
        step = -step if rng.random() < 0.2 else step
        step = step if 0 <= place + step < len(history) else -step
        (bpy.ops.ed.redo if step > 0 else bpy.ops.ed.undo)()
        place += step
        kept = bpy.data.objects["Kept"]
        assert_curve(kept, history[place], sigma=0.5)
        assert (api.curve_status(kept).hand_edit, census()["shape_keys"]) == ("", 1)


def test_undo_past_the_linked_copy_that_drove_the_shape(api, obj):
    with interface_step():
        bpy.ops.object.duplicate(linked=True)
    with interface_step():
        key_sigma(bpy.context.object, (1, 0.5))
    walk(api, ("undo", "cubic"), ("undo", "cubic"))
    kept = bpy.data.objects["Kept"]
    key_sigma(kept, (1, 0.5), (5, 0.1))
    bpy.context.scene.frame_set(5)
    assert_curve(kept, WAVE, sigma=0.1)


@pytest.mark.parametrize("before", ["move", "keys only", "mesh only"])
@pytest.mark.parametrize("change", [{"phi": "sine"}, {"points": 2 * NET}])
def test_undo_after_a_refit_of_a_surface_keeps_its_weights(api, before, change):
    select(obj := api.create_surface(NET, sigma=0.5, name="Kept"))
    obj.vertex_groups.new().add([3], 0.7, "REPLACE")
    for _ in range(3):
        bpy.ops.ed.undo_push()
    with interface_step():
        BEFORE.get(before, lambda obj: setattr(obj.data, "remesh_voxel_size", 1))(obj)
    api.update_curve(obj, **change)
    for step in ("undo", "undo", "redo", "redo"):
        getattr(bpy.ops.ed, step)()
        obj = bpy.data.objects["Kept"]
        assert evaluated(obj) == pytest.approx(patch(api.control_points(obj), sigma=0.5, phi=obj["phi"]), abs=1e-5)
        assert (api.curve_status(obj).hand_edit, obj.data.vertices[3].groups[0].weight) == ("", pytest.approx(0.7))
