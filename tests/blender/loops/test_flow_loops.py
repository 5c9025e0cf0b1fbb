"""Flow Loops, on meshes whose true surface is known."""

import bmesh
import bpy
import numpy as np
import pytest
from mathutils.bvhtree import BVHTree
from meshes import (
    bands,
    edited,
    error_after,
    extruded,
    grid,
    lathed,
    off_sphere,
    off_torus,
    rms,
    sphere,
    suzanne,
    torus,
    turns,
    vertices,
)
from support import chain, edit, mesh_object, module, ops, pick

RINGS = (False, True)


def flattened(points, first, last):
    """The rows from `first` to `last`, put evenly on the straight lines between their neighbours."""
    points = points.copy()
    points[first - 1 : last + 2] = np.linspace(points[first - 1], points[last + 1], last - first + 3)
    return points


def flowed(points, chosen, closed=(False, False), **options):
    grid(points, chosen, closed)
    ops.flow_loops(**options)
    return vertices().reshape(points.shape)


def chamfer():
    """Two flats, and 8 edges between them where the unit arc belongs."""
    return np.vstack([[(1, -2), (1, -1)], np.linspace((1, 0), (0, 1), 9), [(-1, 1), (-2, 1)]])


UNEVEN = np.cumsum([0.2, 0.1, 0.3, 0.08, 0.25, 0.12, 0.4, 0.1, 0.2, 0.35, 0.1, 0.3])


