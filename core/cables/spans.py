"""The two ends of a cable. The formulas on them are traced: see `geometry.traced`."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..geometry import traced


class Axes(NamedTuple):
    """The world's X, Y and Z, in the space of the cable."""

    right: Array
    back: Array
    up: Array


WORLD = Axes(*np.eye(3))


class Plug(NamedTuple):
    """Where a cable ends, and the unit normal that it leaves along, or zero if it has none."""

    place: Array
    normal: Array


class Span(NamedTuple):
    """The ends of a cable. Its *chord* is the straight line between them."""

    start: Plug
    end: Plug

    def between(self, share: Array) -> Array:
        """A point of the chord."""
        return self.start.place * (1 - share) + self.end.place * share

    def direction(self) -> Array:
        return traced.direction(self.end.place - self.start.place)

    def length(self) -> Array:
        return traced.length(self.end.place - self.start.place)
