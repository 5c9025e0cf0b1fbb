"""A surface as quads, with the shapes that σ blends."""

from typing import NamedTuple

import numpy as np

from ..arrays import dot
from ..checks import Array, Indices, check_count
from ..limits import MAX_POINTS
from ..surface import SigmaSurface
from .loft import loft_grids
from .net import Net
from .settings import SurfaceSettings


class Layout(NamedTuple):
    """The vertices along u and v, whether each direction closes on itself, and whether the faces are flipped."""

    rows: int
    columns: int
    closed_u: bool = False
    closed_v: bool = False
    flipped: bool = False

    def _corners(self) -> tuple[Indices, Indices]:
        """The row and the column of each quad's corners (quads, 4), counting on past a seam."""
        row, column = np.indices((self.rows - (not self.closed_u), self.columns - (not self.closed_v))).reshape(
            2, -1, 1
        )
        down, across = ([0, 1, 1, 0], [0, 0, 1, 1])[:: -1 if self.flipped else 1]
        return row + down, column + across

    def quads(self) -> Indices:
        row, column = self._corners()
        return row % self.rows * self.columns + column % self.columns

    def uvs(self) -> Array:
        row, column = self._corners()
        return np.stack([row / row.max(), column / column.max()], axis=2)


class Sheet(NamedTuple):
    """`shapes` (k, vertices, 3) are the points of a Bézier curve in 1 - σ: σ = 1 comes first, and σ = 0 last."""

    shapes: Array
    layout: Layout


def patch_sheet(net: Net, settings: SurfaceSettings) -> Sheet:
    rows, columns = (int(settings.values[name]) + 1 for name in ("resolution_u", "resolution_v"))
    check_count(rows * columns, MAX_POINTS, "vertices in a surface")
    full, half, flat = (
        SigmaSurface(net.grid(), sigma=sigma, phi=settings.timing, basis=settings.base)(
            np.linspace(0, 1, rows), np.linspace(0, 1, columns)
        )
        for sigma in (1.0, 0.5, 0.0)
    )
    shapes = np.array([full, 2 * half - (full + flat) / 2, flat]).reshape(3, -1, 3)
    return Sheet(shapes, Layout(rows, columns, flipped=bool(settings.values["flip"])))


def loft_sheet(net: Net, settings: SurfaceSettings) -> Sheet:
    """A loft of rings faces outward, unless it is flipped."""
    values, rings = settings.values, net.rings()
    closed, twist, steps = bool(values["closed"]), int(values["twist"]), int(values["steps"])
    grids = loft_grids(net.split(), rings, closed, twist, steps, settings.timing, settings.base)
    layout, shapes = Layout(grids.shape[1], grids.shape[2], closed, rings), grids[::-1].reshape(2, -1, 3)
    a, b, c, d = (shapes[1] - shapes[1].mean(axis=0))[layout.quads().T]
    inward = rings and dot(np.cross(c - a, d - b), a + c).sum() < 0
    return Sheet(shapes, layout._replace(flipped=bool(inward) != bool(values["flip"])))
