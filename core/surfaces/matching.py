"""Sections as rows of one length, whose columns run across them without a twist."""

from itertools import pairwise

import numpy as np

from ..arrays import dot, norm
from ..checks import Array, Indices

# Sections whose centres are nearer than this share of their radius are nested rather than one after the other.
_NESTED = 0.5
# The least number of even samples that two sections of different counts are compared at.
_PROBES = 256


def shares(points: Array, ring: bool) -> Array:
    """The share of the length at each point, rising strictly from 0 to 1. A ring has its first point again at 1."""
    lengths = norm(np.diff(np.vstack([points, points[: int(ring)]]), axis=0))
    along = np.concatenate([[0.0], (lengths + 1e-9 * lengths.mean()).cumsum()])
    return along / along[-1]


def _at(points: Array, knots: Array, where: Array) -> Array:
    """Points along a section whose own points lie at `knots`. A ring has one more knot, for its first point again."""
    return np.stack([np.interp(where, knots, np.resize(values, len(knots))) for values in points.T], axis=1)


def even_points(points: Array, ring: bool, count: int) -> Array:
    """Points evenly spaced along a section."""
    return _at(points, shares(points, ring), np.linspace(0, 1, count, endpoint=not ring))


def _fits(guide: Array, points: Array, ring: bool) -> Array:
    """How well points (n, 3) lie opposite `guide`: forward and reversed (2, starts), for each start in `guide`.

    They are compared as seen along the line between their centres. That view is the same for both whether the loft
    bends or shears there.
    """
    way = points.mean(axis=0) - guide.mean(axis=0)
    guide, points = guide - guide.mean(axis=0), points - points.mean(axis=0)
    nested = _NESTED**2 * min(dot(guide, guide).mean(), dot(points, points).mean())
    seen = guide - np.outer(guide @ way, way) / (way @ way + nested)
    either = np.array([points, points[::-1]])
    if not ring:
        return dot(seen, either).sum(axis=1, keepdims=True)
    spectra = np.fft.rfft(seen, axis=0) * np.fft.rfft(either, axis=1).conj()
    return np.fft.irfft(spectra.sum(axis=2), len(guide))


def _best(guide: Array, points: Array, ring: bool) -> tuple[int, int]:
    """The direction (1 or -1) of `points`, and the index in `guide` opposite their first."""
    backward, start = divmod(int(_fits(guide, points, ring).argmax()), len(guide) if ring else 1)
    return (-1, (start - 1) % len(guide)) if backward else (1, start)


def _distinct(wanted: Array, columns: int, ring: bool) -> Indices:
    """Whole columns near the rising `wanted` ones, no two the same. Crowded points give way to both sides alike."""
    count, spare = len(wanted), columns - len(wanted)
    skipped = np.rint(wanted).astype(np.intp) - np.arange(count)
    skipped = np.concatenate([skipped - spare, skipped, skipped + spare]) if ring else skipped.clip(0, spare)
    rising = (np.maximum.accumulate(skipped) + np.minimum.accumulate(skipped[::-1])[::-1]) // 2
    return (rising[count:-count] if ring else rising) + np.arange(count)


def _follow(guide: Array, taken: Indices, points: Array, ring: bool) -> tuple[Array, Indices, int]:
    """The row of `points` beside the row `guide`, whose own points are in the columns `taken`.

    Also the column of each point, and the direction (1 or -1) in which they run along the row.
    """
    count, columns = len(points), len(guide)
    along = shares(guide, ring)
    if ring:
        along = np.concatenate([along[:-1] - 1, along[:-1], along + 1])
    numbers = np.arange(len(along)) - ring * columns
    if count in (len(taken), columns):
        taken = np.arange(columns) if count == columns else np.sort(taken)
        way, start = _best(guide[taken], points, ring)
        places = taken[(start + way * np.arange(count)) % count]
    else:
        probes = max(_PROBES, 4 * columns)
        way, start = _best(even_points(guide, ring, probes), even_points(points, ring, probes), ring)
        wanted = start / (probes - (not ring)) + way * shares(points, ring)[:count]
        places = _distinct(np.interp(wanted, along, numbers)[::way], columns, ring)[::way] % columns
    order = places.argsort()
    knots, where = along[places[order] + ring * columns], along[ring * columns :][:columns]
    if ring:
        knots, where = np.append(knots, knots[0] + 1), where + (where < knots[0])
    row = _at(points[order], knots, where)
    row[places] = points
    return row, places, way


def matched_rows(sections: list[Array], rings: bool, closed: bool) -> Array:
    """Rows (sections, columns, 3), with as many columns as the largest section has points.

    A smaller section gets the rest on its edges. The first that is more than a point keeps its start and direction.
    """
    full = [index for index, points in enumerate(sections) if len(points) > 1]
    largest = max(full, key=lambda index: len(sections[index]))
    columns = np.arange(len(sections[largest]))
    rows = np.empty((len(sections), len(columns), 3))
    rows[:] = np.array([points[0] for points in sections])[:, None]
    rows[largest] = sections[largest]
    places, ways, middle = {largest: columns}, {largest: 1}, full.index(largest)
    for done, index in (*pairwise(full[middle:]), *pairwise(full[middle::-1])):
        rows[index], places[index], ways[index] = _follow(rows[done], places[done], sections[index], rings)
    turns = np.zeros(len(rows), dtype=np.intp)
    if closed and rings and len(full) == len(rows):
        # A path that leaves its plane comes back turned. Every span takes a share of that, not the last one all.
        half = len(columns) // 2
        left = (int(_fits(rows[-1], rows[0], True)[0].argmax()) + half) % len(columns) - half
        turns = np.trunc(left * np.arange(len(rows)) / len(rows)).astype(np.intp)
    picked = (places[full[0]][0] + ways[full[0]] * columns + turns[:, None]) % len(columns)
    return rows[np.arange(len(rows))[:, None], picked]
