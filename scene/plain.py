"""Ending a curve's life as a σ-curve."""

from typing import Any

from ..core.checks import as_sigma
from . import native, properties, record, splines, undo


def release(obj: Any) -> None:
    """Check that the object can leave the native form, and give it a curve of its own so linked copies stay live."""
    record.check_unlocked(obj, obj.data)
    if obj.data.is_editmode:
        raise ValueError(f"{obj.name!r} is in Edit Mode: leave it to convert the curve")
    others = [user for user in native.users(obj) if user != obj]
    if obj.data.users - obj.data.use_fake_user > 1:
        target = splines.driver_target(obj.data)
        obj.data = obj.data.copy()
        if others and target and target.id == obj:
            target.id = others[0]


def strip(obj: Any) -> None:
    """Remove the keys and what the curve stores."""
    obj.shape_key_clear()
    for name in (record.KEY, *undo.MARKS):
        obj.data.pop(name, None)


def to_plain(obj: Any) -> None:
    """Keep the shape as it is now, with whatever the user's own keys and edits add to it."""
    sigma = as_sigma(native.owner(obj).get("sigma", 1.0))
    release(obj)
    curve = obj.data
    if splines.keys_match(curve):
        if splines.driver_target(curve):
            curve.shape_keys.key_blocks[1].value = 1 - sigma
        obj.shape_key_add(from_mix=True)
        # Removing the basis makes the next key the basis, and copies it into the splines.
        for key in reversed(curve.shape_keys.key_blocks[:-1]):
            obj.shape_key_remove(key)
    strip(obj)
    properties.remove(obj)
    obj.update_tag()
