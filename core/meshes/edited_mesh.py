"""A mesh in arrays, and the way its edge lines run on through its vertices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import spread, starts_of
from ..checks import Array, Indices, Mask
from ..geometry.vectors import dot, rows, unit
from ..ordering.chains import darts_of

# The most faces that a tool looks past the selection.
REACH = 4
# At a pole, a line runs on if one edge is this straight (a cosine), and straighter than all others by the margin.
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
        """The vertex that each dart leaves."""
        return self.edges.ravel()

    def positions(self, vertices: Indices) -> Array:
        return rows(self.points, vertices)

    def steps(self, darts: Indices) -> Array:
        return self.positions(self.tails[darts ^ 1]) - self.positions(self.tails[darts])

    def degrees(self, chosen: Mask) -> Indices:
        """How many of the chosen edges meet at each vertex."""
        return np.bincount(self.tails[darts_of(chosen)], minlength=len(self.points))

    @cached_property
    def valences(self) -> Indices:
        return np.bincount(self.tails, minlength=len(self.points))

    @cached_property
    def on_border(self) -> Mask:
        """The vertices with an edge that is not between two faces."""
        return self.degrees(np.bincount(self.corner_edges, minlength=len(self.edges)) != 2) > 0

    @cached_property
    def corner_darts(self) -> tuple[Indices, Indices]:
        """The two darts that leave each corner along its face."""
        ahead = 2 * self.corner_edges
        ahead += self.tails[ahead] != self.corner_vertices
        behind, starts = np.roll(ahead, 1), starts_of(self.sizes)
        behind[starts] = ahead[starts + self.sizes - 1]
        return ahead, behind ^ 1

    @cached_property
    def opposite(self) -> Indices:
        """For each dart, the one that leaves its vertex the other way along the same edge line, or -1."""
        return self.opposite_for(self.points)

    @cached_property
    def _opposite_by_faces(self) -> Indices:
        """The only edge at the vertex which shares no face with the dart, as in Blender's Select Loops."""
        tails, (ahead, behind), darts = self.tails, self.corner_darts, np.arange(self.edges.size)
        valences = self.valences[tails]
        # A line runs along the rim of an n-gon, and through a vertex that only splits an edge.
        sizes, at = self.sizes.repeat(self.sizes), self.corner_vertices
        few = np.flatnonzero((self.valences <= 3)[at])
        large, at = sizes[few] > 4, at[few]
        faces, ngons = np.bincount(at)[at], np.bincount(at, large)[at]
        passed = few[np.where(self.valences[at] == 2, large | (faces > 1), large & (ngons == 1) & (faces == 3))]
        if len(passed):
            ahead, behind = np.delete(ahead, passed), np.delete(behind, passed)
        beside = np.bincount(ahead, minlength=len(darts)) + np.bincount(behind, minlength=len(darts))
        # With one dart left over, the sum of all less the sum of the others is its number.
        rest = np.bincount(tails, darts)[tails] - np.bincount(ahead, behind, len(darts))
        rest = (rest - np.bincount(behind, ahead, len(darts))).astype(np.intp) - darts
        found = np.where((valences - beside == 2) & (rest >= 0) & (rest < len(darts)), rest, -1)
        found[found[found] != darts] = -1
        return found

    def opposite_for(self, points: Array) -> Indices:
        """`opposite`, were the vertices at `points`. At poles, among triangles and in wire, the straightest counts."""
        opposite = self._opposite_by_faces.copy()
        darts = np.flatnonzero(opposite < 0)
        valences = self.valences[self.tails[darts]]
        darts = darts[(valences >= 3) & (valences <= _MAX_VALENCE)]
        darts = darts[np.bincount(self.tails[darts])[self.tails[darts]] > 1]
        darts = darts[np.argsort(self.tails[darts], kind="stable")]
        vertex, place = spread(np.unique(self.tails[darts], return_counts=True)[1])
        fans = np.zeros((vertex.max(initial=0) + 1, _MAX_VALENCE, 3))
        fans[vertex, place] = directions = unit(points[self.tails[darts ^ 1]] - points[self.tails[darts]])
        straightness = -dot(fans[vertex], directions[:, None])
        second, best = np.sort(straightness)[:, -2:].T
        own = np.arange(len(darts))
        other = np.where((best > _STRAIGHT) & (best > second + _MARGIN), own - place + straightness.argmax(axis=1), own)
        mutual = (other != own) & (other[other] == own)
        opposite[darts[mutual]] = darts[other[mutual]]
        return opposite
