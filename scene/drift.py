"""Comparing geometry with what was fitted, to tell Set Origin from an edit by hand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.checks import Array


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
