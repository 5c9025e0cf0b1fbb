"""Telling noise from shape. Samples whose noise passes the tolerance cannot be simplified, only traced, and slowly."""

import numpy as np

from ...checks import Array
from ...geometry.vectors import dot, norm, ratio

# Fewer samples may be the corners of a drawing, and are quick to trace in any case.
MANY_SAMPLES = 100
# Once the noise is this share of the tolerance, a fit needs about a point for every second sample.
_HOPELESS = 0.5


def noise_of(points: Array) -> float:
    """About its standard deviation, from how each sample misses the edge between its two neighbours.

    Noise makes successive misses point opposite ways, and a bend makes them point the same way.
    """
    sides, offsets = points[2:] - points[:-2], points[1:-1] - points[:-2]
    misses: Array = offsets - ratio(dot(offsets, sides), dot(sides, sides)).clip(0, 1)[:, None] * sides
    return max(0.0, -float(np.median(dot(misses[1:], misses[:-1])))) ** 0.5


def tolerance_above_noise(points: Array, share: float) -> float:
    """0 if this share of their diagonal is worth a try, or else one that clears the noise."""
    if len(points) < MANY_SAMPLES:
        return 0.0
    noise = noise_of(points) / float(norm(np.ptp(points, axis=0)))
    # The largest of n Gaussian errors is about √(2 ln n) deviations. One more leaves the fit some room.
    return min(noise * (1 + np.sqrt(2 * np.log(len(points)))), 1.0) if noise > _HOPELESS * share else 0.0
