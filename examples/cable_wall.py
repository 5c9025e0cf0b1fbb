"""A patch panel: each cable leaves its sockets along the wall's normal, droops, and has its own slack σ."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api


def build() -> None:
    rng = np.random.default_rng(4)
    sockets = np.array([(x, 0, z) for x in np.linspace(-4.5, 4.5, 16) for z in np.linspace(2.2, 4.6, 5)])
    metal = studio.material((0.6, 0.6, 0.62), 0.3)
    studio.box((0, 0.15, 2), (30, 0.2, 14), studio.material((0.035, 0.04, 0.05), 0.7))
    for socket in sockets:
        studio.box(socket, (0.17, 0.12, 0.17), metal)
    out_and_down = (0, -1, -1.3)
    for start, end in rng.permutation(sockets).reshape(-1, 2, 3)[:32]:
        slack = rng.uniform(0.3, 1)
        cable = api.create_cable(start, end, normals=[out_and_down] * 2, reach=0.6, sigma=slack, thickness=0.04)
        cable.data.materials.append(studio.material(studio.ramp((slack - 0.3) / 0.7)))
    studio.camera((-3.5, -14, 3.2), (-0.2, 0, 2.6), lens=44)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
