"""A σ-curve of either form as a shape in world space."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ..core.fitting.shape import Shape
from . import native, splines, versions
from .nodes import modifier
from .nodes.graph import Graph, new_tree
from .record import KEY
from .selection import to_world


def _sampled_shape(obj: Any) -> Shape:
    """The modifier's samples at σ = 1 and 0 as straight pieces, read from a passing copy of the object."""
    twin, wires = obj.copy(), new_tree("Wires")
    try:
        graph = Graph(wires)
        graph.frame("")
        graph.node("NodeGroupOutput", {0: graph.node("CurveToMesh", {0: graph.input("Geometry")})[0]})
        ours = modifier.find(twin)
        del twin[KEY]
        twin.animation_data_clear()
        twin.hide_viewport = False
        for later in twin.modifiers[twin.modifiers.find(ours.name) + 1 :]:
            twin.modifiers.remove(later)
        twin.modifiers.new("Wires", "NODES").node_group = wires
        versions.set_input(ours, "Thickness", 0.0)
        bpy.context.scene.collection.objects.link(twin)
        ends = []
        for sigma in (1.0, 0.0):
            versions.set_input(ours, "Sigma", sigma)
            mesh = twin.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
            if not (mesh and mesh.edges):
                raise ValueError(f"The modifier of {obj.name!r} gives no curve")
            edges = splines.read(mesh.edges, "vertices", 2, np.int32)
            ends.append(to_world(obj, splines.read(mesh.vertices, "co", 3))[edges])
    finally:
        bpy.data.objects.remove(twin)
        bpy.data.node_groups.remove(wires)
    return Shape.from_lines(*ends)


def world_shape(obj: Any) -> Shape:
    if not native.is_native(obj):
        return _sampled_shape(obj)
    shape = splines.read_shape(obj.data)
    return replace(shape, curve=to_world(obj, shape.curve), chord=to_world(obj, shape.chord))
