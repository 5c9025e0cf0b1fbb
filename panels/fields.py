"""Properties on `Object` and `Mesh` that show stored values to the panel. They store nothing themselves."""

from contextlib import suppress
from typing import cast

import numpy as np
from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Mesh, Object

from ..core.splines.channels import CHANNELS, Channel
from ..core.splines.modes.mode import Option
from ..core.splines.settings import OPTIONS
from ..core.surfaces.surface_settings import LOFT_OPTIONS, PATCH_OPTIONS
from ..operators.options import option_property
from ..operators.spec_fields import SpecView, from_slider
from ..scene import kinds
from ..scene.blender.viewport import is_rendering
from ..scene.common import properties
from ..scene.editing import cage_values, point_editing
from ..scene.kinds.nodes.modifier import ModifierCurve
from ..scene.selection.mesh_selection import mesh_of

PREFIX = "sigma_bezier_"


def _shown(obj: object, name: str, default: object) -> object:
    kind = kinds.find(obj)
    return kind.stored.get("waiting", {}).get(name, kind.option(name, default)) if kind else default


def _change(obj: object, name: str, value: object) -> None:
    if kind := kinds.find(obj):
        kind.change_from_panel(**{name: value})
        if isinstance(kind, ModifierCurve) and not (kind.locked or is_rendering()):
            with suppress(ValueError):
                kind.recount_rings()


def _option_field(option: Option) -> object:
    choices = list(option.choices)

    def read(obj: Object) -> object:
        value = _shown(obj, option.name, option.default)
        if choices:
            return choices.index(value) if value in choices else 0
        return value

    def write(obj: Object, value: int) -> None:
        _change(obj, option.name, choices[value] if choices else from_slider(value))

    return option_property(option, get=read, set=write, options=set())


def _write_spec(obj: Object, name: str, spec: str) -> None:
    """Write the custom property, and refit at once, so that the undo step which follows holds the result."""
    if kind := kinds.find(obj):
        obj[name] = spec
        obj.update_tag()
        if not is_rendering():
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
    **{PREFIX + option.name: _option_field(option) for option in (*PATCH_OPTIONS, *LOFT_OPTIONS)},
    PREFIX + "cyclic": BoolProperty(
        name="Closed",
        description="Join the last point of each spline to its first",
        options=set(),
        get=lambda obj: bool(np.asarray(_shown(obj, "cyclic", False)).all()),
        set=lambda obj, value: _change(obj, "cyclic", value),
    ),
}


def _point_field(name: str, channel: Channel) -> object:
    """On the cage's mesh, since in Edit Mode only a change to that makes an undo step."""

    def write(shown: Mesh, value: float) -> None:
        others = [mesh_of(cage) for cage in point_editing.cages_with_selection(name)]
        for mesh in {shown, *others}:
            cage_values.assign(mesh, name, value)

    return FloatProperty(
        name=channel.label,
        description=channel.description,
        default=channel.default,
        min=channel.low,
        max=channel.high,
        step=100 if name == "tilt" else 2,
        subtype="ANGLE" if name == "tilt" else "FACTOR" if channel.high == 1 else "NONE",
        options=set(),
        get=lambda mesh: cage_values.shown(cast(Mesh, mesh), name),
        set=lambda mesh, value: write(cast(Mesh, mesh), value),
    )


_OWNERS: dict[type, dict[str, object]] = {
    Object: _PROPERTIES,
    Mesh: {PREFIX + name: _point_field(name, channel) for name, channel in CHANNELS.items()},
}


def register() -> None:
    for owner, definitions in _OWNERS.items():
        for name, definition in definitions.items():
            setattr(owner, name, definition)


def unregister() -> None:
    for owner, definitions in _OWNERS.items():
        for name in definitions:
            delattr(owner, name)
