import numpy as np
import oracle
import pytest
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation
from sigma_bezier.core.splines.cubics.build import build_shape
from sigma_bezier.core.splines.modes.through import through_segments
from sigma_bezier.core.splines.polygons import Polygons
from sigma_bezier.core.splines.settings import Settings

U = np.linspace(0, 1, 81)
both = pytest.mark.parametrize("continuity", [1, 2])
either = pytest.mark.parametrize("cyclic", [False, True])


def sample(segments, t=U, nu=0):
    return BPoly(segments.transpose(1, 0, 2)[:, None], [0, 1])(t, nu).transpose(1, 0, 2)


def uneven_walk(rng, count=400, dimension=3):
    return np.cumsum(rng.normal(size=(count, dimension)) * 10 ** rng.uniform(-3, 1, (count, 1)), axis=0)


@both
@either
@pytest.mark.parametrize(("count", "error"), [(4, 0.015), (8, 0.001)])
def test_points_on_a_circle_give_the_circle(count, error, cyclic, continuity):
    radii = np.linalg.norm(sample(through_segments(oracle.circle(count), cyclic, continuity, False)), axis=2)
    assert abs(radii - 1).max() < error


@both
@either
def test_rotation_does_not_change_the_curve(cyclic, continuity, rng):
    points, turn = uneven_walk(rng, 20), Rotation.from_rotvec([0.3, -1, 2]).as_matrix()
    turned = through_segments(points @ turn, cyclic, continuity, False)
    assert turned == pytest.approx(through_segments(points, cyclic, continuity, False) @ turn, abs=1e-9)


@both
@either
@pytest.mark.parametrize("no_overshoot", [False, True])
def test_derivatives_agree_at_the_points(no_overshoot, cyclic, continuity, rng):
    points = rng.normal(size=(30, 3))
    segments = through_segments(points, cyclic, continuity, no_overshoot)
    assert segments[:, 0] == pytest.approx(points[: len(segments)])
    spans = np.linalg.norm(segments[:, -1] - segments[:, 0], axis=1)[:, None, None] ** 0.5
    for nu in range(continuity + 1):
        ends = sample(segments, [0, 1], nu) / spans**nu
        jumps = np.roll(ends[:, 0], -1, axis=0) - ends[:, 1]
        assert abs(jumps if cyclic else jumps[:-1]).max() < 1e-10


@both
def test_uneven_spacing_makes_no_loops(continuity, rng):
    lines = sample(through_segments(uneven_walk(rng, 1500, 2), False, continuity, False), U[::2]) @ [1, 1j]
    a, side = lines[:, :-1], np.diff(lines, axis=1)
    offsets = [(np.conj(side)[:, :, None] * (end[:, None] - a[:, :, None])).imag for end in (a, a + side)]
    straddles = offsets[0] * offsets[1] < 0
    assert not np.triu(straddles & straddles.transpose(0, 2, 1), 2).any()


@both
def test_uneven_points_on_a_line_never_turn_back(continuity, rng):
    x = np.cumsum(10 ** rng.uniform(-4, 2, 300))
    assert np.diff(sample(through_segments(np.c_[x, x], False, continuity, False))[..., 0]).min() > 0


@both
@either
def test_no_overshoot_holds_for_the_fitted_pieces(cyclic, continuity, rng):
    points = np.round(uneven_walk(rng, 60) + np.c_[:60] * [1, 0, 0])
    segments = through_segments(points, cyclic, continuity, True)
    assert (np.diff(segments, axis=1) * np.sign(segments[:, -1:] - segments[:, :1])).min() >= -1e-12
    settings = Settings(phi="quintic", mode="THROUGH", continuity=continuity, no_overshoot=True)
    shape = build_shape(Polygons.of(points, cyclic), settings)
    low, high = np.sort(segments[:, [0, -1]], axis=1).transpose(1, 0, 2)
    for pieces in (shape.curve, shape.chord):
        inside = (pieces[:, None] >= low[:, None] - 1e-12) & (pieces[:, None] <= high[:, None] + 1e-12)
        assert inside.all(axis=(2, 3)).any(axis=1).all()


@both
def test_repeats_and_u_turns_stay_finite(continuity):
    points = np.array([[0, 0], [0, 0], [1, 0], [0, 0], [0, 2], [0, 2], [0, 0]], dtype=float)
    for cyclic in (False, True):
        segments = through_segments(points, cyclic, continuity, False)
        assert len(segments) == 4
        assert abs(segments).max() <= 2.5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"continuity": 2, "phi": "cubic"}, "C² needs"),
        ({"continuity": 2, "phi": "quintic", "basis": "yan(1)"}, "degree 5"),
        ({"no_overshoot": True, "phi": "sine(3)"}, "increasing"),
        ({"graph": True}, "point 3 repeats it or turns back"),
    ],
)
def test_impossible_settings_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        build_shape(Polygons.of([[0, 0], [1, 1], [0.5, 2]]), Settings(mode="THROUGH", **options))


@pytest.mark.parametrize("error", [0, 1e-15, 3e-7])
def test_a_last_point_that_repeats_the_first_to_rounding_makes_no_dent(error):
    ring = np.vstack([oracle.circle(8), [1 + error, error, 0]])
    assert np.linalg.norm(sample(through_segments(ring, True, 1, False)), axis=2) == pytest.approx(1, abs=1e-4)
