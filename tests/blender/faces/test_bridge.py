"""Bridge, across gaps in meshes whose true surface is known."""

import bmesh
import bpy
import numpy as np
import pytest
from meshes import edited, extruded, grid, lathed, normals, off_torus, quads, torus, turns, vertices
from patches import (
    TUBE,
    assert_uncrossed,
    borders,
    cube,
    faces,
    map_uvs,
    near,
    new_faces,
    new_points,
    open_selected,
    pieces,
    select_faces,
    sheet,
    tube,
    uv_area,
    uvs,
)
from support import chain, edit, evaluated, mesh_object, module, ops, pick


def cut_torus(gap=12, tube=slice(None)):
    """A 48×12 torus that lacks `gap` rows of faces, with its two ends selected."""
    return grid(torus().transpose(1, 0, 2)[: 49 - gap, tube], [0, -1], (False, tube == slice(None)))


@pytest.mark.parametrize("gap", [2, 12, 24, 36, 44])
def test_a_gap_in_a_torus_is_closed_by_the_torus(gap):
    obj = cut_torus(gap)
    obj.rotation_euler, obj.scale = (1, 2, 3), (-2, 2, 2)
    bpy.context.view_layer.update()
    assert module("api").bridge() == 12 * gap == obj.data.total_face_sel
    assert borders() == 0
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.matrix_world.identity()
    assert off_torus(evaluated(obj)).max() < 1e-4
    assert not obj.data.validate()


def test_a_torus_of_triangles():
    obj = cut_torus()
    bmesh.ops.triangulate(edited(), faces=list(edited().faces), quad_method="FIXED")
    pick(obj, [*range(12), *range(36 * 12, 37 * 12)])
    ops.bridge()
    assert borders() == 0
    assert off_torus(vertices()).max() < 1e-4


def test_open_chains():
    cut_torus(tube=slice(1, 6))
    ops.bridge(segments=5)
    assert borders() == 2 * (36 + 5)
    assert off_torus(vertices()).max() < 1e-4


@pytest.mark.parametrize("sigma", [0, 0.4])
def test_sigma_runs_from_straight_to_round(sigma):
    cut_torus()
    ops.bridge(segments=2, sigma=sigma)
    rings = torus().transpose(1, 0, 2)
    expected = sigma * rings[42] + (1 - sigma) * (rings[0] + rings[36]) / 2
    assert np.linalg.norm(vertices()[37 * 12 :, None] - expected, axis=2).min(axis=0).max() < 1e-5


def test_offset_tubes_are_left_along_their_faces():
    pieces(tube([-1, 0]), tube([5, 4])[:, ::-1] + (2, 0, 0))
    ops.bridge(segments=200)
    assert borders() == 24
    at_ends = [face.normal.z for face in list(edited().faces) if any(v.co.z in (0, 4) for v in list(face.verts))]
    assert len(at_ends) == 48
    assert np.abs(at_ends).max() < 0.02


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("count", [12, 5, 31])
def test_rings_of_any_count_start_and_winding_do_not_twist(count, way):
    pieces(tube([-1, 0]), np.roll(tube([5, 4], count), 3, axis=1)[:, ::way])
    ops.bridge(segments=4)
    assert sum(edge.is_boundary for edge in list(edited().edges)) == 12 + count
    assert way == 1 or borders()
    assert np.linalg.norm(vertices()[:, :2], axis=1).min() > (0.8 if count == 5 else 0.96)


def test_twist():
    pieces(tube([-1, 0]), tube([5, 4])[:, ::-1])
    ops.bridge(segments=2, sigma=0, twist=4)
    assert np.linalg.norm(vertices()[48:, :2], axis=1) == pytest.approx(0.5, abs=1e-6)


@pytest.mark.parametrize("way", [1, -1])
def test_holes_in_two_plates_get_a_round_tunnel(way):
    plate = lathed([4, 3], [1, 1], turns(16))
    pieces(plate, plate[:, ::way] * (1, 1, -1))
    ops.bridge()
    x, y, z = vertices()[64:].T
    assert np.hypot(np.hypot(x, y) - 3, z) == pytest.approx(1, abs=1e-5)
    assert np.hypot(x, y).min() < 2.05


@pytest.mark.parametrize("way", [1, -1])
def test_rings_in_one_plane(way):
    pieces(lathed([5, 4], [0, 0], turns(16)), lathed([1, 2], [0, 0], turns(16))[:, ::way])
    ops.bridge()
    assert np.linalg.norm(vertices()[64:], axis=1) == pytest.approx([3] * 16, abs=1e-5)


