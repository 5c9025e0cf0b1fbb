"""Polylines and rings of points."""

import numpy as np

from ..checks import Array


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
