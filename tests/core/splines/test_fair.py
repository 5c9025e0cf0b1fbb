import numpy as np
import pytest
from scipy.interpolate import BPoly, CubicSpline
from scipy.spatial.transform import Rotation
from sigma_bezier.core.splines.modes.fair import fair_batch

U = np.linspace(0, 1, 61)
either = pytest.mark.parametrize("cyclic", [False, True])


def fair_segments(points, cyclic):
    (segments,), (present,) = fair_batch(points[None], cyclic)
    return segments[present]


def sample(segments, nu=0, t=U):
    return BPoly(np.eye(4)[:, None], [0, 1])(t, nu) @ segments


def in_space(z):
    return np.stack([z.real, z.imag, 0 * z.real], axis=-1)


def hobby(points):
    """Hobby's plane spline, with tension and curl 1."""
    z = points[:, 0] + 1j * points[:, 1]
    edges, count = np.diff(z), len(z)
    d, turns = abs(edges), np.r_[0, np.angle(edges[1:] / edges[:-1]), 0]
    matrix, right = np.zeros((count, count)), np.zeros(count)
    matrix[0, :2], matrix[-1, -2:], right[0] = 1, 1, -turns[1]
    for i in range(1, count - 1):
        matrix[i, i - 1 : i + 2] = d[i], 2 * (d[i] + d[i - 1]), d[i - 1]
        right[i] = -2 * turns[i] * d[i] - turns[i + 1] * d[i - 1]
    angles = np.linalg.solve(matrix, right)
    out, back = angles[:-1], -turns[1:] - angles[1:]

    def speed(a, b):
        top = 2 + 2**0.5 * (np.sin(a) - np.sin(b) / 16) * (np.sin(b) - np.sin(a) / 16) * (np.cos(a) - np.cos(b))
        return top / (3 + 1.5 * (5**0.5 - 1) * np.cos(a) + 1.5 * (3 - 5**0.5) * np.cos(b))

    first, second = edges * np.exp(1j * out) * speed(out, back), edges * np.exp(-1j * back) * speed(back, out)
    return in_space(np.stack([z[:-1], z[:-1] + first, z[1:] - second, z[1:]], axis=1))


def natural(points):
    spans = np.linalg.norm(np.diff(points, axis=0), axis=1)
    spline = CubicSpline(np.r_[0, spans.cumsum()], points, bc_type="natural")
    return BPoly.from_power_basis(spline).c.swapaxes(0, 1)


def curvature(segments):
    speed = sample(segments, 1)
    return np.cross(speed, sample(segments, 2))[..., 2] / np.linalg.norm(speed, axis=-1) ** 3


def median_variation(curves):
    return np.median(abs(np.diff(curvature(np.array(curves)).reshape(len(curves), -1))).sum(axis=1))


def random_paths(seed):
    rng = np.random.default_rng(seed)
    steps = 0.3 * 10 ** rng.random((200, 8)) * np.exp(1j * np.radians(rng.uniform(-75, 75, (200, 8))).cumsum(axis=1))
    return in_space(steps.cumsum(axis=1))


@either
@pytest.mark.parametrize("degrees", [(0, 120, 240), (0, 20, 50, 140, 170, 260), (0, 1e-4, 100, 101, 200, 300)])
def test_points_on_a_circle_give_the_circle(degrees, cyclic):
    points = Rotation.from_rotvec([1, 2, 3]).apply(in_space(np.exp(1j * np.radians(degrees))))
    assert abs(np.linalg.norm(sample(fair_segments(points, cyclic)), axis=2) - 1).max() < 0.0016


def test_curvature_varies_less_than_hobbys_and_the_natural_splines():
    medians = []
    for seed in range(5):
        paths = random_paths(seed)
        medians.append(median_variation(fair_batch(paths, False)[0]))
        assert medians[-1] < 0.97 * median_variation([hobby(path) for path in paths])
        assert medians[-1] < 0.8 * median_variation([natural(path) for path in paths])
    assert np.mean(medians) < 8.8


def test_an_unevenly_sampled_ellipse_has_no_dent():
    angles = np.radians([0, 20, 50, 140, 170, 260])
    assert curvature(fair_segments(in_space(1.5 * np.cos(angles) + 1j * np.sin(angles)), True)).min() > 0


@pytest.mark.parametrize(("per_turn", "inside", "ends"), [(6, 0.008, 0.04), (12, 5e-4, 0.005)])
def test_helix(per_turn, inside, ends):
    angles = np.arange(4 * per_turn) * 2 * np.pi / per_turn
    x, y, z = sample(fair_segments(np.c_[np.cos(angles), np.sin(angles), 0.3 * angles], False)).reshape(-1, 3).T
    errors = np.hypot(np.hypot(x, y) - 1, z - 0.3 * np.unwrap(np.arctan2(y, x)))
    assert errors[3 * len(U) : -3 * len(U)].max() < inside and errors.max() < ends


