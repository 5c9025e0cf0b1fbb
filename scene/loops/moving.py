"""Shape Loops and Flow Loops on the meshes in Edit Mode. No mesh changes until the moves of all are known."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import bmesh
import numpy as np
from bpy.types import Object

from ...core.arrays import dot
from ...core.checks import Array, Mask, as_number
from ...core.loops.edited_mesh import EditedMesh
from ...core.loops.flow import Flow, flowed
from ...core.loops.folds import safe_shares
from ...core.loops.shaping import Shaping, shaped_chains
from ...core.loops.symmetry import clipped, mirrored
from ..blender.progress import showing_progress
from ..selection.mesh_selection import edited_meshes, mesh_of
from .reading import clipping_planes, linear_part, surface_of


class Restraint:
    """The options that hold a move back, checked."""

    def __init__(self, influence: float, lock: Sequence[bool], allow_folds: bool) -> None:
        if np.shape(lock) != (3,):
            raise ValueError("lock needs three flags, for X, Y and Z")
        self.weights = as_number(influence, "The influence", 0.0, 1.0) * ~np.array(lock, dtype=bool)
        self.allow_folds = bool(allow_folds)


class Outcome(NamedTuple):
    """What a tool worked on, how many vertices were selected, and how many stopped short so that no face folds."""

    done: int
    selected: int
    held: int


def _symmetric(obj: Object, points: Array, moves: Array, hidden: Mask) -> Array:
    """Moves in the mesh's own space, made to obey its symmetry and its Mirror modifiers."""
    for axis, name in enumerate("xyz"):
        if getattr(obj.data, f"use_mirror_{name}"):
            moves = mirrored(points, moves, axis, ~hidden)
    for plane in clipping_planes(obj):
        moves = clipped(points, moves, *plane)
    return moves


def _write(obj: Object, points: Array, moves: Array) -> None:
    mesh, (moved,) = bmesh.from_edit_mesh(mesh_of(obj)), dot(moves, moves).nonzero()
    vertices = mesh.verts
    vertices.ensure_lookup_table()
    # Columns, as a list for each vertex would keep the garbage collector busy.
    for index, x, y, z in zip(moved.tolist(), *(points + moves).T[:, moved].tolist(), strict=True):
        vertices[index].co = x, y, z
    mesh.normal_update()
    bmesh.update_edit_mesh(mesh_of(obj), destructive=False)


def _move(tool: Callable[[EditedMesh], tuple[Array, int]], restraint: Restraint, refusal: str) -> Outcome:
    """`tool` gives the move of every vertex in the world, and a count. If all counts are zero, refuse."""
    plans, done, selected, held = [], 0, 0, 0
    for obj in edited_meshes():
        if (key := obj.active_shape_key) and key.lock_shape:
            raise ValueError(f"The shape key {key.name!r} of {obj.name!r} is locked")
        (surface, points), linear = surface_of(obj), linear_part(obj)
        moves, count = tool(surface)
        moves = _symmetric(
            obj, points, (np.linalg.inv(linear) @ moves.T).T * restraint.weights, surface.hidden_vertices
        )
        if not restraint.allow_folds:
            shares = safe_shares(surface, (linear @ moves.T).T)
            moves, held = moves * shares[:, None], held + int(np.count_nonzero(shares < 1))
        plans.append((obj, points, moves))
        done, selected = done + count, selected + mesh_of(obj).total_vert_sel
    if not done:
        raise ValueError(refusal)
    for plan in plans:
        _write(*plan)
    return Outcome(done, selected, held)


def shape_selected(shaping: Shaping, restraint: Restraint) -> Outcome:
    """Counts the chains shaped."""
    refusal = "Select a chain of at least 2 edges, with no other selected edge branching from its middle"
    with showing_progress() as progress:
        return _move(lambda surface: shaped_chains(surface, shaping, progress), restraint, refusal)


def flow_selected(flow: Flow, restraint: Restraint) -> Outcome:
    """Counts the vertices that had a curve to go to."""
    if flow.across:
        refusal = "Select edge loops that have unselected faces on both sides, or use the direction Along"
    else:
        refusal = "Select an open chain of at least 2 edges: a whole ring has no ends to rebuild it from"
    return _move(lambda surface: flowed(surface, flow), restraint, refusal)
