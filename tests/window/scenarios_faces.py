"""Bridge and Fill, from their buttons and redo panels."""

import bmesh
import bpy
import numpy as np
from checks import REDO, STARTER, UNDO, active, api, expect


def _measure():
    """The count of faces, the count of open edges, and how far the mesh reaches along X."""
    mesh = bmesh.from_edit_mesh(active().data)
    open_edges = sum(edge.is_boundary for edge in list(mesh.edges))
    return len(mesh.faces), open_edges, max(vertex.co.x for vertex in list(mesh.verts))


def _select_near(me, *centres):
    with me.inside():
        bpy.ops.mesh.select_all(action="DESELECT")
        mesh = bmesh.from_edit_mesh(active().data)
        for face in list(mesh.faces):
            if np.linalg.norm(np.subtract(centres, face.calc_center_median()), axis=1).min() < 0.3:
                face.select = True
        bpy.ops.ed.undo_push()


def scenario_a_handle_and_a_patch(me):
    with me.inside():
        bpy.ops.mesh.primitive_uv_sphere_add("EXEC_DEFAULT", True)
    yield from me.keys("TAB 3")
    _select_near(me, (0.8, 0, 0.6), (0.8, 0, -0.6))
    yield from me.press("bridge")
    count, open_edges, reach = _measure()
    assert count > 512 and not open_edges and reach > 1.5
    yield from me.open_redo_panel()
    yield from me.slide("reach", 40, kind="HUD")
    assert _measure()[2] > reach + 0.05
    yield from me.keys(UNDO)
    assert _measure()[:2] == (512, 0)
    yield from me.keys(REDO)
    count = _measure()[0]

    # Two rings of 32 faces around the pole become a grid of 8 by 8.
    _select_near(me, (0, 0, 1))
    yield from me.press("fill")
    assert _measure()[:2] == (count, 0)
    top = max(vertex.co.z for vertex in list(bmesh.from_edit_mesh(active().data).verts) if vertex.select)
    assert abs(top - 1) < 0.01
    yield from me.open_redo_panel()
    yield from me.slide("sigma", -300, kind="HUD")
    assert max(vertex.co.z for vertex in list(bmesh.from_edit_mesh(active().data).verts) if vertex.select) < 0.95
    yield from me.keys("TAB")
    with me.inside():
        expect(api.create_curve(STARTER), STARTER)
