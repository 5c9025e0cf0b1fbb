"""Taking the folds out of a band between ragged borders, as those of a triangle mesh are.

Rails carry a border's zigzag across the gap, and where two sides' zigzags meet, faces fold. Explicit steps of fairing
of order 2 along each row, x ← x - L²x / 16, let the zigzag fade and hardly shrink the ring.
"""

import numpy as np

from ...checks import Array
from ...geometry.quads import fold_cosines
from .band import Band

# Enough to spread a kink over about five rails.
_STEPS = 30
# The largest eigenvalue of L² on a chain, which is a zigzag's.
_ZIGZAG = 16


def _faired(rows: Array, closed: bool) -> Array:
    """Rows (m, n, 3) after one step. The ends of open ones stay."""
    around = ((0, 0), (2, 2), (0, 0))
    padded = np.pad(rows, around, "wrap") if closed else np.pad(rows, around, "reflect", reflect_type="odd")
    return rows - np.diff(padded, 4, axis=1) / _ZIGZAG


def unfolded(band: Band, inner: Array, closed: bool) -> Array:
    """The inner rows as they are if no edge folds by 90°, or else those on the way with the mildest fold."""

    def flatness(rows: Array) -> float:
        return float(fold_cosines(np.vstack([band.around.rim, rows.reshape(-1, 3)]), band.faces).min(initial=1))

    if not len(inner) or flatness(inner) > 0:
        return inner
    candidates = [inner]
    for _ in range(_STEPS):
        candidates.append(_faired(candidates[-1], closed))
    return max(candidates, key=flatness)
