"""A mesh in arrays, and the way its edge lines run on through its vertices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import spread, starts_of
from ..checks import Array, Indices, Mask
from ..geometry.vectors import dot, rows, unit
from ..ordering.chains import half_edges_of, twins

# The most faces that a tool looks past the selection.
REACH = 4
# At a pole, a line runs on if one edge is this straight (a cosine), and straighter than all others by the margin.
# Without the margin, rounding would choose between two that are alike, and break a symmetry.
_STRAIGHT, _MARGIN = 0.6, 0.005
_MAX_VALENCE = 8


@dataclass(frozen=True, eq=False)
class EditedMesh:
    """Points (n, 3), edges (m, 2), and the vertex and next edge of each face corner, with the faces' sizes."""

    points: Array
    edges: Indices
    corner_vertices: Indices
    corner_edges: Indices
    sizes: Indices
    selected_vertices: Mask
    hidden_vertices: Mask
    selected_edges: Mask
    sharp_edges: Mask

    @property
    def tails(self) -> Indices:
        """The vertex that each half-edge leaves."""
        return self.edges.ravel()

    def positions(self, vertices: Indices) -> Array:
        return rows(self.points, vertices)

    def steps(self, half_edges: Indices) -> Array:
        return self.positions(self.tails[twins(half_edges)]) - self.positions(self.tails[half_edges])

    def degrees(self, chosen: Mask) -> Indices:
        """How many of the chosen edges meet at each vertex."""
        return np.bincount(self.tails[half_edges_of(chosen)], minlength=len(self.points))

    @cached_property
    def valences(self) -> Indices:
        return np.bincount(self.tails, minlength=len(self.points))

    @cached_property
    def on_border(self) -> Mask:
        """The vertices with an edge that is not between two faces."""
        return self.degrees(np.bincount(self.corner_edges, minlength=len(self.edges)) != 2) > 0

    @cached_property
    def corner_half_edges(self) -> tuple[Indices, Indices]:
        """The two half-edges that leave each corner along its face."""
        ahead = 2 * self.corner_edges
        ahead += self.tails[ahead] != self.corner_vertices
        behind, starts = np.roll(ahead, 1), starts_of(self.sizes)
        behind[starts] = ahead[starts + self.sizes - 1]
        return ahead, twins(behind)

    @cached_property
    def straight_on(self) -> Indices:
        """For each half-edge, the one that leaves its vertex the other way along the same edge line, or -1."""
        return self.straight_on_for(self.points)

    @cached_property
    def _straight_on_by_faces(self) -> Indices:
        """The only edge at the vertex which shares no face with the half-edge, as in Blender's Select Loops."""
        tails, (ahead, behind), half_edges = self.tails, self.corner_half_edges, np.arange(self.edges.size)
        valences = self.valences[tails]
        # A line runs along the rim of an n-gon, and through a vertex that only splits an edge.
        sizes, at = self.sizes.repeat(self.sizes), self.corner_vertices
        few = np.flatnonzero((self.valences <= 3)[at])
        large, at = sizes[few] > 4, at[few]
        faces, ngons = np.bincount(at)[at], np.bincount(at, large)[at]
        passed = few[np.where(self.valences[at] == 2, large | (faces > 1), large & (ngons == 1) & (faces == 3))]
        if len(passed):
            ahead, behind = np.delete(ahead, passed), np.delete(behind, passed)
        beside = np.bincount(ahead, minlength=len(half_edges)) + np.bincount(behind, minlength=len(half_edges))
        # With one half-edge left over, the sum of all less the sum of the others is its number.
        rest = np.bincount(tails, half_edges)[tails] - np.bincount(ahead, behind, len(half_edges))
        rest = (rest - np.bincount(behind, ahead, len(half_edges))).astype(np.intp) - half_edges
        found = np.where((valences - beside == 2) & (rest >= 0) & (rest < len(half_edges)), rest, -1)
        found[found[found] != half_edges] = -1
        return found

    def straight_on_for(self, points: Array) -> Indices:
        """`straight_on`, were the vertices at `points`. At poles, in triangles and in wire, the straightest counts."""
        straight_on = self._straight_on_by_faces.copy()
        half_edges = np.flatnonzero(straight_on < 0)
        valences = self.valences[self.tails[half_edges]]
        half_edges = half_edges[(valences >= 3) & (valences <= _MAX_VALENCE)]
        half_edges = half_edges[np.bincount(self.tails[half_edges])[self.tails[half_edges]] > 1]
        half_edges = half_edges[np.argsort(self.tails[half_edges], kind="stable")]
        vertex, place = spread(np.unique(self.tails[half_edges], return_counts=True)[1])
        fans = np.zeros((vertex.max(initial=0) + 1, _MAX_VALENCE, 3))
        fans[vertex, place] = directions = unit(points[self.tails[twins(half_edges)]] - points[self.tails[half_edges]])
        straightness = -dot(fans[vertex], directions[:, None])
        second, best = np.sort(straightness)[:, -2:].T
        own = np.arange(len(half_edges))
        other = np.where((best > _STRAIGHT) & (best > second + _MARGIN), own - place + straightness.argmax(axis=1), own)
        mutual = (other != own) & (other[other] == own)
        straight_on[half_edges[mutual]] = half_edges[other[mutual]]
        return straight_on
