"""The rails of a short bridge, as splines through the edge lines that arrive on both sides.

A rail's parameter runs from 0 to 1 across the gap. The old edges lie before 0 and past 1, and each takes about one
over the pace, which is the count of such edges that would fill the gap. The pace is not known, but a wrong one makes
the lines seem to change speed at the rim. Each spline is the mean of a Gaussian process with a Matérn covariance, whose
likelihood therefore tells the pace. The constants come from the models that docs/faces.md names.
"""

from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...geometry.polylines import resampled
from ...geometry.vectors import dot, norm, ratio
from ..new_faces import MAX_FACES
from .ring_matching import Side
from .short_bridge import Span


class _Spline(NamedTuple):
    """The covariance at a distance x is exp(-x) times `polynomial`, with the highest power first.

    An old edge's share of the parameter grows with the power `by_length` of its length: at 0, all count the same.
    """

    polynomial: tuple[float, ...]
    by_length: float


# The first continues how the curvature changes, as a subdivided mesh does. The second continues only the tangents.
_SMOOTH, _PLAIN = _Spline((1 / 15, 2 / 5, 1, 1), 0.15), _Spline((1, 1), 0.5)
# The unit of the distance x, in old edges. Across a wide gap it is longer, or the middle would sag.
_RANGE, _RANGE_IN_GAPS = 3.0, 0.4
# The variances of a rail's place and slope, which leave them all but free, and that of rounding.
_PLACE, _SLOPE, _ROUNDING = 100, 10, 1e-11
# An edge counts as longer by this share of the gap, so that a tiny one keeps its ends apart.
_PADDING = 0.02
# The paces that are tried, as shares of the natural count of rows, and the most rails that judge them.
_PACES, _JUDGES = np.geomspace(0.4, 1.5, 16), 64
# Too fast a pace overshoots, which is worse than falling short. So a likelihood is divided by this power of the pace.
_CAUTION = 2.0
# Rails are much alike, so that all of them tell only as much as this many independent coordinates would.
_WITNESSES = 3.0
# The smooth spline counts half where this share of what it adds, in squares, is a ripple from rail to rail.
_RIPPLE = 0.1
# It also counts half where it adds this share of the gap, as when it continues a small detail across all of that.
_DOUBTFUL = 0.3
# A row of old edges is used if this share of the rails have one.
_ENOUGH = 0.5
# A spline may shorten an edge of a rail by this share.
_MOST_LOSS = 0.85


def _line_points(side: Side, steps: Array, closed: bool, depth: float) -> Array:
    """The points (rails, k, 3) from a side backward, by its `steps` (rails, 3, 3).

    A line that ends early, as at a pole, bends on as those beside it do. With no lines, faces `depth` deep stand in.
    """
    rails, period = np.arange(len(steps)), len(steps) if closed else None
    points, step = [side.points], np.zeros_like(side.points)
    for row in steps.swapaxes(0, 1):
        known = row.any(axis=1)
        if known.mean() < _ENOUGH:
            break
        bends = (row - step)[known]
        step = step + resampled(bends, rails[known], rails, period)
        points.append(points[-1] - step)
    if len(points) == 1:
        points.append(side.points - depth * side.tangents)
    return np.stack(points, axis=1)


def _covariances(spline: _Spline, scale: float, s: Array, t: Array) -> Array:
    """For each rail, between each of its parameters `s` and each of `t`. A gap is a distance of `scale`."""
    s, t = (s[:, :, None] - 0.5) * scale, (t[:, None] - 0.5) * scale
    x = abs(s - t)
    return np.exp(-x) * np.polyval(spline.polynomial, x) + _PLACE + _SLOPE * s * t


