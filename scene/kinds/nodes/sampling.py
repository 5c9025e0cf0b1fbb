"""Measuring what the modifier outputs."""

from typing import cast

import bpy
import numpy as np
from bpy.types import NodesModifier, NodeTree, Object

from ....core.checks import Array, Indices
from ....core.splines.cubics.shape import Shape
from ...blender import versions
from ...blender.arrays import read
from ...common.record import KEY
from .graphs.graph import Graph, new_tree


def _wires() -> NodeTree:
    """A group that makes edges of curves, as Python cannot read the curves of a mesh object."""
    graph = Graph(new_tree("Wires"))
    graph.frame("Curves to edges")
    edges = graph.node("CurveToMesh", {0: graph.input("Geometry")})[0]
    graph.node("NodeGroupOutput", {0: edges})
    return graph.tree


def _bare(twin: Object, ours: NodesModifier, wires: NodeTree) -> None:
    """Make a copy of a σ-object show the edges of its curve alone, and answer to its modifier's inputs."""
    # Without its record, the handlers leave it alone.
    del twin[KEY]
    twin.animation_data_clear()
    twin.hide_viewport = False
    for later in twin.modifiers[twin.modifiers.find(ours.name) + 1 :]:
        twin.modifiers.remove(later)
    cast(NodesModifier, twin.modifiers.new("Wires", "NODES")).node_group = wires
    versions.set_input(ours, "Thickness", 0.0)


def sampled_shape(obj: Object, modifier: NodesModifier) -> Shape:
    """The modifier's samples at σ = 1 and 0 as straight pieces in local space, from a passing copy of the object."""
    twin, wires = obj.copy(), _wires()
    ours = cast(NodesModifier, twin.modifiers[modifier.name])

    def lines(sigma: float) -> tuple[Array, Indices]:
        versions.set_input(ours, "Sigma", sigma)
        mesh = twin.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        if not (mesh and mesh.edges):
            raise ValueError(f"The modifier of {obj.name!r} gives no curve")
        return read(mesh.vertices, "co", 3).astype(np.float64), read(mesh.edges, "vertices", 2, np.int32)

    try:
        _bare(twin, ours, wires)
        bpy.context.scene.collection.objects.link(twin)
        (curve, edges), (chord, _) = lines(1.0), lines(0.0)
        return Shape.from_lines(curve, chord, edges)
    finally:
        bpy.data.objects.remove(twin)
        bpy.data.node_groups.remove(wires)
