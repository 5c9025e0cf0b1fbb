"""From Blender's own bevel to a Tube."""

import numpy as np
from bpy.types import Curve, Object

from ...blender.appearance import depth_of, has_bevel
from ...common import properties
from ..tube.shaping import MATERIALS
from ..tube.tube import Tube, used_slots


def as_tube(obj: Object, curve: Curve, users: list[Object]) -> dict[str, object]:
    """The settings that give the same look. `users` are the objects that share the curve."""
    losses = {
        "2D fill": curve.dimensions == "2D" and curve.fill_mode != "NONE",
        "custom bevel profile": curve.bevel_mode == "PROFILE" and curve.bevel_depth,
        "taper object": curve.taper_object,
        "offset": curve.offset,
        "bevel start or end": (curve.bevel_factor_start, curve.bevel_factor_end) != (0, 1),
        "keyframes or drivers on its bevel": properties.has_animation(curve, ("bevel_", "extrude")),
        f"more than {MATERIALS} materials": len(np.unique(used_slots(obj))) > MATERIALS,
    }
    if lost := [name for name, is_there in losses.items() if is_there]:
        raise ValueError(f"{obj.name!r} got no tube, which cannot keep its {', '.join(lost)}")
    if has_bevel(curve) and len(users) > 1:
        raise ValueError(f"{obj.name!r} shares its bevel with Alt+D copies: make it a single user first")
    look: dict[str, object] = {"Thickness": depth_of(curve)} if depth_of(curve) else {}
    if curve.bevel_mode == "OBJECT" and curve.bevel_object:
        return look | {"Profile": "Object", "Profile Object": curve.bevel_object}
    # Blender's extrusion stands upright, and a strap lies flat.
    return look | {"Profile": "Strap", "Width": 2 * curve.extrude, "Turn": np.pi / 2} if curve.extrude else look


def hand_over(obj: Object, curve: Curve, tube: Tube) -> None:
    """Nodes get the splines only from a curve with no bevel, and only before any modifier that needs a mesh."""
    curve.bevel_depth, curve.extrude, curve.bevel_object = 0, 0, None
    ours = obj.modifiers.find(tube.modifier.name)
    before = [modifier.type == "HOOK" or modifier.use_apply_on_spline for modifier in obj.modifiers[:ours]]
    obj.modifiers.move(ours, max((place + 1 for place, stays in enumerate(before) if stays), default=0))
