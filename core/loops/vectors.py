"""Arithmetic on many vectors (n, 3) at once.

NumPy is several times faster when each coordinate lies together in memory. `rows` and `cross` give that layout, and
arithmetic keeps it.
"""

import numpy as np

from ..checks import Array, Indices


def rows(vectors: Array, index: Indices) -> Array:
    """`vectors[index]`."""
    return np.moveaxis(vectors.T.take(index, axis=1), 0, -1)


def cross(a: Array, b: Array) -> Array:
    (ax, ay, az), (bx, by, bz) = a.T, b.T
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).T
