"""Fill, in holes of meshes whose true surface is known."""

from collections import Counter

import bpy
import numpy as np
import pytest
from meshes import edited, extruded, grid, lathed, off_sphere, off_torus, turns, vertices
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
    select_faces,
    sheet,
    tube,
    uv_area,
    uvs,
)
from support import edit, evaluated, module, ops, pick


def sizes():
    return Counter(len(face.verts) for face in new_faces())


def poles():
    """The valence of each new vertex that has not four edges."""
    inner = [vertex for vertex in list(edited().verts) if all(face.select for face in list(vertex.link_faces))]
    return [len(vertex.link_edges) for vertex in inner if len(vertex.link_edges) != 4 and not vertex.is_boundary]


def holed(outline):
    """A flat frame that faces up, with the border of its hole selected. The outline is in complex numbers."""
    ring = np.column_stack([outline.real, outline.imag, 0 * outline.real])
    return grid(np.array([1.4 * ring, 1.2 * ring, ring])[:, ::-1], 2, TUBE)


def polygon(sides, edges):
    corners = np.exp(1j * turns(sides))
    return np.linspace(corners, np.roll(corners, -1), edges, endpoint=False).T.ravel()


def assert_tiles(outline):
    """The new faces cover the outline once, and face up."""
    assert borders() == len(outline)
    assert min(face.normal.z for face in new_faces()) > 0.999
    area = (outline.conj() * np.roll(outline, -1)).imag.sum() / 2
    assert sum(face.calc_area() for face in new_faces()) == pytest.approx(area, rel=1e-4)


def rows(points):
    return sorted((np.round(points, 3) + 0.0).tolist())


@pytest.mark.parametrize(
    "region",
    [
        lambda x, y: 3 < x < 10 and 4 < y < 7,
        lambda x, y: 3 < x < 4 and 4 < y < 5,
        lambda x, y: 2 < x < 11 and 2 < y < 11 and (x < 4 or y < 4 or y > 9),
        lambda x, y: np.hypot(x - 6.3, y - 6) < 4.2,
        lambda x, y: 2 < x < 4 and 2 < y < 4 or 7 < x < 10 and 7 < y < 11,  # noqa: RUF021
        lambda x, y: x < 3 and y < 4,
    ],
    ids=["rectangle", "one face", "C", "steps", "two holes", "at the edge"],
)
@pytest.mark.parametrize("sigma", [0, 1])
def test_any_part_of_a_grid_is_restored(region, sigma):
    sheet()
    before = rows(vertices())
    select_faces(lambda centre: region(centre.x, centre.y))
    count = len(new_faces())
    for vertex in list(edited().verts):
        vertex.co.z += not vertex.is_boundary and all(face.select for face in list(vertex.link_faces))
    assert module("api.faces").fill(sigma=sigma) == count == len(new_faces())
    assert rows(vertices()) == before
    assert borders() == 52


def test_a_face_that_juts_into_a_hole_selected_by_its_vertices_joins_it():
    obj = sheet()
    select_faces(lambda centre: 3 < centre.x < 8 and 3 < centre.y < 8 and (centre.x, centre.y) != (5.5, 3.5))
    open_selected()
    bpy.ops.mesh.select_mode(type="VERT")
    edited().verts.index_update()
    pick(obj, [vertex.index for vertex in list(edited().verts) if vertex.select])
    ops.fill()
    assert (len(faces()), borders()) == (169, 52)


@pytest.mark.parametrize(("sides", "expected"), [(3, [3]), (4, []), (5, [5]), (6, [6])])
def test_a_polygon_gets_a_grid_or_one_pole(sides, expected):
    holed(outline := polygon(sides, 4))
    ops.fill()
    assert sizes() == {4: 4 * sides}
    assert poles() == expected
    assert_tiles(outline)


@pytest.mark.parametrize("count", [3, 4, 5, 6, 7, 10, 17, 32])
def test_an_even_ring_gets_quads_and_an_odd_one_a_triangle(count):
    holed(outline := np.exp(1j * turns(count)))
    ops.fill()
    assert set(sizes()) <= {3, 4}
    assert sizes()[3] == count % 2
    assert_tiles(outline)
    edge = abs(outline[1] - outline[0])
    assert 0.4 < np.mean([face.calc_area() for face in new_faces()]) / edge**2 < 1.7


