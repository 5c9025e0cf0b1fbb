"""One set of points in each mode, at σ = 0, 0.5 and 1."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api

POINTS = np.array([(0, 0), (0.1, 1.6), (0.55, 1.95), (1.9, 1.7), (2.2, 0.2), (2.7, 0.05), (3.3, 1.3)])
MODES = {
    "BEZIER": "Bézier",
    "SPLINE": "Spline",
    "PIECES": "Pieces",
    "THROUGH": "Through",
    "FAIR": "Fair",
    "CORNERS": "Corners",
}


def build() -> None:
    dark = studio.material((0.02, 0.02, 0.025), 1)
    paints = {sigma: studio.material(studio.ramp(sigma), 1) for sigma in (0, 0.5, 1)}
    for number, (mode, label) in enumerate(MODES.items()):
        corner = np.array([4.5 * (number % 3), -3.2 * (number // 3)])
        for sigma, paint in paints.items():
            options = {"mode": mode, "corner_radius": 0.45, "thickness": 0.016 + 0.016 * sigma}
            api.create_curve(POINTS + corner, sigma=sigma, name=label, **options).data.materials.append(paint)
        for x, y in POINTS + corner:
            studio.box((x, y, 0), (0.1, 0.1, 0.1), dark)
        text = studio.link("Label", bpy.data.curves.new("Label", "FONT"))
        text.data.body, text.data.size, text.data.align_x = label, 0.42, "CENTER"
        text.location = (*(corner + np.array([1.6, -0.6])), 0)
        text.data.materials.append(dark)
    for obj in bpy.data.objects:
        obj.visible_shadow = False
    studio.box((6, 0, -0.06), (40, 40, 0.02), studio.material((0.8, 0.8, 0.8), 1))
    studio.camera((6.15, -0.8001, 40), (6.15, -0.8, 0), lens=96)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
