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
        flat, result = x.ravel(), np.empty(x.size)
        for block in blocks(x.size, 2):
            self._evaluate(flat[block], nu, result[block])
        return result.reshape(x.shape)

    def _evaluate(self, x: Array, nu: int, out: Array) -> None:
        ordered = bool((x[1:] >= x[:-1]).all())
        low, high = (x[0], x[-1]) if ordered else (x.min(), x.max())
        if np.isnan(low):
            raise ValueError("x must not be NaN")
        inside = x if self.x[0] <= low and high <= self.x[-1] else np.clip(x, self.x[0], self.x[-1])
        index = self._intervals(inside, ordered)
        spans, share = _gather(self._spans, index), inside - _gather(self.x, index)
        share /= spans
        values = self._offsets(index, share, nu)
        if nu:
            out[:] = np.where(inside == x, values / spans**nu, 0.0)
            return
        # Rounding must not carry a value past its neighbours, nor miss the last knot.
        start, stop = _gather(self.y, index), _gather(self.y[1:], index)
        values += start
        np.maximum(values, np.minimum(start, stop), out=values)
        np.minimum(values, np.maximum(start, stop, out=stop), out=out)
        if high >= self.x[-1]:
            out[inside == self.x[-1]] = self.y[-1]

    def _intervals(self, x: Array, ordered: bool) -> Indices:
        inner = self.x[1:-1]
        if ordered:
            low, high = inner.searchsorted((x[0], x[-1]), side="right")
            if high - low < len(x):
                # Sorted and dense: find the few knots among the many queries.
                cuts = np.concatenate([[0], _search(x, inner[low:high]), [len(x)]])
                return np.arange(low, high + 1).repeat(cuts[1:] - cuts[:-1])
        return inner.searchsorted(x, side="right")

    @cached_property
    def _powers(self) -> list[Array]:
        """The coefficients of t, t², ... in each interval's Bézier polynomial for y."""
        powers, differences = [], self._ys
        for k in range(1, self._degree + 1):
            differences = differences[1:] - differences[:-1]
            powers.append(comb(self._degree, k) * differences[0])
        return powers

    def _polynomial(self, index: Indices, t: Array) -> Array:
        values = _gather(self._powers[-1], index)
        for coefficients in self._powers[-2::-1]:
            values *= t
            values += _gather(coefficients, index)
        values *= t
        return values

    def _offsets(self, index: Indices, share: Array, nu: int) -> Array:
        """The nu-th derivative of y - y[index], with respect to the `share` of the interval's width."""
        if self.sigma == 0.0:
            return self._ys[-1].take(index) * (share, 1.0, 0.0)[nu]
        if nu == 0 and self.method == "smooth" and self.basis.is_bernstein:
            # On every interval the share is σ t + (1 - σ) φ(t).
            if self.sigma == 1.0:
                return self._polynomial(index, share)
            if self.phi.degree == 3:
                t = _cubic_inverse(share, self.sigma)
                return self.sigma * self._polynomial(index, t) + (share - self.sigma * t) * _gather(self._ys[-1], index)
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


def _gather(values: Array, index: Indices) -> Array:
    """`values[index]` for an index known to be in range, where "wrap" is NumPy's quickest mode."""
    return values.take(index, mode="wrap")


def _search(x: Array, knots: Array) -> Indices:
    """`x.searchsorted(knots)` for knots in (x[0], x[-1]]. A guess spares the search where x is evenly spaced."""
    found = ((knots - x[0]) / (x[-1] - x[0]) * (len(x) - 1)).astype(np.intp) + 1
    wrong = (x.take(found - 1, mode="clip") >= knots) | (x.take(found, mode="clip") < knots)
    found[wrong] = x.searchsorted(knots[wrong])
    return found


def _cubic_inverse(share: Array, sigma: float) -> Array:
    """The t with σ t + (1 - σ)(3t² - 2t³) = share, for 0 < σ < 1.

    With t = ½ + r sin θ and the right r, the left side is ½ + height · sin 3θ.
    """
    radius = ((3 - sigma) / (3 - 3 * sigma)) ** 0.5
    height = max(radius * (3 - sigma) / 6, 0.5)
    t = abs(0.5 + radius * np.sin(np.arcsin((share - 0.5) / height) / 3))
    # That cancels near t = 0. One step of t = share / (share / t) brings the digits back, and makes 0 exact.
    return np.minimum(share / (sigma + (1 - sigma) * t * (3 - 2 * t)), 1.0)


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
