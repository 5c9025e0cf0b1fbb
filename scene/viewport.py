"""Making a new object the one the user works on."""

from typing import Any

import bpy


def select_only(obj: Any) -> None:
    """Leave any other mode, and make `obj` the only selected object, active, and part of a local view."""
    context: Any = bpy.context
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    for other in list(context.view_layer.objects.selected):
        if other:
            other.select_set(False)
    if getattr(context.space_data, "local_view", None):
        context.view_layer.update()
        obj.local_view_set(context.space_data, True)
    obj.select_set(True)
    context.view_layer.objects.active = obj
