"""A patch panel. The cables of each colour are one object with one slider; those of the side panel are bundles."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api

OUT_OF_THE_WALL = [(0, -1, 0)] * 2


def _sockets(xs: np.ndarray, zs: np.ndarray, width: float) -> np.ndarray:
    """Add a grid of sockets, and give the middles of their fronts."""
    metal = studio.material((0.6, 0.6, 0.62), 0.3)
    places = np.array([(x, -0.06, z) for x in xs for z in zs])
    for x, _, z in places:
        studio.box((x, 0, z), (width, 0.12, width), metal)
    return places


def build(sigma: float = 1.0) -> None:
    studio.box((0, 0.15, 2), (30, 0.2, 14), studio.material((0.035, 0.04, 0.05), 0.7))

    small = _sockets(np.linspace(-5, 1.2, 11), np.linspace(2.4, 4.8, 5), 0.17)
    pairs = np.random.default_rng(4).permutation(small)[:42].reshape(3, 7, 2, 3)
    for number, ends in enumerate(pairs):
        # Each colour stands off the wall by its own distance, so they pass in front of each other.
        cables = api.create_cable(
            ends[:, 0], ends[:, 1], OUT_OF_THE_WALL, hang=True, stiffness=0.12 + 0.08 * number, thickness=0.04
        )
        api.update_curve(cables, sigma=sigma)
        cables.data.materials.append(studio.material(studio.ramp(number / 2)))

    large = _sockets(np.array([2.3, 4.9]), np.array([3.0, 4.6]), 0.42)
    bundles = api.create_cable(
        large[:2], large[2:], OUT_OF_THE_WALL, hang=True, droop=0.6, count=7, thickness=0.035, sigma=sigma
    )
    bundles.data.materials.append(studio.material((0.85, 0.75, 0.1)))
    studio.camera((-5.5, -12, 4.2), (-0.5, 0, 2.9), lens=42)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
