"""A σ-curve of either form as a shape in world space."""

from dataclasses import replace
from typing import Any

from ..core.shape import Shape
from . import native, splines
from .nodes import modifier
from .selection import to_world


def world_shape(obj: Any) -> Shape:
    if not native.is_native(obj):
        return modifier.world_shape(obj)
    shape = splines.read_shape(obj.data)
    return replace(shape, curve=to_world(obj, shape.curve), chord=to_world(obj, shape.chord))
