"""From the native form of a σ-curve to the modifier."""

from typing import Any

import numpy as np

from ...core.checks import as_sigma
from .. import native, plain, record, splines
from . import group
from .modifier import add, checked_inputs


def to_modifier(obj: Any, samples: int) -> Any:
    """Turn a native BEZIER curve into its control polygons with the modifier first on the stack."""
    record.check_unlocked(obj, obj.data)
    settings, polygons = record.load_settings(obj.data), native.unedited_polygons(obj)
    if settings.mode != "BEZIER" or not settings.is_bernstein:
        raise ValueError("Only a curve in Bézier mode with the Bernstein basis can become the modifier")
    if (polygons.counts[~polygons.cyclic] > group.MAX_POINTS).any():
        raise ValueError(f"The modifier takes up to {group.MAX_POINTS} points for one Bézier curve")
    if obj.data.bevel_mode != "ROUND" or obj.data.extrude or obj.data.dimensions == "2D":
        raise ValueError("The modifier has a round tube only: remove the curve's profile, extrusion or 2D fill first")
    sigma, thickness = as_sigma(native.owner(obj)["sigma"]), obj.data.bevel_depth
    checked_inputs(settings.phi, samples, thickness)

    plain.release(obj)
    curve, kept = obj.data, splines.spline_settings(obj.data)
    plain.strip(obj)
    curve.splines.clear()
    for points, cyclic in zip(polygons.split(), polygons.cyclic.tolist(), strict=True):
        spline = curve.splines.new("POLY")
        spline.points.add(len(points) - 1)
        spline.points.foreach_set("co", np.c_[points, np.ones(len(points))].ravel())
        spline.use_cyclic_u = cyclic
    splines.restore_settings(curve, kept)
    curve.bevel_depth = 0
    obj.pop("basis", None)
    modifier = add(obj, sigma, settings.phi, samples, thickness)
    obj.modifiers.move(len(obj.modifiers) - 1, 0)
    return modifier
