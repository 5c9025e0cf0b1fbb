"""Polylines and rings of points."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..checks import Array, Indices, Mask
from .vectors import norm

Triangulator = Callable[[list[Array]], Indices]
"""Triangles between outlines (n_i, 2), counterclockwise. Their points are numbered one outline after another."""


def between(points: Array, where: Array) -> Array:
    """The points (..., n, 3) at fractional numbers, which may count on past the end of a ring."""
    whole = np.floor(where).astype(np.intp)
    before, after = points.take(whole, axis=-2, mode="wrap"), points.take(whole + 1, axis=-2, mode="wrap")
    return before + (where - whole)[:, None] * (after - before)


def ring_edges(rings: Array) -> Array:
    """The step from each point of rings (..., n, 3) to the next."""
    return np.roll(rings, -1, axis=-2) - rings


def ring_area(rings: Array) -> Array:
    """The normals of rings (..., n, 3), each as long as the area that its ring encloses."""
    rings = rings - rings.mean(axis=-2, keepdims=True)
    return np.cross(rings, np.roll(rings, -1, axis=-2)).sum(axis=-2) / 2


def ring_radius(ring: Array) -> float:
    """Twice the area over the perimeter: a circle's radius, and about the width of a slot."""
    return float(2 * norm(ring_area(ring)) / norm(ring_edges(ring)).sum())


def running_sums(steps: Array) -> Array:
    """Zero, and the sum after each step, along the last axis."""
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1))
    np.cumsum(steps, axis=-1, out=sums[..., 1:])
    return sums


def arc_lengths(points: Array) -> Array:
    """The length of polylines (..., n, d) up to each of their points."""
    return running_sums(norm(np.diff(points, axis=-2)))


def resampled(rows: Array, knots: NDArray, where: NDArray, period: float | None = None) -> Array:
    """Linear interpolation of rows (n, d) that lie at the rising `knots`."""
    # Each coordinate stays together in memory: see `vectors`.
    return np.array([np.interp(where, knots, column, period=period) for column in rows.T]).T


def douglas_peucker(count: int, misses: Callable[[int, int], Array], tolerance: float) -> list[int]:
    """Which of `count` points a polyline needs to stay within `tolerance` of all [Douglas 1973].

    `misses(first, last)` is how far each point from `first` on lies from the line between those two.
    """
    kept, runs = {0, count - 1}, [(0, count - 1)]
    while runs:
        first, last = runs.pop()
        found = misses(first, last)
        if found.max() > tolerance:
            kept.add(furthest := first + int(found.argmax()))
            runs += [(first, furthest), (furthest, last)]
    return sorted(kept)


def plane_axes(points: Array) -> Array:
    """As rows: two axes in the plane that fits the points best, and its normal."""
    offsets = points - points.mean(axis=0)
    first, second = np.linalg.eigh(offsets.T @ offsets)[1].T[:0:-1]
    return np.array([first, second, np.cross(first, second)])


def surrounds(ring: Array, points: Array) -> Mask:
    """Which points (m, 3) lie within a ring (n, 3), as seen across its plane."""
    to_plane = plane_axes(ring)[:2].T @ np.array([1, 1j])
    spokes = ring @ to_plane - (points @ to_plane)[:, None]
    winding = np.angle(np.roll(spokes, -1, axis=1) * spokes.conj()).sum(axis=1)
    return abs(winding) > np.pi
