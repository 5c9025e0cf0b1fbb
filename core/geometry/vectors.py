"""Arithmetic on many vectors at once.

NumPy is several times faster when each coordinate lies together in memory. For (n, 3), `rows` and `cross` give that
layout, and arithmetic keeps it.
"""

import numpy as np
from numpy.typing import NDArray

from ..checks import Array, Indices


def dot(a: Array, b: Array) -> Array:
    """Dot products along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Array) -> Array:
    """Lengths along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def ratio(above: NDArray | float, below: NDArray) -> Array:
    """The quotients, and zero where `below` is."""
    return above / np.where(below == 0, np.inf, below)


def unit(vectors: NDArray) -> Array:
    """The vectors at length 1. A zero stays zero."""
    return vectors * ratio(1.0, norm(vectors))[..., None]


def rows(vectors: Array, index: Indices) -> Array:
    """`vectors[index]`."""
    return np.moveaxis(vectors.T.take(index, axis=1), 0, -1)


def cross(a: Array, b: Array) -> Array:
    (ax, ay, az), (bx, by, bz) = a.T, b.T
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).T


def perpendicular(axis: Array) -> Array:
    """Some unit vector that is square to one vector."""
    return unit(np.cross(axis, np.eye(3)[abs(axis).argmin()]))
