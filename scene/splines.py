"""The fitted Bézier splines of a curve, and the two shape keys that σ blends."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..core.checks import Array, Indices, Mask, Progress
from ..core.fitting.shape import Shape
from . import properties
from .record import Knots, Record

_PARTS = ("handle_left", "co", "handle_right")
_SPLINE_SETTINGS = ("material_index", "resolution_u", "use_smooth", "tilt_interpolation", "radius_interpolation")
_KEY_SETTINGS = ("slider_min", "slider_max", "value", "mute", "lock_shape")
_EXPRESSION = "1 - sigma"


def read(collection: Any, name: str, width: int = 1, dtype: Any = np.float32) -> Any:
    """One property of every item, with shape (n,) or (n, width)."""
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def _read_knots(points: Any) -> Knots:
    return np.stack([read(points, part, 3) for part in _PARTS], axis=1)


def layout(curve: Any) -> tuple[Indices, Mask]:
    """Each spline's number of Bézier points, and whether it is closed."""
    counts = np.array([len(spline.bezier_points) for spline in curve.splines], dtype=np.intp)
    return counts, read(curve.splines, "use_cyclic_u", dtype=bool)


def spline_settings(curve: Any) -> list[list[Any]]:
    return [[getattr(spline, name) for name in _SPLINE_SETTINGS] for spline in curve.splines]


def restore_settings(curve: Any, settings: list[list[Any]]) -> None:
    """Give each spline the settings of the one that had its number; further ones follow the last."""
    for number, spline in enumerate(curve.splines if settings else ()):
        for name, value in zip(_SPLINE_SETTINGS, settings[min(number, len(settings) - 1)], strict=True):
            if getattr(spline, name) != value:
                setattr(spline, name, value)


def _write_points(
    next_spline: Callable[[], Any], knots: Knots, counts: list[int], cyclic: list[bool], progress: Progress
) -> None:
    (left, middle, right), stop = knots[0].transpose(1, 0, 2).reshape(3, -1), 0
    for number, (count, closed) in enumerate(zip(counts, cyclic, strict=True)):
        spline = next_spline()
        points, start, stop = spline.bezier_points, stop, stop + 3 * count
        points.add(count - len(points))
        if closed:
            spline.use_cyclic_u = True
        points.foreach_set("handle_left", left[start:stop])
        points.foreach_set("co", middle[start:stop])
        points.foreach_set("handle_right", right[start:stop])
        if number % 4096 == 4095:
            progress(number / len(counts))


def _write_key(key: Any, knots: Knots) -> None:
    data = key.data
    for part, values in zip(_PARTS, knots.transpose(1, 0, 2).reshape(3, -1), strict=True):
        data.foreach_set(part, values)


def build(obj: Any, knots: Knots, counts: list[int], cyclic: list[bool], sigma: float, progress: Progress) -> None:
    """Give an empty curve its splines, its two keys and their driver."""
    _write_points(partial(obj.data.splines.new, "BEZIER"), knots, counts, cyclic, progress)
    obj.shape_key_add(name="Basis", from_mix=False)
    chord = obj.shape_key_add(name="Chord", from_mix=False)
    _write_key(chord, knots[1])
    _drive(chord, obj, sigma)


def _drive(chord: Any, obj: Any, sigma: float) -> None:
    # Assigning `value` would make Blender search all objects for the users of the keys.
    chord.id_data.key_blocks.foreach_set("value", (0.0, 1 - sigma))
    properties.drive(chord, "value", obj, _EXPRESSION)


def _resize_keys(obj: Any, total: int, keep_settings: bool) -> None:
    """Leave the curve with no splines, and with two keys of `total` points in the Key data-block that it has.

    A key cannot change its length, but one that is made from the mix takes the length of the curve. The data-block
    must never be freed: undo may keep a curve that points at it, and other drivers may read it.
    """
    curve = obj.data
    blocks = curve.shape_keys.key_blocks
    names = [*blocks.keys(), "Chord"][:2] if len(blocks) > 1 or blocks[0].name != "Chord" else ["Basis", "Chord"]
    settings = {name: getattr(blocks[1], name) for name in _KEY_SETTINGS} if keep_settings else {}
    # Removing a key removes the drivers whose path leads to it.
    drivers = {one: one.data_path for one in curve.shape_keys.animation_data.drivers} if keep_settings else {}
    for fcurve in drivers:
        fcurve.data_path = "name"
    curve.splines.clear()
    # One spline, as Blender reads past the keys' ends when it mixes several whose sizes have changed.
    curve.splines.new("BEZIER").bezier_points.add(total - 1)
    scratch = obj.shape_key_add(name="Resizing", from_mix=True)
    for block in reversed(blocks[:-1]):
        obj.shape_key_remove(block)
    for name in names:
        obj.shape_key_add(name=name, from_mix=False)
    obj.shape_key_remove(scratch)
    curve.splines.clear()
    for name, value in settings.items():
        if getattr(blocks[1], name) != value:
            setattr(blocks[1], name, value)
    for fcurve, path in drivers.items():
        fcurve.data_path = path


