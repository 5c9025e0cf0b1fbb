"""From the native form of a σ-curve to the modifier: to the same shape, or not at all."""

import numpy as np
from bpy.types import NodesModifier

from ...core.checks import as_sigma
from ..common import properties
from ..common.attachments import attachments
from ..kinds.native import splines
from ..kinds.native.curve import NativeCurve
from ..kinds.nodes import group
from ..kinds.nodes.modifier import attach, checked_inputs
from . import plain


def _check_carried(kind: NativeCurve) -> None:
    """Refuse whatever the modifier would drop."""
    curve, is_tube = kind.holder, kind.holder.bevel_depth > 0
    losses = {
        "profile, extrusion or 2D fill": curve.bevel_mode != "ROUND" or curve.extrude or curve.dimensions == "2D",
        "taper object": curve.taper_object,
        "offset": curve.offset,
        "bevel start or end": (curve.bevel_factor_start, curve.bevel_factor_end) != (0, 1),
        "partial fill mode": is_tube and curve.fill_mode != "FULL",
        "keyframes or drivers on the curve's settings, such as its thickness": properties.has_animation(curve),
        "different materials on its splines": is_tube and len({one.material_index for one in curve.splines}) > 1,
        "flat shading": is_tube and not all(one.use_smooth for one in curve.splines),
        "hooks or vertex parents on its fitted points": any(attachments(kind)),
    }
    if lost := [name for name, is_there in losses.items() if is_there]:
        raise ValueError(f"{kind.obj.name!r} was not converted: the modifier cannot keep its {', '.join(lost)}")
    if follower := kind.relations.follower(kind.obj):
        raise ValueError(
            f"{kind.obj.name!r} was not converted: {follower!r} uses it, and would get its control polygon"
        )


def to_modifier(kind: NativeCurve, samples: int) -> NodesModifier:
    """Turn a native BEZIER curve into its control polygons with the modifier first on the stack."""
    kind.check_idle()
    obj, curve, settings, polygons = kind.obj, kind.holder, kind.settings(), kind.unedited_polygons()
    if settings.mode != "BEZIER" or not settings.base.is_bernstein:
        raise ValueError("Only a curve in Bézier mode with the Bernstein basis can become the modifier")
    if (polygons.counts[~polygons.cyclic] > group.MAX_POINTS).any():
        raise ValueError(f"The modifier takes up to {group.MAX_POINTS} points for one Bézier curve")
    _check_carried(kind)
    sigma, inputs = as_sigma(kind.sigma), checked_inputs(settings.phi, samples, curve.bevel_depth)
    inputs |= {"Sides": 4 + 2 * curve.bevel_resolution, "Fill Caps": curve.use_fill_caps}
    weights = np.minimum.reduceat(polygons.values("weight"), polygons.starts)
    in_rings = polygons.values("weight")[polygons.cyclic.repeat(polygons.counts)]
    if np.ptp(np.concatenate([weights, in_rings])):
        raise ValueError(
            f"{obj.name!r} was not converted: the modifier takes one weight, and its segments have several"
        )
    inputs["Weight"] = float(weights[0])
    if slots := obj.material_slots:
        inputs["Material"] = slots[min(curve.splines[0].material_index, len(slots) - 1)].material
    group.ensure_group()

    plain.release(kind)
    curve, kept = kind.holder, splines.spline_settings(kind.holder)
    plain.strip([kind])
    curve.splines.clear()
    for points, cyclic in zip(polygons.split(), polygons.cyclic.tolist(), strict=True):
        spline = curve.splines.new("POLY")
        spline.points.add(len(points) - 1)
        spline.points.foreach_set("co", np.c_[points, np.ones(len(points))].ravel())
        spline.use_cyclic_u = cyclic
    for name in polygons.carried:
        for spline, values in zip(curve.splines, polygons.split(name), strict=True):
            spline.points.foreach_set(name, values)
    splines.restore_settings(curve, kept)
    curve.bevel_depth = 0
    obj.pop("basis", None)
    modifier = attach(obj, sigma, settings.phi, inputs)
    obj.modifiers.move(len(obj.modifiers) - 1, 0)
    return modifier
