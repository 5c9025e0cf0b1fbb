"""Segments through given points, whose curvature varies as little as a draughtsman's spline."""

from collections.abc import Iterator

import numpy as np

from ..arrays import blocks, dot, norm, ratio, unit
from ..checks import Array, Mask
from .knots import cut_through
from .mode import Batch, Cut, Mode, Options

# An edge is the rounding of a repeated point if it is below these shares of both the whole length and the mean edge.
_REPEAT, _REPEAT_OF_MEAN = 1e-6, 1e-2
# Each round at least halves what is left of the error in the tangents.
_ROUNDS = 12
# Past a turn of 150° the handles shrink to none. The side that a hairpin opens to can then change with no jump.
_HAIRPIN = 2 * np.cos(np.radians(75))
# These shape only the segments that are not arcs. They minimise the variation of curvature along random paths.
_OWN_SHARE, _S_STRETCH, _S_SHRINK, _NEARLY_STRAIGHT = 0.15, 0.08, 0.23, 0.01


def _along(a: Array, b: Array) -> Array:
    return dot(a, b)[..., None]


def _mirror(vectors: Array, chords: Array) -> Array:
    """What a circular arc over a unit chord makes, at one end, of a tangent at the other."""
    return 2 * _along(vectors, chords) * chords - vectors


def _before(values: Array) -> Array:
    return np.concatenate([values[-1:], values[:-1]])


def _after(values: Array) -> Array:
    return np.concatenate([values[1:], values[:1]])


def _tangents(chords: Array, weights: Array, firm: Array, cyclic: bool) -> Array:
    """Unit tangents with nearly one curvature on both sides of each point.

    They start on the circle through each three points, and lean toward what their neighbours' arcs ask for. The lean
    solves a linear system with a dominant diagonal, so it is unique and continuous, and on a circle it is zero.
    """

    def with_round_ends(vectors: Array) -> Array:
        if not cyclic:
            vectors[[0, -1]] = _mirror(vectors[[1, -2]], chords[[0, -2]])
        return vectors

    earlier, early = _before(chords), _before(weights)
    circles = tangents = with_round_ends(unit(early * earlier + weights * chords))
    total = 2 * (early + weights)
    from_before, from_after = ratio(early * _before(firm), total), ratio(weights * _after(firm), total)
    for _ in range(_ROUNDS):
        lean = from_before * _mirror(_before(tangents), earlier) + from_after * _mirror(_after(tangents), chords)
        tangents = with_round_ends(lean + (1 - _along(lean, circles)) * circles)
    tangents = unit(tangents)
    # A tangent that points back along one of its edges would make a loop there: turn it toward the bisector.
    backward = np.maximum(-np.minimum(_along(tangents, earlier), _along(tangents, chords)), 0.0)
    return with_round_ends(unit(tangents + 2 * backward * unit(earlier + chords)))


def _handles(chords: Array, near: Array, far: Array, far_firm: Array) -> Array:
    """Handles along the tangents `near`, for chords of length 1. On an arc they are those of the circle."""
    asked = near + far_firm * (_mirror(far, chords) - near)
    own, other, unlike = _along(near, chords), _along(asked, chords), 1 - _along(near, asked)
    # Nothing gets longer handles than a half circle, which keeps a segment near its chord.
    arc = 2 / 3 / (1 + np.maximum(_OWN_SHARE * own + (1 - _OWN_SHARE) * other, 0.0))
    return near * (arc * (1 + unlike * (_S_STRETCH / (2 - own - other + _NEARLY_STRAIGHT) - _S_SHRINK)))


def _all_handles(rises: Array, cyclic: bool) -> Array:
    """The leaving and arriving handles (b, m, 2, d) of edges (b, m, d), none of them empty."""
    count = rises.shape[1]
    # Edges come first, so that neighbours are whole blocks of memory. An empty edge makes a ring of an open polygon.
    edges = np.zeros((count + (not cyclic), len(rises), rises.shape[2]))
    edges[:count] = rises.swapaxes(0, 1)
    lengths = norm(edges)[..., None]
    chords = ratio(edges, lengths)
    firm = np.minimum(norm(chords + _before(chords))[..., None] / _HAIRPIN, 1.0)
    if not cyclic:
        firm[[0, -1]] = firm[[1, -2]]
    tangents = _tangents(chords, ratio(np.sign(lengths), lengths), firm, cyclic)
    next_tangents, next_firm = _after(tangents), _after(firm)
    leaving = lengths * firm * _handles(chords, tangents, next_tangents, next_firm)
    arriving = lengths * next_firm * _handles(chords, next_tangents, tangents, firm)
    return np.stack([leaving, arriving], axis=2)[:count].swapaxes(0, 1)


def fair_batch(points: Array, cyclic: bool) -> tuple[Array, Mask]:
    """A segment (b, m, 4, d) for each edge of b polygons (b, n, d), and which of them (b, m) have a length.

    The others join a point to its repeat, and have no say in the shape.
    """
    stops = np.roll(points, -1, axis=1) if cyclic else points[:, 1:]
    starts = points[:, : stops.shape[1]]
    rises = stops - starts
    lengths = norm(rises)
    present = lengths > lengths.sum(axis=1, keepdims=True) * min(_REPEAT, _REPEAT_OF_MEAN / max(points.shape[1], 1))
    segments = np.stack([starts, starts + rises / 3, stops - rises / 3, stops], axis=2)
    counts = present.sum(axis=1)
    for count in np.unique(counts[counts > 1]).tolist():
        alike = np.flatnonzero(counts == count)
        for block in blocks(len(alike), 3 * count):
            rows, edges = alike[block, None], present[alike[block]].nonzero()[1].reshape(-1, count)
            handles = _all_handles(rises[rows, edges], cyclic)
            segments[rows, edges, 1] = starts[rows, edges] + handles[:, :, 0]
            segments[rows, edges, 2] = stops[rows, edges] - handles[:, :, 1]
    return segments, present


def _cut(batch: Batch, options: Options) -> Iterator[Cut]:
    segments, present = fair_batch(batch.points[..., :3], batch.cyclic)
    if not batch.channels:
        rows, edges = present.nonzero()
        yield Cut(batch.members[rows], segments[present], edges[:, None] + [0, 1])
        return
    for member, points, own, has in zip(batch.members, batch.points, segments, present, strict=True):
        yield cut_through(member, points, np.append(np.flatnonzero(has), len(has)), own[has])


FAIR = Mode("Fair", "Through the points as a draughtsman's spline goes, with the most even curvature", _cut)
