"""Radius, tilt and weight, read from the evaluated tube."""

import bpy
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from scipy.spatial import KDTree
from support import assert_curve, assert_follows, census, evaluated, ops, panel, pick, reopen

LINE = np.outer([0, 1, 2, 3], [1, 0, 0])
BULGE, TWIST = [1, 5, 5, 1], [0, 1.2, -0.4, 0.6]
T = np.linspace(0, 1, 2001)


def assert_tube(obj, radius=BULGE, points=LINE, **options):
    """A tube along X, of thickness 0.1, is as wide at each x as the formulas say."""
    found, (x, wanted) = evaluated(obj), oracle.dense(np.c_[points[:, 0], radius], **options).T
    assert np.hypot(*found[:, 1:].T) == pytest.approx(0.1 * np.interp(found[:, 0], x, wanted), abs=2.2e-4 * max(radius))


def assert_twist(obj, tilt=TWIST, **options):
    """The first vertex of each ring turns as the formulas say."""
    found, (x, wanted) = evaluated(obj)[::12], oracle.dense(np.c_[LINE[:, 0], tilt], **options).T
    turn = np.unwrap(np.arctan2(found[:, 2], found[:, 1]))
    assert turn - turn[0] == pytest.approx(np.interp(found[:, 0], x, wanted) - tilt[0], abs=4e-3)


def tube(api, points=LINE, **options):
    obj = api.create_curve(points, **{"thickness": 0.1, "radius": BULGE, **options})
    obj.data.use_fill_caps = False
    return obj


@pytest.mark.parametrize("sigma", [0.001, 0.4, 1])
@pytest.mark.parametrize("options", [{}, {"phi": "sine"}, {"basis": "yan(1)"}])
def test_radius_and_tilt_are_blended_like_the_position(api, sigma, options):
    assert_tube(tube(api, sigma=sigma, **options), sigma=sigma, **options)
    assert_tube(tube(api, sigma=sigma, radius=[3, 2, 2, 0.5], **options), [3, 2, 2, 0.5], sigma=sigma, **options)
    assert_twist(tube(api, sigma=sigma, tilt=TWIST, radius=None, **options), sigma=sigma, **options)


def test_in_spline_mode_and_for_several_splines(api):
    points, radius = np.outer(np.arange(7), [1, 0, 0]), [1, 4, 0.5, 3, 3, 1, 2]
    assert_tube(tube(api, points, radius=radius, mode="SPLINE"), radius, points, mode="SPLINE")
    first, second = api.create_curves([LINE, points], radius=[BULGE, radius], thickness=0.1, center=False)
    first.data.use_fill_caps = second.data.use_fill_caps = False
    assert_tube(first)
    assert_tube(second, radius, points)


@pytest.mark.parametrize("continuity", [1, 2])
def test_through_mode_meets_each_radius_and_never_overshoots(api, continuity):
    points, radius = np.outer([0, 1, 1.2, 4, 5], [1, 0, 0]), [1, 0, 6, 6, 2]
    found = evaluated(tube(api, points, radius=radius, mode="THROUGH", continuity=continuity))
    widths, after = 10 * np.hypot(*found[:, 1:].T), np.searchsorted(points[:, 0], found[:, 0]).clip(1, 4)
    bounds = np.sort([np.take(radius, after - 1), np.take(radius, after)], axis=0)
    assert ((bounds[0] - 1e-4 <= widths) & (widths <= bounds[1] + 1e-4)).all()
    assert [widths[abs(found[:, 0] - x).argmin()] for x in points[:, 0]] == pytest.approx(radius, abs=1e-4)


def test_a_radius_does_not_steer_the_curve(api):
    plain, sized = (api.create_curve(WAVE, mode="THROUGH", radius=one) for one in (None, [1, 90, 2, 50, 0, 7]))
    plain.data.resolution_u = 400
    assert_follows(sized, evaluated(plain))


def test_they_survive_a_refit_reversing_saving_and_conversion(api, tmp_path):
    radius = [1, 5, 2, 0.5]
    name = tube(api, radius=radius, tilt=TWIST, sigma=0.7).name
    reopen(tmp_path / "tube.blend")
    obj = bpy.data.objects[name]
    api.update_curve(obj, phi="sine", points=LINE)
    assert_tube(obj, radius, sigma=0.7, phi="sine")
    api.reverse_curve(obj)
    assert_tube(obj, radius, sigma=0.7, phi="sine")
    api.reverse_curve(obj)
    assert api.curve_status(obj).hand_edit == ""
    twin = obj.copy()
    bpy.context.collection.objects.link(twin)
    for converted, convert in ((obj, api.to_modifier), (twin, api.to_plain_curve)):
        convert(converted)
        assert_tube(converted, radius, sigma=0.7, phi="sine")
        assert_twist(converted, sigma=0.7, phi="sine")


