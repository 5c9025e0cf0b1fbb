"""The node group as a modifier, kept in step with its object's `sigma` and `phi`."""

from contextlib import suppress
from typing import cast

import bpy
from bpy.types import Curve, NodesModifier, Object

from ....core.blending.phi import PHIS, as_phi
from ....core.checks import as_integer, as_sigma, as_thickness
from ....core.fitting.shape import Shape
from ...blender import versions
from ...blender.appearance import has_bevel
from ...blender.viewport import redraw
from ...common import properties, record
from ...common.interface import Field, Kind, Update
from ...common.record import KEY
from ...common.status import Status
from . import following, group
from .sampling import sampled_shape


def _find(obj: Object) -> NodesModifier | None:
    """The object's σ modifier. One that was added by hand, without the custom properties, is not ours."""
    candidates = obj.modifiers if record.has_record(obj) else ()
    return next((one for one in candidates if isinstance(one, NodesModifier) and group.is_group(one.node_group)), None)


def _phi_inputs(spec: object) -> dict[str, object]:
    """The modifier inputs that stand for this φ."""
    as_phi(cast(str, spec))
    named = PHIS.parse(spec) if isinstance(spec, str) else None
    if not named:
        raise ValueError(f"The modifier takes a named φ, not the formula {spec!r}: use a native curve for that")
    family, values = named
    names = [group.parameter_input(family, parameter) for parameter in family.parameters]
    return {"Phi": family.label, **dict(zip(names, values, strict=True))}


def _phi_spec(modifier: NodesModifier) -> str:
    """The φ that the modifier's inputs are set to."""
    label = versions.get_input(modifier, "Phi")
    family = next((family for family in PHIS if family.label == label), next(iter(PHIS)))
    return family.spec(*(versions.get_input(modifier, group.parameter_input(family, p)) for p in family.parameters))


def checked_inputs(phi: object = None, samples: object = None, thickness: object = None) -> dict[str, object]:
    """Checked modifier inputs for the arguments that are given."""
    inputs = {} if phi is None else _phi_inputs(phi)
    if samples is not None:
        inputs["Samples"] = as_integer(samples, "samples", 2, group.MAX_SAMPLES)
    if thickness is not None:
        inputs["Thickness"] = as_thickness(thickness)
    return inputs


def add(
    obj: Object, sigma: float, phi: str, samples: int, thickness: float, weight: str | None = None
) -> NodesModifier:
    """Add the modifier, or set up anew the one that the object has."""
    if not isinstance(obj, Object) or obj.type not in ("CURVE", "MESH"):
        raise ValueError("The modifier needs a curve or mesh object")
    record.check_unlocked(obj)
    if record.has_record(obj.data):
        raise ValueError(f"{obj.name!r} is a native σ-object already: convert a curve to the modifier instead")
    if isinstance(obj.data, Curve) and _has_surface(obj.data):
        raise ValueError(
            f"{obj.name!r} has a bevel, extrusion or fill, so the modifier would get that surface and not the control "
            "points: remove it, and use the modifier's thickness"
        )
    if not isinstance(weight, str | None):
        raise ValueError("weight must be the name of an attribute")
    own = [] if record.has_record(obj) else [name for name in ("sigma", "phi", KEY) if obj.get(name) is not None]
    if own:
        raise ValueError(f"{obj.name!r} has its own custom property {own[0]!r}, which the modifier needs: rename it")
    sigma, inputs = as_sigma(sigma), checked_inputs(phi, samples, thickness)
    if modifier := _find(obj):
        _check_present(modifier, inputs | ({"Weight": None} if weight else {}))
    modifier = attach(obj, sigma, phi, inputs)
    if weight:
        versions.set_input_attribute(modifier, "Weight", weight)
    return modifier


def attach(obj: Object, sigma: float, phi: str, inputs: dict[str, object]) -> NodesModifier:
    """Give an object the modifier, unless it has it, and these checked values."""
    modifier = _find(obj)
    properties.put(obj, sigma=sigma, phi=phi)
    if not modifier:
        modifier = cast(NodesModifier, obj.modifiers.new(group.NAME, "NODES"))
        modifier.node_group = group.ensure_group()
        data, path = versions.input_property(modifier, "Sigma")
        data.driver_remove(path)
        properties.drive(data, path, obj, "sigma")
        if obj.active_material:
            inputs = {"Material": obj.active_material, **inputs}
    obj[KEY] = {"version": record.VERSION, "seen": {}}
    ModifierCurve(obj).write(inputs, sigma=sigma, phi=phi)
    return modifier


