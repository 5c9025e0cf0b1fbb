"""Merging native curves into one, with every spline looking as it did."""

import bpy
import numpy as np
from bpy.types import Material

from ....core.checks import as_sigma
from ....core.fitting.channels import CHANNELS
from ....core.fitting.polygons import Polygons
from ....core.modes import MODES
from ...blender import appearance
from ...blender.arrays import mean_scale, world_matrix
from ...common import properties
from ...common.attachments import attachments
from ...common.interface import Update
from . import splines
from .curve import NativeCurve
from .transforming import moved_polygons, shape_note


def _obstacle(first: NativeCurve, other: NativeCurve) -> str:
    """What `other` has that the joined curve could not keep, or ""."""
    ours, theirs = first.settings(), other.settings()
    labels = {"phi": "φ", "basis": "basis", "mode": "mode", **{one.name: one.label for one in MODES[ours.mode].options}}
    names = {"phi": (ours.timing.name, theirs.timing.name), "basis": (ours.base.name, theirs.base.name)}
    for name, label in labels.items():
        one, another = names.get(name) or (ours.values[name], theirs.values[name])
        if one != another and name != "corner_radius":
            return f"another {label} ({another}, not {one})"
    if bool(appearance.depth_of(first.holder)) != bool(appearance.depth_of(other.holder)):
        return "a thickness" if appearance.depth_of(other.holder) else "no thickness"
    if label := appearance.bevel_difference(first.holder, other.holder):
        return f"another {label}"
    if properties.has_animation(other.obj) or properties.has_animation(other.holder):
        return "animation of its own"
    if other.obj.modifiers or other.obj.constraints or any(attachments(other)):
        return "modifiers, constraints or vertex children"
    if follower := other.relations.follower(other.obj):
        return f"{follower!r} following it"
    if properties.is_animated(first.owner) and other.sigma > first.sigma:
        return "a higher σ than the animated one"
    return ""


def join(kinds: list[NativeCurve]) -> tuple[Update, list[str]]:
    """The update puts all into the first. Differences in σ, thickness and corner radius go into the points' values."""
    first, others = kinds[0], kinds[1:]
    for other in others:
        if obstacle := _obstacle(first, other):
            raise ValueError(f"{other.obj.name!r} cannot be joined to {first.obj.name!r}: it has {obstacle}")
    if not first.obj.matrix_world.determinant():
        raise ValueError(f"{first.obj.name!r} has a scale of 0")
    matrices = [np.eye(4), *(np.linalg.solve(world_matrix(first.obj), world_matrix(kind.obj)) for kind in others)]
    parts = [moved_polygons(kind, matrix) for kind, matrix in zip(kinds, matrices, strict=True)]
    sigmas = np.array([as_sigma(kind.sigma) for kind in kinds])
    depths = np.array([appearance.depth_of(kind.holder) for kind in kinds])
    radii = np.array([float(kind.settings().values["corner_radius"]) for kind in kinds]) * [*map(mean_scale, matrices)]
    radius = radii.max() if first.settings().mode == "CORNERS" else 0.0
    factors = {
        name: (values / unit if unit else np.ones(len(kinds))).repeat([len(part.points) for part in parts])
        for name, values, unit in (
            ("weight", sigmas, sigmas.max()),
            ("radius", depths, depths[0]),
            ("corner_scale", radii, radius),
        )
    }
    merged = Polygons(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.counts for part in parts]),
        np.concatenate([part.cyclic for part in parts]),
        {name: np.concatenate([part.values(name) for part in parts]) * factors.get(name, 1.0) for name in CHANNELS},
    )
    tolerance = min(kind.settings().tolerance for kind in kinds)
    refit = first.prepare(
        points=merged, sigma=sigmas.max(), tolerance=tolerance, **({"corner_radius": radius} if radius else {})
    )

    def update() -> None:
        settings = [one for kind in kinds for one in _spline_settings(kind, first)]
        refit()
        splines.restore_settings(first.holder, settings)
        _remove(others, first)

    return update, [note for kind, matrix in zip(kinds, matrices, strict=True) if (note := shape_note(kind, matrix))]


def _spline_settings(kind: NativeCurve, first: NativeCurve) -> list[dict[str, object]]:
    """The settings of a curve's splines, with its materials moved to the slots of the first."""
    found, own = splines.spline_settings(kind.holder), [slot.material for slot in kind.obj.material_slots]
    slots: list[Material | None] = [slot.material for slot in first.obj.material_slots]
    for settings, spline in zip(found, kind.holder.splines, strict=True) if (own or slots) else ():
        material = own[min(spline.material_index, len(own) - 1)] if own else None
        for missing in [None] * (not slots) + [material] * (material not in slots and bool(material or slots)):
            first.holder.materials.append(missing)
            slots.append(missing)
        settings["material_index"] = slots.index(material)
    return found


def _remove(others: list[NativeCurve], first: NativeCurve) -> None:
    """Their children go to the first, and stay in place."""
    gone = {kind.obj for kind in others}
    for child in (child for kind in others for child in kind.relations.children(kind.obj) if child not in gone):
        place, child.parent = child.matrix_world.copy(), None if child == first.obj else first.obj
        child.matrix_world = place
    curves = {kind.holder for kind in others if kind.holder.users == 1}
    bpy.data.batch_remove([*gone, *curves])
