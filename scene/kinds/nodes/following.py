"""Curves whose control points stay on the vertices of meshes: making them, and telling when they have lost one."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from bpy.types import Collection, Curve, Depsgraph, IntAttribute, Mesh, NodesModifier, Object

from ....core.checks import Array, Indices, as_integer, check_count
from ....core.limits import MAX_FOLLOWED
from ...blender import versions
from ...blender.arrays import read, to_world
from ...common import record
from . import follow_group
from .follow_group import MARK, MAX_TAG, SOURCES, TAG

Vertex = tuple[Object, int]


def find(obj: Object) -> NodesModifier | None:
    groups = (one for one in obj.modifiers if isinstance(one, NodesModifier) and one.node_group)
    return next((one for one in groups if one.node_group.get(MARK) is not None), None)


def _tags(mesh: Mesh) -> Indices:
    found = cast(IntAttribute | None, mesh.attributes.get(TAG))
    is_ours = found and (found.data_type, found.domain) == ("INT", "POINT")
    return read(found.data, "value", dtype=np.int32) if is_ours else np.zeros(len(mesh.vertices), np.int32)


def places(chains: Sequence[Sequence[Vertex]]) -> list[Array]:
    """Check the vertices, and give their positions in the world before any deformation."""
    try:
        total, sources = sum(map(len, chains)), dict.fromkeys(obj for chain in chains for obj, _ in chain)
    except (TypeError, ValueError):
        raise ValueError("Give a list of vertices for each spline, each a pair of a mesh object and an index") from None
    check_count(total, MAX_FOLLOWED, "vertices to follow")
    check_count(len(sources), len(SOURCES), "meshes for one curve to follow")
    points = {}
    for obj in sources:
        if getattr(obj, "type", "") != "MESH" or obj.mode == "EDIT":
            raise ValueError(f"{getattr(obj, 'name', obj)!r} is not a mesh object outside Edit Mode")
        record.check_unlocked(obj.data)
        points[obj] = to_world(obj, read(cast(Mesh, obj.data).vertices, "co", 3))
    return [
        np.array([points[obj][as_integer(i, "A vertex index", 0, len(points[obj]) - 1)] for obj, i in chain])
        for chain in chains
    ]


def _tag(mesh: Mesh, vertices: list[int]) -> Indices:
    """All tags, once these vertices have one that is theirs alone."""
    tags = _tags(mesh)
    values, firsts = np.unique(tags, return_index=True)
    new = np.setdiff1d(vertices, firsts[values > 0])
    # Scattered, since Subdivide and its like give a new vertex the mean of its neighbours' tags.
    drawn = 1 + np.random.default_rng().choice(MAX_TAG, min(len(new) + len(values), MAX_TAG), replace=False)
    tags[new] = drawn[~np.isin(drawn, values)][: len(new)]
    if TAG in mesh.attributes:
        mesh.attributes.remove(mesh.attributes[TAG])
    cast(IntAttribute, mesh.attributes.new(TAG, "INT", "POINT")).data.foreach_set("value", tags)
    mesh.update_tag()
    return tags


def create(
    chains: Sequence[Sequence[Vertex]], lists: list[Array], cyclic: list[bool], name: str, collection: Collection
) -> tuple[Object, NodesModifier]:
    """A curve object with the Follow modifier, for vertices that `places` has checked and put in `lists`."""
    sources = list(dict.fromkeys(obj for chain in chains for obj, _ in chain))
    meshes = dict.fromkeys(cast(Mesh, obj.data) for obj in sources)
    tags = {mesh: _tag(mesh, [i for chain in chains for obj, i in chain if obj.data == mesh]) for mesh in meshes}
    curve, middle = bpy.data.curves.new(name, "CURVE"), np.concatenate(lists).mean(axis=0)
    curve.dimensions = "3D"
    for chain, points, closed in zip(chains, lists, cyclic, strict=True):
        spline = curve.splines.new("NURBS")
        spline.points.add(len(chain) - 1)
        weights = [len(SOURCES) * tags[cast(Mesh, obj.data)][i] + sources.index(obj) for obj, i in chain]
        spline.points.foreach_set("co", np.c_[points - middle, weights].ravel())
        spline.use_cyclic_u, spline.order_u = closed, 2
    host = bpy.data.objects.new(name, curve)
    host.location = middle.tolist()
    # Its points are placed in the world, so a transform would only turn the way that a cable sags.
    host.lock_location = host.lock_rotation = host.lock_scale = (True, True, True)
    modifier = cast(NodesModifier, host.modifiers.new(follow_group.NAME, "NODES"))
    modifier.node_group = follow_group.ensure_group()
    for slot, source in zip(SOURCES, sources, strict=False):
        versions.set_input(modifier, slot, source)
    collection.objects.link(host)
    return host, modifier


def trouble(host: Object, depsgraph: Depsgraph | None) -> str:
    """Why the curve is not on its vertices, or ""."""
    if not ((modifier := find(host)) and isinstance(host.data, Curve) and depsgraph):
        return ""
    if not modifier.show_viewport:
        return "The Follow modifier is off, so the curve is where its vertices once were"
    weights = np.concatenate([[], *(read(spline.points, "co", 4)[:, 3] for spline in host.data.splines)])
    tags, slots = np.divmod(weights.astype(np.intp), len(SOURCES))
    for slot in np.unique(slots):
        source = SOURCES[slot] in modifier.node_group.interface.items_tree and versions.get_input(
            modifier, SOURCES[slot]
        )
        if not source or source.type != "MESH":
            return "The mesh that it followed is gone, so its splines on that mesh are not drawn"
        if not (source.users_scene or source.library or source.override_library):
            return f"{source.name!r} was deleted from the scene, and the curve follows what remains of it"
        if source.mode == "EDIT":
            continue
        if lost := np.count_nonzero(~np.isin(tags[slots == slot], _tags(source.evaluated_get(depsgraph).data))):
            return f"{source.name!r} has lost {lost:,} of the followed vertices, so the splines on them are not drawn"
    return ""
