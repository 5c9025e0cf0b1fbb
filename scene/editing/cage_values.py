"""The attributes in which a cage keeps each point's order, radius, tilt and so on. Mesh tools carry them along."""

from collections.abc import Callable, Sequence
from typing import cast

import bmesh
import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import FloatAttribute, Mesh

from ...core.arrays import spread
from ...core.checks import Array
from ...core.ordering.chains import Chain
from ...core.splines.channels import CHANNELS
from ...core.splines.polygons import Polygons
from ..common.record import KEY

MARK = f"{KEY}_cage"
# It keeps each spline's direction and number. Every spline starts on a multiple of 3, as do the anchors of Pieces mode.
_RANK = f"{KEY}_rank"
_MATERIAL = f"{KEY}_material"
# A channel is held as its difference from the default, as a vertex made from nothing gets zeros.
_LAYERS = {name: f"{KEY}_{name}" for name in CHANNELS}


def attach(mesh: Mesh, polygons: Polygons, materials: Sequence[int]) -> None:
    """`materials` has each polygon's slot, or nothing."""
    run, place = spread(polygons.counts)
    layers = {_LAYERS[name]: polygons.values(name) - channel.default for name, channel in CHANNELS.items()}
    layers[_RANK] = 3.0 * polygons.starts[run] + place
    layers[_MATERIAL] = np.resize(materials, len(polygons.counts))[run]
    for name, values in layers.items():
        cast(FloatAttribute, mesh.attributes.new(name, "FLOAT", "POINT")).data.foreach_set("value", values)


def ranks(mesh: BMesh) -> list[float]:
    layer = mesh.verts.layers.float.get(_RANK)
    return [vertex[layer] if layer else vertex.index for vertex in mesh.verts]


def materials(mesh: BMesh, chains: list[Chain]) -> list[int]:
    """Each chain's material slot."""
    layer = mesh.verts.layers.float.get(_MATERIAL)
    mesh.verts.ensure_lookup_table()
    return [round(mesh.verts[chain.vertices[0]][layer]) for chain in chains] if layer else []


def channels(mesh: BMesh) -> dict[str, Array]:
    found = {}
    for name, channel in CHANNELS.items():
        if layer := mesh.verts.layers.float.get(_LAYERS[name]):
            values = np.array([vertex[layer] for vertex in mesh.verts]) + channel.default
            found[name] = values.clip(channel.low, channel.high)
    return found


def agree(read: Polygons, stored: Polygons) -> bool:
    """Whether the channels of equally many points differ by no more than a cage's rounding."""
    return all(np.allclose(read.values(name), stored.values(name), 2e-7, 2e-7) for name in CHANNELS)


def shown(data: Mesh, name: str) -> float:
    """The value at the active point, or else at the first selected one."""
    if not (data.is_editmode and data.get(MARK)):
        return CHANNELS[name].default
    mesh = bmesh.from_edit_mesh(data)
    layer, vertex = mesh.verts.layers.float.get(_LAYERS[name]), mesh.select_history.active
    if not isinstance(vertex, BMVert):
        vertex = next((one for one in mesh.verts if one.select), None)
    return CHANNELS[name].default + (vertex[layer] if vertex and layer else 0.0)


def assign(data: Mesh, name: str, value: float) -> None:
    """Give the selected points of a cage one value."""
    if data.is_editmode and data.get(MARK):
        changer(data, name)(lambda _: value)


def changer(data: Mesh, name: str) -> Callable[[Callable[[Array], Array | float]], None]:
    """A function that gives the selected points new values, computed from those that they have now."""
    mesh, channel = bmesh.from_edit_mesh(data), CHANNELS[name]
    layer = mesh.verts.layers.float.get(_LAYERS[name]) or mesh.verts.layers.float.new(_LAYERS[name])
    selected = [vertex for vertex in mesh.verts if vertex.select]
    before = np.array([vertex[layer] for vertex in selected]) + channel.default

    # The vertices are valid only while their BMesh is held.
    def change(compute: Callable[[Array], Array | float], kept_alive: BMesh = mesh) -> None:
        values = np.broadcast_to(compute(before), before.shape).clip(channel.low, channel.high) - channel.default
        for vertex, value in zip(selected, values.tolist(), strict=True):
            vertex[layer] = value
        bmesh.update_edit_mesh(data, loop_triangles=False, destructive=False)

    return change
