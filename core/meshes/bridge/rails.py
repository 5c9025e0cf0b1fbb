"""The rails of a short bridge, as splines through the edge lines that arrive on both sides: see `gaussian_process`.

A rail's parameter runs from 0 to 1 across the gap, and the old edges lie before 0 and past 1. Their parameter spacing
is about 1 / `rows`, the count of such edges that would fill the gap. That count is not known, but a wrong one makes the
lines seem to change speed at the rim. So it is estimated by its posterior mean.

The textbook would stop at one kernel. Here a rough one gives the base, and a smooth one adds to it only as far as
neighbouring rails agree. The constants are empirical; `make accuracy` shows what a change does.
"""

from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...geometry.polylines import resampled, running_sums
from ...geometry.vectors import dot, norm, ratio
from ..new_faces import MAX_FACES
from .arc_bridge import ArcBridge
from .gaussian_process import MATERN_3_2, MATERN_7_2, Matern, log_likelihood, posterior_mean
from .ways import Side


class _Model(NamedTuple):
    """An old edge's share of the parameter grows with the power `by_length` of its length: at 0, all count the same."""

    kernel: Matern
    by_length: float


# The first continues how the curvature changes, as a subdivided mesh does. The second continues only the tangents.
_SMOOTH, _PLAIN = _Model(MATERN_7_2, 0.15), _Model(MATERN_3_2, 0.5)
# The kernel's length scale, in old edges. Across a wide gap it is this share of the gap, or the middle would sag.
_LENGTH_SCALE, _LENGTH_SCALE_IN_GAPS = 3.0, 0.4
# An edge counts as longer by this share of the gap, so that a tiny one keeps its ends apart.
_PADDING = 0.02
# The counts of rows that are tried, as shares of the natural count.
_CANDIDATES = np.geomspace(0.4, 1.5, 16)
# The likelihood is taken from about this many rails at most, to bound the time.
_SUBSAMPLE_SIZE = 64
# Too many rows overshoot, which is worse than falling short. So the prior falls with this power of their count.
_PRIOR_POWER = 2.0
# Rails are much alike. Taken as independent, they would make the posterior far too sure of one count.
_EFFECTIVE_SAMPLE_SIZE = 3.0
# Lest a hand-made border's unevenness grow into ridges, the smooth model counts half where this share of what it adds,
# in squares, is a ripple from rail to rail.
_RIPPLE = 0.1
# Lest a small detail be continued across the whole gap, it also counts half where it adds this share of the gap.
_DOUBTFUL = 0.3
# A row of old edges is used if this share of the rails have one. Fewer would be spread over too many that have none.
_ENOUGH = 0.5
# A spline may shorten an edge of a rail by this share. At 1 the edge would turn back, and fold its faces.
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


