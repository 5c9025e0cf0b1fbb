"""Lengths and distances in world space, and the σ that meets them."""

import bpy
from bpy.types import Object
from numpy.typing import ArrayLike

from ..core.checks import as_finite
from ..core.splines.cubics.shape import Shape
from ..scene import kinds
from ..scene.common.interface import Kind
from .editing import update_curve


def _measured(obj: Object) -> tuple[Shape, float]:
    kind = kinds.require(obj, Kind)
    bpy.context.view_layer.update()
    return kind.measure(), kind.sigma


def curve_length(obj: Object) -> float:
    """The length of all splines of `obj` together, in world units."""
    shape, sigma = _measured(obj)
    return shape.length(sigma)


def fit_to_length(obj: Object, length: float) -> float:
    """Set σ so that `curve_length(obj)` is `length`, and return σ. A length out of reach is refused with the range."""
    sigma = _measured(obj)[0].sigma_for_length(length)
    update_curve(obj, sigma=sigma)
    return sigma


def pull_to_point(obj: Object, point: ArrayLike) -> float:
    """Set σ so that `obj` passes nearest to `point`, which is in world space, and return σ."""
    target = as_finite(point, "The point")
    if target.shape != (3,):
        raise ValueError(f"The point must have 3 coordinates, not shape {target.shape}")
    sigma = _measured(obj)[0].sigma_nearest(target)
    update_curve(obj, sigma=sigma)
    return sigma
