"""Holding back moves that would turn a face over."""

import numpy as np

from ..arrays import starts_of
from ..checks import Array, Mask
from ..geometry.quads import face_normals
from ..geometry.vectors import dot, norm, ratio
from .edited_mesh import EditedMesh

# A face has turned over when the cosine between its old and new normals falls below this.
_TURNED = 0.05
# On a crease, the mean normal at a vertex falls this far short of length 1. Unfolding leaves at most this share of it.
_CREASE, _REMNANT = 0.15, 0.05
_HALVINGS = 4
# One held vertex can stop the next, all along a loop. After this many rounds, all are held together.
_PATIENCE = 40


def _unfolding(surface: EditedMesh, after: Array) -> Mask:
    """Which faces begin at a crease and end in a smooth surface. If they turn over, it is from the wrong side."""
    at, sizes, bends = surface.corner_vertices, surface.sizes, []
    for points in (surface.points, after):
        sums = np.array([np.bincount(at, axis.repeat(sizes)) for axis in face_normals(points, at, sizes).T]).T
        bends.append(1 - np.minimum.reduceat(ratio(norm(sums), np.bincount(at))[at], starts_of(sizes)))
    return (bends[0] > _CREASE) & (bends[1] < _REMNANT * bends[0])


def safe_shares(surface: EditedMesh, moves: Array) -> Array:
    """How much of its move each vertex can make with no face turned over: 1, a half, a quarter and so on, or none."""
    moving, shares, after = dot(moves, moves) > 0, np.ones(len(moves)), surface.points + moves
    near = np.logical_or.reduceat(moving[surface.corner_vertices], starts_of(surface.sizes))
    corners, sizes = surface.corner_vertices[near.repeat(surface.sizes)], surface.sizes[near]
    old = face_normals(surface.points, corners, sizes)
    least = _TURNED * dot(old, old)
    if not (turned := dot(old, face_normals(after, corners, sizes)) < least).any():
        return shares
    guarded, rounds = ~_unfolding(surface, after)[near], 1
    while True:
        held = np.zeros_like(moving)
        held[corners[(turned & guarded).repeat(sizes)]] = True
        if not (held := held & moving & (shares > 0)).any():
            return shares
        held, rounds = held if rounds % _PATIENCE else moving, rounds + 1
        (index,) = held.nonzero()
        shares[index] = np.where(shares[index] > 0.5**_HALVINGS, shares[index] / 2, 0)
        after[index] = surface.points[index] + moves[index] * shares[index, None]
        faces = np.logical_or.reduceat(held[corners], starts_of(sizes))
        turned[faces] = dot(old[faces], face_normals(after, corners[faces.repeat(sizes)], sizes[faces])) < least[faces]
