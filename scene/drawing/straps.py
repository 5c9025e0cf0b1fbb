"""Turning a flat profile so that it lies on a surface."""

from typing import cast

import bpy
import numpy as np
from bpy.types import Curve, Object

from ...core.checks import Array
from ...core.geometry.vectors import dot, norm, unit
from ..blender.arrays import read


def flat_tilts(obj: Object, points: Array, normals: Array) -> Array:
    """The tilt at each control point that lays the extrusion of an untilted curve across these normals.

    Blender's own frame is read from the bare ribbon. A point whose normal is 0 gets its tilt from its neighbours.
    """
    curve = cast(Curve, obj.data)
    thickness, curve.bevel_depth = curve.bevel_depth, 0.0
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    edges = read(evaluated.to_mesh().vertices, "co", 3).astype(np.float64).reshape(-1, 2, 3)
    evaluated.to_mesh_clear()
    curve.bevel_depth = thickness

    middles, on_surface = edges.mean(axis=1), np.flatnonzero(norm(normals) > 0.5)
    if not len(on_surface):
        return np.zeros(len(points))
    nearest = [norm(middles - point).argmin() for point in points[on_surface]]
    tangents, across = unit(np.gradient(middles, axis=0))[nearest], unit(edges[:, 1] - edges[:, 0])[nearest]
    wanted = np.cross(normals[on_surface], tangents)
    angles = np.arctan2(dot(np.cross(across, wanted), tangents), dot(across, wanted))
    # A strap is the same after half a turn.
    angles = np.unwrap(angles, period=np.pi)
    angles -= np.pi * np.round(angles.mean() / np.pi)
    return np.interp(np.arange(len(points)), on_surface, angles)
