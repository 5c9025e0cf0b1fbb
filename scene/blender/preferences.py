"""Reading the add-on's preferences."""

import bpy
from bpy.types import Addon, AddonPreferences

ADDON = __name__.rsplit(".", 3)[0]


def preferences() -> AddonPreferences | None:
    """None if a script has registered the add-on without enabling it."""
    addon: Addon | None = bpy.context.preferences.addons.get(ADDON)
    return addon.preferences if addon else None


def is_on(name: str) -> bool:
    return bool(getattr(preferences(), name, False))
