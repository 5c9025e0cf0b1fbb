"""The Sigma Follow node group, which puts control points on the vertices of other objects.

The *host* is the curve object that has the modifier. Each of its points has a *key*, which is 4 × the tag of its vertex
+ the number of that vertex's source. The key is the point's weight. Nodes can read the weights of NURBS alone, so the
points of poly splines repeat it in their tilt.
"""

import bpy
import numpy as np
from bpy.types import NodeTree

from ....common.record import KEY, VERSION
from ..graphs.graph import Graph, Node, Socket, Term, add_input, new_tree
from . import cable_nodes
from .cable_nodes import Placed
from .tags import ROOT, TAG

NAME = "Sigma Follow"
MARK = f"{KEY}_follow"
SOURCES = [f"Source {number}" for number in range(1, 5)]
# A power of two, so that no digit is lost, and large enough to keep every key within Blender's limit on tilt.
KEYS_PER_RADIAN = 2**16


def ensure_group() -> NodeTree:
    """The file's group, built if it has none of this version with all its inputs."""
    for tree in bpy.data.node_groups:
        if tree.get(MARK) != VERSION or tree.library:
            continue
        if all(name in tree.interface.items_tree for name in (*SOURCES, *cable_nodes.INPUTS)):
            return tree
    group = new_tree(NAME)
    group.is_modifier, group.description = True, "Put control points on the tagged vertices of other objects"
    for name in SOURCES:
        add_input(group, name, "Object", "A mesh whose vertices are followed")
    cable_nodes.add_inputs(group)

    _build(Graph(group))
    group[MARK] = VERSION
    return group


def _build(graph: Graph) -> None:
    graph.frame("1. The tagged vertices of the sources")
    numbers = [graph.node("FunctionNodeInputInt", integer=number)[0] for number in range(len(SOURCES))]
    first = graph.part("Tagged Vertices", _tagged, graph.input(SOURCES[0]), numbers[0])
    clouds = [first[0]]
    for name, number in zip(SOURCES[1:], numbers[1:], strict=True):
        clouds.append(graph.node("Group", {0: graph.input(name), 1: number}, node_tree=first.node.node_tree)[0])
    originals = graph.part("Originals", _originals, graph.join(*clouds))[0]

    graph.frame("2. Each point goes to its vertex")
    part = graph.part("Place Points", _placed, graph.input("Geometry"), originals)
    placed = Placed(*(part[name] for name in Placed._fields))
    graph.frame("3. The splines as plugs, and cables between them")
    cables = cable_nodes.cables(graph, placed)

    graph.frame("4. The output, without the splines that have lost a vertex")
    splines = graph.node("DeleteGeometry", {0: placed.curves, "Selection": placed.has_lost}, domain="CURVE")[0]
    graph.node("NodeGroupOutput", {0: graph.switch(graph.input("Cable"), cables, splines)})
    graph.lay_out()


def _named(graph: Graph, name: str, kind: str = "FLOAT_VECTOR") -> Node:
    return graph.node("InputNamedAttribute", {"Name": name}, data_type=kind)


def _tagged(graph: Graph, source: Socket, number: Term) -> Socket:
    """One source's tagged vertices as points. Their facts go by name, as those of all sources are joined."""
    info = graph.node("ObjectInfo", {"Object": source}, transform_space="RELATIVE")
    blended, root = _named(graph, TAG, "FLOAT")[0], _named(graph, ROOT)
    tag = graph.switch(root["Exists"], graph.separate(root[0])[0], blended)
    is_blended = np.absolute(tag - blended) > 0.5
    x, y, z = graph.separate(info["Scale"])
    # A mirrored object's faces are wound the other way round.
    side = graph.switch(x * y * z < 0, -1.0, 1.0)
    has_faces = graph.node("InputMeshVertexNeighbors")["Face Count"] > 0
    facts = {
        "identity": graph.combine(tag * len(SOURCES) + number, graph.node("InputIndex")[0], is_blended),
        "normal": graph.node("InputNormal")[0],
        "surface": graph.combine(side, has_faces),
    }
    mesh, is_tagged = info["Geometry"], tag > 0
    for name, value in facts.items():
        inputs = {0: mesh, "Selection": is_tagged, "Name": name, "Value": value}
        mesh = graph.node("StoreNamedAttribute", inputs, data_type="FLOAT_VECTOR")[0]

    # A cluster is a set of vertices with one tag that edges join.
    mesh = graph.node("SeparateGeometry", {0: mesh, "Selection": is_tagged})[0]
    ends = graph.node("InputMeshEdgeVertices")
    joins_two_tags = np.absolute(graph.at(tag, ends[0]) - graph.at(tag, ends[1])) > 0.5
    mesh = graph.node("DeleteGeometry", {0: mesh, "Selection": joins_two_tags}, domain="EDGE", mode="EDGE_FACE")[0]
    mesh = graph.node("StoreNamedAttribute", {0: mesh, "Name": "cluster", "Value": graph.node("InputMeshIsland")[0]})[0]
    return graph.node("MeshToPoints", {0: mesh})[0]


