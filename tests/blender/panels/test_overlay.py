"""What the overlay and the σ handle are given to draw. `tests/window` sees them drawn."""

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import assert_curve, assert_follows, key_sigma, mesh_object, module, ops, panel, select, world


def sketches():
    return list(module("panels.overlay").sketches(bpy.context))


def test_the_sketch_is_the_polygon_the_chord_and_the_curve_after_set_origin(api):
    obj = api.create_curve(WAVE, sigma=0.4, phi="sine")
    select(obj)
    bpy.context.scene.cursor.location = (3, 1, 2)
    bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    bpy.context.view_layer.update()
    ((_, sketch),) = sketches()
    assert world(obj, sketch.sides) == pytest.approx(np.stack([WAVE[:-1], WAVE[1:]], axis=1), abs=1e-5)
    assert oracle.distances(world(obj, sketch.chord[:, 0]), WAVE[[0, -1]]).max() < 1e-5
    lines = module("core.measuring.sketch").curve_lines(sketch.pieces)
    assert_follows(world(obj, lines.reshape(-1, 3)), oracle.dense(WAVE, 0.4, "sine"))


def test_the_comb_of_a_circle_is_even_and_points_outward(api):
    select(api.create_curve(oracle.circle(24, 2), mode="THROUGH", cyclic=True))
    lines = module("core.measuring.sketch").comb_lines(sketches()[0][1].pieces, 1.0)
    assert np.linalg.norm(lines[:, 1], axis=1) == pytest.approx(2.5, abs=0.002)


def test_only_selected_sigma_curves_within_the_limit_are_drawn(api, rng):
    small, huge = api.create_curve(ARCH), api.create_curve(rng.normal(size=(6000, 4, 3)))
    select(mesh_object(ARCH))
    assert sketches() == []
    select(small, huge)
    assert [kind.obj for kind, _ in sketches()] == [small]
    assert "this many points" in panel("overlay")


def test_the_handle_is_on_the_point_that_moves_furthest(api):
    obj, t = api.create_curve(WAVE, phi="sine"), np.linspace(0, 1, 4001)
    chord, curve = (oracle.curve(WAVE, t, sigma, "sine") for sigma in (0, 1))
    best = np.linalg.norm(curve - chord, axis=1).argmax()
    assert module("scene.kinds").find(obj).track() == pytest.approx(np.array([chord[best], curve[best]]), abs=0.02)


def test_sliding_keys_sigma_only_with_auto_keying(api):
    obj, scene = api.create_curve(WAVE), bpy.context.scene
    select(obj)
    key_sigma(obj, (1, 1.0))
    for frame, automatic, left in ((5, False, 1.0), (9, True, 0.25)):
        scene.frame_set(frame)
        scene.tool_settings.use_keyframe_insert_auto = automatic
        ops.slide(sigma=0.25)
        assert_curve(obj, WAVE, sigma=0.25)
        scene.frame_set(frame + 1)
        assert_curve(obj, WAVE, sigma=left)
    obj.driver_add('["sigma"]')
    assert not ops.slide.poll()
