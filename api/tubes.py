"""The tube around a σ-curve, and what it rests on."""

from collections.abc import Iterable
from typing import Literal, TypedDict, Unpack, cast

import bpy
from bpy.types import NodesModifier, Object

from ..core.checks import check_count
from ..scene import kinds
from ..scene.blender.arrays import mean_scale, world_matrix
from ..scene.kinds.nodes.modifier import ModifierCurve
from ..scene.kinds.tube import supports
from ..scene.kinds.tube.tube import Tube, support_inputs
from ..scene.kinds.tube.tube_inputs import SUPPORT_INPUTS, checked_settings
from ..scene.kinds.tube.tubed import Tubed


class TubeOptions(TypedDict, total=False):
    """The further options of `add_tube`, which describes them."""

    detail: float
    profile: Literal["ROUND", "STRAP"] | Object
    width: float
    turn: float
    strands: int
    twist: float
    end_object: Object | None
    repeat_object: Object | None
    spacing: float
    upright: bool
    alternate: bool
    show_tube: bool


def add_tube(
    obj: Object,
    thickness: float | None = None,
    sides: int = 12,
    ends: Literal["FLAT", "ROUND", "OPEN"] = "FLAT",
    **options: Unpack[TubeOptions],
) -> NodesModifier:
    """Give a σ-curve of any kind a tube, or change the one that it has. Options that are left out stay as they are.

    Args:
        obj: The curve. The tube takes over its thickness, its extrusion or bevel object, and its materials.
        thickness: The radius. By default the curve's own, or else one that suits its size.
        sides: The faces around it.
        ends: Flat caps, half spheres, or none.
        detail: Multiplies the rings. At 1, the tube stays within about a tenth of its radius of the true curve.
        profile: ROUND, STRAP, or a curve object.
        width: How much wider than thick a strap is.
        turn: Turns the profile and the objects about the curve, in radians.
        strands: More than one makes a rope.
        twist: How tightly those are laid: 1 as in a rope, 0 side by side, and below 0 the other way.
        end_object: An object for each end, whose Z points out of the curve. None takes it off.
        repeat_object: An object to repeat along each spline, with its X along the curve.
        spacing: The distance from one to the next.
        upright: They hang upright, and do not tilt with the curve.
        alternate: Every second one gets a quarter turn, as in a chain.
        show_tube: When off, only the objects are shown.
    """
    given = {"sides": sides, "ends": ends, **options} | ({} if thickness is None else {"thickness": thickness})
    kinds.require(obj, Tubed).prepare_tube(checked_settings(given))()
    return cast(Tube, Tube.find(obj)).modifier


def remove_tube(obj: Object) -> None:
    """Take the tube away, and give the curve back its thickness."""
    kinds.require(obj, Tubed).remove_tube()


def rest_on(obj: Object, objects: Iterable[Object]) -> None:
    """Lay a σ-curve on these objects, by its thickness, at every σ and as they move. It gets a tube if it has none.

    Args:
        obj: The curve.
        objects: Up to 32 that have faces. They replace the earlier ones, so an empty list ends it.
    """
    kind = kinds.require(obj, Tubed)
    if not isinstance(objects, Iterable):
        raise ValueError(f"A list of objects is needed, not {type(objects).__name__}")
    given = list(objects)
    for one in given:
        if not (isinstance(one, Object) and one.type in supports.TYPES):
            raise ValueError(f"{getattr(one, 'name', one)!r} is not an object with faces to rest on")
    distinct = list(dict.fromkeys(given))
    check_count(len(distinct), len(SUPPORT_INPUTS), "objects to rest on")
    if distinct or kind.tube:
        kind.prepare_tube(support_inputs(distinct))()


def objects_in_the_way(obj: Object) -> list[Object]:
    """The visible meshes that a σ-curve may touch at any σ, for `rest_on`. With moving points, those below it too."""
    kind = kinds.require(obj, Tubed)
    bpy.context.view_layer.update()
    radius = cast(float, kind.read()["thickness"]) * mean_scale(world_matrix(obj))
    return supports.in_the_way(obj, kind.measure(), radius, and_below=isinstance(kind, ModifierCurve))


def copy_tube(source: Object, obj: Object, scale: float = 1.0) -> None:
    """Give a new curve a tube like that of `source`, if that has one."""
    if tube := Tube.find(source):
        sizes = {name: scale * tube[name] for name in ("Thickness", "Width", "Spacing")}
        kinds.require(obj, Tubed).prepare_tube(tube.settings() | sizes)()
