"""A surface as faces, with the shapes that σ blends."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..checks import Array, Indices


class Faces(NamedTuple):
    """The vertex and the UV of each corner, face after face, and each face's number of corners."""

    corners: Indices
    uvs: Array
    sizes: Indices

    @classmethod
    def joined(cls, parts: Sequence["Faces"]) -> "Faces":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Layout(NamedTuple):
    """A grid: the vertices along u and v, whether each direction closes on itself, and whether it is flipped."""

    rows: int
    columns: int
    closed_u: bool = False
    closed_v: bool = False
    flipped: bool = False

    def _corners(self) -> tuple[Indices, Indices]:
        """The row and the column of each quad's corners (quads, 4), counting on past a seam."""
        along_u = self.rows if self.closed_u else self.rows - 1
        along_v = self.columns if self.closed_v else self.columns - 1
        row, column = np.indices((along_u, along_v)).reshape(2, -1, 1)
        down, across = [0, 1, 1, 0], [0, 0, 1, 1]
        return (row + across, column + down) if self.flipped else (row + down, column + across)

    def quads(self, seam: Indices | None = None) -> Indices:
        """The vertices (quads, 4). `seam` has the column of the first row that each of the last runs on into."""
        row, column = self._corners()
        column %= self.columns
        if seam is not None:
            column = np.where(row == self.rows, seam[column], column)
        return row % self.rows * self.columns + column

    def faces(self, seam: Indices | None = None) -> Faces:
        row, column = self._corners()
        uvs = np.stack([row / row.max(), column / column.max()], axis=2)
        return Faces(self.quads(seam).ravel(), uvs.reshape(-1, 2), np.full(len(row), 4))


class Sheet(NamedTuple):
    """`shapes` (k, vertices, 3) are the points of a Bézier curve in 1 - σ: σ = 1 comes first, and σ = 0 last.

    `sharp` has the two vertices of each edge that is shaded sharp. The last `cap_faces` faces are shaded flat.
    """

    shapes: Array
    faces: Faces
    sharp: Indices
    cap_faces: int = 0
