"""Chains and rings in a graph of edges."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..checks import Indices


class Chain(NamedTuple):
    """Vertex numbers in order. A closed chain does not repeat its first."""

    vertices: list[int]
    closed: bool = False


def edge_chains(edges: Indices) -> list[Chain]:
    """Split edges (m, 2) into chains that end at tips and junctions. The order of the edges does not matter.

    A ring that touches one junction is closed, and starts there.
    """
    unused: dict[int, set[int]] = defaultdict(set)
    for a, b in np.reshape(edges, (-1, 2)).tolist():
        if a != b:
            unused[a].add(b)
            unused[b].add(a)
    ends = {vertex for vertex, neighbours in unused.items() if len(neighbours) != 2}
    chains = []
    for start in sorted(ends) + sorted(unused.keys() - ends):
        for step in sorted(unused[start]):
            if step not in unused[start]:
                continue
            path = [start]
            while True:
                unused[path[-1]].remove(step)
                unused[step].remove(path[-1])
                path.append(step)
                if step in ends or step == start:
                    break
                (step,) = unused[step]
            chains.append(Chain(path[:-1], True) if step == start else Chain(path))
    return chains


def ranked(chains: list[Chain], ranks: list[float]) -> list[Chain]:
    """The chains turned to run the way their vertices' ranks mostly rise, and sorted by their lowest rank."""
    turned = []
    for vertices, closed in chains:
        if np.sign(np.diff([ranks[vertex] for vertex in vertices + vertices[:closed]])).sum() < 0:
            vertices = vertices[::-1]
        start = vertices.index(min(vertices, key=ranks.__getitem__)) if closed else 0
        turned.append(Chain(vertices[start:] + vertices[:start], closed))
    return sorted(turned, key=lambda chain: min(ranks[vertex] for vertex in chain.vertices))
