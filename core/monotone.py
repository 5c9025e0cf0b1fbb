"""Monotone C¹ and C² interpolation by σ-curves."""

from functools import cached_property
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from .arrays import blocks
from .blending.bases import BasisLike, as_base
from .blending.phi import PhiLike, as_phi
from .blending.segments import sigma_rows
from .checks import Array, Indices, as_choice, as_finite, as_floats, as_integer, as_sigma, check_count
from .interpolation import paper_solutions
from .interpolation.hermite import DEGREES, check_interpolation, default_phi, smooth_offsets
from .limits import MAX_SAMPLES
from .measuring.roots import invert

_METHOD_PARAMETERS = {"smooth": (), "flat": ("s",), "sloped": ("zeta", "eta")}


class MonotoneInterpolator:
    """A function through (x, y) that is monotone between each pair of neighbours.

    x must increase strictly. `continuity` is 1 or 2, and holds for every σ > 0; σ = 0 gives the polyline, with
    right-hand derivatives at its corners. `method` is `smooth` (accurate), or one of the paper's: `flat` with its
    step `s`, or `sloped` with `zeta` and `eta`. φ defaults to cubic for C¹ and quintic for C².

    Outside the data, the function holds its end values and its derivatives are zero.
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        continuity: int = 1,
        sigma: float = 1.0,
        method: str = "smooth",
        s: float | None = None,
        zeta: float | None = None,
        eta: float | None = None,
        phi: PhiLike | None = None,
        basis: BasisLike = "bernstein",
    ) -> None:
        self.x, self.y = as_finite(x, "x").copy(), as_finite(y, "y").copy()
        self._spans, rises = _steps(self.x, self.y)
        self.continuity, self.sigma = as_integer(continuity, "continuity", 1, 2), as_sigma(sigma)
        self.method = as_choice(method, "method", _METHOD_PARAMETERS)
        for name, value in (("s", s), ("zeta", zeta), ("eta", eta)):
            if value is not None and name not in _METHOD_PARAMETERS[self.method]:
                raise ValueError(f"The method {self.method!r} has no parameter {name}")
        self.phi, self.basis = as_phi(default_phi(continuity) if phi is None else phi), as_base(basis)
        check_interpolation(self.phi, self.basis, continuity, monotone=True)
        if self.basis.corners:
            raise ValueError(f"The basis {self.basis.name} has corners, so it cannot give continuity {continuity}")

        # Control points are kept relative to their interval, so tiny intervals beside huge ones stay exact.
        self._degree = DEGREES[continuity]
        if self.method == "smooth":
            self._ys = smooth_offsets(self._spans[:, None], rises[:, None], continuity)[..., 0]
            self._xs = np.broadcast_to(np.linspace(0, 1, self._degree + 1)[:, None], self._ys.shape)
            return
        if self.method == "flat":
            xs, self._ys = paper_solutions.flat(self._spans, rises, continuity, s)
        elif continuity == 2:
            xs, self._ys = paper_solutions.sloped(self._spans, rises, zeta, eta)
        else:
            raise ValueError("The method 'sloped' needs continuity=2")
        self._xs = xs / self._spans

    @property
    def control_points(self) -> Array:
        """Each interval's control polygon, with shape (intervals, 4 or 6, 2). It is monotone in x and in y."""

        def absolute(knots: Array, offsets: Array) -> Array:
            sign = np.sign(np.diff(knots))
            points = np.minimum(np.maximum.accumulate(sign * offsets) + sign * knots[:-1], sign * knots[1:])
            points[-1] = sign * knots[1:]
            return np.where(sign == 0, knots[1:], sign * points).T

        return np.stack([absolute(self.x, self._xs * self._spans), absolute(self.y, self._ys)], axis=2)

    def __call__(self, x: ArrayLike, nu: int = 0) -> Array:
        """Values, or first or second derivatives in x, in the shape of `x`."""
        x, nu = as_floats(x, "x"), as_integer(nu, "nu", 0, 2)
        if np.isnan(x).any():
            raise ValueError("x must not be NaN")
        flat, result = x.ravel(), np.empty(x.size)
        for block in blocks(x.size, 4):
            inside = np.clip(flat[block], self.x[0], self.x[-1])
            index = self._intervals(inside)
            spans = self._spans.take(index)
            values = self._offsets(index, (inside - self.x.take(index)) / spans, nu)
            if nu:
                result[block] = np.where(inside == flat[block], values / spans**nu, 0.0)
                continue
            # Rounding must not carry a value past its neighbours, nor miss the last knot.
            start, stop = self.y.take(index), self.y[1:].take(index)
            values += start
            np.minimum(np.maximum(values, np.minimum(start, stop)), np.maximum(start, stop), out=result[block])
            result[block][inside == self.x[-1]] = self.y[-1]
        return result.reshape(x.shape)

    def _intervals(self, x: Array) -> Indices:
        inner = self.x[1:-1]
        if (x[1:] >= x[:-1]).all():
            low, high = np.searchsorted(inner, x[[0, -1]], side="right")
            if high - low < len(x):
                # Sorted and dense: find the few knots among the many queries.
                cuts = np.searchsorted(x, inner[low:high])
                return np.repeat(np.arange(low, high + 1), np.diff(cuts, prepend=0, append=len(x)))
        return np.searchsorted(inner, x, side="right")

    @cached_property
    def _powers(self) -> Array:
        """Each interval's offsets in y as a polynomial in t, lowest power first."""
        return np.array(
            [comb(self._degree, k) * np.diff(self._ys[: k + 1], k, axis=0)[0] for k in range(len(self._ys))]
        )

    def _offsets(self, index: Indices, share: Array, nu: int) -> Array:
        """The nu-th derivative of y - y[index], with respect to the `share` of the interval's width."""
        if self.sigma == 0.0:
            return self._ys[-1].take(index) * (share, 1.0, 0.0)[nu]
        if nu == 0 and self.sigma == 1.0 and self.method == "smooth" and self.basis.is_bernstein:
            # Here x(t) is linear, so t is the share itself.
            values = np.zeros(len(share))
            for coefficients in self._powers[:0:-1]:
                values += coefficients.take(index)
                values *= share
            return values
        xs, ys = self._xs[:, index], self._ys.take(index, axis=1)

        def blend(points: Array, t: Array, order: int) -> Array:
            return np.einsum("ij,ij->j", points, sigma_rows(self.basis, self.phi, self._degree, self.sigma, t, order))

        def residual(which: Indices, t: Array) -> tuple[Array, Array]:
            points = xs.take(which, axis=1)
            return blend(points, t, 0) - share[which], blend(points, t, 1)

        grid = np.linspace(0, 1, 1025)
        guess = np.interp(share, blend(np.broadcast_to(xs[:, :1], (len(xs), len(grid))), grid, 0), grid)
        t = invert(residual, np.where(share < 1, guess, 1.0), np.zeros(len(share)), np.ones(len(share)), 1e-15)
        if nu == 0:
            return blend(ys, t, 0)
        speed = blend(xs, t, 1)
        slope = blend(ys, t, 1) / speed
        return slope if nu == 1 else (blend(ys, t, 2) - slope * blend(xs, t, 2)) / speed**2


def _steps(x: Array, y: Array) -> tuple[Array, Array]:
    """The differences of checked data."""
    if x.ndim != 1 or x.shape != y.shape:
        raise ValueError(f"x and y must be flat and of the same length, not of shapes {x.shape} and {y.shape}")
    if len(x) < 2:
        raise ValueError(f"Interpolation needs at least 2 points, not {len(x)}")
    check_count(len(x), MAX_SAMPLES, "data points")
    with np.errstate(all="ignore"):
        spans, rises = np.diff(x), np.diff(y)
        if (spans <= 0).any():
            i = int(np.argmax(spans <= 0))
            cause = "is repeated" if spans[i] == 0 else f"is unsorted, after {x[i]:g}"
            raise ValueError(f"x must be strictly increasing, but x[{i + 1}] = {x[i + 1]:g} {cause}")
        if not np.isfinite(1e3 * (rises / spans / spans + spans + rises)).all():
            raise ValueError("The data is too large or too steep for float64")
    return spans, rises
