"""Writing node trees as Python expressions, and laying them out to be read."""

from collections import defaultdict
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import GeometryNodeTree, NodeSocket, NodeTree, bpy_prop_collection
from bpy.types import Node as BlenderNode
from numpy.lib.mixins import NDArrayOperatorsMixin

_OPERATIONS: dict[np.ufunc, str] = {
    np.add: "ADD",
    np.subtract: "SUBTRACT",
    np.multiply: "MULTIPLY",
    np.divide: "DIVIDE",
    np.power: "POWER",
    np.remainder: "FLOORED_MODULO",
    np.minimum: "MINIMUM",
    np.maximum: "MAXIMUM",
    np.greater: "GREATER_THAN",
    np.less: "LESS_THAN",
    np.floor: "FLOOR",
    np.ceil: "CEIL",
    np.absolute: "ABSOLUTE",
    np.sqrt: "SQRT",
    np.exp: "EXPONENT",
    np.sin: "SINE",
    np.cos: "COSINE",
    np.tan: "TANGENT",
    np.tanh: "TANH",
    np.arctan: "ARCTANGENT",
}
_COLUMN, _GAP = 210, 120

Term = Any
"""A `Socket` to do arithmetic on, which NumPy's stubs do not allow for."""


def new_tree(name: str) -> GeometryNodeTree:
    """An empty node group that takes and gives a geometry."""
    tree = cast(GeometryNodeTree, bpy.data.node_groups.new(name, "GeometryNodeTree"))  # type: ignore[arg-type]
    for way in ("OUTPUT", "INPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    return tree


def add_input(tree: NodeTree, name: str, kind: str, description: str, **settings: object) -> None:
    socket = tree.interface.new_socket(name, in_out="INPUT", socket_type=f"NodeSocket{kind}")
    for setting, value in {"description": description, **settings}.items():
        setattr(socket, setting, value)


class Socket(NDArrayOperatorsMixin):
    """An output socket on which NumPy's arithmetic adds Math nodes. As in those, x / 0 is 0."""

    def __init__(self, graph: "Graph", socket: NodeSocket) -> None:
        self.graph, self.socket = graph, socket

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object) -> "Socket":
        kind = "ShaderNodeVectorMath" if self.socket.type == "VECTOR" else "ShaderNodeMath"
        return self.graph.node(kind, dict(enumerate(inputs)), operation=_OPERATIONS[ufunc])[0]


class Node:
    """A node whose outputs are looked up by name or place, among those that its settings make available."""

    def __init__(self, graph: "Graph", node: Any) -> None:
        self.graph, self.node = graph, node

    def __getitem__(self, key: int | str) -> Term:
        return Socket(self.graph, _available(self.node.outputs, key))

    def __setitem__(self, key: int | str, value: object) -> None:
        target = _available(self.node.inputs, key)
        if isinstance(value, Socket):
            self.graph.tree.links.new(value.socket, target)
        else:
            target.default_value = value  # type: ignore[attr-defined]


def _available(sockets: bpy_prop_collection, key: int | str) -> NodeSocket:
    enabled = [socket for socket in sockets if socket.enabled]
    return enabled[key] if isinstance(key, int) else next(socket for socket in enabled if socket.name == key)


class Graph:
    """Builds a node tree, one labelled frame after another."""

    def __init__(self, tree: GeometryNodeTree) -> None:
        self.tree = tree
        self._frames: list[tuple[BlenderNode, list[BlenderNode]]] = []

    def frame(self, label: str) -> None:
        """Put the nodes that follow in a new frame."""
        frame = self.tree.nodes.new("NodeFrame")
        frame.label = label
        self._frames.append((frame, []))

    def node(self, kind: str, inputs: dict[Any, object] | None = None, **settings: object) -> Node:
        """Add a node. `kind` may leave out the prefix `GeometryNode`."""
        node = Node(self, self.tree.nodes.new(kind if "Node" in kind else f"GeometryNode{kind}"))
        self._frames[-1][1].append(node.node)
        for name, value in settings.items():
            setattr(node.node, name, value)
        for key, value in (inputs or {}).items():
            node[key] = value
        return node

    def input(self, name: str) -> Term:
        """A group input, from a node of its own beside where it is used."""
        node = self.node("NodeGroupInput")
        for socket in node.node.outputs:
            socket.hide = socket.name != name
        return node[name]

    def switch(self, condition: object, if_true: object, if_false: object, kind: str = "FLOAT") -> Term:
        return self.node("Switch", {"Switch": condition, "True": if_true, "False": if_false}, input_type=kind)[0]

    def mix(self, a: Socket, b: Socket, share: object) -> Socket:
        kind = "VECTOR" if a.socket.type == "VECTOR" else "FLOAT"
        return self.node("ShaderNodeMix", {0: share, 1: a, 2: b}, data_type=kind, clamp_factor=False)[0]

    def join(self, *geometries: Socket) -> Socket:
        node = self.node("JoinGeometry")
        for geometry in reversed(geometries):
            node[0] = geometry
        return node[0]

    def capture(self, geometry: Socket, domain: str, **fields: Socket) -> Node:
        """Evaluate fields once on `geometry`. The node's outputs have their names."""
        node = self.node("CaptureAttribute", {0: geometry}, domain=domain)
        for name, field in fields.items():
            node.node.capture_items.new(field.socket.type if field.socket.type in ("INT", "VECTOR") else "FLOAT", name)
            node[name] = field
        return node

    def repeat(self, iterations: object, **start: object) -> tuple[Node, Node]:
        """A repeat zone over these named values. Read them from the first node, and set them on the second."""
        first, last = self.node("RepeatInput"), self.node("RepeatOutput")
        first.node.pair_with_output(last.node)
        last.node.repeat_items.clear()
        for name, value in start.items():
            last.node.repeat_items.new("VECTOR" if isinstance(value, tuple) else "FLOAT", name)
            first[name] = value
        first["Iterations"] = iterations
        return first, last

    def lay_out(self) -> None:
        """Stack the frames, and within each put every node one column left of the first node that reads it."""
        readers = defaultdict(list)
        for link in self.tree.links:
            readers[link.from_node].append(link.to_node)
        top = 0.0
        for frame, nodes in self._frames:
            depths: dict[BlenderNode, int] = dict.fromkeys(nodes, 0)
            while (
                deeper := {n: 1 + max((depths.get(r, -1) for r in readers[n]), default=-1) for n in nodes}
            ) != depths:
                depths = deeper
            heights: dict[int, float] = defaultdict(float)
            for node in nodes:
                node.location = ((max(depths.values()) - depths[node]) * _COLUMN, top - heights[depths[node]])
                node.parent = frame
                heights[depths[node]] += _height(node) + 30
            top -= max(heights.values()) + _GAP
        for node in self.tree.nodes:
            node.select = False


def _height(node: BlenderNode) -> float:
    """An estimate: Blender measures nodes only when it draws them."""
    shown = [socket for socket in (*node.inputs, *node.outputs) if socket.enabled and not socket.hide]
    fields = sum(socket.type == "VECTOR" and not socket.is_output and not socket.is_linked for socket in shown)
    return (40 if node.type == "GROUP_INPUT" else 100) + 22 * len(shown) + 60 * fields