@pytest.mark.parametrize(("count", "lobes", "depth"), [(40, 5, 0.3), (40, 2, 0.55), (36, 3, 0.5), (37, 4, 0.4)])
def test_no_face_turns_in_a_concave_hole(count, lobes, depth):
    holed(outline := np.exp(1j * turns(count)) * (1 + depth * np.cos(lobes * turns(count))))
    ops.fill()
    assert_tiles(outline)


def test_turn_moves_the_corners():
    corners = []
    for turn in (0, 1, 16):
        holed(np.exp(1j * turns(16)))
        ops.fill(turn=turn)
        corners.append(np.array([len(vertex.link_edges) == 3 for vertex in list(edited().verts)[32:48]]))
        bpy.ops.object.mode_set(mode="OBJECT")
    assert corners[0].sum() == 4
    assert any((corners[1] == np.roll(corners[0], way)).all() for way in (1, -1))
    assert (corners[2] == corners[0]).all()


@pytest.mark.parametrize(
    ("add", "region", "off", "bound"),
    [
        (bpy.ops.mesh.primitive_uv_sphere_add, near(0.5, (1, 0, 0)), off_sphere, 0.002),
        (bpy.ops.mesh.primitive_uv_sphere_add, near(0.6, (0, 0, 1)), off_sphere, 0.01),
        (lambda: bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=4), near(0.5, (0, 0, 1)), off_sphere, 0.01),
        (bpy.ops.mesh.primitive_torus_add, near(0.35, (0.7, 0.7, 0.25)), off_torus, 0.002),
    ],
    ids=["sphere", "its pole", "triangles", "torus"],
)
def test_a_curved_surface_is_continued(add, region, off, bound):
    add()
    obj = bpy.context.object
    obj.rotation_euler, obj.scale = (1, 2, 3), (-2, 2, 2)
    select_faces(region)
    open_selected()
    ops.fill()
    assert borders() == 0
    assert_uncrossed()
    assert off(new_points()).max() < bound


def test_sigma_runs_from_flat_to_round():
    found = []
    for sigma in (0, 0.4, 1):
        grid(tube(np.linspace(-1, 0, 5), 24), -1, TUBE)
        ops.fill(sigma=sigma)
        assert_uncrossed()
        found.append(vertices()[120:])
        bpy.ops.object.mode_set(mode="OBJECT")
    assert found[0][:, 2] == pytest.approx(0, abs=1e-6)
    assert found[1] == pytest.approx(0.6 * found[0] + 0.4 * found[2], abs=1e-5)
    assert 0.5 < found[2][:, 2].max() < 1.1


def test_the_mouth_of_a_funnel_is_no_outer_border():
    grid(lathed([0.2, 0.5, 0.8, 1.1], [0, 0.25, 0.5, 0.75], turns(24)), -1, TUBE)
    ops.fill()
    assert_uncrossed()
    assert new_points()[:, 2].min() > 0.75


def test_a_sharp_border_and_a_wire_ring_get_a_flat_lid():
    grid(tube([-1, 0], 16), -1, TUBE)
    bpy.ops.mesh.mark_sharp()
    bpy.ops.mesh.primitive_circle_add(vertices=16, location=(3, 0, 0))
    bpy.ops.mesh.select_all(action="DESELECT")
    pick(bpy.context.object, range(16, 48))
    ops.fill()
    assert sizes() == {4: 32}
    assert vertices()[48:, 2] == pytest.approx(0, abs=1e-6)


def test_a_sharp_edge_runs_on_through_the_hole():
    cube(7)
    before = rows(vertices())
    for edge in list(edited().edges):
        edge.smooth = edge.calc_face_angle() < 1
    select_faces(lambda centre: centre.z > 0.4 and centre.x > 0.4 and abs(centre.y) < 0.5)
    ops.fill()
    assert rows(vertices()) == before
    assert all(edge.smooth == (edge.calc_face_angle() < 1) for edge in list(edited().edges))


def test_a_hole_in_a_flat_top_ignores_the_bevel_beside_it():
    grid(lathed([1.2, 1.2, 1.1, 1], [-1, -0.1, 0, 0], turns(16)), -1, TUBE)
    ops.fill()
    assert new_points()[:, 2] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("holes", [False, True])
