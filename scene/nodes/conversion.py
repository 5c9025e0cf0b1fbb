"""From the native form of a σ-curve to the modifier."""

import numpy as np
from bpy.types import NodesModifier

from ...core.checks import as_sigma
from .. import plain
from ..native import splines
from ..native.curve import NativeCurve
from . import group
from .modifier import add, checked_inputs


def to_modifier(kind: NativeCurve, samples: int) -> NodesModifier:
    """Turn a native BEZIER curve into its control polygons with the modifier first on the stack."""
    kind.check_idle()
    obj = kind.obj
    settings, polygons = kind.settings(), kind.unedited_polygons()
    if settings.mode != "BEZIER" or not settings.base.is_bernstein:
        raise ValueError("Only a curve in Bézier mode with the Bernstein basis can become the modifier")
    if (polygons.counts[~polygons.cyclic] > group.MAX_POINTS).any():
        raise ValueError(f"The modifier takes up to {group.MAX_POINTS} points for one Bézier curve")
    if kind.holder.bevel_mode != "ROUND" or kind.holder.extrude or kind.holder.dimensions == "2D":
        raise ValueError("The modifier has a round tube only: remove the curve's profile, extrusion or 2D fill first")
    sigma, thickness = as_sigma(kind.sigma), kind.holder.bevel_depth
    checked_inputs(settings.phi, samples, thickness)

    plain.release(kind)
    curve, kept = kind.holder, splines.spline_settings(kind.holder)
    plain.strip([kind])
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
