"""Finding σ from a wanted length, or from a point to pass near."""

from collections.abc import Callable

import numpy as np

from ..arrays import blocks
from ..checks import Array, Indices, as_number
from ..geometry.vectors import dot

Paths = Callable[[Indices, Array], tuple[Array, Array]]
"""Gives the points at σ = 0 and at σ = 1 for segments (m,) and parameters (m, k)."""

_CANDIDATES = 32


def sigma_for_length(length_at: Callable[[float], float], length: float, slack: float = 1e-12) -> float:
    """The σ that gives `length`; the larger one if there are two. `slack` is relative to the longest curve.

    The velocity is linear in σ, so the length is convex in σ. It rises from σ = 0 unless φ swings back.
    """
    length = as_number(length, "The length")
    at_zero, at_one = length_at(0.0), length_at(1.0)
    slack *= max(at_zero, at_one)
    if abs(length - at_one) <= slack:
        return 1.0
    lowest, shortest = 0.0, at_zero
    if not at_zero < length < at_one and length_at(1e-6) < at_zero - slack:
        lowest = _minimum(length_at)
        shortest = min(length_at(lowest), at_one)
    longest = max(at_zero, at_one)
    if not shortest - slack <= length <= longest + slack:
        raise ValueError(
            f"The length {length:.7g} is out of reach: σ gives lengths from {shortest:.7g} to {longest:.7g}"
        )
    # Regula falsi, halving the weight of an end that stays put (the Illinois rule).
    a, error_a = lowest, shortest - length
    b, error_b = (1.0, at_one - length) if length < at_one else (0.0, at_zero - length)
    if error_a >= -slack:
        return a
    for _ in range(200):
        if abs(error_b) <= slack or abs(b - a) < 1e-15:
            break
        sigma = min(max(b - error_b * (b - a) / (error_b - error_a), 0.0), 1.0)
        error = length_at(sigma) - length
        a, error_a = (b, error_b) if error * error_b < 0 else (a, error_a / 2)
        b, error_b = sigma, error
    return b


def _minimum(convex: Callable[[float], float]) -> float:
    """Golden-section search on [0, 1]."""
    ratio = (5**0.5 - 1) / 2
    a, b, best, value = 0.0, 1.0, 1 - ratio, convex(1 - ratio)
    while abs(b - a) > 1e-8:
        probe = a + ratio * (b - a)
        found = convex(probe)
        a, b, best, value = (best, b, probe, found) if found < value else (probe, a, best, value)
    return best


def sigma_nearest(paths: Paths, count: int, probes: int, point: Array) -> float:
    """The σ at which one of `count` segments passes nearest to `point`.

    Each curve point moves on a straight line, so the best σ for a given t is a projection, and only t is searched:
    on a grid first, then ever closer around the grid's best dips.
    """

    def project(index: Indices, t: Array) -> tuple[Array, Array]:
        chord, curve = paths(index, t)
        path, offset = curve - chord, point - chord
        size = dot(path, path)
        sigma = np.clip(np.divide(dot(offset, path), size, out=np.ones_like(size), where=size > 0), 0, 1)
        miss = offset - sigma[..., None] * path
        return dot(miss, miss), sigma

    grid, segments = (1 - np.cos(np.linspace(0, np.pi, probes))) / 2, np.arange(count)
    misses = np.full((count, probes + 2), np.inf)
    for block in blocks(count, probes):
        misses[block, 1:-1] = project(segments[block], np.tile(grid, (len(segments[block]), 1)))[0]
    index, place = np.nonzero((misses[:, 1:-1] <= misses[:, :-2]) & (misses[:, 1:-1] <= misses[:, 2:]))
    best = np.argsort(misses[index, place + 1])[:_CANDIDATES]
    index, place, rows = index[best], place[best], np.arange(len(best))
    low, high = grid[np.maximum(place - 1, 0)], grid[np.minimum(place + 1, probes - 1)]
    for _ in range(14):
        t = np.linspace(low, high, 17, axis=1)
        miss, sigma = project(index, t)
        place = miss.argmin(axis=1)
        low, high = t[rows, np.maximum(place - 1, 0)], t[rows, np.minimum(place + 1, 16)]
    return float(sigma.flat[miss.argmin()])
