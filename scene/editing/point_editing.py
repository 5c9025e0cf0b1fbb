"""Editing control points through a temporary mesh, the cage.

The cage is a marked child of its curve, so the file alone says whether an edit is under way, whatever was undone,
reopened or deleted. It exists only while it is in Edit Mode.
"""

from contextlib import suppress
from typing import cast

import bmesh
import bpy
import numpy as np
from bpy.types import Curve, Mesh, Object, Spline

from ...core.fitting.polygons import Polygons
from .. import kinds
from ..blender.viewport import select_only
from ..common import record, undo
from ..common.life_cycle import Keyed
from . import cage_values
from .cage_values import MARK


def is_cage(obj: Object | None) -> bool:
    return obj is not None and obj.type == "MESH" and bool(obj.get(MARK)) and not obj.library


def edited(obj: Object | None) -> Object | None:
    """The σ-object that a cage stands for; any other object stands for itself."""
    return obj.parent if is_cage(obj) else obj


def _splines(kind: Keyed) -> list[Spline]:
    return kind.holder.splines[:] if isinstance(kind.holder, Curve) else []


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
    mesh = bpy.data.meshes.new("Control Points")
    faces = kind.cage_faces(polygons)
    mesh.from_pydata(polygons.points.tolist(), [] if faces else polygons.edges().tolist(), faces)
    cage_values.attach(mesh, polygons, [spline.material_index for spline in _splines(kind)])
    for elements in (mesh.vertices, mesh.edges, mesh.polygons):
        elements.foreach_set("select", np.zeros(len(elements), dtype=bool))
    cage = bpy.data.objects.new(f"{obj.name} Control Points", mesh)
    cage.parent, cage.hide_render, cage.show_in_front, cage.display_type = obj, True, True, "WIRE"
    bpy.context.scene.collection.objects.link(cage)
    select_only(cage)
    # Not `context.tool_settings`: in 4.2, reading it leaves the context pointing at this scene, even once it is freed.
    bpy.context.scene.tool_settings.mesh_select_mode = (True, False, False)
    bpy.ops.object.mode_set(mode="EDIT")
    # Only now: a marked cage outside Edit Mode counts as finished.
    cage[MARK] = mesh[MARK] = True
    return cage


def _read(cage: Object, kind: Keyed) -> tuple[Polygons, list[int]]:
    """The polygons of a cage, and their material slots."""
    data = cast(Mesh, cage.data)
    mesh = bmesh.from_edit_mesh(data) if data.is_editmode else bmesh.new()
    if not data.is_editmode:
        mesh.from_mesh(data)
    mesh.verts.index_update()
    chains = kind.cage_chains(mesh, cage_values.ranks(mesh))
    points, order = np.array([vertex.co[:] for vertex in mesh.verts]), [i for chain in chains for i in chain.vertices]
    polygons = kind.polygons_type.of(
        [points[chain.vertices] for chain in chains],
        [chain.closed for chain in chains] or False,
        **{name: values[order] for name, values in cage_values.channels(mesh).items()},
    )
    return polygons, cage_values.materials(mesh, chains)


def follow(cage: Object) -> None:
    """Refit the curve to its cage. While the cage gives no curve, the last good shape stays."""
    if not (kind := kinds.editable(cage.parent)):
        return
    try:
        (new, materials), old = _read(cage, kind), kind.polygons
        pairs = (new.counts, old.counts), (new.cyclic, old.cyclic), (new.points, old.points.astype(np.float32))
        if not (all(np.array_equal(*pair) for pair in pairs) and cage_values.agree(new, old)):
            kind.prepare(points=new)()
            for spline, slot in zip(_splines(kind), materials, strict=False):
                if spline.material_index != slot:
                    spline.material_index = slot
        elif kind.obj["phi"] == kind.stored["phi"]:
            kind.keep_error("")
    except ValueError as error:
        kind.keep_error(error)


def is_over(cage: Object) -> bool:
    """Whether the user has left Edit Mode, or has removed the curve or the cage from the scene."""
    return not (cage.mode == "EDIT" and cage.users_scene and kinds.editable(cage.parent) and cage.parent.users_scene)


def sweep(everything: bool = False) -> None:
    """Finish the edits that are over, or all of them, and remove what they leave."""
    cages = [obj for obj in bpy.data.objects if is_cage(obj)]
    for cage in cages:
        if cage.mode != "EDIT" and any(other.mode == "EDIT" and other.parent == cage.parent for other in cages):
            _hand_over(cage)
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


def _hand_over(obj: Object) -> None:
    """Make an ordinary mesh of what Separate has taken from a cage."""
    mesh, place = cast(Mesh, obj.data), obj.parent.matrix_world @ obj.matrix_parent_inverse @ obj.matrix_basis
    del obj[MARK]
    mesh.pop(MARK, None)
    for name in mesh.attributes.keys():  # noqa: SIM118  Removing one moves the others.
        if name.startswith(record.KEY):
            mesh.attributes.remove(mesh.attributes[name])
    obj.parent, obj.matrix_world, obj.hide_render, obj.show_in_front = None, place, False, False
    obj.display_type = "TEXTURED"


def _finish(cage: Object) -> None:
    follow(cage)
    obj, was_active = cage.parent, bpy.context.view_layer.objects.active == cage
    # Unmarked, so that the updates which leaving Edit Mode sets off pass it by.
    del cage[MARK]
    if was_active and cage.mode == "EDIT":
        with suppress(RuntimeError):
            bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.objects.remove(cage)
    if was_active and obj and obj.name in bpy.context.view_layer.objects:
        select_only(obj)
