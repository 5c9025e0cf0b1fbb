"""The nodes that put a tube around curves."""

from ....blender.versions import scale_socket
from ..graphs.graph import Graph, Node, Socket, Term


def _measured(graph: Graph, curves: Socket) -> Node:
    """The curves, with each point's share of its spline's steps, and whether it is the first of a closed one."""
    place, cyclic = graph.node("SplineParameter")["Index"], graph.node("InputSplineCyclic")[0]
    steps = graph.node("SplineLength")["Point Count"] - 1 + cyclic
    return graph.capture(curves, "POINT", share=place / steps, is_seam=cyclic * (place < 0.5))


def _unwrapped(graph: Graph, measured: Node) -> Term:
    """From 0 to 1 along a spline. In the faces that close it, its first point counts as its last."""
    # The mean share of a face's corners is at most 1/6 just after the seam, and at least 1/3 just before it.
    in_face = graph.node("FieldOnDomain", {0: measured["share"]}, domain="FACE")[0]
    return measured["share"] + measured["is_seam"] * (in_face > 0.25)


def tube(graph: Graph, curves: Socket, thickness: Socket, sides: Socket, fill_caps: Socket, material: Socket) -> Socket:
    """A mesh with a UV map like that of Blender's bevel."""
    circle = graph.node("CurvePrimitiveCircle", {"Resolution": sides, "Radius": thickness})[0]
    path, profile = _measured(graph, curves), _measured(graph, circle)
    swept = graph.node("CurveToMesh", {0: path[0], "Profile Curve": profile[0], "Fill Caps": fill_caps})
    if scale := scale_socket(swept.node):
        swept[scale.name] = graph.node("InputRadius")[0]
    uv = graph.combine(_unwrapped(graph, path), _unwrapped(graph, profile))
    inputs = {0: swept[0], "Name": "UVMap", "Value": uv}
    mapped = graph.node("StoreNamedAttribute", inputs, data_type="FLOAT2", domain="CORNER")[0]
    return graph.node("SetMaterial", {0: mapped, "Material": material})[0]
