"""Which vertex of one ring goes to which place on the other, so that a bridge does not twist.

A *place* is a vertex's number, or a fraction between two. The best turn comes from the circular cross-correlation of
the rings. Across a narrow gap, rings of unequal counts are then aligned by dynamic time warping [Sakoe 1978]. Unlike
in the textbook, only the shorter ring may repeat a vertex, since each vertex of the longer one has one rail.
"""

import numpy as np

from ...checks import Array
from ...geometry.arcs import reflected
from ...geometry.polylines import between
from ...geometry.traced import least_rotated
from ...geometry.vectors import norm
from .ways import Side

# Warping bunches the triangles, so it must leave at most this share of the squared distances of an even spread.
_MUCH_NEARER = 0.5
# Its table has at most this many entries, to bound the time.
_LARGEST_TABLE = 2_000_000


def _best_shift(own: Array, other: Array) -> int:
    """The shift of the rows of `other` that brings them nearest to those of `own`."""
    spectrum = np.fft.fft(own, axis=0).conj() * np.fft.fft(other, axis=0)
    return int(np.fft.ifft(spectrum.sum(axis=1)).real.argmax())


def _time_warp(longer: Array, shorter: Array) -> tuple[Array, float]:
    """Walk once round two rings, from their first points. At each step on the longer, the shorter advances or waits.

    Returns 1 or 0 for each step, and the sum of squared distances, which is the least possible.
    """
    count, steps = len(longer), np.arange(len(longer) + 1)
    walk = longer[steps % count]
    # A row of the table is for one number of waits so far. `costs` is the least cost of reaching each step with that
    # many. `entries` is, for each step, the cost of coming into that row there, less the row's running sum.
    costs, entries = np.zeros(0), []
    for waits in range(count - len(shorter) + 1):
        sums = (norm(shorter[(steps - waits) % len(shorter)] - walk) ** 2).cumsum()
        entries.append(np.r_[np.inf, (costs - sums)[:-1]] if waits else np.zeros(count + 1))
        costs = sums + np.minimum.accumulate(entries[-1])

    advances, step = np.ones(count), count + 1
    for entry in entries[:0:-1]:
        step = int(entry[:step].argmin())
        advances[step - 1] = 0
    return advances, float(costs[-1])


def _warped_places(longer: Array, shorter: Array, even: Array) -> Array:
    """Places on the shorter ring for the points of the longer: the `even` ones, unless others lie much nearer."""
    if not 0 < len(longer) * (len(longer) - len(shorter)) <= _LARGEST_TABLE:
        return even
    misses = norm(between(shorter, even) - longer) ** 2
    # The walk starts where the even places fit best.
    start = misses.argmin()
    partner = norm(shorter - longer[start]).argmin()
    advances, cost = _time_warp(np.roll(longer, -start, axis=0), np.roll(shorter, -partner, axis=0))
    if cost > _MUCH_NEARER * misses.sum():
        return even
    # Rails that end on one vertex share the room around it.
    advances = (np.roll(advances, 1) + advances + np.roll(advances, -1)) / 3
    return np.roll(partner + advances.cumsum() - advances, start)


def _carried(spokes: Array, a: Side, b: Side) -> Array:
    """Vectors at ring `a`, turned as a bridge would turn them on its way to `b`."""
    if a.axis @ b.axis > 0:
        return least_rotated(spokes, a.axis, b.axis)
    # The least rotation is ill defined near a half turn. An arc along the chord carries the ring instead.
    chord = b.centre - a.centre
    return least_rotated(reflected(spokes, chord), -reflected(a.axis, chord), b.axis)


def _gap(a: Side, b: Side, spokes: Array, other_spokes: Array) -> float:
    """The RMS length of straight rails, at the best turn."""
    misses = np.roll(other_spokes, -_best_shift(spokes, other_spokes), axis=0) - spokes
    return float(np.hypot(np.sqrt(np.mean(norm(misses) ** 2)), norm(b.centre - a.centre)))


def ring_places(a: Side, b: Side) -> Array:
    """The place on ring `b` for each point of ring `a`, which has at least as many."""
    even = np.arange(len(a.points)) * len(b.points) / len(a.points)
    spokes, other_spokes = a.points - a.centre, between(b.points, even) - b.centre
    gap = _gap(a, b, spokes, other_spokes)
    is_narrow = gap < min(a.size, b.size) and a.axis @ b.axis > 0
    if not is_narrow:
        return even + even[_best_shift(_carried(spokes, a, b), other_spokes)]
    # The edge lines of the two sides should meet halfway.
    halfway, other_halfway = a.points + a.tangents * gap / 2, b.points + b.tangents * gap / 2
    turned = even + even[_best_shift(halfway, between(other_halfway, even))]
    return _warped_places(halfway, other_halfway, turned)
