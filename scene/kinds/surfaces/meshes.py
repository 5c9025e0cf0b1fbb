"""Writing a sheet into a mesh and its keys, and telling whether the mesh is still as it was written."""

import zlib
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Mesh, Object
from numpy.typing import NDArray

from ....core.arrays import edge_keys, starts_of
from ....core.checks import Indices, Mask
from ....core.surfaces.sheet import Sheet
from ...blender.arrays import read, read_attribute

UV_MAP = "UVMap"


class Written(NamedTuple):
    """What was put into a mesh: checksums of its faces and UVs, and the `sharp` and `cap_faces` of its sheet."""

    faces: str
    uvs: str
    sharp: Indices
    cap_faces: int

    @classmethod
    def of(cls, sheet: Sheet) -> "Written":
        corners, uvs, _ = sheet.faces
        return cls(_checksum(corners, "<i4"), _checksum(uvs, "<f4"), sheet.sharp, sheet.cap_faces)


def _checksum(values: NDArray, dtype: str) -> str:
    return f"{zlib.crc32(values.astype(dtype).tobytes()):08x}"


def has_faces(mesh: Mesh, written: Written) -> bool:
    return _checksum(read(mesh.loops, "vertex_index", dtype=np.int32), "<i4") == written.faces


def has_edited_uvs(mesh: Mesh, written: Written) -> bool:
    return (
        UV_MAP in mesh.uv_layers and _checksum(read_attribute(mesh, UV_MAP, np.float32, width=2), "<f4") != written.uvs
    )


def _among(mesh: Mesh, pairs: Indices) -> Mask:
    """Which edges of the mesh join one of these pairs of vertices."""
    if not len(pairs):
        return np.zeros(len(mesh.edges), dtype=bool)
    return np.isin(edge_keys(read(mesh.edges, "vertices", 2, np.int32)), edge_keys(pairs))


def _sharp(mesh: Mesh) -> Mask:
    return read_attribute(mesh, "sharp_edge", bool, len(mesh.edges))


def has_edited_sharp_edges(mesh: Mesh, written: Written) -> bool:
    return not np.array_equal(_sharp(mesh), _among(mesh, written.sharp))


def has_mixed_shading(mesh: Mesh, written: Written) -> bool:
    """Whether the walls, or else the caps, have both flat and smooth faces."""
    smooth = read(mesh.polygons, "use_smooth", dtype=bool)
    return any(part.any() and not part.all() for part in np.split(smooth, [len(smooth) - written.cap_faces]))


def move_sharp_edges(mesh: Mesh, old: Indices, new: Indices) -> None:
    """Mark the `new` edges in place of the `old`. An edge that the user has marked or cleared stays so."""
    if len(old) or len(new):
        now = _sharp(mesh)
        by_hand = now != _among(mesh, old)
        mesh.edges.foreach_set("use_edge_sharp", np.where(by_hand, now, _among(mesh, new)))


def build(mesh: Mesh, sheet: Sheet) -> None:
    """Give an empty mesh its faces, sharp edges and UVs."""
    corners, uvs, sizes = sheet.faces
    mesh.vertices.add(sheet.shapes.shape[1])
    mesh.loops.add(len(corners))
    mesh.polygons.add(len(sizes))
    mesh.polygons.foreach_set("loop_start", starts_of(sizes).astype(np.int32))
    mesh.loops.foreach_set("vertex_index", corners.astype(np.int32))
    mesh.update(calc_edges=True)
    mesh.shade_smooth()
    if sheet.cap_faces:
        mesh.polygons.foreach_set("use_smooth", np.arange(len(sizes)) < len(sizes) - sheet.cap_faces)
    move_sharp_edges(mesh, sheet.sharp[:0], sheet.sharp)
    mesh.uv_layers.new(name=UV_MAP, do_init=False).uv.foreach_set("vector", uvs.astype(np.float32).ravel())


def rebuild(obj: Object, sheet: Sheet) -> None:
    """Like `build` for a mesh with faces, whose first one passes on its material and shading."""
    mesh, groups, looks = cast(Mesh, obj.data), obj.vertex_groups.keys(), {}
    if mesh.polygons:
        looks = {name: getattr(mesh.polygons[0], name) for name in ("material_index", "use_smooth")}
    mesh.clear_geometry()
    build(mesh, sheet)
    for name, value in looks.items():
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
