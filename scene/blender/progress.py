"""Blender's progress cursor, for work that turns out to be long."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from ...core.checks import Progress

# Shorter work would only make the cursor flicker.
DELAY = 0.25


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """Give a `Progress` that shows from `DELAY` seconds on."""
    manager = bpy.context.window_manager
    start, shown = time.monotonic(), False

    def report(share: float) -> None:
        nonlocal shown
        if not shown and time.monotonic() - start >= DELAY:
            shown = True
            manager.progress_begin(0, 1)
        if shown:
            manager.progress_update(share)

    try:
        yield report
    finally:
        if shown:
            manager.progress_end()
