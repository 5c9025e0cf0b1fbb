"""Operators for the Geometry Nodes form."""

from bpy.props import IntProperty
from bpy.types import Context

from .. import api
from ..scene.kinds.nodes.group import MAX_SAMPLES
from .base import CurveOperator
from .options import PhiOptions, thickness_property


class SampleOptions:
    samples: IntProperty(name="Samples", description="Points on each output spline", default=64, min=2, max=MAX_SAMPLES)


class SIGMA_BEZIER_OT_add_modifier(PhiOptions, SampleOptions):
    """Add the Geometry Nodes modifier, so that the active object's splines or edge chains become control polygons"""

    bl_idname = "sigma_bezier.add_modifier"
    bl_label = "Add Sigma Modifier"

    thickness: thickness_property()

    @classmethod
    def hint(cls, context: Context) -> str:
        if getattr(context.active_object, "type", "") not in ("CURVE", "MESH"):
            return "Select a curve or a mesh"
        return super().hint(context)

    def run(self, context: Context) -> str:
        options = {name: getattr(self, name) for name in ("sigma", "phi", "samples", "thickness")}
        api.add_modifier(context.active_object, **options)
        return "Added the Sigma Bézier modifier"

    def draw(self, context: Context) -> None:
        self.draw_system(self.layout)
        self.layout.prop(self, "samples")
        self.layout.prop(self, "thickness")


class SIGMA_BEZIER_OT_to_modifier(SampleOptions, CurveOperator):
    """Turn the curve into its control polygon with the Geometry Nodes modifier, for hooks and armatures"""

    bl_idname = "sigma_bezier.to_modifier"
    bl_label = "Convert to Modifier"
    # It wants no particular kind: its result is no native curve, and the redo panel polls on that.

    def run(self, context: Context) -> str:
        api.to_modifier(context.active_object, samples=self.samples)
        return "Converted to the Sigma Bézier modifier"