def test_other_points_stretch_the_values_and_a_number_resets_them(api):
    obj, more = tube(api), np.outer(np.arange(7), [0.5, 0, 0])
    api.update_curve(obj, points=more)
    assert_tube(obj, [1, 3, 5, 5, 5, 3, 1], more)
    api.update_curve(obj, radius=1)
    assert_tube(obj, [1] * 7, more)


def test_a_radius_on_a_fitted_point_is_still_a_hand_edit(api):
    obj = tube(api)
    obj.data.shape_keys.key_blocks[0].data[1].radius += 0.01
    assert "by hand" in api.curve_status(obj).hand_edit


def test_the_least_weight_of_its_points_multiplies_a_segments_sigma(api):
    weights, pieces = [1, 1, 0.5, 1, 0, 1], oracle.bspline_pieces(WAVE, True)
    obj = api.create_curve(WAVE, sigma=0.8, weight=weights, cyclic=True, phi="sine")
    shares = np.minimum(weights, np.roll(weights, -1))
    assert_follows(obj, *(oracle.dense(piece, 0.8 * w, "sine") for piece, w in zip(pieces, shares, strict=True)))
    assert len(obj.data.shape_keys.key_blocks) == 2
    api.update_curve(obj, cyclic=False, weight=[1, 1, 0.5, 1, 0.7, 1])
    assert_curve(obj, WAVE, sigma=0.4, phi="sine")
    api.to_modifier(obj, samples=999)
    assert_curve(obj, WAVE, sigma=0.4, phi="sine")


def test_a_through_curve_is_taut_around_a_point_of_no_weight(api):
    ring = oracle.circle(12)
    found = evaluated(api.create_curve(ring, mode="THROUGH", cyclic=True, weight=[0] + [1] * 11))
    near = found[:, 0] > np.cos(np.pi / 6)
    assert oracle.distances(found[near], ring[[-1, 0, 1]]).max() < 1e-5
    assert np.linalg.norm(found[~near], axis=1) == pytest.approx(1, abs=1e-4)


def test_the_modifier_refuses_several_weights(api):
    obj = api.create_curve([ARCH, WAVE], weight=[[1] * 4, [0.5] * 6])
    with pytest.raises(ValueError, match="one weight"):
        api.to_modifier(obj)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"radius": [1, 2]}, "one value for each point"),
        ({"radius": [[1, 2], [3, 4]]}, "one value for each point"),
        ({"radius": [1, -2, 1, 1]}, "radius must be in"),
        ({"weight": 1.5}, "weight must be in"),
        ({"tilt": [0, np.nan, 0, 0]}, "NaN"),
        ({"tilt": "left"}, "real numbers"),
        ({"tilt": [[[1]], [2]]}, "one number"),
    ],
)
def test_bad_values_are_refused(api, options, cause):
    obj = api.create_curve(ARCH)
    before = census()
    for attempt in (lambda: api.create_curve(ARCH, **options), lambda: api.update_curve(obj, sigma=0, **options)):
        with pytest.raises(ValueError, match=cause):
            attempt()
    assert census() == before
    assert_curve(obj, ARCH)


def test_they_are_edited_on_the_cage_and_survive_subdividing(api):
    obj = tube(api, radius=[1, 1, 5, 1])
    cage = api.edit_points(obj)
    pick(cage, [1])
    ops.scale_radius(value=5)
    assert cage.data.sigma_bezier_radius == 5 and "sigma_bezier_radius" in panel("selected")
    assert_tube(obj)
    pick(cage, [0, 1])
    ops.tilt(value=0.5)
    cage.data.sigma_bezier_weight = 0.5
    bpy.ops.mesh.subdivide()
    api.finish_editing()
    assert_tube(obj, [1, 3, 5, 5, 1], np.outer([0, 0.5, 1, 2, 3], [1, 0, 0]), sigma=0.5)
    assert api.point_values(obj, "tilt")[0] == pytest.approx([0.5, 0.5, 0.5, 0, 0])


def test_looking_at_the_cage_rounds_nothing(api):
    obj = tube(api, radius=[0.1, 0.2, 0.3, 0.7])
    api.edit_points(obj)
    api.finish_editing()
    assert api.point_values(obj, "radius")[0].tolist() == [0.1, 0.2, 0.3, 0.7]


def test_a_twisted_ribbon_is_the_same_after_switching_direction(api):
    obj = api.create_curve(LINE, tilt=TWIST, sigma=0.8)
    obj.data.extrude = 0.3
    before = evaluated(obj)
    api.reverse_curve(obj)
    assert KDTree(before).query(evaluated(obj))[0].max() < 0.005
