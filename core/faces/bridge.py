"""Bridge: faces between two borders. A rail is a line of edges that runs from one to the other."""

from collections.abc import Callable

import numpy as np

from ..arrays import dot, norm, ratio, unit
from ..checks import Array, check_count
from ..loops.arcs import Arcs, other_end
from .band import Band, crossed_strips, solved_band, unshaped_band
from .lines import Lines, arriving_lines
from .matching import Side, between, chain_runs_backward, nested, ring_places, runs_backward, way_along_axes
from .patch import MAX_FACES
from .quads import ring_area, ring_radius
from .surroundings import Border, Surroundings
from .tube import Tube, tube_between

MIN_REACH, MAX_REACH = 0.1, 10.0
# Segments that are chosen unasked: the most, and the largest turn between two.
_MOST, _BEND = 64, np.radians(20)
# Sides that face away from each other would give arcs of any size. A circle that they confirm may be wider.
_WIDEST, _WIDEST_CIRCLE = np.radians(150), np.radians(177)
# The shares of the way at which a shape is judged.
_SAMPLES = np.linspace(0, 1, 17)
# A rail is one circle if its tangents and curvatures miss that by less than this, which allows for float32.
_EXACT = 2e-3
# In radii: a gap cannot pinch short of the first length, can run slantwise past the second, and is long past the third.
_SHORT, _SLANT, _LONG = 0.8, 1.5, 3.5
# A ring with a radius below this share of the bridge's size encloses too little to have an axis.
_THIN = 1e-3
# A bridge is pinched where it has less than this share of the smaller ring's area.
_PINCHED = 0.5
# Rails that cross are eased toward their neighbours at most this many times.
_EASINGS = 30


class _Span:
    """Each rail on its own, as a fade between the arcs that its two tangents give."""

    def __init__(self, a: Side, b: Side, lines: Lines, reach: float) -> None:
        self.chords, self.reach = b.points - a.points, reach
        # With faces on one side only, a rail is a circular arc, and with none it is straight.
        has_start, has_stop = (side.tangents.any(axis=1, keepdims=True) for side in (a, b))
        guessed = np.where(has_stop, other_end(-b.tangents, self.chords), unit(self.chords))
        self.leaving = np.where(has_start, a.tangents, guessed)
        self.arriving = np.where(has_stop, -b.tangents, other_end(self.leaving, self.chords))
        # Whether each rail is one arc, and whether the surface beside it lies on that arc's circle too, as in a torus.
        self.is_arc = bool(norm(other_end(self.leaving, self.chords) - self.arriving).max() < _EXACT)
        self.circular = self.is_arc and self._continues(lines)
        self.arcs = Arcs(a.points, b.points, self.leaving, self.arriving, _WIDEST_CIRCLE if self.circular else _WIDEST)
        self.samples = self.at(_SAMPLES)
        steps = np.diff(self.samples, axis=0)
        self.length = float(norm(steps).sum(axis=0).mean())
        self.turn = float(norm(np.diff(unit(steps), axis=0)).sum(axis=0).mean())

    def at(self, shares: Array) -> Array:
        return np.array([self.arcs.at(np.full(len(self.chords), share)) for share in shares])

    def reached(self, shares: Array) -> Array:
        """What Reach adds to the rails: it lengthens their tangents."""
        t, speeds = shares[:, None, None], (self.reach - 1) * self.length
        return speeds * t * (1 - t) * ((1 - t) * self.leaving - t * self.arriving)

    def _continues(self, lines: Lines) -> bool:
        """Whether the lines that arrive at the first side bend just as the rails' circles do."""
        ahead = dot(self.chords, self.leaving)
        curvatures = (self.chords - self.leaving * ahead[:, None]) * ratio(2.0, dot(self.chords, self.chords))[:, None]
        # A straight line does not come back to what lies behind it.
        returns = (ahead >= np.cos(_WIDEST_CIRCLE) * norm(self.chords)).all()
        return bool(returns and (norm(curvatures - lines.curvatures) * lines.depths).max() < _EXACT)


def _needs_tube(a: Side, b: Side, span: _Span) -> bool:
    """Whether rails that each go their own way would pinch, cross or stray."""
    distance, radii = norm(b.centre - a.centre), [ring_radius(side.points) for side in (a, b)]
    if distance <= _SHORT * min(radii) or min(radii) < _THIN * max(a.size, b.size):
        return False
    if span.circular and not crossed_strips(span.samples, closed=True).any():
        return False
    # Unless one ring is close over the other, a bridge that runs slantwise to its rings is thinner than they are.
    far = distance > _SLANT * max(a.size, b.size) or not nested(a, b)
    travel = unit(np.gradient(span.samples.mean(axis=1), axis=0) if far else ring_area(span.samples))
    areas = ring_area(span.samples)
    pinched = abs(dot(areas, travel))[1:-1].min() < _PINCHED * norm(areas[[0, -1]]).min()
    backward = dot(span.leaving, unit(span.chords)).mean() < np.cos(_WIDEST)
    return bool(pinched or backward or distance > _LONG * max(a.size, b.size))


