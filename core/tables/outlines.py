"""Outlines in tables: airfoils, and shapes whose last point repeats the first."""

import numpy as np

from ..checks import Array
from ..geometry.vectors import norm

# How far from a closed tail its guard points stand, as a share of the chord. The tail is round within that distance.
_GUARD = 2e-5


def lednicer_sides(values: Array, starts: list[int]) -> tuple[Array, Array] | None:
    """The two sides of an airfoil that is written as their counts, then each from the nose. `starts` are of blocks."""
    counts, points = values[0], values[1:]
    if values.shape[1] != 2 or (counts != counts.round()).any() or counts.min() < 2:
        return None
    if counts.sum() == len(points):
        cut = int(counts[0])
    elif len(starts) == 2 and starts[0] == 1 and abs(counts.sum() - len(points)) <= 0.25 * len(points):
        cut = starts[1] - 1  # The counts are often a little off, and then the empty lines decide.
    else:
        return None
    upper, lower = points[:cut], points[cut:]
    chord = np.ptp(points[:, 0])
    from_nose = all(side[-1, 0] - side[0, 0] > 0.8 * chord for side in (upper, lower))
    return (upper, lower) if from_nose and abs(upper[0] - lower[0]).max() < 0.1 * chord else None


def join_sides(upper: Array, lower: Array) -> Array:
    """One run from tail to nose to tail."""
    return np.vstack([upper[::-1], lower[1:] if (upper[0] == lower[0]).all() else lower])


def _angle(a: Array, b: Array) -> float:
    return float(np.degrees(abs(np.arctan2(a[0] * b[1] - a[1] * b[0], a @ b))))


def is_airfoil(points: Array) -> bool:
    """Whether the points run from a thin tail on the right, round a nose and back."""
    if len(points) < 5 or (points.shape[1] == 3 and np.ptp(points[:, 2]) > 0) or not abs(points).max() < 1e100:
        return False
    points, x = points[:, :2], points[:, 0]
    nose, (chord, height) = int(x.argmin()), np.ptp(points, axis=0)
    there_and_back = min(x[0], x[-1]) - x[nose] > 0.9 * chord and abs(np.diff(x)).sum() <= 2.02 * chord
    if not there_and_back or height > 0.75 * chord or abs(points[0, 1] - points[-1, 1]) >= 0.9 * height:
        return False
    # The first points may lie on the base of a blunt tail, so the wedge is measured a little way in.
    (inside,) = (x < min(x[0], x[-1]) - 0.01 * chord).nonzero()
    wedge = _angle(points[inside[0]] - points[0], points[inside[-1]] - points[-1])
    # A slim ellipse of few points has a wedge too, but the same one at both ends.
    blunt_nose = _angle(points[nose - 1] - points[nose], points[nose + 1] - points[nose]) > 1.5 * wedge
    return wedge < 30 or (wedge < 75 and blunt_nose)


def _last_digit(values: Array) -> float:
    """The unit of the last digit that these numbers were printed with."""
    return next((10.0**-digits for digits in range(12) if (values.round(digits) == values).all()), 0.0)


def repeats_start(points: Array) -> bool:
    """Whether the last point is the first again, but for the rounding of the printed digits."""
    if len(points) < 4 or not abs(points).max() < 1e100:
        return False
    gap = abs(points[-1] - points[0]).max()
    step = norm(points[[1, -2]] - points[[0, -1]]).min()
    # Sums of rounded steps drift by more than one digit. Beside steps of its own size, though, a gap is a step too.
    rounding = max(1.001 * _last_digit(points[[0, 1, -2, -1]]), 1e-4 * np.ptp(points, axis=0).max())
    return bool(gap <= min(rounding, 0.1 * step))


def with_sharp_tail(points: Array) -> Array:
    """An airfoil's points for a closed curve through them.

    Such a curve is smooth everywhere, so each corner of the tail gets guard points close by on either side:
    one keeps the turn from reaching along the side, and a second does so for the curvature of a C² curve.
    """
    ring = points[norm(points - np.roll(points, -1, axis=0)) > 0]
    reach = _GUARD * np.ptp(ring[:, 0])
    corners = ring[:, 0] >= min(points[0, 0], points[-1, 0]) - reach
    parts = []
    for i, point in enumerate(ring):
        if corners[i]:
            legs = ring[[i - 1, (i + 1) % len(ring)]] - point
            before, after = legs * np.minimum(reach / norm(legs), 0.2)[:, None]
            parts += [point + 2 * before, point + before, point, point + after, point + 2 * after]
        else:
            parts.append(point)
    # The spline still starts at the tail itself.
    return np.roll(parts, -2 * int(corners[0]), axis=0)
