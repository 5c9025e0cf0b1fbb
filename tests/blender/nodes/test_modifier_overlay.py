"""What the overlay and the σ handle are given for the modifier form."""

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import assert_follows, census, chain, evaluated, link, mesh_object, module, poly_object, select, world


def sketch_of(obj):
    select(obj)
    bpy.context.view_layer.update()
    found = list(module("panels.overlay").sketches(bpy.context))
    return found[0][1] if found else None


def lines(obj, sketch):
    return world(obj, module("core.measuring.sketch").curve_lines(sketch.pieces).reshape(-1, 3))


def test_it_has_the_points_as_a_hook_leaves_them(api):
    handle, t = link(None, "Handle"), np.linspace(0, 1, 4001)
    handle.location.z = 2
    points = WAVE + np.outer(np.arange(6) == 2, [0, 0, 2])
    chord, curve = (oracle.curve(points, t, sigma, "sine") for sigma in (0, 1))
    furthest = np.linalg.norm(curve - chord, axis=1).argmax()
    for obj in (poly_object(WAVE), mesh_object(WAVE, chain(6))):
        hook = obj.modifiers.new("Hook", "HOOK")
        hook.object, hook.matrix_inverse = handle, np.eye(4).tolist()
        hook.vertex_indices_set([2])
        for sigma, thickness, samples in ((0.4, 0, 64), (0, 0.1, 64), (1, 0, 2)):
            api.add_modifier(obj, sigma=sigma, phi="sine", thickness=thickness, samples=samples)
            sketch = sketch_of(obj)
            assert sketch.sides == pytest.approx(np.stack([points[:-1], points[1:]], axis=1), abs=1e-5)
            assert_follows(lines(obj, sketch), oracle.dense(points, sigma, "sine"), slack=1e-3)
            track = module("scene.kinds").find(obj).track()
            assert track == pytest.approx(np.array([chord[furthest], curve[furthest]]), abs=0.1)


def test_it_is_the_curve_that_a_follower_shows_and_drawing_evaluates_nothing(api):
    mesh = mesh_object(np.vstack([WAVE, ARCH[1:] + 5]))
    chains = [[(mesh, index) for index in indices] for indices in ([0, 1, 2, 3], range(3, 9))]
    obj = api.follow_vertices(chains, cyclic=[False, True], sigma=0.7, samples=400)
    module("scene.blender.versions").set_input(obj.modifiers[-1], "Weight", 0.5)
    mesh.rotation_euler.x = 1
    for mode in module("core.splines.modes").MODES:
        api.update_curve(obj, mode=mode)
        shown = evaluated(obj)
        assert oracle.distances(shown, lines(obj, sketch_of(obj))).max() < 0.01, mode

    kind, before = module("scene.kinds").find(obj), census()
    points = kind.sketch().points
    mesh.location.x = 3
    assert (kind.sketch().points == points).all() and census() == before
    assert sketch_of(obj).points == pytest.approx(points + np.array([3, 0, 0]), abs=1e-5)


def test_other_modifiers_weights_and_limits(api, rng):
    obj = mesh_object(np.vstack([ARCH, ARCH + 9]), chain(4) + [(a + 4, b + 4) for a, b in chain(4)])
    obj.data.attributes.new("slack", "FLOAT", "POINT").data.foreach_set("value", [0.5] * 4 + [1.0] * 4)
    modifier = api.add_modifier(obj, weight="slack")
    assert_follows(lines(obj, sketch_of(obj)), oracle.dense(ARCH, 0.5), oracle.dense(ARCH + 9))
    length = sum(oracle.polyline_length(oracle.dense(ARCH, sigma)) for sigma in (0.5, 1))
    assert module("scene.kinds").find(obj).measure().length(1) == pytest.approx(length, rel=1e-3)
    later = obj.modifiers.new("Later", "SUBSURF")
    assert sketch_of(obj) is None and not len(evaluated(obj))
    api.update_curve(obj, thickness=0.1)
    later.levels = 1
    assert sketch_of(obj).points == pytest.approx(np.vstack([ARCH, ARCH + 9]))
    modifier.show_viewport = False
    assert sketch_of(obj) is None

    many = rng.normal(size=(300, 3))
    long, huge = poly_object(many, ARCH), poly_object(rng.normal(size=(5001, 3)))
    for one in (long, huge):
        api.add_modifier(one)
    pieces = oracle.bspline_pieces(many, cyclic=False)
    assert sketch_of(long).pieces == pytest.approx(np.array([ARCH, *pieces]), abs=1e-5)
    assert sketch_of(huge) is None
    api.add_modifier(strands := poly_object(*rng.normal(size=(200, 4, 3))))
    assert len(sketch_of(strands).pieces) == 200
    api.update_curve(strands, mode="THROUGH")
    assert sketch_of(strands) is None


def test_the_overlay_adds_nothing_to_an_exported_or_converted_mesh(api, tmp_path):
    obj = mesh_object(WAVE, chain(6))
    api.add_modifier(obj)
    assert sketch_of(obj).points == pytest.approx(WAVE, abs=1e-5)
    bpy.ops.wm.obj_export(filepath=str(path := tmp_path / "wire.obj"))
    assert "\nv " not in path.read_text()
    bpy.ops.object.convert(target="MESH")
    assert len(obj.data.vertices) == 0
