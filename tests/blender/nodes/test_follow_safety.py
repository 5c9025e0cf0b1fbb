"""Followers under every modifier, and in numbers."""

import bpy
import numpy as np
import oracle
import pytest
from support import census, evaluated, link, mesh_object, select


def shifted_cube():
    bpy.ops.mesh.primitive_cube_add()
    for vertex in bpy.context.object.data.vertices:
        vertex.co.x += 3
    return bpy.context.object


def on_every_vertex(api, obj):
    """A follower whose evaluated points are the object's vertices, in their order."""
    return api.follow_vertices([[(obj, i), (obj, i + 1)] for i in range(0, len(obj.data.vertices), 2)], samples=2)


def test_each_modifier_works_or_is_refused_by_name(api):
    cube = shifted_cube()
    rest = evaluated(cube)
    api.node_group(), bpy.data.objects.remove(on_every_vertex(api, shifted_cube()))
    refused, worked = set(), set()
    for kind in bpy.types.Modifier.bl_rna.properties["type"].enum_items.keys():  # noqa: SIM118
        if kind.startswith("GREASE_PENCIL") or kind in ("LINEART", "SURFACE"):
            continue
        obj = link(cube.copy())
        obj.data = cube.data.copy()
        if not obj.modifiers.new(f"My {kind}", kind):
            continue
        before = census(), len(bpy.data.scenes)
        try:
            curve = on_every_vertex(api, obj)
        except ValueError as refusal:
            assert f"'My {kind}'" in str(refusal)
            assert (census(), len(bpy.data.scenes)) == before and "sigma_bezier_tag" not in obj.data.attributes
            refused.add(kind)
        else:
            found, result = evaluated(curve), evaluated(obj)
            # These put several vertices in the place of each, within a bevel's or a wire's width.
            expected, error = (rest, 0.12) if kind in ("BEVEL", "WIREFRAME") else (result[:8], 1e-5)
            assert found == pytest.approx(expected, abs=error), kind
            worked.add(kind)
            bpy.data.objects.remove(curve)
        bpy.data.objects.remove(obj)
    assert refused == {"BUILD", "MASK", "OCEAN", "REMESH", "SKIN", "VOLUME_TO_MESH"}
    assert worked >= {"ARRAY", "BEVEL", "MIRROR", "SCREW", "SOLIDIFY", "SUBSURF", "CLOTH"}


def test_the_modifier_at_fault_is_named_even_if_only_renders_use_it(api):
    cube = shifted_cube()
    # The cut leaves the mirror image of the vertex that it removes.
    cube.modifiers.new("Harmless", "MIRROR")
    cut = cube.modifiers.new("Cut", "BOOLEAN")
    cut.object, cut.show_viewport = shifted_cube(), False
    cut.object.location = (1, 1, 1)
    cube.modifiers.new("Later", "BEVEL")
    with pytest.raises(ValueError, match="'Cut' of 'Cube'"):
        api.follow_cable((cube, [0]), (cube, [7]))
    cut.show_viewport = True
    # Boolean gives the cutter's first vertex the tag of the cube's, and Bevel then puts the two side by side.
    ends = evaluated(api.follow_cable((cube, [0]), (cube, [1])))[[0, -1]]
    assert ends == pytest.approx(np.array([(2, -1, -1), (2, -1, 1)]), abs=0.1)


def test_a_cable_stays_in_the_middle_of_a_bevelled_face(api):
    cube = shifted_cube()
    top, front = ([*face.vertices] for face in cube.data.polygons if face.normal.z > 0.5 or face.normal.y < -0.5)
    cable = api.follow_cable((cube, top), (cube, front))
    plain = evaluated(cable)
    for stack in (["BEVEL"], ["MIRROR", "BEVEL"], ["BEVEL", "ARRAY"], ["ARRAY", "BEVEL", "WEIGHTED_NORMAL"]):
        cube.modifiers.clear()
        for kind in stack:
            cube.modifiers.new(kind, kind)
        cube.modifiers["BEVEL"].segments = len(stack)
        found = evaluated(cable)
        assert found[:, 0] == pytest.approx(np.full(64, 3), abs=1e-4) and found == pytest.approx(plain, abs=0.1)
    select(cube)
    bpy.ops.object.convert(target="MESH")
    assert evaluated(cable) == pytest.approx(found, abs=1e-5) and api.curve_status(cable).error == ""


def test_a_long_spline_is_not_drawn_as_nurbs_first(api):
    points = np.c_[np.arange(600) / 100, np.sin(np.arange(600) / 30), np.zeros(600)]
    mesh = mesh_object(points)
    curve = api.follow_vertices([[(mesh, i) for i in range(600)]], mode="SPLINE")
    mesh.location.z = 1
    assert curve.data.splines[0].type == "POLY" and api.curve_status(curve).error == ""
    line = oracle.dense(points + np.array([0, 0, 1]), mode="SPLINE")
    assert len(evaluated(curve)) > 600 and oracle.distances(evaluated(curve), line).max() < 1e-3


def test_a_new_cable_does_not_evaluate_the_earlier_ones(api):
    cube = shifted_cube()
    cube.modifiers.new("Bevel", "BEVEL")
    cube.parent = link(None)
    cube.parent.location.z = 5
    first = api.follow_cable((cube, [0]), (cube, [1]))
    assert first.location.z == pytest.approx(5)
    updated = []

    def note(scene, depsgraph):
        updated.extend(update.id.original for update in depsgraph.updates)

    bpy.app.handlers.depsgraph_update_post.append(note)
    try:
        for index in range(2, 8):
            api.follow_cable((cube, [0]), (cube, [index]))
        assert first not in updated
        bpy.context.view_layer.update()
        assert first in updated
    finally:
        bpy.app.handlers.depsgraph_update_post.remove(note)


def test_trying_the_modifiers_keeps_a_pose_that_is_not_keyed_yet(api):
    cube = shifted_cube()
    cube.modifiers.new("Mirror", "MIRROR")
    cube.parent = link(None)
    cube.parent.keyframe_insert("location")
    bpy.context.view_layer.update()
    cube.parent.location.z = 5
    api.follow_cable((cube, [0]), (cube, [1]))
    assert cube.parent.location.z == 5
