"""Hanging cables, bundles and pairing."""

from itertools import combinations

import numpy as np
import oracle
import pytest
from scipy import optimize, spatial
from sigma_bezier.core.cables import cables
from sigma_bezier.core.cables.pairing import pair_up

T = np.linspace(0, 1, 401)


def strands(start, end, normals=None, droop=0.3, count=1, spread=None, flat=False, seed=0, thickness=0.02):
    style, ends = cables.checked_style(True, 0.5, droop, 0.2), cables.checked_ends(start, end)
    bundle = cables.checked_bundle(ends, thickness, count, spread, flat, 0.4, seed)
    return cables.strands(ends, cables.checked_normals(normals, ends, style), style, bundle)


def line(start, end, sigma=1.0, **options):
    return oracle.curve(strands(start, end, **options).points[0], T, sigma)


def off_the_catenary(points):
    """For an XZ line from the origin: its distance from the catenary of its length, over that one's sag."""
    width, _, height = points[-1]
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    a = optimize.brentq(lambda a: 2 * a * np.sinh(width / 2 / a) - (length**2 - height**2) ** 0.5, 0.01, 1e4)
    lowest, x = width / 2 - a * np.arctanh(height / length), np.linspace(0, width, 2001)
    z = a * (np.cosh((x - lowest) / a) - np.cosh(lowest / a))
    return oracle.distances(points, np.c_[x, 0 * x, z]).max() / (x * height / width - z).max()


@pytest.mark.parametrize("droop", [0.05, 0.3, 1, 3])
def test_a_level_cable_is_a_catenary_at_every_sigma(droop):
    for sigma in (0.05, 0.1, 0.3, 0.5, 0.7, 1):
        points = line((0, 0, 0), (4, 0, 0), sigma, droop=droop)
        assert off_the_catenary(points) < 0.012
        assert points[:, 2].min() == pytest.approx(-4 * droop * sigma)


@pytest.mark.parametrize("height", [-4, -2, 1, 4])
def test_a_sloping_cable_is_near_its_catenary(height):
    assert max(off_the_catenary(line((0, 0, 0), (4, 0, height), sigma)) for sigma in (0.1, 0.5, 1)) < 0.02


def test_it_leaves_its_plugs_along_their_normals_and_keeps_off_their_wall():
    rng = np.random.default_rng(0)
    for sigma in (0.1, 0.5, 1):
        ends, normals = rng.normal(size=(2, 2, 3))
        first, last = oracle.curve(strands(*ends, normals).points[0], [1e-7, 1 - 1e-7], sigma) - ends
        for step, normal in zip((first, last), normals, strict=True):
            assert step / np.linalg.norm(step) == pytest.approx(normal / np.linalg.norm(normal), abs=1e-3)
    for angle in np.linspace(0, 2 * np.pi, 24, endpoint=False):
        points = line((0, 0, 0), (np.cos(angle), 0, np.sin(angle)), normals=[(0, -1, 0)] * 2)
        assert points[:, 1].max() <= 0 and points[100:301, 1].max() < -0.08


@pytest.mark.parametrize("normals", [None, [(1, 0, 0)] * 2])
@pytest.mark.parametrize("way", [1, -1])
def test_ends_above_each_other_give_an_open_loop(normals, way):
    points = line(*[(0, 0, 0), (0, 0, 1)][::way], normals=normals)[::way]
    lowest = points[:, 2].argmin()
    assert -0.25 < points[lowest, 2] < -0.1 and points[:, 2].max() < 1.001
    beside_the_end = points[lowest:][abs(points[lowest:, 2]).argmin()]
    assert np.linalg.norm(beside_the_end) > 0.1


def test_the_loop_does_not_flip_as_one_end_passes_over_the_other():
    left, right = (line((0, 0, 0), (x, 0, 1)) for x in (-1e-3, 1e-3))
    assert abs(left - right).max() < 0.01


