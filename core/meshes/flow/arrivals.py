"""How the edge lines arrive at gaps: the direction in which each runs on, and whether it ends at a corner.

A *side* is one end of a gap, with up to three edges of the line behind it. Two circles compete for its tangent: the
*side circle*, through the side's last three vertices, and the *gap circle*, through its last two and the gap's far end.
These rules are our own, and their constants are empirical. `make accuracy` shows what a change does.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import starts_of
from ...checks import Array, Indices, Mask
from ...geometry.arcs import circle_tangent, other_end
from ...geometry.vectors import dot, norm, ratio, rows, unit
from ...ordering.chains import Paths, twins
from ..edited_mesh import EditedMesh
from .gaps import creased, facing

# A box's corners stop the flow, and those of a hexagon do not.
DEFAULT_ANGLE = float(np.radians(80))
# A side circle magnifies noise, so it decides only once it fits this many times better than the gap circle.
_TRUST = 10.0
# A side that turns by less, in radians, is flat. Otherwise the unevenness of a box's walls would round its corners.
_LEAST_BEND = 0.02
# Lest a bevel inflate the flat face beside it, an edge is a corner if it is below this share of the next one, and
# turns by this share of a corner's angle.
_BEVEL, _BEVEL_TURN = 0.35, 0.3


def within(before: Array, after: Array, angle: float) -> Mask:
    """Whether two steps have a length, and turn by no more than `angle`."""
    lengths = np.sqrt(dot(before, before) * dot(after, after))
    # The slack lets a turn of exactly `angle` pass, however float32 has rounded it.
    return (dot(before, after) >= (np.cos(angle) - 1e-5) * lengths) & (lengths > 0)


class Ends(NamedTuple):
    """For each side: the direction into the gap, whether it is a corner, and its gap's misfit.

    The misfit is about the angle by which the vertices around the gap miss a circle or a line.
    """

    tangents: Array
    corners: Mask
    misfits: Array


class Sides:
    """Both ends of gaps. At poles, the lines are told from the vertices at `points`."""

    def __init__(self, mesh: EditedMesh, points: Array, gaps: Paths, sharp: Mask, angle: float) -> None:
        self._mesh, self._points, self._angle, self._counts = mesh, points, angle, np.tile(gaps.counts, 2)
        # The half-edges that lead from each end vertex into the gap, and away from it.
        straight_on = creased(mesh, sharp, mesh.straight_on_for(points))
        first, last = gaps.half_edges[starts_of(gaps.counts)], gaps.half_edges[gaps.counts.cumsum() - 1]
        self.entries = np.r_[first, twins(last)]
        self.exits, self.vertices = straight_on[self.entries], mesh.tails[self.entries]
        self.chords = mesh.positions(facing(self.vertices)) - mesh.positions(self.vertices)
        # The vertices past which the surface does not run on: borders, sharp edges, and the corners that walks find.
        self._marked = mesh.on_border | (mesh.degrees(sharp) > 0)
        self.creases = self._marked.copy()
        self._steps, (self._has_edge, self._has_circle, has_second_circle) = self._walk(straight_on)

        # Three directions at the end vertex.
        near, middle, far = self._steps
        one_back = circle_tangent(middle, near)
        self._edge = unit(near)
        self._gap_circle = circle_tangent(near, self.chords)
        self._side_circle = other_end(one_back, near)
        # How far the side circle is from the last edge, from the gap circle, and from the circle a vertex further out.
        self._bend = norm(self._side_circle - self._edge)
        self._mismatch = np.where(self._has_circle, norm(self._side_circle - self._gap_circle), 0.0)
        further_out = other_end(circle_tangent(far, middle), middle)
        self._unsteadiness = np.where(has_second_circle, norm(one_back - further_out), np.inf)

    def _walk(self, straight_on: Indices) -> tuple[list[Array], list[Mask]]:
        """The last three steps of each line, nearest first, and which of them come before its end or a corner."""
        mesh, half_edges, going = self._mesh, self.exits, np.ones(len(self.exits), bool)
        # A walk leaps over any other gap, as the vertices in it are about to move.
        landing = np.arange(mesh.edges.size)
        landing[self.entries] = twins(facing(self.entries))
        steps: list[Array] = []
        known: list[Mask] = []
        here = mesh.positions(self.vertices)
        for _ in range(3):
            going, back = going & (half_edges >= 0), twins(landing[half_edges])
            there = mesh.positions(mesh.tails[back])
            step = here - there
            smooth = within(step, steps[-1], self._angle) if steps else dot(step, step) > 0
            self.creases[mesh.tails[half_edges[going & ~smooth]]] = True
            here, half_edges, going = there, straight_on[back], going & smooth
            steps.append(step)
            known.append(going)
        # A bevel may come after the first step too.
        near, middle, far = steps
        bevels = known[2] & (dot(middle, middle) < _BEVEL**2 * dot(near, near)) & ~within(far, near, self._angle)
        self.creases[mesh.tails[twins(landing[self.exits[bevels]])]] = True
        return steps, [known[0], known[1] & ~bevels, known[2] & ~bevels]

    def _turns_gently_onto(self, directions: Array) -> Mask:
        return self._has_edge & within(self._edge, directions, self._angle)

    def _is_smooth(self) -> Mask:
        """Whether the line plainly runs on into the gap with no corner."""
        circles_across = self._has_circle & (_TRUST * self._mismatch < norm(self._gap_circle - self._edge))
        return circles_across | self._turns_gently_onto(self.chords)

    def _is_rounded(self) -> Mask:
        """A flattened rim or limb has sharp turns onto its chord, but both sides already bend toward that."""
        inward = unit(self.chords - self._edge * dot(self.chords, self._edge)[:, None])
        bends_inward = self._has_circle & (2 * dot(self._side_circle - self._edge, inward) > _LEAST_BEND)
        return bends_inward & facing(bends_inward)

    def _is_u_turn(self) -> Mask:
        """A long gap may be a U-turn, whose first edge says more than its chord. In a short one it may be damage."""
        long = self._has_edge & (self._counts > 3)
        long[long] = within(self._edge[long], self._mesh.steps(self.entries[long]), self._angle)
        return long

    def _is_bevelled(self) -> Mask:
        """Whether the line arrives by a tiny edge: after a sharp turn, its own end, or a bend of a tiny radius."""
        near, middle, _ = self._steps
        # A loop cut does not make a bevel less of one, so up to three loops are measured as one.
        size = _BEVEL * norm(self.chords) / np.maximum(self._counts, 4)
        is_gentle = within(middle, near, _BEVEL_TURN * self._angle) & (2 * self._bend * size < norm(near))
        return (norm(near) < size) & ~(self._has_circle & is_gentle)

    def _is_smooth_pole(self) -> Mask:
        """The sides with no line, where the other edges of the end vertex together lead into the gap."""
        tails, poles = self._mesh.tails, ~self._has_edge & ~self.creases[self.vertices]
        half_edges, fans = np.flatnonzero(np.isin(tails, self.vertices[poles])), np.zeros_like(self._points)
        inward = unit(self._points[tails[half_edges]] - self._points[tails[twins(half_edges)]])
        np.add.at(fans, tails[half_edges], inward)
        return poles & within(rows(fans, self.vertices) + unit(self.chords), self.chords, self._angle)

    def _completed(self, tangents: Array, runs_on: Mask) -> Array:
        """Tangents for the other sides too. If one side runs on, the curve is a circular arc; if none, a line."""
        mirrored = np.where(facing(runs_on)[:, None], other_end(-facing(tangents), self.chords), unit(self.chords))
        return np.where(runs_on[:, None], tangents, mirrored)

    def along(self) -> Array:
        """The direction of the last edge, turned on as far as the side bends steadily."""
        doubt = ratio(np.minimum(self._unsteadiness, self._mismatch), self._bend)
        weight = np.clip(2 - 4 * doubt, 0, 1) * self._has_circle
        tangents = unit(self._edge + weight[:, None] * (self._side_circle - self._edge))
        return self._completed(tangents, self._is_smooth() | self._is_u_turn())

    def _runs_on(self, tangents: Array) -> Mask:
        """Which sides lead into their gap with these tangents, and do not stop at a corner."""
        is_smooth = self._is_smooth() | self._is_rounded()
        # Only a gap that would otherwise be straight is asked for its present shape, so a second press agrees.
        is_u_turn = self._is_u_turn() & facing(self._has_edge & ~is_smooth)
        meets_other_arc = self._turns_gently_onto(self._completed(tangents, is_smooth | is_u_turn))
        return (is_smooth | is_u_turn | meets_other_arc) & ~self._is_bevelled()

    def _misfits(self, tangents: Array, runs_on: Mask, corners: Mask, own: Array) -> Array:
        """From each side's `own` misfit, and from how far the two tangents are from those of one arc."""
        disagreement = norm(tangents - other_end(-facing(tangents), self.chords))
        measured = np.sqrt(own**2 + facing(own) ** 2 + disagreement**2)
        # Any three points lie on a circle. If a turn or a pole hides the fourth, only a line counts as a fit.
        last_seen = np.where(runs_on, self._mesh.tails[twins(self.exits)], self.vertices)
        seen = runs_on * (1 + self._has_circle)
        is_hidden = (seen + facing(seen) < 2) & ~self._marked[last_seen] & ~(corners & facing(corners))
        off_a_line = np.where(runs_on | facing(runs_on), norm(tangents + facing(tangents)), 1.0)
        return np.where(is_hidden | facing(is_hidden), off_a_line, measured)

    def across(self) -> Ends:
        """The gap circle, which magnifies noise least, unless the side is clearly flat or round."""
        doubt = _TRUST * np.minimum(self._unsteadiness, 2 * self._bend)
        weight = ratio(self._mismatch**2, self._mismatch**2 + doubt**2)
        wanted = unit(self._gap_circle + weight[:, None] * (self._side_circle - self._gap_circle))
        runs_on = self._runs_on(wanted)
        tangents, corners = self._completed(wanted, runs_on), ~runs_on & ~self._is_smooth_pole()
        own_misfits = np.where(runs_on, np.minimum(self._mismatch, doubt), 0.0)
        return Ends(tangents, corners, self._misfits(tangents, runs_on, corners, own_misfits))
