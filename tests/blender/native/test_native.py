"""The native curve, as scripts and Blender's own tools see it."""

import zipfile

import addon
import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, BASIS_SPECS, PHI_SPECS, WAVE
from support import (
    assert_curve,
    assert_follows,
    census,
    evaluated,
    key_sigma,
    link,
    ops,
    select,
    set_property,
    without_addon,
    world,
)


@pytest.mark.parametrize("basis", [*BASIS_SPECS, "p_bezier(0)", "lambda_mu(1000, 1000)"])
def test_every_system_at_several_sigmas(api, basis):
    obj = api.create_curve(ARCH)
    for phi in PHI_SPECS:
        api.update_curve(obj, phi=phi, basis=basis)
        for sigma in (0, 0.4, 1):
            api.update_curve(obj, sigma=sigma)
            assert_curve(obj, ARCH, sigma=sigma, phi=phi, basis=basis)


def test_lists_of_any_length_and_dimension(api):
    obj = api.create_curve([ARCH[:, :2].tolist(), WAVE + 5, [(9, 9), (9, 12)]], sigma=0.5, name="Three")
    lists = [ARCH * [1, 1, 0], WAVE + 5, np.array([(9, 9, 0), (9, 12, 0)])]
    assert_follows(obj, *(oracle.dense(points, 0.5) for points in lists))
    assert [points.tolist() for points in api.control_points(obj)] == [points.tolist() for points in lists]
    api.update_curve(obj, points=WAVE)
    assert_curve(obj, WAVE, sigma=0.5)


def test_separate_objects_from_one_call(api):
    lists = [WAVE, oracle.circle(5) + 7, ARCH - 3]
    objects = api.create_curves(lists, cyclic=[False, True, False], sigma=0.5, phi="sine", center=True)
    for obj, points in zip(objects, lists, strict=True):
        assert obj.location[:] == pytest.approx((points.min(axis=0) + points.max(axis=0)) / 2)
        set_property(obj, "phi", "sine(3)")
        assert_curve(obj, points, sigma=0.5, phi="sine(3)", cyclic=len(points) == 5)


def test_the_default_resolution_looks_smooth(api):
    for points in (ARCH, WAVE):
        sides = np.diff(evaluated(api.create_curve(points)), axis=0)
        sides /= np.linalg.norm(sides, axis=1)[:, None]
        assert np.degrees(np.arccos((sides[1:] * sides[:-1]).sum(axis=1).min())) < 6


def test_the_properties_have_limits_and_tooltips(api):
    obj = api.create_curve(ARCH)
    set_property(obj, "sigma", 0)
    sigma = obj.id_properties_ui("sigma").as_dict()
    assert (sigma["min"], sigma["max"], type(obj["sigma"])) == (0, 1, float)
    assert all(obj.id_properties_ui(name).as_dict()["description"] for name in ("sigma", "phi", "basis"))
    assert_curve(obj, ARCH, sigma=0)


def test_custom_properties_update_the_curve(api):
    obj = api.create_curve(ARCH)
    obj["sigma"], obj["phi"], obj["basis"] = 0.4, "(1 - cos(3*pi*t)) / 2", " YAN( -1 )"
    obj.update_tag()
    assert_curve(obj, ARCH, sigma=0.4, phi="sine(3)", basis="yan(-1)")


@pytest.mark.parametrize(
    ("name", "bad", "cause"),
    [
        ("phi", "t", "(iii)"),
        ("phi", 3, "text"),
        ("basis", "yan(9)", "[-1, 1]"),
        ("sigma", 7.0, "[0, 1]"),
        ("sigma", "a", "number"),
    ],
)
def test_a_bad_property_keeps_the_last_good_shape(api, name, bad, cause):
    obj = api.create_curve(ARCH, sigma=0.4, phi="sine")
    if bad == "a":
        # Blender fixes the type of a property that can be overridden.
        with pytest.raises(TypeError):
            obj[name] = bad
        del obj[name]
    set_property(obj, name, bad)
    assert_curve(obj, ARCH, sigma=0.4, phi="sine")
    assert cause in api.curve_status(obj).error
    set_property(obj, name, {"phi": "sine", "basis": "bernstein", "sigma": 0.5}[name])
    assert api.curve_status(obj).error == ""
    set_property(obj, "sigma", 0.9)
    assert_curve(obj, ARCH, sigma=0.9, phi="sine")


