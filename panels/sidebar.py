"""The Sigma tab of the 3D Viewport's sidebar."""

import textwrap
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar

import bpy
from bpy.types import Context, UILayout, UnitSettings

from ..core.modes import MODES
from ..operators import create, mesh, nodes, tables
from ..operators.base import Operator, active_kind
from ..scene import point_editing, properties
from ..scene.kind import Kind
from ..scene.native.curve import NativeCurve
from ..scene.status import Status
from .fields import PREFIX, SPECS

Icon = Any
"""The name of one of Blender's icons."""


def _paragraph(layout: UILayout, context: Context, text: str, icon: Icon) -> None:
    """Labels do not wrap by themselves."""
    width = context.region.width / (context.preferences.system.ui_scale or 1) if context.region else 280
    column = layout.column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(16, int((width - 85) / 6.2)))):
        column.label(text=line, icon="BLANK1" if number else icon)


def _button(layout: UILayout, context: Context, operator: type[Operator], text: str, icon: Icon) -> None:
    row = layout.row(align=True)
    row.enabled = not operator.hint(context)
    row.operator(operator.bl_idname, text=text, icon=icon)


class Sidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Sigma"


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
            _paragraph(layout, context, hint, "INFO")
        column = layout.column(align=True)
        if context.mode == "EDIT_MESH":
            _button(column, context, create.SIGMA_BEZIER_OT_cable, "Cable", "SPHERECURVE")
            _button(column, context, mesh.SIGMA_BEZIER_OT_shape_loops, "Shape Loops", "MOD_SMOOTH")
            return
        row = column.row(align=True)
        _button(row, context, create.SIGMA_BEZIER_OT_from_objects, "From Objects", "NONE")
        _button(row, context, create.SIGMA_BEZIER_OT_from_curve, "From Curve", "NONE")
        row = column.row(align=True)
        _button(row, context, create.SIGMA_BEZIER_OT_add_curve, "Starter", "NONE")
        _button(row, context, tables.SIGMA_BEZIER_OT_import_points, "Import...", "NONE")
        if not active_kind(context):
            _button(column, context, nodes.SIGMA_BEZIER_OT_add_modifier, "Add Modifier", "GEOMETRY_NODES")


class KindPanel(Sidebar):
    """Shown for the active σ-object if it is of the wanted kind, and greyed out if that is read-only."""

    wanted: ClassVar[type[Kind]] = Kind
    draw_kind: Callable[[Context, UILayout, Kind], None]

    @classmethod
    def poll(cls, context: Context) -> bool:
        return isinstance(active_kind(context), cls.wanted) and (cls.wanted is Kind or context.mode == "OBJECT")

    def draw(self, context: Context) -> None:
        if kind := active_kind(context):
            column = self.layout.column()
            column.use_property_split, column.use_property_decorate = True, False
            column.enabled = not kind.locked
            self.draw_kind(context, column, kind)


class SIGMA_BEZIER_PT_curve(KindPanel):
    bl_label = "σ-Curve"

    def draw_kind(self, context: Context, column: UILayout, kind: Kind) -> None:
        found = kind.status(quick=True)
        if kind.owner.get("sigma") is not None:
            row = column.row()
            row.use_property_split, row.scale_y = False, 1.4
            row.prop(kind.owner, properties.SIGMA_PATH, text="σ", slider=True)
        for name, spec in SPECS.items():
            if name in kind.accepts:
                spec.draw(column, kind.obj, PREFIX + name)
        for data, path, label in kind.fields():
            column.prop(data, path, text=label)
        for note in found.notes:
            _paragraph(column, context, note, "INFO")
        if point_editing.is_cage(context.active_object):
            column.operator("sigma_bezier.finish_editing", icon="CHECKMARK")
        elif "points" in kind.accepts:
            column.operator("sigma_bezier.edit_points", icon="EDITMODE_HLT")
        self.draw_messages(context, found)

    def draw_messages(self, context: Context, found: Status) -> None:
        layout = self.layout
        if found.locked:
            _paragraph(layout.box(), context, found.locked, "LOCKED")
        elif found.hand_edit:
            box = layout.box()
            _paragraph(box, context, f"{found.hand_edit}, so only σ still changes it.", "ERROR")
            box.operator("sigma_bezier.rebuild", icon="FILE_REFRESH")
            box.operator("sigma_bezier.to_plain_curve", icon="CURVE_DATA")
        elif found.error:
            box = layout.box()
            box.alert = True
            _paragraph(box, context, found.error, "ERROR")


class SIGMA_BEZIER_PT_points(KindPanel):
    bl_label = "Points"
    bl_parent_id = "SIGMA_BEZIER_PT_curve"
    wanted = NativeCurve

    def draw_kind(self, context: Context, column: UILayout, kind: Kind) -> None:
        own = [option.name for option in MODES[getattr(kind.obj, PREFIX + "mode")].options]
        for name in ("mode", *own, "cyclic", "tolerance"):
            column.prop(kind.obj, PREFIX + name)
        column.operator("sigma_bezier.reverse", icon="ARROW_LEFTRIGHT")


class SIGMA_BEZIER_PT_tools(KindPanel):
    bl_label = "Tools"
    bl_parent_id = "SIGMA_BEZIER_PT_curve"

    def draw_kind(self, context: Context, column: UILayout, kind: Kind) -> None:
        if kind.is_small and context.mode != "EDIT_CURVE":
            with suppress(KeyError, TypeError, ValueError):
                column.label(
                    text=f"Length: {_in_units(kind.measure().length(kind.sigma), context.scene.unit_settings)}"
                )
        fits = column.column(align=True)
        fits.operator("sigma_bezier.fit_to_length", text="Fit to Length...", icon="DRIVER_DISTANCE")
        fits.operator("sigma_bezier.pull_to_cursor", icon="PIVOT_CURSOR")
        rest = column.column(align=True)
        rest.operator("sigma_bezier.copy_settings", icon="COPYDOWN")
        if "points" in kind.accepts:
            rest.operator("sigma_bezier.to_plain_curve", icon="CURVE_DATA")
            rest.operator("sigma_bezier.to_modifier", icon="GEOMETRY_NODES")


def _in_units(length: float, units: UnitSettings) -> str:
    if units.system == "NONE":
        return f"{length:.5g}"
    return bpy.utils.units.to_string(units.system, "LENGTH", length * units.scale_length, precision=5)
