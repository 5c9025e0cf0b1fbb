"""The Sigma Follow node group, which puts control points on the vertices of other objects.

A followed vertex has a tag in an attribute, which stays with it whatever happens to its number. Each point of the host
is a NURBS point, as those alone have a spare number: its weight, which names the source and the tag.
"""

import bpy
from bpy.types import NodeTree

from ...common.record import KEY, VERSION
from .graph import Graph, Node, Socket, Term, add_input, new_tree

NAME = "Sigma Follow"
MARK = f"{KEY}_follow"
TAG = f"{KEY}_tag"
SOURCES = [f"Source {number}" for number in range(1, 5)]
# Float32 holds whole numbers up to 2²⁴.
MAX_TAG = 2**24 // len(SOURCES) - 1


def ensure_group() -> NodeTree:
    """The file's group, built if it has none of this version with all its inputs."""
    for tree in bpy.data.node_groups:
        intact = all(name in tree.interface.items_tree for name in (*SOURCES, "Cable", "Reach", "Sag"))
        if tree.get(MARK) == VERSION and not tree.library and intact:
            return tree
    group = new_tree(NAME)
    group.is_modifier, group.description = True, "Put control points on the tagged vertices of other objects"
    for name in SOURCES:
        add_input(group, name, "Object", "A mesh whose vertices are followed")
    single = {"force_non_field": True}
    add_input(group, "Cable", "Bool", "Output one cable between the middles of the two splines", **single)
    add_input(group, "Reach", "Float", "How far a cable swings out, as a share of its span", min_value=0, **single)
    add_input(group, "Sag", "Bool", "A cable hangs down, and does not leave along the normals", **single)
    graph = Graph(group)
    placed = _placed(graph, _tagged(graph))
    curves = graph.node("CurveSplineType", {0: placed[0]}, spline_type="POLY")[0]
    lost = graph.node("FieldOnDomain", {0: placed["lost"]}, domain="CURVE")[0] > 0
    whole = graph.node("DeleteGeometry", {0: curves, "Selection": lost}, domain="CURVE")[0]
    graph.node(
        "NodeGroupOutput", {0: graph.switch(graph.input("Cable"), _cable(graph, placed, whole), whole, "GEOMETRY")}
    )
    graph.lay_out()
    group[MARK] = VERSION
    return group


def _vector(graph: Graph, operation: str, *inputs: object) -> Term:
    return graph.node("ShaderNodeVectorMath", dict(enumerate(inputs)), operation=operation)[0]


def _sample(graph: Graph, geometry: Socket, field: Socket, index: object, domain: str = "POINT") -> Term:
    kind = "FLOAT_VECTOR" if field.socket.type == "VECTOR" else "FLOAT"
    return graph.node("SampleIndex", {0: geometry, "Value": field, "Index": index}, data_type=kind, domain=domain)[0]


def _tagged(graph: Graph) -> Node:
    """The tagged vertices as points, laid out along X by their weights, so that the nearest is the wanted one."""
    graph.frame("1. The tagged vertices of the sources")
    clouds = []
    for slot, name in enumerate(SOURCES):
        source = graph.node("ObjectInfo", {"Object": graph.input(name)}, transform_space="RELATIVE")
        mesh, scale = source["Geometry"], graph.node("ShaderNodeSeparateXYZ", {0: source["Scale"]})
        # A mirrored object's faces are wound the other way round.
        side = 1 - 2 * (scale[0] * scale[1] * scale[2] < 0)
        tag, index = graph.node("InputNamedAttribute", {"Name": TAG}, data_type="FLOAT")[0], graph.node("InputIndex")[0]
        # Of a vertex and the copies that have its tag, the first is the nearest.
        key = graph.node("ShaderNodeCombineXYZ", {0: tag * len(SOURCES) + slot, 1: index * 1e-9})[0]
        fields = {"place": graph.node("InputPosition")[0], "normal": graph.node("InputNormal")[0], "side": side}
        for attribute, field in fields.items():
            inputs = {0: mesh, "Selection": tag > 0, "Name": attribute, "Value": field}
            mesh = graph.node("StoreNamedAttribute", inputs, data_type="FLOAT_VECTOR")[0]
        clouds.append(graph.node("MeshToPoints", {0: mesh, "Selection": tag > 0, "Position": key})[0])
    return graph.node("SeparateComponents", {0: graph.join(*clouds)})


