"""Cables, and followers on meshes that are being modelled."""

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api
from checks import REDO, UNDO, active, curves, evaluated, expect


def _ends(cable):
    points = evaluated(cable)
    return np.array([points[:12].mean(axis=0), points[-12:].mean(axis=0)])


def scenario_a_cable_follows_through_modelling(me):
    with me.inside():
        bpy.ops.mesh.primitive_cube_add("EXEC_DEFAULT", True, size=1)
        for vertex in active().data.vertices:
            vertex.co.x += 1.5
        for kind in ("MIRROR", "ARRAY", "REMESH"):
            bpy.ops.object.modifier_add("EXEC_DEFAULT", True, type=kind)
    cube = active().name
    corners = np.array([(1, -0.5, 0.5), (2, -0.5, -0.5)])
    try:
        api.follow_cable((active(), [1]), (active(), [4]))
    except ValueError as refusal:
        assert "'Remesh'" in str(refusal)
    assert not curves()
    with me.inside():
        bpy.ops.object.modifier_remove("EXEC_DEFAULT", True, modifier="Remesh")

    # The back corners hide behind the front ones until the view turns.
    yield from me.keys("NUMPAD_4 NUMPAD_8 TAB alt+A")
    for corner in corners:
        yield from me.click(me.on_screen(corner), shift=True)
    yield from me.press("cable")
    still = api.control_points(active())[0] + np.array(active().location)
    assert len(still) == 7 and np.allclose(still[[0, -1]], corners, atol=1e-5)
    yield from me.open_redo_panel()
    yield from me.click((yield from me.find("follow", "HUD")))
    yield from me.wait(4)
    cable = active().name
    assert active().modifiers and len(curves()) == 1
    api.remove_tube(active())
    api.update_curve(active(), thickness=0.0)
    expect(active(), still)
    api.add_tube(active(), 0.02)

    bpy.context.view_layer.objects.active = bpy.data.objects[cube]
    active().select_set(True)
    yield from me.keys("TAB E Z 1 RET TAB")
    assert len(active().data.vertices) == 10 and np.allclose(_ends(bpy.data.objects[cable]), corners, atol=1e-4)
    yield from me.keys(f"{UNDO} {UNDO} {REDO} {REDO}")
    with me.inside():
        bpy.ops.object.modifier_add("EXEC_DEFAULT", True, type="BEVEL")
    assert np.allclose(_ends(bpy.data.objects[cable]), corners, atol=0.1)

    active().select_set(False)
    bpy.context.view_layer.objects.active = bpy.data.objects[cable]
    active().select_set(True)
    with me.inside():
        bpy.ops.ed.undo_push(message="Select")
        bpy.ops.object.convert("EXEC_DEFAULT", True, target="MESH")
    yield from me.keys("G X 1 RET")
    assert not active().animation_data and np.allclose(_ends(active()), corners + np.array([1, 0, 0]), atol=0.1)
    yield from me.keys(f"{UNDO} {UNDO}")
    assert active().type == "CURVE" and all(active().lock_location) and active().animation_data.drivers

    with me.inside():
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=150, y_subdivisions=150)
    grid = active()
    long = api.follow_vertices([[(grid, index) for index in range(20_000)]])
    many = api.follow_cable(*([(grid, [first + index]) for index in range(100)] for first in (0, 9000)), hang=True)
    before = [evaluated(obj) for obj in (long, many)]
    yield from me.keys("G Z 1 RET")
    for obj, points in zip((long, many), before, strict=True):
        assert len(points) >= 6400 and np.allclose(evaluated(obj) - points, (0, 0, 1), atol=1e-4)
