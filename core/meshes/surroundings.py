"""The borders that new faces will join, and the old faces around them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import edge_keys, sums_at
from ..checks import Array, Indices, Mask
from ..geometry.quads import distinct_edges, sides_of
from ..geometry.vectors import dot, unit


class Border(NamedTuple):
    """Vertices in the order in which new faces run along them. A closed one does not repeat its first.

    A border is wound if old faces give it that order. One in wire may be taken either way.
    """

    vertices: Indices
    closed: bool
    wound: bool

    @property
    def edges(self) -> Indices:
        pairs = np.column_stack([self.vertices, np.roll(self.vertices, -1)])
        return pairs if self.closed else pairs[:-1]

    def reversed(self) -> "Border":
        return self._replace(vertices=self.vertices[::-1])


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The faces that stay, as far out as they matter. The first points are the rim: the vertices of all borders.

    Attributes:
        faces: As in `quads`. N-gons are cut into triangles.
        sharp: Which vertices of the rim lie on a border's edge that is marked sharp.
    """

    points: Array
    faces: Indices
    borders: list[Border]
    sharp: Mask

    @property
    def rim(self) -> Array:
        return self.points[: len(self.sharp)]

    @cached_property
    def edges(self) -> Indices:
        return distinct_edges(sides_of(self.faces)[0])[0]

    @cached_property
    def onward(self) -> Array:
        """For each vertex of the rim, the direction in which its faces would run on, or zero in wire."""
        sides, faces = sides_of(self.faces)
        on_border = np.isin(edge_keys(sides), edge_keys(np.vstack([border.edges for border in self.borders])))
        sides, faces = sides[on_border], faces[on_border]
        start, stop = self.points[sides.T]
        along, away = unit(stop - start), start - self.points[self.faces[faces]].mean(axis=1)
        square = unit(away - along * dot(away, along)[:, None])
        return unit(sums_at(sides.ravel(), square.repeat(2, axis=0), len(self.rim)))
