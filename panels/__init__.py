"""The sidebar, menus, keys, and what is drawn in the viewport. Drawing never writes."""

import bpy

from . import fields, handle, keymaps, making, menus, overlay, preferences, sidebar

CLASSES = [
    value
    for module in (preferences, menus, sidebar, making, handle)
    for name, value in vars(module).items()
    if name.startswith("SIGMA_BEZIER_") and value.__module__ == module.__name__
]
# Blender hands out a token for a drawing function, and wants it back.
_drawing: list[object] = []


def register() -> None:
    fields.register()
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).append(entry)
    keymaps.register()
    _drawing.append(bpy.types.SpaceView3D.draw_handler_add(overlay.draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_drawing.pop(), "WINDOW")
    keymaps.unregister()
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).remove(entry)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
    fields.unregister()
