"""Measuring what the modifier outputs."""

from typing import cast

import bpy
import numpy as np
from bpy.types import NodesModifier, Object

from ....core.fitting.shape import Shape
from ...blender import versions
from ...blender.arrays import read, to_world
from ...common.record import KEY
from .graph import Graph, new_tree


def sampled_shape(obj: Object, modifier: NodesModifier) -> Shape:
    """The modifier's samples at σ = 1 and 0 as straight pieces, read from a passing copy of the object."""
    twin, wires = obj.copy(), new_tree("Wires")
    try:
        graph = Graph(wires)
        graph.frame("")
        graph.node("NodeGroupOutput", {0: graph.node("CurveToMesh", {0: graph.input("Geometry")})[0]})
        ours = cast(NodesModifier, twin.modifiers[modifier.name])
        del twin[KEY]
        twin.animation_data_clear()
        twin.hide_viewport = False
        for later in twin.modifiers[twin.modifiers.find(ours.name) + 1 :]:
            twin.modifiers.remove(later)
        cast(NodesModifier, twin.modifiers.new("Wires", "NODES")).node_group = wires
        versions.set_input(ours, "Thickness", 0.0)
        bpy.context.scene.collection.objects.link(twin)
        ends = []
        for sigma in (1.0, 0.0):
            versions.set_input(ours, "Sigma", sigma)
            mesh = twin.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
            if not (mesh and mesh.edges):
                raise ValueError(f"The modifier of {obj.name!r} gives no curve")
            edges = read(mesh.edges, "vertices", 2, np.int32)
            ends.append(to_world(obj, read(mesh.vertices, "co", 3))[edges])
    finally:
        bpy.data.objects.remove(twin)
        bpy.data.node_groups.remove(wires)
    return Shape.from_lines(*ends)
