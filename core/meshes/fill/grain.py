"""The grain of a grid of quads: the direction in which it is smoother. It gives fairing anisotropic weights.

A hole across a bevel or a groove is best closed along it. The lines that cross it cannot know what they have missed.
"""

import numpy as np

from ...arrays import groups
from ...checks import Array, Indices
from ...geometry.quads import sides_of
from ...geometry.vectors import dot, ratio
from ..fairing import laplacian
from ..surroundings import Surroundings
from .continuing import Joined

# The lighter direction keeps at least this share of the weight, so that the solve stays well posed.
_LIGHTEST = 1e-5
# The surroundings are at most this many faces from a patch, counted across edges.
_ROUNDS = 6


def _directions(mesh: Joined, around: Surroundings) -> Indices:
    """0 or 1 for each edge, such that the sides of each quad alternate. It is -1 where that cannot be told."""
    owners = sides_of(mesh.faces)[1]
    is_quad = np.bincount(owners) == 4
    quads = mesh.side_edges[is_quad[owners]].reshape(-1, 4)
    new = quads[np.flatnonzero(is_quad) >= len(around.faces)]
    # Item 2e + d stands for "edge e has the direction d", which goes with the other direction for the next side.
    sides, following = new.ravel(), np.roll(new, -1, axis=1).ravel()
    together = groups(2 * len(mesh.edges), np.r_[2 * sides, 2 * sides + 1], np.r_[2 * following + 1, 2 * following])
    directions = np.full(len(mesh.edges), -1)
    if (together[2 * sides] == together[2 * sides + 1]).any():
        # Around a pole of three or five edges, one direction turns into the other.
        return directions
    directions[sides] = together[2 * sides] < together[2 * sides + 1]
    for _ in range(_ROUNDS):
        quad, place = (directions[quads] >= 0).nonzero()
        spread = directions.copy()
        spread[quads[quad]] = (directions[quads[quad, place], None] + place[:, None] + np.arange(4)) % 2
        directions = np.where(directions < 0, spread, directions)
    return directions


def _roughness(points: Array, edges: Indices) -> float:
    """The mean squared third difference along lines of edges."""
    inside = np.bincount(edges.ravel(), minlength=len(points)) == 2
    bends = laplacian(len(points), edges, np.ones(len(edges))).dot(points)
    starts, stops = edges[inside[edges].all(axis=1)].T
    changes = bends[starts] - bends[stops]
    return float(ratio(dot(changes, changes).sum(), np.array(len(changes))))


def grain_weights(mesh: Joined, around: Surroundings) -> Array:
    """A weight for each edge: 1 along the grain, and less across it."""
    directions, old = _directions(mesh, around), ~mesh.new[mesh.edges].any(axis=1)
    roughness = np.array([_roughness(around.points, mesh.edges[old & (directions == each)]) for each in (0, 1)])
    if not roughness.any():
        return np.ones(len(mesh.edges))
    weights = np.maximum(np.sqrt(roughness[::-1] / roughness.max()), _LIGHTEST)
    return np.where(directions < 0, weights.min(), weights[directions])
