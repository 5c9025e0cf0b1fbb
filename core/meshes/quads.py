"""Faces as rows of four vertex numbers. A triangle names one of its vertices twice in a row."""

import numpy as np

from ..arrays import edge_keys
from ..checks import Array, Indices
from ..geometry.polylines import ring_area, ring_edges
from ..geometry.vectors import dot, norm, unit


def sheet_faces(sheet: Indices) -> Indices:
    """The faces of a table of vertex numbers, row by row. Those of the first row run along it."""
    return np.stack([sheet[:-1, :-1], sheet[:-1, 1:], sheet[1:, 1:], sheet[1:, :-1]], axis=-1).reshape(-1, 4)


def sides_of(faces: Indices) -> tuple[Indices, Indices]:
    """Each side of each face as two vertices in the face's order, and the number of that face."""
    sides = np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2)
    (real,) = (sides[:, 0] != sides[:, 1]).nonzero()
    return sides[real], real // 4


def distinct_edges(pairs: Indices) -> tuple[Indices, Indices]:
    """The edges among pairs of vertices, each once, and the edge of each pair."""
    _, first, numbers = np.unique(edge_keys(pairs), return_index=True, return_inverse=True)
    return pairs[first], numbers


def area_vectors(corners: Array) -> Array:
    """The normals of faces (..., 4, 3), each as long as its face is large."""
    return np.cross(corners[..., 2, :] - corners[..., 0, :], corners[..., 3, :] - corners[..., 1, :]) / 2


def ring_radius(ring: Array) -> float:
    """Twice the area over the perimeter: a circle's radius, and about the width of a slot."""
    return float(2 * norm(ring_area(ring)) / norm(ring_edges(ring)).sum())


def sums_at(places: Indices, vectors: Array, count: int) -> Array:
    """For each of `count` places, the sum of its vectors."""
    return np.stack([np.bincount(places, column, count) for column in vectors.T], axis=1).astype(np.float64)


def corner_sines(corners: Array) -> Array:
    """The sine of each angle of faces (n, 4, 3). It is negative where a face is hollow."""
    steps = unit(ring_edges(corners))
    return dot(np.cross(np.roll(steps, 1, axis=1), steps), unit(area_vectors(corners))[:, None])


def fold_cosines(points: Array, faces: Indices) -> Array:
    """The cosine between the two faces at each inner edge, and -1 for each face that crosses itself."""
    corners, (sides, owners) = points[faces], sides_of(faces)
    normals, keys = unit(area_vectors(corners)), edge_keys(sides)
    order = np.argsort(keys, kind="stable")
    (shared,) = (np.diff(keys[order]) == 0).nonzero()
    crossed = np.count_nonzero((corner_sines(corners) < 0).sum(axis=1) > 1)
    return np.r_[dot(normals[owners[order[shared]]], normals[owners[order[shared + 1]]]), np.full(crossed, -1.0)]
