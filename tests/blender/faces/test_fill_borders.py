"""Fill, on selections with several borders: bad ones, touching ones, nested ones and very long ones."""

import bmesh
import bpy
import numpy as np
import pytest
from meshes import edited, grid, lathed, sphere, torus, turns, vertices
from patches import TUBE, borders, faces, near, new_faces, new_points, open_selected, select_faces, sheet
from support import ops, press


def area():
    return sum(face.calc_area() for face in faces())


def select_borders():
    bpy.ops.mesh.select_mode(type="VERT")
    bpy.ops.mesh.select_all(action="DESELECT")
    bpy.ops.mesh.select_non_manifold()


def selected_points():
    return np.array([vertex.co[:] for vertex in list(edited().verts) if vertex.select])


def test_the_button_passes_over_a_sheets_rim_and_a_script_refuses(api):
    sheet()
    select_faces(near(0.8, (3, 3, 0), (9, 4, 0), (6, 9, 0)))
    open_selected()
    select_borders()
    with pytest.raises(RuntimeError, match="outer border"):
        ops.fill()
    assert borders() == 52 + 24
    said = []
    assert api.fill(partial=True, report=said.append) == 12
    assert (borders(), area()) == (52, pytest.approx(169))
    assert len(selected_points()) == 52 and abs(selected_points()[:, :2] - 6.5).max(axis=1).min() == 6.5
    assert "Passed over 1" in said[0] and "outer border" in said[0]


@pytest.mark.parametrize("stray", ["triangle", "wire", "branch"])
def test_a_stray_stays_as_it_is_and_selected(stray):
    bpy.ops.mesh.primitive_uv_sphere_add()
    select_faces(near(0.3, (1, 0, 0)))
    open_selected()
    mesh = edited()
    corners = [
        mesh.verts.new(point) for point in ((3, 0, 0), (4, 0, 0), (3, 1, 0), (3, 0, 1))[: 3 + (stray == "branch")]
    ]
    for other in () if stray == "triangle" else corners[1:]:
        mesh.edges.new([corners[0], other])
    if stray == "triangle":
        mesh.faces.new(corners)
    select_borders()
    with pytest.raises(RuntimeError):
        ops.fill()
    press("fill")
    assert sum(edge.is_boundary for edge in list(edited().edges)) == 3 * (stray == "triangle")
    assert len(selected_points()) == len(corners) and selected_points()[:, 0].min() == 3


@pytest.mark.parametrize("are_open", [False, True])
def test_holes_that_touch_at_corners_are_each_filled(are_open):
    sheet()
    select_faces(near(0.8, (3, 3, 0), (5, 5, 0), (7, 3, 0), (7, 7, 0)))
    if are_open:
        open_selected()
    ops.fill()
    assert (len(faces()), borders(), area()) == (169, 52, pytest.approx(169))


def bowl():
    latitudes = np.linspace(-1.2, 0, 6)
    outside, inside = (lathed(size * np.cos(latitudes), size * np.sin(latitudes), turns(24)) for size in (1, 0.8))
    return np.concatenate([outside[::-1], inside])


@pytest.mark.parametrize("sigma", [0, 1])
@pytest.mark.parametrize(("points", "inner", "outer"), [(bowl(), 0.8, 1), (torus()[:7], 0.75, 1.25)])
def test_the_two_rims_of_a_wall_get_a_ring(points, inner, outer, sigma):
    grid(points, [0, -1], TUBE)
    ops.fill(sigma=sigma)
    assert borders() == 0
    radii = np.hypot(*np.array([face.calc_center_median()[:2] for face in new_faces()]).T)
    assert 0.98 * inner < radii.min() and radii.max() < outer


@pytest.mark.parametrize("islands", [[(6, 6, 0)], [(4, 4, 0), (8, 8, 0), (4, 8, 0)]])
def test_a_hole_keeps_its_islands(islands):
    sheet()
    select_faces(lambda centre: max(abs(centre.x - 6), abs(centre.y - 6)) < 4 and not near(0.8, *islands)(centre))
    open_selected()
    ops.fill()
    assert (borders(), area()) == (52, pytest.approx(169, abs=1e-3))
    assert all(face.normal.z > 0.99 for face in faces())


def test_an_island_in_a_sphere_is_joined_to_it():
    bpy.ops.mesh.primitive_uv_sphere_add()
    select_faces(lambda centre: 0.7 < centre.z < 0.93)
    ops.fill()
    assert borders() == 0 and np.linalg.norm(new_points(), axis=1) == pytest.approx(1, abs=1e-4)


def test_the_two_ends_of_a_dome_are_not_a_ring():
    grid(sphere()[:7], [0, -1], TUBE)
    ops.fill(sigma=0)
    assert borders() == 0 and all(abs(face.normal.z) > 0.999 for face in new_faces())


@pytest.mark.parametrize("levels", [6, 7])
def test_a_long_flat_cut_gets_a_lid(levels):
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=levels, enter_editmode=True)
    mesh = edited()
    everything = [*mesh.verts, *mesh.edges, *mesh.faces]
    bmesh.ops.bisect_plane(mesh, geom=everything, plane_co=(0, 0, 0.3), plane_no=(0, 0, 1), clear_outer=True)
    select_borders()
    count = len(vertices())
    assert len(selected_points()) > 256
    ops.fill()
    assert (borders(), len(vertices())) == (0, count)
    assert sum(face.calc_area() * face.normal.z for face in new_faces()) == pytest.approx(np.pi * 0.91, rel=1e-3)
