"""Bridge and Fill, against Blender's own Bridge Edge Loops and Grid Fill."""

from collections.abc import Iterator
from functools import partial

import bpy
import numpy as np
from timing import Case


def _enter(around: int, heights: list[list[int]], selected: list[int], _: str) -> None:
    """Edit pieces of a vase, each with rings at some heights, and select some of all those rings."""
    bpy.ops.wm.read_homefile(use_empty=True)
    z, angles = np.meshgrid(np.concatenate(heights) / 4, np.arange(around) * 2 * np.pi / around, indexing="ij")
    radii = around / 25 + np.sin(z) / 2
    points = np.stack([radii * np.cos(angles), radii * np.sin(angles), z], axis=-1)
    grid = np.arange(z.size).reshape(z.shape)
    quads = np.stack([np.roll(grid, step, (0, 1)) for step in ((0, 0), (0, -1), (-1, -1), (-1, 0))], axis=-1)
    quads = np.delete(quads, np.cumsum([len(piece) for piece in heights]) - 1, axis=0)
    mesh = bpy.data.meshes.new("Vase")
    mesh.from_pydata(points.reshape(-1, 3).tolist(), [], quads.reshape(-1, 4).tolist())
    chosen = np.isin(grid // around, selected).ravel()
    mesh.polygons.foreach_set("select", np.zeros(len(mesh.polygons), dtype=bool))
    mesh.edges.foreach_set("select", [bool(chosen[list(edge.vertices)].all()) for edge in mesh.edges])
    mesh.vertices.foreach_set("select", chosen)
    obj = bpy.data.objects.new("Vase", mesh)
    bpy.context.collection.objects.link(obj)
    bpy.context.view_layer.objects.active = obj
    bpy.ops.object.mode_set(mode="EDIT")


def cases(scale: int) -> Iterator[Case]:
    ops, rails, border = bpy.ops.sigma_bezier, 250 * scale, 4 * round(25 * scale**0.5)
    theirs = partial(bpy.ops.mesh.bridge_edge_loops, number_cuts=3, interpolation="SURFACE")
    gap = partial(_enter, rails, [[0, 1, 2, 3], [7, 8, 9, 10]], [3, 4])
    yield Case(
        f"Bridge, {4 * rails:,} faces", partial(ops.bridge, segments=4), {"Blender's": theirs}, None, gap, rounds=3
    )
    hole = partial(_enter, border, [[0, 1, 2, 3]], [3])
    yield Case(
        f"Fill, {border**2 // 16:,} faces", ops.fill, {"Grid Fill": bpy.ops.mesh.fill_grid}, None, hole, rounds=3
    )
