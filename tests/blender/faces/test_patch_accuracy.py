"""Bridge and Fill beside Blender's own tools, on Suzanne subdivided. The true surface is her fourth level."""

from functools import cache

import bmesh
import bpy
import numpy as np
import pytest
from mathutils.bvhtree import BVHTree
from meshes import rms
from restoring import bands, error, holes
from support import ops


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


def ratio(regions, ours, theirs):
    """Our error over Blender's, on all regions, or on a dozen spread over many. None of our faces may be turned."""
    stride, turned = len(regions) // 12, []
    regions = regions[::stride][:12] if stride > 1 else regions
    errors = np.array([(error(each, ours, turned, truth()), error(each, theirs, [], truth())) for each in regions])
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
