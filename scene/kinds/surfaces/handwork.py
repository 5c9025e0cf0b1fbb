"""Finding the work that a user has put into a surface's vertices and faces, which other faces would lose."""

from collections.abc import Iterator

import bpy
import numpy as np
from bpy.types import ClothModifier, Mesh, MeshCacheModifier, Modifier, MultiresModifier, Object, SoftBodyModifier

from ...blender.arrays import read, read_attribute
from . import meshes

# These are the mesh itself, or are examined more closely below.
_OURS = {"position", ".edge_verts", ".corner_vert", ".corner_edge", "material_index", "sharp_face", "sharp_edge"}
_SELECTIONS = (".select_", ".uv_select_", ".vs.", ".es.")
# Blender's own attributes hold nothing while all their values are the default. It hides those that start with a dot.
_WITH_DEFAULTS = {
    ".sculpt_mask": ("a sculpt mask", np.float32, 0),
    ".sculpt_face_set": ("face sets", np.int32, 1),
    ".hide_vert": ("hidden parts", bool, False),
    ".hide_edge": ("hidden parts", bool, False),
    ".hide_poly": ("hidden parts", bool, False),
    f".pn.{meshes.UV_MAP}": ("pinned UVs", bool, False),
    ".uv_seam": ("seams", bool, False),
    "uv_seam": ("seams", bool, False),
}
# The modifiers that remember vertices by their numbers, and the property that says whether they do so now.
_BINDINGS = {
    "CORRECTIVE_SMOOTH": "is_bind",
    "LAPLACIANDEFORM": "is_bind",
    "MESH_DEFORM": "is_bound",
    "SURFACE_DEFORM": "is_bound",
}


def _in_attributes(mesh: Mesh) -> Iterator[str]:
    for name in mesh.attributes.keys():  # noqa: SIM118
        if name in _WITH_DEFAULTS:
            label, dtype, default = _WITH_DEFAULTS[name]
            if (read_attribute(mesh, name, dtype) != default).any():
                yield label
        elif name not in _OURS and name != meshes.UV_MAP and not name.startswith(_SELECTIONS):
            yield f"the attribute {name!r}"


def _has_freestyle_marks(mesh: Mesh) -> bool:
    """Newer versions keep them as attributes."""
    return any(
        hasattr(elements[0], "use_freestyle_mark") and read(elements, "use_freestyle_mark", dtype=bool).any()
        for elements in (mesh.edges, mesh.polygons)
    )


def _in_elements(mesh: Mesh, written: meshes.Written) -> Iterator[str]:
    if meshes.has_edited_uvs(mesh, written):
        yield "edited UVs"
    if meshes.has_edited_sharp_edges(mesh, written):
        yield "sharp edges"
    if np.ptp(read(mesh.polygons, "material_index", dtype=np.int32)):
        yield "several materials"
    if meshes.has_mixed_shading(mesh, written):
        yield "flat and smooth faces"
    if mesh.has_custom_normals:
        yield "custom normals"
    if len(mesh.skin_vertices):
        yield "skin radii"
    if _has_freestyle_marks(mesh):
        yield "Freestyle marks"
    if not np.bincount(read(mesh.loops, "edge_index", dtype=np.int32), minlength=len(mesh.edges)).all():
        yield "loose edges"


def _sculpts(users: list[Object]) -> list[tuple[Object, MultiresModifier]]:
    """The mesh holds a Multires sculpt where Python cannot see it, so any level counts."""
    return [
        (user, modifier)
        for user in users
        for modifier in user.modifiers
        if isinstance(modifier, MultiresModifier) and modifier.total_levels
    ]


def in_mesh(mesh: Mesh, users: list[Object], written: meshes.Written) -> str:
    """In words, the work that the mesh holds, and that Rebuild discards; or ""."""
    found = [*_in_attributes(mesh), *_in_elements(mesh, written)]
    if any(user.vertex_groups for user in users) and any(len(vertex.groups) for vertex in mesh.vertices):
        found.append("vertex weights")
    found += [f"the Multires sculpt of {modifier.name!r} on {user.name!r}" for user, modifier in _sculpts(users)]
    return ", ".join(dict.fromkeys(found))


def clear_multires(users: list[Object]) -> None:
    """Take back the levels of a sculpt that is about to go. Only a new modifier has none."""
    for user, modifier in _sculpts(users):
        name, place = modifier.name, user.modifiers.find(modifier.name)
        user.modifiers.remove(modifier)
        user.modifiers.new(name, "MULTIRES")
        user.modifiers.move(user.modifiers.find(name), place)


def _is_bound(modifier: Modifier) -> bool:
    return modifier.type in _BINDINGS and getattr(modifier, _BINDINGS[modifier.type])


def _ties_of(user: Object) -> Iterator[str]:
    for modifier in user.modifiers:
        where = f"{modifier.name!r} on {user.name!r}"
        if _is_bound(modifier):
            yield f"the binding of {where}"
        elif isinstance(modifier, ClothModifier | SoftBodyModifier) and modifier.point_cache.is_baked:
            yield f"the bake of {where}"
        elif isinstance(modifier, MeshCacheModifier) and modifier.filepath:
            yield f"the cache of {where}"
    for system in user.particle_systems:
        if system.is_edited:
            yield f"the combed hair of {system.name!r} on {user.name!r}"


def tied_to(users: list[Object]) -> str:
    """In words, the work outside the mesh that counts on its vertices, and that Rebuild leaves alone; or ""."""
    found = [tie for user in users for tie in _ties_of(user)]
    for other in bpy.data.objects:
        for modifier in filter(_is_bound, other.modifiers):
            if getattr(modifier, "target", None) in users or getattr(modifier, "object", None) in users:
                found.append(f"the binding of {modifier.name!r} on {other.name!r}")
    return ", ".join(found)
