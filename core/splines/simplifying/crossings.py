"""Keeping a drawn curve on the surface between two clicks, by adding as few points as that takes."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...checks import Array
from ...geometry.vectors import dot, norm
from ..modes import MODES
from ..modes.mode import Batch, Options
from ..settings import DEFAULTS
from .distances import evaluate
from .strokes import Stroke, joined, lifted

# In the other modes, a click is beside the curve or is the corner of a straight run.
_MODES = ("FAIR", "THROUGH", "PIECES")
_MOST_ADDED = 12
_STEPS = 64


def _heights(segments: Array, way: Array) -> Array:
    """How far the curve is above or below each row of the `way`. A swerve along the surface does not count."""
    first, last = norm(segments[:, 0] - way[0, :3]).argmin(), norm(segments[:, -1] - way[-1, :3]).argmin()
    between = np.roll(segments, -first, axis=0)[: (last - first) % len(segments) + 1]
    offsets = evaluate(between, np.linspace(0, len(between), _STEPS * len(between)))[0] - way[:, None, :3]
    return abs(dot(offsets[np.arange(len(way)), norm(offsets).argmin(axis=1)], way[:, 4:]))


def joined_over(
    parts: Sequence[Array],
    crossings: Mapping[int, Stroke],
    thickness: float,
    pixels: float,
    options: Options,
    cyclic: bool,
) -> Array:
    """As `joined`, and within `pixels` of the surface after each part, if `crossings` has samples of it there.

    In each round, a crossing that is missed gives the curve the sample that is missed the most.
    """
    mode, ways, slacks = str(options["mode"]), {}, {}
    for number, crossing in crossings.items():
        if mode in _MODES and 0 <= number < len(parts) - (not cyclic):
            following = parts[(number + 1) % len(parts)]
            ways[number] = np.vstack([parts[number][-1], lifted(crossing, thickness), following[0]])
            # A tube that sinks in by more than half its radius looks broken.
            slacks[number] = min(pixels * crossing.pixel, max(thickness / 2, crossing.pixel))
    added: dict[int, set[int]] = {number: set() for number in range(len(parts))}
    for _ in range(_MOST_ADDED + 1):
        runs = [[part, *(ways[number][[row]] for row in sorted(added[number]))] for number, part in enumerate(parts)]
        rows = joined([part for run in runs for part in run], mode, cyclic)
        if not ways:
            break
        (cut,) = MODES[mode].cut(Batch(np.zeros(1, np.intp), rows[None, :, :3], cyclic, {}), {**DEFAULTS, **options})
        misses = {number: _heights(cut.points, way)[1:-1] for number, way in ways.items()}
        worst = {number: 1 + int(miss.argmax()) for number, miss in misses.items() if miss.max() > slacks[number]}
        if all(row in added[number] for number, row in worst.items()):
            break
        for number, row in worst.items():
            added[number].add(row)
    return rows
