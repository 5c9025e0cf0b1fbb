"""Fairing of order 3 by conjugate gradients [Hestenes 1952], with a diagonal (Jacobi) preconditioner.

It solves K x = b, with the K of `fairing`. For a thin region with a good guess that is faster than the direct solver,
and linear in its size. K is never formed, the steps are in float32, and the three coordinates share one step length.
"""

import numpy as np
from numpy.typing import NDArray

from ..arrays import spread
from ..checks import Array, Indices, Mask
from ..geometry.vectors import ratio, rows
from ..ordering.chains import twins

# Enough for a region ten vertices wide.
_MOST_STEPS = 500
# The neighbours of a vertex that are kept in a table, as in a mesh of quads. Any more are kept in a list.
_USUAL = 4
# A vertex of infinite mass would pull the curvature beside it to zero. This share of that pull is kept,
# so that the curvature runs on to a crease, and K stays definite.
_FLATTENING = 0.1


def _packed(vectors: NDArray) -> NDArray:
    """Vectors (n, 3), or numbers (n, 1), as four float32 a row. NumPy gathers such rows fastest."""
    packed = np.zeros((len(vectors), 4), np.float32)
    packed[:, :3] = vectors
    return packed


class _Stiffness:
    """K of order 3, as an operator on packed vectors."""

    def __init__(self, edges: Indices, weights: Array, masses: Array) -> None:
        count, half_edges = len(masses), np.argsort(edges.ravel(), kind="stable")
        tails, places = spread(np.bincount(edges.ravel(), minlength=count))
        heads, pulls = edges.ravel()[twins(half_edges)], weights[half_edges >> 1]
        slots = np.minimum(places, _USUAL) * count + tails
        table, table_pulls = np.zeros((_USUAL + 1) * count, np.intp), np.zeros((_USUAL + 1) * count, np.float32)
        table[slots], table_pulls[slots] = heads, pulls
        self._heads = table.reshape(-1, count)[:_USUAL]
        self._pulls = table_pulls[: _USUAL * count].repeat(4).reshape(_USUAL, count, 4)
        (rest,) = (places >= _USUAL).nonzero()
        self._rest = tails[rest], heads[rest], _packed(pulls[rest, None])

        degrees = np.bincount(tails, pulls, count)
        released = (1 - _FLATTENING) * np.bincount(tails, pulls * np.isinf(masses)[heads], count)
        self.diagonal, self._lightness = _packed(degrees[:, None]), _packed(1 / masses[:, None])
        self._inner_diagonal = _packed((degrees - released)[:, None])
        # About the inverse of K's diagonal.
        self.preconditioner = _packed(ratio(1.0, degrees * (degrees / masses) ** 2)[:, None])

    def laplacian(self, x: NDArray, diagonal: NDArray) -> NDArray:
        product, (tails, heads, pulls) = diagonal * x, self._rest
        for table_heads, table_pulls in zip(self._heads, self._pulls, strict=True):
            product -= table_pulls * x.take(table_heads, axis=0)
        np.subtract.at(product, tails, pulls * x[heads])
        return product

    def rest_of_product(self, forces: NDArray) -> NDArray:
        """K x, from L x."""
        forces = self.laplacian(self._lightness * forces, self._inner_diagonal)
        return self.laplacian(self._lightness * forces, self.diagonal)


def faired_iteratively(
    guess: Array, edges: Indices, free: Mask, weights: Array, masses: Array, loads: Array, tolerance: float
) -> tuple[Array, Array]:
    """Points with K x = `loads` where they are free, and about how far each is from where it would go if it were.

    The solve stops at `tolerance` times the residual of the `guess`.
    """
    # Only differences of points fit float32, and only in a unit of their own size.
    pulls = (rows(guess, edges[:, 0]) - rows(guess, edges[:, 1])).T * weights
    forces = np.array(
        [np.bincount(edges[:, 0], x, len(guess)) - np.bincount(edges[:, 1], x, len(guess)) for x in pulls]
    )
    unit = abs(forces).max() or 1.0
    stiffness = _Stiffness(edges, weights, masses)
    residual = _packed(loads / unit) - stiffness.rest_of_product(_packed(forces.T / unit))

    preconditioner, change = stiffness.preconditioner * free[:, None], np.zeros_like(residual)
    step = preconditioner * residual
    size = first = np.vdot(step, residual)
    for _ in range(_MOST_STEPS):
        if size <= tolerance**2 * first:
            break
        forces = stiffness.rest_of_product(stiffness.laplacian(step, stiffness.diagonal))
        length = size / np.vdot(step, forces)
        change += length * step
        residual -= length * forces
        wanted = preconditioner * residual
        size, before = np.vdot(wanted, residual), size
        step = wanted + size / before * step
    misses = (stiffness.preconditioner * residual)[:, :3].astype(np.float64)
    return guess + unit * change[:, :3].astype(np.float64), unit * misses
