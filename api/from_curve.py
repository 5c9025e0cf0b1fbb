"""Making native σ-curves on other curves and on text."""

from collections.abc import Callable
from typing import Unpack, cast

import bpy
from bpy.types import Curve, Object
from mathutils import Matrix

from ..core.checks import Array
from ..core.splines.polygons import Polygons
from ..scene.blender import appearance
from ..scene.blender.arrays import mean_scale, split_shear, transformed, world_matrix
from ..scene.selection import source_curves
from .curves import create_curve
from .options import CurveOptions
from .tubes import copy_tube


def _create_on(polygons: Polygons, matrix: Array, options: CurveOptions) -> Object:
    own: CurveOptions = {"cyclic": polygons.cyclic.tolist()}
    for name in ("radius", "tilt", "weight"):
        own[name] = polygons.channels.get(name)
    return create_curve([transformed(matrix, points) for points in polygons.split()], **(own | options))


def _read_shape(source: Object, options: CurveOptions) -> Callable[[], Object]:
    if str(options.get("mode", "PIECES")).upper() != "PIECES":
        raise ValueError("keep_shape uses PIECES mode, and no other")
    model = cast(Curve, source.data)
    place, shear = split_shear(world_matrix(source))
    with source_curves.as_seen(source) as curve:
        polygons, splines = source_curves.piece_polygons(source, curve)
        # The outlines of a text have no resolution of their own.
        looks = appearance.spline_looks(splines, with_resolution=source.type == "CURVE")

    def create() -> Object:
        obj = _create_on(polygons, shear, options | {"mode": "PIECES"})
        obj.matrix_world = Matrix(place.tolist()) @ obj.matrix_basis
        made = cast(Curve, obj.data)
        appearance.copy_fill(model, made)
        appearance.copy_looks(source, obj, looks)
        if "thickness" not in options:
            appearance.copy_bevel(model, made)
            copy_tube(source, obj)
        return obj

    return create


def _read_points(source: Object, options: CurveOptions) -> Callable[[], Object]:
    model, matrix = cast(Curve, source.data), world_matrix(source)
    polygons, scale = source_curves.control_polygons(source), mean_scale(matrix)
    if model.bevel_mode == "OBJECT":
        # Only the radius can scale a bevel object.
        polygons, scale = polygons.changed(radius=scale * polygons.values("radius")), 1.0

    def create() -> Object:
        centered: CurveOptions = {"center": True}
        obj = _create_on(polygons, matrix, centered | options)
        appearance.copy_materials(source, obj, model.splines)
        if "thickness" not in options and appearance.has_bevel(model):
            appearance.copy_bevel(model, cast(Curve, obj.data), scale)
        elif "thickness" not in options:
            copy_tube(source, obj, scale)
        return obj

    return create


def read_source(source: Object, keep_shape: bool, options: CurveOptions) -> Callable[[], Object]:
    """Read what `create_from_curve` needs, and return the function that makes the curve.

    Blender evaluates the whole scene anew after each new object, so many sources are best all read first.
    """
    kind = getattr(source, "type", None)
    if keep_shape and kind not in ("CURVE", "FONT"):
        raise ValueError("The source must be a curve object or text")
    if not keep_shape and kind != "CURVE":
        raise ValueError("The source must be a curve object")
    bpy.context.view_layer.update()
    return _read_shape(source, options) if keep_shape else _read_points(source, options)


def create_from_curve(source: Object, *, keep_shape: bool = False, **options: Unpack[CurveOptions]) -> Object:
    """A new σ-curve on a curve object, with its radii, tilts and materials, and its bevel unless `thickness` is given.

    Args:
        source: The curve. It stays as it is.
        keep_shape: Make it exactly the source at σ = 1, fill included, and the polygon of its anchors at σ = 0. This
            takes Bézier and poly splines, and text. Without it, the source's points become the control points.
        options: Those of `create_curve`. Without `keep_shape`, `center` is on by default.
    """
    return read_source(source, keep_shape, options)()
