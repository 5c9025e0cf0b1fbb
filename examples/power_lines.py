"""A street of power lines: a chain of flat bundles over the poles, and a round one along their sides."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api

HEIGHT = 8.0
FEET = np.array([(x, y, 0) for x, y in ((-26, -9), (-12, -2), (2, 4), (17, 13), (31, 26), (43, 44), (52, 66))], float)


def _pole(foot: np.ndarray, heading: np.ndarray, paint: bpy.types.Material) -> None:
    x, y, _ = foot
    studio.box((x, y, HEIGHT / 2 - 0.1), (0.26, 0.26, HEIGHT - 0.2), paint)
    arm = studio.box((x, y, HEIGHT - 0.12), (0.16, 2.9, 0.18), paint)
    arm.rotation_euler.z = np.arctan2(heading[1], heading[0])


def build(sigma: float = 1.0) -> None:
    wood, rubber = studio.material((0.16, 0.09, 0.05), 0.8), studio.material((0.01, 0.01, 0.012), 0.6)
    studio.box((0, 0, -0.5), (900, 900, 1), studio.material((0.13, 0.2, 0.08), 0.9))
    asphalt = studio.material((0.06, 0.06, 0.065), 0.9)
    for foot, heading in zip(FEET, np.gradient(FEET, axis=0), strict=True):
        _pole(foot, heading, wood)
    road = api.create_curve(FEET + np.array([4, -5, 0.02]), mode="FAIR", tilt=np.pi / 2, name="Road")
    road.data.extrude = 3
    road.data.materials.append(asphalt)

    tops, sides = FEET + np.array([0, 0, HEIGHT]), FEET + np.array([0, -0.2, HEIGHT - 2])
    shared = {"hang": True, "sigma": sigma, "thickness": 0.03}
    lines = api.create_cable(tops[:-1], tops[1:], droop=0.1, count=4, flat=True, spread=1.3, variety=0.15, **shared)
    telephone = api.create_cable(sides[:-1], sides[1:], droop=0.14, count=3, **shared)
    for cables in (lines, telephone):
        cables.data.materials.append(rubber)
    studio.camera((-23, -20, 2), (-3, 4, 5.2), lens=32)
    bpy.context.scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.55, 0.7, 0.95, 1)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
