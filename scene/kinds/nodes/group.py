"""The Sigma Bézier node group.

It evaluates Bézier curves by plain arithmetic. Blender's NURBS could do that too, but their sample counts differ
between versions, and a saved group must give the same points in all of them.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import NodeTree

from ....core.blending.families import Family, Parameter
from ....core.blending.phi import PHIS, Phi
from ....core.limits import MAX_COORDINATE
from ...common.record import KEY, VERSION
from .graph import Graph, Node, Socket, Term, add_input, new_tree
from .tube import output_tube

NAME = "Sigma Bézier"
MAX_POINTS = 256
MAX_SAMPLES = 10_000
MIN_STEPS_PER_PIECE = 4
_INPUTS = ("Sigma", "Weight", "Phi", "Samples", "Thickness", "Material", "Sides", "Fill Caps", "Spline")


class Point(NamedTuple):
    """A position, a radius and a tilt, which are blended alike."""

    position: Socket
    radius: Socket
    tilt: Socket


def is_group(tree: NodeTree | None) -> bool:
    return tree is not None and tree.get(KEY) is not None


def parameter_input(family: Family[Phi], parameter: Parameter) -> str:
    """The name of the group input for a parameter of φ."""
    return f"{family.label} {parameter.label}"


def lacking(tree: NodeTree, inputs: Mapping[str, object]) -> list[str]:
    """Which of these inputs, or of the menu items that they name, the user has renamed or removed."""
    menus = [node for node in tree.nodes if isinstance(node, bpy.types.GeometryNodeMenuSwitch)]
    items = {item.name for menu in menus for item in menu.enum_items}
    names = [name for name in inputs if name not in tree.interface.items_tree]
    return names + [value for value in inputs.values() if isinstance(value, str) and value not in items]


def _is_intact(tree: NodeTree) -> bool:
    names = [*_INPUTS, *(parameter_input(family, one) for family in PHIS for one in family.parameters)]
    return not any(lacking(tree, dict.fromkeys(names) | {"Phi": family.label}) for family in PHIS)


def ensure_group() -> NodeTree:
    """The file's group, built if it has none of this version with all its inputs."""
    for tree in bpy.data.node_groups:
        if tree.get(KEY) == VERSION and not tree.library and _is_intact(tree):
            return tree
    group = new_tree(NAME)
    group.is_modifier = True
    _add_inputs(group)
    graph = Graph(group)
    polygons = _polygons(graph)
    output_tube(graph, _evaluate(graph, polygons, _spline_pieces(graph, polygons)))
    graph.lay_out()
    group.interface.items_tree["Phi"].default_value = next(iter(PHIS)).label  # type: ignore[attr-defined]
    group[KEY] = VERSION
    group.asset_mark()
    group.description = group.asset_data.description = "Treat each spline as a control polygon, and output its σ-curve"
    return group


def _add_inputs(group: NodeTree) -> None:
    add = partial(add_input, group)

    def single(default: float, low: float, high: float) -> dict[str, object]:
        return {"default_value": default, "min_value": low, "max_value": high, "force_non_field": True}

    factor = {"subtype": "FACTOR", "default_value": 1, "min_value": 0, "max_value": 1}
    add("Sigma", "Float", "1 is the Bézier curve, 0 its chord. A field is read once for each spline", **factor)
    add("Weight", "Float", "Multiplies Sigma, so that one slider can move splines that differ", **factor)
    add("Phi", "Menu", "The timing along the chord")
    for family in PHIS:
        for p in family.parameters:
            kind = "Int" if p.whole else "Float"
            add(parameter_input(family, p), kind, p.description, **single(p.default, p.low, p.high))
    add("Spline", "Bool", "Use the points as those of a cubic B-spline", force_non_field=True)
    add("Samples", "Int", "Points on each output spline", **single(64, 2, MAX_SAMPLES))
    add("Thickness", "Float", "Radius of a tube; 0 outputs curves", subtype="DISTANCE", **single(0, 0, MAX_COORDINATE))
    add("Material", "Material", "Material of the tube")
    add("Sides", "Int", "Faces around the tube", **single(12, 3, 512))
    add("Fill Caps", "Bool", "Close the ends of the tube", default_value=True, force_non_field=True)


