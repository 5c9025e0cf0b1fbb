"""Lofts as solids: their options, caps, walls and shading."""

import addon
import bmesh
import bpy
import numpy as np
import oracle
import pytest
from support import census, chain, edit, evaluated, mesh_object, panel, pick, poly_object, press, reopen, select

BOTTLE = [(0, 1), (4, 1), (4.5, 0.4), (6, 0.4)]
SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)])
# The area of `ring(0, 1)`.
DISC = 12 * np.sin(np.pi / 12)


def ring(z, radius, x=0.0):
    return oracle.circle(24, radius) + np.array([x, 0, z])


def rings(profile):
    return [ring(*one) for one in profile]


def subdivided(corners, count):
    sides = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return np.vstack([np.linspace(a, b, count, endpoint=False) for a, b in sides])


def shown(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()


def volume(obj):
    """Of a closed mesh whose faces all have an area, and agree on where outside is."""
    mesh = bmesh.new()
    mesh.from_mesh(shown(obj))
    assert all(edge.is_contiguous for edge in mesh.edges) and all(vertex.is_manifold for vertex in mesh.verts)
    assert min(face.calc_area() for face in mesh.faces) > 1e-7
    return mesh.calc_volume(signed=True)


def widest(obj):
    return np.hypot(*evaluated(obj)[:, :2].T).max()


def sharp_edges(obj):
    mesh = shown(obj)
    return np.array([[mesh.vertices[end].co[:] for end in edge.vertices] for edge in mesh.edges if edge.use_edge_sharp])


def edit_rings(sections):
    edges = [(a + 24 * k, b + 24 * k) for k in range(len(sections)) for a, b in chain(24, closed=True)]
    edit(mesh_object(np.vstack(sections), edges))


def test_the_button_makes_a_bottle_and_the_option_can_be_switched(api, tmp_path):
    assert widest(api.create_loft(rings(BOTTLE), cyclic=True)) > 1.9
    edit_rings(rings(BOTTLE))
    press("loft")
    assert widest(bpy.context.object) == pytest.approx(1) and "No Overshoot" in panel("curve")
    reopen(tmp_path / "bottle.blend")
    obj = bpy.context.object
    obj.sigma_bezier_no_overshoot = False
    assert widest(obj) > 1.9
    api.update_curve(obj, no_overshoot=True, sigma=0.5)
    api.copy_settings(api.create_curve(oracle.ARCH), [obj])
    assert widest(obj) == pytest.approx(1)


@pytest.mark.parametrize("way", [1, -1])
def test_caps_make_a_solid_for_every_sigma_that_takes_a_boolean(api, way):
    obj = api.create_loft([one[::way] for one in rings(BOTTLE)], cyclic=True, no_overshoot=True, sigma=0)
    api.update_curve(obj, caps=True)
    ruled = DISC * (4 + 0.5 * (1 + 0.4 + 0.16) / 3 + 1.5 * 0.16)
    assert volume(obj) == pytest.approx(ruled, rel=1e-5)
    mesh = shown(obj)
    assert [face.use_smooth for face in mesh.polygons[-3:]] == [True, False, False]
    for cap, z in zip(mesh.polygons[-2:], (-1, 1), strict=True):
        assert [mesh.corner_normals[corner].vector.z for corner in cap.loop_indices] == pytest.approx([z] * 24)
    api.update_curve(obj, sigma=1)
    whole = volume(obj)
    bpy.ops.mesh.primitive_cube_add(size=4)
    obj.modifiers.new("Cut", "BOOLEAN").object = bpy.context.object
    assert volume(obj) == pytest.approx(whole - 2 * DISC, rel=1e-5)


@pytest.mark.parametrize("flip", [False, True])
def test_capped_tips_are_single_vertices(api, flip):
    sections = [[(0, 0, -3)], ring(0, 1), [(0, 0, 3)]]
    assert volume(api.create_loft(sections, cyclic=True, caps=True, sigma=0, flip=flip)) == pytest.approx(
        (-2 if flip else 2) * DISC, rel=1e-5
    )
    cone = api.create_loft(sections[1:], cyclic=True, caps=True, phi="sine")
    api.update_curve(cone, steps=3)
    assert volume(cone) == pytest.approx(DISC, rel=1e-5)


def test_open_sections_are_capped_across_and_a_closed_loft_has_no_ends(api):
    for way in (1, -1):
        gutter = api.create_loft([ring(z, 1)[:13][::way] for z in (0, 2)], caps=True)
        caps = shown(gutter).polygons[-2:]
        assert [face.area * face.normal.z for face in caps] == pytest.approx([-DISC / 2, DISC / 2])
    repeating = api.create_loft([ring(z, 1)[[*range(24), 0]] for z in (0, 2)], caps=True)
    assert volume(repeating) == pytest.approx(2 * DISC, rel=1e-5)
    assert len(shown(api.create_loft([SQUARE[:2], SQUARE[2:]], caps=True)).polygons) == 8
    torus = api.create_loft(rings([(0, 2), (1, 3), (2, 2)]), cyclic=True, closed=True, caps=True)
    assert volume(torus) > 0 and len(shown(torus).polygons) == 24 * 24


def test_curve_objects_with_two_rings_each_give_two_walls(api):
    sources = [poly_object(ring(0, 1), ring(0, 0.6), cyclic=True), poly_object(ring(2, 0.6), ring(2, 1), cyclic=True)]
    obj = api.create_loft(sources)
    for face in shown(obj).polygons:
        distance = face.center.xy.length
        assert face.normal.dot(face.center) == pytest.approx(distance if distance > 0.8 else -distance, abs=1e-5)
    assert set(np.hypot(*evaluated(obj)[:, :2].T).round(4)) == {0.6, 1}
    obj.sigma_bezier_caps = True
    assert volume(obj) == pytest.approx(2 * DISC * (1 - 0.36), rel=1e-5)
    select(*sources)
    press("loft", hollow=False)
    assert len(shown(bpy.context.object).polygons) == 3 * 8 * 24


def test_each_hole_of_a_section_runs_to_its_own(api, rng):
    sections = [
        one for z in (0, 1, 3) for one in (subdivided(SQUARE * 2 + [0, 0, z], 3), ring(z, 0.5, -1), ring(z, 0.7, 1))
    ]
    obj = api.create_loft([sections[number] for number in rng.permutation(9)], cyclic=True, caps=True)
    assert volume(obj) == pytest.approx(3 * (16 - DISC * (0.25 + 0.49)), rel=1e-5)


def test_a_step_in_a_solid_is_no_hollow_and_its_folds_are_sharp():
    edit_rings(rings([(0, 1), (2, 1), (2, 0.5), (3, 0.5)]))
    press("loft", caps=True)
    obj = bpy.context.object
    assert volume(obj) == pytest.approx(DISC * 2.25, rel=1e-5) and len(sharp_edges(obj)) == 4 * 24


def test_a_hollow_section_is_copied_whole_or_not_at_all(api):
    edit_rings(rings([(0, 1), (0, 0.6), (2, 1), (2, 0.6)]))
    press("loft", caps=True)
    obj = bpy.context.object
    cage = api.edit_points(obj)
    pick(cage, range(48))
    bpy.ops.mesh.duplicate_move(TRANSFORM_OT_translate={"value": (0, 0, 3)})
    assert volume(obj) == pytest.approx(3 * DISC * 0.64, rel=1e-5)
    pick(cage, range(24))
    bpy.ops.mesh.delete()
    assert "2 walls" in api.curve_status(obj).error
    assert volume(obj) == pytest.approx(3 * DISC * 0.64, rel=1e-5)
    api.finish_editing()


def test_walls_that_cross_get_no_cap(api):
    before = census()
    with pytest.raises(ValueError, match="cross"):
        api.create_loft([ring(0, 1), ring(0, 0.6, -0.5), ring(2, 1), ring(2, 0.6)], cyclic=True, caps=True)
    assert census() == before


def test_corners_run_to_corners_and_shade_sharp(api):
    obj = api.create_loft([SQUARE * [2, 0.5, 1], subdivided(SQUARE, 4) + np.array([0, 0, 1])], cyclic=True)
    x, y, z = sharp_edges(obj).T
    assert x.size == 2 * 4 * 8 and abs(x) == pytest.approx(2 - z) and abs(y) == pytest.approx(0.5 + z / 2)
    mesh = shown(obj)
    for face in mesh.polygons:
        assert min(mesh.corner_normals[corner].vector.dot(face.normal) for corner in face.loop_indices) > 0.999
    api.update_curve(obj, match_corners=False)
    assert not len(sharp_edges(obj))


def test_sharp_edges_follow_the_points_but_for_those_set_by_hand(api):
    squares = [subdivided(SQUARE, 6) + np.array([0, 0, z]) for z in (0, 1)]
    obj = api.create_loft(squares, cyclic=True)
    next(edge for edge in obj.data.edges if sorted(edge.vertices) == [0, 1]).use_edge_sharp = True
    api.update_curve(obj, points=rings([(0, 1), (1, 1)]))
    assert len(sharp_edges(obj)) == 1
    with pytest.raises(ValueError, match="sharp edges"):
        api.update_curve(obj, steps=2)


def test_a_band_that_turns_half_over_is_as_wide_everywhere(api):
    angles, across = np.arange(8)[:, None] * np.pi / 4, np.array([-0.5, 0.5])
    out = 3 + across * np.cos(angles / 2)
    strips = np.stack([out * np.cos(angles), out * np.sin(angles), across * np.sin(angles / 2)], axis=2)
    mesh = bmesh.new()
    mesh.from_mesh(shown(api.create_loft(strips, closed=True)))
    assert [edge.calc_length() for edge in mesh.edges if not edge.is_boundary] == pytest.approx([1] * 64, abs=0.02)
    assert max(edge.calc_length() for edge in mesh.edges if edge.is_boundary) < 0.5


def test_a_loft_of_format_2_keeps_its_shape_when_refitted(api):
    bpy.ops.wm.open_mainfile(filepath=str(addon.ROOT / "tests/blender/format_2.blend"))
    (obj,) = (
        one for one in bpy.data.objects if one.type == "MESH" and one.data.get("sigma_bezier", {}).get("kind") == "LOFT"
    )
    before = evaluated(obj)
    api.update_curve(obj, force=True)
    assert evaluated(obj) == pytest.approx(before, abs=1e-6)
    assert not (obj.sigma_bezier_match_corners or obj.sigma_bezier_no_overshoot or len(sharp_edges(obj)))


def hollow_rings(lift=0.0):
    return [
        oracle.circle(12, radius) + np.array([0, 0, z + lift * (radius == 1)]) for z in (0, 2, 4) for radius in (2, 1)
    ]


def assert_is_solid(obj, volume):
    mesh = bmesh.new()
    mesh.from_object(obj, bpy.context.evaluated_depsgraph_get())
    assert all(edge.is_contiguous for edge in mesh.edges) and all(vertex.is_manifold for vertex in mesh.verts)
    assert mesh.calc_volume(signed=True) == pytest.approx(volume, rel=0.01)


def test_inner_rings_that_lie_a_little_higher_still_make_a_wall(api):
    assert_is_solid(api.create_loft(hollow_rings(0.02), cyclic=True, caps=True), 3 * (4 - 1) * 4)


@pytest.mark.parametrize("steps", [1, 8])
@pytest.mark.parametrize("doubled", [[0], [5], [0, 2, 4]])
def test_a_doubled_vertex_leaves_a_hollow_loft_solid(api, doubled, steps):
    rings = [np.insert(ring, 3, ring[3], axis=0) if i in doubled else ring for i, ring in enumerate(hollow_rings())]
    assert_is_solid(api.create_loft(rings, cyclic=True, caps=True, steps=steps, sigma=0), 3 * (4 - 1) * 4)


@pytest.mark.parametrize(
    ("taken", "collapsed", "volume"), [([0, 2, 4], [4], 24 + 8), (range(6), [1], 36 + 4), (range(6), [4, 5], 18 + 6)]
)
def test_an_end_ring_that_has_collapsed_is_a_tip(api, taken, collapsed, volume):
    rings = [ring * (0, 0, 1) if i in collapsed else ring for i, ring in enumerate(hollow_rings()) if i in taken]
    assert_is_solid(api.create_loft(rings, cyclic=True, caps=True, sigma=0), volume)
