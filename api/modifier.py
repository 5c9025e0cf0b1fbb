"""The Geometry Nodes form of a σ-curve."""

import bpy
from bpy.types import NodesModifier, NodeTree, Object

from ..scene import kinds
from ..scene.converting import modifier_form
from ..scene.kinds.native.curve import NativeCurve
from ..scene.kinds.nodes import group, modifier


def node_group() -> NodeTree:
    """The file's Sigma Bézier node group, built on first use."""
    return group.ensure_group()


def add_modifier(
    obj: Object,
    *,
    sigma: float = 1.0,
    phi: str = "cubic",
    samples: int = 64,
    thickness: float = 0.0,
    weight: str | None = None,
) -> NodesModifier:
    """Make the splines or edge chains of an object the control polygons of σ-curves.

    Args:
        obj: A curve or mesh object.
        sigma: From the chord (0) to the full curve (1).
        phi: A named φ, such as "sine(3)".
        samples: The points on each output spline.
        thickness: The radius of a tube; 0 outputs curves.
        weight: The name of an attribute that multiplies σ for each spline.
    """
    return modifier.add(obj, sigma, phi, samples, thickness, weight)


def to_modifier(obj: Object, *, samples: int = 64) -> NodesModifier:
    """Turn the native BEZIER curve `obj` into its control polygons with the modifier, keeping σ's animation.

    Each output spline gets `samples` points.
    """
    kind = kinds.require(obj, NativeCurve)
    bpy.context.view_layer.update()
    return modifier_form.to_modifier(kind, samples)
