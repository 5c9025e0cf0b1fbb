"""Finding the objects that lie in a curve's way."""

import bpy
import numpy as np
from bpy.types import Mesh, Object

from ....core.checks import Array
from ....core.splines.cubics.shape import Shape
from ...blender.arrays import to_world, transformed
from ...blender.dependencies import needs_geometry_of
from .tube_inputs import SUPPORT_INPUTS

TYPES = ("MESH", "CURVE", "SURFACE", "FONT", "META", "EMPTY")
"""An empty serves if it instances a collection."""


def _world_bounds(obj: Object) -> Array:
    """The corners of the bounding boxes of what it shows."""
    if not obj.instance_collection:
        return to_world(obj, np.array(obj.bound_box))
    kit = obj.instance_collection
    boxes = [transformed(np.array(one.matrix_world), np.array(one.bound_box)) for one in kit.all_objects]
    return to_world(obj, np.vstack([np.zeros((1, 3)), *boxes]) - kit.instance_offset[:])


def in_the_way(obj: Object, shape: Shape, radius: float, and_below: bool) -> list[Object]:
    """The visible meshes whose bounds meet the ground that the curve's `shape` sweeps as σ changes.

    `and_below` is for a curve that may sink later. If there are too many, those under the most of it are taken.
    """
    pieces = np.concatenate([shape.curve, shape.chord], axis=1)
    low, high = pieces.min(axis=1) - radius, pieces.max(axis=1) + radius
    if and_below:
        low[:, 2] = -np.inf
    found = {}
    for other in bpy.context.view_layer.objects:
        has_faces = other.instance_collection or (
            isinstance(other.data, Mesh) and (other.data.polygons or other.modifiers)
        )
        if has_faces and other.visible_get() and other.display_type not in ("WIRE", "BOUNDS"):
            corners = _world_bounds(other)
            meetings = np.count_nonzero(((low <= corners.max(axis=0)) & (high >= corners.min(axis=0))).all(axis=1))
            if meetings and not needs_geometry_of(other, obj):
                found[other] = meetings
    return sorted(found, key=lambda other: -found[other])[: len(SUPPORT_INPUTS)]
