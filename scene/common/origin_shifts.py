"""Comparing geometry with what was fitted, to tell Set Origin from an edit by hand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.checks import Array


class Drift(NamedTuple):
    """How far most points have moved together, and the rounding to allow around that."""

    offset: Array
    slack: float

    @classmethod
    def between(cls, fitted: NDArray[np.float32], now: NDArray[np.float32], size: float) -> "Drift":
        moves = (now.astype(np.float64) - fitted).reshape(-1, 3)
        # Each Set Origin rounds the float32 coordinates once more.
        slack = 2.0**-24 * (16 * float(max(abs(now).max(), abs(fitted).max())) + 64 * size)
        common = np.median(moves, axis=0) if moves.any() else np.zeros(3)
        is_shared = (abs(moves - common) <= slack).all(axis=1).mean() > 0.5
        return cls(common if is_shared else np.zeros(3), slack)

    def explains(self, fitted: NDArray[np.float32], now: NDArray[np.float32]) -> bool:
        return bool((abs(now.astype(np.float64) - fitted - self.offset) <= self.slack).all())


def affine_between(fitted: NDArray[np.float32], now: NDArray[np.float32]) -> Array | None:
    """The matrix (4, 4) that takes all the points (n, 3) to where they are now, as Set Origin and Apply do; or None."""
    matrix = np.eye(4)
    if np.array_equal(fitted, now):
        return matrix
    if not np.isfinite(now).all():
        return None
    before, after = fitted.astype(np.float64), now.astype(np.float64)
    middle, moves = before.mean(axis=0), after - before
    # Where the points leave it open, as those of a flat surface do, nothing changes.
    matrix[:3, :3] += np.linalg.lstsq(before - middle, moves - moves.mean(axis=0), rcond=1e-5)[0].T
    matrix[:3, 3] = after.mean(axis=0) - matrix[:3, :3] @ middle
    slack = 2.0**-24 * 64 * max(abs(after).max(), abs(before).max() * abs(matrix[:3, :3]).max())
    return matrix if abs(before @ matrix[:3, :3].T + matrix[:3, 3] - after).max() <= slack else None
