"""The object that a modifier stands on, its *host*: whether it can take one, and what its own points are."""

from collections.abc import Iterable
from typing import cast

import numpy as np
from bpy.types import Curve, Mesh, Modifier, Object

from ....core.ordering.chains import edge_chains
from ....core.splines.modes.mode import Batch
from ....core.splines.modes.pieces import PIECES
from ...blender.appearance import has_bevel
from ...blender.arrays import read
from ...common import record
from .follow import following

# The modifiers of a rig, which move points and neither add nor remove any.
DEFORMING = {
    "ARMATURE",
    "CLOTH",
    "CURVE",
    "HOOK",
    "LATTICE",
    "MESH_DEFORM",
    "SHRINKWRAP",
    "SOFT_BODY",
    "SURFACE_DEFORM",
}


def check_host(obj: Object) -> None:
    if not isinstance(obj, Object) or obj.type not in ("CURVE", "MESH"):
        raise ValueError("The modifier needs a curve or mesh object")
    record.check_unlocked(obj)
    if record.has_record(obj.data):
        raise ValueError(f"{obj.name!r} is a native σ-object already: convert a curve to the modifier instead")
    if isinstance(obj.data, Curve) and _has_surface(obj.data):
        raise ValueError(
            f"{obj.name!r} has a bevel, extrusion or fill, so the modifier would get that surface and not the control "
            "points: remove it, and use the modifier's thickness"
        )
    if record.has_record(obj):
        return
    for name in ("sigma", "phi", record.KEY):
        if obj.get(name) is not None:
            raise ValueError(f"{obj.name!r} has its own custom property {name!r}, which the modifier needs: rename it")


def _has_surface(curve: Curve) -> bool:
    is_filled = curve.dimensions == "2D" and curve.fill_mode != "NONE"
    return has_bevel(curve) or is_filled


def counts(obj: Object) -> tuple[int, int]:
    """Its own points and splines, before any modifier. For a mesh, the splines are an estimate."""
    data = obj.data
    if isinstance(data, Curve):
        return int(read(data.splines, "point_count_u", dtype=np.int32).sum()), len(data.splines)
    if isinstance(data, Mesh):
        # Each open chain has a vertex more than it has edges, and each junction adds edges.
        return len(data.vertices), abs(len(data.vertices) - len(data.edges))
    return 0, 0


def check_pieces(sizes: Iterable[tuple[int, bool]]) -> None:
    """Have Pieces mode refuse polygons of these point counts, open or closed, if it must."""
    for count, cyclic in sorted(set(sizes)):
        PIECES.cut(Batch(np.zeros(1, np.intp), np.zeros((1, count, 3)), cyclic, {}), {})


def polygon_sizes(obj: Object, ours: Modifier | None) -> set[tuple[int, bool]]:
    """As `check_pieces` takes them. It is empty if a modifier before `ours` may change them."""
    follow = following.find(obj)
    for modifier in obj.modifiers:
        if modifier == ours:
            break
        if modifier.type not in DEFORMING and modifier != follow:
            return set()
    if isinstance(obj.data, Mesh):
        chains = edge_chains(read(obj.data.edges, "vertices", 2, np.int32))
        return {(len(chain.vertices), chain.closed) for chain in chains}
    return {(spline.point_count_u, spline.use_cyclic_u) for spline in cast(Curve, obj.data).splines}
