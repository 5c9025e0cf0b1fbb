"""Operators: each reads the context, calls `api`, and reports."""

import bpy

from . import create, edit, mesh, nodes

CLASSES = [value for module in (create, edit, mesh, nodes) for name, value in vars(module).items() if "_OT_" in name]


def register() -> None:
    for operator in CLASSES:
        bpy.utils.register_class(operator)


def unregister() -> None:
    for operator in reversed(CLASSES):
        bpy.utils.unregister_class(operator)
