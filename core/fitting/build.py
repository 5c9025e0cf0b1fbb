"""The way from control polygons, through their mode's segments, to fitted splines."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..blending.segments import Segments
from ..checks import Array, Indices, Progress, no_progress
from ..limits import MAX_PIECES
from ..modes import MODES
from ..modes.mode import Cut
from .cubics import fit_cubics
from .polygons import Polygons
from .settings import Settings
from .shape import Shape


def _joined(parts: Sequence[tuple[NDArray, ...]]) -> tuple[NDArray, ...]:
    """Tuples of arrays as one tuple, joined member by member."""
    return parts[0] if len(parts) == 1 else tuple(map(np.concatenate, zip(*parts, strict=True)))


def _cuts(polygons: Polygons, settings: Settings, progress: Progress) -> list[Cut]:
    """All segments, with those of one degree together."""
    found = defaultdict(list)
    for batch in polygons.batches():
        for cut in MODES[settings.mode_for(batch.points.shape[1], batch.cyclic)].cut(batch, settings.values):
            settings.base.check_degree(cut.points.shape[1] - 1)
            progress(sum(map(len, found.values())) / len(polygons.counts) / 4)
            found[cut.points.shape[1]].append(cut)
    return [Cut(*_joined(parts)) for parts in found.values()]


def build_shape(polygons: Polygons, settings: Settings, progress: Progress = no_progress) -> Shape:
    """Cubic splines whose blend is within the tolerance of the σ-curves, for every σ."""
    cuts, room = _cuts(polygons, settings, progress), MAX_PIECES
    parts: list[tuple[Indices, Array, Array]] = []
    for cut in cuts:
        fit = fit_cubics(
            Segments(cut.points, settings.timing, settings.base),
            settings.tolerance * polygons.diagonals[cut.owners],
            boxed=MODES[settings.mode].boxed(settings.values),
            room=room,
            progress=lambda share: progress((1 + 3 * (len(parts) + share) / len(cuts)) / 4),
        )
        parts.append((cut.owners[fit.segment], fit.curve, fit.chord))
        room -= len(fit.segment)
    owners, curve, chord = _joined(parts)
    if np.count_nonzero(owners[1:] < owners[:-1]):
        order = np.argsort(owners, kind="stable")
        curve, chord = curve[order], chord[order]
    return Shape(curve, chord, np.bincount(owners), polygons.cyclic)
