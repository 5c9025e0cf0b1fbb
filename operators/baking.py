"""Baking a mesh copy."""

from typing import cast

from bpy.props import FloatProperty, IntProperty
from bpy.types import Context, Mesh

from .. import api
from ..core.limits import MAX_TOLERANCE, MIN_TOLERANCE
from ..scene.blender.viewport import select_only
from ..scene.converting.baking import DEFAULT_TOLERANCE
from .base import CurveOperator, counted


class SIGMA_BEZIER_OT_bake_to_mesh(CurveOperator):
    """Make a mesh copy with keyframed shape keys, which keeps its animation in glTF, FBX, USD and Alembic"""

    bl_idname = "sigma_bezier.bake_to_mesh"
    bl_label = "Bake to Mesh"

    frame_start: IntProperty(
        name="Start Frame", description="The first frame to bake; the scene's if not given", options={"SKIP_SAVE"}
    )
    frame_end: IntProperty(
        name="End Frame", description="The last frame to bake; the scene's if not given", options={"SKIP_SAVE"}
    )
    tolerance: FloatProperty(
        name="Tolerance",
        description="How far a vertex may stray, as a share of the object's size. Less takes more shape keys",
        default=DEFAULT_TOLERANCE,
        min=MIN_TOLERANCE,
        max=MAX_TOLERANCE,
        step=0.01,
        precision=5,
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        # The redo panel polls on the result, which is an ordinary mesh.
        on_mesh = context.mode == "OBJECT" and getattr(context.active_object, "type", "") == "MESH"
        return on_mesh or super().poll(context)

    def run(self, context: Context) -> str:
        for name in ("frame_start", "frame_end"):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(context.scene, name))
        # Blender's float32 rounds each limit to just outside the range.
        tolerance = min(max(self.tolerance, MIN_TOLERANCE), MAX_TOLERANCE)
        copy = api.bake_to_mesh(
            context.active_object, frame_start=self.frame_start, frame_end=self.frame_end, tolerance=tolerance
        )
        select_only(copy)
        keys = cast(Mesh, copy.data).shape_keys
        made = counted(len(keys.key_blocks) - 1, "morph target") if keys else "a mesh whose shape does not change"
        return f"Baked {counted(self.frame_end - self.frame_start + 1, 'frame')} into {made}"
