"""Removing faces from a model, and measuring how near a tool comes to putting them back."""

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree
from meshes import edited, rms, vertices
from patches import new_faces, open_selected
from support import edit, mesh_object


def touching(chosen):
    return {face for vertex in chosen for face in list(vertex.link_faces)}


def grown(faces):
    return touching({vertex for face in faces for vertex in list(face.verts)})


def outline(faces):
    return {edge for face in faces for edge in list(face.edges) if not faces.issuperset(edge.link_faces)}


def bands(mesh, rows=4):
    """The rows of faces around each closed edge loop that has such rows. An odd count has one more on one side."""
    seen = set()
    for first in list(mesh.edges):
        edge, vertex, loop, edges = first, first.verts[0], [], []
        while edge not in seen and len(vertex.link_faces) == len(vertex.link_edges) == 4:
            seen.add(edge)
            loop.append(vertex)
            edges.append((vertex, edge))
            edge = next(each for each in list(vertex.link_edges) if set(each.link_faces).isdisjoint(edge.link_faces))
            vertex = edge.other_vert(vertex)
        faces = touching(loop)
        if rows % 2:
            faces = {corner.face for end, own in edges for corner in list(own.link_loops) if corner.vert == end}
        for _ in range((rows - 1) // 2):
            faces = grown(faces)
        if loop and edge == first and len(faces) == rows * len(loop) and len(outline(faces)) == 2 * len(loop):
            yield faces


def holes(mesh, sides):
    """The faces two deep around each vertex with this many edges, where those make a regular patch."""
    for vertex in list(mesh.verts):
        if len(vertex.link_edges) == sides:
            faces = grown(touching([vertex]))
            if len(faces) == len(outline(faces)) == 4 * sides:
                yield faces


def error(removed, tool, turned, surface):
    """The RMS distance of the tool's vertices from a BVH tree, in edges of the removed faces. NaN if it made none."""
    kept = sorted(grown(grown(grown(removed))), key=lambda face: face.index)
    numbers = {}
    faces = [[numbers.setdefault(vertex, len(numbers)) for vertex in list(face.verts)] for face in kept]
    edit(obj := mesh_object([vertex.co for vertex in numbers], faces=faces))
    bpy.ops.mesh.select_mode(type="FACE")
    bpy.ops.mesh.select_all(action="DESELECT")
    for face, original in zip(list(edited().faces), kept, strict=True):
        if original in removed:
            face.select = True
    open_selected()
    old = set(map(tuple, vertices()))
    tool()
    distances = [surface.find_nearest(point)[3] for point in vertices() if tuple(point) not in old]
    # Suzanne's eyes pass through her head, so the nearest point of the whole surface may be on another piece.
    former = [corners for corners, face in zip(faces, kept, strict=True) if face in removed]
    piece = BVHTree.FromPolygons([vertex.co for vertex in numbers], former)
    turned += [face.normal.dot(piece.find_nearest(face.calc_center_median())[1]) <= 0 for face in new_faces()]
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.objects.remove(obj)
    return rms(distances or [np.nan]) / np.mean([edge.calc_length() for face in removed for edge in list(face.edges)])
