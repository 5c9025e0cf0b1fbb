"""Keeping a curve whole through undo, when it was changed after the last undo step.

The handler, Edit Control Points and scripts all do that. Undo reloads only the data-blocks that differ between two
steps, and keeps the others as they are in memory. So it may reload a curve and keep its keys, or the reverse, and it
may keep a driver while it frees the object that the driver was aimed at.
"""

from bpy.types import Curve, Mesh

_REVISION = "sigma_bezier_fit"
_AIMED = "sigma_bezier_aimed"
MARKS = (_REVISION, "sigma_bezier_revision")


def stamp(data: Curve | Mesh) -> None:
    """Note that the curve and its keys belong together as they are now."""
    data[_REVISION] = data.shape_keys[_REVISION] = (data.get(_REVISION, 0) + 1) % 2**30


def is_torn(data: Curve | Mesh) -> bool:
    """Whether the curve and its keys come from different moments."""
    return data.get(_REVISION, 0) != data.shape_keys.get(_REVISION, 0)


def note_aimed(data: Curve | Mesh) -> None:
    """Mark a curve whose driver was aimed at another object."""
    data.shape_keys[_AIMED] = True


def was_aimed(data: Curve | Mesh) -> bool:
    return bool(data.shape_keys) and bool(data.shape_keys.get(_AIMED))
