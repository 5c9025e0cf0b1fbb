"""A desk whose cables lie on it, drop over its edge, and cross a book and the floor to their sockets."""

import bpy
import studio
from bl_ext.user_default.sigma_bezier import api

# Each cable's plug and its way out, its socket on the wall at x = 2.2, its sag and its radius.
CABLES = (
    ((-0.28, 0.2, 0.8), (1, 0, 0), (2.2, 0.45, 0.3), 0.42, 0.011),
    ((0.07, -0.2, 0.77), (1, 0, 0), (2.2, -0.1, 0.3), 0.5, 0.009),
    ((0.07, -0.28, 0.77), (1, 0, 0), (2.2, -0.65, 0.3), 0.65, 0.013),
)


def _furnish() -> None:
    wood, dark, white = (studio.material(color, 0.6) for color in ((0.45, 0.25, 0.11), (0.03,) * 3, (0.85,) * 3))
    studio.box((0, 0, -0.05), (30, 30, 0.1), studio.material((0.3, 0.32, 0.36), 0.8))
    studio.box((2.27, 0, 1.5), (0.1, 12, 3), studio.material((0.55, 0.55, 0.52), 0.9))
    studio.box((0, 0, 0.725), (1.4, 0.9, 0.05), wood)
    for x in (-0.62, 0.62):
        for y in (-0.38, 0.38):
            studio.box((x, y, 0.35), (0.05, 0.05, 0.7), dark)
    studio.box((-0.43, 0.2, 0.9), (0.3, 0.3, 0.3), dark)
    studio.box((-0.13, -0.22, 0.77), (0.4, 0.28, 0.04), white)
    studio.box((0.3, 0.23, 0.79), (0.2, 0.28, 0.08), studio.material((0.05, 0.3, 0.15), 0.7))
    studio.box((1.5, -0.55, 0.09), (0.22, 0.4, 0.18), studio.material((0.5, 0.36, 0.2), 0.9))
    for _, _, (x, y, z), _, _ in CABLES:
        studio.box((x + 0.01, y, z), (0.02, 0.1, 0.1), white)


def build(sigma: float = 1.0) -> None:
    _furnish()
    for number, (plug, way, socket, sag, radius) in enumerate(CABLES):
        cable = api.create_cable(plug, socket, [way, (-1, 0, 0)], hang=True, droop=sag, sigma=sigma, thickness=radius)
        cable.data.materials.append(studio.material(studio.ramp(number / 2), 0.3))
        api.rest_on(cable, api.objects_in_the_way(cable))
    studio.camera((-0.1, -4.3, 2), (0.8, 0, 0.48), lens=48)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
