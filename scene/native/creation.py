"""Adding native σ-curves to the file."""

from itertools import accumulate, pairwise

import bpy
from bpy.types import Collection, Curve, Object

from ...core.checks import as_sigma, as_thickness, check_count
from ...core.fitting.build import build_shape
from ...core.fitting.polygons import Polygons
from ...core.fitting.settings import Settings
from ...core.limits import MAX_OBJECTS
from .. import properties
from ..placing import centered, checked_place
from ..progress import showing_progress
from . import splines, stored


def _resolution(knots: int) -> int:
    """One piece may be a whole arch, which looks faceted at Blender's usual 12. Millions at 12 take gigabytes."""
    return 32 if knots <= 1000 else min(12, max(1, 2_400_000 // knots))


def create(
    polygons: Polygons,
    settings: Settings,
    separate: bool,
    sigma: float,
    name: str,
    thickness: float,
    center: bool,
    collection: Collection | None,
) -> list[Object]:
    """One object for all polygons, or with `separate` one for each. Either all are added, or none."""
    sigma, thickness, collection = as_sigma(sigma), as_thickness(thickness), checked_place(name, collection)
    cuts = range(0, len(polygons.counts) + 1, 1 if separate else len(polygons.counts))
    check_count(len(cuts) - 1, MAX_OBJECTS, "objects")
    polygons, origins = centered(polygons, separate) if center else (polygons, [])
    polygons.check_float32()
    curves: list[Curve] = []
    objects: list[Object] = []
    with showing_progress() as progress:
        shape = build_shape(polygons, settings, progress)
        fitted, cyclic = stored.Fitted.of(shape, settings.tolerance), polygons.cyclic.tolist()
        knot_counts = shape.knot_counts.tolist()
        knot_at = [0, *accumulate(knot_counts)]
        try:
            for a, b in pairwise(cuts):
                curves.append(curve := bpy.data.curves.new(name, "CURVE"))
                objects.append(obj := bpy.data.objects.new(name, curve))
                curve.dimensions, curve.use_fill_caps, curve.bevel_depth = "3D", True, thickness
                curve.resolution_u = _resolution(knot_at[b] - knot_at[a])
                if center:
                    obj.location = origins[a]
                own = fitted.part(knot_at[a], knot_at[b])
                properties.put(obj, sigma=sigma, phi=settings.phi, basis=settings.basis)
                splines.build(obj, curve, own, knot_counts[a:b], cyclic[a:b], sigma, progress)
                reduced = shape.reduced.get(a, 0) if separate else sum(shape.reduced.values())
                stored.save(curve, settings, sigma, polygons, slice(a, b), own, reduced)
                collection.objects.link(obj)
                progress(b / len(cyclic))
        except BaseException:
            bpy.data.batch_remove(objects + curves)
            raise
    return objects