def _mix(graph: Graph, a: Point, b: Point, share: object) -> Point:
    return Point(*(graph.mix(x, y, share) for x, y in zip(a, b, strict=True)))


def _here(graph: Graph) -> Point:
    return Point(graph.node("InputPosition")[0], graph.node("InputRadius")[0], graph.node("InputCurveTilt")[0])


def _sample(graph: Graph, geometry: Socket, index: Socket) -> Point:
    fields = zip(_here(graph), ("FLOAT_VECTOR", "FLOAT", "FLOAT"), strict=True)
    return Point(
        *(graph.node("SampleIndex", {0: geometry, "Value": f, "Index": index}, data_type=kind)[0] for f, kind in fields)
    )


def _place(graph: Graph, geometry: Socket, point: Point, where: Socket | None = None) -> Socket:
    selection = {} if where is None else {"Selection": where}
    moved = graph.node("SetPosition", {0: geometry, "Position": point.position, **selection})[0]
    sized = graph.node("SetCurveRadius", {0: moved, "Radius": point.radius, **selection})[0]
    return graph.node("SetCurveTilt", {0: sized, "Tilt": point.tilt, **selection})[0]


def _polygons(graph: Graph) -> Node:
    """Poly splines that have a radius, with what each one needs later captured on it."""
    graph.frame("1. Control polygons")
    parts = graph.node("SeparateComponents", {0: graph.node("RealizeInstances", {0: graph.input("Geometry")})[0]})
    stored = graph.node("InputNamedAttribute", {"Name": "radius"}, data_type="FLOAT")
    radius = graph.switch(stored["Exists"], stored[0], 1.0)
    poly = graph.node("CurveSplineType", {0: parts["Curve"]}, spline_type="POLY")[0]
    chains = graph.node("MeshToCurve", {0: parts["Mesh"]})[0]
    curves = graph.join(*(graph.node("SetCurveRadius", {0: one, "Radius": radius})[0] for one in (poly, chains)))
    points, cyclic = graph.node("PointsOfCurve"), graph.node("InputSplineCyclic")[0]
    is_spline = np.maximum(cyclic, points["Total"] > graph.switch(graph.input("Spline"), 4.0, float(MAX_POINTS)))
    return graph.capture(
        curves,
        "CURVE",
        sigma=np.minimum(np.maximum(graph.input("Sigma") * graph.input("Weight"), 0), 1),
        first=points["Point Index"],
        count=points["Total"],
        is_open=(is_open := 1 - cyclic),
        is_spline=is_spline,
        pieces=graph.switch(is_spline, points["Total"] - 3 * is_open, 1.0),
    )


def _spline_pieces(graph: Graph, polygons: Node) -> Socket:
    """Replace closed and very long polygons by the Bézier points of their cubic B-spline, three for each piece."""
    graph.frame(f"2. Closed splines, and those over {MAX_POINTS} points, become cubic B-spline pieces")
    is_spline, is_open, pieces = polygons["is_spline"], polygons["is_open"], polygons["pieces"]
    resized = graph.node("ResampleCurve", {0: polygons[0], "Selection": is_spline, "Count": 3 * pieces + is_open})[0]
    index = graph.node("SplineParameter")["Index"]
    piece, third = np.floor(index / 3), index % 3
    # Two inner points divide a side of the polygon in thirds; a clamped end takes away the outer third.
    before, after = 1 - is_open * (piece < 0.5), 1 - is_open * (piece > pieces - 1.5)
    a, b = (_sample(graph, polygons[0], polygons["first"] + (piece + is_open + k) % polygons["count"]) for k in (0, 1))
    inner = _place(graph, resized, _mix(graph, a, b, (before + third - 1) / (before + after + 1)), is_spline * third)

    graph.frame("3. Pieces meet halfway between their inner points")
    a, b = (_sample(graph, inner, graph.node("OffsetPointInCurve", {"Offset": k})["Point Index"]) for k in (-1, 1))
    is_end = is_open * graph.node("CurveEndpointSelection")[0]
    return _place(graph, inner, _mix(graph, a, b, 0.5), is_spline * (third < 0.5) * (1 - is_end))


