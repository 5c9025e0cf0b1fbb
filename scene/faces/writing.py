"""Adding a patch to a mesh in Edit Mode, with the data of the faces around it."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMLayerItem, BMLoop, BMVert

from ...core.checks import Array
from ...core.meshes.new_faces import Patch
from .borders import Selection

# The kinds of attribute that are blended. The others are copied from the nearest old element.
_BLENDED = ("float", "float_vector", "float_color", "color")
# A blended weight below this is rounding, and does not put a vertex in the group.
_NO_WEIGHT = 1e-6

Corners = tuple[BMLoop, BMLoop]


class Plan(NamedTuple):
    """A patch, Blender's vertex for each point of its surroundings, and its new points in the mesh's own space."""

    patch: Patch
    old: list[BMVert]
    points: Array


def _source_corners(selection: Selection, pairs: list[list[BMVert]]) -> list[Corners]:
    """For each pair of vertices, their corners in the face along them. There are none if all is wire."""
    found: list[Corners | None] = []
    for start, stop in pairs:
        edges = [edge for edge in list(start.link_edges) if edge.select and stop in list(edge.verts)]
        corner = next(filter(None, map(selection.corner_along, edges)), None)
        ends = {each.vert: each for each in (corner, corner.link_loop_next)} if corner else {}
        found.append((ends[start], ends[stop]) if ends else None)
    # A stretch of wire takes the face before it.
    filled = [each for each in found if each][-1:]
    for each in found if filled else ():
        filled.append(each or filled[-1])
    return filled[1:]


def _blended_layers(layers: object) -> list[BMLayerItem]:
    return [layer for kind in _BLENDED for layer in getattr(layers, kind).values()]


def _blend(
    layer: BMLayerItem, old: Sequence[BMVert | BMLoop], new: Sequence[BMVert | BMLoop], blend: Callable[[Array], Array]
) -> None:
    values = np.array([element[layer] for element in old])
    rows = blend(values.reshape(len(old), -1))
    for element, value in zip(new, rows.reshape(-1, *values.shape[1:]).tolist(), strict=True):
        element[layer] = value


def _blend_weights(mesh: BMesh, patch: Patch, rim: list[BMVert], new: list[BMVert]) -> None:
    layer = mesh.verts.layers.deform.active
    if layer is None or not (groups := sorted({group for vertex in rim for group, _ in vertex[layer].items()})):
        return
    weights = patch.blend(np.array([[vertex[layer].get(group, 0.0) for group in groups] for vertex in rim]))
    for row, column in np.argwhere(weights > _NO_WEIGHT).tolist():
        new[row][layer][groups[column]] = weights[row, column]


def _carry_shape_keys(mesh: BMesh, plan: Plan, new: list[BMVert]) -> None:
    if not (keys := mesh.verts.layers.shape.values()):
        return
    offsets = np.array([[(vertex[key] - vertex.co)[:] for key in keys] for vertex in plan.old])
    moves = plan.patch.carry(offsets.reshape(len(offsets), -1)).reshape(len(new), -1, 3)
    for vertex, places in zip(new, (plan.points[:, None] + moves).tolist(), strict=True):
        for key, place in zip(keys, places, strict=True):
            vertex[key] = place


def _new_vertices(mesh: BMesh, plan: Plan, rim: list[BMVert]) -> list[BMVert]:
    patch = plan.patch
    new = [mesh.verts.new(co, rim[near]) for co, near in zip(plan.points.tolist(), patch.nearest.tolist(), strict=True)]
    if new:
        for layer in _blended_layers(mesh.verts.layers):
            _blend(layer, rim, new, patch.blend)
        _blend_weights(mesh, patch, rim, new)
        _carry_shape_keys(mesh, plan, new)
    return new


def _uv_density(face: BMFace, layer: BMLayerItem) -> float:
    """The face's signed area in a UV map, for each unit of its own area."""
    uvs = [corner[layer].uv for corner in list(face.loops)]
    area = face.calc_area()
    return sum(a.cross(b) for a, b in pairwise([*uvs, uvs[0]])) / (2 * area) if area else 0.0


def _write_corners(mesh: BMesh, patch: Patch, sources: list[Corners], new: list[BMLoop]) -> None:
    """`new` has four corners for each face, as `patch.faces` has."""
    old = [corner for pair in sources for corner in pair]
    for layer in _blended_layers(mesh.loops.layers) if old else ():
        _blend(layer, old, new, lambda values: patch.blend_corners(values.reshape(len(sources), 2, -1)))
    for layer in mesh.loops.layers.uv.values():
        uvs, densities = np.zeros((len(patch.edges), 2, 2)), np.zeros(len(patch.edges))
        if old:
            uvs = np.reshape([corner[layer].uv[:] for corner in old], uvs.shape)
            of_face = {face: _uv_density(face, layer) for face in {corner.face for corner in old}}
            densities = np.array([of_face[corner.face] for corner, _ in sources])
        for corner, uv in zip(new, patch.unwrap(uvs, densities).reshape(-1, 2).tolist(), strict=True):
            corner[layer].uv, corner[layer].pin_uv = uv, False


def _run_on_sharp(edge: BMEdge, vertex: BMVert, old_edges: set[BMEdge]) -> None:
    """Mark the new edges that continue a sharp one through a vertex, as far as the other side or a pole."""
    heading = vertex.co - edge.other_vert(vertex).co
    onward = [each for each in list(vertex.link_edges) if each not in old_edges]
    onward = sorted(onward, key=lambda each: heading.dot((vertex.co - each.other_vert(vertex).co).normalized()))[:1]
    while len(onward) == 1 and onward[0].smooth:
        (edge,) = onward
        edge.smooth, vertex = False, edge.other_vert(vertex)
        if not old_edges.isdisjoint(vertex.link_edges):
            return
        beside = set(edge.link_faces)
        onward = [each for each in list(vertex.link_edges) if beside.isdisjoint(each.link_faces)]


def write(selection: Selection, plan: Plan) -> list[BMFace]:
    """Add the faces, and return them. One that the mesh has already is returned as it is."""
    mesh, patch = selection.mesh, plan.patch
    rim = plan.old[: len(patch.around.rim)]
    sources = _source_corners(selection, [[rim[a], rim[b]] for a, b in patch.edges.tolist()])
    old_edges = {edge for vertex in rim for edge in list(vertex.link_edges)}
    vertices = rim + _new_vertices(mesh, plan, rim)

    faces, corners = [], []
    for numbers, source in zip(patch.faces.tolist(), patch.sources.tolist(), strict=True):
        own = [vertices[number] for number in dict.fromkeys(numbers)]
        if max(numbers) >= len(rim) or not (face := mesh.faces.get(own)):
            face = mesh.faces.new(own, sources[source][0].face) if sources else mesh.faces.new(own)
            for corner in list(face.loops) if sources else ():
                corner.copy_from(sources[source][0])
        at = {corner.vert: corner for corner in list(face.loops)}
        corners += [at[vertices[number]] for number in numbers]
        faces.append(face)
    _write_corners(mesh, patch, sources, corners)

    for vertex in rim:
        for edge in list(vertex.link_edges):
            if edge in old_edges and not (edge.smooth or edge.select):
                _run_on_sharp(edge, vertex, old_edges)
    return faces
