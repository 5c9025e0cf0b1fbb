"""Bringing a native curve in step with its object's custom properties, after Blender or a script changed either."""

from typing import Any

from . import native, properties, record
from .record import KEY


def sync(obj: Any) -> bool:
    """Apply what has changed, and return whether that refitted the curve. A refusal is stored for the panel."""
    curve = obj.data
    if record.locked(obj, curve):
        return False
    stored = curve[KEY]
    if not all(name in stored.get("seen", ()) for name in properties.NAMES):
        stored["seen"] = {"sigma": 1.0, "phi": stored.get("phi", ""), "basis": stored.get("basis", "")}
    seen = stored["seen"]
    properties.put(obj, **{name: seen[name] for name in ("phi", "basis") if name not in obj})
    if error := properties.settle_sigma(obj, seen["sigma"]):
        stored["error"] = error
    elif obj["sigma"] != seen["sigma"]:
        native.share(obj, sigma=obj["sigma"])
        if obj["phi"] == stored.get("phi") and obj["basis"] == stored.get("basis"):
            stored["error"] = ""
    native.aim_driver(obj)
    properties.revive_drivers(curve.shape_keys)

    changed = native.pending(obj)
    if not changed or curve.is_editmode:
        return False
    try:
        native.prepare(obj, **changed)()
    except ValueError as refusal:
        stored["error"] = str(refusal)
        native.share(obj, **{name: str(value) for name, value in changed.items()})
        return False
    return True
