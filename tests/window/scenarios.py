"""What a modeller does, from an empty scene seen from the front."""

import random

import bpy
import numpy as np
from bl_ext.user_default.sigma_bezier import api
from checks import (
    REDO,
    SIGMA,
    STARTER,
    UNDO,
    active,
    click_point,
    curves,
    evaluated,
    expect,
    expect_whole,
    expected,
    in_world,
)

WORKSPACES = ("Sculpting", "Texture Paint", "Shading")


def scenario_suzanne(me):
    with me.inside():
        bpy.ops.mesh.primitive_monkey_add("EXEC_DEFAULT", True, size=4)
    vertices = np.array([vertex.co[:] for vertex in active().data.vertices])
    front = vertices[vertices[:, 1] < -1]
    targets = [(-1.3, 0.9), (-0.6, 1.5), (0.6, 1.5), (0.9, -0.1), (0.4, -1.8)]
    points = np.array([front[np.linalg.norm(front[:, ::2] - target, axis=1).argmin()] for target in targets])
    yield from me.keys("TAB alt+A")
    for point in points:
        yield from me.click(me.on_screen(point), shift=True)
    yield from me.press("from_selection")
    expect(active(), points)

    yield from me.open_redo_panel()
    yield from me.slide("sigma", -40, kind="HUD")
    first = active()["sigma"]
    assert 0 < first < 1 and len(curves()) == 1
    expect(active(), points, sigma=first)

    yield from me.slide(SIGMA, -40)
    second = active()["sigma"]
    assert 0 < second < first
    yield from me.slide(SIGMA, 60, cancel=True)
    expect(active(), points, sigma=second)
    yield from me.keys(UNDO)
    expect(active(), points, sigma=first)
    yield from me.keys(UNDO)
    assert (bpy.context.mode, curves()) == ("EDIT_MESH", [])
    yield from me.keys(f"{REDO} {REDO}")
    expect(active(), points, sigma=second)


def scenario_every_slider_is_dragged_cancelled_and_undone(me):
    yield from me.press("add_curve")
    yield from me.slide(SIGMA, -80)
    yield from me.choose("phi_family", "S")
    yield from me.choose("basis_family", "Y")
    assert (active()["phi"], active()["basis"]) == ("sine(1)", "yan(0.5)")

    def state():
        obj = active()
        return obj["sigma"], obj["phi"], obj["basis"], obj.sigma_bezier_tolerance, obj.data.bevel_depth

    for name, pixels in (("sine_k", 60), ("yan_lambda", -60), ("tolerance", -30), ("bevel_depth", 40), (SIGMA, 30)):
        before, shape = state(), evaluated(active())
        yield from me.keys("G X 1 RET G X -1 RET")
        yield from me.slide(name, pixels, cancel=True)
        assert state() == before, name
        yield from me.keys(f"{UNDO} {UNDO}")
        assert state() == before and np.allclose(evaluated(active()), shape, atol=1e-5), name
        yield from me.slide(name, pixels)
        after = state()
        assert after != before, name
        yield from me.keys(f"{UNDO} {REDO}")
        assert state() == after, name
        yield from me.keys(UNDO)
        expect(active(), STARTER, sigma=before[0], phi=before[1], basis=before[2])


def scenario_control_points(me):
    yield from me.press("add_curve")
    curve = active().name
    yield from me.press("edit_points")
    yield from click_point(me, 1)
    yield from me.keys("G Z 1 RET")
    moved = STARTER + np.outer([0, 1, 0, 0], [0, 0, 1])
    expect(bpy.data.objects[curve], moved)
    yield from me.keys("G X 2 ESC")
    expect(bpy.data.objects[curve], moved)
    yield from click_point(me, 3)
    yield from me.keys("E X 1 RET TAB")
    longer = [*moved, (2, 0, 0)]
    assert (bpy.context.mode, active().name, len(bpy.data.objects)) == ("OBJECT", curve, 1)
    expect(active(), longer)
    for keys, points in ((f"{UNDO} {UNDO}", moved), (f"{UNDO} " * 4, STARTER), (f"{REDO} " * 6, longer)):
        yield from me.keys(keys)
        expect(bpy.data.objects[curve], points)
    assert (bpy.context.mode, len(bpy.data.objects)) == ("OBJECT", 1)


