"""Chains and rings in a graph of edges.

A *half-edge* is an edge with a direction. Edge e has the half-edges 2e, from its first vertex, and 2e + 1, from its
second. Each is the other's *twin*. So `edges.ravel()[half_edge]` is the vertex that one leaves, its *tail*. Two with
one tail are *mates* if a path that arrives along the edge of one goes on along the other.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import starts_of
from ..checks import Indices, Mask


class Chain(NamedTuple):
    """Vertex numbers in order. A closed chain does not repeat its first."""

    vertices: list[int]
    closed: bool = False


class Paths(NamedTuple):
    """Many chains in flat arrays: `counts[i]` half-edges each, and one vertex more. A ring ends where it began."""

    vertices: Indices
    half_edges: Indices
    counts: Indices

    @property
    def first(self) -> Indices:
        """Where each path begins in `vertices`."""
        return starts_of(self.counts + 1)

    @property
    def last(self) -> Indices:
        return self.first + self.counts

    @property
    def closed(self) -> Mask:
        return self.vertices[self.first] == self.vertices[self.last]

    def only(self, wanted: Mask) -> "Paths":
        vertices, half_edges = (
            self.vertices[wanted.repeat(self.counts + 1)],
            self.half_edges[wanted.repeat(self.counts)],
        )
        return Paths(vertices, half_edges, self.counts[wanted])


def twins(half_edges: Indices) -> Indices:
    """The half-edges that run the other way along the same edges."""
    return half_edges ^ 1


def distinct_pairs(pairs: Indices) -> Indices:
    """The pairs (m, 2) of two different numbers, once each, with the lower first, in rising order."""
    first, second = pairs.astype(np.int64).T
    low, high = np.minimum(first, second), np.maximum(first, second)
    # Sorting one number for each pair is many times faster than sorting rows. That number needs 64 bits.
    base = high.max(initial=0) + 1
    numbers = np.unique((low * base + high)[low != high])
    return np.column_stack(np.divmod(numbers, base)).astype(np.intp)


def pair_half_edges(edges: Indices, half_edges: Indices) -> Indices:
    """The mate of each half-edge: the other of `half_edges` that leaves its vertex, if there are just two, or -1."""
    tails, mates = edges.ravel()[half_edges], np.full(edges.size, -1)
    # Of two half-edges, the other is their sum less this one.
    others = np.bincount(tails, half_edges)[tails].astype(np.intp) - half_edges
    mates[half_edges] = np.where(np.bincount(tails)[tails] == 2, others, -1)
    return mates


def half_edges_of(chosen: Mask) -> Indices:
    """Both half-edges of each chosen edge."""
    first = 2 * np.flatnonzero(chosen)
    return np.column_stack([first, first + 1]).ravel()


def _lowest_behind(ranks: Indices, previous: Indices) -> tuple[Indices, Indices]:
    """For each half-edge, the lowest rank among it and those that lead to it, and how many steps back that one is.

    This is pointer jumping: all look back at once, twice as far in each round, so n edges take log₂ n rounds.
    """
    lowest, steps, reach = ranks, np.zeros_like(ranks), 1
    while (is_lower := lowest[previous] < lowest).any():
        steps = np.where(is_lower, steps[previous] + reach, steps)
        lowest = np.minimum(lowest[previous], lowest)
        previous, reach = previous[previous], 2 * reach
    return lowest, steps


def trace(edges: Indices, chosen: Mask, mates: Indices) -> Paths:
    """Join the chosen edges where their half-edges are mates. Each path starts at its lowest end, or lowest vertex."""
    half_edges, tails = half_edges_of(chosen), edges.ravel()
    # From here on, each goes by its place in `half_edges`. The spare last entry keeps -1, for no mate, as it is.
    own, places = np.arange(len(half_edges), dtype=np.intp), np.full(len(tails) + 1, -1, dtype=np.intp)
    places[half_edges] = own
    mate = places[mates[half_edges]]
    has_mate = mate >= 0
    # Rank the half-edges by how good a start they make: those at an end come first, and then the lower tails.
    ranks = np.empty_like(own)
    ranks[np.lexsort((tails[half_edges], has_mate))] = own
    start_rank, steps = _lowest_behind(ranks, np.where(has_mate, twins(mate), own))
    # Each path was followed both ways. Keep the way with the better start.
    kept = np.flatnonzero(start_rank < start_rank[twins(own)])
    _, path, counts = np.unique(start_rank[kept], return_inverse=True, return_counts=True)
    ordered = np.empty_like(kept)
    ordered[starts_of(counts)[path] + steps[kept]] = half_edges[kept]
    stops = counts.cumsum()
    last_vertices = tails[twins(ordered[stops - 1])]
    return Paths(np.insert(tails[ordered], stops, last_vertices), ordered, counts)


def chain_paths(edges: Indices, chosen: Mask) -> Paths:
    """The chosen edges as chains that end at tips and junctions."""
    return trace(edges, chosen, pair_half_edges(edges, half_edges_of(chosen)))


def edge_chains(edges: Indices) -> list[Chain]:
    """Split edges (m, 2) into chains that end at tips and junctions. The order of the edges does not matter.

    A ring that touches one junction is closed, and starts there.
    """
    edges = distinct_pairs(np.reshape(edges, (-1, 2)))
    paths = chain_paths(edges, np.ones(len(edges), bool))
    vertices, chains = paths.vertices.tolist(), []
    for first, last, closed in zip(paths.first, paths.last, paths.closed.tolist(), strict=True):
        chains.append(Chain(vertices[first : last if closed else last + 1], closed))
    return chains


def ranked(chains: list[Chain], ranks: list[float]) -> list[Chain]:
    """The chains turned to run the way their vertices' ranks mostly rise, and sorted by their lowest rank."""
    turned = []
    for vertices, closed in chains:
        walk = [*vertices, vertices[0]] if closed else vertices
        rises = np.sign(np.diff([ranks[vertex] for vertex in walk]))
        if rises.sum() < 0:
            vertices = vertices[::-1]
        start = vertices.index(min(vertices, key=ranks.__getitem__)) if closed else 0
        turned.append(Chain(vertices[start:] + vertices[:start], closed))
    return sorted(turned, key=lambda chain: min(ranks[vertex] for vertex in chain.vertices))
