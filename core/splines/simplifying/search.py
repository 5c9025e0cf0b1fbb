"""The searches for the fewest controls within a tolerance, and for the best curve of a given size.

Cuts are first spread so that the errors are about equal. Then the descent and the splitting of segments take turns.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...blending.bernstein import bernstein_rows, elevation
from ...checks import Array
from .descent import Approximation, around, fitted, step
from .distances import FINE_PROBES, match
from .forms import Bezier, Form
from .stations import first_stations, laid_errors, needs, respaced, split
from .trace import Trace, peaks

MAX_SEGMENTS = 20_000
# Past this, the control points of one Bézier curve lie too far from it to be of use.
MAX_DEGREE = 31
# Shares of the tolerance. They leave room for what the fine probes may miss, and for what the others usually do.
SURE, _STEERED = 0.985, 0.96
# How far a segment may slide at first, as a share of its length.
_FREEDOM = 0.3
# Up to this many segments, one fewer is worth a try of its own.
_FEW = 10
# Past this many, the samples are mostly noise and rounds are slow, so every segment that fails is split at once.
_MANY = 2000
# Each round narrows a corner's rounding by a fifth at least, so this is enough for the least tolerance.
_ROUNDS = 80


def _cost(fit: Approximation, goal: float) -> float:
    """About how many more segments it needs, times four. A segment that only just passes counts a little."""
    return float(np.log(np.maximum(fit.match.errors / (0.9 * goal), 1)).sum())


def _trust(fit: Approximation, trial: Approximation) -> Array:
    """What multiplies the freedom of each segment: more where the step helped, and much less where it did not."""
    return np.where(around(trial.match.errors) < around(fit.match.errors), 1.3, 0.4)


def _descended(fit: Approximation, goal: float, least: int, most: int = 10) -> Approximation:
    """Step until the goal is met. After `least` steps, one that saves under a quarter of the cost is the last."""
    freedom = np.full(len(fit.segments), _FREEDOM)
    for number in range(1, most + 1):
        if fit.error <= goal:
            break
        trial = step(fit, goal, freedom)
        freedom *= _trust(fit, trial)
        before, after = _cost(fit, goal), _cost(trial, goal)
        if after < before or trial.error <= goal:
            fit = trial
        if after > 0.75 * before and number >= least:
            break
    return fit


def _grown(fit: Approximation, goal: float, least: int) -> Approximation:
    """Add cuts until the goal is met, or a limit is."""
    for _ in range(_ROUNDS):
        fit, least = _descended(fit, goal, least), 1
        errors = fit.match.errors
        # A new cut relieves two segments on either side, but not from a large error.
        chosen = (errors > goal) & peaks(errors, 2) | (errors > 2.5 * goal) & peaks(errors, 1)
        if len(errors) > _MANY:
            chosen = errors > goal
        if fit.form.trace.cyclic:
            # The cut at the seam cannot give way, so a short segment there may suffer from a long one across it.
            first, last = np.diff(fit.stations)[[0, -1]]
            chosen[[0, -1]] |= chosen[[-1, 0]] & [first > 4 * last, last > 4 * first]
        if not chosen.any() or len(errors) + chosen.sum() > MAX_SEGMENTS:
            break
        fit = split(fit, chosen, give=0.2)
    return fit


def _finely(fit: Approximation) -> Approximation:
    return fit._replace(match=match(fit.segments, fit.form.trace, fit.stations, FINE_PROBES), probes=FINE_PROBES)


def _rough(form: Form, aim: float) -> Approximation:
    """A laid fit with errors of about `aim`."""
    # A round is calm if it adds few segments. Three of those even the errors out as far as spacing can.
    stations, calm_rounds = first_stations(form, 6), 0
    for _ in range(_ROUNDS):
        parts = needs(laid_errors(form, stations), aim)
        calm_rounds += bool(parts.mean() < 1.25)
        count = max(round(parts.sum()), form.fewest)
        if count > MAX_SEGMENTS:
            break
        stations = respaced(form, stations, parts, count)
        if calm_rounds == 3:
            break
    fit = fitted(form, stations, form.laid(stations))
    # What is still far off is a tip or a corner, and needs a control of its own. A spline has none on the curve,
    # and uneven cuts spoil it until the descent has mended them.
    for _ in range(_ROUNDS if form.ANCHORED else 0):
        chosen = (fit.match.errors > 2 * aim) & peaks(fit.match.errors, 1)
        if not chosen.any() or len(chosen) + chosen.sum() > MAX_SEGMENTS:
            break
        fit = split(fit, chosen)
    return fit


def _trimmed(fit: Approximation, goal: float) -> Approximation:
    """Take away segments for as long as that works. It matters only where there are few, and is quick there."""
    form = fit.form
    while form.fewest < len(fit.segments) <= _FEW:
        stations = respaced(form, fit.stations, needs(fit.match.errors, goal), len(fit.segments) - 1)
        trial = _descended(fitted(form, stations, form.laid(stations)), goal, least=4)
        if trial.error > goal:
            break
        fit = trial
    return fit


def within(form: Form, tolerance: float) -> Approximation:
    """A fit with few segments and an error of at most `tolerance`, or the last try."""
    goal = _STEERED * tolerance
    fit = _grown(_rough(form, form.GAIN * goal), goal, least=2)
    if fit.error > goal:
        return _finely(fit)
    fit = _trimmed(fit, goal)
    if np.array_equal(fit.controls, form.laid(fit.stations)):
        # It passed as it was laid, so it still goes through noisy samples. One step that hardly slides averages them.
        averaged = step(fit, goal, np.full(len(fit.segments), _FREEDOM / 4))
        fit = averaged if averaged.error <= goal else fit
    return _grown(_finely(fit), SURE * tolerance, least=1)


def _polished(fit: Approximation, steps: int) -> Approximation:
    """The fit with the least error on the way of a descent that has no goal."""
    best, freedom = fit, np.full(len(fit.segments), _FREEDOM)
    for _ in range(steps):
        trial = step(fit, max(0.8 * best.error, 1e-12), freedom)
        freedom *= _trust(fit, trial)
        best = min(best, trial, key=lambda one: one.error)
        fit = trial if trial.error < 1.5 * best.error else best
    return best


def _filled(form: Form, spread_count: int, count: int) -> Approximation:
    """Spread this many segments, and then split the worst until there are `count`."""
    stations = first_stations(form, min(spread_count, 6))
    for _ in range(4 + spread_count.bit_length()):
        errors = laid_errors(form, stations) + 1e-15
        more = max(min(2 * len(errors), spread_count), form.fewest)
        stations = respaced(form, stations, needs(errors, float(errors.mean())), more)
    fit = fitted(form, stations, form.laid(stations))
    while (room := count - len(fit.segments)) > 0:
        errors = fit.match.errors + 1e-12 * np.diff(fit.stations)
        chosen = np.zeros(len(errors), dtype=bool)
        chosen[np.argsort(-errors * peaks(errors, 1))[: -(-room // 3)]] = True
        fit = _polished(split(fit, chosen), 2)
    return fit


def with_segments(form: Form, count: int) -> Approximation:
    """The nearest fit found with this many segments. Spreading suits a smooth trace, and splitting a rough one."""
    fits = [_polished(_filled(form, spread_count, count), 16) for spread_count in (count, (count + 1) // 2)]
    return _finely(min(fits, key=lambda fit: fit.error))


def rising_degrees(trace: Trace, steps: int = 6) -> Iterator[Approximation]:
    """One Bézier curve of each degree from 1 up. Each starts as the one before."""
    form, controls, stations = Bezier(trace), trace.points[[0, -1]], trace.stations[[0, -1]]
    yield _finely(fitted(form, stations, controls))
    for degree in range(2, MAX_DEGREE + 1):
        raised = fitted(form, stations, elevation(degree - 1, degree) @ controls)
        fresh = fitted(form, stations, _by_length(trace, degree))
        fit = _polished(min(raised, fresh, key=lambda fit: fit.error), steps)
        controls = fit.controls
        yield _finely(fit)


def bezier_within(trace: Trace, tolerance: float, degree: int) -> Approximation:
    """The first Bézier curve up to this degree that is within `tolerance`, or else the nearest."""
    fits = []
    for fit in islice(rising_degrees(trace), degree):
        if fit.error <= SURE * tolerance:
            return fit
        fits.append(fit)
    return min(fits, key=lambda fit: fit.error)


def _by_length(trace: Trace, degree: int) -> Array:
    """The least-squares Bézier curve between the trace's ends that takes the stations for t."""
    t = np.linspace(0, 1, 8 * degree)
    rows, controls = bernstein_rows(degree, t).T, trace.at(np.linspace(0, trace.length, degree + 1))
    controls[1:-1] += np.linalg.lstsq(rows[:, 1:-1], trace.at(t * trace.length) - rows @ controls, rcond=1e-3)[0]
    return controls
