"""One loft through five rings at three values of σ, and a sail that is a patch."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api

# Height and radius.
PROFILE = [(0, 0.5), (0.9, 1.05), (2, 0.45), (2.7, 0.32), (3.2, 0.62)]


def rings(x: float, count: int = 48) -> list[np.ndarray]:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    flutes = 1 + 0.05 * np.cos(8 * angles)
    return [np.c_[x + r * flutes * np.cos(angles), r * flutes * np.sin(angles), np.full(count, z)] for z, r in PROFILE]


def build() -> None:
    for x, sigma in ((-4.6, 0), (-2.1, 0.5), (0.4, 1)):
        vase = api.create_loft(rings(x), cyclic=True, sigma=sigma, steps=12, twist=2, name="Vase")
        vase.modifiers.new("Solidify", "SOLIDIFY").thickness = 0.04
        vase.data.materials.append(studio.material(studio.ramp(sigma), 0.3))
    belly = np.outer([0.5, 1, 1, 0.2], [0, 1, 1, 0])
    net = [[(2.4 + j * (1 - 0.2 * i), -1.8 * belly[i, j], 0.3 + 1.1 * i) for j in range(4)] for i in range(4)]
    api.create_surface(net, name="Sail").data.materials.append(studio.material((0.9, 0.88, 0.8), 0.7))
    studio.box((0, 0, -0.1), (400, 400, 0.2), studio.material((0.3, 0.31, 0.34), 0.8))
    studio.camera((-1.5, -15, 5.5), (0, 0, 1.55), lens=46)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
