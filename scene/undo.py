"""Keeping undo safe around what the handler changes.

Blender takes its undo step first and runs handlers afterwards. Undo then reloads only the data-blocks that differ
between two steps, and keeps the others as they are in memory. So a curve that the handler has given new keys could
be kept while those keys are freed, and likewise a driver while the object it was aimed at is freed.
"""

from typing import Any

import bpy

from . import native, properties, record, splines

_AIMED = "sigma_bezier_aimed"


def push() -> None:
    if bpy.ops.ed.undo_push.poll():
        bpy.ops.ed.undo_push(message="Refit σ-Curve")


def push_soon() -> None:
    """Give a refit by the handler an undo step of its own. An operator cannot be called from inside the handler."""
    if not (bpy.app.background or bpy.app.timers.is_registered(push)):
        bpy.app.timers.register(push)


def drop_unfitted_changes() -> None:
    """On the step between a new φ and its refit, put the old φ back: a refit here would again be in no step."""
    for obj in bpy.data.objects:
        if native.is_native(obj) and not record.locked(obj, obj.data) and native.pending(obj):
            seen = obj.data[record.KEY]["seen"]
            properties.put(obj, phi=seen["phi"], basis=seen["basis"])


def note_aimed(curve: Any) -> None:
    """Mark a curve whose driver the handler has aimed at another object."""
    curve.shape_keys[_AIMED] = True


def release_drivers() -> None:
    """Clear the targets of the marked drivers. The sync after the undo aims them again."""
    for curve in bpy.data.curves:
        if (
            curve.shape_keys
            and _AIMED in curve.shape_keys
            and not record.locked(curve)
            and (target := splines.driver_target(curve))
        ):
            target.id = None
