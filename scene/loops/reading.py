"""A mesh in Edit Mode, as arrays."""

from collections.abc import Iterator

import numpy as np
from bpy.types import MirrorModifier, Object

from ...core.checks import Array, as_finite
from ...core.loops.edited_mesh import EditedMesh
from ..blender.arrays import read, read_attribute, world_matrix


def linear_part(obj: Object) -> Array:
    """The object's rotation and scale. Shapes are judged as the user sees them, in the world."""
    linear = world_matrix(obj)[:3, :3]
    if np.linalg.matrix_rank(linear) < 3:
        raise ValueError(f"{obj.name!r} is scaled to zero along an axis")
    return linear


def surface_of(obj: Object) -> tuple[EditedMesh, Array]:
    """The mesh as Edit Mode shows it, turned and scaled as in the world, and its points in its own space."""
    obj.update_from_editmode()
    # Attributes read many times faster than a mesh's lists, but in Edit Mode only a copy has them. It shares its data.
    mesh, key = obj.to_mesh(), obj.active_shape_key

    try:
        points = read(key.data, "co", 3) if key else read_attribute(mesh, "position", np.float32, width=3)
        points = np.asfortranarray(as_finite(points, f"The vertices of {obj.name!r}"))
        return EditedMesh(
            points=(linear_part(obj) @ points.T).T,
            edges=read_attribute(mesh, ".edge_verts", np.int32, width=2).astype(np.intp).reshape(-1, 2),
            corner_vertices=read_attribute(mesh, ".corner_vert", np.int32).astype(np.intp),
            corner_edges=read_attribute(mesh, ".corner_edge", np.int32).astype(np.intp),
            sizes=np.diff(np.r_[read(mesh.polygons, "loop_start", 1, np.int32), len(mesh.loops)]).astype(np.intp),
            selected_vertices=read_attribute(mesh, ".select_vert", bool, len(points)),
            hidden_vertices=read_attribute(mesh, ".hide_vert", bool, len(points)),
            selected_edges=read_attribute(mesh, ".select_edge", bool, len(mesh.edges)),
            sharp_edges=read_attribute(mesh, "sharp_edge", bool, len(mesh.edges)),
        ), points
    finally:
        obj.to_mesh_clear()


def clipping_planes(obj: Object) -> Iterator[tuple[Array, int, float]]:
    """For each plane at which a Mirror modifier clips: the matrix to its space, its axis, and its reach."""
    for modifier in obj.modifiers:
        if isinstance(modifier, MirrorModifier) and modifier.use_clip and modifier.show_viewport:
            other = modifier.mirror_object
            matrix = np.linalg.pinv(world_matrix(other)) @ world_matrix(obj) if other else np.eye(4)
            yield from ((matrix, axis, modifier.merge_threshold) for axis in range(3) if modifier.use_axis[axis])
