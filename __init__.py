"""Sigma Bézier. Blender is imported on registration only, so `core` works without it."""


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
