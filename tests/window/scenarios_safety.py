"""Every way in and out of editing points, and the user's own keys."""

import sys
import threading

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api
from checks import REDO, STARTER, UNDO, active, click_point, curves, expect

RAISED = STARTER + np.array([0, 0, 1])


def assert_finished():
    found = (bpy.context.mode, len(bpy.data.objects), active())
    assert found == ("OBJECT", 1, curves()[0]), (found, bpy.context.window_manager.windows[0].modal_operators.keys())


def _leave_and_travel(me, leave):
    """Raise all points, leave, and go through the history and back."""
    yield from me.keys("TAB A G Z 1 RET")
    yield from leave
    yield from me.wait(4)
    assert_finished()
    expect(active(), RAISED)
    for _ in range(6):
        if bpy.context.mode == "OBJECT" and np.allclose(api.control_points(active())[0], STARTER):
            break
        yield from me.keys(UNDO)
        yield from me.wait(4)
        assert bpy.context.mode in ("OBJECT", "EDIT_MESH")
    assert_finished()
    expect(active(), STARTER)
    for _ in range(6):
        yield from me.keys(REDO)
        yield from me.wait(4)
    assert_finished()
    expect(active(), RAISED)
    yield from me.keys("TAB A G Z -1 RET TAB")


def scenario_every_mode_ends_an_edit(me):
    yield from me.press("add_curve")
    # The letters of the pie of modes.
    for letter in "SVWTO":
        yield from _leave_and_travel(me, me.keys(f"ctrl+TAB {letter}"))


def scenario_workspaces_and_scenes_end_an_edit(me):
    yield from me.press("add_curve")
    for name in ("Sculpting", "Texture Paint"):
        yield from _leave_and_travel(me, me.visit(name))
    yield from me.keys("TAB A G Z 1 RET")
    first = bpy.context.scene.name
    with me.inside():
        bpy.ops.scene.new("EXEC_DEFAULT", True, type="FULL_COPY")
    yield from me.wait_until(lambda: len(bpy.context.scene.objects) == 1)
    expect(active(), RAISED)
    yield from me.keys("G X 1 RET")
    me.window.scene = bpy.data.scenes[first]
    yield from me.keys(f"{UNDO} {REDO}")
    me.window.scene = bpy.data.scenes[first]
    yield from me.wait(4)
    if bpy.context.mode == "EDIT_MESH":
        yield from me.keys("TAB")
    assert (bpy.context.mode, len(bpy.context.scene.objects)) == ("OBJECT", 1)
    expect(active(), RAISED)


def scenario_numbers_are_typed_as_in_blender(me):
    yield from me.press("add_curve")
    yield from me.keys("TAB")
    yield from click_point(me, 1)
    yield from me.keys("alt+S 0,5 RET ctrl+T 45- RET")
    yield from click_point(me, 2)
    yield from me.keys("alt+S /4 RET ctrl+T -9-1 BACK_SPACE 0 RET TAB")
    assert np.allclose(api.point_values(active(), "radius")[0], [1, 0.5, 0.25, 1])
    assert np.allclose(np.degrees(api.point_values(active(), "tilt")[0]), [0, -45, 90, 0])
    expect(active(), STARTER)


def scenario_the_users_own_keys(me):
    def settle():
        sys.modules["bl_ext.user_default.sigma_bezier.panels.keymaps"].follow_user()
        yield from me.wait()

    yield from me.press("add_curve")
    bpy.context.window_manager.keyconfigs.active.preferences.use_v3d_tab_menu = True
    yield from me.wait()
    yield from settle()
    yield from me.keys("TAB ESC")
    assert_finished()
    yield from me.keys("ctrl+TAB A G Z 1 RET")
    assert (bpy.context.mode, len(active().data.vertices)) == ("EDIT_MESH", 4)
    yield from me.keys("ctrl+TAB")
    assert_finished()

    bpy.utils.keyconfig_set(bpy.utils.preset_find("Industry_Compatible", "keyconfig"))
    yield from me.wait()
    yield from settle()
    yield from me.keys("TAB ESC")
    assert_finished()
    yield from me.keys("1 2 1")
    assert (bpy.context.mode, len(active().data.vertices)) == ("EDIT_MESH", 4)
    yield from me.keys("4")
    yield from me.wait(4)
    assert_finished()
    expect(active(), RAISED)


def scenario_changes_wait_for_a_render(me):
    yield from me.press("add_curve")
    api.update_curve(active(), sigma=0.5)
    scene, may_go = bpy.context.scene, threading.Event()
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.render.engine, scene.render.resolution_percentage = "CYCLES", 1
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    bpy.context.preferences.view.render_display_type = "NONE"
    bpy.app.handlers.render_post.append(lambda *_: may_go.wait(120))
    with me.inside():
        bpy.ops.render.render("INVOKE_DEFAULT")
    yield from me.wait()
    active().sigma_bezier_phi_family, active().sigma_bezier_cyclic = "quintic", True
    yield from me.wait(4)
    assert bpy.app.is_job_running("RENDER") and active().sigma_bezier_cyclic
    expect(active(), STARTER, sigma=0.5)
    may_go.set()
    yield from me.wait_until(lambda: active().data.splines[0].use_cyclic_u)
    yield from me.wait()
    expect(active(), STARTER, sigma=0.5, phi="quintic", cyclic=True)


def scenario_several_curves_at_once(me):
    def assert_sigmas(*wanted):
        for obj, sigma, shift in zip(curves(), wanted, (0, 3), strict=True):
            expect(obj, RAISED - np.array([shift, 0, 0]), sigma=sigma)

    yield from me.press("add_curve")
    yield from me.keys("shift+D X -3 RET")
    api.update_curve(active(), sigma=0.6)
    bpy.context.view_layer.objects.active = curves()[0]
    yield from me.keys(f"A TAB A G Z 1 RET TAB {UNDO} {REDO}")
    assert_sigmas(1, 0.6)
    handle, lower = (me.on_screen((0, 0, 1 + 1.125 * sigma)) for sigma in (1, 0.2))
    yield from me.drag(handle, lower, cancel=True)
    assert_sigmas(1, 0.6)
    yield from me.drag(handle, (handle + lower) / 2, ctrl=True)
    assert_sigmas(0.6, 0.2)
    yield from me.keys(UNDO)
    assert_sigmas(1, 0.6)
