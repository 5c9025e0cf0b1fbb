"""Operators: each reads the context, calls `api`, and reports."""

import bpy

from . import create, edit, mesh, nodes

CLASSES = [value for module in (create, edit, mesh, nodes) for name, value in vars(module).items() if "_OT_" in name]
register, unregister = bpy.utils.register_classes_factory(CLASSES)
