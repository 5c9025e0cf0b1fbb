"""Sigma Bézier. Blender is imported on registration only, so `core` works without it."""

import typing


def register() -> None:
    from . import operators, panels
    from .scene import handlers

    operators.register()
    panels.register()
    handlers.register()


def unregister() -> None:
    from . import operators, panels
    from .scene import handlers

    handlers.unregister()
    panels.unregister()
    operators.unregister()
    # These caches outlive Python. Through our generic classes they would hold `bpy`, whose module then crashes at exit.
    for clear in getattr(typing, "_cleanups", ()):
        clear()
