"""Derivatives at knots: estimating them, limiting them, and turning them into control points.

Arrays run over knots or intervals on their first axis, and over coordinates on their second.
"""

import numpy as np

from ..blending.bases import Base, check_basis
from ..blending.phi import Phi
from ..checks import Array

DEGREES = {1: 3, 2: 5}
"""The degree of the segments for each order of continuity."""


def default_phi(continuity: int) -> str:
    """The simplest φ that gives this continuity."""
    return "quintic" if continuity == 2 else "cubic"


def check_interpolation(phi: Phi, base: Base, continuity: int, monotone: bool) -> None:
    """Refuse a φ or base system whose segments would not join with this continuity, or not stay monotone."""
    joins = ["c2_ends"] if continuity == 2 else []
    phi.report.require(f"φ = {phi.name}", *joins, *(["increasing"] if monotone else []))
    if base.is_bernstein:
        return
    degree, subject = DEGREES[continuity], f"The basis {base.name}"
    if base.degree not in (None, degree):
        raise ValueError(f"{subject} has degree {base.degree}, but continuity {continuity} needs degree {degree}")
    needs = ["finite", "non_negative", "partition_of_unity", "ends", "end_tangents", *joins]
    needs += ["symmetric"] * (continuity == 2) + ["monotone"] * monotone
    check_basis(base, degree).require(subject, *needs)


def _solve_tridiagonal(below: Array, above: Array, right: Array) -> Array:
    """Solve a diagonally dominant system with a unit diagonal, by cyclic reduction: linear time, no Python loop."""
    count = len(right)
    if count == 1:
        return right
    if count % 2 == 0:
        below, above, right = (np.concatenate([array, np.zeros_like(array[:1])]) for array in (below, above, right))
    a, c = below[1::2], above[1::2]
    scale = 1 / (1 - a * above[:-1:2] - c * below[2::2])
    solution = right.copy()
    solution[1::2] = odd = _solve_tridiagonal(
        -a * below[:-1:2] * scale, -c * above[2::2] * scale, (right[1::2] - a * right[:-1:2] - c * right[2::2]) * scale
    )
    solution[:-1:2] -= above[:-1:2] * odd
    solution[2::2] -= below[2::2] * odd
    return solution[:count]


def _end_slope(spans: Array, secants: Array) -> Array:
    """The slope at the first knot of the polynomial through the first five knots, or as many as there are."""
    spans, differences = spans[:4], secants[:4]
    slope, product, widths = differences[0], np.ones(1), spans
    for order in range(1, len(spans)):
        product = -product * widths[0]
        widths = widths[:-1] + spans[order:]
        differences = np.diff(differences, axis=0) / widths
        slope = slope + product * differences[0]
    return slope


def spline_slopes(spans: Array, secants: Array) -> Array:
    """The knot slopes of a C² cubic spline, which are accurate to third order or better."""
    weight = spans[1:] / (spans[:-1] + spans[1:])
    inner = 1.5 * (weight * secants[:-1] + (1 - weight) * secants[1:])
    right = np.vstack([_end_slope(spans, secants), inner, _end_slope(spans[::-1], secants[::-1])])
    ends = ((1, 1), (0, 0))
    return _solve_tridiagonal(np.pad(weight / 2, ends), np.pad((1 - weight) / 2, ends), right)


def sides(at_stop: Array, at_start: Array, cyclic: bool) -> tuple[Array, Array]:
    """For each knot, a value from the interval before it and one from the interval after it.

    An open end sees its own interval on both sides. A closed curve lists its first knot again as its last.
    """
    before, after = (at_stop[-1:], at_start[:1]) if cyclic else (at_start[:1], at_stop[-1:])
    return np.concatenate([before, at_stop]), np.concatenate([at_start, after])


def mean_bends(spans: Array, secants: Array, slopes: Array, cyclic: bool) -> Array:
    """Second derivatives at the knots: the mean of those of the cubics on the two sides."""
    start, stop = slopes[:-1] - secants, slopes[1:] - secants
    before, after = sides((2 * start + 4 * stop) / spans, -(4 * start + 2 * stop) / spans, cyclic)
    return (before + after) / 2


def limit(spans: Array, secants: Array, slopes: Array, bends: Array | None, cyclic: bool) -> tuple[Array, Array | None]:
    """Shrink derivatives, only where needed, until each interval's control polygon is monotone."""
    before, after = sides(secants, secants, cyclic)
    slopes = np.clip(slopes, 3 * np.minimum(np.maximum(before, after), 0), 3 * np.maximum(np.minimum(before, after), 0))
    if bends is None:
        # The inner two points keep their order while the slopes sum to at most three secants.
        load, room = abs(slopes[:-1] + slopes[1:]), 3 * abs(secants)
    else:
        # The second and fourth sides must not run backward, which bounds the bend from each side.
        at_start, at_stop = -4 * slopes[:-1] / spans, 4 * slopes[1:] / spans
        low, high = np.full_like(slopes, -np.inf), np.full_like(slopes, np.inf)
        low[:-1], high[:-1] = np.where(secants >= 0, at_start, -np.inf), np.where(secants <= 0, at_start, np.inf)
        low[1:] = np.maximum(low[1:], np.where(secants <= 0, at_stop, -np.inf))
        high[1:] = np.minimum(high[1:], np.where(secants >= 0, at_stop, np.inf))
        if cyclic:
            low[[0, -1]], high[[0, -1]] = low[[0, -1]].max(axis=0), high[[0, -1]].min(axis=0)
        bends = np.clip(bends, low, high)
        load, room = abs(8 * (slopes[:-1] + slopes[1:]) + (bends[:-1] - bends[1:]) * spans), 20 * abs(secants)
    share = np.divide(room, load, out=np.ones_like(room), where=load > room)
    scale = np.minimum(*sides(share, share, cyclic))
    return slopes * scale, None if bends is None else bends * scale


def control_offsets(spans: Array, rises: Array, slopes: Array, bends: Array | None) -> Array:
    """Each interval's control points relative to its first, with shape (4 or 6, intervals, d)."""
    start, stop, zero = slopes[:-1] * spans, slopes[1:] * spans, np.zeros_like(rises)
    if bends is None:
        return np.stack([zero, start / 3, rises - stop / 3, rises])
    early, late = bends[:-1] * spans * spans / 20, bends[1:] * spans * spans / 20
    return np.stack([zero, start / 5, 0.4 * start + early, rises - 0.4 * stop + late, rises - stop / 5, rises])


def smooth_offsets(spans: Array, rises: Array, continuity: int) -> Array:
    """`control_offsets` of the monotone graph: a cubic spline wherever that is monotone."""
    secants = rises / spans
    slopes = spline_slopes(spans, secants)
    bends = mean_bends(spans, secants, slopes, False) if continuity == 2 else None
    return control_offsets(spans, rises, *limit(spans, secants, slopes, bends, False))
