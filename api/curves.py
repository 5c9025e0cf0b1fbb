"""Making, changing and measuring σ-curves."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import bpy
from bpy.types import Collection, NodesModifier, NodeTree, Object
from numpy.typing import ArrayLike

from ..core.checks import Array, as_finite
from ..core.connectors.cables import cable_points
from ..core.fitting.polygons import Polygons
from ..core.fitting.recipe import DEFAULT_TOLERANCE, Settings
from ..scene import cage, creation, measure, native, plain, record, selection, versions
from ..scene.nodes import conversion, group, modifier
from ..scene.status import Status, status


def is_sigma_curve(obj: Any) -> bool:
    """Whether `obj` is a native σ-curve, or an object that `add_modifier` has set up."""
    return native.is_native(obj) or bool(modifier.find(obj))


def _check(obj: Any, native_only: bool = False) -> None:
    if not (native.is_native(obj) if native_only else is_sigma_curve(obj)):
        raise ValueError(f"{getattr(obj, 'name', obj)!r} is not a {'native ' * native_only}σ-curve")


def create_curve(
    points: Any,
    *,
    sigma: float = 1.0,
    phi: str | None = None,
    basis: str = "bernstein",
    mode: str = "BEZIER",
    cyclic: bool | Sequence[bool] = False,
    name: str = "Sigma Curve",
    continuity: int = 1,
    no_overshoot: bool = False,
    graph: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    thickness: float = 0.0,
    center: bool = False,
    collection: Collection | None = None,
) -> Object:
    """A new curve object, with one spline for each list of 2D or 3D points.

    φ defaults to cubic, or to quintic where `continuity=2` needs it. `continuity`, `no_overshoot` and `graph` apply
    in THROUGH mode. The origin is the world's, or with `center` the middle of the points.
    """
    settings = Settings.of(
        phi, basis=basis, mode=mode, continuity=continuity, no_overshoot=no_overshoot, graph=graph, tolerance=tolerance
    )
    placing = {"sigma": sigma, "name": name, "thickness": thickness, "center": center, "collection": collection}
    return _create(points, cyclic, settings, separate=False, **placing)[0]


def create_curves(
    points: Any,
    *,
    sigma: float = 1.0,
    cyclic: bool | Sequence[bool] = False,
    name: str = "Sigma Curve",
    thickness: float = 0.0,
    center: bool = False,
    collection: Collection | None = None,
    **settings: Any,
) -> list[Object]:
    """Like `create_curve`, but each point list gets an object of its own. Faster than a loop, and all or nothing."""
    placing = {"sigma": sigma, "name": name, "thickness": thickness, "center": center, "collection": collection}
    return _create(points, cyclic, Settings.of(**settings), separate=True, **placing)


def _create(points: Any, cyclic: Any, settings: Settings, **placing: Any) -> list[Object]:
    polygons = Polygons.of(points, cyclic)
    if note := settings.basis_note(polygons.counts, polygons.cyclic):
        warnings.warn(note, stacklevel=3)
    return creation.create(polygons, settings, **placing)


def _prepare(obj: Object, **changes: Any) -> Callable[[], None]:
    _check(obj)
    given = {name: value for name, value in changes.items() if value is not None}
    if not native.is_native(obj):
        return modifier.prepare(obj, **given)
    if "samples" in given:
        raise ValueError("samples belongs to the modifier; a native curve has obj.data.resolution_u")
    return native.prepare(obj, **given)


def update_curve(
    obj: Object,
    *,
    points: Any = None,
    sigma: float | None = None,
    phi: str | None = None,
    basis: str | None = None,
    mode: str | None = None,
    cyclic: bool | Sequence[bool] | None = None,
    continuity: int | None = None,
    no_overshoot: bool | None = None,
    graph: bool | None = None,
    tolerance: float | None = None,
    thickness: float | None = None,
    samples: int | None = None,
    force: bool = False,
) -> None:
    """Change what is given and keep the rest. `points` are in local space.

    A curve whose splines or keys were edited by hand is not refitted unless `force` is set. An object with the
    modifier takes `sigma`, `phi`, `thickness` and `samples`.
    """
    changes = {"points": points, "sigma": sigma, "phi": phi, "basis": basis, "mode": mode, "cyclic": cyclic}
    changes |= {"continuity": continuity, "no_overshoot": no_overshoot, "graph": graph, "tolerance": tolerance}
    _prepare(obj, **changes, thickness=thickness, samples=samples, force=force or None)()


def control_points(obj: Object) -> list[Array]:
    """The control points of each spline of a native curve, as (n, 3) arrays in local space."""
    _check(obj, native_only=True)
    return native.polygons_of(obj).split()


def curve_status(obj: Object) -> Status:
    """What the panel says: `locked`, `error` and `hand_edit` (each "" if all is well), and a list of `notes`."""
    _check(obj)
    return status(obj)


def reverse_curve(obj: Object) -> None:
    """Run each spline the other way."""
    _check(obj, native_only=True)
    native.prepare(obj, points=native.polygons_of(obj).reversed())()


def _sigma(obj: Any) -> float:
    return native.owner(obj)["sigma"]


def copy_settings(source: Object, targets: Iterable[Object]) -> None:
    """Copy σ, φ and thickness, and between native curves also the basis, mode and tolerance. All change, or none."""
    _check(source)
    bpy.context.view_layer.update()
    if native.is_native(source):
        shared = {"sigma": _sigma(source), "thickness": source.data.bevel_depth}
        settings = {**vars(record.load_settings(source.data)), "graph": None}
    else:
        shared = {"sigma": _sigma(source), "thickness": versions.get_input(modifier.find(source), "Thickness")}
        settings = {"phi": source["phi"]}
    updates = {}
    for target in targets:
        is_native = native.is_native(target)
        update = _prepare(target, **shared, **(settings if is_native else {"phi": settings["phi"]}))
        updates[target.data if is_native else target] = update
    for update in updates.values():
        update()


def _world_shape(obj: Object) -> Any:
    _check(obj)
    bpy.context.view_layer.update()
    return measure.world_shape(obj)


def curve_length(obj: Object) -> float:
    """The length of all splines together, in world units."""
    return _world_shape(obj).length(_sigma(obj))


def fit_to_length(obj: Object, length: float) -> float:
    """Set σ so that `curve_length` is `length`, and return σ. A length out of reach is refused with the range."""
    sigma = _world_shape(obj).sigma_for_length(length)
    update_curve(obj, sigma=sigma)
    return sigma


def pull_to_point(obj: Object, point: ArrayLike) -> float:
    """Set σ so that the curve passes nearest to a point in world space, and return σ."""
    target = as_finite(point, "The point")
    if target.shape != (3,):
        raise ValueError(f"The point must have 3 coordinates, not shape {target.shape}")
    sigma = _world_shape(obj).sigma_nearest(target)
    update_curve(obj, sigma=sigma)
    return sigma


def create_cable(
    start: ArrayLike, end: ArrayLike, *, normals: ArrayLike | None = None, reach: float = 0.5, **options: Any
) -> Object:
    """A cable that sags, or leaves its ends along two `normals`; σ is its slack. `options` are `create_curve`'s."""
    return create_curve(cable_points([start, end], normals, reach), **{"name": "Cable", "center": True, **options})