@pytest.mark.parametrize(
    ("points", "first", "last", "off"),
    [
        (sphere(), 5, 5, off_sphere),
        (sphere(), 4, 6, off_sphere),
        (sphere(), 1, 2, off_sphere),
        (sphere(UNEVEN), 4, 6, off_sphere),
        (sphere()[3:8], 2, 2, off_sphere),
        (sphere()[3:7], 2, 2, off_sphere),
        (sphere(np.cumsum([0.5, 0.3, 0.3, 0.005, 0.3, 0.2, 0.004, 0.4, 0.2])), 4, 4, off_sphere),
        (torus(), 2, 2, off_torus),
        (torus(), 2, 4, off_torus),
    ],
)
def test_flattened_loops_go_back_to_the_surface(points, first, last, off):
    damaged, rows = flattened(points, first, last), slice(first, last + 1)
    found = flowed(damaged, rows, (off is off_torus, True))
    assert rms(off(damaged[rows])) > 0.015
    assert off(found).max() < 2e-6
    assert np.delete(found, rows, axis=0) == pytest.approx(np.delete(damaged, rows, axis=0), abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_a_ring_in_a_rough_sphere_gets_no_worse(seed):
    points = sphere() + np.random.default_rng(seed).normal(scale=0.02, size=(15, 32, 3))
    after = rms(off_sphere(flowed(points, 3 + seed, RINGS)[3 + seed]))
    assert after < rms(off_sphere(points[3 + seed]))


def test_rough_rings_in_a_clean_sphere_are_mended(rng):
    points = sphere()
    points[5:7] += rng.normal(scale=0.02, size=(2, 32, 3))
    assert off_sphere(flowed(points, slice(5, 7), RINGS)).max() < 2e-6


def test_folded_faces_are_unfolded():
    points = sphere()
    points[2, :, 2] -= 0.3
    points[7:10] *= 4
    assert off_sphere(flowed(points, [2, 7, 8, 9], RINGS)).max() < 2e-6
    points = torus()
    points[2] = 2 * points[3] - points[2]
    assert off_torus(flowed(points, 2, (True, True))).max() < 2e-6


def test_along_takes_a_nearly_whole_ring():
    points = sphere()
    points[7, 5:9] *= 0.999
    assert off_sphere(flowed(points, (7, slice(30)), RINGS, direction="ALONG")).max() < 1e-3
    x, y, _ = vertices()[7 * 32 : 7 * 32 + 30].T
    assert np.linalg.lstsq(np.c_[x, y, x**0], x**2 + y**2, rcond=None)[1] < 1e-10


def test_vertices_on_the_surface_stay_unless_spaced_evenly():
    points = sphere(UNEVEN)
    assert flowed(points, slice(4, 7), RINGS) == pytest.approx(points, abs=1e-5)
    ops.flow_loops(spacing="EVEN")
    assert vertices().reshape(points.shape)[3:8] == pytest.approx(sphere(np.linspace(*UNEVEN[[3, 7]], 5)), abs=1e-5)


@pytest.mark.parametrize("sigma", [0, 0.3])
def test_sigma_runs_from_straight_to_round(sigma):
    points = sphere()
    expected = sigma * points + (1 - sigma) * flattened(points, 4, 6)
    assert flowed(points, slice(4, 7), RINGS, sigma=sigma) == pytest.approx(expected, abs=1e-5)


def test_a_profile_that_is_no_circle_is_followed():
    z = np.linspace(0, 2 * np.pi, 25)
    points = lathed(2 + np.sin(z) / 2, z, turns(16))
    for row in (4, 6, 9, 12):
        x, y, height = flowed(flattened(points, row, row), row, RINGS)[row].T
        assert np.hypot(x, y) == pytest.approx(2 + np.sin(height) / 2, abs=1e-3)
        bpy.ops.object.mode_set(mode="OBJECT")


@pytest.mark.parametrize("wire", [False, True])
def test_a_chamfer_becomes_a_circular_arc(wire):
    if wire:
        edit(obj := mesh_object(extruded(chamfer(), 1)[:, 0], chain(13)))
        pick(obj, range(2, 11))
    else:
        grid(extruded(chamfer()), slice(2, 11))
    ops.flow_loops(direction="ALONG")
    found = vertices().reshape(13, -1, 3)[2:11]
    angles = np.linspace(0, np.pi / 2, 9)
    assert found == pytest.approx(extruded(np.c_[np.cos(angles), np.sin(angles)], found.shape[1]), abs=1e-6)


def test_along_continues_a_round_loop():
    points = sphere()
    damaged = points.copy()
    damaged[7, 3:12] = np.linspace(points[7, 3], points[7, 11], 9)
    assert flowed(damaged, (7, slice(3, 12)), RINGS, direction="ALONG") == pytest.approx(points, abs=1e-5)


def test_a_loop_cut_beside_a_corner_stays_flat():
    box = extruded([(0, -2), (0, -1), (0, 0), (1, 0.1), (2, 0), (2, -1), (2, -2)])
    assert flowed(box, 3)[3, :, 2] == pytest.approx(0, abs=1e-6)
    ops.flow_loops(angle=np.pi)
    assert vertices()[:, 2].max() > 0.1


@pytest.mark.parametrize("rows", [slice(3, 6), 3, 4])
def test_a_tiny_bevel_does_not_bend_a_shaft(rows):
    shaft = lathed([1.3, 1.15, 1, 1, 1, 1, 1, 1.15, 1.3], [2.07, 2.07, 2, 1, 0, -1, -2, -2.07, -2.07], turns(16))
    assert flowed(shaft, rows, RINGS) == pytest.approx(shaft, abs=1e-6)


@pytest.mark.parametrize("cuts", [1, 3])
@pytest.mark.parametrize("segments", [1, 2, 3, 12])
def test_loop_cuts_in_a_bevelled_box_stay_flat(segments, cuts):
    bpy.ops.mesh.primitive_cube_add(enter_editmode=True)
    bpy.ops.mesh.bevel(offset=0.08, segments=segments)
    tall = [edge for edge in list(edited().edges) if abs(edge.verts[0].co.z - edge.verts[1].co.z) > 1]
    bmesh.ops.subdivide_edges(edited(), edges=tall, cuts=cuts)
    before = vertices()
    pick(bpy.context.object, np.flatnonzero(abs(before[:, 2]) < 0.8).tolist())
    assert module("api.loops").flow_loops().moved == cuts * len(tall)
    assert vertices() == pytest.approx(before, abs=1e-6)


def test_a_tube_of_few_sides_does_not_shrink():
    z = np.linspace(0, 2 * np.pi, 25)
    x, y, height = flowed(flattened(lathed(2 + np.sin(z) / 2, z, turns(6)), 8, 10), slice(8, 11), RINGS)[8:11].T
    assert np.hypot(x, y) == pytest.approx(2 + np.sin(height) / 2, abs=5e-3)


def waves():
    x, y = np.meshgrid(*[np.linspace(-1, 1, 13)] * 2, indexing="ij")
    return np.stack([x, y, 0.4 * np.sin(2 * x) * np.cos(2 * y)], axis=-1)


def test_a_loop_that_runs_to_a_border_follows_a_wavy_sheet():
    damaged = flattened(waves(), 7, 9)
    x, y, z = flowed(damaged, slice(7, 10)).T
    assert abs(damaged - waves()).max() > 0.05
    assert z == pytest.approx(0.4 * np.sin(2 * x) * np.cos(2 * y), abs=4e-3)
    assert y == pytest.approx(waves()[..., 1].T, abs=1e-3)


@pytest.mark.parametrize("row", [4, 5, 6])
def test_the_shape_beyond_a_sharp_edge_is_ignored(row, rng):
    results = []
    for noise in (0, 0.03):
        points = flattened(waves(), 7, 8)
        points[:row] += rng.normal(scale=noise, size=(row, 13, 3))
        obj = grid(points, row)
        bpy.ops.mesh.mark_sharp()
        pick(obj, range(7 * 13, 9 * 13))
        ops.flow_loops()
        results.append(vertices()[7 * 13 :])
        bpy.ops.object.mode_set(mode="OBJECT")
    assert results[0] == pytest.approx(results[1], abs=1e-4)


@pytest.mark.parametrize("options", [{}, {"sigma": 0.4}, {"spacing": "EVEN"}])
def test_a_second_press_changes_nothing(options, rng):
    points = waves() + rng.normal(scale=0.01, size=(13, 13, 3))
    once = flowed(points, [3, 6, 7, 8], **options)
    assert abs(once - points).max() > 0.01
    ops.flow_loops(**options)
    assert vertices() == pytest.approx(once.reshape(-1, 3), abs=1e-5)


# EdgeFlow 1.1.2 has these errors on the same bands.
@pytest.mark.parametrize(
    ("levels", "width", "peer", "share"),
    [(0, 1, 18.4, 0.97), (0, 3, 34.5, 1.01), (1, 1, 5.3, 0.62), (1, 3, 17.2, 0.75)],
)
def test_flattened_loops_of_suzanne_go_back(levels, width, peer, share):
    truth = BVHTree.FromBMesh(suzanne(4 * levels))
    bpy.ops.object.mode_set(mode="OBJECT")
    errors = [error_after(module("api.loops").flow_loops, *band, truth) for band in bands(suzanne(levels), width)]
    assert len(errors) >= 10
    assert rms(errors) < share * peer


def test_the_ring_of_an_eye_socket_is_not_thrown_out():
    mesh = suzanne()
    ring = next(band for band in bands(mesh, 1) if {line[1].index for line in band[1]} == set(range(3, 46, 6)))
    assert error_after(ops.flow_loops, *ring, BVHTree.FromBMesh(mesh)) < 28


def test_sharp_edges_stop_the_flow():
    points = flattened(sphere(), 5, 5)
    obj = grid(points, [4, 6], RINGS)
    bpy.ops.mesh.mark_sharp()
    pick(obj, range(5 * 32, 6 * 32))
    ops.flow_loops()
    assert vertices() == pytest.approx(points.reshape(-1, 3), abs=1e-6)
    ops.flow_loops(stop_at_sharp=False)
    assert off_sphere(vertices()).max() < 2e-6


def test_fade_influence_and_locks():
    points, damaged = sphere(), flattened(sphere(), 5, 5)
    found = flowed(damaged, (5, slice(0, 9)), RINGS, fade=2, influence=0.5, lock=(False, False, True))
    shares = np.r_[0, 0.5, [1] * 5, 0.5, [0] * 24][:, None] * [0.5, 0.5, 0]
    assert found[5] == pytest.approx(damaged[5] + shares * (points - damaged)[5], abs=1e-6)


@pytest.mark.parametrize("cap", ["pole", "n-gon", "triangles"])
def test_rings_by_a_pole_an_n_gon_or_triangles(cap):
    bpy.ops.mesh.primitive_uv_sphere_add()
    edit(obj := bpy.context.object)
    if cap == "n-gon":
        bmesh.ops.dissolve_verts(edited(), verts=[v for v in list(edited().verts) if v.co.z > 0.999])
    if cap == "triangles":
        bpy.ops.mesh.quads_convert_to_tris(quad_method="FIXED")
    (ring,) = np.nonzero(abs(vertices()[:, 2] - np.cos(np.pi / (16 if cap == "pole" else 8))) < 1e-4)
    pick(obj, ring.tolist())
    bpy.ops.transform.translate(value=(0, 0, -0.015))
    assert off_sphere(vertices()).max() > 0.01
    ops.flow_loops()
    assert off_sphere(vertices()).max() < 1e-4


def test_what_has_no_curve_is_left_and_counted(capfd):
    points = flattened(sphere(), 5, 5)
    grid(points, [0, 5], RINGS)
    assert module("api.loops").flow_loops() == (32, 32, 0)
    ops.flow_loops()
    assert "Flowed 32 vertices, and left 32" in capfd.readouterr().out
    assert vertices() == pytest.approx(sphere().reshape(-1, 3), abs=1e-5)


@pytest.mark.parametrize(
    ("chosen", "options", "cause"),
    [
        (slice(None), {}, "unselected faces on both sides"),
        (slice(0), {}, "Select edge loops"),
        (5, {"direction": "ALONG"}, "open chain"),
        (5, {"direction": "up"}, "Unknown direction"),
        (5, {"sigma": 2}, "sigma"),
        (5, {"angle": 80}, "radians"),
        (5, {"fade": -1}, "fade"),
        (5, {"lock": [True]}, "three flags"),
    ],
)
def test_refusals_change_nothing(chosen, options, cause):
    grid(flattened(sphere(), 5, 5), chosen, RINGS)
    before = vertices()
    with pytest.raises(ValueError, match=cause):
        module("api.loops").flow_loops(**options)
    assert (vertices() == before).all()


@pytest.mark.parametrize(("sides", "squash"), [(9, 0.5), (8, 0.8), (10, 0.7)])
def test_three_flattened_loops_of_a_round_limb_are_no_corner(sides, squash):
    limb = lathed(np.linspace(1, 0.8, 7), np.linspace(0, 5, 7), turns(sides)) * (squash, 1, 1)
    flat = limb.copy()
    flat[:, 1:4] = np.linspace(limb[:, 0], limb[:, 4], 5, axis=1)[:, 1:4]
    grid(flat, (slice(None), slice(1, 4)), (False, True))
    ops.flow_loops()

    def off_limb(points):
        x, y, z = points.reshape(7, sides, 3)[:, 1:4].T
        return rms(np.hypot(x / squash, y) - (1 - 0.04 * z))

    assert off_limb(vertices()) < 0.6 * off_limb(flat)
