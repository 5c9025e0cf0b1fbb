"""The arithmetic of formulas that NumPy and the node groups share.

A formula that uses only these functions and NumPy's operators is *traced*: called with node sockets in place of arrays,
it builds the nodes that compute it. The functions dispatch on their first argument so that sockets can have their own.
Numbers keep a last axis of length 1, so that they multiply vectors as they are. Nodes do not branch, so a comparison's
0 or 1 stands in for `if`.
"""

from functools import singledispatch

import numpy as np

from ..checks import Array
from .vectors import dot, norm, ratio, unit

# Opposite directions have no least rotation. This floor on 1 + their cosine keeps rounding from choosing one.
_OPPOSED = 1e-4


@singledispatch
def along(a: Array, b: Array) -> Array:
    """Dot products."""
    return dot(a, b)[..., None]


@singledispatch
def length(vectors: Array) -> Array:
    return norm(vectors)[..., None]


@singledispatch
def direction(vectors: Array) -> Array:
    """The vectors at length 1. A zero stays zero."""
    return unit(vectors)


@singledispatch
def quotient(above: Array, below: Array) -> Array:
    """Zero where `below` is."""
    return ratio(above, below)


@singledispatch
def across(a: Array, b: Array) -> Array:
    """Cross products."""
    return np.cross(a, b)


def mirror(vectors: Array, axes: Array) -> Array:
    """The vectors after a half turn about unit axes. About its chord, that takes an arc's one tangent to the other."""
    return 2 * along(vectors, axes) * axes - vectors


def least_rotated(vectors: Array, start: Array, stop: Array) -> Array:
    """The vectors under the least rotation that takes the unit vector `start` to `stop`.

    If `stop` is zero, those that are square to `start` stay as they are.
    """
    halfway, closeness = start + stop, np.maximum(1 + along(start, stop), _OPPOSED)
    return vectors - halfway * (along(vectors, halfway) / closeness) + stop * (2 * along(vectors, start))
