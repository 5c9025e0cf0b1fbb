"""The panels of the sidebar's Sigma tab that make curves and surfaces, and shape meshes."""

from bpy.types import Context, UILayout

from ..operators import blends, cables, create, from_curve, nodes, surfaces, tables
from ..operators.base import Operator, active_kind
from ..scene.editing import point_editing
from .widgets import Icon, Sidebar, entry, paragraph


def _button(layout: UILayout, context: Context, operator: type[Operator], text: str, icon: Icon = "NONE") -> None:
    row = layout.row(align=True)
    row.enabled = not operator.hint(context)
    entry(row, operator.bl_idname.partition(".")[2], text=text, icon=icon)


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
        if hint := create.SIGMA_BEZIER_OT_from_selection.hint(context):
            paragraph(layout, context, hint, "INFO")
        column = layout.column(align=True)
        if context.mode == "EDIT_MESH":
            row = column.row(align=True)
            _button(row, context, cables.SIGMA_BEZIER_OT_cable, "Cable")
            _button(row, context, blends.SIGMA_BEZIER_OT_blend, "Blend")
            row = column.row(align=True)
            _button(row, context, surfaces.SIGMA_BEZIER_OT_surface, "Surface")
            _button(row, context, surfaces.SIGMA_BEZIER_OT_loft, "Loft")
            return
        row = column.row(align=True)
        _button(row, context, create.SIGMA_BEZIER_OT_from_objects, "From Objects")
        _button(row, context, from_curve.SIGMA_BEZIER_OT_from_curve, "From Curve")
        row = column.row(align=True)
        _button(row, context, create.SIGMA_BEZIER_OT_add_curve, "Starter")
        _button(row, context, tables.SIGMA_BEZIER_OT_import_points, "Import...")
        if len(context.selected_objects) > 1 and not surfaces.SIGMA_BEZIER_OT_loft.hint(context):
            row = column.row(align=True)
            _button(row, context, blends.SIGMA_BEZIER_OT_blend, "Blend")
            _button(row, context, surfaces.SIGMA_BEZIER_OT_loft, "Loft")
        elif not active_kind(context):
            _button(column, context, nodes.SIGMA_BEZIER_OT_add_modifier, "Add Modifier", "GEOMETRY_NODES")


class SIGMA_BEZIER_PT_loops(Sidebar):
    bl_label = "Edge Loops"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "EDIT_MESH" and not point_editing.is_cage(context.active_object)

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        for name in ("flow_loops", "shape_loops", "bridge"):
            entry(column, name)
