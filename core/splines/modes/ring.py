"""The terms in which modes write formulas that the node group shares.

A formula that uses only these and NumPy's arithmetic is *traced*: called with node sockets in place of arrays, it
builds the nodes that compute it. The functions here dispatch on their first argument so that sockets can have their
own. Numbers keep a last axis of length 1, so that they multiply vectors as they are.
"""

from collections.abc import Callable
from functools import singledispatch

import numpy as np

from ...checks import Array
from ...geometry.vectors import dot, norm, ratio, unit


@singledispatch
def along(a: Array, b: Array) -> Array:
    """Dot products."""
    return dot(a, b)[..., None]


@singledispatch
def length(vectors: Array) -> Array:
    return norm(vectors)[..., None]


@singledispatch
def direction(vectors: Array) -> Array:
    """The vectors at length 1. A zero stays zero."""
    return unit(vectors)


@singledispatch
def quotient(above: Array, below: Array) -> Array:
    """Zero where `below` is."""
    return ratio(above, below)


def mirror(vectors: Array, chords: Array) -> Array:
    """What a circular arc over a unit chord makes, at one end, of a tangent at the other."""
    return 2 * along(vectors, chords) * chords - vectors


class Ring:
    """Neighbours along a polygon, for arrays whose first axis runs over its points.

    Edge i runs from point i to the next. An open polygon is made a ring by an empty edge, from its last point.
    """

    def __init__(self, cyclic: bool) -> None:
        self.cyclic = cyclic

    def padded(self, edges: Array) -> Array:
        """The values of a polygon's real edges, and a zero for the empty one."""
        return edges if self.cyclic else np.concatenate([edges, np.zeros_like(edges[:1])])

    def unrolled(self, values: Array) -> Array:
        """The values of the points, with a closed polygon's first again as its last."""
        return np.concatenate([values, values[:1]]) if self.cyclic else values

    def before(self, values: Array) -> Array:
        return np.concatenate([values[-1:], values[:-1]])

    def after(self, values: Array) -> Array:
        return np.concatenate([values[1:], values[:1]])

    def sides(self, edges: Array) -> tuple[Array, Array]:
        """For each point, the values of the edges before and after it. An open end sees its one edge on both sides."""
        before, after = self.before(edges), edges.copy()
        if not self.cyclic:
            before[0], after[-1] = after[0], before[-1]
        return before, after

    def with_ends(self, values: Array, rule: Callable[[Array, Array], Array], edges: Array) -> Array:
        """Give each open end `rule(its neighbour's value, the value of their edge)`. This may overwrite `values`."""
        if not self.cyclic:
            values[[0, -1]] = rule(values[[1, -2]], edges[[0, -2]])
        return values

    def repeated(self, step: Callable[[Array], Array], values: Array, rounds: int) -> Array:
        for _ in range(rounds):
            values = step(values)
        return values
