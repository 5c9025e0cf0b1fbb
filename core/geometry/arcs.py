"""Circles through points, and blends of two circular arcs, which are exact wherever a circle or a line fits."""

import numpy as np

from ..checks import Array
from .traced import along, mirror
from .vectors import dot, norm, ratio, unit

# An arc grows without bound as the angle at which it leaves its chord nears 180°.
_WIDEST_ANGLE = np.radians(179)
# Below this angle the arc is a parabola to within rounding, and its formula would divide zero by zero.
_NARROWEST = 1e-4


def circle_tangent(before: Array, after: Array) -> Array:
    """The direction, between two steps, of the circle through their three points."""
    return unit(before * along(after, after) + after * along(before, before))


def circle_axis(before: Array, after: Array) -> Array:
    """The axis of that circle, as long as its curvature. It is zero if a step is."""
    return np.cross(unit(before), unit(after)) * ratio(2.0, norm(before + after))[..., None]


def circle_curvature(tangent: Array, chord: Array) -> Array:
    """The curvature vector of the circle that leaves along a unit tangent, and passes through the chord's far end."""
    return (chord - tangent * along(chord, tangent)) * ratio(2.0, along(chord, chord))


def other_end(tangent: Array, chord: Array) -> Array:
    """The direction of a circular arc at one end of its chord, from that at the other."""
    return mirror(tangent, unit(chord))


def reflected(vectors: Array, normal: Array) -> Array:
    """The vectors' images in a plane."""
    return -other_end(vectors, normal)


class Arcs:
    """Curves from `start` to `stop`, each (m, 3), whose unit tangents there are `leaving` and `arriving`.

    Each fades from the circular arc that has the first tangent to the one that has the second. At σ = 0 it is its
    chord, and each point moves on a straight line as σ grows.
    """

    def __init__(
        self, start: Array, stop: Array, leaving: Array, arriving: Array, widest: float = _WIDEST_ANGLE
    ) -> None:
        self.start, self.chord = start, stop - start
        forward, length = unit(self.chord), norm(self.chord)
        self._arcs = []
        for tangent, sign in ((leaving, 1), (arriving, -1)):
            cosine = dot(tangent, forward)
            # Sines are many times faster in float32, and as products they keep all the digits that Blender stores.
            angle = np.clip(np.arccos(np.clip(cosine, -1, 1)), _NARROWEST, widest).astype(np.float32)
            sine = np.sin(angle)
            self._arcs.append((angle, sine, (tangent - cosine[:, None] * forward) * (sign * length / sine)[:, None]))

    def at(self, t: Array, sigma: float | Array = 1.0) -> Array:
        """The point of each curve at its own `t`. On a circle or a line, `t` is the share of the length."""
        points, forward, short = np.copy(self.start), (1 - sigma) * t, t.astype(np.float32)
        for (angle, sine, side), weight in zip(self._arcs, (sigma * (1 - t), sigma * t), strict=True):
            reach, rest = weight * (np.sin(short * angle) / sine), (1 - short) * angle
            forward = forward + reach * np.cos(rest)
            points += side * (reach * np.sin(rest))[:, None]
        return points + self.chord * forward[:, None]
