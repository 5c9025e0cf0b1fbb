"""The σ handle: a gizmo on the point that σ moves furthest."""

import numpy as np
from bpy.types import Context, Gizmo, GizmoGroup
from mathutils import Matrix, Vector

from ..core.measuring.sketch import along_track
from ..operators.base import active_kind
from ..operators.dragging import SIGMA_BEZIER_OT_slide, world_track
from ..scene.blender.preferences import is_on

_RIM = [(np.cos(angle), np.sin(angle), 0.0) for angle in np.linspace(0, 2 * np.pi, 25)]
_DISC = [corner for step in range(24) for corner in ((0.0, 0.0, 0.0), _RIM[step], _RIM[step + 1])]


class SIGMA_BEZIER_GT_disc(Gizmo):
    bl_idname = "SIGMA_BEZIER_GT_disc"
    __slots__ = ("shape",)

    def setup(self) -> None:
        self.shape = self.new_custom_shape("TRIS", _DISC)

    def draw(self, context: Context) -> None:
        self.draw_custom_shape(self.shape)

    def draw_select(self, context: Context, select_id: int | None = 0) -> None:
        self.draw_custom_shape(self.shape, select_id=select_id)


class SIGMA_BEZIER_GGT_handle(GizmoGroup):
    bl_label = "σ Handle"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT", "SHOW_MODAL_ALL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = context.active_object
        return bool(obj and obj.select_get()) and is_on("show_handle") and not SIGMA_BEZIER_OT_slide.hint(context)

    def setup(self, context: Context) -> None:
        disc = self.gizmos.new(SIGMA_BEZIER_GT_disc.bl_idname)
        disc.target_set_operator(SIGMA_BEZIER_OT_slide.bl_idname)
        disc.scale_basis, disc.alpha, disc.alpha_highlight, disc.use_draw_modal = 0.1, 0.9, 1.0, True

    def draw_prepare(self, context: Context) -> None:
        disc, kind, theme = self.gizmos[0], active_kind(context), context.preferences.themes[0].user_interface
        track = world_track(kind) if kind else None
        disc.hide = track is None
        if track is not None:
            place = Vector(along_track(track, np.array([kind.sigma]))[0].tolist())
            disc.matrix_basis = Matrix.LocRotScale(place, context.region_data.view_rotation, None)
            disc.color, disc.color_highlight = theme.gizmo_primary, theme.gizmo_hi
