"""A short open path through loose points, in close to linear time."""

from itertools import permutations

import numpy as np

from ..arrays import norm, spread, starts_of
from ..checks import Array, Indices, Progress, as_finite, check_count, no_progress
from ..limits import MAX_LOOSE_POINTS
from .chains import edge_chains

_TRY_ALL_ORDERS = 8
_TRY_ALL_PAIRS = 300
_UNTANGLE = 1000
_WINDOW = 4
# Each number of 11 bits with two zeros after every bit, for interleaving three coordinates.
_SPACED = ((np.arange(2048)[:, None] >> np.arange(11)) & 1) @ (np.int64(1) << 3 * np.arange(11))


def short_path(points: Array, progress: Progress = no_progress) -> Indices:
    """An order for points (n, 3): the shortest up to 8 points, else the greedy one, untangled up to 1,000."""
    check_count(len(points), MAX_LOOSE_POINTS, "loose vertices")
    points = as_finite(points, "The positions")
    if len(points) <= _TRY_ALL_ORDERS:
        orders = np.array(list(permutations(range(len(points)))), dtype=np.intp)
        order = orders[norm(points[:, None] - points)[orders[:, :-1], orders[:, 1:]].sum(axis=1).argmin()]
    else:
        order = _greedy(points, progress)
        if len(points) <= _UNTANGLE:
            _untangle(points, order)
    return order[::-1] if len(order) and order[0] > order[-1] else order


def _z_order(points: Array, shift: float) -> Indices:
    """The order along a Z-curve. A crowded cell gets a grid of its own, so no scale is lost beside a larger one."""
    order, places, counts = np.arange(len(points)), np.arange(len(points)), np.array([len(points)])
    while len(places):
        part, starts, run = points[order[places]], starts_of(counts), spread(counts)[0]
        part -= np.minimum.reduceat(part, starts)[run]
        size = np.maximum.reduceat(part, starts).max(axis=1)[run]
        cells = ((part / np.where(size > 0, size, 1.0)[:, None] + shift) * 2**20).astype(np.int64)
        codes = (_SPACED[cells & 2047] | _SPACED[cells >> 11] << 33) @ [1, 2, 4]
        ranks = np.lexsort((codes, run))
        order[places] = order[places[ranks]]
        starts = np.flatnonzero(np.diff(codes[ranks], prepend=-1) | np.diff(run, prepend=-1))
        counts = np.diff(starts, append=len(places))
        crowded = (counts > _WINDOW) & (size[starts] > 0)
        places, counts = places[crowded.repeat(counts)], counts[crowded]
    return order


def _near_pairs(points: Array) -> Indices:
    """Pairs (m, 2) that include nearly all nearest neighbours: those close along four shifted Z-order curves."""
    if len(points) <= _TRY_ALL_PAIRS:
        return np.transpose(np.triu_indices(len(points), 1))
    pairs = []
    for shift in (0.0, 0.2, 0.4, 0.6):
        order = _z_order(points, shift)
        for step in range(1, _WINDOW + 1):
            a, b = order[:-step], order[step:]
            pairs.append(np.minimum(a, b) * len(points) + np.maximum(a, b))
    codes = np.sort(np.concatenate(pairs))
    return np.transpose(np.divmod(codes[np.diff(codes, prepend=-1) > 0], len(points)))


def _greedy(points: Array, progress: Progress) -> Indices:
    """Join the nearest ends of different fragments until one is left."""
    far_end, free = list(range(len(points))), [2] * len(points)
    edges: list[tuple[int, int]] = []
    while len(edges) < len(points) - 1:
        ends = np.flatnonzero(free)
        pairs = ends[_near_pairs(points[ends])]
        pairs = pairs[np.argsort(norm(points[pairs[:, 0]] - points[pairs[:, 1]]), kind="stable")]
        # Long pairs wait for a later round, which may find nearer ones. A fragment's own ends make at most
        # len(ends) / 2 pairs, so each round joins something.
        for a, b in pairs[: len(pairs) if len(ends) <= _TRY_ALL_PAIRS else 2 * len(ends)].tolist():
            if free[a] and free[b] and far_end[a] != b:
                tip_a, tip_b = far_end[a], far_end[b]
                far_end[tip_a], far_end[tip_b] = tip_b, tip_a
                free[a] -= 1
                free[b] -= 1
                edges.append((a, b))
        progress(len(edges) / len(points))
    return np.array(edge_chains(np.array(edges))[0].vertices)


def _untangle(points: Array, order: Indices) -> None:
    """Reverse stretches of `order`, in place, while that shortens the path (2-opt)."""
    count = len(order)
    # An extra point at no distance from any other closes the path, so its ends need no special case.
    distance = np.pad(norm(points[:, None] - points), (0, 1))
    tour = np.concatenate([[count], order, [count]])
    for _ in range(12):
        before = tour.copy()
        for i in range(count - 1):
            a, b, c, d = tour[i], tour[i + 1], tour[i + 2 : -1], tour[i + 3 :]
            # A gain must beat the rounding of its own steps, whatever the length of the others.
            gain = (distance[a, b] + distance[c, d]) * (1 - 1e-12) - distance[a, c] - distance[b, d]
            if gain[best := gain.argmax()] > 0:
                tour[i + 1 : i + best + 3] = tour[i + 1 : i + best + 3][::-1]
        if (tour == before).all():
            break
    order[:] = tour[1:-1]