def scenario_modifier(me):
    yield from me.press("add_curve")
    yield from me.press("to_modifier")
    yield from me.slide(SIGMA, -60)
    yield from me.choose("phi_family", "Q")
    sigma = active()["sigma"]
    assert 0 < sigma < 1 and len(evaluated(active())) == 64
    yield from me.slide(SIGMA, -40, cancel=True)
    expect(active(), STARTER, sigma=sigma, phi="quintic")
    yield from me.keys(f"{UNDO} " * 3)
    assert not active().modifiers
    expect(active(), STARTER)
    yield from me.keys(f"{REDO} " * 3)
    expect(active(), STARTER, sigma=sigma, phi="quintic")


def scenario_linked_copies_through_an_edit_and_its_history(me):
    yield from me.press("add_curve")
    yield from me.keys("alt+D Z -2 RET")
    yield from me.press("edit_points")
    yield from click_point(me, 3)
    yield from me.keys("E X 1 RET")
    yield from me.slide(SIGMA, -60)
    for key in (UNDO, UNDO, REDO, UNDO, UNDO, UNDO, UNDO, *[REDO] * 6):
        yield from me.keys(key)
        expect_whole()
    assert len(curves()) == 2


def scenario_tab(me):
    yield from me.press("add_curve")
    yield from me.keys("TAB")
    assert (bpy.context.mode, len(active().data.vertices)) == ("EDIT_MESH", 4)
    yield from me.keys("TAB")
    assert (bpy.context.mode, len(bpy.data.objects)) == ("OBJECT", 1)

    preferences = bpy.context.preferences.addons["bl_ext.user_default.sigma_bezier"].preferences
    preferences.use_tab = False
    yield from me.keys("TAB")
    assert bpy.context.mode == "EDIT_CURVE"
    yield from me.press("edit_points")
    assert bpy.context.mode == "EDIT_MESH"
    yield from me.keys("TAB")
    expect(active(), STARTER)

    yield from me.keys("TAB A S 2 RET TAB")
    preferences.use_tab = True
    yield from me.keys("TAB")
    assert bpy.context.mode == "EDIT_CURVE"
    yield from me.keys("TAB")
    with me.inside():
        bpy.ops.mesh.primitive_cube_add("EXEC_DEFAULT", True)
    yield from me.keys("TAB A ctrl+T")
    assert (bpy.context.mode, active().data.total_face_sel) == ("EDIT_MESH", 12)


def scenario_an_edit_is_ended_with_no_operator_and_undone(me):
    def disable():
        bpy.ops.preferences.addon_disable(module="bl_ext.user_default.sigma_bezier")

    yield from me.press("add_curve")
    for end in (api.finish_editing, disable):
        yield from me.keys("TAB A G Z 1 RET")
        with me.inside():
            end()
        yield from me.keys(f"{UNDO} {UNDO} {REDO} {REDO}")
        assert (bpy.context.mode, len(bpy.data.objects)) == ("OBJECT", 1)
    expect(active(), STARTER + np.array([0, 0, 2]))


def scenario_handle(me):
    def place(sigma):
        return me.on_screen((0, 0, 1.125 * sigma))

    yield from me.press("add_curve")
    yield from me.drag(place(1), place(0.37))
    first = active()["sigma"]
    assert abs(first - 0.37) < 0.04
    expect(active(), STARTER, sigma=first)
    yield from me.drag(place(first), place(0.9), cancel=True)
    expect(active(), STARTER, sigma=first)
    yield from me.drag(place(first), place(first + 0.5), shift=True)
    second = active()["sigma"]
    assert abs(second - first - 0.05) < 0.01
    yield from me.drag(place(second), place(0.81), ctrl=True)
    expect(active(), STARTER, sigma=0.8)
    yield from me.keys(UNDO)
    expect(active(), STARTER, sigma=second)

    bpy.context.scene.tool_settings.use_keyframe_insert_auto = True
    yield from me.drag(place(second), place(0.2), ctrl=True)
    yield from me.keys("RIGHT_ARROW")
    yield from me.drag(place(0.2), place(0.7), ctrl=True)
    expect(active(), STARTER, sigma=0.7)
    yield from me.keys("LEFT_ARROW")
    expect(active(), STARTER, sigma=0.2)
    yield from me.keys("RIGHT_ARROW")
    expect(active(), STARTER, sigma=0.7)
    assert active().location.length == 0