class _Rails:
    """Between two sides of one count, from the `steps` of their lines. About `natural` rows would fill the gap."""

    def __init__(self, a: Side, b: Side, steps: tuple[Array, Array], closed: bool, natural: int) -> None:
        gaps = norm(b.points - a.points)
        self.gap = float(gaps.mean())
        before = _line_points(a, steps[0], closed, self.gap / natural)
        after = _line_points(b, steps[1], closed, self.gap / natural)
        self.closed, self.middles = closed, (a.points + b.points)[:, None] / 2
        # Each rail's old points in order, seen from its middle. The gap follows the one that is numbered `start`.
        self.start = before.shape[1] - 1
        self.points = np.hstack([before[:, ::-1], after]) - self.middles
        self.lengths = norm(np.diff(self.points, axis=1)) / (gaps[:, None] + _PADDING * self.gap) + _PADDING
        self.range = max(_RANGE, _RANGE_IN_GAPS * natural)
        paces = np.maximum(natural * _PACES, 2)
        scores = _WITNESSES * np.array([self._likelihood(pace) - _CAUTION * np.log(pace) for pace in paces])
        self.pace = float(np.average(paces, weights=np.exp(scores - scores.max())))

    def _system(self, spline: _Spline, pace: float, rails: slice) -> tuple[Array, Array]:
        """The parameters of the old points on some rails, and their covariances."""
        spans = (self.lengths[rails] * pace) ** spline.by_length / pace
        spans[:, self.start] = 1
        t = np.pad(spans.cumsum(axis=1), ((0, 0), (1, 0)))
        t = t - t[:, [self.start]]
        return t, _covariances(spline, pace / self.range, t, t) + _ROUNDING * np.eye(t.shape[1])

    def _likelihood(self, pace: float) -> float:
        """Its logarithm, as a mean over some rails. Each has the size of bends that suits it best."""
        rails = slice(None, None, 1 + len(self.points) // _JUDGES)
        points, (_, matrices) = self.points[rails], self._system(_SMOOTH, pace, rails)
        energies = dot(points, np.linalg.solve(matrices, points)).sum(axis=1)
        freedoms = points.shape[1] - 1
        logs = freedoms * np.log(np.maximum(energies, np.finfo(float).tiny)) + np.linalg.slogdet(matrices)[1]
        return -float(logs.mean()) / 2

    def _on(self, spline: _Spline, shares: Array) -> Array:
        t, matrices = self._system(spline, self.pace, slice(None))
        weights = np.linalg.solve(matrices, self.points)
        return self.middles + _covariances(spline, self.pace / self.range, shares[None], t) @ weights

    def _shared(self, values: Array) -> Array:
        """The mean of each rail's values and those of its neighbours."""
        padded = np.pad(values, ((1, 1), (0, 0), (0, 0)), "wrap" if self.closed else "edge")
        return (padded[:-2] + 2 * values + padded[2:]) / 4

    def at(self, shares: Array) -> Array:
        """The rows (len(shares), rails, 3) at shares of the way.

        What the smooth spline adds to the plain one is shape as far as neighbouring rails agree on it. The rest is
        the unevenness of a mesh made by hand, which that spline magnifies.
        """
        straight = self.middles + (2 * shares[:, None] - 1) * self.points[:, [self.start + 1]]
        plain = straight + self._shared(self._on(_PLAIN, shares) - straight)
        added = self._on(_SMOOTH, shares) - plain
        agreed = self._shared(added)
        ripple = ratio(np.sum((added - agreed) ** 2), np.sum(added**2))
        doubt = ratio(float(dot(agreed, agreed).mean()), np.asarray((_DOUBTFUL * self.gap) ** 2))
        return (plain + agreed / (1 + ripple / _RIPPLE + doubt**2)).swapaxes(0, 1)


def _held_forward(guide: Array, inner: Array) -> Array:
    """The rows of `guide` with new `inner` ones, drawn back along each rail that overshoots, and less so beside it.

    That happens where the gap is far narrower than elsewhere, so that the sides' pace is too fast for it.
    """
    steps, moves = np.diff(guide, axis=0), np.zeros_like(guide)
    moves[1:-1] = inner - guide[1:-1]
    losses = ratio(-dot(np.diff(moves, axis=0), steps), dot(steps, steps)).max(axis=0)
    shares = _MOST_LOSS / np.maximum(losses, _MOST_LOSS)
    shares = np.minimum(shares, (np.minimum(np.roll(shares, 1), np.roll(shares, -1)) + shares) / 2)
    return guide + shares[:, None] * moves


def _resampled(rings: Array, tangents: Array, rows: int) -> Array:
    """The inner ones of other rows, on smooth curves through `rings` that have the unit `tangents` at both ends."""
    slopes = np.gradient(rings, axis=0)
    slopes[[0, -1]] = tangents * norm(slopes[[0, -1]])[..., None]
    places = np.linspace(0, len(rings) - 1, rows + 1)[1:-1]
    low, t = places.astype(np.intp), (places % 1)[:, None, None]
    points = rings[low] + t * t * (3 - 2 * t) * (rings[low + 1] - rings[low])
    return points + t * (1 - t) * ((1 - t) * slopes[low] - t * slopes[low + 1])


def continued(span: Span, steps: tuple[Array, Array], natural: int, segments: int, fewest: int) -> Array:
    """The inner rows of a bridge in place of `span`. With no `segments`, their count is the pace, or the `fewest`.

    Rows far shorter than the old ones would show that a spline need not leave along the last face. They are laid on
    the shape of fewer rows, and keep the tangents of the two sides.
    """
    rails = _Rails(span.a, span.b, steps, span.closed, natural)
    own = min(round(rails.pace), MAX_FACES // len(span.chords))
    segments = segments or max(own, fewest)
    rows = segments if segments <= 2 * rails.pace else own
    shares = np.linspace(0, 1, rows + 1)
    rings = _held_forward(span.at(shares), rails.at(shares[1:-1]))
    if rows == segments:
        return rings[1:-1]
    return _resampled(rings, np.array([span.leaving, span.arriving]), segments)
