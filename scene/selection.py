"""Reading points from what the user has selected. Nothing here changes the source."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bmesh
import bpy
import numpy as np

from ..core.checks import Array, as_finite, check_count
from ..core.limits import MAX_POINTS
from ..core.ordering.selection import Selection
from . import native
from .splines import read
from .viewport import set_selected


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


def _clicks(obj: Any) -> list[int]:
    mesh: Any = bmesh.from_edit_mesh(obj.data)
    if len(mesh.select_history):
        mesh.verts.index_update()
    # On Python 3.13.5 a comprehension straight over a BMesh sequence raises TypeError.
    return [element.index for element in list(mesh.select_history) if isinstance(element, bmesh.types.BMVert)]


def _attribute(mesh: Any, name: str, part: str, width: int, dtype: Any) -> Any:
    """An attribute's values. Blender leaves out a selection attribute that is all false."""
    found = mesh.attributes.get(name)
    return read(found.data, part, width, dtype) if found else np.empty((0, width) if width > 1 else 0, dtype)


def _selection(obj: Any, clicks: list[int]) -> Selection:
    mesh, key = obj.data, obj.active_shape_key
    chosen = np.flatnonzero(_attribute(mesh, ".select_vert", "value", 1, bool))
    edges = np.flatnonzero(_attribute(mesh, ".select_edge", "value", 1, bool))
    ends = _attribute(mesh, ".edge_verts", "value", 2, np.int32)[edges]
    # Edit Mode shows the active shape key.
    points = read(key.data, "co", 3) if key else _attribute(mesh, "position", "vector", 3, np.float32)
    return Selection(
        to_world(obj, as_finite(points[chosen], f"The selected vertices of {obj.name!r}")),
        np.searchsorted(chosen, ends[np.isin(ends, chosen).all(axis=1)]),
        np.searchsorted(chosen, np.array(clicks, dtype=np.intp)[np.isin(clicks, chosen)]),
    )


@contextmanager
def leaving_edit_mode() -> Iterator[list[Selection]]:
    """Give each edited mesh's selection, and return to Edit Mode if the block fails.

    Leaving first turns the meshes into arrays. Walking a large BMesh from Python would take twice as long.
    """
    context: Any = bpy.context
    meshes, edited = edited_meshes(), context.objects_in_mode
    check_count(sum(obj.data.total_vert_sel for obj in meshes), MAX_POINTS, "selected vertices")
    clicks = [_clicks(obj) for obj in meshes]
    bpy.ops.object.mode_set(mode="OBJECT")
    try:
        yield [_selection(obj, clicked) for obj, clicked in zip(meshes, clicks, strict=True)]
    except ValueError:
        selected = context.selected_objects
        set_selected(edited)
        bpy.ops.object.mode_set(mode="EDIT")
        set_selected(selected)
        raise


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
        clicked = {element: i for i, element in enumerate(list(mesh.select_history))}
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
