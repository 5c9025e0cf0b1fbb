"""The line that a fit must stay near: the samples, joined by straight edges.

A *station* is a place on it, given as the length up to there.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...checks import Array, Mask
from ...geometry.polylines import resampled, running_sums
from ...geometry.vectors import dot, norm, unit

# A corner turns by over 20° between arms of this many tolerances, which is long enough for noise not to turn them.
_ARM, _LEAST_TURN = 6, np.radians(20)
# With arms twice as long, a corner turns as much, and an arc twice as much.
_CORNER_SHARE = 0.75


def peaks(values: Array, reach: int) -> Mask:
    """Which values are the largest within `reach` places. Of equal ones, the first counts."""
    found = np.ones(len(values), dtype=bool)
    for shift in range(1, reach + 1):
        found[shift:] &= values[shift:] > values[:-shift]
        found[:-shift] &= values[:-shift] >= values[shift:]
    return found


@dataclass(frozen=True)
class Trace:
    """Samples (n, d) with their stations and further values (n, k). A closed one ends on its first sample again.

    `pins` are the stations of its ends and of the corners that are to stay sharp.
    """

    points: Array
    stations: Array
    values: Array
    cyclic: bool
    pins: Array

    @classmethod
    def of(cls, points: Array, values: Array, cyclic: bool, noise: float) -> "Trace":
        """A trace whose stations leave out the length that jitter smaller than `noise` adds."""
        steps = norm(np.diff(points, axis=0))
        stations = running_sums(steps)
        trace = cls(points, stations, values, cyclic, stations[:0] if cyclic else stations[[0, -1]])
        while True:
            middles = trace.stations[1:] - steps / 2
            early, late = np.maximum(middles - 2 * noise, 0), np.minimum(middles + 2 * noise, trace.length)
            straightness = norm(trace.at(late) - trace.at(early)) / (late - early)
            # The floor keeps the tip of a hairpin from shrinking to nothing.
            steps = steps * straightness.clip(0.25, 1)
            stations = running_sums(steps)
            if stations[-1] > 0.97 * trace.length or stations[-1] < 1:
                return trace
            trace = replace(trace, stations=stations, pins=stations[:0] if cyclic else stations[[0, -1]])

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    def at(self, stations: Array, rows: Array | None = None) -> Array:
        """The points at these stations, or a blend of other `rows`, one for each sample."""
        stations = stations % self.length if self.cyclic else stations
        return resampled(self.points if rows is None else rows, self.stations, stations)

    def _turns(self, arm: float, steps: int) -> Array:
        """The angle at each sample between two arms. Each is the line that best fits `steps` + 1 points along it."""
        before = after = np.zeros_like(self.points)
        for share in np.linspace(0, 1, steps + 1):
            before = before + (0.5 - share) * self.at(self.stations - share * arm)
            after = after + (share - 0.5) * self.at(self.stations + share * arm)
        return np.arccos(dot(unit(before), unit(after)).clip(-1, 1))

    def corners(self, tolerance: float) -> list[int]:
        """The numbers of the samples that are corners at this scale, the sharpest first."""
        arm = min(_ARM * tolerance, self.length / 50)
        near, far = self._turns(arm, 7), self._turns(2 * arm, 7)
        sharp = (np.minimum(near, far) > _LEAST_TURN) & (near > _CORNER_SHARE * far)
        at_an_end = (self.stations < arm) | (self.stations > self.length - arm)
        taken = at_an_end & (not self.cyclic)
        taken[-1] = True
        corners, tips = [], self._turns(arm, 1)
        for sample in sorted(np.flatnonzero(sharp).tolist(), key=lambda sample: -tips[sample]):
            if not taken[sample]:
                corners.append(sample)
                for station in self.stations[sample] + np.array([-1, 0, 1]) * self.length:
                    taken[slice(*self.stations.searchsorted([station - arm, station + arm]))] = True
        return corners

    def pinned_at(self, corners: list[int]) -> "Trace":
        """With pins at these samples. A closed trace then starts on the first of them."""
        if not corners:
            return self
        first = min(corners) if self.cyclic else 0
        order = np.r_[first : len(self.points), 1 : first + 1]
        stations = running_sums(np.roll(np.diff(self.stations), -first))
        pins = np.unique(stations[[0, *(corner - first for corner in corners), -1]])
        return Trace(self.points[order], stations, self.values[order], self.cyclic, pins)
