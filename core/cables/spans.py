"""The two ends of a cable, for formulas that run both on arrays and on the sockets of a node tree."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..geometry.vectors import dot, unit


class Vectors(NamedTuple):
    """What such a formula needs besides arithmetic: three functions, and the world's X, Y and Z.

    Among arrays, a number has a last axis of length 1, so that it multiplies vectors. Nodes do not branch, so a
    comparison's 0 or 1 stands in for `if`.
    """

    dot: Callable[[Array, Array], Array]
    cross: Callable[[Array, Array], Array]
    unit: Callable[[Array], Array]
    """A zero stays zero."""
    right: Array
    back: Array
    up: Array


ARRAYS = Vectors(lambda a, b: dot(a, b)[..., None], np.cross, unit, *np.eye(3))


class End(NamedTuple):
    """Where a cable ends, and the unit normal of its plug, or zero if it has none."""

    place: Array
    normal: Array


class Span(NamedTuple):
    """The ends of a cable. Its *chord* is the straight line between them."""

    start: End
    end: End

    def between(self, share: Array) -> Array:
        """A point of the chord."""
        return self.start.place * (1 - share) + self.end.place * share

    def direction(self, vectors: Vectors) -> Array:
        return vectors.unit(self.end.place - self.start.place)

    def length(self, vectors: Vectors) -> Array:
        return vectors.dot(self.end.place - self.start.place, self.direction(vectors))
