"""The object that shows a curve while it is drawn. It is marked, as a script may put it in an undo step or a file."""

import bpy
from bpy.types import Object

from ..common.record import KEY

MARK = f"{KEY}_preview"


def mark(obj: Object) -> None:
    obj[MARK] = True


def sweep() -> None:
    """Remove every preview."""
    found = [obj for obj in bpy.data.objects if obj.get(MARK) and not obj.library]
    if found:
        bpy.data.batch_remove([*found, *(obj.data for obj in found)])
