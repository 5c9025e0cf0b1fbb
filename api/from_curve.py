"""Making native σ-curves on other curves and on text."""

from typing import Unpack, cast

import bpy
from bpy.types import Curve, Object
from mathutils import Matrix

from ..core.checks import Array
from ..core.fitting.polygons import Polygons
from ..scene.blender import appearance
from ..scene.blender.arrays import mean_scale, split_shear, transformed, world_matrix
from ..scene.selection import source_curves
from .curves import create_curve
from .options import CurveOptions


def _create_on(polygons: Polygons, matrix: Array, options: CurveOptions) -> Object:
    own: CurveOptions = {"cyclic": polygons.cyclic.tolist()}
    for name in ("radius", "tilt", "weight"):
        own[name] = polygons.channels.get(name)
    return create_curve([transformed(matrix, points) for points in polygons.split()], **(own | options))


def create_from_curve(source: Object, *, keep_shape: bool = False, **options: Unpack[CurveOptions]) -> Object:
    """A new σ-curve on a curve object, with its radii, tilts and materials, and its bevel unless `thickness` is given.

    Args:
        source: The curve. It stays as it is.
        keep_shape: Make it exactly the source at σ = 1, fill included, and the polygon of its anchors at σ = 0. This
            takes Bézier and poly splines, and text. Without it, the source's points become the control points.
        options: Those of `create_curve`. Without `keep_shape`, `center` is on by default.
    """
    if getattr(source, "type", None) not in ("CURVE", "FONT" if keep_shape else ""):
        raise ValueError("The source must be a curve object" + " or text" * bool(keep_shape))
    bpy.context.view_layer.update()
    model, matrix, scale = cast(Curve, source.data), world_matrix(source), 1.0
    if keep_shape:
        if str(options.get("mode", "PIECES")).upper() != "PIECES":
            raise ValueError("keep_shape uses PIECES mode, and no other")
        place, shear = split_shear(matrix)
        with source_curves.as_seen(source) as curve:
            polygons, splines = source_curves.piece_polygons(source, curve)
            obj = _create_on(polygons, shear, options | {"mode": "PIECES"})
            made = cast(Curve, obj.data)
            made.dimensions, made.resolution_u = model.dimensions, model.resolution_u
            made.render_resolution_u = model.render_resolution_u
            appearance.copy_materials(source, obj, splines, ["resolution_u"] * (source.type == "CURVE"))
        obj.matrix_world = Matrix(place.tolist()) @ obj.matrix_basis
    else:
        centered: CurveOptions = {"center": True}
        polygons, scale = source_curves.control_polygons(source), mean_scale(matrix)
        if model.bevel_mode == "OBJECT":
            # Only the radius can scale a bevel object.
            polygons, scale = polygons.changed(radius=scale * polygons.values("radius")), 1.0
        obj = _create_on(polygons, matrix, centered | options)
        appearance.copy_materials(source, obj, model.splines)
    if "thickness" not in options and (keep_shape or appearance.has_bevel(model)):
        appearance.copy_bevel(model, cast(Curve, obj.data), scale)
    elif keep_shape:
        made.fill_mode = model.fill_mode
    return obj
