"""Meshes whose true surface is known, for the tools that work in Edit Mode."""

import bmesh
import bpy
import numpy as np
from support import edit, mesh_object, pick, world


def quads(rows, columns, closed=(False, False)):
    """The faces of a grid whose vertices are numbered row by row."""
    corners = ((0, 0), (1, 0), (1, 1), (0, 1))
    return [
        [(i + a) % rows * columns + (j + b) % columns for a, b in corners]
        for i in range(rows - (not closed[0]))
        for j in range(columns - (not closed[1]))
    ]


def grid(points, chosen, closed=(False, False)):
    """Edit a mesh of points (rows, columns, 3), with those at the NumPy index `chosen` selected."""
    obj = mesh_object(points.reshape(-1, 3), faces=quads(*points.shape[:2], closed))
    edit(obj)
    pick(obj, np.arange(points[..., 0].size).reshape(points.shape[:2])[chosen].ravel().tolist())
    return obj


def turns(count):
    return np.arange(count) * 2 * np.pi / count


def lathed(radii, heights, around):
    """A row for each point of a profile, turned about Z to the angles `around`."""
    radii, heights = np.asarray(radii)[:, None], np.asarray(heights)[:, None]
    return np.stack([radii * np.cos(around), radii * np.sin(around), heights + 0 * around], axis=-1)


def extruded(profile, count=5):
    """A row for each point (x, z) of a profile, drawn out along Y."""
    return np.array([[(x, y, z) for y in range(count)] for x, z in profile], dtype=float)


def sphere(latitudes=None):
    """The 15 rings of a 32×16 unit sphere."""
    latitudes = np.arange(1, 16) * np.pi / 16 if latitudes is None else latitudes
    return lathed(np.sin(latitudes), np.cos(latitudes), turns(32))


def torus(around=48, tube=12):
    """Radii 1 and 0.25. Each row is a long loop."""
    return lathed(1 + np.cos(turns(tube)) / 4, -np.sin(turns(tube)) / 4, turns(around))


def off_sphere(points):
    return abs(np.linalg.norm(points, axis=-1) - 1)


def off_torus(points):
    return abs(np.hypot(np.hypot(points[..., 0], points[..., 1]) - 1, points[..., 2]) - 0.25)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def edited(obj=None):
    return bmesh.from_edit_mesh((obj or bpy.context.object).data)


def vertices(obj=None):
    """The vertices in Edit Mode, in world space."""
    obj = obj or bpy.context.object
    return world(obj, [vertex.co[:] for vertex in list(edited(obj).verts)])


def normals():
    return np.array([face.normal[:] for face in list(edited().faces)])
