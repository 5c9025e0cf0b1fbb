import mpmath as mp
import numpy as np
import oracle
import pytest
from oracle import ARCH, WAVE
from sigma_bezier.core import SigmaCurve

PARABOLA = [[-1, 1], [0, -1], [1, 1]]


def exact_length(points, sigma, phi, basis, cuts):
    def speed(t):
        a, b = (mp.matrix(oracle.blending(len(points) - 1, t + h, sigma, phi, basis, mp)) for h in (-1e-9, 1e-9))
        return mp.norm(mp.matrix(points.T.tolist()) * (b - a)) / 2e-9

    with mp.workdps(25):
        return float(mp.quad(speed, cuts, method="gauss-legendre", maxdegree=4))


@pytest.mark.parametrize(
    ("points", "phi", "basis", "cuts"),
    [
        (WAVE, "expo_rational", "bernstein", np.linspace(0, 1, 9)),
        (ARCH, "sine(3)", "yan(1)", np.linspace(0, 1, 13)),
        (ARCH, "cubic", "p_bezier(0)", [0, 1 / 3, 2 / 3, 1]),
        (ARCH, "cubic", "lambda_mu(1000, 3)", [0, 0.002, 0.005, 0.01, 0.02, 0.05, 0.5, 1]),
    ],
)
def test_length_matches_mpmath(points, phi, basis, cuts):
    found = SigmaCurve(points, sigma=0.7, phi=phi, basis=basis).length()
    assert found == pytest.approx(exact_length(points, 0.7, phi, basis, cuts), rel=1e-10)


def test_length_through_cusps(rng):
    assert SigmaCurve([[0, 0], [1, 1], [0, 1], [1, 0]]).length() == pytest.approx(2 * 2**0.5 - 1, rel=1e-10)
    assert SigmaCurve(ARCH, sigma=0, phi="sine(5)").length() == pytest.approx(20, rel=1e-10)
    assert SigmaCurve(np.ones((4, 2))).length() == 0
    # On a line, the length is the total variation, which the roots of the derivative give.
    values = rng.normal(size=(300, 4, 1))
    for one, found in zip(values, SigmaCurve(values).length(), strict=True):
        a, b, c = np.diff(one[:, 0])
        roots = np.roots([a - 2 * b + c, 2 * (b - a), a])
        t = np.sort(np.clip([0, 1, *roots[np.isreal(roots)].real], 0, 1))
        assert found == pytest.approx(oracle.polyline_length(oracle.curve(one, t)), rel=1e-9)


def test_tangent_and_curvature_of_a_parabola():
    t = np.linspace(0, 1, 9)
    x = 2 * t - 1
    assert SigmaCurve(PARABOLA).curvature(t) == pytest.approx(2 / (1 + 4 * x**2) ** 1.5)
    assert SigmaCurve(PARABOLA).tangent(t) == pytest.approx(np.c_[x**0, 2 * x] / np.hypot(1, 2 * x)[:, None])


@pytest.mark.parametrize("phi", ["cubic", "polynomial(15)"])
def test_the_chord_has_a_tangent_where_it_rests(phi):
    chord = SigmaCurve(ARCH, sigma=0, phi=phi)
    assert chord.tangent([0, 0.5, 1]) == pytest.approx(np.tile([1, 0, 0], (3, 1)))
    assert chord.tangent(0) == pytest.approx([1, 0, 0])
    assert chord.curvature([0, 0.5]).tolist() == [0, 0]


def test_even_samples_have_equal_arcs():
    x = SigmaCurve([PARABOLA, PARABOLA]).even_samples(17)[1, :, 0]
    arc = x * np.hypot(1, 2 * x) / 2 + np.arcsinh(2 * x) / 4
    assert arc == pytest.approx(np.linspace(arc[0], -arc[0], 17), abs=1e-11)
    assert x[[0, -1]].tolist() == [-1, 1]
    assert SigmaCurve(ARCH, sigma=0).even_samples(9) == pytest.approx(np.linspace(ARCH[0], ARCH[-1], 9), abs=1e-11)


@pytest.mark.parametrize("sigma", [0, 0.02, 0.5, 1])
def test_sigma_for_length(sigma):
    length = oracle.polyline_length(oracle.dense(WAVE, sigma, "sine", count=200_001))
    assert SigmaCurve(WAVE, phi="sine").sigma_for_length(length * (1 + 1e-14)) == pytest.approx(sigma, abs=1e-7)


@pytest.mark.parametrize("length", [3.9, 100, -1])
def test_a_length_out_of_reach_is_refused_with_the_range(length):
    longest = oracle.polyline_length(oracle.dense(ARCH))
    with pytest.raises(ValueError, match=f"out of reach.*from 4 to {str(longest)[:5]}"):
        SigmaCurve(ARCH).sigma_for_length(length)


def test_a_swinging_phi_reaches_lengths_below_both_ends_and_above_sigma_one():
    tall = ARCH * [1, 3, 1]
    lengths = [oracle.polyline_length(oracle.dense(tall, s, "sine(3)")) for s in np.linspace(0, 1, 21)]
    for target in (min(lengths) + 1e-3, 11.9):
        sigma = SigmaCurve(tall, phi="sine(3)").sigma_for_length(target)
        assert oracle.polyline_length(oracle.dense(tall, sigma, "sine(3)")) == pytest.approx(target, rel=1e-5)
    assert min(lengths) < min(lengths[0], lengths[-1]) - 0.01


def test_sigma_nearest_beats_a_grid_search(rng):
    assert SigmaCurve(WAVE).sigma_nearest(oracle.curve(WAVE, [0.31], 0.42)[0]) == pytest.approx(0.42, abs=1e-9)
    lines = [oracle.dense(WAVE, sigma) for sigma in np.linspace(0, 1, 41)]
    for point in rng.uniform(-1, 5, (8, 3)):
        found = oracle.distances([point], oracle.dense(WAVE, SigmaCurve(WAVE).sigma_nearest(point)))[0]
        assert found <= min(oracle.distances([point], line)[0] for line in lines) + 1e-6


def test_constraints_take_batches_and_refuse_bad_targets():
    batch = SigmaCurve([ARCH, 2 * ARCH])
    assert batch.sigma_for_length([4, 8]).tolist() == [0, 0]
    assert batch.sigma_nearest(oracle.curve(ARCH, [0.5], 0.3)[0])[0] == pytest.approx(0.3)
    with pytest.raises(ValueError, match="shape"):
        batch.sigma_nearest([1, 2])
    with pytest.raises(ValueError, match="NaN"):
        batch.sigma_for_length(np.nan)