def _originals(graph: Graph, tagged: Socket) -> Socket:
    """The points without their copies, laid out along X by their keys, so that a key's nearest is the wanted one.

    Of the vertices with one tag, the first is the original: Mirror, Array and their like add the rest. But in the
    place of one vertex, Bevel puts a cluster with blended tags and consecutive numbers. Their mean stands for it.
    """
    key, index, is_blended = graph.separate(_named(graph, "identity")[0])

    def among_same_key(value: object, kind: str = "FLOAT") -> Node:
        return graph.node("AccumulateField", {0: value, 1: key}, data_type=kind)

    ones = among_same_key(1.0)
    is_first = ones["Trailing"] < 0.5
    first_index = among_same_key(index * is_first)["Total"]
    in_first_run = index - ones["Trailing"] < first_index + 0.5
    cluster = _named(graph, "cluster", "FLOAT")[0]
    in_first_cluster = np.absolute(cluster - among_same_key(cluster * is_first)["Total"]) < 0.5
    is_original = np.maximum(is_first, is_blended * in_first_run * in_first_cluster)
    cloud = graph.node("SeparateComponents", {0: tagged})["Point Cloud"]
    cloud = graph.node("SeparateGeometry", {0: cloud, "Selection": is_original})[0]

    for name, value in {"place": graph.node("InputPosition")[0], "normal": _named(graph, "normal")[0]}.items():
        mean = among_same_key(value, "FLOAT_VECTOR")["Total"] / ones["Total"]
        cloud = graph.node("StoreNamedAttribute", {0: cloud, "Name": name, "Value": mean}, data_type="FLOAT_VECTOR")[0]
    return graph.node("SetPosition", {0: cloud, "Position": graph.combine(key)})[0]


def _placed(graph: Graph, host: Socket, originals: Socket) -> dict[str, Socket]:
    """The members of a `Placed`."""
    weight, tilt = _named(graph, "nurbs_weight", "FLOAT"), graph.node("InputCurveTilt")[0]
    wanted = graph.combine(graph.switch(weight["Exists"], weight[0], tilt * KEYS_PER_RADIAN))
    nearest = graph.node("SampleNearest", {0: originals, "Sample Position": wanted})[0]
    matched = graph.capture(host, "POINT", index=nearest)

    def fact(name: str) -> Socket:
        return graph.sample(originals, _named(graph, name)[0], matched["index"])

    is_lost = graph.vector("DISTANCE", fact("position"), wanted) > 0.5
    checked = graph.capture(matched[0], "POINT", is_lost=is_lost)
    has_lost = graph.node("FieldOnDomain", {0: checked["is_lost"]}, domain="CURVE")[0] > 0
    moved = graph.node("SetPosition", {0: checked[0], "Position": fact("place")})[0]
    untilted = graph.node("SetCurveTilt", {0: moved, "Selection": weight["Exists"] < 0.5})[0]
    curves = graph.node("CurveSplineType", {0: untilted}, spline_type="POLY")[0]
    side, has_faces, _ = graph.separate(fact("surface"))
    return Placed(curves, has_lost, fact("normal"), side, has_faces)._asdict()
