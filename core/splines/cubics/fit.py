"""Cubic Bézier pieces for C⁰ and C¹, on shared knots.

Pieces match their curve's points and derivatives at the knots, so the result is as smooth as the curve allows.
The error is measured at equal parameters. It is linear in σ, so a bound at σ = 0 and 1 holds for every σ.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import blocks, spread, starts_of
from ...blending.bernstein import bernstein_rows, elevation
from ...blending.segments import Segments
from ...checks import Array, Indices, Progress, check_count, no_progress
from ...geometry.vectors import norm
from ...limits import MAX_PIECES

# Probes can straddle the error's peak, and Blender rounds to float32.
_SAFETY = 0.93
# Knots are laid out afresh for this many rounds; after that, pieces that still fail are halved.
_LAYOUT_ROUNDS = 14
_MAX_ROUNDS = 60
_TOO_MANY = "Bézier pieces (raise the tolerance, or use a simpler φ)"


class Fit(NamedTuple):
    """Pieces in order: the segment of each, its parameter range, and its four points at σ = 1 and at σ = 0."""

    segment: Indices
    start: Array
    stop: Array
    curve: Array
    chord: Array


def _hermite(values: Array, slopes: Array, width: Array) -> Array:
    """Bézier points (m, 4, d) from values and slopes (m, 2, d) at the two ends."""
    points = values[:, [0, 0, 1, 1]]
    points[:, 1] += slopes[:, 0] * width[:, None] / 3
    points[:, 2] -= slopes[:, 1] * width[:, None] / 3
    return points


def _pieces(
    segments: Segments, index: Indices, start: Array, stop: Array, size: int, boxed: bool, progress: Progress
) -> tuple[Array, Array, Array]:
    """The pieces of C¹ and of C⁰ over these ranges, and the larger of their two errors.

    The first error is that of the first `size` coordinates. Each further one has its own, against a straight line.
    """
    angle = (np.arcsin(np.sqrt(stop)) - np.arcsin(np.sqrt(start))).max() * 2 / np.pi
    # Crowded toward the ends, as Bernstein's features are; an odd count probes the middle.
    probes = (1 - np.cos(np.linspace(0, np.pi, int(max(17, segments.detail * angle)) | 1))) / 2
    cubic = bernstein_rows(3, probes).T
    curve, chord = np.empty((2, len(index), 4, segments.points.shape[2]))
    errors = np.empty((len(index), 1 + curve.shape[2] - size))
    for block in blocks(len(index), len(probes) * (1 + segments.degree // 64)):
        progress(block.start / len(index))
        which, a, b = index[block], start[block], stop[block]
        t = a[:, None] + (b - a)[:, None] * probes
        t[:, -1] = b
        ends = np.stack([a, np.nextafter(b, a) if segments.base.corners else b], axis=1)
        first, last = segments.points[which, :1], segments.points[which, -1:]

        # A cubic's pieces are exact, so only its ends are needed.
        exact = segments.is_cubic and not boxed and errors.shape[1] == 1
        values = segments.at(1.0, which, t[:, [0, -1]] if exact else t)
        curve[block] = _hermite(values[:, [0, -1]], segments.at(1.0, which, ends, 1), b - a)
        along = segments.phi(t.ravel()).reshape(*t.shape, 1)
        timing = _hermite(along[:, [0, -1]], segments.phi(ends.ravel(), 1).reshape(-1, 2, 1), b - a)
        if boxed:
            curve[block] = np.clip(curve[block], np.minimum(first, last), np.maximum(first, last))
            timing = np.clip(timing, 0, 1)
        chord[block] = first + timing * (last - first)
        errors[block, 0] = np.maximum(
            0.0 if exact else norm((cubic @ curve[block] - values)[..., :size]).max(axis=1),
            abs(timing[..., 0] @ cubic.T - along[..., 0]).max(axis=1) * norm((last - first)[..., :size])[:, 0],
        )
        if errors.shape[1] > 1:
            both = np.array([values[..., size:], along * (last - first)[..., size:]])
            lines = both[:, :, :1] + probes[:, None] * (both[:, :, -1:] - both[:, :, :1])
            errors[block, 1:] = abs(lines - both).max(axis=(0, 2))
    if not (finite := np.isfinite(errors).all(axis=1)).all():
        raise ValueError(f"φ or the basis is not finite near t = {start[~finite][0]:.6g}")
    return curve, chord, errors


def _lay_out(start: Array, stop: Array, need: Array, had: Indices, wanted: Indices) -> tuple[Array, Array]:
    """Recut runs of `had` pieces into `wanted` pieces that each hold an equal share of `need`."""
    first, running = starts_of(had), np.concatenate([[0], np.cumsum(need)])
    run, place = spread(wanted)
    low, high = running[first][run], running[first + had][run]
    target = low + (high - low) * place / wanted[run]
    old = np.clip(np.searchsorted(running, target, side="right") - 1, first[run], (first + had - 1)[run])
    starts = start[old] + (stop - start)[old] * np.clip((target - running[old]) / need[old], 0, 1)
    stops = np.roll(starts, -1)
    stops[np.cumsum(wanted) - 1] = stop[first + had - 1]
    return starts, stops


def fit_cubics(
    segments: Segments,
    tolerance: Array,
    *,
    straight: Array | None = None,
    boxed: bool = False,
    room: int = MAX_PIECES,
    progress: Progress = no_progress,
) -> Fit:
    """Fit each segment to within its absolute `tolerance`, with close to the fewest pieces.

    `straight` (segments, k) has tolerances for the last k coordinates, which will be drawn straight between knots.
    `boxed` keeps every piece within the box of its segment's end points. More than `room` pieces are refused.
    """
    index, start, stop = segments.spans()
    check_count(len(index) + MAX_PIECES - room, MAX_PIECES, _TOO_MANY)
    if segments.is_cubic and segments.phi.degree == 3 and straight is None:
        points = segments.points
        curve = points if segments.degree == 3 else elevation(segments.degree, 3) @ points
        return Fit(index, start, stop, curve, points[:, :: segments.degree].repeat(2, axis=1))

    def report(rounds: int, share: float) -> None:
        progress(1 - 0.8 ** (rounds + share))  # The number of rounds is not known ahead.

    finished: list[Fit] = []
    allowed = _SAFETY * (tolerance[:, None] if straight is None else np.column_stack([tolerance, straight]))
    size = segments.points.shape[2] - (allowed.shape[1] - 1)
    had = np.ones(len(index), np.intp)
    for attempt in range(_MAX_ROUNDS):
        curve, chord, errors = _pieces(segments, index, start, stop, size, boxed, partial(report, attempt))
        errors /= allowed[index]
        # A straight line's error falls with the square of the width only.
        errors[:, 1:] **= 2
        ratio, first = errors.max(axis=1), starts_of(had)
        # The error falls with the fourth power of the width, so this is how many pieces each one should become.
        need = np.maximum(ratio**0.25, 1e-3)
        wanted = np.ceil(np.add.reduceat(need, first) * (1 + 0.012 * attempt)).astype(np.intp)
        passed = np.maximum.reduceat(ratio, first) <= 1
        done = passed & ((wanted >= 0.95 * had) | (attempt >= 5))
        keep = np.repeat(done, had)
        finished.append(Fit(index[keep], start[keep], stop[keep], curve[keep], chord[keep]))
        if done.all():
            fit = Fit(*map(np.concatenate, zip(*finished, strict=True)))
            order = np.lexsort((fit.start, fit.segment))
            return Fit(*(array[order] for array in fit))
        room -= int(keep.sum())
        if attempt < _LAYOUT_ROUNDS:
            # Every other round, a span that still fails must grow: its estimate has proved too low.
            wanted = np.where(~passed & (wanted == had), had + attempt % 2, wanted)[~done]
            if attempt >= 7:
                # Half steps, as full ones can swing between two layouts that both fail.
                need = np.sqrt(need)
            runs, owners = had[~done], index[first[~done]]
            had = wanted
        else:
            wanted = np.where(ratio > 1, 2, 1)
            had = np.add.reduceat(wanted, first)[~done]
            wanted, owners = wanted[~keep], index[~keep]
            runs = np.ones_like(wanted)
        check_count(int(wanted.sum()) + MAX_PIECES - room, MAX_PIECES, _TOO_MANY)
        start, stop = _lay_out(start[~keep], stop[~keep], need[~keep], runs, wanted)
        index = np.repeat(owners, wanted)
    raise ValueError(
        f"The curve jumps near t = {start[np.argmin(stop - start)]:.6g}, so no Bézier pieces can follow it"
    )
