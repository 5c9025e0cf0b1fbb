"""A bridge whose rails are each a blend of two arcs. It is exact on circles and lines, but may pinch."""

import numpy as np

from ...checks import Array, Mask
from ...geometry.arcs import Arcs, circle_curvature, other_end
from ...geometry.polylines import ring_area, ring_edges, ring_radius
from ...geometry.vectors import dot, norm, unit
from .edge_lines import Lines
from .ways import Side, nested

# Sides that face away from each other would give arcs of any size. A circle that they confirm may be wider.
_WIDEST_ANGLE, _WIDEST_CIRCLE_ANGLE = np.radians(150), np.radians(177)
# The shares of the way at which a shape is judged.
_SAMPLES = np.linspace(0, 1, 17)
# A rail is one circle if its tangents and curvatures miss that by less than this, which allows for float32.
_EXACT = 2e-3
# In radii: a gap cannot pinch short of the first length, can run slantwise past the second, and is long past the third.
_SHORT, _SLANT, _LONG = 0.8, 1.5, 3.5
# A side with a radius below this share of its size encloses too little to have an axis.
_THIN = 0.02
# A bridge is pinched where it has less than this share of the smaller ring's area.
_PINCHED = 0.5
# Rails that cross are eased toward their neighbours at most this many times.
_EASINGS = 30
# Rows that each turn by more than this are too few to tell a bend from a crossing.
_COARSE = np.radians(60)


def _crossed(rings: Array, closed: bool) -> Mask:
    """For each rail of `rings` (rows, rails, 3), whether it crosses the next: a rung between them turns around."""
    rungs = ring_edges(rings)
    crossed = (dot(rungs[:-1], rungs[1:]) < 0).any(axis=0)
    crossed[-1] &= closed
    return crossed


class ArcBridge:
    """Each rail is a fade between the arcs that its two tangents give. `lines` are those that arrive at side `a`."""

    def __init__(self, a: Side, b: Side, lines: Lines, closed: bool) -> None:
        self.a, self.b, self.closed, self.chords = a, b, closed, b.points - a.points
        # With faces on one side only, a rail is a circular arc, and with none it is straight.
        has_start, has_stop = (side.tangents.any(axis=1, keepdims=True) for side in (a, b))
        guessed = np.where(has_stop, other_end(-b.tangents, self.chords), unit(self.chords))
        self.leaving = np.where(has_start, a.tangents, guessed)
        self.arriving = np.where(has_stop, -b.tangents, other_end(self.leaving, self.chords))
        # Whether each rail is one arc, and whether the surface beside it lies on that arc's circle too, as in a torus.
        is_arc = bool(norm(other_end(self.leaving, self.chords) - self.arriving).max() < _EXACT)
        self.circular = is_arc and self._continues(lines)
        # An arc is as true between two straight lines that it meets evenly.
        self.exact = self.circular or (is_arc and (norm(lines.curvatures) * lines.depths).max() < _EXACT)
        self.arcs = Arcs(
            a.points, b.points, self.leaving, self.arriving, _WIDEST_CIRCLE_ANGLE if self.circular else _WIDEST_ANGLE
        )
        self.samples = self.at(_SAMPLES)
        steps = np.diff(self.samples, axis=0)
        self.length = float(norm(steps).sum(axis=0).mean())
        self.turn = float(norm(np.diff(unit(steps), axis=0)).sum(axis=0).mean())

    def at(self, shares: Array) -> Array:
        """The rows (len(shares), rails, 3) at shares of the way."""
        return np.array([self.arcs.at(np.full(len(self.chords), share)) for share in shares])

    def _continues(self, lines: Lines) -> bool:
        """Whether the lines that arrive at the first side bend just as the rails' circles do."""
        ahead = dot(self.chords, self.leaving)
        curvatures = circle_curvature(self.leaving, self.chords)
        # A straight line does not come back to what lies behind it.
        returns = (ahead >= np.cos(_WIDEST_CIRCLE_ANGLE) * norm(self.chords)).all()
        return bool(
            returns and lines.depths.any() and (norm(curvatures - lines.curvatures) * lines.depths).max() < _EXACT
        )

    def fails(self, as_ring: bool) -> bool:
        """Whether the rails pinch, cross or stray. Unless the sides are seen `as_ring`s, only a crossing counts."""
        a, b = self.a, self.b
        distance, size = norm(b.centre - a.centre), max(a.size, b.size)
        radius = min(ring_radius(a.points), ring_radius(b.points))
        if distance <= _SHORT * radius or any(ring_radius(side.points) < _THIN * side.size for side in (a, b)):
            return False
        if (self.circular or not as_ring) and not _crossed(self.samples, self.closed).any():
            return False
        # Unless one ring is close over the other, a bridge that runs slantwise to its rings is thinner than they are.
        areas, is_far = ring_area(self.samples), distance > _SLANT * size or not nested(a, b)
        travel = unit(np.gradient(self.samples.mean(axis=1), axis=0) if is_far else areas)
        pinched = abs(dot(areas, travel))[1:-1].min() < _PINCHED * norm(areas[[0, -1]]).min()
        backward = dot(self.leaving, unit(self.chords)).mean() < np.cos(_WIDEST_ANGLE)
        return bool(pinched or backward or distance > _LONG * size)

    def bulges(self, inner: Array, reach: float) -> Array:
        """How far rows of `inner` points, with their tangents lengthened by `reach`, lie off the chords.

        Where rails would cross, each bulges a little less, and more as its neighbours do.
        """
        t = np.linspace(0, 1, len(inner) + 2)[:, None, None]
        straight = self.a.points + t * self.chords
        bulges = (reach - 1) * self.length * t * (1 - t) * ((1 - t) * self.leaving - t * self.arriving)
        bulges[1:-1] += inner - straight[1:-1]
        for _ in range(_EASINGS if self.turn < _COARSE * (len(inner) + 1) else 0):
            if not (crossed := _crossed(straight + bulges, self.closed)).any():
                break
            padded = np.pad(bulges, ((0, 0), (1, 1), (0, 0)), "wrap" if self.closed else "edge")
            near = np.any([np.roll(crossed, shift) for shift in (-1, 0, 1, 2)], axis=0)
            bulges[:, near] = 0.3 * (padded[:, :-2] + bulges + padded[:, 2:])[:, near]
        return bulges[1:-1]