def _check_present(modifier: NodesModifier, inputs: dict[str, object]) -> None:
    if lacking := group.lacking(modifier.node_group, inputs):
        raise ValueError(f"{lacking[0]!r} was renamed or removed in the node group {modifier.node_group.name!r}")


def _has_surface(curve: Curve) -> bool:
    return has_bevel(curve) or (curve.dimensions == "2D" and curve.fill_mode != "NONE")


class ModifierCurve(Kind):
    noun = "σ-curve with the modifier"
    accepts = frozenset({"sigma", "phi", "samples", "thickness"})

    @classmethod
    def matches(cls, obj: Object) -> bool:
        return _find(obj) is not None

    @property
    def modifier(self) -> NodesModifier:
        return cast(NodesModifier, _find(self.obj))

    def read(self) -> dict[str, object]:
        _check_present(self.modifier, {"Thickness": None})
        thickness = versions.get_input(self.modifier, "Thickness")
        return {"sigma": self.sigma, "phi": self.obj["phi"], "thickness": thickness}

    def _prepare(self, changes: dict[str, object]) -> Update:
        values = {"sigma": as_sigma(changes.pop("sigma"))} if "sigma" in changes else {}
        inputs = checked_inputs(**changes)
        _check_present(self.modifier, inputs)
        return lambda: self.write(inputs, **values, **{name: changes[name] for name in changes.keys() & {"phi"}})

    def write(self, inputs: dict[str, object], **values: object) -> None:
        """Set checked inputs of the modifier, and custom properties."""
        for name, value in inputs.items():
            versions.set_input(self.modifier, name, value)
        properties.put(self.obj, **values)
        self.stored["seen"].update(values)
        with suppress(KeyError):
            self.stored["seen"]["inputs"] = _phi_spec(self.modifier)
        if "phi" in values:
            self.stored["error"] = ""
        self.obj.update_tag()
        redraw()

    def measure(self) -> Shape:
        _check_present(self.modifier, {"Sigma": None, "Thickness": None})
        return sampled_shape(self.obj, self.modifier)

    def status(self, quick: bool = False) -> Status:
        notes = [] if self.modifier.show_viewport else ["The modifier is off in the viewport, so σ does nothing there"]
        # Drawing must not evaluate, and comes after an evaluation anyway.
        fresh = not quick and following.find(self.obj)
        trouble = following.trouble(
            self.obj, bpy.context.evaluated_depsgraph_get() if fresh else bpy.context.view_layer.depsgraph
        )
        return Status(self.locked, trouble or str(self.stored.get("error", "")), notes=notes)

    def fields(self) -> list[Field]:
        inputs = [(self.modifier, "Thickness"), (self.modifier, "Samples")]
        with suppress(KeyError):
            if (follow := following.find(self.obj)) and versions.get_input(follow, "Cable"):
                inputs.append((follow, "Reach"))
            return [Field(*versions.input_property(modifier, name), name) for modifier, name in inputs]
        return []

    def sync(self) -> None:
        """Carry a change of `obj["phi"]` to the modifier's menu, or one of the menu to `obj["phi"]`."""
        if self.locked:
            return
        obj, stored = self.obj, self.stored
        try:
            seen = stored["seen"]
            if error := properties.settle_sigma(obj, seen["sigma"]):
                stored["error"] = error
            elif obj["sigma"] != seen["sigma"]:
                seen["sigma"] = obj["sigma"]
                stored["error"] = ""
            properties.revive_drivers(obj)
            phi, chosen = obj.get("phi", seen["phi"]), _phi_spec(self.modifier)
            if phi == seen["phi"] and chosen != seen["inputs"]:
                phi = chosen
                properties.put(obj, phi=phi)
            if phi != seen["phi"] or obj.get("phi") is None:
                seen.update({"phi": str(phi), "inputs": chosen})
                self.prepare(phi=phi)()
        except ValueError as refusal:
            stored["error"] = str(refusal)
        except KeyError:
            stored["error"] = "The node group's inputs were changed by hand, so φ is no longer kept in step"
