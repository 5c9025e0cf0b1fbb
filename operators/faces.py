"""Operators that add faces to a mesh."""

from bpy.props import IntProperty
from bpy.types import Context

from .. import api
from .base import counted
from .mesh import MeshOperator
from .options import sigma_property


class SIGMA_BEZIER_OT_bridge(MeshOperator):
    """Add faces between two selected borders, leaving each along its own faces"""

    bl_idname = "sigma_bezier.bridge"
    bl_label = "Bridge"

    sigma: sigma_property(description="1 leaves each side along its faces, 0 is straight")
    segments: IntProperty(
        name="Segments",
        description="Rows of new faces; at 0 they are about as long as the faces beside them",
        soft_min=0,
        soft_max=64,
    )
    twist: IntProperty(
        name="Twist", description="Turn the match between two rings by this many vertices", soft_min=-32, soft_max=32
    )

    def run(self, context: Context) -> str:
        faces = api.bridge(segments=self.segments, sigma=self.sigma, twist=self.twist)
        return f"Bridged with {counted(faces, 'face')}"

    def draw(self, context: Context) -> None:
        self.draw_options("sigma", "segments", "twist")
