"""Neighbours along a polygon, for the traced formulas of the modes: see `geometry.traced`."""

from collections.abc import Callable

import numpy as np

from ...checks import Array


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
