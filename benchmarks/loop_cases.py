"""Shape Loops and Flow Loops, against reading and writing the same vertices from Python."""

from collections.abc import Iterator
from functools import partial

import bpy
import numpy as np
from timing import Case


def cases(scale: int) -> Iterator[Case]:
    """Every other ring of a rough torus: 100 loops of 200 vertices, among 40,000."""
    # Blender's other modules exist once bpy is imported.
    import bmesh

    rings, size = 200 * scale, 200
    u, v = np.meshgrid(*(np.arange(count) * 2 * np.pi / count for count in (rings, size)), indexing="ij")
    radius = 0.5 + np.random.default_rng(3).normal(scale=0.001, size=u.shape)
    out = scale + radius * np.cos(v)
    points = np.stack([out * np.cos(u), out * np.sin(u), radius * np.sin(v)], axis=-1).reshape(-1, 3)
    grid = np.arange(rings * size).reshape(rings, size)
    quads = np.stack([np.roll(grid, step, (0, 1)) for step in ((0, 0), (-1, 0), (-1, -1), (0, -1))], axis=-1)

    def enter(whole: bool, _: str) -> None:
        bpy.ops.wm.read_homefile(use_empty=True)
        mesh = bpy.data.meshes.new("Torus")
        mesh.from_pydata(points.tolist(), [], quads.reshape(-1, 4).tolist())
        chosen = ((grid // size % 2 == 0) & (whole | (grid % size < size - 4))).ravel()
        ends = np.empty(2 * len(mesh.edges), np.int32)
        mesh.edges.foreach_get("vertices", ends)
        mesh.polygons.foreach_set("select", np.zeros(len(mesh.polygons), dtype=bool))
        mesh.edges.foreach_set("select", chosen[ends].reshape(-1, 2).all(axis=1))
        mesh.vertices.foreach_set("select", chosen)
        obj = bpy.data.objects.new("Torus", mesh)
        bpy.context.collection.objects.link(obj)
        bpy.context.view_layer.objects.active = obj
        bpy.ops.object.mode_set(mode="EDIT")

    def bare() -> None:
        data = bpy.context.object.data
        mesh = bmesh.from_edit_mesh(data)
        vertices = [vertex for vertex in list(mesh.verts) if vertex.select]
        for vertex, point in zip(vertices, [vertex.co[:] for vertex in vertices], strict=True):
            vertex.co = point
        mesh.normal_update()
        bmesh.update_edit_mesh(data, destructive=False)
        bpy.context.view_layer.update()

    ops = bpy.ops.sigma_bezier
    across = partial(ops.flow_loops, direction="ACROSS")
    for name, work, whole in (
        ("Shape Loops, Smooth", partial(ops.shape_loops, mode="SMOOTH", keep_size=True), True),
        ("Shape Loops, Bézier", ops.shape_loops, True),
        ("Flow Loops, Across", across, True),
        ("Flow Loops, Along", partial(ops.flow_loops, direction="ALONG"), False),
    ):
        name = f"{name}, {rings // 2:,} loops of {size}"
        yield Case(name, work, {"read and write": bare}, 8 if work is across else 5, partial(enter, whole), rounds=5)
