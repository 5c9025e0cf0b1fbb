"""The faces of a bridge.

A rail is a line of edges from one side to the other. A rung joins two rails, and a strip is the faces between two.
"""

from dataclasses import dataclass

import numpy as np

from ...checks import Array, Indices
from ...geometry.polylines import ring_edges
from ...geometry.quads import sheet_faces
from ...geometry.vectors import norm
from ..new_faces import Patch
from ..surroundings import Border, Surroundings


@dataclass(eq=False)
class Band(Patch):
    """Its `table` of vertices has a column for each rail. Its `edges` are those of one side, and then the other's."""

    table: Indices

    def _shares(self) -> Array:
        return np.linspace(0, 1, len(self.table))[:, None, None]

    def blend(self, values: Array) -> Array:
        t = self._shares()[1:-1]
        return ((1 - t) * values[self.table[0]] + t * values[self.table[-1]]).reshape(-1, values.shape[1])

    def carry(self, offsets: Array) -> Array:
        return self.blend(offsets)

    def blend_corners(self, values: Array) -> Array:
        t, (first, second) = self._shares()[..., None], np.split(values, 2)
        rungs = (1 - t) * first + t * second
        return np.concatenate([rungs[:-1], rungs[1:, :, ::-1]], axis=2).reshape(len(self.faces), 4, -1)

    def flattened(self) -> Array:
        sides = norm(ring_edges(self.corners)).reshape(len(self.table) - 1, -1, 4)
        widths, lengths = sides[..., ::2].mean(axis=(0, 2)), sides[..., 1::2].mean(axis=(1, 2))
        places = np.stack(np.meshgrid(np.r_[0, widths.cumsum()], np.r_[0, lengths.cumsum()]), axis=-1)
        return places.reshape(-1, 2)[sheet_faces(np.arange(places.size // 2).reshape(places.shape[:2]))]


def unshaped_band(around: Surroundings, first: Border, second: Border, stops: Indices, rows: int) -> Band:
    """The faces from the vertices of `first` to the vertices `stops` of `second`, with the new points at zero."""
    starts = first.vertices
    inner = len(around.rim) + np.arange((rows - 1) * len(starts)).reshape(-1, len(starts))
    table = np.vstack([starts, inner, stops])
    # Where the far side has fewer vertices, two rails end on one, and the last face is a triangle.
    faces = sheet_faces(np.hstack([table, table[:, :1]]) if first.closed else table)
    near, far = first.edges, first._replace(vertices=stops).edges
    edges = np.vstack([near if first.wound else far, far if second.wound else near])
    row, strip = np.divmod(np.arange(len(faces)), len(near))
    sources = strip + len(near) * (2 * row >= rows)
    nearest = np.where(2 * np.arange(1, rows)[:, None] <= rows, starts, stops).ravel()
    return Band(around, np.zeros((inner.size, 3)), faces, edges, sources, nearest, table)
