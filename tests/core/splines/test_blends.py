import numpy as np
import pytest
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation
from sigma_bezier.core.splines.blends import End, bezier_end, blend_points, chain_end, nearest_ends

U = np.linspace(0, 1, 201)
TURN = Rotation.from_rotvec([1, 2, 3])
both = pytest.mark.parametrize("continuity", [1, 2])


def circle(degrees):
    angles = np.radians(degrees)
    return TURN.apply(2 * np.c_[np.cos(angles), np.sin(angles), 0 * angles])


def curve(points):
    return BPoly(np.array(points, dtype=float)[:, None], [0, 1])


def end_of(points):
    velocity, acceleration = curve(points)(1, 1), curve(points)(1, 2)
    speed = np.linalg.norm(velocity)
    return points[-1], velocity / speed, np.cross(np.cross(velocity, acceleration), velocity) / speed**4


@pytest.mark.parametrize(
    "degrees", [(0, 10, 20), (-50, 0, 1, 170), (0, 60, 120), (0, 45, 90, 135), (0, 0, 5, 5, 40, 40)]
)
def test_a_chain_on_a_circle_ends_as_the_circle(degrees):
    point, ahead = circle([degrees[-1], degrees[-1] + 90])
    assert np.allclose(chain_end(circle(degrees))[:3], [point, ahead / 2, -point / 4], atol=1e-12, rtol=0)


@pytest.mark.parametrize(
    "points",
    [
        [(-2, -2), (-2, 0), (0, 0)],
        [(-1, -2), (-2, 0), (0, 0)],
        [(0, -2), (-2, -2), (-2, 0), (0, 0)],
        [(-4, -2), (-3, -1), (-2, 0), (0, 0)],
        [(-5, -1), (-3, -1), (-2, 0), (0, 0)],
        [*((-3 - np.sin(angle), np.cos(angle) - 1) for angle in np.radians([45, 30, 15, 0])), (0, 0)],
    ],
)
def test_a_chain_leaves_an_elbow_along_its_last_edge(points):
    assert np.allclose(chain_end(points)[:3], [(0, 0), (1, 0), (0, 0)])


def test_a_coarse_ellipse_is_no_elbow():
    angles = np.radians(np.arange(0, 360, 30))
    for stop, angle in enumerate(angles[3:], 4):
        tangent = np.array([-2 * np.sin(angle), np.cos(angle)])
        found = chain_end(np.c_[2 * np.cos(angles), np.sin(angles)][:stop]).tangent
        assert found @ tangent / np.linalg.norm(tangent) > np.cos(np.radians(15))


@pytest.mark.parametrize("x", [(0, 1), (0, 0.01, 7), (0, 1, 1 + 1e-9), (1, 0, 1), (1, 0, 2), (5, 0, 2)])
def test_a_chain_on_a_line_ends_along_its_last_edge(x):
    way = np.array([2, 3, 6]) / 7
    assert np.allclose(chain_end(np.outer(x, way))[:3], [x[-1] * way, way, 0 * way], atol=1e-12, rtol=0)


def test_the_end_of_a_cubic(rng):
    for points in rng.normal(size=(20, 4, 3)):
        assert np.allclose(bezier_end(points)[:3], end_of(points)[:3])


@pytest.mark.parametrize("noise", [0, 1e-8])
def test_a_handle_of_no_length(noise):
    bent = np.array([[0, 0, 0], [1, 1, 0], [3, 1 + noise, 0], [3, 1, 0]])
    point, tangent, curvature = bezier_end(bent)[:3]
    radius = curvature / (curvature @ curvature)
    assert np.allclose(tangent, [1, 0, 0])
    assert np.linalg.norm(curve(bent)(0.5) - point - radius) == pytest.approx(np.linalg.norm(radius))
    for inner in (0, 3):
        line = [[0, 0, 0], [inner, 0, 0], [3, noise, 0], [3, 0, 0]]
        assert np.allclose(bezier_end(line)[:3], [[3, 0, 0], [1, 0, 0], [0, 0, 0]])


@both
@pytest.mark.parametrize("reach", [0.3, 1, 2])
def test_a_blend_matches_both_ends(rng, continuity, reach):
    for pieces in rng.normal(size=(30, 2, 4, 3)):
        first, second = (End(*end_of(piece)) for piece in pieces)
        points = blend_points(first, second, continuity, reach)
        assert points.shape == (2 + 2 * continuity, 3)
        for end, found in ((first, end_of(points[::-1])), (second, end_of(points))):
            assert np.allclose(found[: continuity + 1], [end.point, -end.tangent, end.curvature][: continuity + 1])
        assert np.allclose(blend_points(second, first, continuity, reach), points[::-1])


@both
@pytest.mark.parametrize(
    ("gap", "errors"), [(1, (1e-12, 1e-12)), (90, (3e-4, 1e-5)), (180, (0.019, 1e-3)), (270, (0.28, 0.03))]
)
def test_ends_on_a_circle_give_its_arc(continuity, gap, errors):
    points = blend_points(chain_end(circle([-30, -7, 0])), chain_end(circle([gap + 25, gap + 20, gap])), continuity)
    assert abs(np.linalg.norm(curve(points)(U), axis=1) / 2 - 1).max() < errors[continuity - 1]
    assert np.allclose(curve(points)(0.5), circle([gap / 2]))


@both
def test_ends_on_a_line_give_even_points(continuity):
    points = blend_points(chain_end([[-1, 0], [0, 0]]), chain_end([[9, 0], [5, 0]]), continuity)
    assert np.allclose(points, np.linspace([0, 0], [5, 0], 2 + 2 * continuity))


@both
def test_no_ends_throw_a_blend_far_from_its_gap(rng, continuity):
    pieces = rng.normal(size=(200, 2, 4, 3)) * 10.0 ** rng.integers(-4, 2, (200, 2, 4, 1))
    pieces[:, :, 3] = 0
    pieces[0] = np.outer([3, 2, 1, 0], [1, 0, 0]) * [[[1]], [[-1]]]
    for first, second in pieces:
        points = blend_points(bezier_end(first), bezier_end(second + np.array([1, 0, 0])), continuity)
        assert np.linalg.norm(curve(points)(U) - [0.5, 0, 0], axis=1).max() < 1.5


@pytest.mark.parametrize("ways", [(1, 1), (1, -1), (-1, 1), (-1, -1)])
@pytest.mark.parametrize("flips", [(False, False), (True, False), (False, True), (True, True)])
def test_the_nearer_ends_are_chosen_and_each_flips(ways, flips):
    first, second = np.array([[0, 0], [4, 1], [2, 0]])[:: ways[0]], np.array([[5, 0], [9, 0]])[:: ways[1]]
    one, other = nearest_ends(*([chain_end(chain[::-1]), chain_end(chain)] for chain in (first, second)), flips)
    assert (one.point[0], other.point[0]) == (0 if flips[0] else 2, 9 if flips[1] else 5)


def test_refusals():
    end, other = chain_end([[0, 0], [1, 0]]), chain_end([[3, 3], [2, 2]])
    for call, message in [
        (lambda: blend_points(end, end), "same position"),
        (lambda: blend_points(end, chain_end([[2, 2], [1, 1e-9]])), "same position"),
        (lambda: blend_points(end, other, 3), "continuity"),
        (lambda: blend_points(end, other, 1, 0), "reach"),
        (lambda: chain_end([[1, 2]]), "two points"),
        (lambda: chain_end([[1, 2], [np.nan, 0]]), "finite"),
        (lambda: bezier_end(np.ones((4, 3))), "two points"),
        (lambda: bezier_end(np.eye(3)), "4 control points"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
