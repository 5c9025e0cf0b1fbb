"""What the user sees: the selection, redrawing and rendering."""

from collections.abc import Iterable

import bpy
from bpy.types import Object, SpaceView3D


def redraw() -> None:
    """Writing custom properties or whole arrays tells no editor to draw again."""
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            area.tag_redraw()


def is_rendering() -> bool:
    """Whether a render runs beside the interface. Rewriting geometry then can crash Blender."""
    return bpy.app.is_job_running("RENDER")


def set_selected(objects: Iterable[Object]) -> None:
    context = bpy.context
    # The list has gaps where objects were removed since the last update.
    for obj in filter(None, context.view_layer.objects.selected[:]):
        obj.select_set(False)
    for obj in objects:
        obj.select_set(True)


def select_only(obj: Object, others: Iterable[Object] = ()) -> None:
    """Leave any other mode, and make these the only selected objects and part of a local view, with `obj` active."""
    context, objects = bpy.context, [obj, *others]
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    if isinstance(context.space_data, SpaceView3D) and context.space_data.local_view:
        context.view_layer.update()
        for one in objects:
            one.local_view_set(context.space_data, True)
    set_selected(objects)
    context.view_layer.objects.active = obj


def one_metre() -> float:
    """Its length in the scene's units. Blender's own primitives are sized by this."""
    units = bpy.context.scene.unit_settings
    return 1.0 if units.system == "NONE" else 1 / units.scale_length
