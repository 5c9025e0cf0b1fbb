"""Making moves obey a mesh's symmetry, and the clipping of a Mirror modifier."""

from dataclasses import replace

import numpy as np

from ..arrays import edge_keys
from ..checks import Array, Indices, Mask
from ..geometry.vectors import dot, norm
from .edited_mesh import EditedMesh

# How near Blender's own tools look for a vertex's mirror image.
_MATCH = 2e-5
# A direction along which the vertices of a regular mesh are unlikely to tie.
_SKEW = np.array([2**0.5, 3**0.5, np.pi]) / (5 + np.pi**2) ** 0.5
_MAX_TIES = 64


def _flip(axis: int) -> Array:
    return np.where(np.arange(3) == axis, -1.0, 1.0)


def images_of(points: Array, sources: Indices, axis: int) -> Indices:
    """The number of the point that mirrors each of the `sources`, or -1."""
    wanted = points[sources] * _flip(axis)
    order = np.argsort(heights := points @ _SKEW)
    low, high = (np.searchsorted(heights[order], wanted @ _SKEW + side) for side in (-_MATCH, _MATCH))
    found, nearest = np.full(len(wanted), -1), np.full(len(wanted), _MATCH)
    for step in range(min((high - low).max(initial=0), _MAX_TIES)):
        (asking,) = (low + step < high).nonzero()
        candidates = order[low[asking] + step]
        distances = norm(points[candidates] - wanted[asking])
        better = distances < nearest[asking]
        found[asking[better]], nearest[asking[better]] = candidates[better], distances[better]
    return found


def selected_on_both_sides(mesh: EditedMesh, points: Array, axis: int) -> EditedMesh:
    """The mesh with the visible mirror image of its selection selected too. `points` are in the mesh's own space."""
    (sources,), images = mesh.selected_vertices.nonzero(), np.full(len(points), -1)
    images[sources] = images_of(points, sources, axis)
    images[mesh.hidden_vertices[images]] = -1
    # With a missing vertex, an edge's key is negative.
    edges = np.isin(edge_keys(mesh.edges), edge_keys(images[mesh.edges[mesh.selected_edges]]))
    vertices = np.isin(np.arange(len(points)), images)
    return replace(
        mesh, selected_vertices=mesh.selected_vertices | vertices, selected_edges=mesh.selected_edges | edges
    )


def mirrored(points: Array, moves: Array, axis: int, visible: Mask) -> Array:
    """`moves`, with each visible mirror image moving to match. Two that both move meet halfway."""
    flip, moving = _flip(axis), dot(moves, moves) > 0
    (sources,) = moving.nonzero()
    images = images_of(points, sources, axis)
    usable = (images >= 0) & visible[images]
    sources, images, result = sources[usable], images[usable], moves.copy()
    result[images] = (moves[images] + moves[sources] * flip) / (1 + moving[images, None])
    return result


def clipped(points: Array, moves: Array, to_mirror: Array, axis: int, reach: float) -> Array:
    """`moves`, with no vertex leaving or crossing a plane of the space that the matrix `to_mirror` leads to."""
    row, outward = to_mirror[axis], np.linalg.pinv(to_mirror[:3, :3])[:, axis]
    height, rise = points @ row[:3] + row[3], moves @ row[:3]
    allowed = np.where(abs(height) <= reach, 0, np.where(height * (height + rise) < 0, -height, rise))
    return moves + (allowed - rise)[:, None] * outward
