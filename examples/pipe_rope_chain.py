"""Four things that a Tube makes of a curve: a checkered pipe, a rope, a chain and a strap."""

import bpy
import studio
from bl_ext.user_default.sigma_bezier import api


def _checkered() -> bpy.types.Material:
    paint = studio.material((1, 1, 1))
    nodes, links = paint.node_tree.nodes, paint.node_tree.links
    uv, checker = nodes.new("ShaderNodeTexCoord"), nodes.new("ShaderNodeTexChecker")
    checker.inputs["Scale"].default_value, checker.inputs["Color2"].default_value = 6, (*studio.ramp(0), 1)
    links.new(uv.outputs["UV"], checker.inputs["Vector"])
    links.new(checker.outputs["Color"], nodes["Principled BSDF"].inputs["Base Color"])
    return paint


def _link() -> bpy.types.Object:
    """One link of a chain, long in X."""
    bpy.ops.mesh.primitive_torus_add(major_radius=0.085, minor_radius=0.026, major_segments=20, minor_segments=8)
    link = bpy.context.object
    for vertex in link.data.vertices:
        vertex.co.x += 0.05 if vertex.co.x > 0 else -0.05
    link.data.shade_smooth()
    link.data.materials.append(studio.material((0.25, 0.26, 0.28), 0.3))
    return studio.put_away(link)


def build(sigma: float = 1.0) -> None:
    studio.box((0, 0, -0.1), (60, 60, 0.2), studio.material((0.32, 0.33, 0.35), 0.8))
    bends = [(-4.6, -0.5, 0.3), (-4.6, 0.8, 0.3), (-4.6, 0.8, 2.4), (-2.6, 0.8, 2.4), (-2.6, 0.8, 1), (-2.6, -1, 1)]
    pipe = api.create_curve(bends, mode="CORNERS", corner_radius=0.6, sigma=sigma, name="Pipe")
    pipe.data.materials.append(_checkered())
    api.add_tube(pipe, 0.25, sides=24)

    wood = studio.material((0.12, 0.07, 0.04), 0.7)
    for x in (-1.3, 1.7, 4.7):
        studio.box((x, 0, 1.3), (0.3, 0.3, 2.6), wood)
    rope = api.create_cable((-1.2, 0, 2.35), (1.6, 0, 2.35), hang=True, droop=0.4, sigma=sigma, name="Rope")
    rope.data.materials.append(studio.material((0.75, 0.5, 0.22), 0.9))
    api.add_tube(rope, 0.12, strands=3, ends="ROUND")

    chain = api.create_cable((1.8, 0, 2.35), (4.6, 0, 2.35), hang=True, droop=0.4, sigma=sigma, name="Chain")
    api.add_tube(chain, repeat_object=_link(), spacing=0.215, alternate=True, show_tube=False)

    wave = [(-1.2, -1.6, 0.03), (0.3, -2.2, 0.4), (1.8, -1.5, 0.4), (3, -2.1, 0.4), (4.4, -1.6, 0.03)]
    strap = api.create_curve(wave, mode="FAIR", tilt=[0, 0, 1.57, 3.14, 3.14], sigma=sigma, name="Strap")
    strap.data.materials.append(studio.material(studio.ramp(0.9)))
    api.add_tube(strap, 0.02, profile="STRAP", width=0.45)
    studio.camera((0.6, -13, 4.2), (0, 0, 1.15), lens=42)
    bpy.context.view_layer.update()


if __name__ == "__main__":
    build()
