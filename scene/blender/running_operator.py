"""Telling whether a handler was set off from inside an operator, which may be holding an object that we want gone.

With a window, a timer waits until the operator is done. Without one there are no timers, and Blender has no flag to
read. But it lists a finished operator only if no other was running, so we run an empty one and look at the list.
"""

from itertools import count
from typing import ClassVar, Literal

import bpy
from bpy.props import IntProperty
from bpy.types import Context

_serials = count(1)


class _Probe(bpy.types.Operator):
    """Do nothing"""

    bl_idname = "wm.sigma_bezier_probe"
    bl_label = "Probe"
    bl_options = {"REGISTER", "INTERNAL"}
    is_running: ClassVar[bool] = False

    serial: IntProperty()

    def execute(
        self, context: Context
    ) -> set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]:
        return {"FINISHED"}


def is_inside_operator() -> bool:
    """For a Blender with no window."""
    # Calling an operator updates the scene, which calls the handler again.
    if _Probe.is_running:
        return True
    serial, _Probe.is_running = next(_serials), True
    try:
        bpy.ops.wm.sigma_bezier_probe("EXEC_DEFAULT", True, serial=serial)  # type: ignore[attr-defined]
    finally:
        _Probe.is_running = False
    return not any(
        isinstance(last, _Probe) and last.serial == serial for last in bpy.context.window_manager.operators[-1:]
    )


def register() -> None:
    if bpy.app.background:
        bpy.utils.register_class(_Probe)


def unregister() -> None:
    if bpy.app.background:
        bpy.utils.unregister_class(_Probe)
