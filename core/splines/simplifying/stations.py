"""Choosing the stations of the cuts."""

import numpy as np

from ...checks import Array, Mask
from .descent import Approximation, fitted, pinned_controls
from .distances import match
from .forms import Form


def laid_errors(form: Form, stations: Array) -> Array:
    """The error of each segment before any descent."""
    controls = form.laid(stations)
    segments = form.segments(controls[None], pinned_controls(form, stations, len(controls)))[0]
    return match(segments, form.trace, stations).errors


def needs(errors: Array, aim: float) -> Array:
    """Into how many parts each segment should go. A cubic's error grows as the fourth power of its length.

    That holds only near the present length, which the bounds keep to.
    """
    return ((errors / aim) ** 0.25).clip(0.6, 3)


def respaced(form: Form, stations: Array, parts: Array, count: int) -> Array:
    """The stations of `count` segments that share these `parts` evenly. Pins stay."""
    total = np.append(0, parts.cumsum())
    kept = total[np.isin(stations, [0, form.trace.length, *form.trace.pins])]
    # Each run from pin to pin gets one segment, and the rest go to those that need more.
    runs = len(kept) - 1
    wishes = np.append(0, np.maximum(np.diff(kept) * count / total[-1] - 1, 1e-9).cumsum())
    numbers = np.arange(runs + 1) + np.round(wishes / wishes[-1] * (count - runs))
    return np.interp(np.interp(np.arange(count + 1), numbers, kept), total, stations)


def first_stations(form: Form, count: int) -> Array:
    stations = np.union1d([0, form.trace.length], form.trace.pins)
    return respaced(form, stations, np.diff(stations), max(count, form.fewest))


def split(fit: Approximation, chosen: Mask, give: float = 0.0) -> Approximation:
    """With a new cut at the worst of each chosen segment. Those beside it `give` way by a share of their gaps."""
    form, found, old, gaps = fit.form, fit.match, fit.stations, np.diff(fit.stations)
    probes = found.places[len(form.trace.points) :]
    on_trace = np.append(form.trace.stations, np.interp(probes, np.arange(len(old)), old))
    worst, tops = np.zeros(len(gaps)), found.faults == found.errors[found.owners]
    worst[found.owners[tops]] = on_trace[tops]
    # A cut right beside another would make a kink.
    added = worst.clip(old[:-1] + gaps / 5, old[1:] - gaps / 5)[chosen]
    moved = old.copy()
    moved[1:-1] += give * (chosen[:-1] * gaps[1:] - chosen[1:] * gaps[:-1]) * ~fit.pinned[1 : len(gaps)]
    stations = np.sort(np.append(moved, added))

    # A control keeps what the descent has found, if it and its neighbours sit where they did.
    controls, seats, old_seats = form.laid(stations), form.seats(stations), form.seats(old)
    before = old_seats.searchsorted(seats).clip(0, len(old_seats) - 1)
    stays = old_seats[before] == seats
    stays &= np.roll(stays, 1) & np.roll(stays, -1)
    controls[stays] = fit.controls[before[stays]]
    return fitted(form, stations, controls, fit.probes)
