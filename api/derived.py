"""Making native σ-curves on other curves, and between things."""

from typing import Unpack, cast

import bpy
import numpy as np
from bpy.types import Curve, Object
from mathutils import Matrix
from numpy.typing import ArrayLike

from ..core.checks import Array
from ..core.connectors.blends import blend_points, nearest_ends
from ..core.connectors.cables import cable_points
from ..core.fitting.polygons import Polygons
from ..scene.blender import appearance
from ..scene.blender.arrays import mean_scale, split_shear, transformed, world_matrix
from ..scene.selection import open_ends, source_curves
from .curves import create_curve
from .options import CurveOptions


def create_cable(
    start: ArrayLike,
    end: ArrayLike,
    *,
    normals: ArrayLike | None = None,
    reach: float = 0.5,
    **options: Unpack[CurveOptions],
) -> Object:
    """A cable, with σ as its slack.

    Args:
        start: Its first point, in world space.
        end: Its last point.
        normals: The two directions in which it leaves them. Without them it sags.
        reach: How far it swings out, as a share of the distance between the ends.
        options: Those of `create_curve`. `center` is on by default.
    """
    defaults: CurveOptions = {"name": "Cable", "center": True}
    return create_curve(cable_points([start, end], normals, reach), **(defaults | options))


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


def create_blend(
    first: Object | ArrayLike,
    second: Object | ArrayLike,
    *,
    curvature: bool = False,
    flip: tuple[bool, bool] = (False, False),
    reach: float = 1.0,
    **options: Unpack[CurveOptions],
) -> Object:
    """The curve that joins the nearest ends of two others, along their tangents.

    Args:
        first: A curve object, or a chain of points in world space. An object gives the blend its bevel and materials,
            unless `thickness` is given.
        second: Likewise.
        curvature: Match their curvatures too, at σ = 1.
        flip: For each, whether to take its other end.
        reach: Scales the handles, and keeps the match.
        options: Those of `create_curve`. `center` is on by default.
    """
    if np.shape(flip) != (2,):
        raise ValueError("flip takes two flags, one for each curve")
    bpy.context.view_layer.update()
    start, stop = nearest_ends(open_ends.of(first), open_ends.of(second), flip)
    points = blend_points(start, stop, 2 if curvature else 1, reach)
    defaults: CurveOptions = {"name": "Blend", "center": True}
    model = first.data if isinstance(first, Object) and isinstance(first.data, Curve) else None
    if width := model and "thickness" not in options and appearance.width_of(model):
        # A bevel object can be sized by the radius alone.
        scale = 1.0 if model.bevel_mode == "OBJECT" else start.width / width or 1.0
        radii = np.array([start.width, stop.width or start.width]) / (scale * width)
        defaults["radius"] = radii.repeat(len(points) // 2)
    obj = create_curve(points, **(defaults | options))
    if model:
        appearance.copy_materials(cast(Object, first), obj, model.splines)
    if width:
        appearance.copy_bevel(model, made := cast(Curve, obj.data), scale)
        made.bevel_factor_start, made.bevel_factor_end, made.taper_object = 0.0, 1.0, None
    return obj
