"""Our keys are the user's own for the same jobs, whatever the keymap.

Each operator polls or passes the key on, so Blender's use of it stays wherever ours does not apply.
"""

from collections.abc import Iterator
from typing import NamedTuple

import bpy
from bpy.types import KeyConfig, KeyMapItem

# Blender does not tell when the keymap changes, so we look this often, in seconds.
_INTERVAL = 1.0
_EVENT = ("type", "value", "shift", "ctrl", "alt", "oskey", "key_modifier", "direction")


class Binding(NamedTuple):
    """One of our operators on one event. `finishes` is for the key of Edit Mode: whether it also leaves that."""

    keymap: str
    operator: str
    event: tuple[object, ...]
    finishes: bool = True

    @property
    def idname(self) -> str:
        return f"sigma_bezier.{self.operator}"


# Blender's number for each key that we have made. Scripts and other add-ons may bind our operators too.
_made: dict[Binding, int] = {}


def _event(item: KeyMapItem) -> tuple[object, ...]:
    return tuple(getattr(item, name) for name in _EVENT)


def _counterpart(keymap: str, item: KeyMapItem) -> Binding | None:
    """Ours for one of the user's keys, if it has one."""
    # Look at the name first: reading the properties of an operator that is gone crashes Blender.
    if item.idname == "object.editmode_toggle":
        return Binding(keymap, "toggle_editing", _event(item))
    if item.idname in ("object.mode_set", "object.mode_set_with_submode") and item.properties.mode == "EDIT":
        return Binding(keymap, "toggle_editing", _event(item), getattr(item.properties, "toggle", False))
    if item.idname == "object.join":
        return Binding(keymap, "join", _event(item))
    # Control points are edited as a mesh, with the keys that curves have.
    if item.idname == "transform.tilt":
        return Binding("Mesh", "tilt", _event(item))
    if item.idname == "transform.transform" and item.properties.mode == "CURVE_SHRINKFATTEN":
        return Binding("Mesh", "scale_radius", _event(item))
    return None


def _wanted(user: KeyConfig) -> Iterator[Binding]:
    for name in ("Object Non-modal", "Object Mode", "3D View", "Curve"):
        for item in user.keymaps[name].keymap_items if name in user.keymaps else ():
            if item.active and (binding := _counterpart(name, item)):
                yield binding


def _bind(wanted: set[Binding]) -> None:
    """Change only what differs, so that what the user has done to our keys stays."""
    if not (config := bpy.context.window_manager.keyconfigs.addon):
        return
    for binding in set(_made) - wanted:
        number, keymaps = _made.pop(binding), config.keymaps
        item = keymaps[binding.keymap].keymap_items.from_id(number) if binding.keymap in keymaps else None
        if item and item.idname == binding.idname:
            keymaps[binding.keymap].keymap_items.remove(item)
    for binding in wanted.difference(_made):
        space = bpy.context.window_manager.keyconfigs.user.keymaps[binding.keymap].space_type
        keymap = config.keymaps.new(name=binding.keymap, space_type=space)
        item = keymap.keymap_items.new(binding.idname, "NONE", "PRESS")
        for name, value in zip(_EVENT, binding.event, strict=True):
            setattr(item, name, value)
        if not binding.finishes:
            item.properties.finishes = False
        _made[binding] = item.id


def follow_user() -> float:
    _bind(set(_wanted(bpy.context.window_manager.keyconfigs.user)))
    return _INTERVAL


def register() -> None:
    follow_user()
    # At start-up, the user's keymap is loaded after the add-ons.
    bpy.app.timers.register(follow_user, persistent=True)


def unregister() -> None:
    if bpy.app.timers.is_registered(follow_user):
        bpy.app.timers.unregister(follow_user)
    _bind(set())
