"""Where vertices lie along paths. Arrays hold one value for each vertex of each path, both ends included."""

import numpy as np

from ..arrays import spread, starts_of
from ..checks import Array, Indices
from ..geometry.vectors import norm, ratio

SPACINGS = {
    "ORIGINAL": "Keep each vertex near where it is along the curve",
    "EVEN": "Space the vertices evenly along the curve",
}
# No edge is squeezed below this share of the length that it would otherwise have.
_SQUEEZE = 0.1


class Ruler:
    """Measures along paths of `counts` edges."""

    def __init__(self, counts: Indices) -> None:
        self.path, self.place = spread(counts + 1)
        self.first = starts_of(counts + 1)
        self.last = self.first + counts
        self.even: Array = self.place / counts[self.path]

    def gaps(self, values: Array) -> Array:
        """Each value less the one before it, and zero at the start of a path."""
        gaps = np.empty_like(values)
        np.subtract(values[1:], values[:-1], out=gaps[1:])
        gaps[self.first] = 0
        return gaps

    def sums(self, values: Array) -> Array:
        """The sum over each path."""
        return np.add.reduceat(values, self.first)

    def shares(self, points: Array) -> Array:
        """How much of its path's length lies before each point."""
        lengths = norm(self.gaps(points))
        running = np.cumsum(ratio(lengths, self.sums(lengths)[self.path]))
        shares = running - running[self.first][self.path]
        shares[self.last] = 1
        return shares

    def in_order(self, wanted: Array, safe: Array, least: Array | None = None) -> Array:
        """Go from the rising values `safe` toward `wanted`, as far as keeps each path's vertices in order and apart."""
        have, want = self.gaps(safe), self.gaps(wanted)
        floor = _SQUEEZE * (have if least is None else np.minimum(have, least))
        room = np.where(want < floor, ratio(have - floor, have - want), 1.0)
        return safe + np.minimum.reduceat(room, self.first)[self.path] * (wanted - safe)

    def evened(self, t: Array, points: Array) -> Array:
        """Parameters that are nearer to giving edges of one length than `t`, which gave `points`."""
        return np.interp(self.even + 2 * self.path, self.shares(points) + 2 * self.path, t)
