"""Join and Apply Transform."""

import warnings
from collections.abc import Callable

from bpy.props import BoolProperty
from bpy.types import Context

from .. import api
from ..scene import kinds
from ..scene.kinds.native.curve import NativeCurve
from .base import CurveOperator, counted


def _notes(work: Callable[[], object]) -> list[str]:
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        work()
    return [str(warning.message) for warning in caught[:3]]


class SIGMA_BEZIER_OT_join(CurveOperator):
    """Merge the selected σ-curves into the active one, which stays live"""

    bl_idname = "sigma_bezier.join"
    bl_label = "Join σ-Curves"
    wanted = NativeCurve

    @classmethod
    def hint(cls, context: Context) -> str:
        selected = context.selected_objects
        fits = context.active_object in selected and len(selected) > 1 and all(map(NativeCurve.matches, selected))
        return super().hint(context) or ("" if fits else "Select several native σ-curves, and nothing else")

    def run(self, context: Context) -> str:
        objects = [context.active_object, *context.selected_objects]
        return ". ".join([f"Joined {len(objects) - 1} curves", *_notes(lambda: api.join_curves(objects))])


class SIGMA_BEZIER_OT_apply_transform(CurveOperator):
    """Move the transform of the selected σ-curves into their control points"""

    bl_idname = "sigma_bezier.apply_transform"
    bl_label = "Apply Transform"
    wanted = NativeCurve

    location: BoolProperty(name="Location", description="Apply the location", default=True)
    rotation: BoolProperty(name="Rotation", description="Apply the rotation", default=True)
    scale: BoolProperty(name="Scale", description="Apply the scale", default=True)

    def run(self, context: Context) -> str:
        objects = [kind.obj for kind in kinds.among({context.active_object, *context.selected_objects}, NativeCurve)]
        notes = _notes(
            lambda: api.apply_transform(objects, location=self.location, rotation=self.rotation, scale=self.scale)
        )
        return ". ".join([f"Applied the transform of {counted(len(objects), 'curve')}", *notes])
