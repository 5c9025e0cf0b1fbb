"""10,000 strands through the node modifier. Each has its own σ, and the object's slider scales them all."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api

COUNT = 10_000


def build() -> None:
    number = np.arange(COUNT) + 0.5
    radius, angle = 3 * np.sqrt(number / COUNT), number * np.pi * (3 - 5**0.5)
    # Each strand's four control points: their turn around the middle, their spread, and their height.
    turn, spread, height = np.array([[0, 0.1, 0.5, 0.9], [1, 1, 1.9, 1.25], [0, 1.6, 2.2, 1.5]])
    around, out = angle[:, None] + turn, radius[:, None] * spread
    points = np.stack([out * np.cos(around), out * np.sin(around), height * (1.5 - radius[:, None] / 4)], axis=2)

    mesh = bpy.data.meshes.new("Strands")
    mesh.from_pydata(points.reshape(-1, 3).tolist(), [(i, i + 1) for i in range(4 * COUNT) if i % 4 < 3], [])
    curl = 0.5 + 0.5 * np.sin(5 * angle + 2 * radius)
    mesh.attributes.new("curl", "FLOAT", "POINT").data.foreach_set("value", curl.repeat(4))
    paint = studio.material(studio.ramp(1))
    mesh.materials.append(paint)
    api.add_modifier(studio.link("Strands", mesh), samples=16, thickness=0.004, weight="curl")

    studio.box((0, 0, -0.5), (200, 200, 1), studio.material((0.05, 0.06, 0.09), 0.9))
    studio.camera((0, -13, 8), (0, 0, 0.7), lens=42)


if __name__ == "__main__":
    build()
