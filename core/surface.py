"""σ-surfaces: tensor products of σ-curves."""

import numpy as np
from numpy.typing import ArrayLike

from .blending.bases import BasisLike, as_base
from .blending.phi import PhiLike, as_phi
from .checks import Array, as_finite, as_floats, as_integer, as_sigma, check_count
from .curve import SigmaCurve
from .geometry.vectors import norm
from .limits import MAX_BEZIER_POINTS, MAX_POINTS, MAX_SAMPLES

# The rounding of a partial derivative stays below this on a net of size 1, up to the highest degree.
_NOISE = 1e-12


class SigmaSurface:
    """The surface S(u, v) = Σ Tᵢ(u) Tⱼ(v) Pᵢⱼ of a `net` with shape (rows, columns, d); u runs over the rows.

    `sigma`, `phi` and `basis` are those of `SigmaCurve`, and serve both directions. The edges are the σ-curves of
    the net's border, and σ = 0 gives the bilinear patch of its corners, timed by φ. Parameters lie in [0, 1] and
    span a grid; a scalar drops its axis from the result.
    """

    def __init__(
        self, net: ArrayLike, *, sigma: float = 1.0, phi: PhiLike = "cubic", basis: BasisLike = "bernstein"
    ) -> None:
        net = as_finite(net, "The net")
        if net.ndim != 3 or min(net.shape[:2]) < 2 or net.shape[2] < 1:
            raise ValueError(f"A net needs at least 2×2 control points, with shape (rows, columns, d), not {net.shape}")
        rows, columns = net.shape[:2]
        check_count(max(rows, columns), MAX_BEZIER_POINTS, "control points along a side of the net")
        check_count(rows * columns, MAX_POINTS, "control points in the net")
        self.sigma, self.phi, self.basis = as_sigma(sigma), as_phi(phi), as_base(basis)
        if self.basis.degree and not rows == columns == self.basis.degree + 1:
            side = self.basis.degree + 1
            raise ValueError(f"The basis {self.basis.name} takes a {side}×{side} net, not {rows}×{columns}")
        self.net = net.copy()

    def __repr__(self) -> str:
        return f"SigmaSurface(<{self.net.shape}>, sigma={self.sigma}, phi={self.phi.name!r}, basis={self.basis.name!r})"

    def __call__(self, u: ArrayLike, v: ArrayLike, nu: tuple[int, int] = (0, 0)) -> Array:
        """Points, or partial derivatives of the orders `nu` in u and v (up to 2 each), shaped (len(u), len(v), d)."""
        u, v = _grid(u, v)
        try:
            in_u, in_v = nu
        except (TypeError, ValueError):
            raise ValueError(f"nu must be a pair of orders, in u and in v, not {nu!r}") from None
        in_u, in_v = as_integer(in_u, "nu in u", 0, 2), as_integer(in_v, "nu in v", 0, 2)
        net = self._local_net() if in_u or in_v else self.net
        return self._blend(net, u.ravel(), v.ravel(), in_u, in_v).reshape(*u.shape, *v.shape, net.shape[2])

    def normal(self, u: ArrayLike, v: ArrayLike) -> Array:
        """Unit normals along ∂S/∂u × ∂S/∂v, with shape (len(u), len(v), 3).

        Where the partials vanish or are parallel, as at a pole or on the border at σ = 0, this is the limit from
        inside the patch. It is zero where the surface has no area.
        """
        if self.net.shape[2] != 3:
            raise ValueError(f"Normals need a net in 3 dimensions, not {self.net.shape[2]}")
        u, v = _grid(u, v)
        shape, u, v = (*u.shape, *v.shape, 3), u.ravel(), v.ravel()
        if self.sigma == 0.0:
            # φ only times the bilinear patch, whose own partials do not rest. It turns them round as it swings back.
            bilinear = SigmaSurface(self.net[[0, -1]][:, [0, -1]])
            signs = np.outer(*(np.where(self.phi(t, 1) < -1e-9, -1.0, 1.0) for t in (u, v)))
            return (signs[..., None] * bilinear.normal(*(self.phi(t).clip(0, 1) for t in (u, v)))).reshape(shape)

        net = self._local_net()
        net = net / (abs(net).max() or 1.0)
        normals = self._regular_normals(net, u, v)
        for step in (1e-7, 1e-4, 1e-2):
            missing = ~normals.any(axis=2)
            if not missing.any():
                break
            rows, columns = missing.any(axis=1), missing.any(axis=0)
            inside = self._regular_normals(net, *(t + np.copysign(step, 0.5 - t) for t in (u[rows], v[columns])))
            normals[missing] = inside[missing[rows][:, columns]]
        return normals.reshape(shape)

    def _local_net(self) -> Array:
        """The net for derivatives, in whose weights large coordinates would cancel."""
        # Moving it changes nothing if the blending functions sum to 1, which a user's own need not.
        return self.net - self.net[0, 0] if isinstance(self.basis.source, str) else self.net

    def _blend(self, net: Array, u: Array, v: Array, in_u: int, in_v: int) -> Array:
        def curves(points: Array) -> SigmaCurve:
            return SigmaCurve(points, sigma=self.sigma, phi=self.phi, basis=self.basis)

        rows, columns, dimension = net.shape
        shape = (len(u), len(v), dimension)
        if 0 in shape:
            return np.empty(shape)
        # In u, a whole row is one point of many dimensions. The direction that leaves fewer points goes first.
        if rows * len(v) <= len(u) * columns:
            return curves(curves(net)(v, in_v).reshape(rows, -1))(u, in_u).reshape(shape)
        return curves(curves(net.reshape(rows, -1))(u, in_u).reshape(-1, columns, dimension))(v, in_v)

    def _regular_normals(self, net: Array, u: Array, v: Array) -> Array:
        """Unit normals of a net of size 1, and zero where rounding would decide them."""
        along_u, along_v = self._blend(net, u, v, 1, 0), self._blend(net, u, v, 0, 1)
        normals = np.cross(along_u, along_v)
        area = norm(normals)
        normals /= np.where(area > _NOISE * (norm(along_u) + norm(along_v)), area, np.inf)[..., None]
        return normals


def _grid(u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
    """Checked parameters."""
    u, v = as_floats(u, "u"), as_floats(v, "v")
    check_count(u.size * v.size, MAX_SAMPLES, "samples")
    for name, t in (("u", u), ("v", v)):
        outside = t[~((t >= 0) & (t <= 1))]
        if outside.size:
            raise ValueError(f"{name} must lie in [0, 1], but found {outside[0]}")
    return u, v
