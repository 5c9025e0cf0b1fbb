"""The operator that strings cables."""

from bpy.props import EnumProperty, FloatProperty
from bpy.types import Context, Object

from .. import api
from ..core.arrays import norm
from ..scene.selection import mesh_selection
from ..scene.selection.plugs import cable_ends
from .create import MeshCreator, check_followable
from .options import (
    SystemOptions,
    enum_items,
    follow_property,
    rounded,
    sigma_property,
    suit_size_property,
    thickness_property,
)


class SIGMA_BEZIER_OT_cable(SystemOptions, MeshCreator):
    """String a cable between two selected vertices or faces, with σ as its slack"""

    bl_idname = "sigma_bezier.cable"
    bl_label = "Sigma Cable"

    sigma: sigma_property("Slack σ", "1 is the slackest cable, 0 is pulled straight")
    style: EnumProperty(
        name="Style",
        description="How the cable leaves its ends",
        items=enum_items({"NORMALS": "Along their normals; it sags if they have none", "SAG": "It hangs down"}),
    )
    reach: FloatProperty(
        name="Reach",
        description="How far the cable swings out, as a share of the distance between its ends",
        default=0.5,
        min=0.0,
        max=1000.0,
        soft_max=2.0,
    )
    thickness: thickness_property()
    follow: follow_property()
    suit_size: suit_size_property()

    def make(self, context: Context) -> tuple[Object, str]:
        ends, normals, plugs = cable_ends()
        if self.suit_size:
            self.thickness, self.suit_size = rounded(0.012 * float(norm(ends[1] - ends[0]))), False
        normals = normals if self.style == "NORMALS" else None
        options = {name: getattr(self, name) for name in ("sigma", "phi", "reach", "thickness")}
        how = "that sag" if normals is None else "along the normals"
        if not self.follow:
            return api.create_cable(*ends, normals=normals, basis=self.basis, **options), how
        check_followable(self.basis)
        with mesh_selection.leaving_edit_mode():
            return api.follow_cable(*plugs, sag=normals is None, **options), f"for a cable {how.replace('sag', 'sags')}"

    def draw(self, context: Context) -> None:
        self.draw_system(self.layout)
        for name in ("style", "reach", "thickness", "follow"):
            self.layout.prop(self, name)
