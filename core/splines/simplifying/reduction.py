"""Simplifying all splines of a curve object, with their radii, tilts and weights."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import spread
from ...checks import Array, Progress, no_progress
from ...geometry.polylines import arc_lengths
from ...geometry.vectors import norm
from ..channels import CHANNELS
from ..cubics.build import build_shape
from ..modes.mode import Options
from ..polygons import Polygons
from ..settings import Settings
from .distances import evaluate
from .samples import DEFAULT_SHARE, SERVED, Simplified, as_share, fewer_than, fit_samples, noise_advice

# How far each value may be from that of the samples, at the default tolerance: the radius as a share of the largest,
# and the tilt in radians. A weight holds for whole segments, so it asks for none.
_SLACK = {"radius": 0.05, "tilt": 0.05, "weight": 1e6}
# The share of the tolerance that sampling a curve takes up.
_SAMPLING = 0.04


class Reduction(NamedTuple):
    """The new polygons, the number of points before, how far the curve has moved at most, and why not further."""

    polygons: Polygons
    before: int
    distance: float
    advice: str = ""


def _check(settings: Settings) -> None:
    if settings.mode not in SERVED:
        raise ValueError("Corners mode cannot be simplified: use Pieces, which keeps sharp corners")
    if settings.mode == "THROUGH" and settings.values["graph"]:
        raise ValueError("A graph cannot be simplified: turn Graph off, or use Fair mode")
    if not settings.base.is_bernstein:
        raise ValueError(f"Simplify takes the Bernstein basis only, not {settings.basis}")


def _names(polygons: Polygons) -> list[str]:
    """Those of its channels that are carried over."""
    return [name for name in _SLACK if name in polygons.channels]


def _values(polygons: Polygons, names: list[str]) -> list[Array]:
    """Each spline's values in these channels, as columns."""
    columns = np.array([polygons.values(name) for name in names]).reshape(len(names), len(polygons.points))
    return np.split(columns.T, polygons.starts[1:])


Fitter = Callable[[Array, Array, bool, Options, float], Simplified]


def _fitted(
    samples: Polygons, names: list[str], settings: Settings, share: float, fitter: Fitter, progress: Progress
) -> list[Simplified]:
    _check(settings)
    fits = []
    # The slack grows with the tolerance, but slowly: values that change evenly come nearer far slower than curves.
    slacks = np.array([_SLACK[name] for name in names]) * (share / DEFAULT_SHARE) ** 0.5
    for points, values, cyclic in zip(samples.split(), _values(samples, names), samples.cyclic.tolist(), strict=True):
        sizes = [values[:, column].max() or 1.0 if name == "radius" else 1.0 for column, name in enumerate(names)]
        scales = share / (slacks * sizes)
        fit = fitter(points, values * scales, cyclic, settings.values, share)
        fits.append(fit._replace(values=fit.values / scales))
        progress(len(fits) / len(samples.counts))
    return fits


def _unless_noisy(points: Array, values: Array, cyclic: bool, options: Options, share: float) -> Simplified:
    if noise_advice(points, share):
        return Simplified(points, values, 0.0)
    return fit_samples(points, values, cyclic, options, share)


def _advice(polygons: Polygons, share: float) -> list[str]:
    return [noise_advice(points, share) for points in polygons.split()]


def _reduction(old: Polygons, fits: list[Simplified], may_stay: bool) -> Reduction:
    """With `may_stay`, a spline that would get no fewer points keeps its own."""
    names = _names(old)
    if may_stay:
        kept = map(Simplified, old.split(), _values(old, names), [0.0] * len(fits))
        fits = [min(own, fit, key=lambda one: len(one.points)) for own, fit in zip(kept, fits, strict=True)]
    # Undoing the scale leaves rounding, which would turn a default into a value of its own.
    columns = np.concatenate([fit.values for fit in fits]).round(12).T
    channels = {
        name: column.clip(CHANNELS[name].low, CHANNELS[name].high) for name, column in zip(names, columns, strict=True)
    }
    points, counts = np.concatenate([fit.points for fit in fits]), np.array([len(fit.points) for fit in fits])
    return Reduction(Polygons(points, counts, old.cyclic, channels), len(old.points), max(fit.distance for fit in fits))


def of_samples(samples: Polygons, settings: Settings, tolerance: object, progress: Progress = no_progress) -> Reduction:
    """Few control points for these samples. A mode that passes through its points never gets more than it was given."""
    share, may_stay = as_share(tolerance), settings.mode in ("FAIR", "THROUGH")
    fits = _fitted(samples, _names(samples), settings, share, _unless_noisy if may_stay else fewer_than, progress)
    return _reduction(samples, fits, may_stay)._replace(advice=max(_advice(samples, share)))


def sampled(polygons: Polygons, settings: Settings, share: float) -> Polygons:
    """Points on the curve at σ = 1 and full weight. The line through them is within `share` of its size from it."""
    unweighted = replace(polygons, channels={name: one for name, one in polygons.channels.items() if name != "weight"})
    shape = build_shape(unweighted, settings)
    starts = np.append(0, shape.counts.cumsum())
    lists, channels = [], {name: list[Array]() for name in _names(polygons)}
    for spline, (points, weights) in enumerate(zip(polygons.split(), polygons.split("weight"), strict=True)):
        own = slice(starts[spline], starts[spline + 1])
        pieces = shape.curve[own]
        size = norm(np.ptp(evaluate(pieces, np.arange(4 * len(pieces) + 1) / 4)[0], axis=0))
        # A cubic is within 3/4 of its largest second difference, over n², of its n chords.
        bends = norm(np.diff(pieces, 2, axis=1)).max(axis=1)
        chords = np.ceil(np.sqrt(0.75 * bends / (share * size))).astype(np.intp).clip(1)
        piece, number = spread(chords)
        places = np.append(piece + number / chords[piece], len(pieces))
        lists.append(evaluate(pieces, places)[0])
        for name, ends in shape.ends.items():
            at_cuts = np.append(ends[0, own, 0], ends[0, own, 1][-1])
            channels[name].append(np.interp(places, np.arange(len(at_cuts)), at_cuts))
        if "weight" in channels:
            # The control polygon runs beside the curve, so a share of its length is about that share of the curve's.
            ring = np.arange(len(points) + polygons.cyclic[spline]) % len(points)
            channels["weight"].append(np.interp(_shares(lists[-1]), _shares(points[ring]), weights[ring]))
    return Polygons.of(lists, polygons.cyclic, **channels)


def _shares(points: Array) -> Array:
    lengths = arc_lengths(points)
    return lengths / lengths[-1]


def of_curve(
    polygons: Polygons, old: Settings, new: Settings, tolerance: object, count: int | None, progress: Progress
) -> Reduction:
    """Few control points, or `count` a spline, that give with the `new` settings what these do with the `old`."""
    share = as_share(tolerance)
    if count is None and old.mode in ("FAIR", "THROUGH") and all(advice := _advice(polygons, share)):
        if new.values != old.values:
            raise ValueError(advice[0])
        return Reduction(polygons, len(polygons.points), 0.0, advice[0])
    samples = sampled(polygons, old, _SAMPLING * share)
    fits = _fitted(samples, _names(polygons), new, (1 - _SAMPLING) * share, partial(fit_samples, count=count), progress)
    sagging = _SAMPLING * share * samples.diagonals
    fits = [fit._replace(distance=fit.distance + sag) for fit, sag in zip(fits, sagging.tolist(), strict=True)]
    return _reduction(polygons, fits, may_stay=count is None and new.values == old.values)
