"""The Tube's mesh and instances."""

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from support import census, chain, evaluated, link, mesh_object, poly_object, without_addon
from tubes import box, centres, evaluated_mesh, instances, key_input, tube_of, volume_of_solid

PIPE = np.array([(0, 0, 0), (4, 0, 0), (4, 3, 0), (4, 3, 2), (7, 3, 2.0)])
LINE = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 0, 0)]
# The area of a 12-gon of radius 1.
AREA = 3.0


def rigged(api, points, **options):
    api.add_modifier(obj := poly_object(points), **options)
    return obj


def following(api, points, **options):
    source = mesh_object(points)
    return api.follow_vertices([[(source, index) for index in range(len(points))]], **options)


def native(api, points, **options):
    return api.create_curve(points, **options)


@pytest.mark.parametrize("make", [native, rigged, following])
def test_it_is_a_solid_on_the_true_curve_with_one_count_at_every_sigma(api, make):
    obj, counts = make(api, WAVE, thickness=0.05), set()
    api.add_tube(obj)
    for sigma in (1, 0.6, 0.1, 0):
        api.update_curve(obj, sigma=sigma)
        true = oracle.dense(WAVE, sigma)
        assert oracle.distances(true, centres(obj)).max() < 0.1 * 0.05
        length = np.linalg.norm(np.diff(true, axis=0), axis=1).sum()
        assert volume_of_solid(obj) == pytest.approx(AREA * 0.05**2 * length, rel=0.01)
        counts.add(len(evaluated(obj)))
    assert len(counts) == 1


@pytest.mark.parametrize("sigma", [1, 0.3, 0.03, 0])
@pytest.mark.parametrize("thing", ["cable", "pipe", "polyline"])
def test_it_has_few_faces_and_keeps_to_its_bends_and_corners(api, thing, sigma, rng):
    if thing == "cable":
        obj = api.create_cable((0, 0, 3), (3, 0, 3), [(1, 0, 0), (0, -1, 0)], hang=True, sigma=sigma)
    elif thing == "pipe":
        obj = api.create_curve(PIPE, mode="CORNERS", corner_radius=0.5, sigma=sigma)
    else:
        obj = api.create_curve(rng.normal(size=(12, 3)).cumsum(axis=0), mode="THROUGH", sigma=sigma)
    radius, true = 0.1 if thing == "pipe" else 0.036, evaluated(obj)
    obj.data.bevel_depth = radius
    bevelled = len(evaluated_mesh(obj).faces)
    api.add_tube(obj)
    assert oracle.distances(true, centres(obj)).max() < 0.11 * radius
    assert thing == "polyline" or len(evaluated_mesh(obj).faces) < bevelled / 4


def test_detail_and_thickness_choose_the_rings(api):
    api.add_tube(obj := api.create_curve(ARCH), 0.1)
    rings = len(centres(obj)) - 3
    api.add_tube(obj, detail=3)
    assert oracle.distances(oracle.dense(ARCH), centres(obj)).max() < 0.1 * 0.1 / 9
    api.add_tube(obj, detail=1)
    tube_of(obj).write({"Thickness": 0.1 / 16})
    bpy.context.view_layer.update()
    assert len(centres(obj)) - 3 == pytest.approx(4 * rings, rel=0.2)


def test_the_count_stays_as_points_move_and_settings_are_keyed_with_no_addon(api, tmp_path):
    obj = following(api, PIPE, mode="CORNERS", name="Hose")
    source = bpy.data.objects["Source"]
    key_input(obj, api.add_tube(obj, 0.1), "Thickness", (1, 0.1), (5, 0.02))
    for frame, scale in ((1, (1, 1, 1)), (5, (1, 0, 0))):
        source.scale = scale
        source.keyframe_insert("scale", frame=frame)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "hose.blend"))
    bent, straight = without_addon(tmp_path / "hose.blend", "Hose", [1, 5])
    assert len(bent) == len(straight)
    assert np.hypot(*straight.T[1:]) == pytest.approx(0.02, abs=1e-5)


