"""Bunting and a string of lights over a street. Each is one object, with one slider for its slack."""

import bpy
import numpy as np
import studio
from bl_ext.user_default.sigma_bezier import api
from mathutils import Vector


def _flag() -> bpy.types.Object:
    """One flag along X, which hangs down from its origin. Each instance has its own hue."""
    corners = [(-0.2, 0, 0), (0, 0, -0.5), (0.2, 0, 0)]
    mesh = bpy.data.meshes.new("Flag")
    mesh.from_pydata(corners, [], [(0, 1, 2)])
    paint = studio.material((1, 1, 1), 0.8)
    nodes, links = paint.node_tree.nodes, paint.node_tree.links
    info, hue = nodes.new("ShaderNodeObjectInfo"), nodes.new("ShaderNodeHueSaturation")
    hue.inputs["Color"].default_value = (0.9, 0.05, 0.03, 1)
    links.new(info.outputs["Random"], hue.inputs["Hue"])
    links.new(hue.outputs["Color"], nodes["Principled BSDF"].inputs["Base Color"])
    mesh.materials.append(paint)
    return studio.put_away(studio.link("Flag", mesh))


def _bulb() -> bpy.types.Object:
    bpy.ops.mesh.primitive_uv_sphere_add(segments=12, ring_count=8, radius=0.09)
    bulb, paint = bpy.context.object, studio.material((1, 0.8, 0.4))
    for vertex in bulb.data.vertices:
        vertex.co.z -= 0.1
    inputs = paint.node_tree.nodes["Principled BSDF"].inputs
    inputs["Emission Color"].default_value, inputs["Emission Strength"].default_value = (1, 0.6, 0.2, 1), 4
    bulb.data.materials.append(paint)
    return studio.put_away(bulb)


def build(sigma: float = 1.0) -> None:
    studio.box((0, 20, -0.1), (30, 80, 0.2), studio.material((0.08, 0.08, 0.09), 0.8))
    for number, y in enumerate(np.arange(0, 36, 4.5)):
        for side in (-1, 1):
            plaster = studio.material(0.25 * studio.ramp((number * 3 + side) % 7 / 6) + Vector((0.2,) * 3), 0.9)
            studio.box((6.5 * side, y, 3.5), (4, 4.4, 7 + (number + side) % 3), plaster)

    black = studio.material((0.02, 0.02, 0.02))
    for name, item, height, first in (("Bunting", _flag(), 5.6, -1), ("Lights", _bulb(), 4.3, 1)):
        hooks = np.array([(4.5 * first * (-1) ** number, 3.5 * number, height) for number in range(8)])
        line = api.create_cable(hooks[:-1], hooks[1:], hang=True, droop=0.12, sigma=sigma, name=name)
        line.data.materials.append(black)
        api.add_tube(line, 0.015, sides=6, repeat_object=item, spacing=0.5, upright=True)
    studio.camera((0.8, -9, 2), (0, 8, 4), lens=32)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