def test_deleted_properties_come_back(api):
    obj = api.create_curve(ARCH, sigma=0.4, phi="sine")
    del obj["sigma"], obj["phi"]
    obj.update_tag()
    assert_curve(obj, ARCH, sigma=0.4, phi="sine")
    assert (obj["sigma"], obj["phi"]) == (0.4, "sine")


BAD = [
    ({"points": [(0, 0, 0)]}, "at least 2"),
    ({"points": []}, "at least 2"),
    ({"points": [ARCH, ARCH[:1]]}, r"at least 2.*spline 2"),
    ({"points": 5}, "list of"),
    ({"points": "abc"}, "real numbers"),
    ({"points": np.eye(4)}, "2D or 3D"),
    ({"points": ARCH * np.nan}, "NaN"),
    ({"points": ARCH * 1e39}, "float32"),
    ({"points": ARCH + 1e9}, "float32"),
    ({"points": np.ones((3, 3))}, "same position"),
    ({"points": np.c_[:5000, :5000]}, "4,096"),
    ({"points": ARCH[:2], "cyclic": True}, "at least 3"),
    ({"cyclic": [True, False]}, "one value for each"),
    ({"sigma": -0.1}, "sigma"),
    ({"phi": "banana"}, "Unknown φ"),
    ({"phi": lambda t: t}, "text"),
    ({"mode": "NURBS"}, "Unknown mode"),
    ({"tolerance": 0}, "tolerance"),
    ({"thickness": -1}, "thickness"),
    ({"mode": "THROUGH", "continuity": 2, "phi": "cubic"}, "C² needs"),
]


@pytest.mark.parametrize(("options", "cause"), BAD)
def test_bad_input_leaves_nothing_behind(api, options, cause):
    obj = api.create_curve(WAVE, sigma=0.5)
    before = census()
    with pytest.raises(ValueError, match=cause):
        api.create_curve(**{"points": ARCH, **options})
    with pytest.raises(ValueError, match=cause):
        api.update_curve(obj, **{"sigma": 0.1, **options})
    assert census() == before
    assert_curve(obj, WAVE, sigma=0.5)


def test_other_objects_are_refused(api):
    for other in (None, link(None)):
        with pytest.raises(ValueError, match="not a σ-curve"):
            api.update_curve(other, sigma=0.5)


def test_a_cubic_basis_takes_other_counts_as_a_spline_and_says_so(api):
    with pytest.warns(UserWarning, match="Spline mode"):
        obj = api.create_curve(WAVE, basis="yan(1)", sigma=0.7)
    assert_curve(obj, WAVE, sigma=0.7, basis="yan(1)", mode="SPLINE")
    assert "Spline mode" in api.curve_status(obj).notes[0]
    api.update_curve(obj, basis="bernstein")
    assert_curve(obj, WAVE, sigma=0.7)


def test_mode_closing_and_direction_change_afterwards(api):
    obj = api.create_curve(WAVE, sigma=0.6)
    api.update_curve(obj, mode="SPLINE")
    assert_curve(obj, WAVE, sigma=0.6, mode="SPLINE")
    select(obj)
    ops.reverse()
    assert evaluated(obj)[0] == pytest.approx(WAVE[-1])
    api.update_curve(obj, cyclic=True)
    assert_curve(obj, WAVE, sigma=0.6, cyclic=True)


def test_a_driver_can_drive_sigma(api):
    obj = api.create_curve(WAVE)
    obj.driver_add('["sigma"]').driver.expression = "frame / 10"
    bpy.context.scene.frame_set(3)
    assert_curve(obj, WAVE, sigma=0.3)


def test_each_rendered_frame_shows_its_own_sigma(api, tmp_path):
    obj, scene = api.create_curve(ARCH * [1, 1, 0], thickness=0.05), bpy.context.scene
    key_sigma(obj, (1, 1.0), (2, 0.0), (3, 0.5))
    scene.camera = link(bpy.data.cameras.new("Camera"))
    scene.camera.location, scene.camera.data.type, scene.camera.data.ortho_scale = (2, 0, 9), "ORTHO", 4
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 2, False
    scene.render.resolution_x = scene.render.resolution_y = 80
    scene.render.film_transparent, scene.render.filepath, scene.frame_end = True, str(tmp_path / "#"), 3
    bpy.ops.render.render(animation=True)
    for frame, sigma in ((1, 1), (2, 0), (3, 0.5)):
        alpha = np.reshape(bpy.data.images.load(str(tmp_path / f"{frame}.png")).pixels[:], (80, 80, 4))[:, 40, 3]
        assert np.average(np.linspace(-1.975, 1.975, 80), weights=alpha) == pytest.approx(1.5 * sigma, abs=0.04)