def scenario_radius_and_tilt(me):
    def values(name):
        return api.point_values(curves()[0], name)[0].round(4).tolist()

    yield from me.press("add_curve")
    yield from me.keys("TAB")
    yield from click_point(me, 1)
    yield from me.keys("alt+S 3 RET ctrl+T 90 RET alt+S 5 ESC")
    assert (values("radius"), values("tilt")) == ([1, 3, 1, 1], [0, 1.5708, 0, 0])
    yield from click_point(me, 3)
    x, y = me.mouse
    yield from me.move((x + 50, y))
    yield from me.tap("S", alt=True)
    yield from me.click((x + 100, y))
    assert abs(values("radius")[3] - 2) < 0.1
    yield from me.keys(UNDO)
    assert values("radius") == [1, 3, 1, 1]
    yield from me.slide("sigma_bezier_weight", -50)
    weight = values("weight")[3]
    assert 0 < weight < 1
    yield from me.keys(UNDO)
    assert values("weight")[3] == 1
    yield from me.keys(f"{REDO} TAB")
    expect(active(), STARTER, sigma=weight)


def expect_edge(obj, net, **options):
    """The first row of a patch's vertices is the σ-curve of the net's."""
    found = evaluated(obj)[: obj.sigma_bezier_resolution_v + 1]
    expected.append(("an edge", found.tolist(), np.asarray(net)[0].tolist(), options))


def scenario_surface(me):
    with me.inside():
        bpy.ops.mesh.primitive_grid_add("EXEC_DEFAULT", True, x_subdivisions=3, y_subdivisions=3, rotation=(1.57, 0, 0))
    yield from me.keys("TAB")
    yield from me.press("surface")
    name = active().name
    yield from me.open_redo_panel()
    yield from me.slide("resolution_v", 200, kind="HUD")
    count = len(active().data.vertices)
    assert count > 25 * 25 and len(curves()) == 1
    yield from me.keys("TAB")
    yield from click_point(me, 1)
    yield from me.keys("G 0.3 TAB 0.4 TAB 0.5 RET TAB")
    net = in_world(active(), api.control_points(active()))
    assert active().name == name and np.ptp(net[..., 1]) > 0.1
    yield from me.slide(SIGMA, -70)
    yield from me.keys("G X 1 RET G X -1 RET")
    yield from me.slide("resolution_u", 60, cancel=True)
    yield from me.keys(f"{UNDO} {UNDO}")
    assert len(evaluated(active())) == count and not api.curve_status(active()).hand_edit
    expect_edge(active(), net, sigma=active()["sigma"])
    yield from me.keys(f"{UNDO} " * 9 + f"{REDO} " * 9)
    assert bpy.context.mode == "OBJECT" and not api.curve_status(active()).hand_edit
    expect_edge(active(), net, sigma=active()["sigma"])


