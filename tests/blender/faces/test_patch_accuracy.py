"""Bridge and Fill beside Blender's own tools, on Suzanne subdivided. The true surface is her fourth level."""

from functools import cache

import bmesh
import bpy
import numpy as np
import pytest
from mathutils.bvhtree import BVHTree
from meshes import edited, rms, vertices
from patches import new_faces, open_selected
from support import edit, mesh_object, ops


@cache
def suzanne(levels):
    bpy.ops.mesh.primitive_monkey_add()
    obj, mesh = bpy.context.object, bmesh.new()
    obj.modifiers.new("Subdivision", "SUBSURF").levels = levels
    mesh.from_object(obj, bpy.context.evaluated_depsgraph_get())
    bpy.data.objects.remove(obj)
    return mesh


@cache
def truth():
    return BVHTree.FromBMesh(suzanne(4))


def touching(chosen):
    return {face for vertex in chosen for face in list(vertex.link_faces)}


def grown(faces):
    return touching({vertex for face in faces for vertex in list(face.verts)})


def outline(faces):
    return {edge for face in faces for edge in list(face.edges) if not faces.issuperset(edge.link_faces)}


def bands(mesh):
    """The four rows of faces around each closed edge loop that has such rows."""
    seen = set()
    for first in list(mesh.edges):
        edge, vertex, loop = first, first.verts[0], []
        while edge not in seen and len(vertex.link_faces) == len(vertex.link_edges) == 4:
            seen.add(edge)
            loop.append(vertex)
            edge = next(each for each in list(vertex.link_edges) if set(each.link_faces).isdisjoint(edge.link_faces))
            vertex = edge.other_vert(vertex)
        faces = grown(touching(loop))
        if loop and edge == first and len(faces) == 4 * len(loop) == 2 * len(outline(faces)):
            yield faces


def holes(mesh, sides):
    """The faces two deep around each vertex with this many edges, where those make a regular patch."""
    for vertex in list(mesh.verts):
        if len(vertex.link_edges) == sides:
            faces = grown(touching([vertex]))
            if len(faces) == len(outline(faces)) == 4 * sides:
                yield faces


def error(removed, tool, turned):
    """The RMS distance of the tool's vertices from the truth, in edges of the removed faces, or NaN if it made none."""
    kept = sorted(grown(grown(grown(removed))), key=lambda face: face.index)
    numbers, surface = {}, truth()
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
    # Her eyes pass through her head, so the nearest point of the whole surface may be on another piece.
    former = [corners for corners, face in zip(faces, kept, strict=True) if face in removed]
    piece = BVHTree.FromPolygons([vertex.co for vertex in numbers], former)
    turned += [face.normal.dot(piece.find_nearest(face.calc_center_median())[1]) <= 0 for face in new_faces()]
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.data.objects.remove(obj)
    return rms(distances or [np.nan]) / np.mean([edge.calc_length() for face in removed for edge in list(face.edges)])


def ratio(regions, ours, theirs):
    """Our error over Blender's, on all regions, or on a dozen spread over many. None of our faces may be turned."""
    stride, turned = len(regions) // 12, []
    regions = regions[::stride][:12] if stride > 1 else regions
    errors = np.array([(error(region, ours, turned), error(region, theirs, [])) for region in regions])
    assert turned
    assert not any(turned)
    own, other = errors[np.isfinite(errors[:, 1])].T
    return rms(own) / rms(other)


@pytest.mark.parametrize("segments", [0, 4])
@pytest.mark.parametrize("levels", [1, 2])
def test_bridge_restores_a_band(levels, segments):
    def blenders():
        bpy.ops.mesh.bridge_edge_loops(number_cuts=3, interpolation="SURFACE", smoothness=0.5)

    mesh = suzanne(levels)
    assert ratio(list(bands(mesh)), lambda: ops.bridge(segments=segments), blenders) < 0.7


@pytest.mark.parametrize("sides", [3, 4, 5])
def test_fill_restores_a_hole(sides):
    mesh = suzanne(2)
    assert ratio(list(holes(mesh, sides)), ops.fill, bpy.ops.mesh.fill_grid) < 0.5
