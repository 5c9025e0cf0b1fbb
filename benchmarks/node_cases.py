"""The rows of the node group. Each times a change of frame, in a scene of its own where a driver moves σ."""

from collections.abc import Iterator
from itertools import count
from types import ModuleType
from typing import Any

import addon
import bpy
import numpy as np
from timing import Case, Work

rng = np.random.default_rng(3)
frames = count(2)


def next_frame(scene: Any) -> Work:
    return lambda: scene.frame_set(next(frames))


def scene_of(api: ModuleType, objects: int, splines: int, points: int, **options: object) -> Any:
    """Objects that share one mesh of random walks."""
    scene, mesh = bpy.data.scenes.new("Rig"), bpy.data.meshes.new("Chains")
    walks = rng.normal(size=(splines, points, 3)).cumsum(axis=1).reshape(-1, 3)
    mesh.from_pydata(walks.tolist(), [(i, i + 1) for i in range(len(walks)) if (i + 1) % points], [])
    for _ in range(objects):
        obj = bpy.data.objects.new("Chains", mesh)
        scene.collection.objects.link(obj)
        api.add_modifier(obj, **options)
        obj.driver_add('["sigma"]').driver.expression = "frame % 100 / 100"
    return scene


def bezier(api: ModuleType, scale: int) -> Iterator[Case]:
    """Against the group of format 2, which has no other modes and no overlay."""
    jobs = ((1, 10_000 * scale, 4, 0.0), (1, 1000 * scale, 4, 0.1), (50 * scale, 1, 7, 0.1), (5 * scale, 1, 100, 0.0))
    for objects, splines, points, thickness in jobs:
        bpy.ops.wm.read_homefile(use_empty=True)
        ours, earlier = (scene_of(api, objects, splines, points, thickness=thickness) for _ in range(2))
        with bpy.data.libraries.load(str(addon.ROOT / "tests/blender/format_2.blend")) as (_, wanted):
            wanted.node_groups = ["Sigma Bézier"]
        for obj in earlier.objects:
            obj.modifiers[0].node_group = wanted.node_groups[0]
        what = "tubes" if thickness else "curves"
        name = f"node group, Bézier, {objects:,} × {splines:,} {what} of {points} points"
        yield Case(name, next_frame(ours), {"version 1.1": next_frame(earlier)}, 1)


def growth(api: ModuleType, scale: int) -> Iterator[Case]:
    """Against ten frames of a curve that is a tenth as long: time that grows linearly gives 1.

    The target leaves room for the long curve to outgrow the processor's cache. A quadratic time would give 10.
    """
    bpy.ops.wm.read_homefile(use_empty=True)
    for mode in ("SPLINE", "PIECES", "THROUGH", "FAIR", "CORNERS"):
        long, short = (next_frame(scene_of(api, 1, 1, size * scale + 1, mode=mode)) for size in (60_000, 6000))
        name = f"node group, {mode.title()}, one curve of {60_000 * scale:,} points"
        yield Case(name, long, {"ten tenths": lambda short=short: [short() for _ in range(10)]}, 1.5, rounds=3)


def cases(api: ModuleType, scale: int) -> Iterator[Case]:
    yield from bezier(api, scale)
    yield from growth(api, scale)
