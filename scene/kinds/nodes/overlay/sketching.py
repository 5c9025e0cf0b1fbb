"""What the overlay and the σ handle show of the modifier: the native curve of its evaluated control points."""

from typing import NamedTuple

import numpy as np

from .....core.checks import Array, Mask
from .....core.measuring.sketch import Sketch, furthest_track
from .....core.splines.cubics.build import build_shape
from .....core.splines.polygons import Polygons
from .....core.splines.settings import Settings
from ..curve.segments import MAX_POINTS
from .handover import Controls

# About a pixel, on a curve that fills the viewport.
_TOLERANCE = 1e-3
# A sketch must make its curve. That takes as long as drawing this many knots of a native one: once, for each point,
# and for each spline in the modes that take them one by one.
_OBJECT_COST, _POINT_COST, _SPLINE_COST = 2000, 4, 100
_ONE_BY_ONE = ("THROUGH", "FAIR", "CORNERS")


def cost(points: int, splines: int, mode: str) -> int:
    """As `Kind.draw_cost`."""
    for_splines = _SPLINE_COST * splines if mode in _ONE_BY_ONE else 0
    return _OBJECT_COST + _POINT_COST * points + for_splines


def _only(polygons: Polygons, wanted: Mask) -> Polygons:
    own = wanted.repeat(polygons.counts)
    channels = {name: values[own] for name, values in polygons.channels.items()}
    return Polygons(polygons.points[own], polygons.counts[wanted], polygons.cyclic[wanted], channels)


class Subject(NamedTuple):
    """All that decides the modifier's curve, but for σ."""

    controls: Controls
    phi: str
    mode: str
    profile: str

    def _polygons(self) -> Polygons:
        """Their corner scales are the radii themselves."""
        points, weights, corner_radii, counts, cyclic = self.controls
        channels = {"weight": weights.clip(0, 1)}
        if self.mode == "CORNERS":
            channels["corner_scale"] = corner_radii.clip(0)
        return Polygons(points, counts, cyclic, channels)

    def _pieces(self, polygons: Polygons) -> tuple[Array, Array]:
        """The cubic pieces of the chord and of the curve."""
        options = {"corner_radius": 1.0, "corner_profile": self.profile, "tolerance": _TOLERANCE}
        is_long = (polygons.counts > MAX_POINTS) & (self.mode == "BEZIER")
        shapes = []
        for mode, wanted in ((self.mode, ~is_long), ("SPLINE", is_long)):
            if wanted.any():
                shapes.append(build_shape(_only(polygons, wanted), Settings(self.phi, mode=mode, **options)))
        return np.concatenate([shape.chord for shape in shapes]), np.concatenate([shape.curve for shape in shapes])

    def sketch(self, sigma: float) -> Sketch:
        polygons = self._polygons()
        chord, curve = self._pieces(polygons)
        sides = polygons.points.take(polygons.edges(), axis=0)
        return Sketch(polygons.points, sides, chord[:, ::3], chord + sigma * (curve - chord))

    def track(self) -> Array:
        return furthest_track(*self._pieces(self._polygons()))
