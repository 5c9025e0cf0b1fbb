"""Reading points from what the user has selected. Nothing here changes the source."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import bmesh
import bpy
import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from bpy.types import Mesh, Object

from ...core.checks import Array, Indices, as_finite, check_count
from ...core.limits import MAX_NET_SIDE, MAX_POINTS
from ...core.ordering.names import natural_key
from ...core.ordering.selection import Selection
from ...core.surfaces.patches.quad_grid import quad_grid
from ..blender.arrays import read, read_attribute, to_world
from ..blender.viewport import set_selected


def mesh_of(obj: Object) -> Mesh:
    return cast(Mesh, obj.data)


def edited_meshes() -> list[Object]:
    """The mesh objects in Edit Mode that have a selection, with the active one, where the last click fell, last."""
    context = bpy.context
    if context.mode != "EDIT_MESH":
        raise ValueError("Select vertices of a mesh in Edit Mode first")
    meshes = [obj for obj in context.objects_in_mode_unique_data if mesh_of(obj).total_vert_sel]
    return sorted(meshes, key=lambda obj: (obj == context.active_object, natural_key(obj.name)))


def click_history(mesh: BMesh) -> list[BMVert | BMEdge | BMFace]:
    """On Python 3.13.5 a comprehension straight over a BMesh sequence raises TypeError, so take a list first."""
    return list(mesh.select_history)  # type: ignore[call-overload]


def _clicks(obj: Object) -> list[int]:
    mesh = bmesh.from_edit_mesh(mesh_of(obj))
    if history := click_history(mesh):
        mesh.verts.index_update()
    return [element.index for element in history if isinstance(element, BMVert)]


def selected_vertices(obj: Object) -> Indices:
    """Outside Edit Mode, in the order of a `Selection`."""
    return np.flatnonzero(read_attribute(mesh_of(obj), ".select_vert", bool))


def _selection(obj: Object, clicks: list[int]) -> Selection:
    mesh, key = mesh_of(obj), obj.active_shape_key
    chosen = selected_vertices(obj)
    edges = np.flatnonzero(read_attribute(mesh, ".select_edge", bool))
    ends = read_attribute(mesh, ".edge_verts", np.int32, width=2)[edges]
    # Edit Mode shows the active shape key.
    points = read(key.data, "co", 3) if key else read_attribute(mesh, "position", np.float32, width=3)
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
    context = bpy.context
    meshes, edited = edited_meshes(), context.objects_in_mode
    check_count(sum(mesh_of(obj).total_vert_sel for obj in meshes), MAX_POINTS, "selected vertices")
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


def quad_net() -> Array:
    """The vertices (rows, columns, 3) of the selected grid of quads, in world space."""
    meshes = edited_meshes()
    if len(meshes) != 1:
        raise ValueError(f"Select a rectangular grid of quads in one mesh, not in {len(meshes)}")
    data = mesh_of(meshes[0])
    check_count(data.total_face_sel, (MAX_NET_SIDE - 1) ** 2, "quads in a net")
    mesh = bmesh.from_edit_mesh(data)
    mesh.verts.index_update()
    mesh.verts.ensure_lookup_table()
    grid = quad_grid([[vertex.index for vertex in face.verts] for face in mesh.faces if face.select])
    if strays := data.total_vert_sel - grid.size:
        raise ValueError(f"Select the grid of quads alone: {strays:,} other vertices are selected too")
    return to_world(meshes[0], np.array([[mesh.verts[index].co[:] for index in row] for row in grid.tolist()]))
