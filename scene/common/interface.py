"""The interface that every kind of σ-object answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from functools import partial
from typing import ClassVar, NamedTuple

from bpy.types import ID, Object, bpy_struct

from ...core.checks import Array, as_sigma
from ...core.measuring.sketch import Sketch
from ...core.splines.cubics.shape import Shape
from ..blender.relations import Relations
from ..blender.viewport import is_rendering, redraw
from . import properties, record
from .status import NeedsRebuild, Status

Update = Callable[[], None]
"""A change that has been checked and computed. Calling it writes to the file, and cannot be refused."""


class Field(NamedTuple):
    """A property of Blender's own that the panel shows."""

    data: bpy_struct
    path: str
    label: str


class Kind(ABC):
    """A passing view of one object. It holds nothing that the file does not."""

    noun: ClassVar[str] = "σ-curve"
    fixed: ClassVar[frozenset[str]] = frozenset()
    """Options that it accepts at their defaults only, so that the panel does not offer them."""

    def __init__(self, obj: Object, relations: Relations | None = None) -> None:
        self.obj, self.relations = obj, relations or Relations()

    @classmethod
    @abstractmethod
    def matches(cls, obj: Object) -> bool:
        """Whether the object is of this kind."""

    @property
    def holder(self) -> ID:
        """The data-block that carries the record. Objects with the same one share their shape."""
        return self.obj

    @property
    def stored(self) -> record.Stored:
        return self.holder[record.KEY]

    @property
    def owner(self) -> Object:
        """The object whose σ drives this object's shape."""
        return self.obj

    @property
    def sigma(self) -> float:
        return self.owner.get("sigma", 1.0)

    @property
    def locked(self) -> str:
        """Why the object must not be written to, or ""."""
        return record.locked(self.obj, self.holder)

    @property
    def sigma_locked(self) -> str:
        """Why not even σ may be changed, or ""."""
        obj = self.obj
        if not obj.override_library or obj.library or record.too_new(self.holder):
            return self.locked
        if self.owner != obj:
            return f"The shape of {obj.name!r} is driven by {self.owner.name_full!r}: override that, with its data"
        if obj.override_library.is_system_override:
            return f"The override {obj.name!r} is not editable: use Library Override > Make on it"
        if obj.get("sigma") is None or not obj.is_property_overridable_library(properties.SIGMA_PATH):
            return f"Open and save the library of {obj.name!r} with this version, so that its σ can be overridden"
        return ""

    @property
    @abstractmethod
    def accepts(self) -> Collection[str]:
        """The names of the changes that `prepare` takes."""

    def prepare(self, **changes: object) -> Update:
        """Check and compute an update without touching the file."""
        if self.locked:
            reason = self.sigma_locked if changes.keys() == {"sigma"} else self.locked
            if reason:
                raise ValueError(reason)
            return partial(self._override, as_sigma(changes["sigma"]))
        if others := [name for name in changes if name not in self.accepts]:
            raise ValueError(f"{', '.join(others)} cannot be set on {self.obj.name!r}: it is a {self.noun}")
        return self._prepare(changes)

    def keep_error(self, error: ValueError | str) -> None:
        """Store a refusal for the panel, where there is no operator to report it. "" clears the last one."""
        self.stored["error"] = str(error)
        self.stored.pop("rebuild", None)
        if isinstance(error, NeedsRebuild):
            self.stored["rebuild"] = error.hand_edit

    def change_from_panel(self, **changes: object) -> None:
        """Apply these, and any that have waited. During a render they wait in the record, and a refusal is kept."""
        if self.locked or not (changes := {**self.stored.get("waiting", {}), **changes}):
            return
        if is_rendering():
            self.stored["waiting"] = changes
            # The handler comes back to it.
            self.obj.update_tag()
            return
        self.stored.pop("waiting", None)
        try:
            self.prepare(**changes)()
        except ValueError as error:
            self.keep_error(error)

    def _override(self, sigma: float) -> None:
        self.obj["sigma"] = sigma
        self.obj.update_tag()
        redraw()

    @abstractmethod
    def _prepare(self, changes: dict[str, object]) -> Update: ...

    @abstractmethod
    def read(self) -> dict[str, object]:
        """The settings that are worth copying to another object, as `prepare` takes them."""

    def option(self, name: str, default: object) -> object:
        """The value of the mode or of an option, as the panel shows it. Reads only."""
        return self.stored.get(name, default)

    def measure(self) -> Shape:
        """The shape of a curve in world space, for every σ."""
        raise ValueError(f"{self.obj.name!r} is a {self.noun}, and only curves can be measured")

    @property
    def is_small(self) -> bool:
        """Whether it can be examined and measured within a redraw."""
        return False

    @property
    def draw_cost(self) -> int:
        """The number of points that `sketch` and `track` must read."""
        return 0

    def sketch(self) -> Sketch | None:
        """What the overlay shows, in local space."""
        return None

    def track(self) -> Array | None:
        """The path of the point that σ moves furthest, in local space, as a Bézier curve in σ."""
        return None

    @abstractmethod
    def status(self, quick: bool = False) -> Status:
        """Reads only, so it is safe while drawing. With `quick`, a large object is not examined afresh."""

    def fields(self) -> list[Field]:
        """What the panel shows below σ and φ."""
        return []

    @abstractmethod
    def sync(self) -> None:
        """Apply what has changed in the object's custom properties. A refusal is stored for the panel."""
