"""The sidebar, menus, keys, and what is drawn in the viewport. Drawing never writes."""

import bpy

from . import draw_tool, fields, handle, keymaps, making, menus, overlay, preferences, sidebar, tube

CLASSES = [
    value
    for module in (preferences, menus, sidebar, tube, making, handle)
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
    bpy.utils.register_tool(draw_tool.DrawTool, separator=True)
    for draw in (overlay.draw, draw_tool.draw):
        _drawing.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    while _drawing:
        bpy.types.SpaceView3D.draw_handler_remove(_drawing.pop(), "WINDOW")
    bpy.utils.unregister_tool(draw_tool.DrawTool)
    keymaps.unregister()
    for menu, entry in menus.ENTRIES.items():
        getattr(bpy.types, menu).remove(entry)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
    fields.unregister()
