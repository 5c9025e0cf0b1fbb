"""Shape Loops, cables, and the other ways to make a curve."""

import bmesh
import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from scipy.special import expit
from support import (
    assert_curve,
    census,
    chain,
    edit,
    evaluated,
    link,
    mesh_object,
    ops,
    pick,
    poly_object,
    select,
    world,
)


def vertices(obj):
    return world(obj, [vertex.co[:] for vertex in bmesh.from_edit_mesh(obj.data).verts])


def at_shares(line, shares):
    arc = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]
    return np.transpose([np.interp(shares, arc / arc[-1], axis) for axis in line.T])


@pytest.mark.parametrize("spacing", ["ORIGINAL", "EVEN"])
@pytest.mark.parametrize("sigma", [0, 0.5, 1])
def test_chains_of_several_meshes_land_on_their_curves(sigma, spacing):
    meshes = mesh_object(WAVE, chain(6)), mesh_object(ARCH, chain(4))
    meshes[1].scale, meshes[1].rotation_euler = (1, 3, 1), (1, 0, 2)
    edit(*meshes)
    before = [vertices(obj) for obj in meshes]
    ops.shape_loops(sigma=sigma, spacing=spacing)
    for obj, points in zip(meshes, before, strict=True):
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1) ** (spacing == "ORIGINAL")
        expected = at_shares(oracle.dense(points, sigma), np.r_[0, np.cumsum(steps)] / steps.sum())
        assert vertices(obj) == pytest.approx(expected, abs=2e-4)
        assert vertices(obj)[[0, -1]].tolist() == points[[0, -1]].tolist()


def test_influence_and_locks():
    obj = mesh_object(WAVE, chain(6))
    edit(obj)
    ops.shape_loops(sigma=0, spacing="EVEN", influence=0.25, lock=(False, False, True))
    assert vertices(obj) == pytest.approx(WAVE + [0.25, 0.25, 0] * (np.linspace(WAVE[0], WAVE[-1], 6) - WAVE), abs=1e-5)


def test_hidden_and_unselected_vertices_stay():
    obj = mesh_object(np.vstack([WAVE, ARCH]), chain(10))
    edit(obj)
    pick(obj, [7])
    bpy.ops.mesh.hide()
    pick(obj, [0, 1, 2, 3])
    ops.shape_loops(sigma=0, spacing="EVEN")
    assert vertices(obj) == pytest.approx(np.vstack([np.linspace(WAVE[0], WAVE[3], 4), WAVE[4:], ARCH]), abs=1e-5)


@pytest.mark.parametrize("sigma", [0, 1])
def test_a_ring_does_not_collapse(sigma):
    obj = mesh_object(oracle.circle(12), chain(12, closed=True))
    edit(obj)
    ops.shape_loops(sigma=sigma)
    assert vertices(obj) == pytest.approx(oracle.circle(12, (2 + np.cos(np.pi / 6)) / 3), abs=1e-5)


def test_shape_loops_needs_a_chain():
    edit(mesh_object(ARCH, [(0, 1)]))
    with pytest.raises(RuntimeError, match="chain of at least 2 edges"):
        ops.shape_loops()


def test_a_cable_leaves_two_faces_along_their_world_normals():
    square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    flat, slope = (
        mesh_object(square, faces=[range(4)]),
        mesh_object(square + square[:, :1] * [0, 0, 1], faces=[range(4)]),
    )
    slope.location, slope.scale = (8, 0, 0), (2, 1, 1)
    edit(flat, slope)
    ops.cable(sigma=0.5, reach=0.25)
    points = np.array([(0, 0, 0), (0, 0, 2), (8 - 2 / 5**0.5, 0, 4 / 5**0.5), (8, 0, 0)])
    assert_curve(bpy.context.object, points, sigma=0.5)


def test_a_cable_between_loose_vertices_sags_as_a_parabola():
    edit(mesh_object([(-2, 0, 3), (2, 0, 3)]))
    ops.cable()
    x, _, z = evaluated(bpy.context.object).T
    assert z == pytest.approx(3 - 1.5 * (1 - x**2 / 4), abs=1e-5)


def test_a_cable_needs_two_ends():
    edit(mesh_object(ARCH[:1]))
    with pytest.raises(RuntimeError, match="at least 2"):
        ops.cable()


@pytest.mark.parametrize(("order", "expected"), [("PATH", [0, 1, 2, 3]), ("NAME", [2, 0, 3, 1])])
def test_from_objects(order, expected):
    objects = [link(None, name) for name in "ABCD"]
    for obj, point in zip(objects, ARCH[[2, 0, 3, 1]], strict=True):
        obj.location = point
    select(*objects)
    ops.from_objects(order=order)
    assert_curve(bpy.context.object, ARCH[expected])


def test_from_curves_of_each_kind():
    source = poly_object(WAVE)
    source.location = (0, 0, 4)
    select(source)
    for _ in range(2):
        ops.from_curve(sigma=0.5)
        assert_curve(bpy.context.object, world(source, WAVE), sigma=0.5)
    bpy.ops.curve.primitive_bezier_curve_add()
    bezier = evaluated(bpy.context.object)
    ops.from_curve()
    assert oracle.distances(bezier, evaluated(bpy.context.object)).max() < 1e-3


def test_the_starter_curve_is_at_the_cursor(api):
    bpy.context.scene.cursor.location = (1, 2, 3)
    ops.add_curve(sigma=0)
    assert evaluated(bpy.context.object).mean(axis=0) == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("continuity", [1, 2])
def test_a_two_column_table_becomes_the_monotone_graph(tmp_path, continuity):
    rows = "".join(f"{x:.2f};{expit(x):.9f}\r\n" for x in np.linspace(-4, 4, 21)).replace(".", ",")
    (tmp_path / "Größe.csv").write_text("Messung 7\r\n\r\nx;y\r\n" + rows, encoding="utf-16", newline="")
    ops.import_points(filepath=str(tmp_path / "Größe.csv"), continuity=continuity, tolerance=1e-6)
    x, y, _ = evaluated(bpy.data.objects["Größe"]).T
    assert y == pytest.approx(expit(x), abs=2e-5)


def test_a_table_far_from_the_origin_keeps_its_detail(api, tmp_path):
    np.savetxt(tmp_path / "survey.txt", WAVE / 10 + 5e6)
    obj = api.import_points(tmp_path / "survey.txt", sigma=0)
    assert oracle.distances(WAVE / 10 + 5e6, evaluated(obj)).max() < 1e-6


@pytest.mark.parametrize(("text", "cause"), [(None, "no file"), ("0,1\n1,x\n", "Line 2"), ("0,1\n", "at least 2")])
def test_a_bad_table_leaves_nothing(tmp_path, text, cause):
    if text:
        (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(RuntimeError, match=cause):
        ops.import_points(filepath=str(tmp_path / "bad.csv"))
    assert not any(census().values())
