"""One robot arm in three poses. Its hose is a Fair curve that follows a vertex in each clip, on four moving parts."""

from math import radians
from typing import Any

import bmesh
import bpy
import studio
from bl_ext.user_default.sigma_bezier import api
from mathutils import Matrix

# For each part, from the base up: its length, its width, and the heights of its clips.
PARTS = ((0.9, 0.8, (0.1, 0.5)), (2.2, 0.5, (0.7, 1.8)), (1.8, 0.4, (0.4, 1.4)), (0.7, 0.3, (0.45,)))
# The angles of shoulder, elbow and wrist, in degrees.
POSES = ((-15, 90, 55), (10, 50, 45), (35, 5, -25))
_ACROSS = Matrix.Rotation(radians(90), 4, "X")


def part(length: float, width: float, heights: tuple[float, ...], paints: list[Any]) -> tuple[Any, list[int]]:
    """A beam with a joint at its top, and the loose vertices in the middles of its clips."""
    mesh = bmesh.new()
    clips = [(-width / 2 - 0.35, 0, height) for height in heights]
    for clip in clips:
        mesh.verts.new(clip)

    def block(middle: tuple[float, float, float], size: tuple[float, float, float]) -> None:
        bmesh.ops.create_cube(mesh, size=1, matrix=Matrix.LocRotScale(middle, None, size))

    def drum(matrix: Matrix, radius: float, depth: float) -> None:
        bmesh.ops.create_cone(
            mesh, cap_ends=True, segments=40, radius1=radius, radius2=radius, depth=depth, matrix=matrix
        )

    block((0, 0, length / 2), (width, width, length))
    painted = len(mesh.faces)
    drum(Matrix.Translation((0, 0, length)) @ _ACROSS, 0.55 * width, 1.15 * width)
    for x, y, z in clips:
        block((x + 0.22, y, z), (0.3, 0.08, 0.08))
        drum(Matrix.Translation((x, y, z)), 0.12, 0.1)
    for face in mesh.faces[:][painted:]:
        face.material_index = 1
    obj = studio.link("Part", bpy.data.meshes.new("Part"))
    mesh.to_mesh(obj.data)
    for paint in paints:
        obj.data.materials.append(paint)
    return obj, list(range(len(clips)))


def arm(paints: list[Any]) -> tuple[list[Any], Any]:
    """The parts, each the child of the one before, and the hose."""
    parts, vertices, below = [], [], 0.0
    for length, width, heights in PARTS:
        obj, clips = part(length, width, heights, paints)
        obj.parent, obj.location.z = parts[-1] if parts else None, below
        parts.append(obj)
        vertices += [(obj, clip) for clip in clips]
        below = length
    return parts, api.follow_vertices([vertices], mode="FAIR", thickness=0.075, name="Hose")


def build() -> None:
    paints = [studio.material((0.75, 0.76, 0.78), 0.35), studio.material((0.04, 0.045, 0.055), 0.4)]
    for number, pose in enumerate(POSES):
        parts, hose = arm(paints)
        parts[0].location.x = 3.4 * number - 4.1
        for obj, angle in zip(parts[1:], pose, strict=True):
            obj.rotation_euler.y = radians(angle)
        hose.data.materials.append(studio.material(studio.ramp(number / 2), 0.3))
    studio.box((0, 0, -0.1), (400, 400, 0.2), studio.material((0.3, 0.32, 0.36), 0.8))
    studio.camera((-3, -16, 6.5), (-0.25, 0, 2.3), lens=49)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
