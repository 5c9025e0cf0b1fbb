"""What the modes that pass through their points share."""

import numpy as np

from ..arrays import norm
from ..checks import Array, Indices
from ..interpolation.hermite import sides
from .mode import Cut

# A last point this near the first, as a share of the outline's size, is the first again after rounding.
_CLOSING = 1e-6


def knot_numbers(points: Array, cyclic: bool) -> Indices:
    """The numbers of the points that do not repeat the one before. A closed curve ends on its first again, as n."""
    kept = np.flatnonzero(np.concatenate([[True], norm(np.diff(points, axis=0)) > 0]))
    if not cyclic:
        return kept
    apart = norm(points[kept] - points[0]) > _CLOSING * norm(np.ptp(points, axis=0))
    return np.append(kept[: len(kept) - apart[::-1].argmax()], len(points))


def cut_through(member: int, points: Array, kept: Indices, segments: Array) -> Cut:
    """Segments (m, k, 3) between the `kept` points, given the points' further columns.

    Those change smoothly with the distance, and never overshoot: a radius must not turn negative.
    """
    if points.shape[1] > 3:
        values, cyclic, half = points[kept % len(points), 3:], kept[-1] == len(points), segments.shape[1] // 2
        first, last = values[:-1, None], values[1:, None]
        secants = np.diff(values, axis=0) / norm(segments[:, -1] - segments[:, 0])[:, None]
        before, after = sides(secants, secants, cyclic)
        agree = before * after > 0
        slopes = agree * 2 * before * after / np.where(agree, before + after, 1)
        leaving = first + slopes[:-1, None] * norm(segments[:, :half] - segments[:, :1])[..., None]
        arriving = last - slopes[1:, None] * norm(segments[:, half:] - segments[:, -1:])[..., None]
        columns = np.clip(np.concatenate([leaving, arriving], axis=1), np.minimum(first, last), np.maximum(first, last))
        segments = np.concatenate([segments, columns], axis=2)
    return Cut(np.full(len(segments), member), segments, np.stack([kept[:-1], kept[1:]], axis=1))
