"""The curve that Draw makes of its samples. The pointer and the keys are tested in a window."""

import bpy
import numpy as np
import oracle
import pytest
from support import census, evaluated, ops

MODES = ["FAIR", "SPLINE", "PIECES", "BEZIER", "THROUGH", "CORNERS"]
T = np.linspace(0, 1, 150)
PIXEL = 0.004


def on_ball(longitude, latitude):
    return np.c_[np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]


WINDING = on_ball(3 * T, 0.6 * np.sin(6 * T))


def draw(*strokes, pressure=1.0, **options):
    """On a ball of radius 1, where a point is its own normal."""
    samples = [
        {"name": "", "location": point, "normal": point, "pressure": force, "pixel": PIXEL, "stroke": number}
        for number, stroke in enumerate(strokes)
        for point, force in zip(stroke.tolist(), np.broadcast_to(pressure, len(stroke)).tolist(), strict=True)
    ]
    ops.draw(samples=samples, **options)
    return bpy.context.object


def heights(obj):
    return np.linalg.norm(evaluated(obj), axis=1) - 1


def middle_line(obj):
    obj.data.bevel_depth = 0
    return evaluated(obj)


@pytest.mark.parametrize("mode", MODES[:-1])
def test_a_shaky_stroke_gives_a_tube_that_lies_on_the_surface(api, rng, mode):
    shaky = WINDING + rng.uniform(-1, 1, WINDING.shape) * PIXEL / 2
    obj = draw(shaky, mode=mode, thickness=0.05)
    assert len(api.control_points(obj)[0]) < 20
    assert heights(obj).min() == pytest.approx(0, abs=3 * PIXEL)
    assert oracle.distances(middle_line(obj), 1.05 * WINDING).max() < 3.5 * PIXEL


def test_pressure_gives_the_radius_and_the_lift():
    obj = draw(WINDING, pressure=0.2 + 0.8 * np.sin(np.pi * T), thickness=0.1)
    tube = evaluated(obj)
    along = np.arctan2(tube[:, 1], tube[:, 0]) / 3
    assert heights(obj)[abs(along - 0.5) < 0.05].max() == pytest.approx(0.2, abs=0.02)
    assert heights(obj)[along < 0.01].max() < 0.06 and heights(obj).min() > -0.015
    even = draw(WINDING, pressure=0.2, thickness=0.1, use_pressure=False)
    assert heights(even).max() == pytest.approx(0.2, abs=0.015)


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_strap_lies_flat(cyclic):
    stroke = on_ball(6.25 * T, 0.5 + 0.15 * np.sin(12.5 * T)) if cyclic else WINDING
    obj = draw(stroke, thickness=0.01, width=0.2, cyclic=cyclic)
    assert oracle.distances(evaluated(obj), stroke).max() > 0.1
    assert heights(obj).min() > -0.02 and heights(obj).max() < 0.045


def test_jitter_that_a_slant_magnifies_does_not_crumple_a_strap(api, rng):
    obj = draw(on_ball(T, rng.uniform(-5, 5, len(T)) * PIXEL), thickness=0.01, width=0.2)
    assert len(api.control_points(obj)[0]) < 12


@pytest.mark.parametrize("mode", ["FAIR", "PIECES", "THROUGH"])
@pytest.mark.parametrize("cyclic", [False, True])
def test_clicks_and_strokes_make_one_curve(mode, cyclic):
    obj = draw(WINDING[:1], WINDING[20:21], WINDING[40:110], WINDING[-1:], mode=mode, thickness=0, cyclic=cyclic)
    line = evaluated(obj)
    assert [spline.use_cyclic_u for spline in obj.data.splines] == [cyclic]
    assert oracle.distances(WINDING[[0, 20, 40, 109, -1]], line).max() < 1e-5
    assert oracle.distances(WINDING[40:110], line).max() < 0.03


def test_a_stroke_in_corners_mode_becomes_straight_runs(api, rng):
    corners = np.array([[0, 0, 1], [1, 0, 1], [1, 1, 1], [2, 1, 1]])
    stroke = np.concatenate([np.linspace(corners[i], corners[i + 1], 50) for i in range(3)])
    obj = draw(stroke + rng.uniform(-1, 1, stroke.shape) * PIXEL, mode="CORNERS", thickness=0)
    assert api.control_points(obj)[0] + obj.location == pytest.approx(corners, abs=0.025)


def test_a_stroke_that_one_bezier_curve_cannot_follow_becomes_a_spline():
    t = np.linspace(0, 1, 3000)
    stroke = on_ball(3 * t, 0.3 * np.sin(90 * t))
    obj = draw(stroke, mode="BEZIER", thickness=0)
    assert oracle.distances(stroke, evaluated(obj)).max() < 4 * PIXEL


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("strokes", [[], [WINDING[:1]], [WINDING[[0, 0]]], [WINDING[:1]] * 2])
def test_too_little_leaves_nothing(strokes, mode):
    before = census()
    with pytest.raises(RuntimeError, match=r"at least 2|same position"):
        draw(*strokes, mode=mode)
    assert census() == before


def clicks_over(*ways, **options):
    """A click at the start of each way, and at the end of the last unless that is closed. Rows end in a normal."""

    def samples(strokes):
        return [
            {"name": "", "location": row[:3], "normal": row[-3:], "pressure": 1, "pixel": PIXEL, "stroke": number}
            for number, stroke in enumerate(strokes)
            for row in stroke.tolist()
        ]

    clicks = [way[:1] for way in ways] + ([] if options.get("cyclic") else [ways[-1][-1:]])
    ops.draw(samples=samples(clicks), crossings=samples(way[1:-1] for way in ways), thickness=0.05, **options)
    return bpy.context.object


@pytest.mark.parametrize("mode", ["FAIR", "THROUGH", "PIECES"])
@pytest.mark.parametrize("cyclic", [False, True])
def test_between_clicks_it_stays_on_a_ball_with_few_points(api, mode, cyclic):
    corners = on_ball(np.array([0, 1.22, 0.5, 0]), np.array([0, 0, 1, 0]))[: 4 if cyclic else 2]
    chords = np.linspace(corners[:-1], corners[1:], 50, axis=1)
    obj = clicks_over(*chords / np.linalg.norm(chords, axis=2, keepdims=True), mode=mode, cyclic=cyclic)
    assert len(api.control_points(obj)[0]) <= (4 * len(chords) + 1) * (3 if mode == "PIECES" else 1)
    assert np.linalg.norm(middle_line(obj), axis=1) == pytest.approx(1.05, abs=4 * PIXEL)


def test_between_clicks_it_goes_over_an_edge_and_a_plane_adds_nothing(api):
    run = np.linspace(0.01, 1, 30)[:, None]
    top, side = run[::-1] * (-1, 0, 0, 0, 0, 0) + (0, 0, 0, 0, 0, 1), run * (0, 0, -1, 0, 0, 0) + (0, 0, 0, 1, 0, 0)
    x, _, z = middle_line(clicks_over(np.vstack([top, side]))).T
    assert np.hypot(x.clip(0), z.clip(0)) == pytest.approx(0.05, abs=0.02)
    across = top[-1] + run * (0, 1, 0, 0, 0, 0)
    assert len(api.control_points(clicks_over(top, across))[0]) == 3


@pytest.mark.parametrize("options", [{"on_surface": False}, {"mode": "CORNERS"}])
def test_a_free_span_and_a_pipe_stay_straight(api, options):
    assert len(api.control_points(clicks_over(on_ball(1.22 * T, 0 * T), **options))[0]) == 2
