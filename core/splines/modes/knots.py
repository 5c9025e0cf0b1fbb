"""What the modes that pass through their points share."""

import numpy as np

from ...checks import Array, Indices
from ...geometry.traced import length, quotient
from ...geometry.vectors import norm
from .mode import Cut
from .ring import Ring

# A last point this near the first, as a share of the outline's size, is the first again after rounding.
CLOSING = 1e-6


def knot_numbers(points: Array, cyclic: bool) -> Indices:
    """The numbers of the points that do not repeat the one before. A closed curve ends on its first again, as n."""
    kept = np.flatnonzero(np.concatenate([[True], norm(np.diff(points, axis=0)) > 0]))
    if not cyclic:
        return kept
    apart = norm(points[kept] - points[0]) > CLOSING * norm(np.ptp(points, axis=0))
    return np.append(kept[: len(kept) - apart[::-1].argmax()], len(points))


def steady_slopes(secants: Array, ring: Ring) -> Array:
    """The harmonic mean of the slopes on both sides of each point, or 0 at a peak [Fritsch 1984]. This is traced."""
    before, after = ring.sides(secants)
    agreement: Array = np.maximum(before * after, 0.0)
    return quotient(2 * agreement, before + after)


def held_between(values: Array, first: Array, last: Array) -> Array:
    """The values, clipped to the range of `first` and `last` in either order. This is traced."""
    return np.minimum(np.maximum(values, np.minimum(first, last)), np.maximum(first, last))


def cut_through(members: Indices, points: Array, kept: Indices, segments: Array) -> Cut:
    """Segments (b, m, k, 3) between the `kept` points of b polygons (b, n, d), given the points' further columns.

    Those change smoothly with the distance, and never overshoot: a radius must not turn negative.
    """
    if points.shape[2] > 3:
        ring, half = Ring(kept[-1] == points.shape[1]), segments.shape[2] // 2
        # A ring runs along the first axis.
        values, own = points[:, kept % points.shape[1], None, 3:].swapaxes(0, 1), segments.swapaxes(0, 1)
        first, last = values[:-1], values[1:]
        secants = (last - first) / length(own[:, :, -1:] - own[:, :, :1])
        slopes = ring.unrolled(steady_slopes(ring.padded(secants), ring))
        leaving = first + slopes[:-1] * length(own[:, :, :half] - own[:, :, :1])
        arriving = last - slopes[1:] * length(own[:, :, half:] - own[:, :, -1:])
        columns = held_between(np.concatenate([leaving, arriving], axis=2), first, last)
        segments = np.concatenate([segments, columns.swapaxes(0, 1)], axis=3)
    return Cut.of(members, segments, np.stack([kept[:-1], kept[1:]], axis=1))