def rewrite(obj: Any, shape: Shape, sigma: float, progress: Progress, *, afresh: bool) -> Knots:
    """Make the object's splines and keys those of `shape`. `afresh` also drops the user's keys and their animation."""
    curve, knots = obj.data, shape.knots().astype(np.float32)
    counts, cyclic, keys = shape.knot_counts.tolist(), shape.cyclic.tolist(), curve.shape_keys
    if not afresh and [values.tolist() for values in layout(curve)] == [counts, cyclic]:
        _write_points(iter(curve.splines[:]).__next__, knots, counts, cyclic, progress)
    else:
        active, settings = obj.active_shape_key_index, spline_settings(curve)
        if keys:
            _resize_keys(obj, sum(counts), keep_settings=not afresh)
            _write_points(partial(curve.splines.new, "BEZIER"), knots, counts, cyclic, progress)
        else:
            curve.splines.clear()
            build(obj, knots, counts, cyclic, sigma, progress)
        restore_settings(curve, settings)
        obj.active_shape_key_index = min(active, 1)
    for key, values in zip(curve.shape_keys.key_blocks, knots, strict=True):
        _write_key(key, values)
        for name, value in (("radius", 1), ("tilt", 0)):
            key.data.foreach_set(name, np.full(len(values), value, np.float32))
    if afresh and keys:
        keys.animation_data_clear()
        keys.use_relative = True
        _drive(keys.key_blocks[1], obj, sigma)
    curve.update_tag()
    return knots


def driver_target(curve: Any) -> Any:
    """The target through which the Chord key reads σ, or None if the user has removed or rewritten the driver."""
    keys = curve.shape_keys
    if not (keys and keys.animation_data and len(keys.key_blocks) >= 2):
        return None
    fcurve = keys.animation_data.drivers.find(keys.key_blocks[1].path_from_id("value"))
    if not fcurve or fcurve.driver.expression != _EXPRESSION or len(fcurve.driver.variables) != 1:
        return None
    target = fcurve.driver.variables[0].targets[0]
    return target if target.data_path == properties.SIGMA_PATH else None


def keys_match(curve: Any) -> bool:
    """Whether the curve has keys, each with a value for every point. Join adds points to the splines alone."""
    total = sum(len(spline.bezier_points) + len(spline.points) for spline in curve.splines)
    try:
        # `len` stops at the curve's own count, so only reading shows a key that is too long.
        return bool(curve.shape_keys) and all(len(read(k.data, "co", 3)) == total for k in curve.shape_keys.key_blocks)
    except RuntimeError:
        return False


def read_shape(curve: Any) -> Shape:
    """The shape that the first two keys hold now."""
    counts, cyclic = layout(curve)
    if not (keys_match(curve) and len(curve.shape_keys.key_blocks) >= 2 and len(counts) and counts.min() >= 2):
        raise ValueError(f"{curve.name!r} no longer has its fitted splines and keys: rebuild it")
    knots = np.stack([_read_knots(key.data) for key in curve.shape_keys.key_blocks[:2]])
    return Shape.from_knots(knots.astype(np.float64), counts, cyclic)


def compare(curve: Any, record: Record) -> tuple[Array, str]:
    """How far the splines have moved as a whole since the fit (Set Origin does that), and any other edit by hand."""
    offset, (counts, cyclic) = np.zeros(3), layout(curve)
    blocks: Any = curve.shape_keys.key_blocks if curve.shape_keys else ()
    if not (counts.all() and counts.sum() == record.knots.shape[1]):
        return offset, "Its splines were edited by hand"
    own = np.concatenate([_read_knots(spline.bezier_points) for spline in curve.splines])
    moves = (own.astype(np.float64) - record.knots[0]).reshape(-1, 3)
    # Each Set Origin rounds the float32 coordinates once more.
    slack = 2.0**-24 * (16 * max(abs(own).max(), abs(record.knots).max()) + 64 * record.polygons.diagonals.max())
    common = np.median(moves, axis=0) if moves.any() else offset
    moved_along = (abs(moves - common) <= slack).all(axis=1)
    offset = common if moved_along.mean() > 0.5 else offset
    if len(blocks) < 2:
        return offset, "Its shape keys were removed by hand"
    if not keys_match(curve):
        return offset, "Its splines were edited by hand"
    keyed = np.stack([_read_knots(key.data) for key in blocks[:2]]).astype(np.float64)
    styled = (abs(keyed - record.knots - common) > slack).any() or any(
        read(key.data, "tilt").any() or (read(key.data, "radius") != 1).any() for key in blocks[:2]
    )
    if styled or not (moved_along.all() and np.array_equal(cyclic, record.polygons.cyclic)):
        return offset, "Its splines were edited by hand"
    if len(blocks) > 2:
        return offset, "It has shape keys that were added by hand"
    if not driver_target(curve) or curve.shape_keys.animation_data.action:
        return offset, "The animation of its Chord key was changed by hand"
    return offset, ""
