"""A curve from a button goes wherever one from Blender's Add menu does, and takes its σ along."""

import bmesh
import bpy
import numpy as np
import pytest
from support import edit, evaluated, key_sigma, link, mesh_object, panel, poly_object, press, select, world

STARTER = np.array([(-1, 0, 0), (-0.5, 0, 1.5), (0.5, 0, 1.5), (1, 0, 0)])


def place_of(obj):
    return np.array(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world.translation)


def follow_path(curve):
    rider = link(bpy.data.cameras.new("Camera"))
    constraint = rider.constraints.new("FOLLOW_PATH")
    constraint.target, constraint.use_fixed_location, constraint.offset_factor = curve, True, 0.5
    return lambda: place_of(rider)


def clamp_to(curve):
    rider = link(None)
    rider.constraints.new("CLAMP_TO").target = curve
    rider.constraints[0].main_axis = "CLAMPTO_X"
    return lambda: place_of(rider)


def spline_ik(curve):
    select(rig := link(bpy.data.armatures.new("Rig")))
    bpy.ops.object.mode_set(mode="EDIT")
    bone = None
    for number in range(2):
        parent, bone = bone, rig.data.edit_bones.new(f"{number}")
        bone.head, bone.tail, bone.parent, bone.use_connect = (number, 0, 0), (number + 1, 0, 0), parent, True
    bpy.ops.object.mode_set(mode="OBJECT")
    constraint = rig.pose.bones["1"].constraints.new("SPLINE_IK")
    constraint.target, constraint.chain_count = curve, 2
    return lambda: np.array(rig.evaluated_get(bpy.context.evaluated_depsgraph_get()).pose.bones["1"].head)


def curve_modifier(curve):
    rod = mesh_object([(0, 0, 0), (1, 0.1, 0), (1.5, 0, 0)])
    rod.modifiers.new("Curve", "CURVE").object = curve
    return lambda: evaluated(rod)


def array(curve):
    row = mesh_object([(0, 0, 0), (0.1, 0, 0)])
    modifier = row.modifiers.new("Array", "ARRAY")
    modifier.fit_type, modifier.curve = "FIT_CURVE", curve
    return lambda: evaluated(row).max(axis=0)


def bevel(curve):
    rail = poly_object([(0, 0, 0), (0, 3, 0)])
    rail.data.bevel_mode, rail.data.bevel_object = "OBJECT", curve
    return lambda: evaluated(rail)


def text(curve):
    words = link(bpy.data.curves.new("Words", "FONT"))
    words.data.body, words.data.follow_curve = "ll", curve
    return lambda: evaluated(words)


def object_info(curve):
    tree = bpy.data.node_groups.new("Wire", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    info, wire, output = map(tree.nodes.new, ("GeometryNodeObjectInfo", "GeometryNodeCurveToMesh", "NodeGroupOutput"))
    info.inputs[0].default_value = curve
    tree.links.new(info.outputs["Geometry"], wire.inputs[0])
    tree.links.new(wire.outputs[0], output.inputs[0])
    reader = mesh_object([(0, 0, 0)])
    reader.modifiers.new("Wire", "NODES").node_group = tree
    return lambda: evaluated(reader)


def shrinkwrap(curve):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=3, location=(0.1, 0.7, 0))
    curve.modifiers.new("Shrinkwrap", "SHRINKWRAP").target = bpy.context.object
    return lambda: evaluated(curve)


def curve_guide(curve):
    select(curve)
    bpy.ops.object.forcefield_toggle()
    curve.field.type = "GUIDE"
    bpy.ops.mesh.primitive_plane_add(size=0.01, location=(-1, 0, 0))
    emitter = bpy.context.object
    settings = emitter.modifiers.new("Hair", "PARTICLE_SYSTEM").particle_system.settings
    settings.count, settings.frame_start, settings.frame_end, settings.lifetime = 1, 1, 1, 8

    def particle():
        system = emitter.evaluated_get(bpy.context.evaluated_depsgraph_get()).particle_systems[0]
        return np.array(system.particles[0].location)

    return particle


