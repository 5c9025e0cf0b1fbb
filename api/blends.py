"""Curves that join two others."""

from typing import Unpack, cast

import bpy
import numpy as np
from bpy.types import Curve, Object
from numpy.typing import ArrayLike

from ..core.connectors.blends import blend_points, nearest_ends
from ..scene.blender import appearance
from ..scene.selection import open_ends
from .curves import create_curve
from .options import CurveOptions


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
