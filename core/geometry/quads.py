"""Faces in arrays: their sides, neighbours and normals.

A face is a row of four vertex numbers. A triangle names one of its vertices twice in a row.
"""

import numpy as np

from ..arrays import edge_keys, spread, starts_of
from ..checks import Array, Indices
from .polylines import ring_edges
from .vectors import cross, dot, rows, unit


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


def shared_sides(sides: Indices) -> tuple[Indices, Indices]:
    """The numbers of each two sides that lie on one edge. Three on one edge make two such pairs."""
    keys = edge_keys(sides)
    order = np.argsort(keys, kind="stable")
    (shared,) = (np.diff(keys[order]) == 0).nonzero()
    return order[shared], order[shared + 1]


def area_vector(a: Array, b: Array, c: Array, d: Array) -> Array:
    """The normals of the faces with these corners, each as long as its face is large."""
    return cross(c - a, d - b) / 2


def area_vectors(corners: Array) -> Array:
    """Likewise, for corners (..., 4, 3)."""
    return area_vector(*np.moveaxis(corners, -2, 0))


def face_normals(points: Array, corners: Indices, sizes: Indices) -> Array:
    """The unit normals of faces of any sizes, from their vertices in one flat list."""
    starts = starts_of(sizes)
    first_four = (starts, starts + 1, starts + 2, starts + 3 * (sizes > 3))
    normals = area_vector(*(rows(points, corners[at]) for at in first_four))
    # The rest of an n-gon is a fan of triangles.
    face, place = spread(np.maximum(sizes - 4, 0))
    a, b, c = (rows(points, corners[starts[face] + at]) for at in (0, place + 3, place + 4))
    np.add.at(normals, face, area_vector(a, b, c, a))
    return unit(normals)


def corner_sines(corners: Array) -> Array:
    """The sine of each angle of faces (n, 4, 3). It is negative where a face is hollow."""
    steps = unit(ring_edges(corners))
    return dot(np.cross(np.roll(steps, 1, axis=1), steps), unit(area_vectors(corners))[:, None])


def fold_cosines(points: Array, faces: Indices) -> Array:
    """The cosine between the two faces at each inner edge, and -1 for each face that crosses itself."""
    corners, (sides, owners) = points[faces], sides_of(faces)
    normals, (first, second) = unit(area_vectors(corners)), shared_sides(sides)
    crossed = np.count_nonzero((corner_sines(corners) < 0).sum(axis=1) > 1)
    return np.r_[dot(normals[owners[first]], normals[owners[second]]), np.full(crossed, -1.0)]
