"""Smoothing that leaves circles and lines alone: explicit steps x ← x - L³x / 64 of fairing of order 3, on a chain.

Unlike plain fairing, a point moves only square to its chain, and no further than it misses the arc of its neighbours.
Chains are (m, n, 3); a ring repeats its first point.
"""

import numpy as np

from ...checks import Array, Indices
from ...geometry.arcs import Arcs, circle_tangent, other_end
from ...geometry.vectors import dot, norm, ratio, rows, unit

# More steps take out more noise, and more of a coarse loop's shape.
_STEPS = 9
# The largest eigenvalue of L³ on a chain, which is a zigzag's. A step of its inverse takes a zigzag out exactly.
_ZIGZAG = 64
# Where a chain doubles back, a wider arc would throw its vertex far out.
_WIDEST_ANGLE = np.radians(100)


def _around(points: Array, closed: bool, *steps: int) -> list[Array]:
    """For each step, the point that far along from every point, in one list. An open chain repeats its ends."""
    count = points.shape[1] - 1
    flat, first = np.asfortranarray(points.reshape(-1, points.shape[2])), np.arange(len(points))[:, None] * (count + 1)
    places = (np.arange(count + 1) + step for step in steps)
    return [rows(flat, (first + (i % count if closed else i.clip(0, count))).ravel()) for i in places]


def _arcs(a: Array, b: Array, c: Array, d: Array) -> Arcs:
    """The curves from `b` to `c`, on the way from `a` to `d`. A neighbour that is repeated has no say."""
    chord = c - b
    leaving, arriving = circle_tangent(b - a, chord), circle_tangent(chord, d - c)
    for tangent, other in ((leaving, arriving), (arriving, leaving)):
        (unknown,) = (dot(tangent, tangent) == 0).nonzero()
        tangent[unknown] = other_end(other[unknown], chord[unknown])
    return Arcs(b, c, leaving, arriving, _WIDEST_ANGLE)


def _descended(points: Array, closed: bool) -> Array:
    """The points after some steps down the energy of order 3, which is the sum of squared third differences."""
    points = points.copy()
    for _ in range(_STEPS):
        if closed:
            points += np.diff(np.pad(points[:, :-1], ((0, 0), (3, 4), (0, 0)), "wrap"), 6, axis=1) / _ZIGZAG
        else:
            thirds = np.pad(np.diff(points, 3, axis=1), ((0, 0), (2, 2), (0, 0)))
            points[:, 1:-1] += np.diff(thirds, 3, axis=1) / _ZIGZAG
    return points


def _misses(points: Array, closed: bool) -> Array:
    """The way from each point, square to its chain, to the curve through its four nearest neighbours."""
    a, b, here, c, d = _around(points, closed, -2, -1, 0, 1, 2)
    early, late, along = norm(here - b), norm(c - here), circle_tangent(here - b, c - here)
    misses = _arcs(a, b, c, d).at(ratio(early, early + late)) - here
    return misses - along * dot(misses, along)[:, None]


def relaxed(points: Array, closed: bool) -> Array:
    """Each point moved square to its chain toward a smoother one, unless it is on a circle with its neighbours."""
    if points.shape[1] <= 3 + closed:
        return points
    smooth = _descended(points, closed)
    before, after = _around(smooth, closed, -1, 1)
    along, moves, misses = unit(after - before), (smooth - points).reshape(-1, 3), _misses(points, closed)
    moves -= along * dot(moves, along)[:, None]
    # Noise misses by more than it moves. Where three points in a row miss by less, the move would bend a circle.
    squares = np.c_[dot(moves, moves), dot(misses, misses)].reshape(*points.shape[:2], 2)
    moved, missed = np.sum(_around(squares, closed, -1, 0, 1), axis=0).T
    return points + (moves * np.sqrt(np.minimum(ratio(missed, moved), 1))[:, None]).reshape(points.shape)


def on_arcs(points: Array, closed: bool, index: Indices, t: Array) -> Array:
    """The places that are `t` of the way along a round curve from each point `index`, counted through all chains."""
    corners = (rows(each, index.ravel()) for each in _around(points, closed, -1, 0, 1, 2))
    return _arcs(*corners).at(t.ravel()).reshape(*t.shape, 3)