def create_from_curve(source: Object, **options: Any) -> Object:
    """A new σ-curve on the points of a curve object, which stays as it is. `options` are `create_curve`'s."""
    if getattr(source, "type", None) != "CURVE":
        raise ValueError("The source must be a curve object")
    bpy.context.view_layer.update()
    lists, closed = selection.curve_points(source)
    lists = [selection.to_world(source, points) for points in lists]
    return create_curve(lists, **{"cyclic": closed or False, "center": True, **options})


def edit_points(obj: Object) -> Object:
    """Enter Edit Mode on a temporary mesh of the control points, and return it. Leaving Edit Mode removes it."""
    _check(obj, native_only=True)
    return cage.begin(obj)


def finish_editing() -> None:
    """End `edit_points`, keeping the changes."""
    cage.sweep(everything=True)


def to_plain_curve(obj: Object) -> None:
    """Keep the current shape as an ordinary curve, with no keys, driver or properties. Linked copies stay live."""
    _check(obj, native_only=True)
    bpy.context.view_layer.update()
    plain.to_plain(obj)


def node_group() -> NodeTree:
    """The file's Sigma Bézier node group, built on first use."""
    return group.ensure_group()


def add_modifier(
    obj: Object,
    *,
    sigma: float = 1.0,
    phi: str = "cubic",
    samples: int = 64,
    thickness: float = 0.0,
    weight: str | None = None,
) -> NodesModifier:
    """Make the splines or edge chains of a curve or mesh object the control polygons of σ-curves.

    `weight` names an attribute that multiplies `obj["sigma"]` for each spline.
    """
    return modifier.add(obj, sigma, phi, samples, thickness, weight)


def to_modifier(obj: Object, *, samples: int = 64) -> NodesModifier:
    """Turn a native BEZIER curve into its control polygons with the modifier, keeping σ's animation."""
    _check(obj, native_only=True)
    bpy.context.view_layer.update()
    return conversion.to_modifier(obj, samples)