def test_the_data_of_the_mesh_runs_on(holes):
    obj = grid(extruded([(x, np.sin(x / 4)) for x in range(14)], 14), slice(0))
    map_uvs(lambda point, centre: (point.x / 13, point.y / 13))
    bpy.ops.object.mode_set(mode="OBJECT")
    group = obj.vertex_groups.new()
    for vertex in obj.data.vertices:
        group.add([vertex.index], vertex.co.y / 13, "REPLACE")
    for face in obj.data.polygons:
        face.material_index, face.use_smooth = int(face.center.x > 6), face.center.x > 6
    obj.shape_key_add(name="Basis")
    key = obj.shape_key_add(name="Tall")
    key.data.foreach_set("co", (evaluated(obj) * (1, 1, 2)).ravel())
    select_faces(lambda centre: 3 < centre.x < 9 and 3 < centre.y < 9)
    if holes:
        open_selected()
    ops.fill()
    for face in new_faces():
        assert uvs(face) == pytest.approx(np.array([vertex.co.xy / 13 for vertex in list(face.verts)]), abs=0.002)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert not obj.data.validate()
    assert all(face.material_index == face.use_smooth == (face.center.x > 6) for face in obj.data.polygons)
    key.value = 0
    plain = evaluated(obj)
    assert [group.weight(index) for index in range(196)] == pytest.approx(plain[:, 1] / 13, abs=0.002)
    key.value = 1
    assert evaluated(obj) == pytest.approx(plain * (1, 1, 2), abs=1e-5)


def test_two_uv_islands_each_run_on():
    def uv_of(point, centre):
        return (point.x / 30, point.y / 30) if centre.x < 6 else (1 - point.x / 30, point.y / 30 + 0.5)

    sheet()
    map_uvs(uv_of)
    select_faces(lambda centre: 3 < centre.x < 9 and 3 < centre.y < 9)
    open_selected()
    ops.fill()
    for face in new_faces():
        expected = [uv_of(vertex.co, face.calc_center_median()) for vertex in list(face.verts)]
        assert uvs(face) == pytest.approx(np.array(expected), abs=1e-5)


def test_the_lid_of_a_cylinder_gets_an_island():
    bpy.ops.mesh.primitive_cylinder_add(end_fill_type="NOTHING")
    edit(obj := bpy.context.object)
    pick(obj, [vertex.index for vertex in list(edited().verts) if vertex.co.z > 0])
    ops.fill(sigma=0)
    densities = np.array([uv_area(face) / face.calc_area() for face in new_faces()])
    assert densities == pytest.approx(uv_area(faces()[0]) / faces()[0].calc_area(), rel=1e-3)


def test_a_clipped_seam_is_not_crossed():
    obj = grid(lathed([1] * 9, np.linspace(2, 0, 9), np.linspace(-np.pi / 2, np.pi / 2, 13)), slice(0))
    obj.modifiers.new("Mirror", "MIRROR").use_clip = True
    select_faces(lambda centre: centre.y > 0.6 and 0.5 < centre.z < 1.5)
    ops.fill()
    assert (len(faces()), borders()) == (96, 40)
    assert vertices()[:, 0].min() > -1e-6
    assert np.hypot(*vertices().T[:2]) == pytest.approx(1, abs=1e-3)


def outer_border():
    sheet(5)
    bpy.ops.mesh.select_non_manifold()


def wavy_outer_border():
    grid(extruded([(x, 3 * np.sin(x / 2)) for x in range(21)], 21), slice(0))
    bpy.ops.mesh.select_non_manifold()


def closed_mesh():
    cube(1)


@pytest.mark.parametrize(
    ("prepare", "cause"),
    [
        (lambda: sheet(3), "Select the borders"),
        (closed_mesh, "leave a border"),
        (outer_border, "outer border"),
        (wavy_outer_border, "outer border"),
        (lambda: grid(tube([0, 1]), (0, slice(5)), TUBE), "is open"),
        (lambda: grid(tube([0, 1, 2]), 1, TUBE), "between two faces"),
        (lambda: grid(tube([0, 1], 401) + np.outer(np.cos(2 * turns(401)), (0, 0, 0.1)), 0, TUBE), "limit is 400"),
        (lambda: grid(tube([0, 1]) * (1, 0, 1), 0, TUBE), "no area"),
    ],
)
def test_refusals_change_nothing(prepare, cause):
    prepare()
    before = vertices().tolist(), len(faces())
    with pytest.raises(RuntimeError, match=cause):
        ops.fill()
    assert (vertices().tolist(), len(faces())) == before


@pytest.mark.parametrize("options", [{"sigma": 2}, {"turn": 0.5}])
def test_bad_options_are_named(options):
    holed(polygon(4, 2))
    with pytest.raises(ValueError, match=next(iter(options))):
        module("api.faces").fill(**options)