@pytest.mark.parametrize("way", [1, -1])
def test_a_wire_ring_takes_its_winding_from_the_other_side(way):
    points = np.vstack([tube([-1, 0], 8).reshape(-1, 3), tube([2], 16)[0, ::way]])
    edit(obj := mesh_object(points, (np.array(chain(16, True)) + 16).tolist(), quads(2, 8, TUBE)))
    pick(obj, range(8, 32))
    ops.bridge()
    assert borders() == 24


def test_materials_smoothness_and_shape_keys_continue():
    obj = pieces(tube([-1, 0]), tube([5, 4])[:, ::-1])
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.data.polygons.foreach_set("material_index", [1] * 12 + [2] * 12)
    obj.data.polygons.foreach_set("use_smooth", [True] * 12 + [False] * 12)
    next(edge for edge in obj.data.edges if set(edge.vertices) == {0, 12}).use_edge_sharp = True
    obj.shape_key_add(name="Basis")
    key = obj.shape_key_add(name="Tall")
    key.data.foreach_set("co", (evaluated(obj) * (1, 1, 2)).ravel())
    bpy.ops.object.mode_set(mode="EDIT")
    ops.bridge()
    assert normals()[:, 2] == pytest.approx(0, abs=1e-5)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(obj.data.polygons) == 72
    for face in obj.data.polygons:
        assert (face.material_index, face.use_smooth) == ((1, True) if face.center.z < 2 else (2, False))
    assert sum(edge.use_edge_sharp for edge in obj.data.edges) == 5
    key.value = 0
    plain = evaluated(obj)
    key.value = 1
    assert evaluated(obj) == pytest.approx(plain * (1, 1, 2), abs=1e-5)


def test_a_clipped_seam_holds():
    half = extruded([(1, 0), (0, 0)], 3)[..., [1, 0, 2]]
    half[0, :, 0] += 0.5
    obj = pieces(half, (half * (1, -1, 1) - (0, 3, 0))[:, ::-1], closed=False)
    obj.modifiers.new("Mirror", "MIRROR").use_clip = True
    ops.bridge(segments=4)
    assert (vertices()[12:, 0] == 0).sum() == 3


def test_each_mesh_gets_its_bridge_or_none_does():
    first = cut_torus()
    bpy.ops.object.mode_set(mode="OBJECT")
    second = cut_torus()
    bpy.ops.object.mode_set(mode="OBJECT")
    first.select_set(True)
    bpy.ops.object.mode_set(mode="EDIT")
    pick(second, range(12))
    with pytest.raises(RuntimeError, match="not 1"):
        ops.bridge()
    assert len(vertices(first)) == 37 * 12
    pick(second, [*range(12), *range(36 * 12, 37 * 12)])
    ops.bridge()
    assert len(vertices(first)) == len(vertices(second)) == 48 * 12


@pytest.mark.parametrize(
    ("chosen", "options", "cause"),
    [
        ([], {}, "Select 2 loops"),
        (range(12, 24), {}, "between two faces"),
        ([0, 1, 3, 4, 6, 7], {}, "not 3"),
        ([*range(12), 432, 433], {}, "One side is a ring"),
        (None, {"segments": 10_000}, "Too many faces"),
        (None, {"segments": -1}, "segments"),
        (None, {"sigma": 1.5}, "sigma"),
    ],
)
def test_refusals_change_nothing(chosen, options, cause):
    obj = cut_torus()
    if chosen is not None:
        pick(obj, chosen)
    with pytest.raises(RuntimeError, match=cause):
        ops.bridge(**options)
    assert len(vertices()) == 37 * 12


def test_sides_that_have_a_face_between_them_are_refused():
    grid(extruded([(0, 0), (1, 0)], 2), slice(0))
    bpy.ops.mesh.select_mode(type="EDGE")
    for edge in list(edited().edges):
        edge.select = edge.verts[0].co.x == edge.verts[1].co.x
    with pytest.raises(RuntimeError, match="already"):
        ops.bridge(segments=1)


def test_two_rows_on_a_wide_bend_are_still_on_the_torus():
    cut_torus(36)
    ops.bridge(segments=2)
    assert off_torus(vertices()).max() < 1e-4


def mug(around=None):
    """The wall of a cylinder with radius 1, with two squares of side 0.4 selected at heights 0.6 and 2."""
    points = lathed([1] * 14, np.linspace(2.6, 0, 14), turns(32) if around is None else around)
    obj = grid(points, slice(0), (False, around is None))
    select_faces(near(0.27, (1, 0, 0.6), (1, 0, 2)))
    return obj