def taper(curve):
    rail = poly_object([(0, y, 0) for y in range(5)])
    rail.data.bevel_depth, rail.data.taper_object = 1, curve
    return lambda: evaluated(rail)


def from_blenders_menu(points):
    """One Bézier segment, whose handles are keyed to give the same curves at σ = 1 and 0.5."""
    bpy.ops.curve.primitive_bezier_curve_add()
    obj = bpy.context.object
    obj.data.resolution_u = obj.data.splines[0].resolution_u = 32
    for point, (anchor, handle), side in zip(
        obj.data.splines[0].bezier_points, (points[:2], points[:1:-1]), ("right", "left"), strict=True
    ):
        point.handle_left_type = point.handle_right_type = "FREE"
        point.co, point.handle_left, point.handle_right = anchor, 2 * anchor - handle, 2 * anchor - handle
        for frame, sigma in ((1, 1), (2, 1), (3, 0.5)):
            setattr(point, f"handle_{side}", anchor + sigma * (handle - anchor))
            point.keyframe_insert(f"handle_{side}", frame=frame)
    return obj


USES = [follow_path, clamp_to, spline_ik, curve_modifier, array, bevel, taper, text, object_info, shrinkwrap]


@pytest.mark.parametrize("use", [*USES, curve_guide])
def test_it_works_as_blenders_curve_does(api, use):
    # A profile and a taper are drawn in XY.
    points, found = STARTER[:, [0, 2, 1]] if use in (bevel, taper) else STARTER, []
    for is_ours in (True, False):
        bpy.ops.wm.read_homefile(use_empty=True)
        if is_ours:
            press("add_curve")
            api.update_curve(curve := bpy.context.object, points=points)
            key_sigma(curve, (1, 1.0), (2, 1.0), (3, 0.5))
        else:
            curve = from_blenders_menu(points)
        read, results = use(curve), []
        for frame in (1, 2, 3):
            bpy.context.scene.frame_set(frame)
            results.append(read())
        found.append(np.array(results))
    assert found[0] == pytest.approx(found[1], abs=1e-3)
    assert abs(found[0][2] - found[0][1]).max() > 0.02


def test_every_button_makes_a_path_and_a_script_must_ask(api, tmp_path):
    assert not api.create_curve(STARTER).data.use_path
    assert api.create_cable((0, 0, 0), (1, 0, 0), use_path=True).data.use_path
    first, second = poly_object(STARTER), poly_object(STARTER + 5)
    second.location.y, table = 1, tmp_path / "points.csv"
    table.write_text("0,0\n1,2\n3,1\n")
    for name in ("from_objects", "from_curve", "cable", "blend", "import_points", "from_selection"):
        select(first, second)
        if name == "from_selection":
            edit(mesh_object(STARTER))
        press(name, **({"filepath": str(table)} if name == "import_points" else {}))
        assert bpy.context.object.data.use_path, name
    assert "twist_mode" in panel("tools")


def test_the_control_points_of_a_path_are_edited_in_place(api):
    press("add_curve")
    curve = bpy.context.object
    curve.location.x = 3
    cage = api.edit_points(curve)
    bpy.context.view_layer.update()
    points = [vertex.co[:] for vertex in list(bmesh.from_edit_mesh(cage.data).verts)]
    assert world(cage, points) == pytest.approx(STARTER + np.array([3, 0, 0]))
    api.finish_editing()


def test_sizes_that_are_meant_as_metres_suit_a_scene_in_millimetres(api, tmp_path):
    bpy.context.scene.unit_settings.scale_length = 0.001
    press("add_curve")
    assert np.ptp(evaluated(bpy.context.object)[:, 0]) == pytest.approx(2000, rel=1e-5)
    (track := tmp_path / "track.csv").write_text("lat,lon\n0,0\n0,0.001\n")
    assert api.curve_length(api.import_points(track, project=True)) == pytest.approx(111_319.5, rel=1e-5)
