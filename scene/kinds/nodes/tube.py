"""The nodes that put a tube around curves."""

import numpy as np

from ...blender.versions import scale_socket
from .graph import Graph, Node, Socket, Term


def _counted(graph: Graph, curves: Socket) -> Node:
    """The curves, with each point's number, and its spline's number of steps and whether that is closed."""
    cyclic = graph.node("InputSplineCyclic")[0] * 1.0
    steps = graph.node("SplineLength")["Point Count"] - 1 + cyclic
    return graph.capture(
        curves, "POINT", place=graph.node("SplineParameter")["Index"] * 1.0, steps=steps, cyclic=cyclic
    )


def _unwrapped(graph: Graph, counted: Node) -> Term:
    """From 0 to 1 along a spline. In the faces that close it, its first point counts as its last."""
    place, steps = counted["place"], counted["steps"]
    in_face = graph.node("FieldOnDomain", {0: place}, domain="FACE")[0]
    return place / steps + counted["cyclic"] * (place < 0.5) * np.greater(in_face, 0.75)


def output_tube(graph: Graph, curves: Socket) -> None:
    graph.frame("8. The tube, with a UV map like that of Blender's bevel")
    thickness = graph.input("Thickness")
    circle = graph.node("CurvePrimitiveCircle", {"Resolution": graph.input("Sides"), "Radius": thickness})[0]
    path, profile = _counted(graph, curves), _counted(graph, circle)
    tube = graph.node("CurveToMesh", {0: path[0], "Profile Curve": profile[0], "Fill Caps": graph.input("Fill Caps")})
    if scale := scale_socket(tube.node):
        tube[scale.name] = graph.node("InputRadius")[0]
    uv = graph.node("ShaderNodeCombineXYZ", {0: _unwrapped(graph, path), 1: _unwrapped(graph, profile)})[0]
    inputs = {0: tube[0], "Name": "UVMap", "Value": uv}
    mapped = graph.node("StoreNamedAttribute", inputs, data_type="FLOAT2", domain="CORNER")[0]
    painted = graph.node("SetMaterial", {0: mapped, "Material": graph.input("Material")})[0]
    graph.node("NodeGroupOutput", {0: graph.switch(thickness > 0, painted, curves, "GEOMETRY")})
