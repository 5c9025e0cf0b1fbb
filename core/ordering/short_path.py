"""A short path through loose points, in close to linear time: the greedy edge heuristic, then 2-opt.

2-opt reverses a stretch of the tour wherever that shortens it. A path takes the best reversal from each start in turn,
which suits a thousand points. A round takes the best of all, which suits the few sections of a loft.
"""

from itertools import permutations

import numpy as np

from ..arrays import spread, starts_of
from ..checks import Array, Indices, Progress, as_finite, check_count, no_progress
from ..geometry.vectors import norm
from ..limits import MAX_LOOSE_POINTS
from .chains import distinct_pairs, edge_chains

_TRY_ALL_ORDERS = 8
_TRY_ALL_PAIRS = 300
_UNTANGLE = 1000
# How many points ahead along a Z-curve count as near.
_WINDOW = 4
_BITS = np.arange(11, dtype=np.int64)
# Each number of 11 bits with two zeros after every bit, for interleaving three coordinates.
_SPACED = ((np.arange(2048, dtype=np.int64)[:, None] >> _BITS) & 1) @ (1 << 3 * _BITS)


def short_path(points: Array, progress: Progress = no_progress) -> Indices:
    """An order for points (n, 3): the shortest up to 8 points, else the greedy one, untangled up to 1,000."""
    check_count(len(points), MAX_LOOSE_POINTS, "loose vertices")
    points = as_finite(points, "The positions")
    if len(points) <= _TRY_ALL_ORDERS:
        orders = np.array(list(permutations(range(len(points)))), dtype=np.intp)
        distances = norm(points[:, None] - points)
        lengths = distances[orders[:, :-1], orders[:, 1:]].sum(axis=1)
        order = orders[lengths.argmin()]
    else:
        order = _greedy(points, progress)
        if len(points) <= _UNTANGLE:
            _untangle(points, order)
    return order[::-1] if len(order) and order[0] > order[-1] else order


def _z_codes(shares: Array) -> Indices:
    """Places along a Z-curve for coordinates (n, 3) from 0 to 2: the bits of their cells, interleaved."""
    cells = (shares * 2**20).astype(np.int64)
    low_bits, high_bits = cells & 2047, cells >> 11
    x, y, z = (_SPACED[low_bits] | _SPACED[high_bits] << 33).T
    return x | y << 1 | z << 2


def _z_order(points: Array, shift: float) -> Indices:
    """The order along a Z-curve. A crowded cell gets a grid of its own, so no scale is lost beside a larger one."""
    order = np.arange(len(points))
    # The places of `order` that are still to be sorted, as runs of `counts` points that each get one grid.
    places, counts = np.arange(len(points)), np.array([len(points)])
    while len(places):
        part, starts, run = points[order[places]], starts_of(counts), spread(counts)[0]
        part -= np.minimum.reduceat(part, starts)[run]
        size = np.maximum.reduceat(part, starts).max(axis=1)[run]
        codes = _z_codes(part / np.where(size > 0, size, 1.0)[:, None] + shift)
        ranks = np.lexsort((codes, run))
        order[places] = order[places[ranks]]
        is_new_cell = (np.diff(codes[ranks], prepend=-1) != 0) | (np.diff(run, prepend=-1) != 0)
        starts = np.flatnonzero(is_new_cell)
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
        pairs += [np.column_stack([order[:-step], order[step:]]) for step in range(1, _WINDOW + 1)]
    return distinct_pairs(np.concatenate(pairs))


def _greedy(points: Array, progress: Progress) -> Indices:
    """Join the nearest ends of different fragments until one is left."""
    # For the end of a fragment, its other end; and for each point, how many more edges it can take.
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


def _gains(distance: Array, a: Indices, b: Indices, c: Indices, d: Indices) -> Array:
    """How much shorter a tour gets with the edges a-c and b-d in place of a-b and c-d."""
    # A gain must beat the rounding of its own steps, whatever the length of the others.
    return (distance[a, b] + distance[c, d]) * (1 - 1e-12) - distance[a, c] - distance[b, d]


def _untangle(points: Array, order: Indices) -> None:
    """Improve the open path `order`, in place."""
    count = len(order)
    # An extra point at no distance from any other closes the path, so its ends need no special case.
    distance = np.pad(norm(points[:, None] - points), (0, 1))
    tour = np.concatenate([[count], order, [count]])
    for _ in range(12):
        before = tour.copy()
        for i in range(count - 1):
            gain = _gains(distance, tour[i], tour[i + 1], tour[i + 2 : -1], tour[i + 3 :])
            if gain[best := gain.argmax()] > 0:
                tour[i + 1 : i + best + 3] = tour[i + 1 : i + best + 3][::-1]
        if (tour == before).all():
            break
    order[:] = tour[1:-1]


def short_round(points: Array, order: Indices) -> Indices:
    """The closed path `order`, improved."""
    tour, distance = np.append(order, order[0]), norm(points[:, None] - points)
    slack = 1e-9 * distance.max()
    for _ in range(len(order)):
        gain = np.triu(_gains(distance, tour[:-1, None], tour[1:, None], tour[:-1], tour[1:]), 2)
        i, j = divmod(int(gain.argmax()), len(order))
        if gain[i, j] <= slack:
            break
        tour[i + 1 : j + 1] = tour[j:i:-1]
    return tour[:-1]