def test_the_three_kinds_of_end(api):
    api.add_tube(obj := api.create_curve(LINE), 0.5, sides=64)
    mesh = evaluated_mesh(obj)
    caps = [face for face in mesh.faces if len(face.verts) == 64]
    assert [(face.normal.x, face.smooth) for face in caps] == [(pytest.approx(-1), False), (pytest.approx(1), False)]
    api.add_tube(obj, sides=64, ends="ROUND")
    assert volume_of_solid(obj) == pytest.approx(np.pi * (3 / 4 + 1 / 6), rel=0.01)
    x, y, z = evaluated(obj).T
    assert np.sqrt((x - x.clip(0, 3)) ** 2 + y * y + z * z) == pytest.approx(0.5, abs=1e-5)
    assert all(face.smooth for face in evaluated_mesh(obj).faces)
    api.add_tube(obj, ends="OPEN")
    assert sum(edge.is_boundary for edge in evaluated_mesh(obj).edges) == 24


def test_radius_and_tilt_on_a_straight(api):
    api.add_tube(obj := api.create_curve(LINE, radius=[1, 5, 5, 1]), 0.1)
    x, y, z = evaluated(obj).T
    assert np.hypot(y, z) == pytest.approx(0.1 * (1 + 4 * x * (1 - x / 3)), abs=0.01)
    assert np.hypot(y, z).max() == pytest.approx(0.4, abs=0.015)
    api.add_tube(obj := api.create_curve(LINE, tilt=[0, 1, 2, 3]), 0.01, profile="STRAP", width=1)
    rings = evaluated(obj).reshape(-1, 12, 3)
    across = rings[:, :6].mean(axis=1) - rings[:, 6:].mean(axis=1)
    turned = np.unwrap(np.arctan2(across[:, 2], across[:, 1]))
    assert turned - turned[0] == pytest.approx(rings[:, 0, 0], abs=0.01)
    assert abs(across[0, 2]) < 1e-6 and np.diff(turned).max() < 0.35 and volume_of_solid(obj) > 0


