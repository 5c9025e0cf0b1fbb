"""Writing a sheet into a mesh and its keys, and finding what the user has added to it."""

from typing import cast

import numpy as np
from bpy.types import Float2Attribute, Mesh, Object
from numpy.typing import NDArray

from ....core.surfaces.sheet import Layout, Sheet
from ...blender.arrays import read

_UV = "UVMap"
_OURS = ("position", "material_index", "sharp_face", _UV)


def build(mesh: Mesh, sheet: Sheet) -> None:
    """Give an empty mesh its smooth quads and UVs."""
    quads = sheet.layout.quads().astype(np.int32)
    mesh.vertices.add(sheet.shapes.shape[1])
    mesh.loops.add(quads.size)
    mesh.polygons.add(len(quads))
    mesh.polygons.foreach_set("loop_start", np.arange(0, quads.size, 4, dtype=np.int32))
    mesh.loops.foreach_set("vertex_index", quads.ravel())
    mesh.update(calc_edges=True)
    mesh.shade_smooth()
    mesh.uv_layers.new(name=_UV, do_init=False).uv.foreach_set("vector", sheet.layout.uvs().astype(np.float32).ravel())


def rebuild(obj: Object, mesh: Mesh, sheet: Sheet) -> None:
    """Like `build` for a mesh with faces, whose first one passes on its material and shading."""
    looks = [(name, getattr(face, name)) for face in mesh.polygons[:1] for name in ("material_index", "use_smooth")]
    groups = obj.vertex_groups.keys()
    mesh.clear_geometry()
    build(mesh, sheet)
    for name, value in looks:
        if getattr(mesh.polygons[0], name) != value:
            mesh.polygons.foreach_set(name, np.full(len(mesh.polygons), value))
    for name in groups:
        if name not in obj.vertex_groups:
            obj.vertex_groups.new(name=name)


def fill(mesh: Mesh, shapes: NDArray[np.float32]) -> None:
    mesh.vertices.foreach_set("co", shapes[0].ravel())
    for key, shape in zip(mesh.shape_keys.key_blocks, shapes, strict=True):
        key.points.foreach_set("co", shape.ravel())
    mesh.update()


def has_layout(mesh: Mesh, layout: Layout) -> bool:
    corners = read(mesh.loops, "vertex_index", dtype=np.int32)
    return len(mesh.vertices) == layout.rows * layout.columns and np.array_equal(corners, layout.quads().ravel())


def painted(obj: Object, mesh: Mesh, layout: Layout) -> str:
    """What the user has put on the vertices and faces of this layout, which another layout would lose; or ""."""
    uvs = cast(Float2Attribute | None, mesh.attributes.get(_UV))
    found = [f"the attribute {one.name!r}" for one in mesh.attributes if one.name[0] != "." and one.name not in _OURS]
    if uvs and not np.allclose(read(uvs.data, "vector", 2), layout.uvs().reshape(-1, 2), atol=1e-6):
        found.append("edited UVs")
    if obj.vertex_groups and any(len(vertex.groups) for vertex in mesh.vertices):
        found.append("vertex weights")
    if np.ptp(read(mesh.polygons, "material_index", dtype=np.int32)):
        found.append("several materials")
    if np.ptp(read(mesh.polygons, "use_smooth", dtype=bool).view(np.int8)):
        found.append("flat and smooth faces")
    if mesh.has_custom_normals or read(mesh.edges, "use_seam", dtype=bool).any():
        found.append("seams or custom normals")
    return ", ".join(found)
