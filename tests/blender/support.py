"""Setting up scenes, and reading what Blender evaluates."""

import json
import os
import subprocess
import sys
from pathlib import Path

import addon
import bpy
import numpy as np
import oracle

ops = bpy.ops.sigma_bezier


def module(name):
    """A module of the installed add-on."""
    return sys.modules[f"{addon.MODULE}.{name}"]


def world(obj, points):
    matrix = np.array(obj.matrix_world, dtype=np.float64)
    return np.asarray(points) @ matrix[:3, :3].T + matrix[:3, 3]


def evaluated(obj):
    """The vertices of the evaluated object, in world space."""
    result = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    if not (mesh := result.to_mesh()):
        return np.empty((0, 3))
    points = np.empty(3 * len(mesh.vertices), np.float32)
    mesh.vertices.foreach_get("co", points)
    result.to_mesh_clear()
    return world(result, points.reshape(-1, 3))


def assert_follows(found, *lines, **bounds):
    oracle.assert_near(evaluated(found) if isinstance(found, bpy.types.Object) else found, lines, **bounds)


def assert_curve(obj, points, **options):
    """The object is the σ-curve of these world-space control points."""
    assert_follows(obj, oracle.dense(points, **options), size=oracle.diagonal(points))


def select(*objects):
    """Select only these, with the last one active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1]


def link(data, name="Source"):
    obj = data if isinstance(data, bpy.types.Object) else bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def mesh_object(points, edges=(), faces=()):
    mesh = bpy.data.meshes.new("Source")
    mesh.from_pydata(np.asarray(points).tolist(), list(edges), list(faces))
    return link(mesh)


def poly_object(*lists, cyclic=False):
    curve = bpy.data.curves.new("Source", "CURVE")
    curve.dimensions = "3D"
    for points in lists:
        spline = curve.splines.new("POLY")
        spline.points.add(len(points) - 1)
        spline.points.foreach_set("co", np.c_[points, np.ones(len(points))].ravel())
        spline.use_cyclic_u = cyclic
    return link(curve)


def chain(count, closed=False):
    return [(i, (i + 1) % count) for i in range(count - (not closed))]


def edit(*objects):
    """Enter Edit Mode with everything selected."""
    select(*objects)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")


def pick(obj, indices, click=False):
    """In Edit Mode, select only these vertices."""
    import bmesh

    mesh = bmesh.from_edit_mesh(obj.data)
    mesh.verts.ensure_lookup_table()
    for element in (*mesh.faces, *mesh.edges, *mesh.verts):
        element.select = False
    mesh.select_history.clear()
    for index in indices:
        mesh.verts[index].select = True
        if click:
            mesh.select_history.add(mesh.verts[index])
    mesh.select_flush(True)
    bmesh.update_edit_mesh(obj.data)


def set_property(obj, name, value):
    obj[name] = value
    obj.update_tag()
    bpy.context.view_layer.update()


def key_sigma(obj, *frames_and_values):
    for frame, value in frames_and_values:
        obj["sigma"] = value
        obj.keyframe_insert('["sigma"]', frame=frame)


def census():
    return {kind: len(getattr(bpy.data, kind)) for kind in ("objects", "curves", "meshes", "shape_keys", "node_groups")}


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))


def without_addon(path, name, frames):
    """The object's evaluated points on each frame, in a Blender with no add-on and with scripts off."""
    result = Path(path).with_suffix(".json")
    code = f"""
import bpy, json, support
bpy.ops.wm.open_mainfile(filepath={str(path)!r}, use_scripts=False)
assert not any("sigma" in name for name in bpy.context.preferences.addons.keys())
found = []
for frame in {list(frames)}:
    bpy.context.scene.frame_set(frame)
    found.append(support.evaluated(bpy.data.objects[{name!r}]).tolist())
with open({str(result)!r}, "w") as file:
    json.dump(found, file)
"""
    folders = os.pathsep.join(str(folder) for folder in (*Path(__file__).parents[:2], addon.ROOT / "tools"))
    environment = {**os.environ, "BLENDER_USER_RESOURCES": str(result.parent / "bare"), "PYTHONPATH": folders}
    (result.parent / "bare").mkdir(exist_ok=True)
    program = [bpy.app.binary_path, "-b", "--python-use-system-env", "--python-expr"]
    subprocess.run(
        [*(program if program[0] else [sys.executable, "-c"]), code], check=True, env=environment, timeout=120
    )
    return [np.array(points) for points in json.loads(result.read_text())]


def _items(draw, holder):
    layout = bpy.context.window_manager.popover_begin__internal().layout
    members = {name: value for kind in getattr(holder, "__mro__", ())[2::-1] for name, value in vars(kind).items()}
    methods = {name: value for name, value in members.items() if type(value).__name__ == "function"}
    draw(type("Holder", (), {**methods, "layout": layout})(), bpy.context)
    return layout.introspect()


def drawn(draw, holder=None):
    """Call a `draw` method on a real layout, and return what it holds as text."""
    return " ".join(_strings(_items(draw, holder)))


def _strings(items):
    for item in items:
        yield from (str(item[key]) for key in ("draw_string", "operator", "rna") if item.get(key))
        yield from _strings(item.get("items", ()))


def panel(name):
    kind = getattr(bpy.types, f"SIGMA_BEZIER_PT_{name}")
    return drawn(kind.draw, kind) if kind.poll(bpy.context) else ""


def shape_of(name):
    """A panel's rows and buttons, without what they say."""

    def outline(items):
        return [(item["type"], item.get("operator"), outline(item.get("items", ()))) for item in items]

    kind = getattr(bpy.types, f"SIGMA_BEZIER_PT_{name}")
    return outline(_items(kind.draw, kind))


def press(name, **options):
    """Run an operator as its button does."""
    return getattr(ops, name)(**module("panels.widgets").BEST.get(name, {}) | options)
