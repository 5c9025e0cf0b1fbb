"""The node group as a modifier, kept in step with its object's `sigma` and `phi`."""

from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from ...core.checks import as_integer, as_sigma
from ...core.phi import PHIS, as_phi
from ...core.shape import Shape
from .. import native, plain, properties, record, splines, versions
from ..record import KEY
from ..selection import to_world
from . import group
from .graph import Graph, new_tree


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


def _inputs(phi: Any = None, samples: Any = None, thickness: Any = None) -> dict[str, Any]:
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
    sigma, inputs = as_sigma(sigma), _inputs(phi, samples, thickness)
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


def prepare(
    obj: Any, *, sigma: Any = None, phi: Any = None, samples: Any = None, thickness: Any = None, **others: Any
) -> Callable[[], None]:
    """Check an update without touching the file. Calling the result applies it."""
    record.check_unlocked(obj)
    if others:
        raise ValueError(
            f"{', '.join(others)} cannot be set on {obj.name!r}: it has the modifier, and is no native curve"
        )
    sigma, inputs = None if sigma is None else as_sigma(sigma), _inputs(phi, samples, thickness)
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


def convert(obj: Any, samples: int) -> Any:
    """Turn a native BEZIER curve into its control polygons with the modifier first on the stack."""
    record.check_unlocked(obj, obj.data)
    settings, polygons = record.load_settings(obj.data), native.polygons_of(obj)
    if edit := native.hand_edit(obj):
        raise native.refusal(obj, edit)
    if settings.mode != "BEZIER" or not settings.is_bernstein:
        raise ValueError("Only a curve in Bézier mode with the Bernstein basis can become the modifier")
    if (polygons.counts[~polygons.cyclic] > group.MAX_POINTS).any():
        raise ValueError(f"The modifier takes up to {group.MAX_POINTS} points for one Bézier curve")
    if obj.data.bevel_mode != "ROUND" or obj.data.extrude or obj.data.dimensions == "2D":
        raise ValueError("The modifier has a round tube only: remove the curve's profile, extrusion or 2D fill first")
    sigma, thickness = as_sigma(native.owner(obj)["sigma"]), obj.data.bevel_depth
    _inputs(settings.phi, samples, thickness)

    plain.release(obj)
    curve, kept = obj.data, splines.spline_settings(obj.data)
    plain.strip(obj)
    curve.splines.clear()
    for points, cyclic in zip(polygons.split(), polygons.cyclic.tolist(), strict=True):
        spline = curve.splines.new("POLY")
        spline.points.add(len(points) - 1)
        spline.points.foreach_set("co", np.c_[points, np.ones(len(points))].ravel())
        spline.use_cyclic_u = cyclic
    splines.restore_settings(curve, kept)
    curve.bevel_depth = 0
    obj.pop("basis", None)
    modifier = add(obj, sigma, settings.phi, samples, thickness)
    obj.modifiers.move(len(obj.modifiers) - 1, 0)
    return modifier


def world_shape(obj: Any) -> Shape:
    """The modifier's samples at σ = 1 and 0 as straight pieces, read from a passing copy of the object."""
    twin, wires = obj.copy(), new_tree("Wires")
    try:
        graph = Graph(wires)
        graph.frame("")
        graph.node("NodeGroupOutput", {0: graph.node("CurveToMesh", {0: graph.input("Geometry")})[0]})
        modifier = find(twin)
        del twin[KEY]
        twin.animation_data_clear()
        twin.hide_viewport = False
        for later in twin.modifiers[twin.modifiers.find(modifier.name) + 1 :]:
            twin.modifiers.remove(later)
        twin.modifiers.new("Wires", "NODES").node_group = wires
        versions.set_input(modifier, "Thickness", 0.0)
        bpy.context.scene.collection.objects.link(twin)
        ends = []
        for sigma in (1.0, 0.0):
            versions.set_input(modifier, "Sigma", sigma)
            mesh = twin.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
            if not (mesh and mesh.edges):
                raise ValueError(f"The modifier of {obj.name!r} gives no curve")
            edges = splines.read(mesh.edges, "vertices", 2, np.int32)
            ends.append(to_world(obj, splines.read(mesh.vertices, "co", 3))[edges])
    finally:
        bpy.data.objects.remove(twin)
        bpy.data.node_groups.remove(wires)
    return Shape.from_lines(*ends)
