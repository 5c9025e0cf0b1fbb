"""What Shape Loops and Flow Loops both owe to Edit Mode: mirrors, shape keys, several objects, and real meshes."""

from collections import Counter
from functools import partial

import bpy
import numpy as np
import pytest
from meshes import bands, grid, normals, sphere, suzanne, vertices
from scipy.spatial import KDTree
from support import drawn, edit, evaluated, link, module, ops, pick

TOOLS = {
    "shape": ops.shape_loops,
    "smooth": partial(ops.shape_loops, mode="SMOOTH", keep_size=True),
    "across": ops.flow_loops,
    "along": partial(ops.flow_loops, direction="ALONG"),
}
each_tool = pytest.mark.parametrize("tool", TOOLS.values(), ids=list(TOOLS))
ARC = (5, slice(1, 7))


def dented():
    """Symmetric in X, with a dent in ring 5 on either side."""
    points = sphere()
    points[5, [3, 13]] *= 0.9
    return points


@each_tool
def test_symmetry_moves_both_sides_but_nothing_hidden(tool):
    obj = grid(dented(), (5, 12), (False, True))
    bpy.ops.mesh.hide()
    pick(obj, range(161, 167))
    obj.data.use_mirror_x = True
    tool()
    found = vertices().reshape(15, 32, 3)[5]
    assert np.linalg.norm(found[3] - dented()[5, 3]) > 0.01
    assert found[[15, 14, 13, 11, 10]] * [-1, 1, 1] == pytest.approx(found[[1, 2, 3, 5, 6]], abs=1e-6)
    assert found[12] == pytest.approx(dented()[5, 12], abs=1e-7)


@each_tool
@pytest.mark.parametrize("offset", [0, 3])
def test_a_clipped_seam_holds(tool, offset, rng):
    """The chain touches the seam in its middle, and its neighbours pull it away."""
    points = np.array([[(x + 0.2 * abs(y) + 1, y, 0.1 * y * y) for y in range(-4, 5)] for x in np.arange(-2, 3) / 4])
    points[2, 4] = (0, 0, 0.3)
    points[:2, 4, 0] = 0.01
    obj = grid(points + np.array([offset, 0, 0]), 2)
    mirror = obj.modifiers.new("Mirror", "MIRROR")
    mirror.use_clip = True
    if offset:
        mirror.mirror_object = link(None)
        mirror.mirror_object.location.x = offset
    count = len(evaluated(obj))
    tool(allow_folds=True)
    assert vertices()[22, 0] == offset
    assert vertices()[22, 2] != pytest.approx(0.3)
    assert len(evaluated(obj)) == count == 2 * 45 - 1


def keyed(active):
    obj = grid(dented(), ARC, (False, True))
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.shape_key_add(name="Basis")
    obj.shape_key_add(name="Big").data.foreach_set("co", 2 * dented().ravel())
    obj.active_shape_key_index = active
    bpy.ops.object.mode_set(mode="EDIT")
    return obj


@each_tool
@pytest.mark.parametrize("active", [0, 1])
def test_the_active_shape_key_moves_and_the_others_follow_the_basis(tool, active):
    grid(dented(), ARC, (False, True))
    tool()
    tool()
    start = dented().reshape(-1, 3)
    move = vertices() - start
    bpy.ops.object.mode_set(mode="OBJECT")
    obj = keyed(active)
    tool()
    bpy.ops.ed.undo_push()
    tool(sigma=0.5)
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    tool()
    bpy.ops.object.mode_set(mode="OBJECT")
    for value, expected in enumerate((start, 2 * (start + move)) if active else (start + move, 2 * start + move)):
        obj.data.shape_keys.key_blocks["Big"].value = value
        assert evaluated(obj) == pytest.approx(expected, abs=2e-5)


@each_tool
def test_a_locked_shape_key_stops_every_mesh(tool):
    locked = keyed(1)
    bpy.ops.object.mode_set(mode="OBJECT")
    plain = grid(dented(), ARC, (False, True))
    bpy.ops.object.mode_set(mode="OBJECT")
    edit(plain, locked)
    for obj in (plain, locked):
        pick(obj, range(161, 167))
    before = vertices(plain), vertices(locked)
    locked.active_shape_key.lock_shape = True
    with pytest.raises(RuntimeError, match=r"'Big' .* is locked"):
        tool()
    assert (np.array([vertices(plain), vertices(locked)]) == before).all()
    locked.active_shape_key.lock_shape = False
    tool()
    assert abs(vertices(plain) - before[0]).max() > 0.01
    assert vertices(locked) == pytest.approx(2 * vertices(plain), abs=1e-5)


def loops_of(mesh):
    """Each loop that Blender's Select Loops finds, as a list of edges."""
    bpy.ops.mesh.select_mode(type="EDGE")
    select = (
        bpy.ops.mesh.loop_multi_select
        if "loop_multi_select" in dir(bpy.ops.mesh)
        else bpy.ops.mesh.select_edge_loop_multi
    )
    edges, seen = list(mesh.edges), set()
    for edge in edges:
        if edge not in seen:
            bpy.ops.mesh.select_all(action="DESELECT")
            edge.select = True
            select()
            seen.update(loop := [each for each in edges if each.select])
            yield loop


