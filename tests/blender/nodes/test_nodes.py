import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, PHI_SPECS, WAVE
from sigma_bezier.core import SigmaCurve
from sigma_bezier.core.blending.phi import PHIS
from support import (
    census,
    chain,
    evaluated,
    key_sigma,
    link,
    mesh_object,
    module,
    ops,
    panel,
    poly_object,
    select,
    set_property,
    without_addon,
)

T = np.linspace(0, 1, 64)


def assert_samples(obj, *lists, t=T, **options):
    expected = np.concatenate([oracle.curve(points, t, **options) for points in lists])
    found = evaluated(obj)
    assert found.shape == expected.shape
    assert abs(found - expected).max() <= 1e-5 * min(map(oracle.diagonal, lists))


def as_wires(obj):
    """A mesh object shows curves to `to_mesh` only once a node has made edges of them."""
    tree = bpy.data.node_groups.new("Wires", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    first, middle, last = map(tree.nodes.new, ("NodeGroupInput", "GeometryNodeCurveToMesh", "NodeGroupOutput"))
    tree.links.new(first.outputs[0], middle.inputs[0])
    tree.links.new(middle.outputs[0], last.inputs[0])
    obj.modifiers.new("Wires", "NODES").node_group = tree
    return obj


def with_parts(tree):
    return {tree}.union(*(with_parts(node.node_tree) for node in tree.nodes if node.type == "GROUP"))


@pytest.mark.parametrize("phi", [*PHI_SPECS, "polynomial(1001)", "sine(15)"])
def test_every_phi_on_2_to_100_points_together(api, phi, rng):
    lists = [rng.normal(size=(count, 3)) for count in (*range(2, 101), 256)]
    obj = poly_object(*lists)
    api.add_modifier(obj, sigma=0.6, phi=phi)
    assert_samples(obj, *lists, sigma=0.6, phi=phi)


def test_every_registered_phi_is_in_the_menu(api):
    obj = poly_object(WAVE)
    api.add_modifier(obj, sigma=0.2, samples=17)
    for family in PHIS:
        set_property(obj, "phi", family.name)
        assert evaluated(obj) == pytest.approx(
            SigmaCurve(WAVE, sigma=0.2, phi=family.name)(np.linspace(0, 1, 17)), abs=1e-5
        )


def test_mesh_chains_with_their_own_sigma(api):
    obj = mesh_object(np.vstack([ARCH, WAVE]), chain(4) + [(a + 4, b + 4) for a, b in chain(6)])
    obj.data.attributes.new("slack", "FLOAT", "POINT").data.foreach_set("value", [0.5] * 4 + [1.0] * 6)
    api.add_modifier(obj, sigma=0.8, weight="slack")
    expected = np.vstack([oracle.curve(ARCH, T, 0.4), oracle.curve(WAVE, T, 0.8)])
    assert evaluated(as_wires(obj)) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("count", "cyclic"), [(3, True), (8, True), (257, False), (300, True)])
