"""A batch of σ-curves that can each be evaluated at parameters of their own."""

from dataclasses import dataclass

import numpy as np

from ..arrays import blocks
from ..checks import Array, Indices
from .bases import Base
from .phi import Phi


def sigma_rows(base: Base, phi: Phi, degree: int, sigma: float, t: Array, nu: int) -> Array:
    """The nu-th derivatives of the blending functions T, with shape (degree + 1, len(t))."""
    rows = base.rows(degree, t, nu)
    if sigma != 1.0:
        along = (1.0 - sigma) * phi(t, nu)
        rows *= sigma
        rows[0] += (1.0 - sigma if nu == 0 else 0.0) - along
        rows[-1] += along
    return rows


@dataclass(frozen=True)
class Segments:
    """Control polygons of shape (count, degree + 1, d), with one φ and one base system."""

    points: Array
    phi: Phi
    base: Base

    @property
    def degree(self) -> int:
        return self.points.shape[1] - 1

    @property
    def is_cubic(self) -> bool:
        """Whether C¹ is an ordinary Bézier curve of degree 3 or less."""
        return self.base.is_bernstein and self.degree <= 3

    @property
    def detail(self) -> float:
        """How many probes along a segment see all its features. Bernstein's bumps narrow as 1/√degree."""
        return max(5 * self.degree**0.5, self.phi.detail)

    def spans(self, parts: int = 1) -> tuple[Indices, Array, Array]:
        """The segment, start and stop of each stretch between bends, with each cut into `parts`."""
        knots = np.array([0.0, *self.base.bends, 1.0])
        if parts > 1:
            knots = np.interp(np.arange((len(knots) - 1) * parts + 1) / parts, np.arange(len(knots)), knots)
        index, place = np.divmod(np.arange(len(self.points) * (len(knots) - 1)), len(knots) - 1)
        return index, knots[place], knots[1:][place]

    def at(self, sigma: float, index: Indices, t: Array, nu: int = 0) -> Array:
        """Segment `index[i]` at the parameters `t[i]`: shapes (m,) and (m, k) give (m, k, d)."""
        result = np.empty((*t.shape, self.points.shape[2]))
        for block in blocks(len(t), t.shape[1] * (self.degree + 1)):
            rows = sigma_rows(self.base, self.phi, self.degree, sigma, t[block].ravel(), nu)
            points = self.points if len(self.points) == 1 else self.points[index[block]]
            # Offsets from the first point keep a curve far from the origin as exact as one beside it.
            weights = rows.T[None] if len(points) == 1 else rows.T.copy().reshape(len(points), -1, self.degree + 1)
            values = weights @ (points - points[:, :1])
            if nu == 0:
                values += points[:, :1]
            result[block] = values.reshape(result[block].shape)
        return result
