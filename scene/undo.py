"""Keeping undo safe around what the handler changes.

Blender takes its undo step first and runs handlers afterwards. Undo then reloads only the data-blocks that differ
between two steps, and keeps the others as they are in memory. So a curve that the handler has given new keys could
be kept while those keys are freed, and likewise a driver while the object it was aimed at is freed.
"""

from contextlib import suppress
from typing import Any

import bpy

from . import native, properties, record, splines

_AIMED = "sigma_bezier_aimed"
_LOOSE = "sigma_bezier_loose"


def _editable() -> list[Any]:
    return [obj for obj in bpy.data.objects if native.is_editable(obj)]


def push() -> None:
    with suppress(RuntimeError):  # Its poll fails where there is no undo stack.
        bpy.ops.ed.undo_push(message="Refit σ-Curve")


def push_soon() -> None:
    """Give a refit by the handler an undo step of its own. An operator cannot be called from inside the handler."""
    if not (bpy.app.background or bpy.app.timers.is_registered(push)):
        bpy.app.timers.register(push)


def drop_unfitted_changes() -> None:
    """On the step between a new φ and its refit, put the old φ back: a refit here would again be in no step."""
    for obj in _editable():
        if native.pending(obj):
            seen = obj.data[record.KEY]["seen"]
            properties.put(obj, phi=seen["phi"], basis=seen["basis"])


def note_aimed(curve: Any) -> None:
    """Mark a curve whose driver the handler has aimed at another object."""
    curve.shape_keys[_AIMED] = True


def note_loose_keys(curve: Any, loose: bool = True) -> None:
    """Mark keys that may be in no undo step. Edit Mode's steps hold the cage only, and none can be added for them."""
    if loose:
        curve.shape_keys[_LOOSE] = True
    elif curve.shape_keys:
        curve.shape_keys.pop(_LOOSE, None)


def let_go() -> None:
    """Before an undo, cut every link that it could leave dangling."""
    for obj in _editable():
        keys = obj.data.shape_keys
        if keys and _LOOSE in keys and not native.hand_edit(obj):
            obj.shape_key_clear()
            obj.data[record.KEY][_LOOSE] = True
        elif keys and _AIMED in keys and (target := splines.driver_target(obj.data)):
            target.id = None


def restore_keys() -> None:
    """After an undo, rebuild the curves that it has kept as `let_go` left them. The next sync aims the drivers."""
    for obj in _editable():
        if _LOOSE in obj.data[record.KEY]:
            bpy.data.batch_remove([keys for keys in bpy.data.shape_keys if keys.user == obj.data])
            native.prepare(obj, force=True)()
            note_loose_keys(obj.data)
