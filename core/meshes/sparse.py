"""Sparse matrices, and the direct solution of a positive definite one.

The levels of a breadth-first search, as in the Cuthill-McKee ordering, make the matrix block tridiagonal. Block
elimination then needs only NumPy's dense solver.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import spread, starts_of
from ..checks import Array, Indices, Mask

# Below this many unknowns in a block, calling LAPACK costs more than its work.
_SMALLEST_BLOCK = 32


class Sparse(NamedTuple):
    """A square matrix as a list of its entries, each place at most once."""

    size: int
    rows: Indices
    columns: Indices
    entries: Array

    def only_rows(self, wanted: Mask) -> "Sparse":
        """The matrix with all other rows zero."""
        kept = wanted[self.rows]
        return Sparse(self.size, self.rows[kept], self.columns[kept], self.entries[kept])

    def among(self, wanted: Mask) -> "Sparse":
        """The smaller matrix of the wanted rows and columns."""
        kept, number = wanted[self.rows] & wanted[self.columns], wanted.cumsum() - 1
        return Sparse(int(wanted.sum()), number[self.rows[kept]], number[self.columns[kept]], self.entries[kept])

    def over(self, divisors: Array) -> "Sparse":
        """Each column divided by its divisor."""
        return self._replace(entries=self.entries / divisors[self.columns])

    def dot(self, values: Array) -> Array:
        """The product with a dense matrix."""
        return np.array([np.bincount(self.rows, self.entries * x[self.columns], self.size) for x in values.T]).T

    def times(self, other: "Sparse") -> "Sparse":
        counts = np.bincount(other.rows, minlength=self.size)
        left, place = spread(counts[self.columns])
        right = np.argsort(other.rows, kind="stable")[starts_of(counts)[self.columns[left]] + place]
        keys = self.rows[left].astype(np.int64) * self.size + other.columns[right]
        keys, slots = np.unique(keys, return_inverse=True)
        rows, columns = np.divmod(keys, self.size)
        entries = np.bincount(slots, self.entries[left] * other.entries[right]).astype(np.float64)
        return Sparse(self.size, rows, columns, entries)


def _blocks(matrix: Sparse) -> list[list[int]]:
    """The unknowns in blocks that each touch only the block before and the block after: a breadth-first search."""
    neighbours = matrix.columns[np.argsort(matrix.rows, kind="stable")].tolist()
    counts = np.bincount(matrix.rows, minlength=matrix.size)
    bounds = [0, *counts.cumsum().tolist()]
    seen: set[int] = set()
    blocks: list[list[int]] = [[]]
    # An unknown with few neighbours is at a corner or an end, from where the fronts are narrow.
    for start in np.argsort(counts, kind="stable").tolist():
        front = {start} - seen
        while front:
            seen |= front
            if len(blocks[-1]) >= _SMALLEST_BLOCK:
                blocks.append([])
            blocks[-1] += front
            front = {j for i in front for j in neighbours[bounds[i] : bounds[i + 1]]} - seen
    return blocks


def solved(matrix: Sparse, loads: Array) -> Array:
    """The x (n, k) with `matrix` x = `loads`, by block elimination."""
    blocks = _blocks(matrix)
    order = np.concatenate(blocks)
    bounds = np.cumsum([0, *map(len, blocks), 0]).tolist()
    place = np.argsort(order)
    by_row = np.argsort(place[matrix.rows], kind="stable")
    rows, columns, entries = place[matrix.rows[by_row]], place[matrix.columns[by_row]], matrix.entries[by_row]
    cuts, x = np.searchsorted(rows, bounds), loads[order]

    # Each block's x is its part of `x`, less its gain times the next block's x.
    gains = [np.zeros((0, bounds[1]))]
    for number, (start, stop) in enumerate(pairwise(bounds[:-1])):
        before, after, own = start - len(gains[-1]), bounds[number + 2], slice(cuts[number], cuts[number + 1])
        band = np.zeros((stop - start, after - before))
        band[rows[own] - start, columns[own] - before] = entries[own]
        lower, middle, upper = np.hsplit(band, [start - before, stop - before])
        found = np.linalg.solve(middle - lower @ gains[-1], np.hstack([upper, x[start:stop] - lower @ x[before:start]]))
        gains.append(found[:, : after - stop])
        x[start:stop] = found[:, after - stop :]
    for number in reversed(range(len(blocks))):
        start, stop, after = bounds[number : number + 3]
        x[start:stop] -= gains[number + 1] @ x[stop:after]
    return x[place]