def test_closed_and_overlong_splines_are_spline_mode(api, count, cyclic, rng):
    points = rng.normal(size=(count, 3))
    obj = poly_object(ARCH, points)
    obj.data.splines[1].use_cyclic_u = cyclic
    api.add_modifier(obj, sigma=0.6, phi="sine")
    pieces = oracle.bspline_pieces(points, cyclic)
    t = np.linspace(0, 1, max(4, -(-64 // len(pieces))), endpoint=False)
    expected = [oracle.curve(ARCH, T, 0.6, "sine"), *(oracle.curve(piece, t, 0.6, "sine") for piece in pieces)]
    assert evaluated(obj) == pytest.approx(np.vstack(expected + [points[-1]] * (not cyclic)), abs=2e-5)


def test_the_radius_carries_over_to_the_tube(api):
    obj = poly_object(np.linspace((0, 0, 0), (3, 0, 0), 4))
    obj.data.splines[0].points.foreach_set("radius", [1, 3, 2, 0.5])
    api.add_modifier(obj, sigma=0.5, thickness=0.1)
    radii = np.linalg.norm(evaluated(obj)[:, 1:], axis=1).reshape(64, 12)
    assert radii == pytest.approx(np.tile(oracle.curve(np.c_[[0.1, 0.3, 0.2, 0.05]], T, 0.5), 12), abs=1e-5)
    wire = mesh_object([(0, 0, 0), (1, 0, 0)], chain(2))
    api.add_modifier(wire, thickness=0.1)
    assert np.linalg.norm(evaluated(wire)[:, 1:], axis=1) == pytest.approx(0.1, abs=1e-6)


def test_a_material_that_the_object_gets_later_shows_on_the_tube(api):
    obj = poly_object(WAVE)
    api.add_modifier(obj, thickness=0.1)
    evaluated(obj)
    obj.data.materials.append(bpy.data.materials.new("Rubber"))
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    assert mesh.materials[mesh.polygons[0].material_index].name == "Rubber"


def test_phi_is_kept_in_step_both_ways(api):
    obj = poly_object(WAVE)
    modifier = api.add_modifier(obj, sigma=0.4)
    set_property(obj, "phi", "sine(3)")
    select(obj)
    set_property(obj, "phi", "t^2*(3-2*t)")
    assert "formula" in panel("curve")
    assert_samples(obj, WAVE, sigma=0.4, phi="sine(3)")
    set_property(obj, "phi", "sine(3)")
    assert api.curve_status(obj).error == ""
    module("scene.blender.versions").set_input(modifier, "Phi", "Quintic")
    assert_samples(obj, WAVE, sigma=0.4, phi="quintic")
    assert obj["phi"] == "quintic"


def test_many_objects_share_one_asset_and_copies_are_independent(api):
    first, second = poly_object(WAVE), poly_object(ARCH)
    for obj in (first, second, second):
        select(obj)
        ops.add_modifier(sigma=0.9)
    copy = link(first.copy())
    api.update_curve(copy, sigma=0.2, samples=5)
    assert (set(bpy.data.node_groups), len(second.modifiers)) == (with_parts(api.node_group()), 1)
    assert [tree for tree in bpy.data.node_groups if not tree.name.startswith(".")] == [api.node_group()]
    assert api.node_group().asset_data.description
    assert_samples(first, WAVE, sigma=0.9)
    assert_samples(copy, WAVE, sigma=0.2, t=np.linspace(0, 1, 5))


def test_the_group_is_framed_and_no_nodes_overlap(api):
    for tree in with_parts(api.node_group()):
        nodes = [node for node in tree.nodes if node.type != "FRAME"]
        assert all(node.parent.label for node in nodes)
        gaps = abs(np.array([node.location for node in nodes])[:, None] - [node.location for node in nodes])
        assert ((gaps < [150, 60]).all(axis=2) == np.eye(len(nodes))).all()


def test_an_animated_hook_and_sigma_need_no_addon(api, tmp_path):
    obj, handle = poly_object(WAVE), link(None, "Handle")
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.object = handle
    hook.vertex_indices_set([2])
    api.add_modifier(obj, phi="sine")
    frames = {1: (0, 1.0), 2: (2, 0.3), 3: (-1, 0.7)}
    for frame, (height, sigma) in frames.items():
        handle.location.z = height
        handle.keyframe_insert("location", frame=frame)
        key_sigma(obj, (frame, sigma))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "rig.blend"))
    for found, (height, sigma) in zip(
        without_addon(tmp_path / "rig.blend", obj.name, frames), frames.values(), strict=True
    ):
        points = WAVE + np.outer(np.arange(6) == 2, [0, 0, height])
        assert found == pytest.approx(oracle.curve(points, T, sigma, "sine"), abs=2e-5)


def test_a_native_curve_converts_with_its_animation(api):
    obj = api.create_curve([WAVE, ARCH], phi="sine(3)")
    key_sigma(obj, (1, 1.0), (5, 0.3))
    select(obj)
    ops.to_modifier()
    bpy.context.scene.frame_set(5)
    assert_samples(obj, WAVE, ARCH, sigma=0.3, phi="sine(3)")
    assert census()["shape_keys"] == 0
    assert all(text in panel("curve") for text in ("sigma", "Thickness", "Samples", "Swings"))


def test_length_constraints_work_on_the_modifier(api):
    obj = poly_object(WAVE)
    obj.scale = (2, 2, 2)
    api.add_modifier(obj, thickness=0.1)
    before = census()
    assert api.pull_to_point(obj, 2 * oracle.curve(WAVE, T[20:21], 0.35)[0]) == pytest.approx(0.35, abs=1e-4)
    api.fit_to_length(obj, 13)
    api.update_curve(obj, thickness=0)
    assert oracle.polyline_length(evaluated(obj)) == pytest.approx(13, rel=1e-5)
    assert census() == before


def test_refusals_leave_nothing(api):
    plain, bevelled = poly_object(WAVE), poly_object(WAVE)
    bevelled.data.bevel_depth = 0.1
    spline = api.create_curve(WAVE, mode="SPLINE", basis="yan(1)")
    before = census()
    for action, cause in (
        (lambda: api.add_modifier(plain, sigma=2), "sigma"),
        (lambda: api.add_modifier(plain, samples=1), "samples"),
        (lambda: api.add_modifier(plain, phi="t^2*(3-2*t)"), "formula"),
        (lambda: api.add_modifier(bevelled), "bevel"),
        (lambda: api.add_modifier(spline), "native"),
        (lambda: api.add_modifier(None), "curve or mesh"),
        (lambda: api.to_modifier(spline), "Bernstein basis"),
    ):
        with pytest.raises(ValueError, match=cause):
            action()
    assert (census(), list(plain.keys()), len(plain.modifiers)) == (before, [], 0)
