"""A curve that follows a mesh."""

import bpy
import numpy as np
from checks import REDO, UNDO, active, evaluated, expect


def scenario_a_follower_changes_its_mode_and_has_a_handle(me):
    points = np.array([[-2.0, 0, 0], [-1, 0, 2], [1, 0, 2], [2, 0, 0]])
    mesh = bpy.data.meshes.new("Chain")
    mesh.from_pydata(points.tolist(), [(0, 1), (1, 2), (2, 3)], [])
    chain = bpy.data.objects.new("Chain", mesh)
    bpy.context.scene.collection.objects.link(chain)
    bpy.context.view_layer.objects.active = chain
    chain.select_set(True)
    yield from me.keys("G Z -1 RET TAB A")
    points[:, 2] -= 1
    with me.inside():
        bpy.ops.sigma_bezier.from_selection("EXEC_DEFAULT", True, follow=True)
    yield from me.wait(4)
    expect(active(), points)

    top, middle, chord = (me.on_screen((0, 0, height)) for height in (0.5, -0.25, -1))
    yield from me.drag(top, chord, cancel=True)
    expect(active(), points)
    yield from me.drag(top, middle)
    sigma = active()["sigma"]
    assert abs(sigma - 0.5) < 0.02
    expect(active(), points, sigma=sigma)

    yield from me.choose("sigma_bezier_mode", "F")
    assert np.allclose(evaluated(active())[::32], points, atol=1e-5)
    yield from me.keys(UNDO)
    expect(active(), points, sigma=sigma)
    yield from me.keys(REDO)
    assert np.allclose(evaluated(active())[::32], points, atol=1e-5)
