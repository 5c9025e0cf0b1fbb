"""Operators for the Geometry Nodes form."""

from typing import Any

from bpy.props import IntProperty

from .. import api
from ..scene.nodes.group import MAX_SAMPLES
from .base import CurveOperator, Operator, active_curve
from .options import PhiOptions, thickness_property


class SampleOptions:
    samples: IntProperty(name="Samples", description="Points on each output spline", default=64, min=2, max=MAX_SAMPLES)


class SIGMA_BEZIER_OT_add_modifier(PhiOptions, SampleOptions, Operator):
    """Add the Geometry Nodes modifier, so that the active object's splines or edge chains become control polygons"""

    bl_idname = "sigma_bezier.add_modifier"
    bl_label = "Add Sigma Modifier"

    thickness: thickness_property()

    @classmethod
    def hint(cls, context: Any) -> str:
        if getattr(context.active_object, "type", "") not in ("CURVE", "MESH"):
            return "Select a curve or a mesh"
        return super().hint(context)

    def run(self, context: Any) -> str:
        options = {name: getattr(self, name) for name in ("sigma", "phi", "samples", "thickness")}
        api.add_modifier(context.active_object, **options)
        return "Added the Sigma Bézier modifier"

    def draw(self, context: Any) -> None:
        self.draw_system(self.layout)
        self.layout.prop(self, "samples")
        self.layout.prop(self, "thickness")


class SIGMA_BEZIER_OT_to_modifier(SampleOptions, CurveOperator):
    """Turn the curve into its control polygon with the Geometry Nodes modifier, for hooks and armatures"""

    bl_idname = "sigma_bezier.to_modifier"
    bl_label = "Convert to Modifier"
    # Its result is no native curve, and the redo panel polls on that.
    native_only = False

    def run(self, context: Any) -> str:
        api.to_modifier(active_curve(context), samples=self.samples)
        return "Converted to the Sigma Bézier modifier"
