"""Whether the modifiers of a followed mesh let its tagged vertices through."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, cast

import bpy
import numpy as np
from bpy.types import Depsgraph, FluidModifier, Mesh, Modifier, Object

from .....core.checks import Array, Indices
from .....core.geometry.vectors import norm
from ....blender.arrays import read
from . import tags

# The others only move vertices, add some, or write attributes. What these do depends on their settings and on the mesh.
_MAY_DROP = {
    *("ARRAY", "BEVEL", "BOOLEAN", "BUILD", "DECIMATE", "EXPLODE", "MASK", "MIRROR", "NODES", "OCEAN"),
    *("PARTICLE_INSTANCE", "REMESH", "SCREW", "SKIN", "VOLUME_TO_MESH", "WELD", "WIREFRAME"),
}
# A copy of the object would share their caches on disk.
_SIMULATIONS = {"CLOTH", "DYNAMIC_PAINT", "FLUID", "PARTICLE_SYSTEM", "SOFT_BODY"}
# As a share of a mesh's diagonal: vertices this close, as those of one bevelled corner are, may stand for each other.
_SAME_PLACE = 0.05


class _Found(NamedTuple):
    """The evaluated vertices that have a wanted tag: that tag's number among the wanted, and their positions."""

    numbers: Indices
    points: Array
    size: float
    """The diagonal of the whole mesh."""


def _is_on(modifier: Modifier) -> bool:
    return modifier.show_viewport or modifier.show_render


def _is_liquid(modifier: Modifier) -> bool:
    """A liquid takes the place of its domain's mesh."""
    domain = modifier.domain_settings if isinstance(modifier, FluidModifier) else None
    return domain is not None and domain.domain_type == "LIQUID"


def suspects(obj: Object) -> list[str]:
    """The names of the modifiers that may lose a vertex, in the viewport or in a render."""
    return [one.name for one in obj.modifiers if _is_on(one) and (one.type in _MAY_DROP or _is_liquid(one))]


@contextmanager
def _twin(obj: Object) -> Iterator[tuple[Object, Depsgraph]]:
    """A passing copy of the object and its mesh. It has a scene to itself, so that no follower is evaluated with it."""
    scene, twin, mesh = bpy.data.scenes.new("Trial"), obj.copy(), obj.data.copy()
    try:
        scene.frame_current = bpy.context.scene.frame_current
        twin.data, twin.hide_viewport = mesh, False
        twin.animation_data_clear()
        scene.collection.objects.link(twin)
        # This gives the view layer a depsgraph that is not active. Updating the view layer would give an active one,
        # which writes keyframed values to the parents and rigs that it evaluates, over a pose that is not keyed yet.
        scene.statistics(scene.view_layers[0])
        yield twin, scene.view_layers[0].depsgraph
    finally:
        bpy.data.batch_remove([scene, twin, mesh])


def _evaluated(twin: Object, depsgraph: Depsgraph, wanted: Indices) -> _Found:
    depsgraph.update()
    mesh = cast(Mesh, twin.evaluated_get(depsgraph).data)
    found, points = tags.of(mesh), read(mesh.vertices, "co", 3)
    is_wanted = np.isin(found, wanted)
    size = float(norm(np.ptp(points, axis=0))) if len(points) else 0.0
    return _Found(np.searchsorted(wanted, found[is_wanted]), points[is_wanted], size)


def _keeps_originals(before: _Found, after: _Found, may_move: bool) -> bool:
    """Whether each tag's first vertex is still the same one. A cut can remove it, and leave its mirror image."""
    kept, firsts = np.unique(after.numbers, return_index=True)
    had, originals = np.unique(before.numbers, return_index=True)
    if not np.array_equal(had, kept):
        return False
    distances = norm(before.points - after.points[firsts][before.numbers])
    nearest = np.full(len(had), np.inf if may_move else 0.0)
    np.minimum.at(nearest, before.numbers, distances)
    return bool((distances[originals] <= nearest + _SAME_PLACE * before.size).all())


def _first_to_drop(obj: Object, vertices: Indices, names: list[str]) -> str:
    """The first of the named modifiers that loses one of the vertices, or "". They are turned on one by one."""
    with _twin(obj) as (twin, depsgraph):
        wanted = np.unique(tags.add(cast(Mesh, twin.data), vertices)[vertices])
        for modifier in twin.modifiers:
            modifier.show_viewport = False
        for modifier, original in zip(twin.modifiers, obj.modifiers, strict=True):
            if _is_liquid(original) and _is_on(original):
                return original.name
            if original.name not in names:
                modifier.show_viewport = _is_on(original) and original.type not in _SIMULATIONS
                continue
            before = _evaluated(twin, depsgraph, wanted)
            modifier.show_viewport = True
            # Boolean moves nothing, but may give a cutter's vertex the tag of ours with the same number.
            if not _keeps_originals(before, _evaluated(twin, depsgraph, wanted), original.type != "BOOLEAN"):
                return original.name
    return ""


def check_passed(obj: Object, vertices: Indices) -> None:
    """Refuse vertices that the object's modifiers lose on this frame. Nothing is changed."""
    names = suspects(obj)
    if names and (name := _first_to_drop(obj, vertices, names)):
        raise ValueError(
            f"The modifier {name!r} of {obj.name!r} removes or replaces vertices that are to be followed: apply it, or "
            "turn it off for the viewport and for renders"
        )
