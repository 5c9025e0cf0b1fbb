"""Properties on `Object` that show a curve's stored settings to the panel. They store nothing themselves."""

from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from .. import api
from ..core.fitting.recipe import MODES
from ..operators.options import SETTINGS, from_slider, setting_property
from ..operators.views import SpecView
from ..scene import native, properties, record
from ..scene.sync import sync

PREFIX = "sigma_bezier_"


def _stored(obj: Any) -> Any:
    return obj.data[record.KEY] if native.is_native(obj) else obj.get(record.KEY, {})


def _change(obj: Any, name: str, value: Any) -> None:
    """A property's setter cannot report, so a refusal is stored for the panel."""
    try:
        api.update_curve(obj, **{name: value})
    except ValueError as error:
        if api.is_sigma_curve(obj) and not api.curve_status(obj).locked:
            _stored(obj)["error"] = str(error)


def _setting_view(name: str) -> Any:
    modes = list(MODES)

    def read(obj: Any) -> Any:
        value = _stored(obj).get(name, SETTINGS[name][1].get("default", 0))
        return value if name != "mode" else modes.index(value) if value in modes else 0

    def write(obj: Any, value: Any) -> None:
        _change(obj, name, modes[value] if name == "mode" else from_slider(value))

    return setting_property(name, get=read, set=write, options=set())


def _write_spec(obj: Any, name: str, spec: str) -> None:
    """Write the custom property, and refit at once, so that the undo step which follows holds the result."""
    if api.is_sigma_curve(obj):
        obj[name] = spec
        obj.update_tag()
        if native.is_native(obj):
            sync(obj)


def _text_view(name: str) -> Any:
    return StringProperty(
        name=name.title(),
        description=properties.UI[name]["description"],
        options=set(),
        get=lambda obj: str(obj.get(name, "")),
        set=lambda obj, text: _write_spec(obj, name, text),
    )


SPECS = {kind: SpecView(kind, PREFIX, lambda obj, name: obj.get(name, ""), _write_spec) for kind in ("phi", "basis")}
_PROPERTIES = {
    **SPECS["phi"].properties,
    **SPECS["basis"].properties,
    **{PREFIX + name: _text_view(name) for name in SPECS},
    **{PREFIX + name: _setting_view(name) for name in SETTINGS},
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
