"""Blender's handlers. None runs on a frame change or during a render: rewriting splines there can crash Blender."""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from . import cage, native
from .nodes import modifier
from .sync import sync


def _sync_object(obj: Any) -> None:
    if native.is_native(obj):
        sync(obj)
    elif modifier.find(obj):
        modifier.sync(obj)
    elif cage.is_cage(obj) and not cage.is_over(obj):
        cage.follow(obj)


def _sync_all() -> None:
    for obj in bpy.data.objects:
        _sync_object(obj)


def _catch_up() -> float | None:
    if bpy.app.is_job_running("RENDER"):
        return 0.5
    cage.sweep()
    _sync_all()
    return None


def _later() -> None:
    if not bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.register(_catch_up)


@persistent
def _on_update(scene: Any, depsgraph: Any) -> None:
    if depsgraph.mode != "VIEWPORT":
        return
    if bpy.app.is_job_running("RENDER"):
        _later()
        return
    # Listing the updates walks the whole graph. A changed property tags the object's data too; a move does not.
    updates = depsgraph.updates if any(map(depsgraph.id_type_updated, ("CURVE", "MESH", "KEY", "ACTION"))) else ()
    found = [update.id.original for update in updates if isinstance(update.id, bpy.types.Object)]
    for obj in found:
        _sync_object(obj)
    if any(cage.is_cage(obj) and cage.is_over(obj) for obj in (*found, depsgraph.view_layer.objects.active)):
        # An operator may be holding the cage right now. Timers run between operators, but only with a window.
        (cage.sweep if bpy.app.background else _later)()


@persistent
def _on_load(*_: Any) -> None:
    cage.sweep(everything=True)
    _sync_all()


@persistent
def _on_save(*_: Any) -> None:
    _sync_all()


@persistent
def _before_undo(*_: Any) -> None:
    for obj in filter(native.is_editable, bpy.data.objects):
        native.let_go(obj)


@persistent
def _on_undo(*_: Any) -> None:
    for obj in filter(native.is_editable, bpy.data.objects):
        native.mend(obj)
    cage.sweep()
    _sync_all()


_HANDLERS = {
    "depsgraph_update_post": _on_update,
    "load_post": _on_load,
    "save_pre": _on_save,
    "undo_pre": _before_undo,
    "redo_pre": _before_undo,
    "undo_post": _on_undo,
    "redo_post": _on_undo,
}


def register() -> None:
    for name, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, name).append(handler)


def unregister() -> None:
    for name, handler in _HANDLERS.items():
        if handler in (handlers := getattr(bpy.app.handlers, name)):
            handlers.remove(handler)
    if bpy.app.timers.is_registered(_catch_up):
        bpy.app.timers.unregister(_catch_up)
    if hasattr(bpy.data, "objects"):
        cage.sweep(everything=True)