def _placed(graph: Graph, tagged: Node) -> Node:
    graph.frame("2. Each point goes to its vertex. A spline that has lost one is removed")
    cloud = tagged["Point Cloud"]
    weight = graph.node("InputNamedAttribute", {"Name": "nurbs_weight"}, data_type="FLOAT")[0]
    wanted = graph.node("ShaderNodeCombineXYZ", {0: weight})[0]
    found = graph.capture(
        graph.input("Geometry"), "POINT", index=graph.node("SampleNearest", {0: cloud, "Sample Position": wanted})[0]
    )
    place, normal, side = (
        _sample(
            graph, cloud, graph.node("InputNamedAttribute", {"Name": name}, data_type="FLOAT_VECTOR")[0], found["index"]
        )
        for name in ("place", "normal", "side")
    )
    miss = _vector(graph, "DISTANCE", _sample(graph, cloud, graph.node("InputPosition")[0], found["index"]), wanted)
    moved = graph.node("SetPosition", {0: found[0], "Position": place})[0]
    return graph.capture(moved, "POINT", lost=miss > 0.5, normal=normal, side=side)


def _cable(graph: Graph, placed: Node, whole: Socket) -> Socket:
    """The polygon of `core.connectors.cables`, between two splines that are each a vertex or the corners of a face."""
    graph.frame("3. A cable between the middles of the two splines")
    here = graph.node("InputPosition")[0]
    middle = graph.node("FieldOnDomain", {0: here}, domain="CURVE", data_type="FLOAT_VECTOR")[0]
    following = graph.node("OffsetPointInCurve", {"Offset": 1})["Point Index"]
    after = graph.node("FieldAtIndex", {"Index": following, "Value": here}, data_type="FLOAT_VECTOR")[0]
    is_face = graph.node("InputSplineCyclic")[0]
    facing = graph.switch(
        is_face, _vector(graph, "CROSS_PRODUCT", here - middle, after - middle), placed["normal"], "VECTOR"
    )
    ring = graph.capture(whole, "POINT", facing=facing * placed["side"])
    ends = [_sample(graph, ring[0], middle, end, "CURVE") for end in (0, 1)]
    size = _vector(graph, "DISTANCE", *ends) * graph.input("Reach")
    handles = []
    for end in (0, 1):
        normal = _vector(graph, "NORMALIZE", _sample(graph, ring[0], ring["facing"], end, "CURVE"))
        sag = (ends[1 - end] - ends[end]) / (3, 3, 3) - graph.node("ShaderNodeCombineXYZ", {2: size})[0]
        handles.append(ends[end] + graph.switch(graph.input("Sag"), sag, normal * size, "VECTOR"))
    line = graph.node("ResampleCurve", {0: graph.node("CurvePrimitiveLine")[0], "Count": 4})[0]
    choice = graph.node("IndexSwitch", {0: graph.node("InputIndex")[0]}, data_type="VECTOR")
    for _ in range(2):
        choice.node.index_switch_items.new()
    for number, point in enumerate((ends[0], *handles, ends[1]), 1):
        choice[number] = point
    is_lost = graph.node("AttributeDomainSize", {0: whole}, component="CURVE")["Spline Count"] < 1.5
    cable = graph.node("SetPosition", {0: line, "Position": choice[0]})[0]
    return graph.node("DeleteGeometry", {0: cable, "Selection": is_lost}, domain="CURVE")[0]
