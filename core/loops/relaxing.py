"""Smoothing that leaves circles and lines alone. Chains are (m, n, 3); a ring repeats its first point."""

import numpy as np

from ..arrays import dot, norm, ratio
from ..checks import Array, Indices
from .arcs import Arcs, circle_tangent, other_end
from .vectors import rows

# The arcs through a zigzag's neighbours overshoot it by 5/3, so this much of the way there takes it out exactly.
_RELAXATION = 3 / 8
# Where a chain doubles back, a wider arc would throw its vertex far out.
_WIDEST = np.radians(100)


def _around(points: Array, closed: bool, *steps: int) -> list[Array]:
    """For each step, the point that far along from every point, as (m n, 3). An open chain repeats its ends."""
    count = points.shape[1] - 1
    flat, first = np.asfortranarray(points.reshape(-1, 3)), np.arange(len(points))[:, None] * (count + 1)
    places = (np.arange(count + 1) + step for step in steps)
    return [rows(flat, (first + (i % count if closed else i.clip(0, count))).ravel()) for i in places]


def _arcs(a: Array, b: Array, c: Array, d: Array) -> Arcs:
    """The curves from `b` to `c`, on the way from `a` to `d`. A neighbour that is repeated has no say."""
    chord = c - b
    leaving, arriving = circle_tangent(b - a, chord), circle_tangent(chord, d - c)
    for tangent, other in ((leaving, arriving), (arriving, leaving)):
        (unknown,) = (dot(tangent, tangent) == 0).nonzero()
        tangent[unknown] = other_end(other[unknown], chord[unknown])
    return Arcs(b, c, leaving, arriving, _WIDEST)


def relaxed(points: Array, closed: bool) -> Array:
    """Each point moved, square to its chain, toward the curve through its four nearest neighbours."""
    if points.shape[1] <= 3 + closed:
        return points
    a, b, here, c, d = _around(points, closed, -2, -1, 0, 1, 2)
    before, after = here - b, c - here
    early, late = norm(before), norm(after)
    moves = _arcs(a, b, c, d).at(ratio(early, early + late)) - here
    along = circle_tangent(before, after)
    return points + _RELAXATION * (moves - along * dot(moves, along)[:, None]).reshape(points.shape)


def on_arcs(points: Array, closed: bool, index: Indices, t: Array) -> Array:
    """The places that are `t` of the way along a round curve from each point `index`, counted through all chains."""
    corners = (rows(each, index.ravel()) for each in _around(points, closed, -1, 0, 1, 2))
    return _arcs(*corners).at(t.ravel()).reshape(*t.shape, 3)
