"""A toy dog on a leash. The leash keeps its length: it lies on the ground, lifts, and is taut at the last frame."""

import bpy
import studio
from bl_ext.user_default.sigma_bezier import api

# The dog's place at each keyframe.
WALK = {1: (1.1, -0.5), 24: (2.1, 0.2), 48: (3.0, 0)}


def _ring(parent: bpy.types.Object, place: tuple[float, float, float]) -> tuple[bpy.types.Object, list[int]]:
    """A loose vertex to tie the leash to."""
    mesh = bpy.data.meshes.new("Ring")
    mesh.from_pydata([place], [], [])
    ring = studio.link("Ring", mesh)
    ring.parent = parent
    return ring, [0]


def _dog() -> bpy.types.Object:
    dog, fur = studio.link("Dog"), studio.material((0.6, 0.35, 0.15), 0.9)
    parts = [
        ((0.25, 0, 0.3), (0.55, 0.2, 0.2)),
        ((0.55, 0, 0.47), (0.26, 0.17, 0.17)),
        ((0, 0, 0.45), (0.04, 0.04, 0.15)),
    ]
    parts += [((x, y, 0.1), (0.07, 0.07, 0.2)) for x in (0.03, 0.46) for y in (-0.06, 0.06)]
    for place, size in parts:
        studio.box((place[0] - 0.4, *place[1:]), size, fur).parent = dog
    return dog


def build(sigma: float = 1.0) -> None:
    ground = studio.box((0, 0, -0.1), (400, 400, 0.2), studio.material((0.3, 0.32, 0.36), 0.8))
    post, dog = studio.box((0, 0, 0.5), (0.1, 0.1, 1), studio.material((0.04, 0.045, 0.055))), _dog()
    dog.location.x = 2.6
    leash = api.follow_cable(
        _ring(post, (0.05, 0, 0.4)), _ring(dog, (0, -0.11, 0.4)), hang=True, droop=0.23, keep_length=True, name="Leash"
    )
    leash.data.materials.append(studio.material(studio.ramp(1), 0.5))
    api.add_tube(leash, 0.018, strands=3)
    api.rest_on(leash, [ground])
    api.update_curve(leash, sigma=sigma)
    for frame, place in WALK.items():
        dog.location.xy = place
        dog.keyframe_insert("location", frame=frame)
    bpy.context.scene.frame_end = max(WALK)
    studio.camera((1.5, -6, 1.8), (1.6, 0, 0.45), lens=50)
    bpy.context.scene.frame_set(1)


if __name__ == "__main__":
    build()
