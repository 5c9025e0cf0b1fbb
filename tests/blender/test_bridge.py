"""Bridge, across gaps in meshes whose true surface is known."""

import bmesh
import bpy
import numpy as np
import pytest
from meshes import edited, extruded, grid, lathed, normals, off_torus, quads, torus, turns, vertices
from support import chain, edit, evaluated, mesh_object, module, ops, pick

TUBE = (False, True)


def cut_torus(gap=12, tube=slice(None)):
    """A 48×12 torus that lacks `gap` rows of faces, with its two ends selected."""
    return grid(torus().transpose(1, 0, 2)[: 49 - gap, tube], [0, -1], (False, tube == slice(None)))


def pieces(*parts, closed=True):
    """Edit one mesh of several grids, with the last row of each selected. Reversing a grid's columns flips it."""
    starts = np.cumsum([0] + [part[..., 0].size for part in parts])
    faces = [np.add(quads(*part.shape[:2], (False, closed)), at) for part, at in zip(parts, starts, strict=False)]
    points = np.vstack([part.reshape(-1, 3) for part in parts])
    edit(obj := mesh_object(points, faces=np.vstack(faces).tolist()))
    pick(obj, [i for part, stop in zip(parts, starts[1:], strict=True) for i in range(stop - part.shape[1], stop)])
    return obj


def tube(heights, count=12, radius=1):
    return lathed([radius] * len(heights), heights, turns(count))


def borders():
    """How many edges are open, once all others are known to join two faces that are wound alike."""
    edges = list(edited().edges)
    assert all(edge.is_contiguous or edge.is_boundary for edge in edges)
    return sum(edge.is_boundary for edge in edges)


@pytest.mark.parametrize("gap", [2, 12, 24, 36])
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