@pytest.mark.parametrize("strands", [1, 3])
def test_a_knot_has_no_twist_at_its_seam(api, strands):
    t = np.arange(12) * np.pi / 6
    knot = np.c_[np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    api.add_tube(obj := api.create_curve(knot, mode="FAIR", cyclic=True), 0.2, strands=strands)
    assert volume_of_solid(obj) > 0
    rings = evaluated(obj).reshape(strands, -1, 12, 3)
    spokes = rings[:, :, 0] - rings.mean(axis=2)
    spokes /= np.linalg.norm(spokes, axis=-1, keepdims=True)
    assert (spokes * np.roll(spokes, 1, axis=1)).sum(axis=-1).min() > 0.85
    steps = np.linalg.norm(rings.mean(axis=2) - np.roll(rings.mean(axis=2), 1, axis=1), axis=-1)
    assert steps[:, 0].max() < 1.1 * steps[:, 1:].max()


def texel_sizes(obj):
    """The least and the most that each face's UV map stretches, which is negative if it is mirrored."""
    mesh, found = evaluated_mesh(obj), []
    layer = mesh.loops.layers.uv["UVMap"]
    for face in mesh.faces:
        first = (face.verts[1].co - face.verts[0].co).normalized()
        points = np.array([(vertex.co.dot(first), vertex.co.dot(face.normal.cross(first))) for vertex in face.verts])
        uvs = np.array([corner[layer].uv[:] for corner in face.loops])
        matrix = np.linalg.lstsq(points - points.mean(axis=0), uvs - uvs.mean(axis=0), rcond=None)[0]
        found.append(np.sign(np.linalg.det(matrix)) * np.linalg.svd(matrix)[1])
    return np.array(found)


@pytest.mark.parametrize("thing", ["pipe", "bundle", "ring", "strap"])
def test_texels_are_square_and_of_one_size(api, thing):
    obj = {
        "pipe": lambda: api.create_curve(PIPE, mode="CORNERS", corner_radius=0.9),
        "bundle": lambda: api.create_cable((0, 0, 0), (4, 0, 0), hang=True, count=4, spread=0.2),
        "ring": lambda: api.create_curve(oracle.circle(6), mode="FAIR", cyclic=True),
        "strap": lambda: api.create_curve(ARCH),
    }[thing]()
    api.add_tube(obj, 0.05, **({"profile": "STRAP", "width": 0.2} if thing == "strap" else {}))
    perimeter = 0.4 + 20 * 0.1 * np.sin(np.pi / 10) / 2 if thing == "strap" else 12 * 0.1 * np.sin(np.pi / 12)
    assert texel_sizes(obj) * perimeter == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("kind", ["anticlockwise", "clockwise", "filled"])
def test_a_curve_object_as_the_profile(api, kind):
    corners = np.array([(0, 0, 0), (0.4, 0, 0), (0.4, 0.1, 0), (0, 0.2, 0)])
    profile = poly_object(corners[::-1] if kind == "clockwise" else corners, cyclic=True)
    profile.scale, profile.location = (2, 1, 1), (5, 5, 5)
    obj = api.create_curve(LINE)
    obj.data.bevel_mode, obj.data.bevel_object = "OBJECT", profile
    bevelled = evaluated(obj)
    if kind == "filled":
        profile.data.dimensions, profile.data.fill_mode = "2D", "BOTH"
    api.add_tube(obj)
    assert volume_of_solid(obj) == pytest.approx(3 * 0.12)
    for found, expected in zip(evaluated(obj).T, bevelled.T, strict=True):
        assert (found.min(), found.max()) == pytest.approx((expected.min(), expected.max()), abs=1e-5)
    mesh = evaluated_mesh(obj)
    assert all(edge.smooth == (edge.calc_face_angle() < 0.1) for edge in mesh.edges)


def test_a_rope_fills_its_thickness_with_strands_that_touch(api):
    api.add_tube(obj := api.create_curve(LINE), 0.1, strands=3, ends="OPEN")
    strands = centres(obj).reshape(3, -1, 3)
    radius = 0.1 * (2 * 3**0.5 - 3)
    assert np.hypot(*strands.T[1:]) == pytest.approx(0.1 - radius, abs=1e-4)
    assert np.linalg.norm(strands[0] - strands[1], axis=1) == pytest.approx(2 * radius, abs=1e-4)
    turns = np.unwrap(np.arctan2(strands[0, :, 2], strands[0, :, 1]))
    assert turns[-1] - turns[0] == pytest.approx(3 / 0.12, abs=1e-3) and np.diff(turns).max() < 0.6


@pytest.mark.parametrize("shown", [True, False])
def test_plugs_face_out_of_each_open_end(api, shown):
    obj, plug = api.create_curve([ARCH, oracle.circle(5)], cyclic=[False, True]), box((0, 0, 0), (1, 1, 1))
    plug.scale = (0.5,) * 3
    api.add_tube(obj, end_object=plug, show_tube=shown)
    found = instances(obj, plug)
    outward = np.array([ARCH[0] - ARCH[1], ARCH[3] - ARCH[2]])
    assert found[:, :3, 3] == pytest.approx(ARCH[[0, -1]], abs=1e-5)
    assert found[:, :3, 2] == pytest.approx(0.5 * outward / np.linalg.norm(outward, axis=1)[:, None], abs=0.015)
    assert bool(len(evaluated_mesh(obj).faces)) == shown
    api.add_tube(obj, end_object=None)
    assert not len(instances(obj, plug))


def test_objects_repeat_along_all_splines_turned_upright_or_as_a_chain(api):
    slope = np.outer([0, 1, 2, 3], (0.8, 0, 0.6))
    obj, flag = api.create_curve([slope, slope * 2 + (0, 5, 0)]), box((0, 0, 0), (1, 1, 1))
    api.add_tube(obj, repeat_object=flag, spacing=0.4)
    found = instances(obj, flag)
    assert len(found) == 7 + 15
    assert found[:7, :3, 3] == pytest.approx(np.outer(1.5 + 0.4 * np.arange(-3, 4), (0.8, 0, 0.6)), abs=1e-4)
    assert np.allclose(found[:, :3, 0], (0.8, 0, 0.6), atol=1e-3) and np.allclose(found[:, 2, 2], 0.8, atol=1e-3)
    api.add_tube(obj, alternate=True)
    ups = instances(obj, flag)[:7, :3, 2]
    assert (ups[1:] * ups[:-1]).sum(axis=1) == pytest.approx(0, abs=1e-3)
    obj.rotation_euler.x = 0.5
    api.add_tube(obj, alternate=False, upright=True)
    assert np.allclose(instances(obj, flag)[:, :3, 2], (0, 0, 1), atol=1e-5)

    api.add_tube(ring := api.create_curve(oracle.circle(8), mode="FAIR", cyclic=True), 0.01, repeat_object=flag)
    api.add_tube(ring, spacing=0.9, alternate=True)
    places = instances(ring, flag)[:, :3, 3]
    assert np.linalg.norm(places - np.roll(places, 1, axis=0), axis=1) == pytest.approx(np.ones(6), abs=0.005)


def test_it_takes_the_materials_of_its_splines_now_and_later(api):
    obj = api.create_curve([np.add(LINE, (0, y, 0)) for y in range(4)], thickness=0.1)
    paints = [bpy.data.materials.new(name) for name in "ABC"]
    for paint in paints:
        obj.data.materials.append(paint)

    def shown():
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        names = {round(face.center.y): mesh.materials[face.material_index].name for face in mesh.polygons}
        return "".join(names[y] for y in range(4))

    obj.data.splines.foreach_set("material_index", [2, 0, 2, 1])
    api.add_tube(obj)
    assert shown() == "CACB" and obj.data.bevel_depth == 0
    obj.material_slots[2].material = paints[1]
    obj.data.splines[1].material_index = 1
    bpy.context.view_layer.update()
    assert shown() == "BBBB"


def test_a_mesh_with_the_modifier_keeps_its_material_and_gets_its_thickness_back(api):
    obj, paint = mesh_object(WAVE, chain(6)), bpy.data.materials.new("Paint")
    obj.data.materials.append(paint)
    api.add_modifier(obj, thickness=0.1)
    api.update_curve(obj, samples=200)
    before = evaluated(obj)
    api.add_tube(obj)
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    assert mesh.materials[mesh.polygons[0].material_index].original == paint
    api.remove_tube(obj)
    assert evaluated(obj) == pytest.approx(before)


def test_what_would_be_far_too_large_is_capped_and_the_panel_says_so(api):
    obj, bead = api.create_curve(ARCH), link(None)
    api.add_tube(obj, 1e-4, sides=512, detail=100, repeat_object=bead, spacing=1e-6, show_tube=False)
    assert sum(1 for _ in bpy.context.evaluated_depsgraph_get().object_instances) < 101_000
    assert ["objects are capped" in note for note in api.curve_status(obj).notes] == [True]
    api.add_tube(obj, sides=512, repeat_object=None, show_tube=True)
    assert 1_000_000 < len(evaluated(obj)) <= 2_000_000
    assert ["tube is capped" in note for note in api.curve_status(obj).notes] == [True]


def test_dependency_cycles_are_refused(api, capfd):
    obj, rider, child = api.create_curve(ARCH), link(None, "Rider"), link(None, "Child")
    rider.constraints.new("FOLLOW_PATH").target = obj
    (passenger := link(None, "Passenger")).parent = rider
    before = census()
    for options in ({"profile": obj}, {"end_object": rider}, {"repeat_object": passenger}):
        with pytest.raises(ValueError, match="dependency cycle"):
            api.add_tube(obj, **options)
    assert census() == before and not obj.modifiers
    child.parent = other = api.create_curve(WAVE)
    api.add_tube(other, profile=obj, end_object=child)
    with pytest.raises(ValueError, match="dependency cycle"):
        api.add_tube(obj, profile=other)

    api.add_tube(obj)
    tube_of(obj).write({"Repeat Object": rider})
    bpy.context.view_layer.update()
    assert tube_of(obj)["Repeat Object"] is None and "Rider" in api.curve_status(obj).error
    # Blender has seen that cycle once.
    capfd.readouterr()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"thickness": -1}, "thickness"),
        ({"sides": 2}, "sides"),
        ({"ends": "POINTY"}, "ends"),
        ({"colour": 1}, "colour"),
    ],
)
def test_bad_arguments_are_named(api, options, cause):
    obj = api.create_curve(ARCH, thickness=0.1)
    with pytest.raises(ValueError, match=cause):
        api.add_tube(obj, **options)
    assert not obj.modifiers and obj.data.bevel_depth == pytest.approx(0.1)


def test_what_a_tube_would_lose_is_refused(api):
    obj = api.create_curve(ARCH, thickness=0.1)
    obj.data.taper_object = poly_object(LINE)
    with pytest.raises(ValueError, match="taper"):
        api.add_tube(obj)
    with pytest.raises(ValueError, match="not a σ-curve"):
        api.add_tube(api.create_surface(oracle.NET))
    assert not obj.modifiers
