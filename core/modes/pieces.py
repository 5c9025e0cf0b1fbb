"""Cubic pieces that are given as they are: anchor, handle, handle, anchor, and so on."""

import numpy as np

from .mode import Batch, Cut, Mode, Options


def _cut(batch: Batch, options: Options) -> list[Cut]:
    count = batch.points.shape[1]
    if count % 3 != (not batch.cyclic):
        wanted = "3, 6, 9, ... points when closed" if batch.cyclic else "4, 7, 10, ... points when open"
        raise ValueError(f"Pieces mode takes {wanted}, not {count}: each piece has two handles and shares its ends")
    numbers = 3 * np.arange(count // 3)[:, None] + np.arange(4)
    return [Cut.of(batch.members, batch.points[:, numbers % count], numbers[:, ::3])]


PIECES = Mode(
    "Pieces", "Each four points, sharing ends, are one σ-curve, as in any Bézier spline", _cut, period=3, affine=True
)
