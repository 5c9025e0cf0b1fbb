"""The panels of the sidebar's Sigma tab that make curves and surfaces, and shape meshes."""

from bpy.types import Context, UILayout

from ..operators import blends, cables, create, drawing, from_curve, nodes, surfaces, tables
from ..operators.base import Operator
from ..scene.editing import point_editing
from .widgets import Icon, Sidebar, entry


def _button(layout: UILayout, context: Context, operator: type[Operator], text: str, icon: Icon = "NONE") -> None:
    row = layout.row(align=True)
    row.enabled = not operator.hint(context)
    entry(row, operator.bl_idname.partition(".")[2], text=text, icon=icon)


# The same buttons stand in the same places whatever is selected, and those that do not fit it are greyed.
_IN_EDIT_MODE: dict[str, type[Operator]] = {
    "Cable": cables.SIGMA_BEZIER_OT_cable,
    "Blend": blends.SIGMA_BEZIER_OT_blend,
    "Surface": surfaces.SIGMA_BEZIER_OT_surface,
    "Loft": surfaces.SIGMA_BEZIER_OT_loft,
}
_IN_OBJECT_MODE: dict[str, type[Operator]] = {
    "Draw": drawing.SIGMA_BEZIER_OT_draw,
    "Starter": create.SIGMA_BEZIER_OT_add_curve,
    "From Objects": create.SIGMA_BEZIER_OT_from_objects,
    "From Curve": from_curve.SIGMA_BEZIER_OT_from_curve,
    "Cable": cables.SIGMA_BEZIER_OT_cable,
    "Blend": blends.SIGMA_BEZIER_OT_blend,
    "Loft": surfaces.SIGMA_BEZIER_OT_loft,
    "Import...": tables.SIGMA_BEZIER_OT_import_points,
    "Add Modifier": nodes.SIGMA_BEZIER_OT_add_modifier,
}


class SIGMA_BEZIER_PT_create(Sidebar):
    bl_label = "Create"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not point_editing.is_cage(context.active_object)

    def draw(self, context: Context) -> None:
        layout = self.layout
        main = layout.column()
        main.scale_y = 1.4
        _button(main, context, create.SIGMA_BEZIER_OT_from_selection, "Curve from Selection", "CURVE_BEZCURVE")
        column = layout.column(align=True)
        buttons = _IN_EDIT_MODE if context.mode == "EDIT_MESH" else _IN_OBJECT_MODE
        for number, (text, operator) in enumerate(buttons.items()):
            if number % 2 == 0:
                row = column.row(align=True)
            _button(row, context, operator, text)
        hint = create.SIGMA_BEZIER_OT_from_selection.hint(context)
        layout.label(text=hint, icon="INFO" if hint else "NONE")


class SIGMA_BEZIER_PT_loops(Sidebar):
    bl_label = "Edge Loops"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "EDIT_MESH" and not point_editing.is_cage(context.active_object)

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        for name in ("flow_loops", "shape_loops", "bridge", "fill"):
            entry(column, name)
