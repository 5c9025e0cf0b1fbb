"""Fewer control points for a curve."""

from collections.abc import Callable, Iterable
from numbers import Real

import bpy
import numpy as np
from bpy.types import Object

from ..core.checks import check_report
from ..core.splines.polygons import Polygons
from ..core.splines.settings import OPTIONS
from ..core.splines.simplifying.reduction import Reduction, of_curve, of_samples
from ..core.splines.simplifying.samples import rounded_up, share_or_count
from ..scene import kinds
from ..scene.blender.arrays import world_matrix
from ..scene.blender.progress import showing_progress
from ..scene.kinds.native.curve import NativeCurve
from .options import ModeName

_SUITED = {"SPLINE": "SPLINE", "PIECES": "PIECES", "CORNERS": "PIECES"}
# A distance below this share of a curve's size is the rounding of float32.
_UNSEEN = 1e-7


def is_off(simplify: object) -> bool:
    return simplify is None or (isinstance(simplify, Real) and simplify == 0)


def _digits(bound: float) -> str:
    return np.format_float_positional(rounded_up(bound), 2, fractional=False, trim="-")


def _length_text(length: float) -> str:
    """A bound in the scene's units, with two digits."""
    units = bpy.context.scene.unit_settings
    if units.system == "NONE":
        return _digits(length)
    metres = length * units.scale_length
    sizes = {"km": 1e3, "m": 1.0, "mm": 1e-3} if units.system == "METRIC" else {"ft": 0.3048, "in": 0.0254}
    name = next((name for name, size in sizes.items() if metres >= size), min(sizes, key=sizes.__getitem__))
    return f"{_digits(metres / sizes[name])} {name}"


def tell(report: Callable[[str], object] | None, reductions: list[Reduction]) -> None:
    """Give `report` a sentence such as "300 points to 14, within 2 mm"."""
    if report is None:
        return
    check_report(report)
    before, after = sum(one.before for one in reductions), sum(len(one.polygons.points) for one in reductions)
    distance = max((one.distance for one in reductions), default=0.0)
    if before == after and not distance:
        outcome = f"Kept all {before:,} points: fewer would leave the tolerance"
    elif all(one.distance < _UNSEEN * one.polygons.diagonals.max() for one in reductions):
        outcome = f"{before:,} points to {after:,}, with no change of shape"
    else:
        outcome = f"{before:,} points to {after:,}, within {_length_text(distance)}"
    report(". ".join(filter(None, [outcome, max((one.advice for one in reductions), default="")])))


def simplified_changes(
    kind: NativeCurve, changes: dict[str, object], tolerance: object, count: int | None = None
) -> tuple[dict[str, object], Reduction]:
    """`changes` for `prepare`, with few points in place of those that they bring or that the curve has."""
    kind.check_idle()
    polygons = kind.polygons if changes.get("force") else kind.unedited_polygons()
    polygons = polygons.changed(**{name: changes[name] for name in Polygons.CHANGES if name in changes})
    old = kind.settings()
    new = old.changed(**{name: changes[name] for name in (*OPTIONS, "phi", "basis") if name in changes})
    with showing_progress() as progress:
        if "points" in changes:
            reduction = of_samples(polygons, new, tolerance, progress)
        else:
            reduction = of_curve(polygons, old, new, tolerance, count, progress)
    rest = {name: value for name, value in changes.items() if name not in Polygons.CHANGES}
    return rest | {"points": reduction.polygons}, reduction


def simplify_curve(
    obj: Object,
    tolerance: float | None = None,
    *,
    count: int | None = None,
    mode: ModeName | None = None,
    report: Callable[[str], object] | None = None,
) -> None:
    """Give a native σ-curve few control points for its shape at σ = 1. If it would get no fewer, it stays as it is.

    Args:
        obj: The curve.
        tolerance: How far it may move, as a share of each spline's diagonal. The default is 0.002.
        count: In place of a tolerance: the number of control points for each spline.
        mode: Any but CORNERS. By default Spline and Pieces stay, Corners become Pieces, and the others Fair.
        report: Called with a sentence such as "300 points to 14, within 2 mm".
    """
    simplify_curves([obj], tolerance, count=count, mode=mode, report=report)


def simplify_curves(
    objects: Iterable[Object],
    tolerance: float | None = None,
    *,
    count: int | None = None,
    mode: ModeName | None = None,
    report: Callable[[str], object] | None = None,
) -> None:
    """Like `simplify_curve` for each of `objects`, with one report. All change, or none."""
    share = share_or_count(tolerance, count)
    updates, reductions = [], []
    for kind in {kind.holder: kind for kind in kinds.each(objects, NativeCurve)}.values():
        suited = _SUITED.get(kind.settings().mode, "FAIR")
        changes, reduction = simplified_changes(kind, {"mode": mode or suited}, share, count)
        if mode is None and count is None and len(reduction.polygons.points) >= reduction.before:
            reductions.append(Reduction(kind.polygons, reduction.before, 0.0, reduction.advice))
            continue
        updates.append(kind.prepare(**changes))
        stretch = float(np.linalg.norm(world_matrix(kind.obj)[:3, :3], 2))
        reductions.append(reduction._replace(distance=stretch * reduction.distance))
    tell(report, reductions)
    for update in updates:
        update()
