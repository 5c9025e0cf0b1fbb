"""Operators: each reads the context, calls `api`, and reports."""

import bpy

from . import (
    baking,
    blends,
    cables,
    create,
    dragging,
    drawing,
    drawn,
    edit,
    faces,
    from_curve,
    mesh,
    nodes,
    objects,
    simplifying,
    surfaces,
    tables,
    tubes,
)

_MODULES = (
    baking,
    create,
    from_curve,
    cables,
    blends,
    dragging,
    drawn,
    drawing,
    edit,
    mesh,
    faces,
    nodes,
    objects,
    surfaces,
    tables,
    simplifying,
    tubes,
)
CLASSES = [value for module in _MODULES for name, value in vars(module).items() if name.startswith("SIGMA_BEZIER_")]


def register() -> None:
    for operator in CLASSES:
        bpy.utils.register_class(operator)
    drawing.register()


def unregister() -> None:
    drawing.unregister()
    for operator in reversed(CLASSES):
        bpy.utils.unregister_class(operator)