def scenario_join_blend_and_follow(me):
    yield from me.press("add_curve")
    yield from me.keys("shift+D X 3 RET A")
    yield from me.press("blend")
    ends = evaluated(active())[[0, -1], 0].round(4).tolist()
    assert sorted(ends) == [1, 2]
    yield from me.open_redo_panel()
    yield from me.click((yield from me.find("flip", "HUD")))
    assert len(curves()) == 3 and evaluated(active())[[0, -1], 0].round(4).tolist() != ends
    yield from me.keys("A ctrl+J")
    assert len(curves()) == 1 and len(api.control_points(active())) == 3
    yield from me.keys(f"{UNDO} A DEL")

    with me.inside():
        bpy.ops.mesh.primitive_circle_add("EXEC_DEFAULT", True, vertices=6, rotation=(1.57, 0, 0))
    ring = active().name
    yield from me.keys("TAB")
    yield from me.press("from_selection")
    yield from me.open_redo_panel()
    yield from me.click((yield from me.find("follow", "HUD")))
    bpy.data.objects[ring].scale = (2, 1, 1)
    yield from me.wait()
    assert len(curves()) == 1
    expect(active(), evaluated(bpy.data.objects[ring]), cyclic=True)


def scenario_loops(me):
    with me.inside():
        bpy.ops.mesh.primitive_uv_sphere_add("EXEC_DEFAULT", True, radius=2)
    yield from me.keys("TAB alt+A 2")
    yield from me.click(me.on_screen((0.2, -2, 0)), alt=True)
    yield from me.keys("S 0.8 RET")

    def radii():
        active().update_from_editmode()
        return [vertex.co.length for vertex in active().data.vertices]

    yield from me.press("flow_loops")
    assert np.allclose(radii(), 2, atol=1e-4)
    yield from me.open_redo_panel()
    yield from me.slide("sigma", -60, kind="HUD")
    assert 1.96 < min(radii()) < 1.999
    yield from me.keys(UNDO)
    yield from me.press("shape_loops")
    assert abs(min(radii()) - 1.6) < 1e-4
    points = [vertex.co[:] for vertex in active().data.vertices if vertex.select]
    yield from me.press("from_selection")
    expect(active(), sorted(points, key=lambda point: np.arctan2(*point[:2])), cyclic=True)


def _random_step(me, rng):
    editing = bpy.context.mode != "OBJECT"
    if not curves():
        yield from me.press("add_curve")
        return
    if not editing and active() not in curves():
        bpy.context.view_layer.objects.active = curves()[0]
        curves()[0].select_set(True)
        yield from me.wait()
    native = editing or not active().modifiers
    steps = [
        lambda: me.keys(UNDO),
        lambda: me.keys(f"{UNDO} {UNDO}"),
        lambda: me.keys(f"{UNDO} {REDO}"),
        lambda: me.keys(REDO),
        lambda: me.slide(SIGMA, rng.choice([-50, 30]), cancel=rng.random() < 0.4),
        lambda: me.choose("phi_family", rng.choice("SQC")),
    ]
    if editing:
        index = rng.choice([0, -1])
        keys = rng.choice(["G Z 0.3 RET", "E Z -0.4 RET", "G X 1 ESC"])
        steps += [lambda: (step for part in (click_point(me, index), me.keys(keys)) for step in part)] * 3
        steps += [lambda: me.keys("TAB")] * 2
        steps += [lambda: me.keys(f"ctrl+TAB {rng.choice('SVWTO')}"), lambda: me.visit(rng.choice(WORKSPACES))]
    else:
        steps += [lambda: me.keys(rng.choice(["alt+D", "shift+D"]) + " Z -0.3 RET"), lambda: me.keys("G X 0.1 RET")]
    if native and not editing:
        steps += [lambda: me.press("edit_points")] * 3
        steps += [lambda: me.slide("tolerance", -30, cancel=True), lambda: me.press("reverse")]
        steps += [lambda: me.press("to_modifier")] * (len(curves()) > 1)
    yield from rng.choice(steps)()


def _wander(me, seed):
    rng = random.Random(seed)
    yield from me.press("add_curve")
    # Far enough from the start that undo does not bring back the first scene.
    yield from me.keys("G X 0.1 RET " * 6)
    for _ in range(40):
        yield from _random_step(me, rng)
        yield from me.wait_until(lambda: bpy.context.mode in ("OBJECT", "EDIT_MESH"))
        expect_whole()


def scenario_random_1(me):
    yield from _wander(me, 1)


def scenario_random_2(me):
    yield from _wander(me, 2)
