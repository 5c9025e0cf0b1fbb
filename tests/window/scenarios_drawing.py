"""The Draw tool, on the front of a cube that reaches from -1 to 1."""

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api
from checks import REDO, UNDO, active, curves, evaluated, expect, in_world


def points_of(obj):
    return in_world(obj, api.control_points(obj)[0])


def nothing_is_left():
    return not (bpy.data.curves or bpy.data.shape_keys)


def scenario_draw(me):
    with me.inside():
        bpy.ops.mesh.primitive_cube_add("EXEC_DEFAULT", True)
        bpy.ops.sigma_bezier.draw("INVOKE_DEFAULT", True)
    # The curve shows up to the pointer, and Esc leaves nothing.
    yield from me.click(me.on_screen((-0.5, 0, 0)))
    yield from me.move(me.on_screen((0.5, 0, 0)))
    yield from me.wait()
    assert np.allclose(points_of(curves()[0]), [(-0.5, -1.02, 0), (0.5, -1.02, 0)], atol=0.01)
    yield from me.tap("ESC")
    assert nothing_is_left()

    with me.inside():
        bpy.ops.wm.tool_set_by_id(name="sigma_bezier.draw_tool")
    options = me.window.workspace.tools.from_space_view3d_mode("OBJECT").operator_properties("sigma_bezier.draw")
    options.thickness, options.mode = 0.1, "BEZIER"
    yield from me.click(me.on_screen((0.2, 0, -0.1)), ctrl=True)
    yield from me.click(me.on_screen((0.5, 0, -0.7)))
    yield from me.tap("BACK_SPACE")
    yield from me.click(me.on_screen((2, 0, 0)))
    yield from me.click(me.on_screen((1.03, 0, 1.03)), ctrl=True)
    yield from me.tap("NUMPAD_7")
    yield from me.click(me.on_screen((-0.5, 0.5, 0)))
    yield from me.tap("NUMPAD_1")
    yield from me.click(me.on_screen((0, 0, 0)))
    corner = np.array([1, -1, 1]) * (1 + 0.1 / 3**0.5)
    placed = points_of(active())
    assert np.allclose(placed, [(0, -1.1, 0), (2, -1.1, 0), corner, (-0.5, 0.5, 1.1)], atol=0.01), placed
    assert np.allclose(placed[[0, 2]], [(0, -1.1, 0), corner], atol=1e-5)
    yield from me.keys(UNDO)
    assert nothing_is_left()
    yield from me.keys(REDO)
    active().data.bevel_depth = 0
    expect(active(), placed, cyclic=True)
    yield from me.keys(UNDO)

    # A stroke that comes back to its start closes, and the redo panel lifts it anew.
    options.mode = "FAIR"
    ring = [me.on_screen((0.7 * np.cos(angle), 0, 0.7 * np.sin(angle))) for angle in np.linspace(0, 6.35, 50)]
    yield from me.move(ring[0])
    me.send("LEFTMOUSE", "PRESS")
    for me.mouse in ring:
        me.send("MOUSEMOVE", "NOTHING")
    me.send("LEFTMOUSE", "RELEASE")
    yield from me.wait(4)
    assert len(points_of(active())) <= 5 and active().data.splines[0].use_cyclic_u
    yield from me.open_redo_panel()
    yield from me.slide("thickness", 40, kind="HUD")
    thickness, (x, y, z) = active().data.bevel_depth, evaluated(active()).T
    assert thickness > 0.1 and len(curves()) == 1
    assert abs(y.max() + 1) < 1e-3 and abs(np.hypot(np.hypot(x, z) - 0.7, y + 1 + thickness) - thickness).max() < 0.025
