"""Entries in Blender's own menus, which also make the operators searchable."""

import bpy
from bpy.types import Context, Menu


def _vertex(menu: Menu, context: Context) -> None:
    menu.layout.separator()
    menu.layout.operator("sigma_bezier.from_selection", icon="CURVE_BEZCURVE")
    menu.layout.operator("sigma_bezier.cable")


def _edge(menu: Menu, context: Context) -> None:
    menu.layout.separator()
    menu.layout.operator("sigma_bezier.shape_loops", text="Sigma Shape Loops")


def _add_curve(menu: Menu, context: Context) -> None:
    menu.layout.separator()
    menu.layout.operator("sigma_bezier.add_curve", icon="CURVE_BEZCURVE")


def _object(menu: Menu, context: Context) -> None:
    menu.layout.separator()
    menu.layout.menu("SIGMA_BEZIER_MT_object")


def _import(menu: Menu, context: Context) -> None:
    menu.layout.operator("sigma_bezier.import_points", text="Points as Sigma Curve (.csv, .txt)")


class SIGMA_BEZIER_MT_object(bpy.types.Menu):
    bl_label = "Sigma Bézier"

    def draw(self, context: Context) -> None:
        layout = self.layout
        for names in (
            ("from_objects", "from_curve", "add_modifier"),
            ("edit_points", "reverse", "fit_to_length", "pull_to_cursor", "copy_settings"),
            ("rebuild", "to_plain_curve", "to_modifier"),
        ):
            for name in names:
                layout.operator(f"sigma_bezier.{name}")
            layout.separator()


ENTRIES = {
    "VIEW3D_MT_edit_mesh_vertices": _vertex,
    "VIEW3D_MT_edit_mesh_edges": _edge,
    "VIEW3D_MT_curve_add": _add_curve,
    "VIEW3D_MT_object": _object,
    "TOPBAR_MT_file_import": _import,
}
