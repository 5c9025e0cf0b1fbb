"""Writing and reading the fitted Bézier splines of a curve, and their two shape keys."""

from collections.abc import Callable
from functools import partial

import numpy as np
from bpy.types import Curve, Object, ShapeKey, Spline, bpy_prop_collection

from ....core.checks import Indices, Mask, Progress
from ....core.splines.channels import CARRIED
from ....core.splines.cubics.shape import Shape
from ...blender.arrays import read
from ...common import shape_keys
from .stored import Fitted, Floats

_PARTS = ("handle_left", "co", "handle_right")
# Blender's numbers for two types of handle. Between two vector handles it draws one edge, whatever the resolution.
_FREE, _VECTOR = 0, 2
_SPLINE_SETTINGS = ("material_index", "resolution_u", "use_smooth", "tilt_interpolation", "radius_interpolation")


def read_knots(points: bpy_prop_collection) -> Floats:
    return np.stack([read(points, part, 3) for part in _PARTS], axis=1)


def layout(curve: Curve) -> tuple[Indices, Mask]:
    """Each spline's number of Bézier points, and whether it is closed."""
    counts = np.array([len(spline.bezier_points) for spline in curve.splines], dtype=np.intp)
    return counts, read(curve.splines, "use_cyclic_u", dtype=bool)


def spline_settings(curve: Curve) -> list[dict[str, object]]:
    return [{name: getattr(spline, name) for name in _SPLINE_SETTINGS} for spline in curve.splines]


def restore_settings(curve: Curve, settings: list[dict[str, object]]) -> None:
    """Give each spline the settings of the one that had its number; further ones follow the last."""
    for number, spline in enumerate(curve.splines if settings else ()):
        for name, value in settings[min(number, len(settings) - 1)].items():
            if getattr(spline, name) != value:
                setattr(spline, name, value)


def _write_points(
    next_spline: Callable[[], Spline], fitted: Fitted, counts: list[int], cyclic: list[bool], progress: Progress
) -> None:
    left, middle, right = fitted.knots[0].transpose(1, 0, 2).reshape(3, -1)
    stop = 0
    for number, (count, closed) in enumerate(zip(counts, cyclic, strict=True)):
        spline = next_spline()
        points, start, stop = spline.bezier_points, stop, stop + 3 * count
        points.add(count - len(points))
        if closed:
            spline.use_cyclic_u = True
        if fitted.vectors is not None:
            types = np.where(fitted.vectors[start // 3 : stop // 3], _VECTOR, _FREE)
            points.foreach_set("handle_left_type", types[:, 0].tolist())
            points.foreach_set("handle_right_type", types[:, 1].tolist())
        points.foreach_set("handle_left", left[start:stop])
        points.foreach_set("co", middle[start:stop])
        points.foreach_set("handle_right", right[start:stop])
        for name, both in fitted.values.items():
            points.foreach_set(name, both[0, start // 3 : stop // 3])
        if number % 4096 == 4095:
            progress(number / len(counts))


def _write_key(key: ShapeKey, fitted: Fitted, which: int) -> None:
    data = key.data
    for part, values in zip(_PARTS, fitted.knots[which].transpose(1, 0, 2).reshape(3, -1), strict=True):
        data.foreach_set(part, values)
    for name, both in fitted.values.items():
        data.foreach_set(name, both[which])


def build(
    obj: Object, curve: Curve, fitted: Fitted, counts: list[int], cyclic: list[bool], sigma: float, progress: Progress
) -> None:
    """Give an empty curve its splines, its two keys and their driver."""
    _write_points(partial(curve.splines.new, "BEZIER"), fitted, counts, cyclic, progress)
    added = shape_keys.add(obj, shape_keys.CHORD)
    _write_key(added.key_blocks[1], fitted, 1)
    shape_keys.drive(added, shape_keys.CHORD, obj, sigma)


def rewrite(
    obj: Object, curve: Curve, fitted: Fitted, counts: list[int], cyclic: list[bool], progress: Progress, afresh: bool
) -> None:
    """Replace the splines and the contents of the keys. `afresh` also drops the user's keys and their animation."""
    fitted = fitted._replace(values={name: fitted.value(name) for name in CARRIED})
    if not afresh and [values.tolist() for values in layout(curve)] == [counts, cyclic]:
        if fitted.vectors is None:
            # The points that stay may have had vector handles.
            fitted = fitted._replace(vectors=np.zeros((sum(counts), 2), dtype=bool))
        _write_points(iter(curve.splines[:]).__next__, fitted, counts, cyclic, progress)
    else:
        settings = spline_settings(curve)
        curve.splines.clear()
        # One spline, as Blender reads past the keys' ends when it mixes several whose sizes have changed.
        curve.splines.new("BEZIER").bezier_points.add(sum(counts) - 1)
        shape_keys.resize(obj, shape_keys.CHORD, afresh)
        curve.splines.clear()
        _write_points(partial(curve.splines.new, "BEZIER"), fitted, counts, cyclic, progress)
        restore_settings(curve, settings)
    for which, key in enumerate(curve.shape_keys.key_blocks):
        _write_key(key, fitted, which)


def keys_match(curve: Curve) -> bool:
    """Whether the curve has keys, each with a value for every point. Join adds points to the splines alone."""
    total = sum(len(spline.bezier_points) + len(spline.points) for spline in curve.splines)
    try:
        # `len` stops at the curve's own count, so only reading shows a key that is too long.
        return bool(curve.shape_keys) and all(len(read(k.data, "co", 3)) == total for k in curve.shape_keys.key_blocks)
    except RuntimeError:
        return False


def read_shape(curve: Curve) -> Shape:
    """The shape that the first two keys hold now."""
    counts, cyclic = layout(curve)
    if not (keys_match(curve) and len(curve.shape_keys.key_blocks) >= 2 and len(counts) and counts.min() >= 2):
        raise ValueError(f"{curve.name!r} no longer has its fitted splines and keys: rebuild it")
    knots = np.stack([read_knots(key.data) for key in curve.shape_keys.key_blocks[:2]])
    return Shape.from_knots(knots.astype(np.float64), counts, cyclic)
