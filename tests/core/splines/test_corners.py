import numpy as np
import pytest
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation
from sigma_bezier.core.splines.modes.corners import PROFILES, corner_segments

SQUARE = np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]], dtype=float)
either = pytest.mark.parametrize("cyclic", [False, True])


def sample(segments, nu=0, count=201):
    return BPoly(segments.transpose(1, 0, 2)[:, None], [0, 1])(np.linspace(0, 1, count), nu).transpose(1, 0, 2)


def corners(points, radii, cyclic=False, profile="CIRCULAR"):
    points = np.array(points, dtype=float)
    return corner_segments(points, cyclic, np.zeros(len(points)) + radii, profile)


def legs_of(points, segments, around):
    legs, bent = np.zeros(len(points)), around[:, 0] == around[:, 1]
    legs[around[bent, 0]] = np.linalg.norm(segments[bent, 0] - np.array(points)[around[bent, 0]], axis=1)
    return legs


@pytest.mark.parametrize(
    ("degrees", "error"), [(1, 1e-9), (45, 3e-4), (90, 3e-4), (120, 2e-3), (135, 3.2e-3), (150, 6e-3), (179, 0.018)]
)
def test_a_circular_corner_is_an_arc_of_the_radius(degrees, error):
    turn, rotation = np.radians(degrees), Rotation.from_rotvec([0.3, -1.1, 0.7])
    points = [[-99, 0, 0], [0, 0, 0], [99 * np.cos(turn), 99 * np.sin(turn), 0]]
    segments, around, reduced = corners(rotation.apply(points), 0.5)
    centre = rotation.apply([-0.5 * np.tan(turn / 2), 0.5, 0])
    assert around.tolist() == [[0, 1], [1, 1], [1, 2]] and reduced == 0
    assert abs(np.linalg.norm(sample(segments)[1] - centre, axis=1) / 0.5 - 1).max() < error


@either
@pytest.mark.parametrize("profile", PROFILES)
def test_segments_meet_with_one_tangent_and_smooth_ones_with_no_curvature(rng, cyclic, profile):
    segments, _, _ = corners(rng.normal(size=(60, 3)), rng.uniform(0.01, 0.5, 60), cyclic, profile)
    speed, bend = sample(segments, 1, 2), sample(segments, 2, 2)
    tangents = speed / np.linalg.norm(speed, axis=2, keepdims=True)
    joints = slice(None if cyclic else -1)
    assert (segments[:, 3] == np.roll(segments[:, 0], -1, axis=0))[joints].all()
    assert abs(tangents[:, 1] - np.roll(tangents[:, 0], -1, axis=0))[joints].max() < 1e-9
    curvature = np.linalg.norm(np.cross(tangents, bend), axis=2) / (speed**2).sum(axis=2)
    assert (curvature.max() < 1e-6) == (profile == "SMOOTH")


def test_chords_are_the_chamfer_and_straights_have_handles_at_thirds():
    segments, around, _ = corners(SQUARE, [0.5, 0.25, 0, 0.5], cyclic=True)
    assert around.tolist() == [[0, 0], [0, 1], [1, 1], [1, 2], [2, 3], [3, 3], [3, 0]]
    assert np.allclose(segments[:, 0, :2], [[0, 0.5], [0.5, 0], [1.75, 0], [2, 0.25], [2, 2], [0.5, 2], [0, 1.5]])
    assert np.allclose(segments[1, :, 0], np.linspace(0.5, 1.75, 4))


@pytest.mark.parametrize(("radius", "count"), [(1, 0), (1 - 1e-12, 0), (7, 4), (1e300, 4)])
def test_a_square_with_no_room_left_is_a_circle(radius, count):
    segments, _, reduced = corners(SQUARE, radius, cyclic=True)
    assert (len(segments), reduced) == (4, count)
    assert abs(np.linalg.norm(sample(segments) - [1, 1, 0], axis=2) - 1).max() < 3e-4


@pytest.mark.parametrize(
    ("points", "radii", "legs", "count"),
    [
        (SQUARE[:3], 5, [0, 2, 0], 1),
        (SQUARE, [9, 2, 0, 9], [0, 2, 0, 0], 0),
        (SQUARE, [0, 5, 0.5, 0], [0, 1.5, 0.5, 0], 1),
        (SQUARE, [0, 5, 50, 0], [0, 1, 1, 0], 2),
        ([[1.75, 0, 0], *SQUARE[1:]], 5, [0, 0.25, 1.75, 0], 2),
        ([[-1, 0, 0], *SQUARE[:3]], 5, [0, 0, 2, 0], 1),
    ],
)
def test_edges_are_shared(points, radii, legs, count):
    segments, around, reduced = corners(points, radii)
    assert np.allclose(legs_of(points, segments, around), legs) and reduced == count
    assert (segments[0, 0] == points[0]).all() and (segments[-1, 3] == points[-1]).all()


