"""The σ-curves of edge chains, sampled finely enough to be taken as polylines."""

from collections.abc import Iterator

import numpy as np

from ...arrays import blocks
from ...blending.segments import sigma_rows
from ...checks import Array, Indices
from ...geometry.polylines import arc_lengths
from ...geometry.vectors import norm
from ...limits import MAX_BEZIER_POINTS
from ...splines.modes.bspline import bspline_segments
from ...splines.modes.through import through_segments
from ...splines.settings import Settings

# Samples of all chains together, and the bounds for one. The fewest are within 1e-4 of a circle's radius.
_BUDGET, _FEWEST, _MOST = 60_000, 256, 8192


class Tracks:
    """Polylines (m, k, 3), measured in shares of their length. On closed ones a share may pass 0 or 1."""

    def __init__(self, samples: Array, closed: bool) -> None:
        running = arc_lengths(samples)
        self.lengths = np.maximum(running[:, -1:], np.finfo(float).tiny ** 0.5)
        self.shares, self.closed, self._samples = running / self.lengths, closed, samples.reshape(-1, 3)

    def locate(self, shares: Array) -> tuple[Indices, Array]:
        """For shares (m, n): the sample before each, counted through all tracks, and how far it is to the next."""
        count, size = self.shares.shape
        rows = np.arange(count)[:, None]
        keys = (shares - np.floor(shares) if self.closed else np.clip(shares, 0, 1)) + 2 * rows
        place = np.interp(keys, (self.shares + 2 * rows).ravel(), np.arange(count * size, dtype=float))
        index = np.minimum(place.astype(np.intp), rows * size + size - 2)
        return index, place - index

    def at(self, shares: Array) -> Array:
        """The points (m, n, 3) at shares (m, n)."""
        index, t = self.locate(shares)
        low = self._samples.take(index, axis=0)
        return low + t[..., None] * (self._samples.take(index + 1, axis=0) - low)

    def shares_at(self, t: Array) -> Array:
        """The shares (m, n) of the points that are `t` (n,) of the way through the samples."""
        place = t * (self.shares.shape[1] - 1)
        low = np.minimum(place.astype(np.intp), self.shares.shape[1] - 2)
        return self.shares[:, low] + (place - low) * (self.shares[:, low + 1] - self.shares[:, low])


def _sampled(segments: Array, settings: Settings, sigma: float, each: int) -> Array:
    """Control points (m, pieces, degree + 1, 3) as polylines with `each` edges a piece."""
    count, _, size, _ = segments.shape
    settings.base.check_degree(size - 1)
    t, flat = np.arange(each) / each, segments.transpose(0, 1, 3, 2).reshape(-1, size)
    rows = (sigma_rows(settings.base, settings.timing, size - 1, sigma, t[p], 0) for p in blocks(each, size // 8 + 1))
    values = np.hstack([flat @ some for some in rows]).reshape(-1, 3, each)
    return np.concatenate([values.transpose(0, 2, 1).reshape(count, -1, 3), segments[:, -1, -1:]], axis=1)


def _segments(points: Array, closed: bool, settings: Settings) -> Iterator[tuple[Indices, Array, Array]]:
    """Polygons with one number of segments: their numbers, the segments, and where each point pulls hardest."""
    count, everyone = points.shape[1] - closed, np.arange(len(points))
    mode, own = settings.mode_for(count, closed), np.linspace(0, 1, points.shape[1])
    if mode == "THROUGH":
        repeats = (norm(np.diff(points, axis=1)) == 0).any(axis=1)
        for members in (everyone[~repeats], *everyone[repeats, None]):
            if len(members):
                knots = np.cumsum(np.r_[0, norm(np.diff(points[members[0]], axis=0)) > 0])
                found = [through_segments(one[:count], closed, 1, False) for one in points[members]]
                yield members, np.array(found), knots / knots[-1]
    elif mode == "BEZIER" and count <= MAX_BEZIER_POINTS:
        yield everyone, points[:, None], own
    else:
        if not closed and count > 4:
            own = np.convolve(np.clip(np.arange(-2.0, count), 0, count - 3), np.ones(3) / 3, "valid") / (count - 3)
        yield everyone, bspline_segments(points[:, :count], closed), own


def tracks_of(
    points: Array, closed: bool, settings: Settings, sigma: float, total: int
) -> Iterator[tuple[Indices, Tracks, Array]]:
    """The curves of polygons (m, n, 3) in groups: their numbers, their tracks, and the share that each point owns.

    A closed polygon repeats its first point. `total` chains share the samples.
    """
    wanted = np.clip(_BUDGET // total, _FEWEST, _MOST)
    for members, segments, own in _segments(points, closed, settings):
        pieces, plain = segments.shape[1], sigma == 1 or settings.timing.degree == 3
        least = max(0 if plain else 2 * settings.timing.detail, 32 * len(own) ** 0.5 if pieces == 1 else 0)
        # A multiple of 3 puts samples on the corners of a basis that has them.
        each = 3 * int(np.ceil(max(wanted / pieces, least) / 3))
        for part in blocks(len(members), each * pieces // 4 + 1):
            tracks = Tracks(_sampled(segments[part], settings, sigma, each), closed)
            yield members[part], tracks, tracks.shares_at(own)
