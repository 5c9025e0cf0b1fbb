"""The node group as a modifier, kept in step with its object's `sigma` and `phi`."""

from collections.abc import Callable
from typing import Any

import bpy

from ...core.blending.phi import PHIS, as_phi
from ...core.checks import as_integer, as_sigma
from .. import native, properties, record, versions
from ..record import KEY
from ..viewport import redraw
from . import group


def find(obj: Any) -> Any:
    """The object's σ modifier, or None. One that was added by hand, without the custom properties, is not ours."""
    if not (isinstance(obj, bpy.types.Object) and record.has_record(obj)):
        return None
    return next((one for one in obj.modifiers if group.is_group(getattr(one, "node_group", None))), None)


def _phi_inputs(spec: Any) -> dict[str, Any]:
    """The modifier inputs that stand for this φ."""
    as_phi(spec)
    named = PHIS.parse(spec) if isinstance(spec, str) else None
    if not named:
        raise ValueError(f"The modifier takes a named φ, not the formula {spec!r}: use a native curve for that")
    family, values = named
    names = [group.parameter_input(family, parameter) for parameter in family.parameters]
    return {"Phi": family.label, **dict(zip(names, values, strict=True))}


def _phi_spec(modifier: Any) -> str:
    """The φ that the modifier's inputs are set to."""
    label = versions.get_input(modifier, "Phi")
    family = next((family for family in PHIS if family.label == label), next(iter(PHIS)))
    return family.spec(*(versions.get_input(modifier, group.parameter_input(family, p)) for p in family.parameters))


def checked_inputs(phi: Any = None, samples: Any = None, thickness: Any = None) -> dict[str, Any]:
    """Checked modifier inputs for the arguments that are given."""
    inputs = {} if phi is None else _phi_inputs(phi)
    if samples is not None:
        inputs["Samples"] = as_integer(samples, "samples", 2, group.MAX_SAMPLES)
    if thickness is not None:
        inputs["Thickness"] = native.as_thickness(thickness)
    return inputs


def add(obj: Any, sigma: float, phi: str, samples: int, thickness: float, weight: str | None = None) -> Any:
    """Add the modifier, or set up anew the one that the object has."""
    if not isinstance(obj, bpy.types.Object) or obj.type not in ("CURVE", "MESH"):
        raise ValueError("The modifier needs a curve or mesh object")
    record.check_unlocked(obj)
    if native.is_native(obj):
        raise ValueError(f"{obj.name!r} is a native σ-curve already: convert it to the modifier instead")
    if obj.type == "CURVE" and _has_surface(obj.data):
        raise ValueError(
            f"{obj.name!r} has a bevel, extrusion or fill, so the modifier would get that surface and not the control "
            "points: remove it, and use the modifier's thickness"
        )
    if not isinstance(weight, str | None):
        raise ValueError("weight must be the name of an attribute")
    sigma, inputs = as_sigma(sigma), checked_inputs(phi, samples, thickness)
    modifier: Any = find(obj)
    properties.put(obj, sigma=sigma, phi=phi)
    if not modifier:
        tree = group.ensure_group()
        modifier = obj.modifiers.new(group.NAME, "NODES")
        modifier.node_group = tree
        data, path = versions.input_property(modifier, "Sigma")
        data.driver_remove(path)
        properties.drive(data, path, obj, "sigma")
        if obj.active_material:
            inputs["Material"] = obj.active_material
    if weight:
        versions.set_input_attribute(modifier, "Weight", weight)
    obj[KEY] = {"version": record.VERSION, "seen": {}}
    _apply(obj, modifier, inputs, sigma, phi)
    return modifier


def _has_surface(curve: Any) -> bool:
    bevel = curve.bevel_object if curve.bevel_mode == "OBJECT" else curve.bevel_depth
    return bool(bevel or curve.extrude or (curve.dimensions == "2D" and curve.fill_mode != "NONE"))


def _apply(obj: Any, modifier: Any, inputs: dict[str, Any], sigma: float | None, phi: str | None) -> None:
    for name, value in inputs.items():
        versions.set_input(modifier, name, value)
    values = {name: value for name, value in (("sigma", sigma), ("phi", phi)) if value is not None}
    properties.put(obj, **values)
    obj[KEY]["seen"].update({**values, "inputs": _phi_spec(modifier)})
    if phi is not None:
        obj[KEY]["error"] = ""
    obj.update_tag()
    redraw()


def prepare(
    obj: Any, *, sigma: Any = None, phi: Any = None, samples: Any = None, thickness: Any = None, **others: Any
) -> Callable[[], None]:
    """Check an update without touching the file. Calling the result applies it."""
    record.check_unlocked(obj)
    if others:
        raise ValueError(
            f"{', '.join(others)} cannot be set on {obj.name!r}: it has the modifier, and is no native curve"
        )
    sigma, inputs = None if sigma is None else as_sigma(sigma), checked_inputs(phi, samples, thickness)
    return lambda: _apply(obj, find(obj), inputs, sigma, phi)


def sync(obj: Any) -> None:
    """Carry a change of `obj["phi"]` to the modifier's menu, or one of the menu to `obj["phi"]`."""
    if record.locked(obj):
        return
    stored = obj[KEY]
    try:
        seen = stored["seen"]
        if error := properties.settle_sigma(obj, seen["sigma"]):
            stored["error"] = error
        elif obj["sigma"] != seen["sigma"]:
            seen["sigma"] = obj["sigma"]
            stored["error"] = ""
        properties.revive_drivers(obj)
        phi, chosen = obj.get("phi", seen["phi"]), _phi_spec(find(obj))
        if phi == seen["phi"] and chosen != seen["inputs"]:
            phi = chosen
            properties.put(obj, phi=phi)
        if phi != seen["phi"] or "phi" not in obj:
            seen.update({"phi": str(phi), "inputs": chosen})
            prepare(obj, phi=phi)()
    except ValueError as refusal:
        stored["error"] = str(refusal)
    except KeyError:
        stored["error"] = "The node group's inputs were changed by hand, so φ is no longer kept in step"
