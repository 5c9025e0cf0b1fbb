"""The control polygon, the chord and the hidden parts of the selected σ-objects, drawn over the viewport."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import cast

import bpy
import gpu
import numpy as np
from bpy.types import Context, SpaceView3D, bpy_prop_array
from mathutils import Color

from ..core.checks import Array
from ..core.geometry.vectors import norm
from ..core.limits import MAX_DRAWN_OBJECTS, MAX_DRAWN_POINTS
from ..core.measuring.sketch import Sketch, comb_lines, curve_lines
from ..scene import kinds
from ..scene.blender.preferences import is_on, preferences
from ..scene.blender.versions import point_shader
from ..scene.common.interface import Kind
from ..scene.editing import point_editing


def sketches(context: Context) -> Iterator[tuple[Kind, Sketch]]:
    """The active σ-object and then the other selected ones, for as long as the limits allow."""
    objects, room = context.view_layer.objects, MAX_DRAWN_POINTS
    selected = [*filter(None, islice(objects.selected, MAX_DRAWN_OBJECTS))]
    active = [objects.active] if objects.active and objects.active.select_get() else []
    for obj in dict.fromkeys(active + selected):
        kind = kinds.find(point_editing.edited(obj))
        if kind and kind.draw_cost <= room and kind.obj.visible_get(viewport=cast(SpaceView3D, context.space_data)):
            room -= kind.draw_cost
            # The panel tells of damage.
            with suppress(ValueError, TypeError):
                if sketch := kind.sketch():
                    yield kind, sketch


def paint(
    primitive: str,
    points: Array,
    color: "bpy_prop_array[float] | Color",
    alpha: float,
    size: float,
    depth: str = "NONE",
) -> None:
    if not len(points):
        return
    size *= bpy.context.preferences.system.ui_scale
    shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR" if primitive == "LINES" else point_shader())
    layout = gpu.types.GPUVertFormat()
    layout.attr_add(id="pos", comp_type="F32", len=3, fetch_mode="FLOAT")
    buffer = gpu.types.GPUVertBuf(layout, points.size // 3)
    buffer.attr_fill("pos", np.ascontiguousarray(points, np.float32).reshape(-1, 3))
    shader.bind()
    shader.uniform_float("color", (*color[:3], alpha))
    if primitive == "LINES":
        shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        shader.uniform_float("lineWidth", size)
    gpu.state.point_size_set(size)
    gpu.state.depth_test_set(depth)
    gpu.types.GPUBatch(type=primitive, buf=buffer).draw(shader)


def _paint_sketch(context: Context, kind: Kind, sketch: Sketch) -> None:
    theme = context.preferences.themes[0].view_3d
    color = theme.object_active if kind.obj == context.active_object else theme.object_selected
    if is_on("show_comb") and (scale := getattr(preferences(), "comb_scale", 0.0)):
        length = 0.15 * scale**0.5 * float(norm(np.ptp(sketch.points, axis=0)))
        paint("LINES", comb_lines(sketch.pieces, length), theme.vertex_normal, 0.6, 1.0)
    if is_on("show_polygon"):
        paint("LINES", curve_lines(sketch.pieces), color, 0.6, 1.5, "GREATER")
        paint("LINES", sketch.chord, theme.normal, 0.5, 1.0)
        # In Edit Mode, the cage is the polygon.
        if context.mode == "OBJECT":
            paint("LINES", sketch.sides, theme.editmesh_active, 0.45, 1.0)
            paint("POINTS", sketch.points, theme.editmesh_active, 0.9, theme.vertex_size + 2)


def draw() -> None:
    context = bpy.context
    space = context.space_data
    if not (isinstance(space, SpaceView3D) and space.overlay.show_overlays and context.mode in ("OBJECT", "EDIT_MESH")):
        return
    for kind, sketch in sketches(context) if is_on("show_polygon") or is_on("show_comb") else ():
        gpu.state.blend_set("ALPHA")
        with gpu.matrix.push_pop():
            gpu.matrix.multiply_matrix(kind.obj.matrix_world)
            _paint_sketch(context, kind, sketch)
        gpu.state.blend_set("NONE")
        gpu.state.depth_test_set("NONE")
