"""Bernstein polynomials of any degree."""

from functools import lru_cache
from math import comb

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..checks import Array

# Up to here, products of powers are fastest, and far from overflow and underflow.
POWER_DEGREE = 64


@lru_cache(maxsize=POWER_DEGREE + 1)
def binomials(degree: int) -> Array:
    """The binomial coefficients of a degree up to `POWER_DEGREE`, as a column."""
    return np.array([[float(comb(degree, i))] for i in range(degree + 1)])


def power_rows(degree: int, t: Array) -> Array:
    """t^i (1-t)^(degree-i), one row for each i. The degree is at least 1."""
    rows = np.empty((degree + 1, len(t)))
    rest = 1.0 - t
    if degree == 3:
        # The commonest case, without the broadcasts that dominate a short call.
        low, high = rest * rest, t * t
        for i, factors in enumerate(((low, rest), (low, t), (high, rest), (high, t))):
            np.multiply(*factors, rows[i])
        return rows
    rows[0], rows[1], have = rest, t, 1
    # Each step doubles the degree, or doubles it and adds one, as in powering by squaring.
    for shift in range(degree.bit_length() - 2, -1, -1):
        odd = degree >> shift & 1
        low, high = (rows[0] * rest, rows[have] * t) if odd else (rows[0].copy(), rows[have])
        np.multiply(rows[1 - odd : have + 1], high, out=rows[have + 1 : 2 * have + odd + 1])
        rows[: have + 1] *= low
        have = 2 * have + odd
    return rows


def _ratio_rows(degree: int, t: Array) -> Array:
    # Binomials overflow at degree 1,030. Multiplying ratios of neighbours outward from the largest polynomial keeps
    # every factor at most 1, and the sum supplies the scale. Beyond `reach`, Hoeffding's bound is below 1e-19.
    reach, i = int(4.7 * degree**0.5) + 1, np.arange(degree)
    ratios = sliding_window_view(np.concatenate([(degree - i) / (i + 1), np.zeros(reach)]), reach)
    peak = np.minimum(((degree + 1) * t).astype(np.intp), degree)
    odds = np.divide(t, 1 - t, out=np.zeros(len(t)), where=peak < degree)
    against = np.divide(1 - t, t, out=np.zeros(len(t)), where=peak > 0)
    band = np.ones((len(t), 2 * reach + 1))
    np.cumprod(ratios[peak] * odds[:, None], axis=1, out=band[:, reach + 1 :])
    np.cumprod(ratios[degree - peak] * against[:, None], axis=1, out=band[:, reach - 1 :: -1])
    band /= band.sum(axis=1, keepdims=True)
    rows = np.zeros((len(t), degree + 1 + 2 * reach))
    sliding_window_view(rows, 2 * reach + 1, axis=1, writeable=True)[np.arange(len(t)), peak] = band
    return rows[:, reach:-reach].T


def bernstein_rows(degree: int, t: Array, nu: int = 0) -> Array:
    """The nu-th derivatives of the Bernstein polynomials at `t`, with shape (degree + 1, len(t))."""
    if nu > degree:
        return np.zeros((degree + 1, len(t)))
    if nu:
        lower = degree * bernstein_rows(degree - 1, t, nu - 1)
        rows = np.zeros_like(lower, shape=(degree + 1, len(t)))
        rows[1:] = lower
        rows[:-1] -= lower
        return rows
    if degree == 0:
        return np.ones((1, len(t)))
    if degree > POWER_DEGREE:
        return _ratio_rows(degree, t)
    rows = power_rows(degree, t)
    rows *= binomials(degree)
    return rows


@lru_cache(maxsize=64)
def elevation(degree: int, to: int) -> Array:
    """The matrix that rewrites control points of one degree in a higher one."""
    return np.array(
        [
            [comb(degree, j) * comb(to - degree, i - j) / comb(to, i) if j <= i else 0.0 for j in range(degree + 1)]
            for i in range(to + 1)
        ]
    )
