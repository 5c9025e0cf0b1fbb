"""Pipes from a few points each, in Corners mode. σ runs from chamfered (blue) to round (orange)."""

import bpy
import studio
from bl_ext.user_default.sigma_bezier import api


def route(lane: int) -> list[tuple[float, float, float]]:
    step = 0.5 * lane
    wall, high, out = -0.25, 3.8 - step, -2.6 - step
    return [
        (-12, wall, 2.5 - step),
        (-4.6 + step, wall, 2.5 - step),
        (-4.6 + step, wall, high),
        (1.6 - step, wall, high),
        (1.6 - step, wall, 0.2),
        (1.6 - step, out, 0.2),
        (12, out, 0.2),
    ]


def build() -> None:
    for lane in range(5):
        radii = [0, 0.5, 0.5, 0.5 + 0.1 * (4 - lane), 0.6, 0.5 + 0.1 * lane, 0]
        pipe = api.create_curve(
            route(lane), mode="CORNERS", corner_radius=radii, sigma=1 - lane / 4, thickness=0.14, name="Pipe"
        )
        pipe.data.materials.append(studio.material(studio.ramp(1 - lane / 4), 0.3))
    grey = studio.material((0.55, 0.56, 0.58), 0.8)
    studio.box((0, 0.1, 3), (40, 0.2, 12), grey)
    studio.box((0, 0, -0.1), (40, 40, 0.2), grey)
    studio.camera((4, -16, 5), (-0.2, -1, 1.25), lens=42)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
