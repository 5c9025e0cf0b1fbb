"""Each mode's curve as a function of the numbers that a fit may change.

Those are its *controls*: one row for each control point, or in Pieces mode for each anchor with its two handles.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ...blending.bernstein import bernstein_rows
from ...checks import Array, Indices, Mask
from ...geometry.vectors import norm, unit
from ..modes.bspline import bspline_segments
from ..modes.fair import fair_batch
from ..modes.knots import knot_numbers
from ..modes.through import through_segments
from .distances import evaluate
from .trace import Trace

# The handles of the least-squares cubic of some points, each as an offset from its own end.
_T = np.linspace(0, 1, 12)
_HANDLES = np.array([[-1, 1, 0, 0], [0, 0, 1, -1]]) @ np.linalg.pinv(bernstein_rows(3, _T).T)


@dataclass(frozen=True)
class Form(ABC):
    trace: Trace

    # The controls that shape a segment, counted from the one with the segment's own number.
    NEAR: ClassVar[range]
    # Whether each cut is a control.
    ANCHORED: ClassVar[bool] = False
    # About how many times nearer the descent brings a curve than `laid` does.
    GAIN: ClassVar[float] = 3.0

    @abstractmethod
    def segments(self, controls: Array, pinned: Mask) -> Array:
        """Several sets of controls (b, n, q) as segments (b, m, k, d). `pinned` controls are ends or sharp corners."""

    def laid(self, stations: Array) -> Array:
        """Controls that roughly follow the trace, with the cuts at these stations."""
        return self.trace.at(self.seats(stations))

    def control_places(self, segments: int) -> Array:
        """The place on the curve that each control belongs to."""
        return np.arange(segments + 1.0 - self.trace.cyclic)

    def points(self, controls: Array, pinned: Mask) -> tuple[Array, Array]:
        """The control points, and the place that each belongs to."""
        return controls, self.control_places(self.segments_for(len(controls)))

    def segments_for(self, points: int) -> int:
        """How many segments this many control points make."""
        return points - (not self.trace.cyclic)

    @property
    def fewest(self) -> int:
        """The least number of segments."""
        return 3 if self.trace.cyclic else 1

    def without_values(self) -> Self:
        return replace(self, trace=replace(self.trace, values=self.trace.values[:, :0]))

    def seats(self, stations: Array) -> Array:
        """The station of each control."""
        return np.interp(self.control_places(len(stations) - 1), np.arange(len(stations)), stations)

    def window(self, segments: int, controls: int) -> Indices:
        """For each segment, the controls that shape it. Past an end, that is -1."""
        if controls <= len(self.NEAR):
            return np.tile(np.arange(controls), (segments, 1))
        numbers = np.arange(segments)[:, None] + np.array(self.NEAR)
        return numbers % controls if self.trace.cyclic else np.where((numbers >= 0) & (numbers < controls), numbers, -1)


class Fair(Form):
    # Controls further off have a say too, but it falls to about a quarter with each.
    NEAR = range(-2, 4)
    ANCHORED = True

    def segments(self, controls: Array, pinned: Mask) -> Array:
        return fair_batch(controls, self.trace.cyclic)[0]


@dataclass(frozen=True)
class Through(Fair):
    continuity: int
    no_overshoot: bool

    def segments(self, controls: Array, pinned: Mask) -> Array:
        cyclic, count = self.trace.cyclic, self.segments_for(controls.shape[1])
        # The mode has no segment from a point to its repeat. Here that one stays, with no length.
        shapes = controls[:, :count, None].repeat(2 * self.continuity + 2, axis=2)
        for points, shape in zip(controls, shapes, strict=True):
            if len(kept := knot_numbers(points, cyclic)) > 1:
                shape[kept[1:] - 1] = through_segments(points, cyclic, self.continuity, self.no_overshoot)
        return shapes


class Spline(Form):
    NEAR = range(-1, 4)

    def segments(self, controls: Array, pinned: Mask) -> Array:
        return bspline_segments(controls, self.trace.cyclic)

    def laid(self, stations: Array) -> Array:
        """Move each control by what its place misses the trace by, until the curve about passes through them all."""
        controls = aims = super().laid(stations)
        places = self.control_places(len(stations) - 1)
        # A control moves its place by only 1/3 to 1 of its own move, so longer steps get there sooner.
        for _ in range(6):
            controls = controls + 1.4 * (
                aims - evaluate(bspline_segments(controls[None], self.trace.cyclic)[0], places)[0]
            )
        return controls

    def control_places(self, segments: int) -> Array:
        if self.trace.cyclic:
            return super().control_places(segments)
        clamped = np.arange(-2, segments + 3).clip(0, segments)
        return (clamped[:-2] + clamped[1:-1] + clamped[2:]) / 3

    def segments_for(self, points: int) -> int:
        return points if self.trace.cyclic else points - 3


class Bezier(Form):
    """One open segment of any degree. Its controls come from the degree below, and are never laid."""

    # All of them.
    NEAR = range(1000)

    def segments(self, controls: Array, pinned: Mask) -> Array:
        return controls[:, None]

    def points(self, controls: Array, pinned: Mask) -> tuple[Array, Array]:
        return controls, np.linspace(0, 1, len(controls))


class Pieces(Form):
    """A control is an anchor, and the handles before and after it as offsets. They are in line unless it is pinned."""

    NEAR = range(2)
    ANCHORED = True
    GAIN = 12.0

    def segments(self, controls: Array, pinned: Mask) -> Array:
        anchors, before, after = np.split(controls, 3, axis=-1)
        direction, sharp = unit(after - before), pinned[:, None]
        before = anchors + np.where(sharp, before, -norm(before)[..., None] * direction)
        after = anchors + np.where(sharp, after, norm(after)[..., None] * direction)
        segments = np.stack([anchors, after, np.roll(before, -1, axis=1), np.roll(anchors, -1, axis=1)], axis=2)
        return segments if self.trace.cyclic else segments[:, :-1]

    def laid(self, stations: Array) -> Array:
        along = stations[:-1, None] + np.diff(stations)[:, None] * _T
        handles = _HANDLES @ self.trace.at(along.ravel()).reshape(*along.shape, -1)
        if not self.trace.cyclic:
            handles = np.concatenate([handles, np.zeros_like(handles[:1])])
        return np.hstack([super().laid(stations), np.roll(handles[:, 1], 1, axis=0), handles[:, 0]])

    def points(self, controls: Array, pinned: Mask) -> tuple[Array, Array]:
        segments = self.segments(controls[None], pinned)[0]
        points = segments[:, :3].reshape(-1, segments.shape[2])
        points = points if self.trace.cyclic else np.vstack([points, segments[-1, 3]])
        return points, np.arange(len(points)) / 3

    def segments_for(self, points: int) -> int:
        return points // 3

    @property
    def fewest(self) -> int:
        return max(len(self.trace.pins) - 1, 1)