@pytest.mark.parametrize("levels", [0, 1])
def test_no_loop_of_suzanne_flips_a_face_or_breaks_her_symmetry(levels):
    mesh, start, facing = suzanne(levels), vertices(), normals()
    gap, image = KDTree(start).query(start * [-1, 1, 1])
    # Plain Suzanne has two pairs of vertices that share a place, so their images are unknown.
    paired = (gap < 1e-5) & (KDTree(start).query(start, 2)[0][:, 1] > 1e-5)
    assert paired.mean() > 0.99
    results = {}
    for loop in loops_of(mesh):
        members = {vertex.index: vertex for edge in loop for vertex in list(edge.verts)}
        faces = {face for vertex in members.values() for face in list(vertex.link_faces)}
        for name, tool in TOOLS.items():
            try:
                tool()
            except RuntimeError as error:
                assert "Select" in str(error)
                continue
            assert min(face.normal.dot(facing[face.index]) for face in faces) > 0
            found = results[name, frozenset(i for i in members if paired[i])] = start.copy()
            for index, vertex in members.items():
                found[index], vertex.co = vertex.co, start[index]
    changed = Counter(name for (name, _), found in results.items() if abs(found - start).max() > 1e-4)
    assert min(changed[name] for name in TOOLS) > 30
    for (name, members), found in results.items():
        mirrored = results[name, frozenset(image[list(members)])][image] * [-1, 1, 1]
        assert abs(mirrored - found)[paired].max() < 1e-4


@pytest.mark.parametrize("mirror", [False, True])
def test_a_second_press_changes_no_loop_of_suzanne(mirror):
    mesh, start, pressed = suzanne(), vertices(), 0
    bpy.context.object.data.use_mirror_x = mirror
    flow = module("api.loops").flow_loops
    # Vertices that share a place have no one mirror image.
    twins = KDTree(start).query(start, 2)[0][:, 1] < 1e-5
    for loop in loops_of(mesh):
        awkward = any(
            edge.is_boundary or (mirror and twins[edge.verts[0].index] | twins[edge.verts[1].index]) for edge in loop
        )
        if len(loop) > 3 and not awkward and not flow().held:
            once, pressed = vertices(), pressed + 1
            flow()
            assert abs(vertices() - once).max() < 1e-4
        for vertex, point in zip(list(mesh.verts), start.tolist(), strict=True):
            vertex.co = point
    assert pressed > 50


@each_tool
@pytest.mark.parametrize("mirror", [False, True])
def test_the_surroundings_alone_give_what_the_whole_mesh_gives(tool, mirror, monkeypatch):
    results = []
    for bulk in (0, 10**9):
        monkeypatch.setattr(module("scene.loops.reading"), "BULK", bulk)
        monkeypatch.setattr(module("scene.loops.moving"), "BULK", bulk)
        mesh = suzanne(1)
        loop, _ = next(band for band in bands(mesh, 1) if 8 < len(band[0]) < len(band[1]))
        bpy.context.object.data.use_mirror_x, start = mirror, vertices()
        for edge in loop:
            edge.select = True
        tool()
        results.append((vertices(), normals(), [vertex.normal[:] for vertex in list(mesh.verts)]))
        bpy.ops.object.mode_set(mode="OBJECT")
    assert abs(results[0][0] - start).max() > 1e-3
    for near, whole in zip(*results, strict=True):
        assert abs(np.array(near) - whole).max() < 1e-4


@pytest.mark.parametrize(
    ("name", "options", "shown", "hidden"),
    [
        ("shape_loops", {}, ["sigma", "basis_family", "keep_size", "lock"], []),
        ("shape_loops", {"mode": "SMOOTH"}, ["sigma", "keep_size", "spacing"], ["phi", "basis"]),
        ("flow_loops", {}, ["sigma", "direction", "angle", "fade", "lock"], ["phi"]),
    ],
)
def test_redo_panels_show_what_fits(name, options, shown, hidden, monkeypatch):
    grid(dented(), 5, (False, True))
    kind, texts = getattr(module("operators.mesh"), f"SIGMA_BEZIER_OT_{name}"), []

    def draw_instead(self, context):
        def draw(holder, context):
            # With no window, Blender gives an operator no layout.
            plain = kind.__getattribute__
            monkeypatch.setattr(kind, "__getattribute__", lambda s, n: holder.layout if n == "layout" else plain(s, n))
            self.draw(context)

        texts.append(drawn(draw))
        return ""

    monkeypatch.setattr(kind, "run", draw_instead)
    getattr(ops, name)(**options)
    assert [word for word in shown + hidden if f".{word}" in texts[0]] == shown