@either
def test_a_reduced_corner_has_at_least_half_of_a_full_edge_and_none_cross(rng, cyclic):
    for count in rng.integers(3, 30, 200):
        points = np.cumsum(rng.normal(size=(count, 3)) * np.sort(rng.uniform(0.1, 3, count))[:, None], axis=0)
        radii = rng.choice([0, 0.2, 1, 30, 30], count)
        segments, around, reduced = corners(points, radii, cyclic)
        legs, edges = legs_of(points, segments, around), np.roll(points, -1, axis=0) - points
        lengths = np.linalg.norm(edges, axis=1)
        turns = np.arccos((edges * np.roll(edges, 1, axis=0)).sum(axis=1) / lengths / np.roll(lengths, 1))
        wanted = radii * np.tan(turns / 2)
        wanted[[0, -1]] *= cyclic
        spare, short = lengths - legs - np.roll(legs, -1), legs < wanted - 1e-6
        held = [(np.roll(spare, k) < 1e-9) & (legs > np.roll(lengths, k) / 2 - 1e-9) for k in (0, 1)]
        assert spare.min() > -1e-9 and (legs < wanted + 1e-6).all()
        assert (held[0] | held[1])[short].all() and reduced == short.sum()


@either
@pytest.mark.parametrize("noise", [0, 1e-9])
def test_repeats_change_nothing(rng, cyclic, noise):
    order = [0, 0, 1, 1, 1, 2, 3, 3] + [0, 0] * cyclic
    segments, around, _ = corners(SQUARE[order] + noise * rng.normal(size=(len(order), 3)), 0.5, cyclic)
    expected, numbers, _ = corners(SQUARE, 0.5, cyclic)
    assert np.allclose(segments, expected, atol=1e-7) and (around == np.array([0, 2, 5, 6])[numbers]).all()


@either
def test_points_in_line_stay_sharp(cyclic):
    points = np.outer([0, 1, 3, 2], [0.1, 0.2, 0.3]).astype(np.float32)
    segments, _, reduced = corners(points, 0.5, cyclic)
    assert (segments[:, 0] == points[: 3 + cyclic]).all() and reduced == 1 + cyclic


@either
def test_no_segment_is_empty_on_a_lattice(rng, cyclic):
    for _ in range(200):
        points = np.vstack([rng.integers(0, 3, (8, 3)) * [1, 1, 0], [0, 0, 1]])
        segments, _, _ = corners(points, rng.choice([0, 1e-12, 0.5, 1, 9], 9), cyclic)
        assert np.linalg.norm(segments[:, 3] - segments[:, 0], axis=1).min() > 1e-3
        assert (segments[1:, 0] == segments[:-1, 3]).all()


def test_further_columns_follow_the_same_combinations(rng):
    points, mixing = rng.normal(size=(20, 3)), 100 * rng.normal(size=(3, 2))
    segments, _, _ = corners(np.hstack([points, points @ mixing + 1]), 0.3, True)
    assert np.allclose(segments[..., :3], corners(points, 0.3, True)[0])
    assert np.allclose(segments[..., 3:], segments[..., :3] @ mixing + 1)


@either
def test_refusals(cyclic):
    with pytest.raises(ValueError, match="different positions"):
        corners(np.ones((3, 3)), 1, cyclic)
    with pytest.raises(ValueError, match="corner profile"):
        corners(SQUARE, 1, cyclic, "OGEE")


def test_a_point_on_a_straight_run_is_no_corner():
    segments, _, reduced = corners([(0, 0, 0), (3.8, 0, 0), (4, 0, 0), (4, 4, 0)], 1)
    assert reduced == 0 and abs(np.linalg.norm(sample(segments)[1] - (3, 1, 0), axis=1) - 1).max() < 3e-4


@either
def test_subdividing_the_edges_changes_no_bend(rng, cyclic):
    for _ in range(50):
        points, radius = rng.normal(size=(6, 3)), rng.choice([0.1, 0.5, 9])
        places = np.sort(np.r_[np.arange(6), rng.uniform(0, 5 + cyclic, 15)])
        finer = np.transpose([np.interp(places, np.arange(6), column, period=6) for column in points.T])
        found = [corners(one, radius, cyclic) for one in (points, np.roll(finer, cyclic * rng.integers(21), axis=0))]
        plain, fine = (segments[around[:, 0] == around[:, 1]] for segments, around, _ in found)
        assert np.allclose(np.sort(plain, axis=0), np.sort(fine, axis=0)) and found[0][2] == found[1][2]
        assert (found[1][0][1:, 0] == found[1][0][:-1, 3]).all()


def test_a_point_on_a_straight_run_keeps_its_own_values():
    segments, _, _ = corners([(0, 0, 0, 1), (2, 0, 0, 5), (4, 0, 0, 1), (4, 4, 0, 1)], 1)
    assert segments[0, 3].tolist() == [2, 0, 0, 5]
