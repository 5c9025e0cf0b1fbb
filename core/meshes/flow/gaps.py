"""Gaps, and the edge lines that lead up to them.

A gap is a run of vertices to move, on one edge line, with a vertex that stays at either end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import starts_of
from ...checks import Array, Indices, Mask
from ...geometry.arcs import circle_tangent, other_end
from ...geometry.vectors import dot, norm, ratio, rows, unit
from ...ordering.chains import Paths, darts_of, pair_darts, trace
from ..edited_mesh import EditedMesh

# A box's corners stop the flow, and those of a hexagon do not.
DEFAULT_ANGLE = float(np.radians(80))
# A side alone decides once it fits a circle this many times better than the circle across the gap fits it.
_TRUST = 10.0
# Two sides bend round a gap together once each aims across it this many times better than a straight side would.
_ROUND = 1.5
# A bevel is a corner. It is below this share of the edge beside it, and turns by this share of a corner's angle.
_BEVEL, _BEVEL_TURN = 0.35, 0.3


def within(before: Array, after: Array, angle: float) -> Mask:
    """Whether two steps have a length, and turn by no more than `angle`."""
    lengths = np.sqrt(dot(before, before) * dot(after, after))
    # The slack lets a turn of exactly `angle` pass, however float32 has rounded it.
    return (dot(before, after) >= (np.cos(angle) - 1e-5) * lengths) & (lengths > 0)


def _creased(mesh: EditedMesh, sharp: Mask, mates: Indices) -> Indices:
    """`mates`, parted wherever a sharp edge meets their line from the side."""
    if not sharp.any():
        return mates
    own = sharp.repeat(2).astype(np.intp)
    return np.where(mesh.degrees(sharp)[mesh.tails] > own + own[mates], -1, mates)


def _crossings(mesh: EditedMesh, loops: Mask) -> Indices:
    """The darts by which an edge line crosses a loop. Among triangles, two lines cross and the shorter counts."""
    tails, opposite, free = mesh.tails, mesh.opposite, ~loops.repeat(2)
    degrees = mesh.degrees(loops)
    darts = np.flatnonzero(((degrees == 1) | (degrees == 2))[tails] & free & (opposite >= 0) & free[opposite])
    several = np.bincount(tails[darts])[tails[darts]] > 2
    rivals = darts[several]
    lengths = norm(mesh.steps(rivals)) + norm(mesh.steps(opposite[rivals]))
    shortest = np.full(len(mesh.points), np.inf)
    np.minimum.at(shortest, tails[rivals], lengths)
    return np.concatenate([darts[~several], rivals[lengths <= 1.001 * shortest[tails[rivals]]]])


def gaps_of(mesh: EditedMesh, loops: Mask, sharp: Mask, across: bool) -> Paths:
    """The gaps in the lines that cross the loops, or in the loops themselves."""
    mates = pair_darts(mesh.edges, _crossings(mesh, loops) if across else darts_of(loops))
    mates = _creased(mesh, sharp, mates)
    gaps = trace(mesh.edges, (mates[::2] >= 0) | (mates[1::2] >= 0), mates)
    start, stop = gaps.vertices[gaps.first], gaps.vertices[gaps.last]
    usable = norm(mesh.positions(stop) - mesh.positions(start)) > 0
    if across:
        usable &= ~(mesh.selected_vertices[start] & mesh.selected_vertices[stop])
    return gaps.only(usable)


def facing(values: NDArray) -> NDArray:
    """For each side, the value at the other end of its gap. The sides are the starts of all gaps, then their stops."""
    return np.roll(values, len(values) // 2, axis=0)


class Ends(NamedTuple):
    """For each side: the direction into the gap, whether it is a corner, and its gap's misfit.

    The misfit is about the angle by which the vertices around the gap miss a circle or a line.
    """

    tangents: Array
    corners: Mask
    misfits: Array


class Sides:
    """How the edge lines arrive at both ends of gaps. At poles, they are told from the vertices at `points`."""

    def __init__(self, mesh: EditedMesh, points: Array, gaps: Paths, sharp: Mask, angle: float) -> None:
        self._mesh, self._points, self._angle, self._counts = mesh, points, angle, np.tile(gaps.counts, 2)
        # The darts that lead from each end vertex into the gap, and away from it.
        onward = _creased(mesh, sharp, mesh.opposite_for(points))
        self.entries = np.r_[gaps.darts[starts_of(gaps.counts)], gaps.darts[gaps.counts.cumsum() - 1] ^ 1]
        self.exits, self.vertices = onward[self.entries], mesh.tails[self.entries]
        self.chords = mesh.positions(facing(self.vertices)) - mesh.positions(self.vertices)
        # The vertices past which the surface does not run on: borders, sharp edges, and the corners that walks find.
        self._marked = mesh.on_border | (mesh.degrees(sharp) > 0)
        self.creases = self._marked.copy()
        self._steps, (self._one, self._two, self._three) = self._walk(onward)

        # Directions at the end: of the last edge, of the circle across the gap, and of the side's own circle.
        near, middle, far = self._steps
        before = circle_tangent(middle, near)
        self._edge, self._inner, self._outer = unit(near), circle_tangent(near, self.chords), other_end(before, near)
        self._bend = norm(self._outer - self._edge)
        # How far the side's own circle is from the one across the gap, and from the one a vertex further out.
        self._mismatch = np.where(self._two, norm(self._outer - self._inner), 0.0)
        self._doubt = np.where(self._three, norm(before - other_end(circle_tangent(far, middle), middle)), np.inf)

    def _walk(self, onward: Indices) -> tuple[list[Array], list[Mask]]:
        """The last three steps of each line, nearest first, and which of them come before its end or a corner."""
        mesh, darts, going = self._mesh, self.exits, np.ones(len(self.exits), bool)
        # A walk leaps over any other gap, as the vertices in it are about to move.
        landing = np.arange(mesh.edges.size)
        landing[self.entries] = facing(self.entries) ^ 1
        steps: list[Array] = []
        known: list[Mask] = []
        here = mesh.positions(self.vertices)
        for _ in range(3):
            going, back = going & (darts >= 0), landing[darts] ^ 1
            there = mesh.positions(mesh.tails[back])
            step = here - there
            smooth = within(step, steps[-1], self._angle) if steps else dot(step, step) > 0
            self.creases[mesh.tails[darts[going & ~smooth]]] = True
            here, darts, going = there, onward[back], going & smooth
            steps.append(step)
            known.append(going)
        # A bevel may come after the first step too.
        near, middle, far = steps
        bevels = known[2] & (dot(middle, middle) < _BEVEL**2 * dot(near, near)) & ~within(far, near, self._angle)
        self.creases[mesh.tails[landing[self.exits[bevels]] ^ 1]] = True
        return steps, [known[0], known[1] & ~bevels, known[2] & ~bevels]

    def _circling(self, trust: float) -> Mask:
        """Whether the side's own circle runs on to the far end of the gap."""
        return self._two & (trust * self._mismatch < norm(self._inner - self._edge))

    def _smooth(self) -> Mask:
        """Whether the line runs on into the gap with no corner."""
        return self._circling(_TRUST) | self._one & within(self._edge, self.chords, self._angle)

    def _turning_back(self) -> Mask:
        """A long gap may be a U-turn, whose first edge says more than its chord. In a short one it may be damage."""
        long = self._one & (self._counts > 3)
        long[long] = within(self._edge[long], self._mesh.steps(self.entries[long]), self._angle)
        return long

    def _completed(self, tangents: Array, known: Mask) -> Array:
        """With one side known the curve is a circular arc, and with none it is straight."""
        mirrored = np.where(facing(known)[:, None], other_end(-facing(tangents), self.chords), unit(self.chords))
        return np.where(known[:, None], tangents, mirrored)

    def along(self) -> Array:
        """The direction of the last edge, turned on as far as the side bends steadily."""
        doubt = ratio(np.minimum(self._doubt, self._mismatch), self._bend)
        weight = np.clip(2 - 4 * doubt, 0, 1) * self._two
        tangents = unit(self._edge + weight[:, None] * (self._outer - self._edge))
        return self._completed(tangents, self._smooth() | self._turning_back())

    def _bevelled(self) -> Mask:
        """Whether the line arrives by a tiny edge: after a sharp turn, its own end, or a bend of a tiny radius."""
        near, middle, _ = self._steps
        # A loop cut does not make a bevel less of one, so up to three loops are measured as one.
        size = _BEVEL * norm(self.chords) / np.maximum(self._counts, 4)
        gentle = self._two & within(middle, near, _BEVEL_TURN * self._angle) & (2 * self._bend * size < norm(near))
        return (norm(near) < size) & ~gentle

    def _smooth_poles(self) -> Mask:
        """The sides with no line, where the other edges of the end vertex together lead into the gap."""
        tails, poles = self._mesh.tails, ~self._one & ~self.creases[self.vertices]
        darts, fans = np.flatnonzero(np.isin(tails, self.vertices[poles])), np.zeros_like(self._points)
        np.add.at(fans, tails[darts], unit(self._points[tails[darts]] - self._points[tails[darts ^ 1]]))
        return poles & within(rows(fans, self.vertices) + unit(self.chords), self.chords, self._angle)

    def across(self) -> Ends:
        """The circle across the gap, which magnifies noise least, unless the side is clearly flat or round."""
        doubt = _TRUST * np.minimum(self._doubt, 2 * self._bend)
        weight = ratio(self._mismatch**2, self._mismatch**2 + doubt**2)
        tangents = unit(self._inner + weight[:, None] * (self._outer - self._inner))
        # A flattened rim has sharp turns to its chord, but its sides bend round it, at about its own spacing.
        rim = self._circling(_ROUND) & (norm(self.chords) < 2 * self._counts * norm(self._steps[0]))
        known = self._smooth() | rim & facing(rim)
        # Only a gap that would otherwise be straight is asked for its present shape, so a second press agrees.
        known |= self._turning_back() & facing(self._one & ~known)
        # A turn is no corner either if the arc from the other side meets it.
        known |= self._one & within(self._edge, self._completed(tangents, known), self._angle)
        known &= ~self._bevelled()
        tangents, corners = self._completed(tangents, known), ~known & ~self._smooth_poles()

        own = np.minimum(self._mismatch, doubt) * known
        misfits = np.sqrt(own**2 + facing(own) ** 2 + norm(tangents - other_end(-facing(tangents), self.chords)) ** 2)
        # Any three points lie on a circle. If a turn or a pole hides the fourth, only a line counts as a fit.
        last = np.where(known, self._mesh.tails[self.exits ^ 1], self.vertices)
        seen = known * (1 + self._two)
        hidden = (seen + facing(seen) < 2) & ~self._marked[last] & ~(corners & facing(corners))
        bends = np.where(known | facing(known), norm(tangents + facing(tangents)), 1.0)
        return Ends(tangents, corners, np.where(hidden | facing(hidden), bends, misfits))