@pytest.mark.parametrize("start", ["faces", "holes", "inside out"])
def test_a_mug_gets_a_handle_about_as_thick_as_its_holes(start):
    mug()
    if start == "inside out":
        bmesh.ops.reverse_faces(edited(), faces=faces())
    if start != "faces":
        open_selected()
    ops.bridge()
    assert borders() == 64
    assert len(faces()) - len(new_faces()) == 13 * 32 - 8
    assert_uncrossed()
    x, y, z = new_points().T
    # The spine is about the half circle from hole to hole.
    from_spine = np.maximum(abs(np.hypot(x - 1, z - 1.3) - 0.7), abs(y))
    assert x.min() > 1
    assert 0.14 < from_spine.min() < from_spine.max() < 0.22


def test_reach_sizes_a_handle_and_flip_turns_it_inward():
    found = []
    for options in ({"reach": 0.6}, {}, {"reach": 2}, {"flip": True}):
        mug()
        ops.bridge(**options)
        assert_uncrossed()
        found.append(new_points()[:, 0] - 1)
        bpy.ops.object.mode_set(mode="OBJECT")
    assert [each.max() for each in found[:3]] == pytest.approx([0.7 * reach + 0.17 for reach in (0.6, 1, 2)], abs=0.05)
    assert found[3].max() < 0


def test_reach_scales_the_bulge_of_a_band():
    plate = lathed([4, 3], [1, 1], turns(16))
    pieces(plate, plate[:, ::-1] * (1, 1, -1))
    ops.bridge(segments=2, reach=0.5)
    assert np.linalg.norm(new_points(), axis=1) == pytest.approx(2 + np.pi / 8, abs=0.01)


@pytest.mark.parametrize("reach", [0, 11, float("nan")])
def test_a_reach_out_of_range_is_refused(api, reach):
    mug()
    with pytest.raises(ValueError, match="reach"):
        api.bridge(reach=reach)


def test_half_a_mug_gets_half_a_handle():
    obj = mug(np.linspace(0, np.pi, 17))
    mirror = obj.modifiers.new("Mirror", "MIRROR")
    mirror.use_axis, mirror.use_clip = (False, True, False), True
    ops.bridge()
    assert_uncrossed()
    x, y, _ = new_points().T
    assert (y.min(), y.max(), x.max()) == pytest.approx((0, 0.17, 1.87), abs=0.04)
    whole = bmesh.new()
    bpy.ops.object.mode_set(mode="OBJECT")
    whole.from_object(obj, bpy.context.evaluated_depsgraph_get())
    assert sum(not edge.is_contiguous for edge in list(whole.edges)) == 64


def test_slots_side_by_side_get_an_arch():
    sheet()
    select_faces(lambda centre: 3 < centre.y < 11 and int(centre.x) in (5, 8))
    ops.bridge()
    assert_uncrossed()
    assert new_points()[:, 2].min() > 0


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("distance", [0.7, 1.1, 3])
def test_holes_in_facing_plates_get_a_post(distance, way):
    plate = lathed([1.5, 1, 0.5], [distance / 2] * 3, turns(16))
    pieces(plate, plate[:, ::way] * (1, 1, -1))
    ops.bridge(segments=400)
    assert_uncrossed()
    x, y, z = new_points().T
    assert 0.4 < np.hypot(x, y).min() < np.hypot(x, y).max() < 0.5
    assert abs(z).max() < distance / 2
    # It leaves the plates along their faces.
    assert min(abs(face.normal.z) for face in new_faces()[:16]) > 0.98


@pytest.mark.parametrize(("radius", "width"), [(0.1, 0.2), (0.6, 0.6)])
def test_opposite_faces_of_a_cube_get_a_tunnel(radius, width):
    cube(4)
    select_faces(near(radius, (0, 0, 1), (0, 0, -1)))
    ops.bridge()
    assert borders() == 0
    assert_uncrossed()
    assert 8 - 8 * width**2 <= edited().calc_volume(signed=True) < 8 - 5 * width**2


def test_a_handle_clears_the_edge_between_two_sides_of_a_cube():
    cube(4)
    select_faces(near(0.1, (0, 0, 1), (1, 0, 0)))
    ops.bridge()
    assert_uncrossed()
    assert abs(new_points()).max(axis=1).min() > 1


def test_the_two_ends_of_a_pipe_are_joined_inside_it():
    grid(tube([0, 1, 2, 3]), [0, -1], TUBE)
    ops.bridge()
    assert borders() == 0
    assert 0.7 < np.hypot(*new_points().T[:2]).min() < np.hypot(*new_points().T[:2]).max() < 0.95


