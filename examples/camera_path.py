"""A camera on a path whose σ is keyframed: the flight starts on a wide swing and tightens toward the chord."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api

POINTS = [(-9, -3, 0.8), (-7, -13, 6), (3, -12, 7), (13, -7, 3), (8, 2, 1.5)]


def build() -> None:
    scene, rng = bpy.context.scene, np.random.default_rng(3)
    stone = studio.material((0.7, 0.7, 0.72), 0.9)
    studio.box((0, 0, -0.5), (200, 200, 1), stone)
    for x, y in np.mgrid[-4:5:2, 3:8:2].reshape(2, -1).T:
        height = rng.uniform(1, 4.5)
        studio.box((x, y, height / 2), (1.3, 1.3, height), stone)

    path = api.create_curve(POINTS, name="Flight")
    scene.frame_end = 96
    for frame, sigma in ((1, 1.0), (96, 0.1)):
        path["sigma"] = sigma
        path.keyframe_insert('["sigma"]', frame=frame)

    flyer = studio.link("Flying Camera", bpy.data.cameras.new("Flying Camera"))
    follow = flyer.constraints.new("FOLLOW_PATH")
    follow.target, follow.use_fixed_location = path, True
    for frame, share in ((1, 0.0), (96, 1.0)):
        follow.offset_factor = share
        follow.keyframe_insert("offset_factor", frame=frame)
    flyer.constraints.new("TRACK_TO").target = studio.link("Target")
    bpy.data.objects["Target"].location = (0, 5, 2)

    # For the picture: the path as it is on some frames, and where the camera is on it.
    for frame in range(16, 90, 10):
        scene.frame_set(frame)
        paint = studio.material(studio.ramp(path["sigma"]))
        api.create_curve(POINTS, sigma=path["sigma"], thickness=0.04).data.materials.append(paint)
        marker = studio.box(flyer.matrix_world.translation, (0.45, 0.35, 0.7), paint)
        marker.rotation_euler = flyer.matrix_world.to_euler()
    studio.camera((3, -26, 21), (0.3, -1.5, 1.8), lens=42)


if __name__ == "__main__":
    build()
