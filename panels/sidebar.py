"""The Sigma tab of the 3D Viewport's sidebar."""

import textwrap
from contextlib import suppress
from typing import Any

import bpy

from ..operators import create, mesh, nodes, tables
from ..operators.base import active_curve
from ..scene import cage, measure, native, properties, record, versions
from ..scene.nodes import modifier
from ..scene.status import is_small, status
from .views import PREFIX, SPECS


def _paragraph(layout: Any, context: Any, text: str, icon: str) -> None:
    """Labels do not wrap by themselves."""
    width = context.region.width / (context.preferences.system.ui_scale or 1) if context.region else 280
    column = layout.column(align=True)
    for number, line in enumerate(textwrap.wrap(text, max(16, int((width - 85) / 6.2)))):
        column.label(text=line, icon="BLANK1" if number else icon)


def _button(layout: Any, context: Any, operator: Any, text: str, icon: str) -> None:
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
    def poll(cls, context: Any) -> bool:
        return not cage.is_cage(context.active_object)

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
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
        if not active_curve(context):
            _button(column, context, nodes.SIGMA_BEZIER_OT_add_modifier, "Add Modifier", "GEOMETRY_NODES")


class CurvePanel(Sidebar):
    """Shown for the active σ-curve, and greyed out if that is read-only."""

    native_only = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        obj = active_curve(context)
        return bool(obj) and (not cls.native_only or (native.is_native(obj) and context.mode == "OBJECT"))

    def column(self, obj: Any) -> Any:
        layout: Any = self.layout
        column = layout.column()
        column.use_property_split, column.use_property_decorate = True, False
        column.enabled = not (record.locked(obj, obj.data) if native.is_native(obj) else record.locked(obj))
        return column


class SIGMA_BEZIER_PT_curve(CurvePanel):
    bl_label = "σ-Curve"

    def draw(self, context: Any) -> None:
        obj = active_curve(context)
        is_native, found = native.is_native(obj), status(obj, quick=True)
        column = self.column(obj)
        driving = native.owner(obj)
        if "sigma" in driving:
            row = column.row()
            row.use_property_split, row.scale_y = False, 1.4
            row.prop(driving, properties.SIGMA_PATH, text="σ", slider=True)
        for kind in ("phi", "basis") if is_native else ("phi",):
            SPECS[kind].draw(column, obj, PREFIX + kind)
        if is_native:
            column.prop(obj.data, "bevel_depth", text="Thickness")
        else:
            with suppress(KeyError):
                for name in ("Thickness", "Samples"):
                    column.prop(*versions.input_property(modifier.find(obj), name), text=name)
        for note in found.notes:
            _paragraph(column, context, note, "INFO")
        if cage.is_cage(context.active_object):
            column.operator("sigma_bezier.finish_editing", icon="CHECKMARK")
        elif is_native:
            column.operator("sigma_bezier.edit_points", icon="EDITMODE_HLT")
        self.draw_messages(context, found)

    def draw_messages(self, context: Any, found: Any) -> None:
        layout: Any = self.layout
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


class SIGMA_BEZIER_PT_points(CurvePanel):
    bl_label = "Points"
    bl_parent_id = "SIGMA_BEZIER_PT_curve"
    native_only = True

    def draw(self, context: Any) -> None:
        obj = active_curve(context)
        column = self.column(obj)
        through = ("continuity", "no_overshoot", "graph") if getattr(obj, PREFIX + "mode") == "THROUGH" else ()
        for name in ("mode", *through, "cyclic", "tolerance"):
            column.prop(obj, PREFIX + name)
        column.operator("sigma_bezier.reverse", icon="ARROW_LEFTRIGHT")


class SIGMA_BEZIER_PT_tools(CurvePanel):
    bl_label = "Tools"
    bl_parent_id = "SIGMA_BEZIER_PT_curve"

    def draw(self, context: Any) -> None:
        obj = active_curve(context)
        column = self.column(obj)
        if is_small(obj) and not obj.data.is_editmode:
            with suppress(KeyError, TypeError, ValueError):
                length = measure.world_shape(obj).length(native.owner(obj)["sigma"])
                column.label(text=f"Length: {_in_units(length, context.scene.unit_settings)}")
        fits = column.column(align=True)
        fits.operator("sigma_bezier.fit_to_length", text="Fit to Length...", icon="DRIVER_DISTANCE")
        fits.operator("sigma_bezier.pull_to_cursor", icon="PIVOT_CURSOR")
        rest = column.column(align=True)
        rest.operator("sigma_bezier.copy_settings", icon="COPYDOWN")
        if native.is_native(obj):
            rest.operator("sigma_bezier.to_plain_curve", icon="CURVE_DATA")
            rest.operator("sigma_bezier.to_modifier", icon="GEOMETRY_NODES")


def _in_units(length: float, units: Any) -> str:
    if units.system == "NONE":
        return f"{length:.5g}"
    return bpy.utils.units.to_string(units.system, "LENGTH", length * units.scale_length, precision=5)
