"""Reading and refitting the native form of a σ-curve: a Bézier curve with two shape keys."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ..core.checks import as_number, as_sigma
from ..core.fitting.polygons import Polygons, closed_flags
from ..core.fitting.recipe import Settings, build_shape
from ..core.limits import MAX_COORDINATE
from . import properties, record, splines, undo
from .progress import showing_progress
from .record import KEY
from .viewport import redraw


def is_native(obj: Any) -> bool:
    return isinstance(obj, bpy.types.Object) and obj.type == "CURVE" and record.has_record(obj.data)


def is_editable(obj: Any) -> bool:
    """Whether this is a native curve that may be written to."""
    return is_native(obj) and not record.locked(obj, obj.data)


def as_thickness(value: Any) -> float:
    return as_number(value, "The thickness", 0.0, MAX_COORDINATE)


def users(obj: Any) -> list[Any]:
    """This object and the others that share its curve, apart from read-only ones."""
    if obj.data.users == 1:
        return [obj]
    return [other for other in bpy.data.objects if other.data == obj.data and not other.library]


def owner(obj: Any) -> Any:
    """The object whose σ drives this object's shape. Linked copies of a native curve have one between them."""
    target = splines.driver_target(obj.data) if is_native(obj) else None
    return target.id if target and getattr(target.id, "data", None) == obj.data and "sigma" in target.id else obj


def aim_driver(obj: Any) -> bool:
    """Point the driver at this object if its target no longer uses the curve, or only this one is animated."""
    target = splines.driver_target(obj.data)
    if not target or target.id == obj:
        return False
    if owner(obj) != obj and (properties.is_animated(target.id) or not properties.is_animated(obj)):
        return False
    target.id = obj
    undo.note_aimed(obj.data)
    obj.data.shape_keys.update_tag()
    obj.update_tag()
    return True


def share(obj: Any, **values: Any) -> None:
    """Give these custom properties to every user of the object's curve, and note them as seen."""
    obj.data[KEY]["seen"].update(values)
    for user in users(obj):
        if any(user.get(name) != value for name, value in values.items()):
            properties.put(user, **values)
            user.update_tag()


def _examine(obj: Any) -> tuple[Polygons, str]:
    stored = record.load(obj.data)
    offset, edit = splines.compare(obj.data, stored)
    return stored.polygons.moved(offset), edit


def polygons_of(obj: Any) -> Polygons:
    """The control polygons, in the object's local space as it is now."""
    return _examine(obj)[0]


def unedited_polygons(obj: Any) -> Polygons:
    """Like `polygons_of`, for a caller that will replace the splines: a curve with hand edits is refused."""
    polygons, edit = _examine(obj)
    if edit:
        raise _refusal(obj, edit)
    return polygons


def hand_edit(obj: Any) -> str:
    """What the user has changed that a refit would overwrite, or ""."""
    return splines.compare(obj.data, record.load(obj.data))[1]


def _refusal(obj: Any, edit: str) -> ValueError:
    return ValueError(f"{obj.name!r} was not refitted. {edit}: rebuild it (force=True) or convert it to a plain curve")


def pending(obj: Any) -> dict[str, Any]:
    """φ and the basis, if the object's custom properties have changed since they were last seen."""
    seen = obj.data[KEY]["seen"]
    now = {name: obj.get(name, seen[name]) for name in ("phi", "basis")}
    return now if any(value != seen[name] for name, value in now.items()) else {}


def _changed_settings(obj: Any, old: Settings, changes: dict[str, Any], force: bool) -> Settings:
    waiting = pending(obj)
    if force and not waiting:
        # What was refused because of a hand edit applies now, unless it is invalid in itself.
        with suppress(ValueError):
            old = replace(old, **{name: obj.data[KEY]["seen"][name] for name in ("phi", "basis")})
    values = {**vars(old), **waiting, **changes}
    if "phi" not in changes and values["phi"] == old.phi == Settings.phi:
        values["phi"] = None  # The default φ gives way to the one that C² needs.
    return Settings.of(**values)


def prepare(
    obj: Any,
    *,
    points: Any = None,
    cyclic: Any = None,
    sigma: float | None = None,
    thickness: float | None = None,
    force: bool = False,
    **changes: Any,
) -> Callable[[], None]:
    """Check and compute an update without touching the file. Calling the result applies it."""
    curve = obj.data
    record.check_unlocked(obj, curve)
    sigma = None if sigma is None else as_sigma(sigma)
    thickness = None if thickness is None else as_thickness(thickness)
    old = record.load_settings(curve)
    settings, shape = _changed_settings(obj, old, changes, force), None
    if force or points is not None or cyclic is not None or settings != old:
        if curve.is_editmode:
            raise ValueError(f"{obj.name!r} is in Edit Mode: leave it to refit the curve")
        current, edit = _examine(obj)
        if edit and not force:
            raise _refusal(obj, edit)
        polygons = _changed_polygons(current, points, cyclic)
        polygons.check_float32()
        with showing_progress() as progress:
            shape = build_shape(polygons, settings, progress)

    def apply() -> None:
        aim_driver(obj)
        driving, seen = owner(obj), curve[KEY]["seen"]
        if sigma is not None:
            share(obj, sigma=sigma)
        if thickness is not None:
            curve.bevel_depth = thickness
        if shape is not None:
            last_sigma = seen["sigma"]
            with showing_progress() as progress:
                knots = splines.rewrite(driving, shape, last_sigma, progress, afresh=bool(edit))
            undo.stamp(curve)
            if edit:
                undo.note_aimed(curve)
            counts, closed = polygons.counts.tolist(), polygons.cyclic.tolist()
            record.save(curve, settings, last_sigma, polygons.points, counts, closed, knots)
        if shape is not None or changes or pending(obj):
            curve[KEY]["error"] = ""
            share(obj, phi=settings.phi, basis=settings.basis)
        redraw()

    return apply


def let_go(obj: Any) -> None:
    """Before an undo, cut the link that it could leave dangling. The next sync aims the driver again."""
    if undo.was_aimed(obj.data) and (target := splines.driver_target(obj.data)):
        target.id = None


def mend(obj: Any) -> None:
    """After an undo, refit a curve that was parted from its keys."""
    curve = obj.data
    if splines.driver_target(curve) and undo.is_torn(curve) and len(curve.shape_keys.key_blocks) == 2:
        with suppress(ValueError):
            prepare(obj, force=True)()


def _changed_polygons(old: Polygons, points: Any, cyclic: Any) -> Polygons:
    new = old if points is None else points if isinstance(points, Polygons) else Polygons.of(points)
    if cyclic is None and isinstance(points, Polygons):
        return new
    if cyclic is None:
        cyclic = old.cyclic if len(new.counts) == len(old.counts) else np.all(old.cyclic)
    return Polygons(new.points, new.counts, closed_flags(cyclic, len(new.counts)))