def _evaluate(graph: Graph, polygons: Node, controls: Socket) -> Socket:
    graph.frame("4. Samples: the piece and the parameter t of each")
    points, pieces, is_spline = graph.node("PointsOfCurve"), polygons["pieces"], polygons["is_spline"]
    samples = np.minimum(np.maximum(graph.input("Samples"), 2), MAX_SAMPLES)
    spline = graph.capture(
        controls,
        "CURVE",
        first=points["Point Index"],
        count=points["Total"],
        degree=graph.switch(is_spline, 3.0, points["Total"] - 1),
        steps=graph.switch(is_spline, np.maximum(np.ceil(samples / pieces), MIN_STEPS_PER_PIECE), samples - 1),
    )
    steps, degree = spline["steps"], spline["degree"]
    resampled = graph.node("ResampleCurve", {0: spline[0], "Count": pieces * steps + polygons["is_open"]})[0]
    index = graph.node("SplineParameter")["Index"]
    piece = np.minimum(np.floor(index / steps), pieces - 1)
    start, t = 3 * piece, (index - piece * steps) / steps

    def control(k: Socket | int) -> Point:
        return _sample(graph, controls, spline["first"] + (start + k) % spline["count"])

    graph.frame("5. The Bézier curve, as a running mean of the control points with Bernstein's weights")
    origin, rest = control(0), 1 - t
    highest = graph.node("AttributeStatistic", {0: spline[0], "Attribute": degree}, domain="CURVE")["Max"]
    state, result = graph.repeat(
        highest, k=1.0, share=1.0, offset=(0.0, 0.0, 0.0), radius=origin.radius, tilt=origin.tilt
    )
    k = state["k"]
    # `share` is point k's part of the weights so far. Only convex steps are taken, so float32 holds at any degree.
    weight = state["share"] * t * np.maximum(degree + 1 - k, 0)
    share, point = weight / (weight + k * rest), control(k)
    so_far = Point(state["offset"], state["radius"], state["tilt"])
    mean = _mix(graph, so_far, point._replace(position=point.position - origin.position), share)
    result["k"], result["share"] = k + 1, share
    result["offset"], result["radius"], result["tilt"] = mean

    along = _phi(graph, t)
    graph.frame("7. σ blends the chord and the Bézier curve")
    curve = Point(origin.position + result["offset"], result["radius"], result["tilt"])
    return _place(graph, resampled, _mix(graph, _mix(graph, origin, control(degree), along), curve, polygons["sigma"]))


def _phi(graph: Graph, t: Socket) -> Socket:
    choices = []
    for family in PHIS:
        graph.frame(f"6. φ: {family.label}")
        values = [graph.input(parameter_input(family, parameter)) for parameter in family.parameters]
        if family.name == "polynomial":
            choices.append(_polynomial(graph, t, *values))
            continue
        odd = [2 * np.floor(v / 2) + 1 if p.whole else v for v, p in zip(values, family.parameters, strict=True)]
        formula = family.make(*odd).formula
        assert formula
        choices.append(formula(t))
    graph.frame("6. φ: the choice")
    menu = graph.node("MenuSwitch", {0: graph.input("Phi")}, data_type="FLOAT")
    menu.node.enum_items.clear()
    for family, choice in zip(PHIS, choices, strict=True):
        menu.node.enum_items.new(family.label).description = family.description
        menu[family.label] = choice
    return menu[0]


def _polynomial(graph: Graph, t: Term, degree: Term) -> Socket:
    """1/2 + (t - 1/2) Σ C(2k, k) (t(1-t))^k over k < degree/2, by Horner's rule."""
    half, bump = np.floor((np.minimum(degree, 1001) - 1) / 2), 4 * t * (1 - t)
    state, result = graph.repeat(half, k=half, total=1.0)
    result["k"], result["total"] = state["k"] - 1, 1 + state["total"] * bump * (1 - 0.5 / state["k"])
    return 0.5 + (t - 0.5) * result["total"]
