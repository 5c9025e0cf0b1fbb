"""The selected places that cables plug into."""

import bmesh
import numpy as np
from bmesh.types import BMFace, BMVert
from bpy.types import Object

from ...core.checks import Array
from .mesh_selection import click_history, edited_meshes, mesh_of


def cable_ends() -> tuple[Array, Array | None, list[tuple[Object, list[int]]]]:
    """The two selected faces or vertices in world space, their normals if both lie on a surface, and their vertices."""
    meshes = edited_meshes()
    faces, vertices = (sum(getattr(obj.data, f"total_{kind}_sel") for obj in meshes) for kind in ("face", "vert"))
    if faces != 2 and vertices != 2:
        raise ValueError(f"Select exactly 2 vertices or 2 faces, not {vertices} vertices and {faces} faces")
    ends, normals, plugs = [], [], []
    for obj in meshes:
        mesh = bmesh.from_edit_mesh(mesh_of(obj))
        mesh.normal_update()
        mesh.verts.index_update()
        clicked = {element: i for i, element in enumerate(click_history(mesh))}
        elements: list[BMFace | BMVert] = [*mesh.faces] if faces == 2 else [*mesh.verts]
        for element in sorted((one for one in elements if one.select), key=lambda element: clicked.get(element, -1)):
            ends.append(
                obj.matrix_world @ (element.calc_center_median() if isinstance(element, BMFace) else element.co)
            )
            plugs.append((obj, [one.index for one in (element.verts if isinstance(element, BMFace) else [element])]))
            if (isinstance(element, BMFace) or element.link_faces) and element.normal.length:
                normals.append(obj.matrix_world.to_3x3().inverted_safe().transposed() @ element.normal)
    return np.array(ends, dtype=np.float64), np.array(normals) if len(normals) == 2 else None, plugs
