"""The operator that strings cables."""

import warnings

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty
from bpy.types import Context, Object

from .. import api
from ..core.cables import bundles, cables, hanging
from ..core.cables.pairing import PAIRINGS, pair_up
from ..core.checks import Indices
from ..core.geometry.vectors import norm
from ..scene import kinds
from ..scene.blender.viewport import select_only
from ..scene.common.interface import Kind
from ..scene.kinds.nodes.follow import following
from ..scene.kinds.nodes.modifier import ModifierCurve
from ..scene.selection import mesh_selection
from ..scene.selection.plugs import Plugs, selected_plugs
from .base import CurveOperator, counted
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
    use_path_property,
)
from .tubes import tube_property

_STYLES = {
    "NORMALS": "Along their normals; it sags if they have none",
    "SAG": "It hangs down, whatever their normals",
    "HANG": "Along their normals, and it hangs between like a real cable",
}
_SHARED = ("sigma", "phi", "thickness", "reach", "droop", "stiffness", "count", "flat", "variety", "seed")
# A hanging cable's radius is at most this share of the width of the faces that it is plugged into.
_FILL = 0.25


class SIGMA_BEZIER_OT_cable(SystemOptions, MeshCreator):
    """String cables between the selected faces, vertices or objects, with σ as their slack"""

    bl_idname = "sigma_bezier.cable"
    bl_label = "Sigma Cable"

    sigma: sigma_property("Slack σ", "1 is the slackest cable, 0 is pulled straight")
    style: EnumProperty(name="Style", description="How the cable leaves its ends", items=enum_items(_STYLES))
    pairing: EnumProperty(name="Pairing", description="Which ends a cable joins", items=enum_items(PAIRINGS))
    reach: FloatProperty(
        name="Reach",
        description="How far the cable swings out, as a share of the distance between its ends",
        default=0.5,
        min=0.0,
        max=cables.MAX_REACH,
        soft_max=2.0,
    )
    droop: FloatProperty(
        name="Sag",
        description="How deep a level cable hangs, as a share of the distance between its ends",
        default=hanging.DEFAULT_DROOP,
        min=0.0,
        max=hanging.MAX_DROOP,
        step=1,
    )
    stiffness: FloatProperty(
        name="Stiffness",
        description="How far the cable keeps to the way of its plugs, as a share of the distance between its ends",
        default=hanging.DEFAULT_STIFFNESS,
        min=0.0,
        max=hanging.MAX_STIFFNESS,
        soft_max=1.0,
        step=1,
    )
    thickness: thickness_property()
    count: IntProperty(
        name="Count", description="Strands in each cable", default=1, min=1, max=bundles.MAX_COUNT, soft_max=30
    )
    spread: FloatProperty(
        name="Spread",
        description="The radius of a bundle. At 0 its strands lie close together",
        min=0.0,
        step=1,
        unit="LENGTH",
    )
    flat: BoolProperty(name="Flat", description="Lay the strands in a level row, as power lines are")
    variety: FloatProperty(
        name="Variety",
        description="How much the strands differ in slack and thickness",
        default=bundles.DEFAULT_VARIETY,
        min=0.0,
        max=1.0,
        subtype="FACTOR",
    )
    seed: IntProperty(name="Seed", description="Another number varies the strands in another way", min=0)
    follow: follow_property()
    keep_length: BoolProperty(name="Keep Length", description="Sag as the ends approach, and do not shrink")
    rest: BoolProperty(name="Rest on Objects", description="Lie on whatever is in the way. This needs a thickness")
    suit_size: suit_size_property()
    tube: tube_property()
    use_path: use_path_property()
    # The redo panel is drawn when the selection is gone, so this tells it that there was no mesh to follow.
    of_objects: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    @classmethod
    def hint(cls, context: Context) -> str:
        if context.mode == "OBJECT":
            return "Select at least 2 objects" if len(context.selected_objects) < 2 else ""
        return super().hint(context)

    def run(self, context: Context) -> str:
        plugs = selected_plugs()
        self.of_objects = not plugs.vertices
        pairs, how = pair_up(plugs.places, self.pairing, plugs.are_clicked, plugs.sides)
        if self.suit_size:
            self.thickness, self.suit_size = self._suited_thickness(plugs, pairs), False
        # The notes go into the report, so the console need not repeat them.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            obj = self._make(plugs, pairs)
        select_only(obj)
        if self.tube and self.thickness:
            api.add_tube(obj)
        supports = api.objects_in_the_way(obj) if self.rest and self.thickness else []
        if supports:
            api.rest_on(obj, supports)

        strands = f"of {self.count} strands" if self.count > 1 else ""
        sentences = [" ".join(filter(None, ["Made", counted(len(pairs), "cable"), strands, how]))]
        if supports:
            sentences.append(f"It may rest on {counted(len(supports), 'object')}")
        if left_out := len(plugs.places) - len(set(pairs.flat)):
            plural = "vertices" if plugs.noun == "vertex" else ""
            sentences.append(f"Left out {counted(left_out, plugs.noun, plural)} with no partner")
        return ". ".join([*sentences, *kinds.require(obj, Kind).status(quick=True).notes])

    def _suited_thickness(self, plugs: Plugs, pairs: Indices) -> float:
        thickness = cables.suited_thickness(plugs.places[pairs])
        if self.style == "HANG" and plugs.width:
            thickness = min(thickness, _FILL * plugs.width)
        return rounded(thickness)

    def _make(self, plugs: Plugs, pairs: Indices) -> Object:
        hang = self.style == "HANG"
        options = {name: getattr(self, name) for name in _SHARED} | {"hang": hang, "spread": self.spread or None}
        basis = "bernstein" if hang else self.basis
        normals = plugs.normals[pairs]
        sag = self.style == "SAG" or not (hang or norm(normals).all())
        if not self.follow:
            start, end = plugs.places[pairs.T]
            return api.create_cable(
                start, end, None if sag else normals, basis=basis, use_path=self.use_path, **options
            )
        if self.of_objects:
            raise ValueError("Follow Mesh needs vertices or faces, selected in Edit Mode")
        check_followable(basis)
        starts, ends = ([plugs.vertices[number] for number in side] for side in pairs.T)
        with mesh_selection.leaving_edit_mode():
            return api.follow_cable(starts, ends, sag=sag, keep_length=self.keep_length, **options)

    def draw(self, context: Context) -> None:
        layout = self.layout
        PhiOptions.draw_system(self, layout)
        shape = ("droop", "stiffness") if self.style == "HANG" else ("reach",)
        for name in ("style", "pairing", *shape, "thickness", "count"):
            layout.prop(self, name)
        bundle = layout.column()
        bundle.active = self.count > 1
        for name in ("spread", "variety", "seed", "flat"):
            bundle.prop(self, name)
        layout.prop(self, "rest")
        if not self.of_objects:
            layout.prop(self, "follow")
            row = layout.row()
            row.active = self.follow
            row.prop(self, "keep_length")
        if self.style != "HANG":
            self.draw_basis(layout)


class SIGMA_BEZIER_OT_keep_length(CurveOperator):
    """Have the active following cable keep its present length, or stop that"""

    bl_idname = "sigma_bezier.keep_length"
    bl_label = "Keep Length"
    wanted = ModifierCurve

    def run(self, context: Context) -> str:
        keep = not following.keeps_length(context.object)
        api.set_keep_length(context.object, keep)
        return "It keeps its length" if keep else "It stretches and shrinks with its span"
