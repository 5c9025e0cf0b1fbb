"""Telling which kind of σ-object an object is."""

from collections.abc import Iterable
from typing import TypeVar

from bpy.types import Object

from ..blender.relations import Relations
from ..common.interface import Kind
from ..common.life_cycle import Keyed
from .native.curve import NativeCurve
from .nodes.modifier import ModifierCurve
from .surfaces.surface import Loft, Patch

_KINDS: tuple[type[Kind], ...] = (NativeCurve, Patch, Loft, ModifierCurve)
Wanted = TypeVar("Wanted", bound=Kind)


def find(obj: object, relations: Relations | None = None) -> Kind | None:
    """The interface to a σ-object, or None for anything else."""
    if isinstance(obj, Object):
        for kind in _KINDS:
            if kind.matches(obj):
                return kind(obj, relations)
    return None


def require(obj: object, wanted: type[Wanted], relations: Relations | None = None) -> Wanted:
    """Like `find`, but what is not of the wanted kind is refused."""
    found = find(obj, relations)
    if not isinstance(found, wanted):
        raise ValueError(f"{getattr(obj, 'name', obj)!r} is not a {wanted.noun}")
    return found


def among(objects: Iterable[object], wanted: type[Wanted]) -> list[Wanted]:
    """Those of the wanted kind, for one job."""
    relations = Relations()
    return [found for obj in objects if isinstance(found := find(obj, relations), wanted)]


def editable(obj: object) -> Keyed | None:
    """The object, if it has control points that may be changed."""
    found = find(obj)
    return found if isinstance(found, Keyed) and not found.locked else None


def each(objects: Iterable[object], wanted: type[Wanted]) -> list[Wanted]:
    """`require` for each of the objects, once, for one job."""
    if not isinstance(objects, Iterable):
        raise ValueError(f"A list of objects is needed, not {type(objects).__name__}")
    relations = Relations()
    return list({kind.obj: kind for kind in (require(obj, wanted, relations) for obj in objects)}.values())
