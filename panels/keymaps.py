"""Keys. Each operator polls or passes the key on, so Blender's own use of it stays wherever ours does not apply."""

import bpy

_KEYS = {
    "Object Non-modal": [("toggle_editing", "TAB", False, False)],
    "Object Mode": [("join", "J", True, False)],
    "Mesh": [("scale_radius", "S", False, True), ("tilt", "T", True, False)],
}


def register() -> None:
    for name, keys in _KEYS.items():
        if config := bpy.context.window_manager.keyconfigs.addon:
            items = config.keymaps.new(name=name).keymap_items
            for operator, key, ctrl, alt in keys:
                items.new(f"sigma_bezier.{operator}", key, "PRESS", ctrl=ctrl, alt=alt)  # type: ignore[arg-type]


def unregister() -> None:
    config = bpy.context.window_manager.keyconfigs.addon
    for keymap in config.keymaps if config else ():
        for item in [item for item in keymap.keymap_items if item.idname.startswith("sigma_bezier.")]:
            keymap.keymap_items.remove(item)
