"""One extruded word, made live by From Curve, at three values of σ."""

import bpy
import studio
from bl_ext.user_default.sigma_bezier import api


def build() -> None:
    text = studio.link("Text", bpy.data.curves.new("Text", "FONT"))
    text.data.body, text.data.align_x, text.data.extrude, text.data.bevel_depth = "Bézier", "CENTER", 0.06, 0.006
    for y, sigma in ((0.95, 1), (0, 0.5), (-0.92, 0)):
        title = api.create_from_curve(text, keep_shape=True, sigma=sigma, name="Title")
        title.location = (0, y, 0.06)
        title.data.materials.append(studio.material(studio.ramp(sigma), 0.3))
    text.hide_render = text.hide_viewport = True
    studio.box((0, 0, -0.1), (400, 400, 0.2), studio.material((0.3, 0.31, 0.34), 0.8))
    studio.camera((-0.6, -3.9, 3.5), (0, 0.16, 0), lens=51)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
