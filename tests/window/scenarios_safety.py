"""Every way out of editing points, and the user's own keys."""

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api
from checks import REDO, STARTER, UNDO, active, curves, expect

RAISED = STARTER + np.array([0, 0, 1])


def assert_finished():
    assert (bpy.context.mode, len(bpy.data.objects), active()) == ("OBJECT", 1, curves()[0])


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
    yield from me.keys("ctrl+SPACE")
    for name in ("Sculpting", "Texture Paint"):
        yield from _leave_and_travel(me, me.visit(name))
    yield from me.keys("TAB A G Z 1 RET")
    first = bpy.context.scene.name
    with me.inside():
        bpy.ops.scene.new("EXEC_DEFAULT", True, type="FULL_COPY")
    yield from me.wait(4)
    assert len(bpy.context.scene.objects) == 1
    me.window.scene = bpy.data.scenes[first]
    yield from me.keys(f"{UNDO} {REDO} {UNDO} TAB")
    assert_finished()
    expect(active(), RAISED)
