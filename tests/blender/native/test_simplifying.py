"""Simplify in the API and the operators."""

import re

import bpy
import numpy as np
import oracle
import pytest
from support import census, chain, edit, evaluated, mesh_object, ops, select

T = np.linspace(0, 1, 300)
SPIRAL = np.c_[(1 + T) * np.cos(9 * T), (1 + T) * np.sin(9 * T), T]
TURN = np.arange(300) * 2 * np.pi / 300
OVAL = np.c_[2 * np.cos(TURN), np.sin(TURN), 0.3 * np.sin(2 * TURN)]


def apart(obj, samples, cyclic=False):
    obj.data.resolution_u = 128
    line, samples = (np.vstack([one, one[: int(cyclic)]]) for one in (evaluated(obj), samples))
    return max(oracle.distances(line, samples).max(), oracle.distances(samples, line).max())


def count(api, obj):
    return sum(map(len, api.control_points(obj)))


@pytest.mark.parametrize(
    "options",
    [{"mode": mode} for mode in ("FAIR", "SPLINE", "PIECES", "BEZIER")] + [{"mode": "THROUGH", "continuity": 2}],
)
def test_create_from_samples(api, options):
    said = []
    obj = api.create_curve(SPIRAL, simplify=0.002, report=said.append, **options)
    before, after, millimetres = re.fullmatch(r"(\d+) points to (\d+), within ([\d.]+) mm", said[0]).groups()
    assert (int(before), int(after)) == (300, count(api, obj)) and int(after) < 25
    assert apart(obj, SPIRAL) <= min(float(millimetres) / 1000, 0.002 * oracle.diagonal(SPIRAL))


def test_each_spline_has_its_own_size_and_few_points_stay(api):
    obj = api.create_curve([100 * SPIRAL, OVAL, OVAL[::60]], mode="FAIR", cyclic=[False, True, True], simplify=0.002)
    _, oval, few = api.control_points(obj)
    assert few == pytest.approx(OVAL[::60])
    assert apart(api.create_curve(oval, mode="FAIR", cyclic=True), OVAL, True) <= 0.002 * oracle.diagonal(OVAL)


@pytest.mark.parametrize("mode", ["FAIR", "SPLINE", "PIECES", "BEZIER"])
@pytest.mark.parametrize("later", [False, True])
def test_radius_and_tilt_are_carried_over(api, mode, later):
    samples = SPIRAL if mode == "BEZIER" else np.outer(T, [4, 0, 1])
    values = {"radius": 1 + np.sin(np.pi * T), "tilt": 2 * T}
    if later:
        obj = api.create_curve(samples, mode="FAIR", **values)
        api.update_curve(obj, mode=mode, simplify=0.002)
    else:
        obj = api.create_curve(samples, mode=mode, simplify=0.002, **values)
    knots = obj.data.splines[0].bezier_points
    t = np.array([knot.co.z for knot in knots])
    assert count(api, obj) < 30 and len(knots) > 3
    assert [knot.radius for knot in knots] == pytest.approx(1 + np.sin(np.pi * t), abs=0.12)
    assert [knot.tilt for knot in knots] == pytest.approx(2 * t, abs=0.05)


def test_update_keeps_the_shape_and_the_settings(api):
    obj = api.create_curve(OVAL, mode="SPLINE", cyclic=True, sigma=0.4, weight=np.where(T < 0.5, 1, 0.5))
    api.update_curve(obj, simplify=0.001)
    (weights,) = api.point_values(obj, "weight")
    assert obj["sigma"] == pytest.approx(0.4) and len(weights) < 20 and (weights[1], weights[-2]) == (1, 0.5)
    api.update_curve(obj, sigma=1, weight=1)
    assert apart(obj, OVAL, True) <= 0.0011 * oracle.diagonal(OVAL)
    api.update_curve(obj, points=SPIRAL, cyclic=False, mode="PIECES", simplify=0.002)
    assert apart(obj, SPIRAL) <= 0.002 * oracle.diagonal(SPIRAL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": "CORNERS", "simplify": 0.01}, "use Pieces"),
        ({"basis": "yan(0.5)", "simplify": 0.01}, "Bernstein"),
        ({"simplify": -1}, "tolerance"),
        ({"simplify": "fine"}, "must be a number"),
    ],
)
def test_a_refusal_changes_nothing(api, options, message):
    obj = api.create_curve(SPIRAL, mode="FAIR")
    before = census()
    with pytest.raises(ValueError, match=message):
        api.create_curve(SPIRAL, **{"mode": "FAIR"} | options)
    with pytest.raises(ValueError, match=message):
        api.update_curve(obj, **options)
    assert census() == before and count(api, obj) == 300


def test_curve_from_selection(api, capfd):
    edit(mesh_object(OVAL, chain(300, closed=True)))
    ops.from_selection(simplify=0.002)
    obj = bpy.context.object
    assert f"300 points to {count(api, obj)}, within" in capfd.readouterr().out
    assert count(api, obj) < 16 and apart(obj, OVAL, True) <= 0.002 * oracle.diagonal(OVAL)


@pytest.mark.parametrize(("views", "most"), [({"simplify_percent": 1}, 300), ({"use_simplify": True}, 15)])
def test_only_the_check_box_turns_it_on(api, views, most):
    edit(mesh_object(OVAL, chain(300, closed=True)))
    ops.from_selection(sigma=1, **views)
    assert most / 2 < count(api, bpy.context.object) <= most


def test_the_tool_takes_all_selected_curves_and_reports_in_world_space(api, capfd):
    many, few = api.create_curve(SPIRAL, mode="THROUGH"), api.create_curve(oracle.ARCH)
    many.scale = (1000, 1000, 1000)
    select(many, few)
    ops.simplify()
    metres = float(re.search(r"304 points to \d+, within ([\d.]+) m\b", capfd.readouterr().out)[1])
    assert count(api, many) < 12 and apart(many, 1000 * SPIRAL) <= metres <= 2.2 * oracle.diagonal(SPIRAL)
    assert count(api, few) == 4
    ops.simplify(count=7, mode="PIECES")
    assert (count(api, many), count(api, few)) == (7, 7)


def test_the_report_speaks_plainly_of_a_line_and_of_noise(api, rng):
    x, said = np.linspace(0, 12, 1000), []
    api.create_curve(np.c_[x, x / 3], mode="FAIR", simplify=0.002, report=said.append)
    assert said == ["1,000 points to 2, with no change of shape"]
    noisy = np.c_[x, np.sin(x)] + rng.normal(0, 0.03, (1000, 2))
    obj = api.create_curve(noisy, mode="FAIR", simplify=0.002, report=said.append)
    api.simplify_curve(obj, report=said.append)
    assert len(api.control_points(obj)[0]) == 1000
    assert all("Kept all 1,000" in sentence and "try " in sentence for sentence in said[1:])
