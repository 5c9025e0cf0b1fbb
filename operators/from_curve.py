"""The operator that makes curves and text live."""

from bpy.props import BoolProperty
from bpy.types import Context, Object

from .. import api
from ..scene.selection import source_curves
from .create import FromSelected
from .options import thickness_property


class SIGMA_BEZIER_OT_from_curve(FromSelected):
    """Make a σ-curve from the active curve or text"""

    bl_idname = "sigma_bezier.from_curve"
    bl_label = "Sigma Curve from Curve"

    keep_shape: BoolProperty(
        name="Keep Shape",
        description="Be exactly the source at σ = 1. When off, the source's points become the control points",
    )
    thickness: thickness_property("Radius of a tube around the curve; at 0 it takes the source's bevel")

    @classmethod
    def hint(cls, context: Context) -> str:
        is_curve = getattr(context.active_object, "type", "") in ("CURVE", "FONT")
        return super().hint(context) or ("" if is_curve else "Select a curve or a text")

    def make(self, context: Context) -> tuple[Object, str]:
        if hint := self.hint(context):
            raise ValueError(hint)
        source = context.active_object
        how = f"of {source.name!r}"
        if self.keep_shape and not source_curves.has_pieces(source):
            self.keep_shape, how = False, f"{how}. It has no Bézier pieces to keep, so its points were used"
        self.keep_shape |= source.type == "FONT"
        if self.keep_shape:
            options = self.settings()
        else:
            polygons = source_curves.control_polygons(source)
            options = self.curve_options(polygons.counts.tolist(), polygons.cyclic.tolist())
        # A script that asks for no thickness gets none, as it always has.
        if not self.thickness and (self.keep_shape or not self.properties.is_property_set("thickness")):
            del options["thickness"]
        return api.create_from_curve(source, keep_shape=self.keep_shape, **options), how

    def draw(self, context: Context) -> None:
        if self.keep_shape:
            self.draw_system(self.layout)
            self.layout.prop(self, "thickness")
        else:
            self.draw_curve(self.layout)
        self.layout.prop(self, "keep_shape")
