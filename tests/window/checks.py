"""What the scenarios share. The test holds what they note in `expected` against the oracle."""

import inspect

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api

STARTER = np.array([[-1.0, 0, 0], [-0.5, 0, 1.5], [0.5, 0, 1.5], [1, 0, 0]])
SIGMA = '["sigma"]'
UNDO, REDO = "ctrl+Z", "ctrl+shift+Z"
expected = []


def active():
    return bpy.context.view_layer.objects.active


def curves():
    return [obj for obj in bpy.context.scene.objects if api.is_sigma_curve(obj)]


def in_world(obj, points):
    matrix = np.array(obj.matrix_world)
    return np.asarray(points) @ matrix[:3, :3].T + matrix[:3, 3]


def evaluated(obj):
    result = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return in_world(obj, [vertex.co[:] for vertex in result.to_mesh().vertices])


def expect(obj, points, **options):
    """The object shows the σ-curve of these points in world space."""
    where = [frame.lineno for frame in inspect.stack(0) if "scenarios" in frame.filename]
    assert not api.curve_status(obj).hand_edit
    check = f"lines {where}", evaluated(obj).tolist(), np.asarray(points).tolist(), options
    expected.append(check)


def expect_whole():
    """Each curve shows what its control points and properties say."""
    for obj in curves():
        if not obj.modifiers:
            settings = {name: obj[name] for name in ("sigma", "phi", "basis")}
            expect(obj, in_world(obj, api.control_points(obj)[0]), cyclic=obj.sigma_bezier_cyclic, **settings)


def click_point(me, index, **held):
    curve = active().parent
    yield from me.click(me.on_screen(in_world(curve, api.control_points(curve)[0])[index]), **held)
