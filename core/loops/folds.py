"""Holding back moves that would turn a face over."""

import numpy as np

from ..arrays import dot, norm, spread, starts_of
from ..checks import Array, Indices, Mask
from .surface import Surface
from .vectors import cross, ratio, rows, unit

# A face has turned over when the cosine between its old and new normals falls below this.
_TURNED = 0.05
# The length of the mean normal at a vertex: above the first it lies in a smooth surface, below the second on a crease.
_SMOOTH, _CREASED = 0.95, 0.85
_HALVINGS = 4


def face_normals(points: Array, corners: Indices, sizes: Indices) -> Array:
    """The unit normals of faces, from their vertices in one flat list."""
    starts = starts_of(sizes)
    # The diagonals of a quad, or two sides of a triangle.
    a, b, c, d = (rows(points, corners[at]) for at in (starts, starts + 1, starts + 2, starts + 3 * (sizes > 3)))
    normals = cross(c - a, d - b)
    face, place = spread(np.maximum(sizes - 4, 0))
    a, b, c = (rows(points, corners[starts[face] + at]) for at in (0, place + 3, place + 4))
    np.add.at(normals, face, cross(b - a, c - a))
    return unit(normals)


def _unfolding(surface: Surface, old: Array, new: Array) -> Mask:
    """Which faces begin at a crease and end in a smooth surface. If they turn over, it is from the wrong side."""
    at, sizes, flatness = surface.corner_vertices, surface.sizes, []
    for normals in (old, new):
        sums = np.array([np.bincount(at, axis.repeat(sizes)) for axis in normals.T]).T
        flatness.append(np.minimum.reduceat(ratio(norm(sums), np.bincount(at))[at], starts_of(sizes)))
    return (flatness[0] < _CREASED) & (flatness[1] > _SMOOTH)


def safe_shares(surface: Surface, moves: Array) -> Array:
    """How much of its move each vertex can make with no face turned over: 1, a half, a quarter and so on, or none."""
    corners, sizes, shares = surface.corner_vertices, surface.sizes, np.ones(len(moves))
    old, new = (face_normals(points, corners, sizes) for points in (surface.points, surface.points + moves))
    least = _TURNED * dot(old, old)
    if not (turned := dot(old, new) < least).any():
        return shares
    guarded, moving, starts = ~_unfolding(surface, old, new), dot(moves, moves) > 0, starts_of(sizes)
    while True:
        held = np.zeros_like(moving)
        held[corners[(turned & guarded).repeat(sizes)]] = True
        if not (held := held & moving & (shares > 0)).any():
            return shares
        shares[held] = np.where(shares[held] > 0.5**_HALVINGS, shares[held] / 2, 0)
        faces = np.logical_or.reduceat(held[corners], starts)
        new = face_normals(surface.points + moves * shares[:, None], corners[faces.repeat(sizes)], sizes[faces])
        turned[faces] = dot(old[faces], new) < least[faces]
