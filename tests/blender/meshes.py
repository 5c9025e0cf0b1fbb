"""Meshes whose true surface is known, for the tools that work in Edit Mode."""

from itertools import pairwise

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


def suzanne(levels=0):
    """Edit Suzanne, subdivided, with nothing selected."""
    bpy.ops.mesh.primitive_monkey_add()
    if levels:
        bpy.context.object.modifiers.new("Subdivision", "SUBSURF").levels = levels
        bpy.ops.object.modifier_apply(modifier="Subdivision")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    return edited()


def _regular(vertex):
    return len(vertex.link_edges) == 4 and [len(face.verts) for face in list(vertex.link_faces)] == [4] * 4


def _beyond(vertex, edge):
    """The edge that runs on from `edge` through a vertex among four quads."""
    return next(other for other in list(vertex.link_edges) if not set(other.link_faces) & set(edge.link_faces))


def _crossing_line(vertex, loop, width):
    """The vertices of `width` adjacent loops that lie in line with this one, and one more at either end."""
    line, edges = [vertex], [edge for edge in list(vertex.link_edges) if not {edge, _beyond(vertex, edge)} & loop]
    for step in range(width // 2 + 1):
        if len(edges) != 2 or not (_regular(line[0]) and _regular(line[-1])):
            return None
        if step:
            edges = [_beyond(line[0], edges[0]), _beyond(line[-1], edges[1])]
        line = [edges[0].other_vert(line[0]), *line, edges[1].other_vert(line[-1])]
    return line


def bands(mesh, width):
    """Each band of adjacent loops whose 4 or more vertices lie among four quads: its edges, and its crossing lines."""
    seen = set()
    for first in list(mesh.edges):
        if first in seen or not all(map(_regular, first.verts)):
            continue
        loop = {first}
        for vertex in list(first.verts):
            edge = first
            while (edge := _beyond(vertex, edge)) not in loop and _regular(vertex := edge.other_vert(vertex)):
                loop.add(edge)
        seen |= loop
        lines = [_crossing_line(vertex, loop, width) for vertex in {v for edge in loop for v in list(edge.verts)}]
        if len(lines) < 4 or None in lines:
            continue
        inner = {vertex for line in lines for vertex in line[1:-1]}
        if len(inner) == width * len(lines) and not any({line[0], line[-1]} & inner for line in lines):
            for _ in range(width // 2):
                loop |= {c.link_loop_next.link_loop_next.edge for edge in loop for c in list(edge.link_loops)}
            yield loop, lines


def error_after(tool, edges, lines, truth):
    """Flatten a band, press once, and put it back: the RMS distance from a BVH tree, in % of the mean crossing edge."""
    inner = {vertex: vertex.co.copy() for line in lines for vertex in line[1:-1]}
    size = np.mean([(a.co - b.co).length for line in lines for a, b in pairwise(line)])
    for line in lines:
        for place, vertex in enumerate(line[1:-1], 1):
            vertex.co = line[0].co.lerp(line[-1].co, place / (len(line) - 1))
    for edge in edges:
        edge.select = True
    tool()
    error = rms([truth.find_nearest(vertex.co)[3] for vertex in inner])
    for edge in edges:
        edge.select = False
    for vertex, point in inner.items():
        vertex.co = point
    return 100 * error / size
