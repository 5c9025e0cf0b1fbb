"""Adding native σ-curves to the file."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Collection, Curve, Object

from ....core.checks import Array, Progress, as_sigma, as_thickness, check_count, no_progress
from ....core.limits import MAX_OBJECTS
from ....core.splines.cubics.build import build_shape
from ....core.splines.polygons import Polygons
from ....core.splines.settings import Settings
from ...blender.progress import showing_progress
from ...common import properties, record
from ...common.placing import centered, checked_place
from . import splines, stored


class _Plan(NamedTuple):
    """One object: its fit, each spline's knots and whether it is closed, and what its record and origin will be."""

    fitted: stored.Fitted
    counts: list[int]
    cyclic: list[bool]
    points: Mapping[str, object]
    reduced: int
    origin: list[float]


def _resolution(knots: int) -> int:
    """One piece may be a whole arch, which looks faceted at Blender's usual 12. Millions at 12 take gigabytes."""
    return 32 if knots <= 1000 else min(12, max(1, 2_400_000 // knots))


class Maker:
    """Makes curves with the same checked options. Either all objects of a call are added, or none."""

    def __init__(
        self,
        settings: Settings,
        sigma: float,
        name: str,
        thickness: float,
        collection: Collection | None,
        use_path: bool,
    ) -> None:
        self.settings, self.sigma, self.thickness = settings, as_sigma(sigma), as_thickness(thickness)
        self.name, self.collection = name, checked_place(name, collection)
        self.use_path = bool(use_path)

    def of_polygons(self, polygons: Polygons, separate: bool, center: bool) -> list[Object]:
        """One object for all polygons, or with `separate` one for each."""
        if separate:
            check_count(len(polygons.counts), MAX_OBJECTS, "objects")
        polygons, origins = centered(polygons, separate) if center else (polygons, [])
        polygons.check_float32()
        with showing_progress() as progress:
            return self._add(self._plans(polygons, separate, origins, progress), progress)

    def of_cubic(self, points: Array, knots: Array, origin: list[float]) -> list[Object]:
        """One object for what `lone_cubic` has given."""
        held = {"points": points.ravel(), "counts": [4], "cyclic": [0]}
        return self._add(
            [_Plan(stored.Fitted(knots.astype(np.float32), {}), [2], [False], held, 0, origin)], no_progress
        )

    def _plans(
        self, polygons: Polygons, separate: bool, origins: list[list[float]], progress: Progress
    ) -> Iterator[_Plan]:
        shape = build_shape(polygons, self.settings, progress)
        fitted = stored.Fitted.of(shape, self.settings.tolerance)
        counts, cyclic = shape.knot_counts.tolist(), polygons.cyclic.tolist()
        starts, splines_each = [0, *accumulate(counts)], 1 if separate else len(counts)
        for first in range(0, len(counts), splines_each):
            own = slice(first, first + splines_each)
            yield _Plan(
                fitted.part(starts[own.start], starts[own.stop]),
                counts[own],
                cyclic[own],
                record.stored_points(polygons, own),
                reduced=shape.reduced.get(first, 0) if separate else sum(shape.reduced.values()),
                origin=origins[first] if origins else [],
            )
            progress(own.stop / len(counts))

    def _add(self, plans: Iterable[_Plan], progress: Progress) -> list[Object]:
        curves: list[Curve] = []
        objects: list[Object] = []
        try:
            for plan in plans:
                curves.append(curve := bpy.data.curves.new(self.name, "CURVE"))
                objects.append(obj := bpy.data.objects.new(self.name, curve))
                curve.dimensions, curve.use_fill_caps, curve.bevel_depth = "3D", True, self.thickness
                curve.resolution_u = _resolution(plan.fitted.knots.shape[1])
                if self.use_path:
                    curve.use_path = True
                if plan.origin:
                    obj.location = plan.origin
                properties.put(obj, sigma=self.sigma, phi=self.settings.phi, basis=self.settings.basis)
                splines.build(obj, curve, plan.fitted, plan.counts, plan.cyclic, self.sigma, progress)
                stored.save(curve, self.settings, self.sigma, plan.fitted, plan.points, plan.reduced)
                self.collection.objects.link(obj)
        except BaseException:
            bpy.data.batch_remove(objects + curves)
            raise
        return objects
