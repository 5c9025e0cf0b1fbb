"""Editing control points through a temporary mesh, the cage.

The cage is a marked child of its curve, so the file alone says whether an edit is under way, whatever was undone,
reopened or deleted. It exists only while it is in Edit Mode.
"""

from contextlib import suppress

import bpy
from bpy.types import Object

from .. import kinds
from ..blender.viewport import select_only
from ..common import record, undo
from ..common.life_cycle import Keyed
from . import cages
from .cage_values import MARK


def is_cage(obj: Object | None) -> bool:
    return obj is not None and obj.type == "MESH" and bool(obj.get(MARK)) and not obj.library


def edited(obj: Object | None) -> Object | None:
    """The σ-object that a cage stands for; any other object stands for itself."""
    return obj.parent if is_cage(obj) else obj


def begin(kind: Keyed) -> Object:
    """Show the control polygons as a mesh in Edit Mode, and return that mesh object."""
    obj = kind.obj
    record.check_unlocked(obj, kind.holder)
    if bpy.context.mode != "OBJECT":
        raise ValueError("Control points can be edited from Object Mode only")
    if not obj.visible_get():
        raise ValueError(f"{obj.name!r} is hidden: show it to edit its control points")
    polygons = kind.unedited_polygons()
    # Edit Mode's undo steps do not hold the curve, so the step that starts the edit must.
    undo.stamp(kind.holder)
    cage = cages.make(kind, polygons)
    bpy.context.scene.collection.objects.link(cage)
    select_only(cage)
    # Not `context.tool_settings`: in 4.2, reading it leaves the context pointing at this scene, even once it is freed.
    bpy.context.scene.tool_settings.mesh_select_mode = (True, False, False)
    bpy.ops.object.mode_set(mode="EDIT")
    # Only now: a marked cage outside Edit Mode counts as finished.
    cage[MARK] = cage.data[MARK] = True
    return cage


def is_over(cage: Object) -> bool:
    """Whether the user has left Edit Mode, or has removed the curve or the cage from the scene."""
    return not (cage.mode == "EDIT" and cage.users_scene and kinds.editable(cage.parent) and cage.parent.users_scene)


def sweep(everything: bool = False) -> None:
    """Finish the edits that are over, or all of them, and remove what they leave."""
    found = [obj for obj in bpy.data.objects if is_cage(obj)]
    for cage in found:
        if cage.mode != "EDIT" and any(other.mode == "EDIT" and other.parent == cage.parent for other in found):
            cages.make_ordinary(cage)
    # One at a time: finishing sets off updates, which may finish others.
    while over := next((obj for obj in bpy.data.objects if is_cage(obj) and (everything or is_over(obj))), None):
        _finish(over)
    for mesh in [mesh for mesh in bpy.data.meshes if not mesh.users and mesh.get(MARK)]:
        bpy.data.meshes.remove(mesh)


def finish_with_step(everything: bool = True) -> None:
    """Like `sweep`, for a caller that makes no undo step. Undo would go on in the removed cage, and crash."""
    editing = any(is_cage(obj) and obj.mode == "EDIT" for obj in bpy.data.objects)
    sweep(everything)
    if editing and not any(map(is_cage, bpy.data.objects)) and bpy.ops.ed.undo.poll():  # type: ignore[call-arg]
        bpy.ops.ed.undo_push(message="Finish Editing")


def _finish(cage: Object) -> None:
    cages.follow(cage)
    obj, was_active = cage.parent, bpy.context.view_layer.objects.active == cage
    # Unmarked, so that the updates which leaving Edit Mode sets off pass it by.
    del cage[MARK]
    if was_active and cage.mode == "EDIT":
        with suppress(RuntimeError):
            bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.objects.remove(cage)
    if was_active and obj and obj.name in bpy.context.view_layer.objects:
        select_only(obj)
