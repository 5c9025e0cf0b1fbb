"""Reading points from what the user has selected. Nothing here changes the source."""

from typing import Any

import bmesh
import bpy
import numpy as np

from ..core.checks import Array, as_finite, check_count
from ..core.limits import MAX_POINTS
from ..core.ordering import Selection
from . import native
from .splines import read


def to_world(obj: Any, points: Array) -> Array:
    matrix = np.array(obj.matrix_world, dtype=np.float64)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def edited_meshes() -> list[Any]:
    """The mesh objects in Edit Mode that have a selection, with the active one, where the last click fell, last."""
    context: Any = bpy.context
    if context.mode != "EDIT_MESH":
        raise ValueError("Select vertices of a mesh in Edit Mode first")
    meshes = [obj for obj in context.objects_in_mode_unique_data if obj.data.total_vert_sel]
    return sorted(meshes, key=lambda obj: (obj == context.active_object, obj.name))


def selected_vertices(obj: Any, mesh: Any) -> tuple[list[Any], Selection]:
    """The selected vertices of an object's edit BMesh, and the same as arrays in world space."""
    check_count(obj.data.total_vert_sel, MAX_POINTS, "selected vertices")
    vertices = [vertex for vertex in mesh.verts if vertex.select and not vertex.hide]
    number = {vertex: i for i, vertex in enumerate(vertices)}
    edges = {edge for vertex in vertices for edge in vertex.link_edges if edge.select}
    pairs = [[number[end] for end in edge.verts] for edge in edges if all(end in number for end in edge.verts)]
    points = as_finite(np.reshape([vertex.co[:] for vertex in vertices], (-1, 3)), f"The vertices of {obj.name!r}")
    clicks = [number[element] for element in mesh.select_history if element in number]
    return vertices, Selection(
        to_world(obj, points), np.array(pairs, dtype=np.intp).reshape(-1, 2), np.array(clicks, dtype=np.intp)
    )


def mesh_selections() -> list[Selection]:
    return [selected_vertices(obj, bmesh.from_edit_mesh(obj.data))[1] for obj in edited_meshes()]


def cable_ends() -> tuple[Array, Array | None]:
    """The two selected faces or vertices in world space, and their normals if both lie on a surface."""
    meshes = edited_meshes()
    faces, vertices = (sum(getattr(obj.data, f"total_{kind}_sel") for obj in meshes) for kind in ("face", "vert"))
    if faces != 2 and vertices != 2:
        raise ValueError(f"Select exactly 2 vertices or 2 faces, not {vertices} vertices and {faces} faces")
    ends, normals = [], []
    for obj in meshes:
        mesh: Any = bmesh.from_edit_mesh(obj.data)
        mesh.normal_update()
        clicked = {element: i for i, element in enumerate(mesh.select_history)}
        elements = [element for element in (mesh.faces if faces == 2 else mesh.verts) if element.select]
        for element in sorted(elements, key=lambda element: clicked.get(element, -1)):
            ends.append(obj.matrix_world @ (element.calc_center_median() if faces == 2 else element.co))
            if (faces == 2 or element.link_faces) and element.normal.length:
                normals.append(obj.matrix_world.to_3x3().inverted_safe().transposed() @ element.normal)
    return np.array(ends, dtype=np.float64), np.array(normals) if len(normals) == 2 else None


def curve_points(obj: Any) -> tuple[list[Array], list[bool]]:
    """The points of each spline of a curve object in local space, and whether it is closed.

    A σ-curve gives its control points. A Bézier spline gives its anchors, and its handles too if it is one segment.
    """
    if native.is_native(obj):
        polygons = native.polygons_of(obj)
        return polygons.split(), polygons.cyclic.tolist()
    obj.update_from_editmode()
    lists, closed = [], []
    for spline in obj.data.splines:
        anchors = spline.bezier_points
        points = read(anchors, "co", 3) if spline.type == "BEZIER" else read(spline.points, "co", 4)[:, :3]
        if len(anchors) == 2 and not spline.use_cyclic_u:
            points = [anchors[0].co, anchors[0].handle_right, anchors[1].handle_left, anchors[1].co]
        lists.append(np.array(points, dtype=np.float64))
        closed.append(spline.use_cyclic_u and len(points) > 2)
    return lists, closed
