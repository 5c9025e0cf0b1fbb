"""Bernstein polynomials of any degree."""

from functools import lru_cache
from math import comb

import numpy as np

from .checks import Array

# Up to here, products of powers are fastest, and far from overflow and underflow.
POWER_DEGREE = 64


@lru_cache(maxsize=POWER_DEGREE + 1)
def binomials(degree: int) -> Array:
    """The binomial coefficients of a degree up to `POWER_DEGREE`, as a column."""
    return np.array([[float(comb(degree, i))] for i in range(degree + 1)])


def power_rows(degree: int, t: Array) -> Array:
    """t^i (1-t)^(degree-i), one row for each i. The degree is at least 1."""
    rows = np.empty((degree + 1, len(t)))
    rest = power = 1.0 - t
    rows[1] = t
    for i in range(1, degree):
        np.multiply(rows[i], t, out=rows[i + 1])
    for i in range(degree - 1, 0, -1):
        rows[i] *= power
        power = power * rest
    rows[0] = power
    return rows


def _ratio_rows(degree: int, t: Array) -> Array:
    # Binomials overflow at degree 1,030. Multiplying ratios of neighbours outward from the largest
    # polynomial keeps every factor at most 1, and the sum supplies the scale.
    i = np.arange(degree)
    rows = np.ones((len(t), degree + 1))
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        ratios = np.abs(t / (1.0 - t))[:, None] * ((degree - i) / (i + 1))
        np.cumprod(np.minimum(ratios, 1.0), axis=1, out=rows[:, 1:])
        rows[:, -2::-1] *= np.cumprod(1.0 / np.maximum(ratios[:, ::-1], 1.0), axis=1)
        rows /= rows.sum(axis=1, keepdims=True)
    return rows.T


def bernstein_rows(degree: int, t: Array, nu: int = 0) -> Array:
    """The nu-th derivatives of the Bernstein polynomials at `t`, with shape (degree + 1, len(t))."""
    if nu > degree:
        return np.zeros((degree + 1, len(t)))
    if nu:
        lower = degree * bernstein_rows(degree - 1, t, nu - 1)
        rows = np.zeros((degree + 1, len(t)))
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
