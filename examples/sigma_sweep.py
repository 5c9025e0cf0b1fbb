"""A σ sweep, made as a modeller would: select vertices, then run the operator."""

import bpy
import numpy as np
import studio

CHAIN = [(-6.6, 0, 0.2), (-6.2, 0, 5.2), (-2.8, 0, 5.6), (-3.4, 0, -0.0), (-0.2, 0, 0.9), (0.6, 0, 2.4)]
RING = [(4.5, 0, 5.3), (6.6, 0, 1.5), (2.3, 0, 1.5)]


def wire(points: list, closed: bool) -> bpy.types.Object:
    mesh = bpy.data.meshes.new("Polygon")
    mesh.from_pydata(points, [(i, (i + 1) % len(points)) for i in range(len(points) - (not closed))], [])
    return studio.link("Polygon", mesh)


def curve_from(source: bpy.types.Object, color: tuple, **options: object) -> None:
    bpy.ops.object.select_all(action="DESELECT")
    bpy.context.view_layer.objects.active = source
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.sigma_bezier.from_selection(**options)
    bpy.context.object.data.materials.append(studio.material(color))


def build() -> None:
    grey = studio.material((0.1, 0.1, 0.12))
    for points, mode, steps in ((CHAIN, "BEZIER", 9), (RING, "THROUGH", 6)):
        source = wire(points, closed=points is RING)
        for sigma in np.linspace(0, 1, steps):
            curve_from(source, studio.ramp(sigma), sigma=sigma, mode=mode, thickness=0.05)
        curve_from(source, (0.25, 0.25, 0.27), sigma=0, mode="THROUGH", thickness=0.012)
        for point in points:
            bpy.ops.mesh.primitive_uv_sphere_add(radius=0.09, location=point)
            bpy.context.object.data.materials.append(grey)
    studio.box((0, 0.3, 2), (40, 0.1, 20), studio.material((0.85, 0.85, 0.85), 1))
    studio.camera((0, -30, 2.85), (0, 0, 2.85), lens=72)


if __name__ == "__main__":
    build()
