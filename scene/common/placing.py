"""Where a new object goes."""

from typing import TypeVar

import bpy
import numpy as np
from bpy.types import Collection

from ...core.splines.polygons import Polygons
from . import record

Points = TypeVar("Points", bound=Polygons)


def checked_place(name: object, collection: object) -> Collection:
    """The collection to link to: the one given, or else the active one if it is writable."""
    if not isinstance(name, str):
        raise ValueError(f"The name must be text, not {type(name).__name__}")
    if collection is None:
        active = bpy.context.collection
        return active if active and not record.locked(active) else bpy.context.scene.collection
    if not isinstance(collection, Collection):
        raise ValueError(f"collection must be a Collection, not {type(collection).__name__}")
    record.check_unlocked(collection)
    return collection


def centered(polygons: Points, separate: bool) -> tuple[Points, list[list[float]]]:
    """The polygons around their objects' origins, and those origins as Blender will round them."""
    low, high = polygons.low, polygons.high
    if not separate:
        low, high = low.min(axis=0, keepdims=True), high.max(axis=0, keepdims=True)
    origins = ((low + high) / 2).astype(np.float32).astype(np.float64)
    shifts = origins.repeat(polygons.counts, axis=0) if separate else origins
    return polygons.moved(-shifts), origins.tolist()
