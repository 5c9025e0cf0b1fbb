"""Properties on `Object` that show stored settings to the panel. They store nothing themselves."""

from typing import cast

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Object

from ..core.fitting.settings import OPTIONS
from ..core.modes.mode import Option
from ..operators.options import option_property
from ..operators.spec_fields import SpecView, from_slider
from ..scene import kinds, properties, record

PREFIX = "sigma_bezier_"


def _stored(obj: object) -> record.Stored:
    return kind.stored if (kind := kinds.find(obj)) else {}


def _change(obj: object, name: str, value: object) -> None:
    """A property's setter cannot report, so a refusal is stored for the panel."""
    if (kind := kinds.find(obj)) and not kind.locked:
        try:
            kind.prepare(**{name: value})()
        except ValueError as error:
            kind.stored["error"] = str(error)


def _option_field(option: Option) -> object:
    choices = list(option.choices)

    def read(obj: Object) -> object:
        value = _stored(obj).get(option.name, option.default)
        return value if not choices else choices.index(value) if value in choices else 0

    def write(obj: Object, value: int) -> None:
        _change(obj, option.name, choices[value] if choices else from_slider(value))

    return option_property(option, get=read, set=write, options=set())


def _write_spec(obj: Object, name: str, spec: str) -> None:
    """Write the custom property, and refit at once, so that the undo step which follows holds the result."""
    if kind := kinds.find(obj):
        obj[name] = spec
        obj.update_tag()
        kind.sync()


def _text_field(name: str) -> object:
    return StringProperty(
        name=name.title(),
        description=properties.UI[name]["description"],
        options=set(),
        get=lambda obj: str(obj.get(name, "")),
        set=lambda obj, text: _write_spec(cast(Object, obj), name, text),
    )


SPECS = {kind: SpecView(kind, PREFIX, lambda obj, name: obj.get(name, ""), _write_spec) for kind in ("phi", "basis")}
_PROPERTIES = {
    **SPECS["phi"].properties,
    **SPECS["basis"].properties,
    **{PREFIX + name: _text_field(name) for name in SPECS},
    **{PREFIX + name: _option_field(option) for name, option in OPTIONS.items()},
    PREFIX + "cyclic": BoolProperty(
        name="Closed",
        description="Join the last point of each spline to its first",
        options=set(),
        get=lambda obj: all(_stored(obj).get("cyclic", [False])),
        set=lambda obj, value: _change(obj, "cyclic", value),
    ),
}


def register() -> None:
    for name, definition in _PROPERTIES.items():
        setattr(bpy.types.Object, name, definition)


def unregister() -> None:
    for name in _PROPERTIES:
        delattr(bpy.types.Object, name)
