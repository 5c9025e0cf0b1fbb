"""Operators on curves that exist."""

from typing import Any

from bpy.props import FloatProperty

from .. import api
from ..scene import cage, native, record
from .base import CurveOperator, Operator, active_curve


class SIGMA_BEZIER_OT_edit_points(CurveOperator):
    """Edit the control polygon as ordinary vertices. Leave Edit Mode to finish"""

    bl_idname = "sigma_bezier.edit_points"
    bl_label = "Edit Control Points"

    def run(self, context: Any) -> str:
        api.edit_points(active_curve(context))
        return "Editing control points: leave Edit Mode to finish"


class SIGMA_BEZIER_OT_finish_editing(Operator):
    """Stop editing the control points, and keep the changes"""

    bl_idname = "sigma_bezier.finish_editing"
    bl_label = "Finish Editing"

    @classmethod
    def hint(cls, context: Any) -> str:
        return "" if cage.is_cage(context.active_object) else "No control points are being edited"

    def run(self, context: Any) -> str:
        api.finish_editing()
        return "Finished editing control points"


class SIGMA_BEZIER_OT_reverse(CurveOperator):
    """Run each spline the other way"""

    bl_idname = "sigma_bezier.reverse"
    bl_label = "Switch Direction"

    def run(self, context: Any) -> str:
        api.reverse_curve(active_curve(context))
        return "Switched the direction"


class SIGMA_BEZIER_OT_rebuild(CurveOperator):
    """Fit the splines to the control points again. This discards edits and shape keys that were made by hand"""

    bl_idname = "sigma_bezier.rebuild"
    bl_label = "Rebuild"

    def run(self, context: Any) -> str:
        api.update_curve(active_curve(context), force=True)
        return "Rebuilt the curve from its control points"


class SIGMA_BEZIER_OT_fit_to_length(CurveOperator):
    """Set σ so that the curve has a given length"""

    bl_idname = "sigma_bezier.fit_to_length"
    bl_label = "Fit to Length"
    native_only = False

    length: FloatProperty(
        name="Length", description="In world units, of all splines together", min=0.0, precision=4, unit="LENGTH"
    )

    def invoke(self, context: Any, event: Any) -> Any:
        try:
            self.length = api.curve_length(active_curve(context))
        except ValueError:
            return self.execute(context)
        return context.window_manager.invoke_props_dialog(self)

    def run(self, context: Any) -> str:
        return f"σ = {api.fit_to_length(active_curve(context), self.length):.4f}"


class SIGMA_BEZIER_OT_pull_to_cursor(CurveOperator):
    """Set σ so that the curve passes as near to the 3D cursor as it can"""

    bl_idname = "sigma_bezier.pull_to_cursor"
    bl_label = "Pull to 3D Cursor"
    native_only = False

    def run(self, context: Any) -> str:
        return f"σ = {api.pull_to_point(active_curve(context), context.scene.cursor.location):.4f}"


class SIGMA_BEZIER_OT_copy_settings(CurveOperator):
    """Copy σ, φ, basis, mode and thickness from the active σ-curve to the other selected ones"""

    bl_idname = "sigma_bezier.copy_settings"
    bl_label = "Copy Settings to Selected"
    native_only = False

    def run(self, context: Any) -> str:
        source = active_curve(context)
        targets = [obj for obj in context.selected_objects if obj != source and api.is_sigma_curve(obj)]
        if not targets:
            raise ValueError("Select other σ-curves too, with the one to copy from as the active object")
        api.copy_settings(source, targets)
        return f"Copied the settings to {len(targets)} curve(s)"


class SIGMA_BEZIER_OT_to_plain_curve(CurveOperator):
    """Keep the shape of the selected σ-curves as ordinary curves, for hand editing, Apply Transform, Alembic and USD"""

    bl_idname = "sigma_bezier.to_plain_curve"
    bl_label = "Convert to Plain Curve"

    def run(self, context: Any) -> str:
        curves = {active_curve(context), *filter(native.is_native, context.selected_objects)}
        for obj in curves:
            record.check_unlocked(obj, obj.data)
        for obj in curves:
            api.to_plain_curve(obj)
        return f"Converted {len(curves)} curve(s)"
