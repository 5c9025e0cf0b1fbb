"""The record of a native curve."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from bpy.types import Curve
from numpy.typing import NDArray

from ....core.checks import Mask
from ....core.splines.channels import CHANNELS
from ....core.splines.cubics.shape import Shape
from ....core.splines.settings import OPTIONS, Settings
from ...common import record

Floats = NDArray[np.float32]


class Fitted(NamedTuple):
    """The splines as Blender holds them, at σ = 1 and at σ = 0.

    `knots` (2, knots, 3, 3) has left handles, points and right handles. `values` has radius and tilt (2, knots), unless
    they are at their defaults. `vectors` marks the left and right handles (knots, 2) of straight pieces, if any.
    """

    knots: Floats
    values: Mapping[str, Floats]
    vectors: Mask | None = None

    @classmethod
    def of(cls, shape: Shape, tolerance: float) -> "Fitted":
        values = {name: shape.knot_values(name).astype(np.float32) for name in shape.ends}
        return cls(shape.knots(tolerance).astype(np.float32), values, shape.line_handles())

    def part(self, start: int, stop: int) -> "Fitted":
        values = {name: both[:, start:stop] for name, both in self.values.items()}
        return Fitted(self.knots[:, start:stop], values, None if self.vectors is None else self.vectors[start:stop])

    def value(self, name: str) -> Floats:
        return self.values.get(name, np.full(self.knots.shape[:2], CHANNELS[name].default, np.float32))


def save(
    curve: Curve, settings: Settings, sigma: float, fitted: Fitted, points: Mapping[str, object], reduced: int
) -> None:
    """Store a fit, its `record.stored_points`, and how many of their corners were reduced."""
    values = {name: both.ravel() for name, both in fitted.values.items()}
    record.save(
        curve, settings.values, sigma, **points, reduced=reduced, knots=fitted.knots.ravel(), knot_values=values
    )


def settings(curve: Curve) -> Settings:
    with record.reading(curve) as stored:
        return Settings(stored["phi"], stored["basis"], **{name: stored[name] for name in OPTIONS if name in stored})


def fitted(curve: Curve) -> Fitted:
    with record.reading(curve) as stored:
        knots = np.array(stored["knots"], dtype=np.float32).reshape(2, -1, 3, 3)
        values = stored.get("knot_values", {})
        return Fitted(knots, {name: np.array(values[name], np.float32).reshape(knots.shape[:2]) for name in values})