def test_reopened_without_the_addon_and_with_scripts_off(api, tmp_path):
    obj = api.create_curve(WAVE, phi="sine", name="Kept")
    key_sigma(obj, (1, 0.9), (5, 0.2))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "kept.blend"))
    for found, sigma in zip(without_addon(tmp_path / "kept.blend", "Kept", [1, 5]), (0.9, 0.2), strict=True):
        assert_follows(found, oracle.dense(WAVE, sigma, "sine"), size=oracle.diagonal(WAVE))


def test_length_constraints_are_in_world_units(api):
    obj = api.create_curve(WAVE, sigma=0.5)
    obj.scale, obj.location = (2, 1, 3), (1, 2, 3)
    select(obj)
    points = world(obj, WAVE)
    assert api.curve_length(obj) == pytest.approx(oracle.polyline_length(oracle.dense(points, 0.5)), rel=1e-4)
    ops.fit_to_length(length=13)
    assert oracle.polyline_length(evaluated(obj)) == pytest.approx(13, rel=1e-4)
    with pytest.raises(RuntimeError, match=r"out of reach.*from 12\.04"):
        ops.fit_to_length(length=5)
    bpy.context.scene.cursor.location = oracle.curve(points, [0.3], 0.35)[0]
    ops.pull_to_cursor()
    assert obj["sigma"] == pytest.approx(0.35, abs=1e-3)
    assert oracle.distances([bpy.context.scene.cursor.location], evaluated(obj))[0] < 1e-3


@pytest.mark.parametrize("continuity", [1, 2])
def test_through_runs_from_the_polyline_to_a_circle(api, continuity):
    ring = oracle.circle(8)
    obj = api.create_curve(ring, mode="THROUGH", cyclic=True, continuity=continuity)
    assert np.linalg.norm(evaluated(obj), axis=1) == pytest.approx(1, abs=0.002)
    api.update_curve(obj, sigma=0)
    assert_follows(obj, np.vstack([ring, ring[:1]]))
    assert obj["phi"] == ["cubic", "quintic"][continuity - 1]


@pytest.mark.parametrize("continuity", [1, 2])
def test_no_overshoot_keeps_a_step_in_its_range(api, continuity):
    obj = api.create_curve([(0, 0), (1, 0), (1.2, 1), (3, 1), (4, 1)], mode="THROUGH")
    assert evaluated(obj)[:, 1].max() > 1.02
    api.update_curve(obj, no_overshoot=True, continuity=continuity)
    assert np.diff(evaluated(obj), axis=0).min() >= -1e-5


def test_through_takes_100_000_points(api):
    angle = np.linspace(0, 2000, 100_000)
    obj = api.create_curve(np.c_[np.cos(angle), np.sin(angle), angle / 100], mode="THROUGH")
    obj.data.resolution_u = 2
    found = evaluated(obj)
    assert len(found) == 199_999
    assert abs(np.hypot(found[:, 0], found[:, 1]) - 1).max() < 1e-5


def test_the_zip_holds_only_what_users_need(tmp_path):
    names = zipfile.ZipFile(addon.build(tmp_path, bpy.app.binary_path)).namelist()
    top = {"LICENSE", "__init__.py", "api", "blender_manifest.toml", "core", "operators", "panels", "scene"}
    assert {name.split("/")[0] for name in names} == top
    assert all(name.endswith((".py", "/")) for name in names if "/" in name)


@pytest.mark.parametrize("center", [False, True])
@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, lambda points: points.astype(int)])
def test_the_shortcut_for_one_cubic_gives_what_the_general_way_does(api, rng, form, center):
    points = form(rng.normal(size=(4, 3)) * 9 + 100)
    quick, general = (api.create_curve(one, sigma=0.6, center=center) for one in (points, [points]))
    assert_curve(quick, np.array(points), sigma=0.6)
    assert evaluated(quick) == pytest.approx(evaluated(general), abs=1e-5)
    assert (quick.location, api.curve_status(quick).hand_edit) == (general.location, "")
    assert np.array_equal(api.control_points(quick), api.control_points(general))
