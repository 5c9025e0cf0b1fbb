"""Chains and rings in a graph of edges.

A dart is an edge with a direction: dart 2e + s leaves the vertex `edges[e, s]`, and `dart ^ 1` runs back.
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
    """Many chains in flat arrays: `counts[i]` darts each, and one vertex more. A closed one ends where it began."""

    vertices: Indices
    darts: Indices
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
        vertices, darts = self.vertices[wanted.repeat(self.counts + 1)], self.darts[wanted.repeat(self.counts)]
        return Paths(vertices, darts, self.counts[wanted])


def pair_darts(edges: Indices, darts: Indices) -> Indices:
    """For each dart of `edges`, its mate: the other of `darts` that leaves its vertex, if there are just two, or -1."""
    tails, mates = edges.ravel()[darts], np.full(edges.size, -1)
    others = np.bincount(tails, darts)[tails].astype(np.intp) - darts
    mates[darts] = np.where(np.bincount(tails)[tails] == 2, others, -1)
    return mates


def darts_of(chosen: Mask) -> Indices:
    """Both darts of each chosen edge."""
    first = 2 * np.flatnonzero(chosen)
    return np.column_stack([first, first + 1]).ravel()


def trace(edges: Indices, chosen: Mask, mates: Indices) -> Paths:
    """Join the chosen edges where their darts are mates. Each path starts at its lowest end, or lowest vertex."""
    darts, tails = darts_of(chosen), edges.ravel()
    own, local = np.arange(len(darts)), np.full(len(tails) + 1, -1)
    local[darts] = own
    mate = local[mates[darts]]
    # Each dart looks back for the lowest key of its path, twice as far in each round. An end has the lowest of all.
    keys = (tails[darts] + (mate >= 0) * (tails.max(initial=0) + 1)) * len(darts) + own
    back, place, reach = np.where(mate >= 0, mate ^ 1, own), np.zeros_like(own), 1
    while (lower := (found := keys[back]) < keys).any():
        keys, place = np.minimum(found, keys), np.where(lower, place[back] + reach, place)
        back, reach = back[back], 2 * reach
    forward = np.flatnonzero(keys < keys[own ^ 1])
    heads, numbers = forward[place[forward] == 0], np.empty_like(own)
    numbers[heads[np.argsort(keys[heads])]] = np.arange(len(heads))
    path = numbers[keys[forward] % max(len(darts), 1)]
    counts, ordered = np.bincount(path), np.empty_like(forward)
    ordered[starts_of(counts)[path] + place[forward]] = darts[forward]
    stops = counts.cumsum()
    return Paths(np.insert(tails[ordered], stops, tails[ordered[stops - 1] ^ 1]), ordered, counts)


def chain_paths(edges: Indices, chosen: Mask) -> Paths:
    """The chosen edges as chains that end at tips and junctions."""
    return trace(edges, chosen, pair_darts(edges, darts_of(chosen)))


def edge_chains(edges: Indices) -> list[Chain]:
    """Split edges (m, 2) into chains that end at tips and junctions. The order of the edges does not matter.

    A ring that touches one junction is closed, and starts there.
    """
    low, high = np.sort(np.reshape(edges, (-1, 2))).astype(np.intp).T
    size = high.max(initial=0) + 1
    edges = np.stack(np.divmod(np.unique((low * size + high)[low != high]), size), axis=1)
    paths = chain_paths(edges, np.ones(len(edges), bool))
    vertices, ends = paths.vertices.tolist(), zip(paths.first, paths.last, paths.closed.tolist(), strict=True)
    return [Chain(vertices[first : last + 1 - closed], closed) for first, last, closed in ends]


def ranked(chains: list[Chain], ranks: list[float]) -> list[Chain]:
    """The chains turned to run the way their vertices' ranks mostly rise, and sorted by their lowest rank."""
    turned = []
    for vertices, closed in chains:
        if np.sign(np.diff([ranks[vertex] for vertex in vertices + vertices[:closed]])).sum() < 0:
            vertices = vertices[::-1]
        start = vertices.index(min(vertices, key=ranks.__getitem__)) if closed else 0
        turned.append(Chain(vertices[start:] + vertices[:start], closed))
    return sorted(turned, key=lambda chain: min(ranks[vertex] for vertex in chain.vertices))
