"""Meshes, selections and measures for Bridge and Fill."""

import bmesh
import bpy
import numpy as np
from mathutils.bvhtree import BVHTree
from meshes import edited, extruded, grid, lathed, quads, turns
from support import edit, mesh_object, pick

TUBE = (False, True)
# Faces stay valid only while Python holds their mesh.
_held = []


def pieces(*parts, closed=True):
    """Edit one mesh of several grids, with the last row of each selected. Reversing a grid's columns flips it."""
    starts = np.cumsum([0] + [part[..., 0].size for part in parts])
    faces = [np.add(quads(*part.shape[:2], (False, closed)), at) for part, at in zip(parts, starts, strict=False)]
    points = np.vstack([part.reshape(-1, 3) for part in parts])
    edit(obj := mesh_object(points, faces=np.vstack(faces).tolist()))
    pick(obj, [i for part, stop in zip(parts, starts[1:], strict=True) for i in range(stop - part.shape[1], stop)])
    return obj


def tube(heights, count=12, radius=1):
    return lathed([radius] * len(heights), heights, turns(count))


def sheet(count=14):
    """Unit squares in the XY plane, facing up."""
    return grid(extruded([(x, 0) for x in range(count)], count), slice(0))


def cube(cuts):
    bpy.ops.mesh.primitive_cube_add(enter_editmode=True)
    bpy.ops.mesh.subdivide(number_cuts=cuts)
    return bpy.context.object


def faces():
    _held[:] = [edited()]
    return list(_held[0].faces)


def select_faces(wanted):
    """Select only the faces whose centres are wanted."""
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_mode(type="FACE")
    bpy.ops.mesh.select_all(action="DESELECT")
    for face in faces():
        if wanted(face.calc_center_median()):
            face.select = True


def near(radius, *centres):
    return lambda point: np.linalg.norm(np.subtract(centres, point[:]), axis=1).min() < radius


def open_selected():
    """Delete the selected faces, and select the borders that they leave."""
    mesh = edited()
    doomed = [face for face in faces() if face.select]
    edges = {edge for face in doomed for edge in list(face.edges)}
    bpy.ops.mesh.select_mode(type="EDGE")
    bpy.ops.mesh.select_all(action="DESELECT")
    bmesh.ops.delete(mesh, geom=doomed, context="FACES")
    for edge in edges:
        if edge.is_valid:
            edge.select = True


def new_faces():
    return [face for face in faces() if face.select]


def new_points():
    """The vertices that only new faces have."""
    vertices = {vertex for face in new_faces() for vertex in list(face.verts)}
    return np.array([vertex.co[:] for vertex in vertices if all(face.select for face in list(vertex.link_faces))])


def borders():
    """How many edges are open, once all others are known to join two faces that are wound alike."""
    edges = list(edited().edges)
    assert all(edge.is_contiguous or edge.is_boundary for edge in edges)
    return sum(edge.is_boundary for edge in edges)


def assert_uncrossed():
    """No new face cuts through another face, or is folded back on a new neighbour."""
    mesh, listed = edited(), faces()
    mesh.faces.index_update()
    tree = BVHTree.FromBMesh(mesh)
    for one, other in ((listed[i], listed[j]) for i, j in tree.overlap(tree)):
        assert not one.select or set(one.verts) & set(other.verts)
    for edge in {edge for face in new_faces() for edge in list(face.edges)}:
        assert not all(face.select for face in list(edge.link_faces)) or edge.calc_face_angle(0) < np.radians(110)


def map_uvs(uv_of):
    """Give each corner the UV that `uv_of` makes of its position and its face's centre."""
    layer = edited().loops.layers.uv.verify()
    for face in faces():
        for corner in list(face.loops):
            corner[layer].uv = uv_of(corner.vert.co, face.calc_center_median())


def uvs(face):
    layer = edited().loops.layers.uv.active
    return np.array([corner[layer].uv[:] for corner in list(face.loops)])


def uv_area(face):
    u, v = uvs(face).T
    return (u @ np.roll(v, -1) - v @ np.roll(u, -1)) / 2
