"""The sidebar and the menus. Drawing never writes."""

import bpy

from . import menus, sidebar, views

CLASSES = [menus.SIGMA_BEZIER_MT_object, *(value for name, value in vars(sidebar).items() if "_PT_" in name)]
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(CLASSES)


def register() -> None:
    views.register()
    _register_classes()
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).append(entry)


def unregister() -> None:
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).remove(entry)
    _unregister_classes()
    views.unregister()