def test_lone_faces_stay_as_lids():
    edit(mesh_object(tube([0, 3], 6).reshape(-1, 3), faces=[range(6), range(11, 5, -1)]))
    ops.bridge(sigma=0)
    assert borders() == 0
    assert sum(len(face.verts) == 6 for face in faces()) == 2


@pytest.mark.parametrize("offset", [1e-4, 1e-2, 0.3])
@pytest.mark.parametrize("way", [1, -1])
def test_rings_off_centre_in_one_plane_get_a_flat_washer(offset, way):
    inner = lathed([0.25, 0.5], [0, 0], turns(16))[:, ::way] + (offset, 0, 0)
    pieces(lathed([1.5, 1], [0, 0], turns(16)), inner)
    ops.bridge(segments=3)
    assert abs(vertices()[:, 2]).max() < 1e-6
    assert sum(face.calc_area() for face in new_faces()) == pytest.approx(8 * np.sin(np.pi / 8) * 0.75, rel=1e-5)


@pytest.mark.parametrize(("aside", "apart", "thick"), [(6, 1, True), (10, 2, True), (4, 3, True), (3, 1, False)])
def test_tubes_with_a_steep_offset_get_an_s_bend(aside, apart, thick):
    pieces(tube([-1, -0.5, 0]), tube([apart + 1, apart + 0.5, apart])[:, ::-1] + (aside, 0, 0))
    ops.bridge()
    assert borders() == 24
    assert_uncrossed()
    rings = vertices()[72:].reshape(-1, 12, 3)
    centres = rings.mean(axis=1)
    assert np.linalg.norm(rings - centres[:, None], axis=2) == pytest.approx(1, abs=0.02)
    # Where there is room, each ring stands square to the way that the tube runs.
    ways = centres[2:] - centres[:-2]
    slants = np.einsum("rni,ri->rn", (rings - centres[:, None])[1:-1], ways / np.linalg.norm(ways, axis=1)[:, None])
    assert not thick or abs(slants).max() < 0.25


def test_a_limb_tapers_evenly():
    pieces(lathed([1.4, 1.2, 1], [-1, -0.5, 0], turns(16)), lathed([0.5] * 3, [9, 8.5, 8], turns(10))[:, ::-1])
    ops.bridge()
    assert_uncrossed()
    radii = np.hypot(*vertices()[78:].T[:2]).reshape(-1, 16).mean(axis=1)
    assert (np.diff(radii) < 1e-3).all()
    assert radii.min() > 0.45


def test_borders_in_two_objects_are_to_be_joined():
    objects = [mesh_object(tube(z).reshape(-1, 3), faces=quads(2, 12, TUBE)) for z in ([-1, 0], [3, 2])]
    edit(*objects)
    for obj in objects:
        pick(obj, range(12, 24))
    with pytest.raises(RuntimeError, match="join them"):
        ops.bridge()


def test_weights_and_colours_are_blended():
    obj = pieces(tube([-1, 0]), tube([5, 4])[:, ::-1])
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.vertex_groups.new(name="Low").add(range(24), 1, "REPLACE")
    obj.vertex_groups.new(name="High").add(range(24, 48), 1, "REPLACE")
    for domain, count in (("POINT", 48), ("CORNER", 96)):
        colours = obj.data.attributes.new(domain, "FLOAT_COLOR", domain)
        colours.data.foreach_set("color", np.repeat([0.0, 1.0], 2 * count))
    bpy.ops.object.mode_set(mode="EDIT")
    ops.bridge()
    bpy.ops.object.mode_set(mode="OBJECT")
    mesh = obj.data
    shares = np.clip(evaluated(obj)[:, 2] / 4, 0, 1)
    for vertex in mesh.vertices[48:]:
        weights = {each.group: each.weight for each in vertex.groups}
        assert weights == pytest.approx({0: 1 - shares[vertex.index], 1: shares[vertex.index]}, abs=1e-5)
    assert [each.color[0] for each in mesh.attributes["POINT"].data] == pytest.approx(shares, abs=1e-5)
    at_corners = shares[[corner.vertex_index for corner in mesh.loops]]
    assert [each.color[0] for each in mesh.attributes["CORNER"].data] == pytest.approx(at_corners, abs=1e-5)


