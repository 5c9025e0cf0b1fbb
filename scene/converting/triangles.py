"""The triangles of a baked copy. Blender cuts fills and caps anew on each frame, and the copy must keep one cut."""

from typing import NamedTuple

import bmesh
import numpy as np
from bpy.types import Mesh

from ...core.baking.fillings import Flat, cross, folded_shares, lasting_filling, signed_areas
from ...core.checks import Array, Indices
from ...core.geometry.vectors import norm

# The area of the kept cut may differ from that of Blender's own by this share. A fold or a hole would show in it.
_AREA_SLACK = 0.01
# A length below this share of the object's size is float32's rounding.
_NEGLIGIBLE = 1e-6


class Misfit(NamedTuple):
    """The number of the first frame that a cut does not fit, and what its flat fills do there, or ""."""

    number: int
    cause: str


def area(points: Array, triangles: Indices) -> float:
    a, b, c = points[triangles.T]
    return float(norm(np.cross(b - a, c - a)).sum() / 2)


def _in_plane(shapes: Array) -> Flat:
    return shapes[..., :2] @ np.array([1, 1j])


def _fills(shapes: Array, triangles: Indices) -> list[tuple[Indices, slice]]:
    """The numbers of the triangles at each height that lie flat on all frames, as the fill of a 2D curve does.

    With them comes the slice that puts their corners in counterclockwise order.
    """
    slack = _NEGLIGIBLE * np.ptp(shapes, axis=1).max()
    is_flat = np.ones(len(triangles), dtype=bool)
    for shape in shapes:
        is_flat &= np.ptp(shape[triangles, 2], axis=1) <= slack
    heights = shapes[0, triangles[:, 0], 2]
    fills = []
    for height in np.unique(heights[is_flat]):
        members = np.flatnonzero(is_flat & (heights == height))
        faces_up = signed_areas(_in_plane(shapes[[0, -1]]), triangles[members]).sum() >= 0
        fills.append((members, slice(None, None, 1 if faces_up else -1)))
    return fills


def lasting(shapes: Array, triangles: Indices) -> Indices:
    """The triangles of one frame, with each flat fill that would fold on another frame cut anew."""
    kept, flat = triangles.copy(), _in_plane(shapes)
    for members, order in _fills(shapes, triangles):
        fill = triangles[members, order]
        if folded_shares(flat, fill).max() > _NEGLIGIBLE:
            kept[members, order] = lasting_filling(flat, fill)
    return kept


def misfit(shapes: Array, triangles: Indices, areas: Array) -> Misfit | None:
    """Where the triangles fail to stand for Blender's own, which have these `areas`."""
    for number, (shape, true) in enumerate(zip(shapes, areas, strict=True)):
        # A cap that shrinks to nothing has no area to take a share of.
        speck = (100 * _NEGLIGIBLE * norm(np.ptp(shape, axis=0))) ** 2
        if abs(area(shape, triangles) - true) <= _AREA_SLACK * true + speck:
            continue
        flat = _in_plane(shape[None])
        fills = [triangles[members, order] for members, order in _fills(shapes, triangles)]
        if any(cross(flat[0], fill) for fill in fills):
            return Misfit(number, "its outlines cross or touch")
        if any(folded_shares(flat, fill)[0] > _NEGLIGIBLE for fill in fills):
            return Misfit(number, "its outlines have slid too far past each other")
        return Misfit(number, "")
    return None


def replace(mesh: Mesh, triangles: Indices) -> None:
    """Cut the mesh's triangles anew. Each passes on its material, and each vertex keeps its UVs."""
    edited = bmesh.new()
    try:
        edited.from_mesh(mesh)
        vertices, old = list(edited.verts), [face for face in edited.faces if len(face.verts) == 3]
        corners = {corner.vert: corner for face in old for corner in face.loops}
        wanted = set()
        for model, numbers in zip(old, triangles.tolist(), strict=True):
            points = [vertices[number] for number in numbers]
            face = edited.faces.get(points)
            if not face:
                face = edited.faces.new(points, model)
                for corner in face.loops:
                    corner.copy_from(corners[corner.vert])
            wanted.add(face)
        bmesh.ops.delete(edited, geom=[face for face in old if face not in wanted], context="FACES")
        edited.to_mesh(mesh)
    finally:
        edited.free()