@either
def test_it_passes_through_the_points_with_one_tangent(rng, cyclic):
    points = rng.normal(size=(50, 3))
    segments = fair_segments(points, cyclic)
    assert (segments[:, 0] == points[: 49 + cyclic]).all()
    assert (segments[:, 3] == np.roll(points, -1, axis=0)[: 49 + cyclic]).all()
    speeds = sample(segments, 1, [0, 1])
    tangents = speeds / np.linalg.norm(speeds, axis=2, keepdims=True)
    assert abs(tangents[:, 1] - np.roll(tangents[:, 0], -1, axis=0))[: 48 + 2 * cyclic].max() < 1e-10


@either
@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
def test_rotation_scale_direction_and_start_do_not_matter(rng, cyclic, scale):
    points, matrix = rng.normal(size=(30, 3)), scale * Rotation.from_rotvec([1, 2, 3]).as_matrix()
    segments = fair_segments(points, cyclic)
    assert abs(fair_segments(points @ matrix, cyclic) - segments @ matrix).max() < 1e-12 * scale
    backward = fair_segments(np.roll(points[::-1], int(cyclic), axis=0), cyclic)
    assert abs(backward[::-1, ::-1] - segments).max() < 1e-12


@either
@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_any_input_stays_near_its_chords_and_never_loops(rng, cyclic, count):
    steps = rng.normal(size=(300, count, 3)) * 10.0 ** rng.choice([0, 0, 0, -1, -4, -9], (300, count, 1)) * [1, 1, 0]
    steps[:60, :, 1] *= rng.choice([0, 1e-12, 1e-3], (60, 1))
    segments, present = fair_batch(steps.cumsum(axis=1), cyclic)
    segments = segments[present] @ [1, 1j, 0]
    segments = (segments - segments[:, :1]) / (segments[:, 3:] - segments[:, :1])
    z = sample(segments[..., None], t=U[::3])[..., 0]
    assert abs(z - 0.5).max() < 0.8 and abs(np.diff(z)).sum(axis=1).max() < 1.8
    side = (np.diff(z).conj()[:, :, None] * (z[:, None] - z[:, :-1, None])).imag
    straddles = side[..., 1:] * side[..., :-1] < -1e-14
    assert not (straddles & straddles.swapaxes(1, 2)).any()


@either
def test_points_on_a_line_give_the_line_even_if_they_double_back(cyclic):
    x = np.array([0, 1, 1.001, 5, 2, 5, 9])
    curve = sample(fair_segments(np.outer(x, [1, 2, 3]), cyclic))
    assert abs(np.cross(curve, [1, 2, 3])).max() < 1e-12
    assert (np.diff(curve[..., 0]) * np.diff(x, append=0)[: len(curve), None] > 0).all()


@either
@pytest.mark.parametrize("moved", [0, 1, 3])
def test_dragging_a_point_never_makes_the_curve_jump(rng, cyclic, moved):
    angles = np.linspace(0, 2 * np.pi, 4000)
    for _ in range(6):
        points = np.tile(in_space(np.exp(2j * np.pi * rng.random(6)).cumsum()), (len(angles), 1, 1))
        points[:, moved] = points[:, moved + 1] + in_space(rng.uniform(0.5, 1.5) * np.exp(1j * angles))
        shortest = np.linalg.norm(points - np.roll(points, 1, axis=1), axis=2).min(axis=1)
        jumps = abs(np.diff(fair_batch(points, cyclic)[0], axis=0)).max(axis=(1, 2, 3))
        assert (jumps * np.minimum(shortest[1:], 1)).max() < 20 * angles[1]


@either
def test_a_batch_is_its_rows(rng, cyclic):
    points = rng.normal(size=(60, 700, 3))
    points[3, 5], points[7, 9], points[8, -3:] = points[3, 4], points[7, 8], points[8, 0]
    for row, segments, present in zip(points, *fair_batch(points, cyclic), strict=True):
        assert abs(segments[present] - fair_segments(row, cyclic)).max() < 1e-13


@either
@pytest.mark.parametrize("noise", [0, 1e-15, 1e-7])
def test_repeats_change_nothing(rng, cyclic, noise):
    points = rng.normal(size=(6, 3))
    repeated = points[[0, 0, 1, 2, 2, 2, 3, 4, 5, 5] + [0] * cyclic]
    segments = fair_segments(repeated + noise * rng.normal(size=repeated.shape), cyclic)
    assert abs(segments - fair_segments(points, cyclic)).max() < 1e-13 + 20 * noise
    assert abs(segments[:, 3] - np.roll(segments[:, 0], -1, axis=0))[: 4 + 2 * cyclic].max() <= 20 * noise


def test_dense_points_are_not_taken_for_repeats():
    points = in_space(np.exp(2j * np.pi * np.linspace(0, 1, 100_001)))
    segments = fair_segments(points, True)
    assert len(segments) == 100_000 and abs(np.linalg.norm(sample(segments, t=[0.3]), axis=2) - 1).max() < 1e-12


@either
def test_plane_points_work(rng, cyclic):
    points = rng.normal(size=(9, 3)) * [1, 1, 0]
    segments = fair_segments(points, cyclic)
    assert np.allclose(segments[..., :2], fair_segments(points[:, :2], cyclic))


def test_two_points_give_their_line():
    assert np.allclose(fair_segments(np.array([[0.0, 0, 0], [3, 0, 0]]), False)[0, :, 0], [0, 1, 2, 3])
