"""Adding native σ-curves to the file."""

from itertools import accumulate, pairwise
from typing import Any

import bpy
import numpy as np

from ..core.checks import as_sigma, check_count
from ..core.fitting.polygons import Polygons
from ..core.fitting.recipe import Settings, build_shape
from ..core.limits import MAX_OBJECTS
from . import properties, record, splines
from .native import as_thickness
from .progress import showing_progress


def _resolution(knots: int) -> int:
    """One piece may be a whole arch, which looks faceted at Blender's usual 12. Millions at 12 take gigabytes."""
    return 32 if knots <= 1000 else min(12, max(1, 2_400_000 // knots))


def _writable(collection: Any) -> Any:
    if collection is None:
        collection = bpy.context.collection
        return collection if collection and not record.locked(collection) else bpy.context.scene.collection
    if not isinstance(collection, bpy.types.Collection):
        raise ValueError(f"collection must be a Collection, not {type(collection).__name__}")
    record.check_unlocked(collection)
    return collection


def _centered(polygons: Polygons, separate: bool) -> tuple[Polygons, list[list[float]]]:
    """The polygons around their objects' origins, and those origins as Blender will round them."""
    low, high = polygons.low, polygons.high
    middles = (low + high if separate else low.min(axis=0, keepdims=True) + high.max(axis=0)) / 2
    origins = middles.astype(np.float32).astype(np.float64)
    return polygons.moved(-origins.repeat(polygons.counts if separate else 1, axis=0)), origins.tolist()


def create(
    polygons: Polygons,
    settings: Settings,
    *,
    separate: bool,
    sigma: float,
    name: str,
    thickness: float,
    center: bool,
    collection: Any,
) -> list[Any]:
    """One object for all polygons, or with `separate` one for each. Either all are added, or none."""
    sigma, thickness, collection = as_sigma(sigma), as_thickness(thickness), _writable(collection)
    if not isinstance(name, str):
        raise ValueError(f"The name must be text, not {type(name).__name__}")
    cuts = range(0, len(polygons.counts) + 1, 1 if separate else len(polygons.counts))
    check_count(len(cuts) - 1, MAX_OBJECTS, "objects")
    polygons, origins = _centered(polygons, separate) if center else (polygons, [])
    polygons.check_float32()
    curves: list[Any] = []
    objects: list[Any] = []
    with showing_progress() as progress:
        shape = build_shape(polygons, settings, progress)
        knots, cyclic = shape.knots().astype(np.float32), polygons.cyclic.tolist()
        counts, knot_counts = polygons.counts.tolist(), shape.knot_counts.tolist()
        point_at, knot_at = ([0, *accumulate(sizes)] for sizes in (counts, knot_counts))
        try:
            for a, b in pairwise(cuts):
                curves.append(curve := bpy.data.curves.new(name, "CURVE"))
                objects.append(obj := bpy.data.objects.new(name, curve))
                curve.dimensions, curve.use_fill_caps, curve.bevel_depth = "3D", True, thickness
                curve.resolution_u = _resolution(knot_at[b] - knot_at[a])
                if center:
                    obj.location = origins[a]
                own_knots, points = knots[:, knot_at[a] : knot_at[b]], polygons.points[point_at[a] : point_at[b]]
                properties.put(obj, sigma=sigma, phi=settings.phi, basis=settings.basis)
                splines.build(obj, own_knots, knot_counts[a:b], cyclic[a:b], sigma, progress)
                record.save(curve, settings, sigma, points, counts[a:b], cyclic[a:b], own_knots)
                collection.objects.link(obj)
                progress(b / len(counts))
        except BaseException:
            bpy.data.batch_remove(objects + curves)
            raise
    return objects
