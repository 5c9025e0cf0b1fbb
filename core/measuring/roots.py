"""Inverting many increasing functions at once, by Newton's method with bisection as a safeguard."""

from collections.abc import Callable

import numpy as np

from ..checks import Array, Indices

# Bisection alone reaches float64's resolution on [0, 1] in 53 steps.
_MAX_STEPS = 120


def invert(
    residual: Callable[[Indices, Array], tuple[Array, Array]], guess: Array, low: Array, high: Array, slack: float
) -> Array:
    """Solve `residual(which, t)[0] = 0` between `low` and `high`; the second result is its derivative.

    A Newton step is taken only if it stays in the bracket and is at most half the step before last. Otherwise
    the bracket is halved, so the search ends even where the derivative vanishes.
    """
    result, which, t = guess.copy(), np.arange(len(guess)), guess
    last = before = 2 * (high - low)
    for _ in range(_MAX_STEPS):
        error, slope = residual(which, t)
        low, high = np.where(error < 0, t, low), np.where(error > 0, t, high)
        keep = np.flatnonzero((abs(error) > slack) & (high - low > 4e-16 * high))
        if not len(keep):
            break
        which = which[keep]
        t, error, slope, low, high, last, before = (array[keep] for array in (t, error, slope, low, high, last, before))
        with np.errstate(all="ignore"):
            newton = t - error / slope
        moved = np.where((newton > low) & (newton < high) & (abs(newton - t) <= before / 2), newton, (low + high) / 2)
        before, last, t = last, abs(moved - t), moved
        result[which] = t
    return result