def around_z(point, centre):
    """The UV of a cylinder's wall, with a seam at -X."""
    middle = np.arctan2(centre.y, centre.x)
    return (middle + np.angle(complex(point.x, point.y) * np.exp(-1j * middle))) / 7 + 0.5, (point.z + 1) / 7


def test_uvs_run_on_across_a_gap_and_keep_their_seam():
    pieces(tube([-1, 0]), tube([5, 4])[:, ::-1])
    map_uvs(around_z)
    ops.bridge()
    for face in new_faces():
        expected = [around_z(vertex.co, face.calc_center_median()) for vertex in list(face.verts)]
        assert uvs(face) == pytest.approx(np.array(expected), abs=1e-5)


@pytest.mark.parametrize("uv_of", [around_z, lambda point, centre: (0, 0)])
def test_a_handle_is_an_island_of_its_own(uv_of):
    mug()
    map_uvs(uv_of)
    ops.bridge()
    areas, all_uvs = np.array([uv_area(face) for face in new_faces()]), np.vstack([uvs(face) for face in new_faces()])
    # The faces tile a rectangle in the unit square.
    assert areas.min() > areas.max() / 3
    assert areas.sum() == pytest.approx(np.ptp(all_uvs, axis=0).prod(), rel=1e-4)
    assert 0 <= all_uvs.min() < all_uvs.max() <= 1
    if uv_of is around_z:
        assert areas.sum() == pytest.approx(sum(face.calc_area() for face in new_faces()) / 49, rel=0.02)


@pytest.mark.parametrize("segments", [0, 2, 4, 40])
@pytest.mark.parametrize("part", [slice(None), slice(17)])
def test_a_vase_is_restored_with_any_count_of_rows(segments, part):
    heights = np.arange(13) * np.pi / 12 + 0.5
    points = lathed(2 + np.sin(heights) / 2, heights, turns(32))[:, part]
    pieces(points[:5], points[:7:-1, ::-1], closed=part == slice(None))
    assert module("api").bridge(segments=segments) == (segments or 4) * (32 if part == slice(None) else 16)
    x, y, z = new_points().T
    # A straight bridge is 0.06 off.
    assert abs(np.hypot(x, y) - 2 - np.sin(z) / 2).max() < 0.006


@pytest.mark.parametrize(("gap", "rows", "count"), [(2, 28, 32), (1, 4, 4)])
def test_a_vase_neither_sags_in_a_wide_gap_nor_shrinks_with_few_sides(gap, rows, count):
    heights = 1.55 + np.arange(-3, rows + 4) * gap / rows
    points = lathed(2 + np.sin(heights) / 2, heights, turns(count))
    pieces(points[:4], points[:-5:-1, ::-1])
    ops.bridge()
    x, y, z = new_points().T
    assert abs(np.hypot(x, y) - 2 - np.sin(z) / 2).max() < 0.03


def test_triangles_go_where_one_side_is_denser():
    uneven = np.r_[turns(64)[:16], turns(16)[4:]]
    pieces(lathed([1, 1], [-0.4, 0], uneven), tube([0.8, 0.4], 16)[:, ::-1])
    ops.bridge(segments=2)
    assert borders() == 44
    assert_uncrossed()
    centres = np.array([face.calc_center_median()[:2] for face in new_faces() if len(face.verts) == 3])
    assert len(centres) == 12
    assert centres.min() > -0.2


def test_an_elbow_between_long_faces_has_rows_enough_for_its_turn():
    across = lathed([0.6, 0.6], [3.5, 1.3], turns(16))[..., ::-1] + (0, 0, 1.2)
    pieces(lathed([0.5, 0.5], [-2, 0], turns(16)), across)
    ops.bridge()
    centres = np.vstack([(0, 0, 0), vertices()[64:].reshape(-1, 16, 3).mean(axis=1), (1.3, 0, 1.2)])
    x, _, z = np.diff(centres, axis=0).T
    assert abs(np.diff(np.r_[0, np.degrees(np.arctan2(x, z)), 90])).max() < 35
    assert_uncrossed()


@pytest.mark.parametrize(("levels", "low", "high"), [(5, 0.1, 0.4), (5, -0.5, -0.1), (6, 0.2, 0.3)])
def test_the_zigzag_of_a_border_of_triangles_makes_no_fold(levels, low, high):
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=levels)
    select_faces(lambda centre: low < centre.z < high)
    open_selected()
    ops.bridge()
    assert borders() == 0
    assert max(edge.calc_face_angle() for face in new_faces() for edge in list(face.edges)) < np.radians(34)
    assert np.linalg.norm(new_points(), axis=1) == pytest.approx(1, abs=0.012)
