"""The rows that run in Blender. Each includes the depsgraph update that shows the result, unless its name says not."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

import addon
import bpy
import numpy as np
from timing import Case

rng = np.random.default_rng(2)


def empty(*_: str) -> None:
    bpy.ops.wm.read_homefile(use_empty=True)


def update() -> None:
    bpy.context.view_layer.update()


def knots_of(cubics: np.ndarray) -> np.ndarray:
    """Left handles, points and right handles of each cubic, as Blender takes them fastest."""
    return cubics[:, [0, 2, 0, 3, 1, 3]].reshape(-1, 3, 6).astype(np.float32)


def write_spline(spline: Any, knots: np.ndarray) -> None:
    points = spline.bezier_points
    points.foreach_set("handle_left", knots[0])
    points.foreach_set("co", knots[1])
    points.foreach_set("handle_right", knots[2])


def bare_curve(knots: np.ndarray, resolution: int = 12) -> Any:
    curve = bpy.data.curves.new("Bare", "CURVE")
    curve.dimensions, curve.resolution_u = "3D", resolution
    for one in knots:
        spline = curve.splines.new("BEZIER")
        spline.bezier_points.add(1)
        write_spline(spline, one)
    obj = bpy.data.objects.new("Bare", curve)
    bpy.context.collection.objects.link(obj)
    return obj


def bare_keyed_curve(knots: np.ndarray) -> None:
    obj = bare_curve(knots, 32)
    obj["sigma"] = 0.6
    obj.shape_key_add(name="Basis", from_mix=False)
    key = obj.shape_key_add(name="Chord", from_mix=False)
    for part in ("handle_left", "handle_right"):
        key.data.foreach_set(part, knots[0, 1])
    driver = key.driver_add("value").driver
    variable = driver.variables.new()
    variable.name, variable.targets[0].id, variable.targets[0].data_path = "sigma", obj, '["sigma"]'
    driver.expression = "1 - sigma"


def creation(api: ModuleType, scale: int) -> Iterator[Case]:
    cubics = rng.normal(size=(10_000 * scale, 4, 3))
    knots, some = knots_of(cubics), 1000 * scale
    works = {
        f"create_curve, {len(cubics):,} cubics": (
            lambda: api.create_curve(cubics, sigma=0.6),
            lambda: bare_curve(knots),
        ),
        f"{some:,} objects, create_curves": (
            lambda: api.create_curves(cubics[:some], sigma=0.6),
            lambda: [bare_keyed_curve(one[None]) for one in knots[:some]],
        ),
        f"{some:,} objects, create_curve in a loop": (
            lambda: [api.create_curve(one, sigma=0.6) for one in cubics[:some]],
            lambda: [bare_keyed_curve(one[None]) for one in knots[:some]],
        ),
    }
    for name, (ours, bare) in works.items():
        yield Case(name, lambda f=ours: (f(), update()), {"bare": lambda f=bare: (f(), update())}, 2, empty, rounds=5)
        yield Case(f"{name}, no update", ours, {"bare": bare}, None, empty, rounds=5)


def changes(api: ModuleType, scale: int) -> Iterator[Case]:
    empty()
    cubics = rng.normal(size=(10_000 * scale, 4, 3))
    ours, bare = api.create_curve(cubics), bare_curve(knots_of(cubics))
    update()

    def slide() -> None:
        api.update_curve(ours, sigma=rng.random())
        update()

    def rewrite() -> None:
        sigma = rng.random()
        blend = knots_of(sigma * cubics + (1 - sigma) * cubics[:, [0, 0, 3, 3]])
        for spline, one in zip(bare.data.splines, blend, strict=True):
            write_spline(spline, one)
        bare.data.update_tag()
        update()

    yield Case(f"changing σ on {len(cubics):,} cubics", slide, {"rewrite": rewrite}, 1 / 2, rounds=15)

    empty()
    points = np.cumsum(rng.normal(size=(50 * scale, 3)), axis=0)
    curve = api.create_curve(points, sigma=0.6)

    def refit() -> None:
        points[rng.integers(len(points))] += rng.normal(size=3) / 4
        api.update_curve(curve, points=points)
        update()

    yield Case(f"refit, one of {len(points)} points moved", refit, {"60 Hz": 1 / 60}, 1 / 2, calls=10)


def overlay(api: ModuleType, scale: int) -> Case:
    """All but the graphics card's part: Blender's module has no viewport."""
    empty()
    api.create_curve(np.cumsum(rng.normal(size=(1000 * scale, 3)), axis=0), mode="THROUGH").select_set(True)
    update()
    drawing = import_module(f"{addon.MODULE}.panels.overlay")

    def lines() -> list[np.ndarray]:
        return [drawing.curve_lines(sketch.pieces) for _, sketch in drawing.sketches(bpy.context)]

    return Case(f"the overlay's lines, {1000 * scale:,} knots", lines, {"2 ms": 0.002}, 1, calls=20)


def selection(scale: int) -> Case:
    side, picked = round(1000 * scale**0.5), 1000 * scale
    empty()
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=side - 1, y_subdivisions=side - 1)
    grid = bpy.context.object
    chosen = np.zeros(side * side, dtype=bool)
    rows = np.arange(picked) // 1000
    chosen[(side // 2 + 2 * rows) * side + np.arange(picked) % 1000] = True
    ends = np.empty(2 * len(grid.data.edges), np.int32)
    grid.data.edges.foreach_get("vertices", ends)
    grid.data.polygons.foreach_set("select", np.zeros(len(grid.data.polygons), dtype=bool))
    grid.data.edges.foreach_set("select", chosen[ends].reshape(-1, 2).all(axis=1))
    grid.data.vertices.foreach_set("select", chosen)

    def enter(_: str) -> None:
        for curve in bpy.data.curves[:]:
            bpy.data.curves.remove(curve)
        grid.select_set(True)
        bpy.context.view_layer.objects.active = grid
        bpy.ops.object.mode_set(mode="EDIT")

    leave = {"leaving": lambda: bpy.ops.object.mode_set(mode="OBJECT")}
    name = f"{picked:,} selected of {side * side:,} vertices"
    return Case(name, bpy.ops.sigma_bezier.from_selection, leave, 2, enter, rounds=5 if scale == 1 else 1)


def bystander(api: ModuleType, scale: int) -> Case:
    empty()
    for one in rng.normal(size=(1000 * scale, 4, 3)):
        api.create_curve(one)
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.object

    def switch(who: str) -> None:
        (bpy.ops.preferences.addon_enable if who == "ours" else bpy.ops.preferences.addon_disable)(module=addon.MODULE)
        move()

    def move() -> None:
        cube.location.x += 0.01
        update()

    name = f"moving another object, {1000 * scale:,} σ-curves"
    return Case(name, move, {"disabled": move}, 1.1, switch, calls=100, rounds=15)


def cases(api: ModuleType, scale: int) -> Iterator[Case]:
    yield from creation(api, scale)
    yield from changes(api, scale)
    yield overlay(api, scale)
    yield selection(scale)
    yield bystander(api, scale)
