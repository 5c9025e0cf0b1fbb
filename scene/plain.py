"""Ending an object's life as a σ-object."""

from bpy.types import Curve

from ..core.checks import as_sigma
from . import keys, properties, record, undo
from .keyed import Keyed
from .native.splines import keys_match


def release(kind: Keyed) -> None:
    """Give the object data of its own, so that linked copies stay live."""
    obj, data = kind.obj, kind.holder
    if data.users - data.use_fake_user > 1:
        heir, targets = next((user for user in kind.users if user != obj), None), kind.targets
        obj.data = data.copy()
        for target in targets:
            if heir and target.id == obj:
                target.id = heir


def strip(kind: Keyed) -> None:
    """Remove the keys and what the data stores."""
    kind.obj.shape_key_clear()
    for name in (record.KEY, *undo.MARKS):
        kind.holder.pop(name, None)


def to_plain(kind: Keyed) -> None:
    """Keep the shape as it is now, with whatever the user's own keys and edits add to it."""
    kind.check_idle()
    obj, sigma = kind.obj, as_sigma(kind.sigma)
    release(kind)
    data = kind.holder
    if keys_match(data) if isinstance(data, Curve) else data.shape_keys:
        if kind.targets:
            keys.set_values(data.shape_keys, kind.driven, sigma)
        obj.shape_key_add(from_mix=True)
        # Removing the basis makes the next key the basis, and copies it into the geometry.
        for key in reversed(data.shape_keys.key_blocks[:-1]):
            obj.shape_key_remove(key)
    strip(kind)
    properties.remove(obj)
    obj.update_tag()
