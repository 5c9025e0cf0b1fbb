"""Operators that change a mesh."""

from typing import Any

from bpy.props import BoolVectorProperty, EnumProperty, FloatProperty

from .. import api
from ..core.fitting.settings import OPTIONS
from ..core.loops.shaping import SPACINGS
from .options import SystemOptions, enum_items, option_property


class SIGMA_BEZIER_OT_shape_loops(SystemOptions):
    """Move the selected edge chains onto their own σ-curves: straight at σ = 0, smooth at 1"""

    bl_idname = "sigma_bezier.shape_loops"
    bl_label = "Shape Loops"

    mode: option_property(OPTIONS["mode"])
    spacing: EnumProperty(
        name="Spacing", description="Where the vertices land on the curve", items=enum_items(SPACINGS)
    )
    influence: FloatProperty(
        name="Influence", description="How much of the way they move", default=1.0, min=0.0, max=1.0, subtype="FACTOR"
    )
    lock: BoolVectorProperty(name="Lock", description="Keep this coordinate, in the mesh's own axes", subtype="XYZ")

    @classmethod
    def hint(cls, context: Any) -> str:
        return "" if context.mode == "EDIT_MESH" else "Select edges in Edit Mode"

    def run(self, context: Any) -> str:
        options = {name: getattr(self, name) for name in ("sigma", "phi", "basis", "mode", "spacing", "influence")}
        return f"Shaped {api.shape_loops(lock=self.lock[:], **options)} chain(s)"

    def draw(self, context: Any) -> None:
        self.draw_system(self.layout)
        for name in ("mode", "spacing", "influence"):
            self.layout.prop(self, name)
        row = self.layout.row(heading="Lock", align=True)
        for index, axis in enumerate("XYZ"):
            row.prop(self, "lock", index=index, text=axis, toggle=True)