def _matched(around: Surroundings, tangents: Array) -> tuple[Border, Border, Array]:
    """The borders, both running one way and the one with more vertices first, and a place on the second for each."""
    first, second = sorted(around.borders, key=lambda border: -len(border.vertices))
    second = second.reversed()

    def side(border: Border) -> Side:
        return Side(around.points[border.vertices], tangents[border.vertices], border.wound)

    a, b = side(first), side(second)
    if runs_backward(a, b) if first.closed else chain_runs_backward(a.points, b.points):
        # The new faces are wound as the first side wants, unless that is wire.
        first, second = (first, second.reversed()) if first.wound else (first.reversed(), second)
    if first.closed:
        return first, second, ring_places(side(first), side(second))
    return first, second, np.linspace(0, len(b.points) - 1, len(a.points))


def _natural_segments(shape: _Span | Tube, depths: Array, a: Side) -> int:
    """As many rows as make the faces as long as those beside them, and follow the bend."""
    step = np.median(depths[depths > 0] if depths.any() else norm(np.diff(a.points, axis=0)))
    wanted = max(ratio(shape.length, np.asarray(step)), shape.turn / _BEND)
    return int(np.clip(np.round(wanted), 1, np.clip(MAX_FACES // len(a.points), 1, _MOST)))


def _uncrossed(rings: Array, straight: Array, closed: bool) -> Array:
    """Rows of points from side to side. Where rails cross, each bulges more as its neighbours do."""
    bulges = rings - straight
    for _ in range(_EASINGS):
        crossed = crossed_strips(straight + bulges, closed)
        if not crossed.any():
            break
        padded = np.pad(bulges, ((0, 0), (1, 1), (0, 0)), "wrap" if closed else "edge")
        eased = (padded[:, :-2] + bulges + padded[:, 2:]) / 3
        near = crossed | np.roll(crossed, 1) | np.roll(crossed, -1) | np.roll(crossed, 2)
        bulges[:, near] = 0.9 * eased[:, near]
    return straight + bulges


def bridged(
    around: Surroundings,
    sigma: float,
    segments: int,
    twist: int,
    reach: float,
    flip: bool,
    inside_out: Callable[[], bool],
) -> Band:
    """The bridge between the two borders, with the options of `api.bridge`."""
    if around.borders[0].closed != around.borders[1].closed:
        raise ValueError("One side is a ring and the other is open: select two rings or two open chains")
    if not all(np.ptp(around.points[border.vertices], axis=0).any() for border in around.borders):
        raise ValueError("All vertices of one side are at the same position")
    lines = arriving_lines(around)
    first, second, places = _matched(around, lines.tangents)
    places = places + first.closed * (twist % len(second.vertices))
    a = Side(around.points[first.vertices], lines.tangents[first.vertices], first.wound)
    far = between(around.points[second.vertices], places)
    b = Side(far, unit(between(lines.tangents[second.vertices], places)), second.wound)
    if not (b.points - a.points).any():
        raise ValueError("The two sides are at the same position: merge them instead")

    span = _Span(a, b, lines.at(first.vertices), reach)
    shape: _Span | Tube = span
    if first.closed and lines.tangents.any() and _needs_tube(a, b, span):
        shape = tube_between(a, b, way_along_axes(a, b, inside_out) * (-1 if flip else 1), reach)
    natural = _natural_segments(shape, lines.depths, a)
    check_count((segments or natural) * len(first.edges), MAX_FACES, "faces in a bridge")
    stops = second.vertices[np.floor(places + 0.5 + 1e-9).astype(np.intp) % len(second.vertices)]

    def band(rows: int) -> Band:
        made = unshaped_band(around, first, second, stops, rows)
        made.points = shape.at(np.arange(rows + 1) / rows)[1:-1].reshape(-1, 3)
        return made

    # An arc is exact between two circles, or two lines that it meets evenly. Else the solver knows better.
    exact = span.circular or (span.is_arc and (norm(lines.curvatures) * lines.depths).max() < _EXACT)
    solvable = shape is span and not exact and len(first.vertices) == len(second.vertices)
    solved = (
        solved_band(band, np.array([span.leaving, span.arriving]), natural, segments)
        if solvable and first.wound and second.wound
        else None
    )
    result = solved or band(segments or natural)

    shares = np.linspace(0, 1, len(result.table))
    straight = a.points + shares[:, None, None] * span.chords
    rings = np.concatenate([[a.points], result.points.reshape(-1, *a.points.shape), [b.points]])
    if shape is span:
        rings = _uncrossed(rings + span.reached(shares), straight, first.closed)
    result.points = (straight + sigma * (rings - straight))[1:-1].reshape(-1, 3)
    return result