class _Rails:
    """Between two sides of one count, from the `steps` of their lines. About `natural` rows would fill the gap."""

    def __init__(self, a: Side, b: Side, steps: tuple[Array, Array], closed: bool, natural: int) -> None:
        gaps = norm(b.points - a.points)
        self._closed, self._gap = closed, float(gaps.mean())
        self._length_scale = max(_LENGTH_SCALE, _LENGTH_SCALE_IN_GAPS * natural)
        before = _line_points(a, steps[0], closed, self._gap / natural)
        after = _line_points(b, steps[1], closed, self._gap / natural)

        # Each rail's old points in order, seen from its middle. The gap follows the one that is numbered `_start`.
        self._middles = (a.points + b.points)[:, None] / 2
        self._points = np.hstack([before[:, ::-1], after]) - self._middles
        self._start = before.shape[1] - 1
        # The steps between those points, as shares of the rail's gap.
        self._lengths = norm(np.diff(self._points, axis=1)) / (gaps[:, None] + _PADDING * self._gap) + _PADDING
        self.rows = self._estimated_rows(natural)

    def _distances(self, t: Array, rows: float) -> Array:
        """Parameters as the kernel takes them: in length scales from the middle of the gap."""
        return (t - 0.5) * (rows / self._length_scale)

    def _old_distances(self, model: _Model, rows: float, rails: slice) -> Array:
        """Those of the old points on some rails."""
        spacings = (self._lengths[rails] * rows) ** model.by_length / rows
        spacings[:, self._start] = 1
        t = running_sums(spacings)
        return self._distances(t - t[:, [self._start]], rows)

    def _estimated_rows(self, natural: int) -> float:
        sample = slice(None, None, 1 + len(self._points) // _SUBSAMPLE_SIZE)

        def log_posterior(rows: float) -> float:
            fit = log_likelihood(_SMOOTH.kernel, self._old_distances(_SMOOTH, rows, sample), self._points[sample])
            return _EFFECTIVE_SAMPLE_SIZE * (fit - _PRIOR_POWER * np.log(rows))

        candidates = np.maximum(natural * _CANDIDATES, 2)
        scores = np.array([log_posterior(rows) for rows in candidates])
        return float(np.average(candidates, weights=np.exp(scores - scores.max())))

    def _spline(self, model: _Model, shares: Array) -> Array:
        """The points (rails, len(shares), 3)."""
        old = self._old_distances(model, self.rows, slice(None))
        return self._middles + posterior_mean(model.kernel, old, self._points, self._distances(shares, self.rows))

    def _with_neighbours(self, values: Array) -> Array:
        """The mean of each rail's values and those of its neighbours."""
        padded = np.pad(values, ((1, 1), (0, 0), (0, 0)), "wrap" if self._closed else "edge")
        return (padded[:-2] + 2 * values + padded[2:]) / 4

    def _damping(self, added: Array, agreed: Array) -> Array:
        """What divides the part of the smooth model's addition on which neighbours agree. It is 1 or more."""
        ripple = ratio(np.sum((added - agreed) ** 2), np.sum(added**2))
        doubt = ratio(float(dot(agreed, agreed).mean()), np.asarray((_DOUBTFUL * self._gap) ** 2))
        return 1 + ripple / _RIPPLE + doubt**2

    def at(self, shares: Array) -> Array:
        """The rows (len(shares), rails, 3) at shares of the way."""
        half_chords = self._points[:, [self._start + 1]]
        straight = self._middles + (2 * shares[:, None] - 1) * half_chords
        plain = straight + self._with_neighbours(self._spline(_PLAIN, shares) - straight)
        added = self._spline(_SMOOTH, shares) - plain
        agreed = self._with_neighbours(added)
        return (plain + agreed / self._damping(added, agreed)).swapaxes(0, 1)


def _held_forward(guide: Array, inner: Array) -> Array:
    """The rows of `guide` with new `inner` ones, drawn back along each rail that overshoots, and less so beside it.

    That happens where the gap is far narrower than elsewhere, so that the sides' edges are too long for it.
    """
    steps, moves = np.diff(guide, axis=0), np.zeros_like(guide)
    moves[1:-1] = inner - guide[1:-1]
    losses = ratio(-dot(np.diff(moves, axis=0), steps), dot(steps, steps)).max(axis=0)
    shares = _MOST_LOSS / np.maximum(losses, _MOST_LOSS)
    shares = np.minimum(shares, (np.minimum(np.roll(shares, 1), np.roll(shares, -1)) + shares) / 2)
    return guide + shares[:, None] * moves


def _subdivided(rings: Array, tangents: Array, rows: int) -> Array:
    """The inner ones of other rows, on cubic Hermite curves through `rings`, with unit `tangents` at both ends."""
    slopes = np.gradient(rings, axis=0)
    slopes[[0, -1]] = tangents * norm(slopes[[0, -1]])[..., None]
    places = np.linspace(0, len(rings) - 1, rows + 1)[1:-1]
    low, t = places.astype(np.intp), (places % 1)[:, None, None]
    points = rings[low] + t * t * (3 - 2 * t) * (rings[low + 1] - rings[low])
    return points + t * (1 - t) * ((1 - t) * slopes[low] - t * slopes[low + 1])


def continued(arcs: ArcBridge, steps: tuple[Array, Array], natural: int, segments: int, fewest: int) -> Array:
    """The inner rows of a bridge in place of `arcs`. With no `segments`, they are estimated, or the `fewest`.

    Rows far shorter than the old ones would show that a spline need not leave along the last face. They are laid on
    the shape of fewer rows, and keep the tangents of the two sides.
    """
    rails = _Rails(arcs.a, arcs.b, steps, arcs.closed, natural)
    own = min(round(rails.rows), MAX_FACES // len(arcs.chords))
    segments = segments or max(own, fewest)
    rows = segments if segments <= 2 * rails.rows else own
    shares = np.linspace(0, 1, rows + 1)
    rings = _held_forward(arcs.at(shares), rails.at(shares[1:-1]))
    if rows == segments:
        return rings[1:-1]
    return _subdivided(rings, np.array([arcs.leaving, arcs.arriving]), segments)
