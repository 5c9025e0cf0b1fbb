"""k-harmonic fairing of new faces and their surroundings, with two kinds of weight: see `meshes.fairing`.

By edges, L is the graph's Laplacian. By shape, it is the stiffness matrix of bilinear finite elements, by 2 × 2 Gauss
quadrature, and M is their lumped mass. Those stand in for the cotangent weights, which need triangles.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...arrays import sums_at
from ...checks import Array, Indices, Mask
from ...geometry.quads import distinct_edges, sides_of
from ...geometry.vectors import dot, norm, ratio
from ..fairing import faired
from ..surroundings import Surroundings

_PAIRS = np.array(list(combinations(range(4), 2)))
_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)
# A sliver counts as if it were this wide for its length, which bounds its weights.
_SLIVER = 1e-3


def finite_elements(points: Array, faces: Indices) -> tuple[Indices, Array, Array]:
    """Edges, weights and masses from the faces' true shapes, as bilinear finite elements."""
    corners, weights, masses = points[faces], np.zeros((len(faces), 6)), np.zeros((len(faces), 4))
    i, j = _PAIRS.T
    for u in _GAUSS:
        for v in _GAUSS:
            du, dv = np.array([v - 1, 1 - v, v, -v]), np.array([u - 1, -u, u, 1 - u])
            along_u, along_v = du @ corners, dv @ corners
            area = np.maximum(
                norm(np.cross(along_u, along_v)), _SLIVER * (dot(along_u, along_u) + dot(along_v, along_v))
            )
            slopes = du[:, None] * along_v[:, None] - dv[:, None] * along_u[:, None]
            weights -= ratio(dot(slopes[:, i], slopes[:, j]), 4 * area[:, None])
            masses += np.outer(area / 4, [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])
    pairs = faces[:, _PAIRS].reshape(-1, 2)
    real = pairs[:, 0] != pairs[:, 1]
    edges, numbers = distinct_edges(pairs[real])
    of_edges = sums_at(numbers, weights.reshape(-1, 1)[real], len(edges))
    return edges, of_edges[:, 0], sums_at(faces.ravel(), masses.reshape(-1, 1), len(points))[:, 0]


def membrane(values: Array, edges: Indices, weights: Array | None = None) -> Array:
    """Rows for all vertices, from those of the rim. Each new one is a mean of its neighbours."""
    count = edges.max() + 1
    padded = np.vstack([values, np.zeros((count - len(values), values.shape[1]))])
    return faired(padded, edges, np.arange(count) >= len(values), 1, weights)


class Fairing(NamedTuple):
    """The arguments of the solver, over the points of the surroundings and then the new ones."""

    edges: Indices
    free: Mask
    order: int
    weights: Array
    masses: Array

    def solve(self, old: Array, guess: Array) -> Array:
        """Rows for the new points, from those of the surroundings. New points on an open border keep the guess."""
        return faired(np.vstack([old, guess]), *self)[len(old) :]


class Joined:
    """The surroundings and new faces as one mesh, in which the new vertices are numbered last."""

    def __init__(self, around: Surroundings, faces: Indices) -> None:
        old, rim = len(around.points), len(around.rim)
        self.faces = np.vstack([around.faces, np.where(faces < rim, faces, faces + old - rim)])
        self.count = old + max(0, faces.max() + 1 - rim)
        self.edges, self.side_edges = distinct_edges(sides_of(self.faces)[0])
        # A loose vertex lacks faces on one side, so its curvature is not known.
        self.loose = np.zeros(self.count, bool)
        self.loose[self.edges[np.bincount(self.side_edges) == 1]] = True
        self.new = np.arange(self.count) >= old

    def _fairing(self, edges: Indices, order: int, weights: Array, masses: Array) -> Fairing:
        masses = np.where(self.loose | (masses == 0), np.inf, masses)
        return Fairing(edges, self.new & ~self.loose, order, weights, masses)

    def by_edges(self, order: int, weights: Array) -> Fairing:
        """The fairing that continues the edge lines. It is the more exact, where they run on at an even pace."""
        masses = np.bincount(self.edges.ravel(), weights.repeat(2), self.count).astype(np.float64)
        return self._fairing(self.edges, order, weights, masses)

    def by_shape(self, order: int, points: Array) -> Fairing:
        """The fairing that continues the surface through `points`, however that is cut into faces."""
        edges, weights, masses = finite_elements(points, self.faces)
        return self._fairing(edges, order, weights, masses)
