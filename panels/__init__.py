"""The sidebar and the menus. Drawing never writes."""

import bpy

from . import fields, menus, sidebar

CLASSES = [menus.SIGMA_BEZIER_MT_object, *(value for name, value in vars(sidebar).items() if "_PT_" in name)]


def register() -> None:
    fields.register()
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).append(entry)


def unregister() -> None:
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).remove(entry)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
    fields.unregister()
