"""Blender's handlers. None runs on a frame change or during a render: rewriting splines there can crash Blender."""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from . import cage, native, undo
from .nodes import modifier
from .sync import sync


def _sync_object(obj: Any) -> None:
    if native.is_native(obj):
        if sync(obj):
            undo.push_soon()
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
def _before_update(*_: Any) -> None:
    """Keep `_on_update` last, so that no other handler finds the keys that a refit frees among the updates.

    Updating the depsgraph again from inside the handler would clear them too, but that crashes Blender.
    """
    handlers = bpy.app.handlers.depsgraph_update_post
    if _on_update in handlers[:-1]:
        handlers.remove(_on_update)
        handlers.append(_on_update)


@persistent
def _on_load(*_: Any) -> None:
    cage.sweep(everything=True)
    _sync_all()


@persistent
def _on_save(*_: Any) -> None:
    _sync_all()


@persistent
def _before_undo(*_: Any) -> None:
    undo.let_go()


@persistent
def _on_undo(*_: Any) -> None:
    undo.drop_unfitted_changes()
    cage.sweep()
    undo.restore_keys()
    _sync_all()


_HANDLERS = {
    "depsgraph_update_pre": _before_update,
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
    for timer in filter(bpy.app.timers.is_registered, (_catch_up, undo.push)):
        bpy.app.timers.unregister(timer)
    if hasattr(bpy.data, "objects"):
        cage.sweep(everything=True)