@pytest.mark.parametrize("flat", [False, True])
@pytest.mark.parametrize("count", [2, 3, 6, 7, 40])
def test_strands_lie_side_by_side_in_their_plugs_and_differ(count, flat):
    ends, normals = np.array([(0, 0, 0), (5, 1, 2)]), np.array([(0, -1, 0), (0.6, 0, 0.8)])
    found = strands(*ends, normals, count=count, flat=flat)
    for places, end, normal in zip(found.points[:, [0, -1]].swapaxes(0, 1), ends, normals, strict=True):
        assert (places - end) @ normal == pytest.approx(0, abs=1e-12)
        assert 2 * 0.02 < spatial.distance.pdist(places).min() < 4 * 0.02
    assert len(set(found.weights)) == count and np.ptp(found.radii) > 0
    for factors in (found.weights, found.radii):
        assert factors.max() == 1 and factors.min() >= 0.6


def test_the_seed_alone_decides_the_variation():
    first, again, *others = (strands((0, 0, 0), (1, 0, 0), count=5, seed=seed) for seed in (3, 3, 4, 3 + 1019))
    assert all(map(np.array_equal, first, again))
    assert not any(np.allclose(first.weights, one.weights) or np.allclose(first.radii, one.radii) for one in others)


def test_strands_meet_at_the_bends_of_a_chain():
    poles = np.array([(0, 0, 5), (10, 0, 5), (16, 8, 6)])
    found = strands(poles[:-1], poles[1:], count=3, spread=1, flat=True)
    assert found.points[:3, -1] == pytest.approx(found.points[3:, 0])
    assert found.points[:3, 0] == pytest.approx(np.array([(0, -1, 5), (0, 0, 5), (0, 1, 5)]))
    assert found.radii[:3].tolist() == found.radii[3:].tolist()


def paired(places, pairing="AUTO", clicked=False, sides=None):
    return pair_up(np.array(places, dtype=float), pairing, clicked, sides).ends.tolist()


def test_two_scattered_groups_are_paired_across_with_no_crossing():
    rng = np.random.default_rng(1)
    for left, right in ((3, 3), (40, 40), (25, 30)):
        places = rng.permutation(np.vstack([rng.random((left, 3)), rng.random((right, 3)) + np.array([3, 1, 0])]))
        places[:, 2] = 0
        pairs = np.array(paired(places))
        assert len(set(pairs.flat)) == 2 * left and (np.ptp(places[pairs, 0], axis=1) > 2).all()
        for (a, b), (c, d) in combinations(places[pairs], 2):
            shares = np.linalg.solve(np.c_[b - a, c - d][:2], (c - a)[:2])
            assert not ((shares > 0) & (shares < 1)).all()


def test_facing_grids_are_joined_straight_and_a_row_is_nested():
    grid = np.array([(0, y, z) for y in range(6) for z in range(5)])
    places = np.random.default_rng(2).permutation(np.vstack([grid, grid + np.array([9, 2, 1])]))
    assert (abs(np.diff(places[paired(places)], axis=1)) == (9, 2, 1)).all()
    assert sorted(paired([(x, 0, 0) for x in (0, 1, 2, 7, 8, 9)])) == [[0, 5], [1, 4], [2, 3]]


def test_clicks_decide_unless_they_only_list_two_groups():
    left, right = [(0, y, 0) for y in range(3)], [(9, y, 0) for y in (2, 1, 0)]
    crossed = [place for pair in zip(left, right, strict=True) for place in pair]
    assert paired(crossed, clicked=True) == paired(left + right, "CLICKS", True) == [[0, 1], [2, 3], [4, 5]]
    assert paired(left + right, clicked=True) == [[0, 5], [1, 4], [2, 3]]
    with pytest.raises(ValueError, match="clicked one by one"):
        paired(crossed, "CLICKS")


def test_an_even_row_gives_neighbours_a_chain_or_halves():
    row = [(x, 0, 0) for x in (0, 3, 1, 4, 2)]
    assert paired(row) == [[0, 2], [4, 1]]
    assert paired(row, "CHAIN") == [[0, 2], [2, 4], [4, 1], [1, 3]]
    assert paired(row, "CHAIN", True) == [[0, 1], [1, 2], [2, 3], [3, 4]]
    assert sorted(paired(row, "ACROSS")) == [[0, 1], [2, 4]]
