"""Operators that make a curve between two things."""

from bpy.props import BoolProperty, BoolVectorProperty, EnumProperty, FloatProperty
from bpy.types import Context, Object

from .. import api
from ..core.arrays import norm
from ..scene.selection import mesh_selection, open_ends
from .create import MeshCreator, check_followable
from .options import (
    PhiOptions,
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
        ends, normals, plugs = mesh_selection.cable_ends()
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


class SIGMA_BEZIER_OT_blend(PhiOptions, MeshCreator):
    """Join the ends of two edge chains or two curves with a curve that matches their tangents"""

    bl_idname = "sigma_bezier.blend"
    bl_label = "Sigma Blend"

    curvature: BoolProperty(name="Match Curvature", description="Continue the curvature too, at σ = 1")
    flip: BoolVectorProperty(name="Flip", description="Take the other end of this curve", size=2, options={"SKIP_SAVE"})
    reach: FloatProperty(
        name="Reach", description="Scales the handles, and keeps the match", default=1, min=0.01, max=100, soft_max=3
    )
    thickness: thickness_property("Radius of a tube around the curve; at 0 it takes that of the curves")

    @classmethod
    def hint(cls, context: Context) -> str:
        if context.mode != "OBJECT":
            return super().hint(context)
        return "" if [obj.type for obj in context.selected_objects] == ["CURVE"] * 2 else "Select two curves"

    def make(self, context: Context) -> tuple[Object, str]:
        if hint := self.hint(context):
            raise ValueError(hint)
        curves = sorted(context.selected_objects, key=lambda obj: obj != context.active_object)
        sides = curves if context.mode == "OBJECT" else open_ends.selected()
        options = {name: getattr(self, name) for name in ("sigma", "phi", "curvature", "reach")}
        options |= {"flip": self.flip[:], **({"thickness": self.thickness} if self.thickness else {})}
        return api.create_blend(*sides, **options), "that continue both ends"

    def draw(self, context: Context) -> None:
        self.draw_system(self.layout)
        for name in ("curvature", "reach", "thickness"):
            self.layout.prop(self, name)
        row = self.layout.row(heading="Flip")
        for index, text in enumerate(("First", "Second")):
            row.prop(self, "flip", index=index, text=text)
