"""The faces of a bridge, and their shape on the plate that continues both sides.

A rail is a line of edges from one side to the other. A rung joins two rails, and a strip is the faces between two.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import dot, norm, ratio
from ..checks import Array, Indices
from .continuing import Joined
from .patch import Patch
from .quads import ring_edges, sheet_faces
from .surroundings import Border, Surroundings

# The solver loses its digits past this many rows.
_MOST_ROWS = 32
# A band of more faces than this is solved once, and no other count of rows is tried.
_FEW_FACES = 5_000
# The count of rows that was asked for sets the pace itself, if that strains the plate at most this many times more.
_TOLERATED = 5.0
# A plate shrinks a ring that has fewer than this many rails for each row, unless the rungs weigh less.
_RAILS_A_ROW = 5
# The outer rails of an open band keep their first shape. With light rungs, that does not ripple through the others.
_OPEN_RUNGS = 0.1
# Where the two orders are this share of the gap apart, each counts half. It measured best on real models.
_DOUBTFUL = 0.12
# The plate may shorten an edge of a rail by this share.
_MOST_LOSS = 0.85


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

    @property
    def rings(self) -> Array:
        """The point of each vertex in the table."""
        return np.vstack([self.around.rim, self.points])[self.table]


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


def _rows_of(mesh: Joined, band: Band) -> Indices:
    """A row for each vertex: the old ones count up from 0 at the rim, and the new ones down."""
    rim = len(band.around.rim)
    rows = np.where(np.arange(mesh.count) < rim, 0, mesh.count)
    rows[mesh.new] = -1 - np.arange(len(band.points)) // band.table.shape[1]
    pairs, row = np.vstack([mesh.edges, mesh.edges[:, ::-1]]), 0
    while len(reached := pairs[(rows[pairs[:, 0]] == row) & (rows[pairs[:, 1]] == mesh.count), 1]):
        row += 1
        rows[reached] = row
    return rows


class _Trial:
    """A band on the plate of order 3, and how badly its count of rows suits the two sides."""

    def __init__(self, band: Band) -> None:
        self.band, self.mesh = band, Joined(band.around, band.faces)
        rows, rails = len(band.table) - 1, band.table.shape[1]
        ends = _rows_of(self.mesh, band)[self.mesh.edges]
        self.along = ends[:, 0] != ends[:, 1]
        most = 1 if band.around.borders[0].closed else _OPEN_RUNGS
        self.rung_weight = min(most, (rails / (_RAILS_A_ROW * rows)) ** 2)
        plate = self.mesh.by_edges(3, np.where(self.along, 1, self.rung_weight))
        self.points = plate.solve(band.around.points, band.points)
        strain = plate.strain(np.vstack([band.around.points, self.points]), self.along & (ends.max(axis=1) <= 1))
        # More rows spread any strain thinner. With this factor, the count that a model had is most often the best.
        self.misfit = strain * (rows + 2) ** 2

    def tempered(self) -> Array:
        """The points, drawn toward a plate that continues only the tangents, the more the farther the two are apart.

        Order 3 overshoots where it continues a detail, such as a small bevel, across the whole gap.
        """
        band, edges = self.band, self.mesh.edges
        guess = np.vstack([band.around.points, band.points])
        lengths = norm(guess[edges[:, 0]] - guess[edges[:, 1]])
        step = lengths[self.along].mean()
        # Long edges weigh less, which evens out the pace, and so do the rungs, as this order shrinks rings more.
        weights = np.where(self.along, np.sqrt(step / (lengths + step / 20)), self.rung_weight / 3)
        plain = self.mesh.by_edges(2, weights).solve(band.around.points, band.points)
        gap = norm(band.rings[-1] - band.rings[0]).mean()
        doubt = ratio(np.mean(norm(self.points - plain) ** 2), (_DOUBTFUL * gap) ** 2)
        return plain + (self.points - plain) / (1 + doubt**2)


def _held_forward(guide: Band, points: Array) -> Array:
    """The points, drawn back toward the guide's along each rail that overshoots, and less so beside it.

    That happens where the gap is far narrower than elsewhere, so that the sides' pace is too fast for it.
    """
    rings = guide.rings
    steps, moves = np.diff(rings, axis=0), np.zeros_like(rings)
    moves[1:-1] = (points - guide.points).reshape(moves[1:-1].shape)
    losses = ratio(-dot(np.diff(moves, axis=0), steps), dot(steps, steps)).max(axis=0)
    shares = _MOST_LOSS / np.maximum(losses, _MOST_LOSS)
    shares = np.minimum(shares, (np.minimum(np.roll(shares, 1), np.roll(shares, -1)) + shares) / 2)
    return (rings + shares[:, None] * moves)[1:-1].reshape(-1, 3)


def _resampled(rings: Array, tangents: Array, rows: int) -> Array:
    """The inner points of other rows, on smooth curves through `rings` that have the unit `tangents` at both ends."""
    slopes = np.gradient(rings, axis=0)
    slopes[[0, -1]] = tangents * norm(slopes[[0, -1]])[..., None]
    places = np.linspace(0, len(rings) - 1, rows + 1)[1:-1]
    low, t = places.astype(np.intp), (places % 1)[:, None, None]
    points = rings[low] + t * t * (3 - 2 * t) * (rings[low + 1] - rings[low])
    return (points + t * (1 - t) * ((1 - t) * slopes[low] - t * slopes[low + 1])).reshape(-1, 3)


def solved_band(guide: Callable[[int], Band], tangents: Array, natural: int, segments: int) -> Band:
    """The band on the plate. `guide` gives a first shape for each count of rows.

    The plate continues each edge line at its own pace, so it is true only for about the `natural` count of rows. Other
    `segments` are laid on that shape, and keep the `tangents` (2, rails, 3) of the two sides.
    """
    if natural > _MOST_ROWS or (segments or natural) == 1:
        return guide(segments or natural)

    trial = cache(lambda rows: _Trial(guide(rows)))
    best = max(2, natural)
    for step in (-1, 1) if len(trial(best).band.faces) <= _FEW_FACES else ():
        while (
            max(2, natural // 2) <= best + step <= natural * 3 // 2 and trial(best + step).misfit < trial(best).misfit
        ):
            best += step
    if max(2, best / 2) <= segments <= best * 2 and trial(segments).misfit <= _TOLERATED * trial(best).misfit:
        best = segments
    band = trial(best).band
    band.points = _held_forward(band, trial(best).tempered())
    if segments in (0, best):
        return band
    wanted = guide(segments)
    wanted.points = _resampled(band.rings, tangents, segments)
    return wanted
