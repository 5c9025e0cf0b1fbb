"""Materials, a camera and a render, shared by the example scenes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import _cycles
import bpy
from mathutils import Vector


def link(name: str, data: Any = None) -> Any:
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def material(color: Sequence[float], roughness: float = 0.45) -> Any:
    made = bpy.data.materials.new("Paint")
    made.diffuse_color = (*color, 1)
    if not made.node_tree:
        made.use_nodes = True
    inputs = made.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value, inputs["Roughness"].default_value = (*color, 1), roughness
    return made


def ramp(share: float) -> Vector:
    """Blue at 0, through magenta, to orange at 1."""
    blue, magenta, orange = Vector((0.02, 0.25, 0.9)), Vector((0.65, 0.05, 0.45)), Vector((1.0, 0.3, 0.01))
    return blue.lerp(magenta, 2 * share) if share < 0.5 else magenta.lerp(orange, 2 * share - 1)


def box(location: Sequence[float], size: Sequence[float], paint: Any) -> Any:
    bpy.ops.mesh.primitive_cube_add(size=1, location=location, scale=size)
    bpy.context.object.data.materials.append(paint)
    return bpy.context.object


def put_away(obj: bpy.types.Object) -> bpy.types.Object:
    """Hide an object that is only there to be instanced."""
    obj.hide_render = obj.hide_viewport = True
    return obj


def camera(location: Sequence[float], target: Sequence[float], lens: float = 50) -> Any:
    """Add the scene's camera, a sun and a grey sky."""
    scene = bpy.context.scene
    scene.camera = link("Camera", bpy.data.cameras.new("Camera"))
    scene.camera.location, scene.camera.data.lens = location, lens
    scene.camera.rotation_euler = (Vector(target) - Vector(location)).to_track_quat("-Z", "Y").to_euler()
    sun = link("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.rotation_euler, sun.data.energy, sun.data.angle = (0.8, 0.1, -0.6), 2.2, 0.35
    scene.world = bpy.data.worlds.new("Sky")
    if not scene.world.node_tree:
        scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.5, 0.52, 0.56, 1)
    return scene.camera


def render(path: Path, width: int = 1200, height: int = 560, samples: int = 24) -> None:
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples = "CYCLES", samples
    scene.cycles.use_denoising = _cycles.with_openimagedenoise
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x, scene.render.resolution_y = width, height
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
