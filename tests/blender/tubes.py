"""Reading a tube's mesh and its instances."""

import bmesh
import bpy
import numpy as np
from support import evaluated, module

# Faces stay valid only while Python holds their mesh.
_held = []


def evaluated_mesh(obj):
    mesh, result = bmesh.new(), obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    if found := result.to_mesh():
        mesh.from_mesh(found)
    _held[:] = [mesh]
    return mesh


def centres(obj, sides=12):
    """The middle of each ring."""
    return evaluated(obj).reshape(-1, sides, 3).mean(axis=1)


def volume_of_solid(obj):
    """Its signed volume, once it is known to be closed and wound one way."""
    mesh = evaluated_mesh(obj)
    assert mesh.faces and all(edge.is_contiguous for edge in mesh.edges)
    assert all(vertex.is_manifold for vertex in mesh.verts)
    return mesh.calc_volume(signed=True)


def instances(obj, source):
    """The world matrix of each instance of `source`."""
    found = bpy.context.evaluated_depsgraph_get().object_instances
    own = (one for one in found if one.is_instance and one.parent.original == obj and one.object.original == source)
    return np.array([np.array(one.matrix_world) for one in own]).reshape(-1, 4, 4)


def tube_of(obj):
    return module("scene.kinds.tube.tube").Tube.find(obj)


def key_input(obj, modifier, name, *frames_and_values):
    versions = module("scene.blender.versions")
    for frame, value in frames_and_values:
        versions.set_input(modifier, name, value)
        obj.keyframe_insert(versions.input_path(modifier, name), frame=frame)


def box(low, high):
    bpy.ops.mesh.primitive_cube_add(size=1, location=np.add(low, high) / 2, scale=np.subtract(high, low))
    return bpy.context.object
