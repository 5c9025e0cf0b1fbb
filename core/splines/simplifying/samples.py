"""Few control points for one list of samples."""

from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...blending.bernstein import bernstein_rows
from ...checks import Array, as_choice, as_finite, as_integer, as_number
from ...geometry.vectors import norm
from ...limits import MIN_TOLERANCE
from ..modes import MODES
from ..modes.knots import knot_numbers
from ..modes.mode import Options
from ..polygons import Polygons
from ..settings import DEFAULTS
from .descent import Approximation
from .forms import Bezier, Fair, Form, Pieces, Spline, Through
from .noise import MANY_SAMPLES, tolerance_above_noise
from .search import MAX_DEGREE, MAX_SEGMENTS, SURE, bezier_within, rising_degrees, with_segments, within
from .trace import Trace

SERVED = ("FAIR", "SPLINE", "PIECES", "BEZIER", "THROUGH")
DEFAULT_SHARE = 0.002
# Jitter and corners are judged at the tolerance, but at no more than this: larger wiggles are part of the shape.
_COARSEST = 0.005


class Simplified(NamedTuple):
    """Control points, their further values, and the curve's greatest distance from the samples."""

    points: Array
    values: Array
    distance: float


def as_share(tolerance: object) -> float:
    return as_number(tolerance, "The tolerance of simplify", MIN_TOLERANCE, 1.0)


def share_or_count(tolerance: object, count: object) -> float:
    """The checked tolerance of a caller that may give one or the other."""
    if tolerance is not None and count is not None:
        raise ValueError("Give simplify a tolerance or a count, not both")
    return as_share(DEFAULT_SHARE if tolerance is None else tolerance)


def _form(trace: Trace, options: Options, scale: float, count: int | None) -> Form:
    mode = options["mode"]
    if mode == "FAIR":
        return Fair(trace)
    if mode == "THROUGH":
        return Through(trace, int(options["continuity"]), bool(options["no_overshoot"]))
    if mode == "PIECES":
        room = MAX_SEGMENTS // 2 if count is None else count // 3 - (not trace.cyclic)
        return Pieces(trace.pinned_at(trace.corners(scale)[:room]))
    # An open spline of up to four points is one Bézier curve.
    is_short = count is not None and count <= 4
    return Bezier(trace) if not trace.cyclic and (mode == "BEZIER" or is_short) else Spline(trace)


def _checked_count(count: object, mode: object, cyclic: bool) -> int:
    most = MAX_DEGREE + 1 if mode == "BEZIER" and not cyclic else MAX_SEGMENTS
    count = as_integer(count, "The count of control points", 2 + cyclic, most)
    if mode == "PIECES" and count % 3 != (not cyclic):
        wanted = "3, 6, 9, ... points when closed" if cyclic else "4, 7, 10, ... points when open"
        raise ValueError(f"Pieces mode takes {wanted}, not {count}")
    return count


def _searched(form: Form, tolerance: float, count: int | None) -> Approximation:
    if isinstance(form, Bezier):
        if count is None:
            return bezier_within(form.trace, tolerance, MAX_DEGREE)
        return next(islice(rising_degrees(form.trace), count - 2, None))
    if count is not None:
        return with_segments(form, form.segments_for(count))
    fit = within(form, tolerance)
    if isinstance(form, Spline) and len(fit.segments) == 1:
        shorter = bezier_within(form.trace, tolerance, 2)
        return shorter if shorter.error <= SURE * tolerance else fit
    return fit


def _carried(fit: Approximation, places: Array, trace: Trace) -> Array:
    """The trace's further values for the control points at these places."""
    if not trace.values.size:
        return np.empty((len(places), 0))
    cuts = np.arange(len(fit.stations))
    values = trace.at(np.interp(places, cuts, fit.stations), trace.values)
    if isinstance(fit.form, Bezier):
        # One Bézier curve passes far from the values of its control points.
        rows = bernstein_rows(len(places) - 1, fit.match.places[: len(trace.points)]).T
        values[1:-1] += np.linalg.lstsq(rows[:, 1:-1], trace.values - rows @ values, rcond=0.01)[0]
    return values


