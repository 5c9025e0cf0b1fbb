"""From what a person clicks and drags to control points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...geometry.polylines import douglas_peucker
from ...geometry.vectors import dot, norm, ratio, unit
from ...limits import MIN_TOLERANCE
from ..modes.fair import fair_batch
from ..modes.mode import Options
from .distances import evaluate
from .samples import fit_samples

# How far the radius may be from the pressure. A hand is not steadier than this.
_PRESSURE_SLACK = 0.08
# The normals of a mesh are not steadier than this angle.
_LEAST_TILT = 0.1
# What a hand draws for a straight run is this many times further from one than its jitter.
_RUN_SLACK = 4


class Stroke(NamedTuple):
    """One click, or the samples of one drag: on the surface, with its normal there, or in the air with a normal of 0.

    `pixel` is the length that one pixel had there.
    """

    points: Array
    normals: Array
    pressures: Array
    pixel: float


def _smoothed(values: Array, reach: int) -> Array:
    """The mean of the rows within `reach` of each. Near the ends the window narrows, so they stay."""
    rows = np.arange(len(values))
    half = np.minimum(np.minimum(rows, rows[::-1]), reach)
    sums = np.vstack([0 * values[:1], values.cumsum(axis=0)])
    return (sums[rows + half + 1] - sums[rows - half]) / (2 * half + 1)[:, None]


def _reach(stroke: Stroke, length: float) -> int:
    """About how many samples cover this length, and at least two."""
    steps = norm(np.diff(stroke.points, axis=0))
    return max(2, int(length / steps.mean())) if steps.any() else 0


def _steadied(stroke: Stroke, width: float) -> Stroke:
    """With the hand's jitter smoothed, along the surface only. One that is seen at a slant magnifies it.

    A strap cannot bend sideways within its own width, so it is smoothed over that.
    """
    reach = _reach(stroke, width / 2)
    moves = _smoothed(_smoothed(stroke.points, reach), reach) - stroke.points
    return stroke._replace(points=stroke.points + moves - dot(moves, stroke.normals)[:, None] * stroke.normals)


def lifted(stroke: Stroke, thickness: float) -> Array:
    """Rows of a position, a radius and a normal. A tube of that radius through the positions lies on the surface."""
    # The normal jumps at each edge of a mesh. A tube bends no tighter than about twice its thickness.
    reach = _reach(stroke, 2 * thickness)
    normals, radii = unit(_smoothed(stroke.normals, reach)), _smoothed(stroke.pressures[:, None], 3)
    return np.hstack([stroke.points + thickness * radii * normals, radii, normals])


def _turning_points(points: Array, tolerance: float) -> list[int]:
    """The numbers of the corners of a polygon that is within `tolerance` of the points."""

    def misses(first: int, last: int) -> Array:
        side, offsets = points[last] - points[first], points[first:last] - points[first]
        return norm(offsets - ratio(dot(offsets, side), dot(side, side)).clip(0, 1)[:, None] * side)

    return douglas_peucker(len(points), misses, tolerance)


def is_loop(stroke: Stroke) -> bool:
    """Whether its ends are so near that a straight line may join them."""
    length = norm(np.diff(stroke.points, axis=0)).sum()
    return bool(norm(stroke.points[-1] - stroke.points[0]) < length / 10)


def control_rows(
    stroke: Stroke, thickness: float, width: float, pixels: float, options: Options, cyclic: bool
) -> Array:
    """Rows as `lifted` gives them, for few control points whose curve is within `pixels` of the stroke."""
    keeps_corners = options["mode"] in ("PIECES", "CORNERS")
    rows = lifted(stroke if keeps_corners else _steadied(stroke, width), thickness)
    size, tolerance = float(norm(np.ptp(rows[:, :3], axis=0))), pixels * stroke.pixel
    tolerance = max(tolerance, MIN_TOLERANCE * size)
    if not size:
        return rows[:1]
    if options["mode"] == "CORNERS":
        kept = _turning_points(rows[:, :3], _RUN_SLACK * tolerance)
        return rows[kept[:-1] if cyclic and len(kept) > 3 else kept]
    share = min(tolerance / size, 1.0)
    # A wrong normal lifts the edge of a strap by that angle times half its width. On a tube it only rides along.
    normal_slack = max(tolerance / max(width / 2, 1e-3 * tolerance), _LEAST_TILT)
    scales = share / np.array([_PRESSURE_SLACK, *[normal_slack] * 3])
    fit = fit_samples(rows[:, :3], rows[:, 3:] * scales, cyclic, options, share)
    values = (fit.values / scales).round(9)
    return np.hstack([fit.points, values[:, :1].clip(0), values[:, 1:]])


def _braced(rows: Array, start: bool, stop: bool) -> Array:
    """A fair stroke with one more point near each end that is joined to something, which would bend all its segment."""
    if len(rows) < 2:
        return rows
    places = np.sort([*range(len(rows)), *[0.25] * start, *[len(rows) - 1.25] * stop]).astype(np.float64)
    points = evaluate(fair_batch(rows[None, :, :3], False)[0][0], places)[0]
    return np.column_stack([points, *(np.interp(places, np.arange(len(rows)), column) for column in rows.T[3:])])


def joined(parts: Sequence[Array], mode: str, cyclic: bool) -> Array:
    """The rows of several strokes as those of one curve. In Pieces mode, a click is an anchor and gets fair handles."""
    if mode == "FAIR":
        last = len(parts) - 1
        parts = [_braced(part, cyclic or number > 0, cyclic or number < last) for number, part in enumerate(parts)]
    if mode != "PIECES":
        return np.concatenate(parts)
    anchors = np.concatenate([part[::3] for part in parts])
    handles = fair_batch(anchors[None, :, :3], cyclic)[0][0, :, 1:3]
    rows, last = [], -1
    for part in parts:
        rows.append(part)
        last += len(part[::3])
        if last < len(handles):
            start, stop = anchors[last, 3:], anchors[(last + 1) % len(anchors), 3:]
            rows.append(np.hstack([handles[last], np.linspace(start, stop, 4)[1:3]]))
    return np.concatenate(rows)
