"""The rows of the Tube. Each times a change of frame, in a scene of its own where a driver moves σ."""

from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import bpy
import numpy as np
from node_cases import next_frame
from timing import Case

THICKNESS = 0.03


def cables(api: ModuleType, count: int) -> bpy.types.Object:
    """Plugged cables of 3 m, whose ends are 0.6 m up, in a room of 8 m."""
    scene = bpy.data.scenes.new("Cables")
    starts = np.random.default_rng(5).uniform((-4, -4, 0.6), (1, 4, 0.6), (count, 3))
    ends, normals = starts + np.array([3, 0, 0]), [(1, 0, 0), (0, -1, 0)]
    obj = api.create_cable(starts, ends, normals, hang=True, thickness=THICKNESS, collection=scene.collection)
    obj.driver_add('["sigma"]').driver.expression = "0.5 + frame % 100 / 200"
    return obj


def _curve_to_tube(obj: bpy.types.Object) -> bool:
    """Blender 5's own, with our sides and radius. It is read from Blender's assets, where there is one."""
    path = Path(bpy.utils.system_resource("DATAFILES"), "assets/nodes/geometry_nodes_essentials.blend")
    if not path.is_file():
        return False
    with bpy.data.libraries.load(str(path)) as (_, wanted):
        wanted.node_groups = ["Curve to Tube"]
    (group,) = wanted.node_groups
    group.interface.items_tree["Scale"].default_value = THICKNESS
    group.interface.items_tree["Profile Resolution"].default_value = 12
    obj.data.bevel_depth = 0
    obj.modifiers.new("Curve to Tube", "NODES").node_group = group
    return True


def _faces(obj: bpy.types.Object) -> int:
    (scene,) = obj.users_scene
    scene.frame_set(1)
    return len(obj.evaluated_get(scene.view_layers[0].depsgraph).to_mesh().polygons)


def _room(scene: bpy.types.Scene, side: int) -> list[bpy.types.Object]:
    """A floor of side × side faces, and a low desk in the middle."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=side, y_subdivisions=side, size=10)
    floor = bpy.context.object
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0, 0.4), scale=(1, 4, 0.05))
    things = [floor, bpy.context.object]
    for thing in things:
        scene.collection.objects.link(thing)
        bpy.context.scene.collection.objects.unlink(thing)
    return things


def cases(api: ModuleType, scale: int) -> Iterator[Case]:
    bpy.ops.wm.read_homefile(use_empty=True)
    count = 100 * scale
    ours, bevel, native = (cables(api, count) for _ in range(3))
    api.add_tube(ours)
    peers = [("Blender's bevel", bevel, 0.2)] + [("Curve to Tube", native, 1)] * _curve_to_tube(native)
    for name, peer, target in peers:
        label = f"Tube, a frame of {count:,} cables: {_faces(ours):,} faces against {_faces(peer):,}"
        yield Case(label, next_frame(ours.users_scene[0]), {name: next_frame(peer.users_scene[0])}, target, rounds=15)

    for side in (100, 1000):
        resting = cables(api, count)
        api.rest_on(resting, _room(resting.users_scene[0], side))
        label = f"Rest On, a frame of {count:,} cables, on {side * side:,} faces and a desk"
        in_the_air = {"the same tubes in the air": next_frame(ours.users_scene[0])}
        yield Case(label, next_frame(resting.users_scene[0]), in_the_air, 3, rounds=5)