def fit_samples(
    points: Array, values: Array, cyclic: bool, options: Options, tolerance: float, count: int | None = None
) -> Simplified:
    """Fit `count` control points to checked samples (n, d), or else few within `tolerance`, in the mode of `options`.

    The further `values` (n, k) of the samples are carried over. Where there is no `count`, segments are added until
    the values are within `tolerance` of changing evenly along each, so their scale says how much they matter.
    """
    mode = str(options["mode"])
    count = None if count is None else _checked_count(count, mode, cyclic)
    low, sizes = points.min(axis=0), np.ptp(points, axis=0)
    kept, diagonal = knot_numbers(points, cyclic) % len(points), float(norm(sizes))
    # An axis along which nothing changes is left out, so a flat curve stays exactly flat.
    samples = (points[kept] - low)[:, sizes > 0] / diagonal
    scale = min(tolerance, _COARSEST)
    form = _form(Trace.of(samples, values[kept], cyclic, scale), options, scale, count)
    steers = count is None and not isinstance(form, Bezier)
    fit = _searched(form if steers else form.without_values(), tolerance, count)
    distance = float(fit.match.distances.max())
    if count is None and distance > SURE * tolerance:
        most = f"{MAX_DEGREE + 1} points" if isinstance(form, Bezier) else f"{MAX_SEGMENTS:,} segments"
        raise ValueError(
            f"{MODES[mode].label} mode cannot come within {100 * tolerance:.3g}% of these points:"
            f" with at most {most}, its best is {100 * rounded_up(distance / SURE):.3g}%"
        )
    found, places = fit.form.points(fit.controls, fit.pinned)
    control = np.tile(low, (len(found), 1))
    control[:, sizes > 0] += diagonal * found
    if not cyclic:
        control[[0, -1]] = points[[0, -1]]
    return Simplified(control, _carried(fit, places, form.trace), distance * diagonal / SURE)


def noise_advice(points: Array, share: float) -> str:
    """What to tell the user if these samples are too noisy for the tolerance, or ""."""
    if not (enough := tolerance_above_noise(points, share)):
        return ""
    return f"The noise of the points is above the tolerance of {100 * share:.3g}%: try {100 * rounded_up(enough):.3g}%"


def fewer_than(samples: Array, values: Array, cyclic: bool, options: Options, share: float) -> Simplified:
    """`fit_samples`, refused if many samples would only get more points. In Pieces mode, the anchors count."""
    if advice := noise_advice(samples, share):
        raise ValueError(advice)
    fit = fit_samples(samples, values, cyclic, options, share)
    if MANY_SAMPLES <= len(samples) < len(fit.points) // MODES[str(options["mode"])].period:
        raise ValueError(
            f"Within {100 * share:.3g}%, these {len(samples):,} points would become {len(fit.points):,}:"
            " raise the tolerance, or use Pieces mode for sharp corners"
        )
    return fit


def rounded_up(size: float) -> float:
    """To two digits, so that a bound stays one."""
    step = 10 ** (np.floor(np.log10(size)) - 1) if size > 0 else 1.0
    return float(np.ceil(size / step) * step)


def simplify(
    points: ArrayLike,
    tolerance: float | None = None,
    count: int | None = None,
    mode: str = "FAIR",
    cyclic: bool = False,
) -> Array:
    """Few control points whose curve at σ = 1 follows many samples.

    The curve is within the tolerance of the line through the samples, and that line is within it of the curve. The ends
    of an open curve stay.

    Args:
        points: The samples in order, with shape (n, 2) or (n, 3).
        tolerance: As a share of the diagonal of their bounding box. The default is 0.002. If the mode cannot reach it,
            or the samples' noise is above it, the `ValueError` names one that will do.
        count: In place of a tolerance: how many control points to place as well as possible.
        mode: FAIR, SPLINE, PIECES, BEZIER or THROUGH. PIECES keeps sharp corners, and is smooth elsewhere. A closed
            BEZIER curve is a SPLINE.
        cyclic: Whether the last sample leads back to the first.

    Returns:
        The control points for that mode, with shape (m, 2) or (m, 3).
    """
    share = share_or_count(tolerance, count)
    options = {**DEFAULTS, "mode": as_choice(mode, "mode for simplify", SERVED)}
    samples = as_finite(points, "The points")
    if samples.ndim != 2:
        raise ValueError(f"The points must be one list, with shape (n, 2) or (n, 3), not {samples.shape}")
    closed = bool(Polygons.of(samples, cyclic).cyclic[0])
    if count is None:
        return fewer_than(samples, samples[:, :0], closed, options, share).points
    return fit_samples(samples, samples[:, :0], closed, options, share, count).points
