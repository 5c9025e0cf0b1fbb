"""Interpolation by the mean of a Gaussian process with a Matérn covariance [Rasmussen 2006].

With the covariances K among the parameters of the known points y, and k between a new parameter and those, the mean
there is k K⁻¹ y. Each function takes many curves at once: parameters (curves, n) and points (curves, n, 3).
"""

import numpy as np

from ...checks import Array
from ...geometry.vectors import dot

Matern = tuple[float, ...]
"""The covariance at a distance x is exp(-x) times this polynomial, with the highest power first."""

MATERN_3_2: Matern = (1, 1)
MATERN_7_2: Matern = (1 / 15, 2 / 5, 1, 1)
# The variances of an added line's place and slope. Without that trend, a curve would sag toward the origin.
_PLACE, _SLOPE = 100, 10
# The variance of the points themselves, which keeps K invertible.
_ROUNDING = 1e-11


def _covariances(kernel: Matern, s: Array, t: Array) -> Array:
    s, t = s[:, :, None], t[:, None]
    x = abs(s - t)
    return np.exp(-x) * np.polyval(kernel, x) + _PLACE + _SLOPE * s * t


def _own_covariances(kernel: Matern, t: Array) -> Array:
    return _covariances(kernel, t, t) + _ROUNDING * np.eye(t.shape[1])


def posterior_mean(kernel: Matern, t: Array, points: Array, wanted: Array) -> Array:
    """The curves through `points` at `t`, at the parameters `wanted` (m,)."""
    return _covariances(kernel, wanted[None], t) @ np.linalg.solve(_own_covariances(kernel, t), points)


def log_likelihood(kernel: Matern, t: Array, points: Array) -> float:
    """The mean over the curves, up to a constant. Each has the variance that suits it best."""
    matrices = _own_covariances(kernel, t)
    energies = dot(points, np.linalg.solve(matrices, points)).sum(axis=1)
    freedoms = points.shape[1] - 1
    logs = freedoms * np.log(np.maximum(energies, np.finfo(float).tiny)) + np.linalg.slogdet(matrices)[1]
    return -float(logs.mean()) / 2
