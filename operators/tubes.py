"""Operators for the tube around a curve."""

from bpy.props import BoolProperty
from bpy.types import Context

from ..scene import kinds
from ..scene.kinds.tube.tubed import Tubed
from .base import CurveOperator, counted


def tube_property() -> object:
    description = "Make the thickness with a Tube, and not with Blender's bevel"
    return BoolProperty(name="Tube", description=description, options={"HIDDEN", "SKIP_SAVE"})


def _selected(context: Context) -> list[Tubed]:
    return kinds.among(dict.fromkeys([context.object, *context.selected_objects]), Tubed)


class SIGMA_BEZIER_OT_add_tube(CurveOperator):
    """Give the selected σ-curves a light, closed tube with UVs, which can also be a strap, a rope or a chain"""

    bl_idname = "sigma_bezier.add_tube"
    bl_label = "Add Tube"
    wanted = Tubed

    def run(self, context: Context) -> str:
        updates = [kind.prepare_tube({}) for kind in _selected(context)]
        for update in updates:
            update()
        return f"Gave a tube to {counted(len(updates), 'curve')}. Its settings are under Tube"


class SIGMA_BEZIER_OT_remove_tube(CurveOperator):
    """Take the tube from the active σ-curve, and give it back a plain thickness"""

    bl_idname = "sigma_bezier.remove_tube"
    bl_label = "Remove Tube"
    wanted = Tubed

    def run(self, context: Context) -> str:
        kinds.require(context.object, Tubed).remove_tube()
        return "Removed the tube"
