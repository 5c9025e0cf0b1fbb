import pickle

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator
from scipy.special import erf, expit
from sigma_bezier.core import MonotoneInterpolator

# Table 1 of Nouri and Saeidian.
X = np.array([0, 0.292, 0.461, 0.799, 1.172, 1.409, 1.798, 2])
Y = np.array([0.5, 0.572, 0.613, 0.690, 0.763, 0.804, 0.858, 0.881])
FINE = np.linspace(0, 2, 4001)
DATA = {
    # Akima (1970), and the RPN 14 set of Fritsch and Carlson (1980).
    "akima": ([0, 2, 3, 5, 6, 8, 9, 11, 12, 14, 15], [10, 10, 10, 10, 10, 10, 10.5, 15, 50, 60, 85]),
    "rpn14": (
        [7.99, 8.09, 8.19, 8.7, 9.2, 10, 12, 15, 20],
        [0, 2.76429e-5, 4.37498e-2, 0.169183, 0.469428, 0.943740, 0.998636, 0.999919, 0.999994],
    ),
    "step": (range(6), [0, 0, 0, 1, 1, 1]),
    "gaps": ([0, 1e-10, 1, 1 + 1e-10, 2, 3], [0, 1, 1.5, 4, 4.1, 9]),
    "falling": (X, -Y),
    "zigzag": (range(7), [0, 3, 1, 1, 5, -2, 0]),
    "three": ([0, 1, 5], [0, 4, 5]),
}
SOLUTIONS = [("smooth", 1), ("smooth", 2), ("flat", 1), ("flat", 2), ("sloped", 2)]
both = pytest.mark.parametrize("continuity", [1, 2])


def assert_monotone(f, x, y):
    x, y = np.array(x, dtype=float), np.array(y, dtype=float)
    assert f(x).tolist() == y.tolist()
    values, sign = f(np.linspace(x[:-1], x[1:], 60)), np.sign(np.diff(y))
    assert (np.diff(values, axis=0) * sign >= -1e-14 * (abs(y[1:]) + abs(y[:-1]))).all()
    assert (values[:, sign == 0] == y[:-1][sign == 0]).all()
    # Values and control points are clamped against rounding; the derivative is not, so it shows the construction.
    slopes = f(np.linspace(x[:-1], x[1:], 60)[1:-1], 1)
    assert (slopes * sign >= -1e-9 * abs(np.diff(y) / np.diff(x))).all()
    assert (np.diff(f.control_points[..., 1]) * sign[:, None] >= 0).all()


@pytest.mark.parametrize(
    ("options", "errors"),
    [
        ({"method": "flat", "s": 0.05}, [1.90e-2, 9.60e-3, 2.10e-3, 1.73e-3]),
        ({"method": "flat", "s": 0.03, "continuity": 2}, [3.51e-2, 1.76e-2, 3.66e-3, 1.73e-3]),
        ({"method": "sloped", "zeta": 0.02, "eta": 0.003, "continuity": 2}, [3.93e-3, 2.79e-3, 1.93e-3, 1.73e-3]),
    ],
)
def test_the_papers_solutions_have_their_known_errors(options, errors):
    found = [abs(MonotoneInterpolator(X, Y, sigma=s, **options)(FINE) - expit(FINE)).max() for s in (1, 0.5, 0.1, 0)]
    assert found == pytest.approx(errors, rel=0.01)


@both
@pytest.mark.parametrize(
    ("function", "factor"),
    [
        (expit, 10),
        (np.exp, 3),
        (np.log1p, 3),
        (np.arctan, 3),
        (np.tanh, 3),
        (erf, 3),
        (lambda x: np.sqrt(x + 0.5), 3),
        (lambda x: np.sin(0.75 * x), 3),
        (lambda x: x**3 + x, 3),
        (lambda x: np.exp(-2 * x), 3),
    ],
)
def test_smooth_beats_pchip(function, factor, continuity):
    for x in (X, np.linspace(0, 2, 12), np.linspace(0, 2, 40)):
        ours = abs(MonotoneInterpolator(x, function(x), continuity=continuity)(FINE) - function(FINE)).max()
        assert ours * factor <= abs(PchipInterpolator(x, function(x))(FINE) - function(FINE)).max()


@both
@pytest.mark.parametrize("method", ["smooth", "flat"])
@pytest.mark.parametrize("sigma", [1, 0.4, 0])
@pytest.mark.parametrize("name", DATA)
def test_hard_data_stays_monotone(name, sigma, method, continuity):
    assert_monotone(MonotoneInterpolator(*DATA[name], sigma=sigma, continuity=continuity, method=method), *DATA[name])


@both
@given(
    steps=st.lists(
        st.tuples(st.floats(-5, 5), st.sampled_from([-1, 0, 1, 1, 1]), st.floats(-6, 6)), min_size=2, max_size=12
    ),
    sigma=st.sampled_from([1, 0.7, 0.01]),
)
def test_generated_data_stays_monotone(steps, sigma, continuity):
    gap, sign, rise = np.transpose(steps)
    x, y = np.cumsum(10**gap), np.cumsum(sign * 10**rise)
    assert_monotone(MonotoneInterpolator(x, y, sigma=sigma, continuity=continuity), x, y)


@both
@pytest.mark.parametrize("sigma", [1, 0.5, 0])
def test_two_points_give_a_line(sigma, continuity):
    f = MonotoneInterpolator([0, 2], [1, 7], sigma=sigma, continuity=continuity)
    assert f(FINE) == pytest.approx(1 + 3 * FINE, abs=1e-13)
    assert f(FINE, 1) == pytest.approx(3)


@pytest.mark.parametrize("sigma", [1, 0.3])
@pytest.mark.parametrize(("method", "continuity"), SOLUTIONS)
def test_derivatives_are_right_and_continuous(method, continuity, sigma):
    for x, y in [(X, Y), DATA["falling"]] + [DATA["akima"], DATA["zigzag"]] * (method != "sloped"):
        f = MonotoneInterpolator(x, y, method=method, continuity=continuity, sigma=sigma)
        knots, inside = f.x[1:-1], f.x[:-1] + 0.37 * np.diff(f.x)
        for nu in range(continuity + 1):
            assert f(knots - 1e-11, nu) == pytest.approx(f(knots + 1e-11, nu), abs=1e-5)
        for nu in (1, 2):
            difference = (f(inside + 1e-6, nu - 1) - f(inside - 1e-6, nu - 1)) / 2e-6
            assert f(inside, nu) == pytest.approx(difference, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("basis", ["bernstein", "p_bezier(0.2)", "lambda_mu(3, 30)", "yan(-1)"])
@pytest.mark.parametrize("phi", ["sine", "expo_rational", "pseudo"])
def test_other_systems(phi, basis):
    f = MonotoneInterpolator(*DATA["akima"], sigma=0.6, phi=phi, basis=basis)
    assert_monotone(f, *DATA["akima"])
    assert f(f.x[1:-1] - 1e-10, 1) == pytest.approx(f(f.x[1:-1] + 1e-10, 1), abs=1e-5)
    on_curve = oracle.curve(f.control_points[7], np.linspace(0, 1, 9), 0.6, phi, basis)
    assert f(on_curve[:, 0]) == pytest.approx(on_curve[:, 1], abs=1e-11)


@pytest.mark.parametrize("sigma", [1, 1 - 1e-16, 1 - 1e-9, 0.5, 1e-3, 1e-9, 1e-17, 1e-300])
def test_the_closed_form_matches_mpmath(sigma):
    f = MonotoneInterpolator([0, 3, 6, 9], [0, 1, 5, 6], sigma=sigma)
    at = [1e-14, 1e-6, 0.9, 1.5, 3 - 1e-7, 3 - 1e-15]
    expected = [oracle.exact_graph(f.control_points[0], x, sigma) for x in at]
    assert f(at) == pytest.approx(expected, abs=1e-15)
    assert_monotone(f, f.x, f.y)


def test_values_keep_their_digits_beside_a_zero():
    f = MonotoneInterpolator([0, 3, 6, 9], [0, 2, 5, 6], sigma=0.5)
    assert f(1e-18) == pytest.approx(oracle.exact_graph(f.control_points[0], 1e-18, 0.5), rel=1e-13, abs=0)


@pytest.mark.parametrize("sigma", [1, 0.5])
def test_many_queries_in_any_order_lie_on_the_curves(sigma, rng):
    x, y = np.cumsum(rng.uniform(0.5, 1.5, 900)), rng.normal(size=900)
    f, t = MonotoneInterpolator(x, y, sigma=sigma), np.linspace(0, 1, 80, endpoint=False)
    polygons = f.control_points - np.stack([x[:-1], 0 * x[:-1]], axis=1)[:, None]
    at, expected = oracle.curve(polygons.transpose(1, 0, 2).reshape(4, -1), t, sigma).reshape(80, -1, 2).T
    at, expected = np.r_[-np.inf, (at + x[:-1, None]).ravel(), x[-1], 1e9], np.r_[y[0], expected.ravel(), y[[-1, -1]]]
    for order in (slice(None), slice(None, None, -1), slice(None, None, 201), rng.permutation(len(at))):
        assert abs(f(at[order]) - expected[order]).max() < 1e-11
    at[50_000] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        f(at)


@pytest.mark.parametrize("at", [np.linspace(0, 6, 601), np.arange(49) / 8, np.arange(7).repeat(3), [2, 2], [0.5, 1]])
def test_sorted_queries_find_the_interval_to_the_right_of_a_knot(at):
    x, y = DATA["zigzag"]
    expected = np.diff(y)[np.minimum(np.floor(at), 5).astype(int)]
    assert MonotoneInterpolator(x, y, sigma=0)(at, 1).tolist() == expected.tolist()


def test_a_pickled_interpolant_gives_the_same_values():
    f = MonotoneInterpolator(X, Y, sigma=0.5, continuity=2)
    assert pickle.loads(pickle.dumps(f))(FINE).tolist() == f(FINE).tolist()


def test_shapes_order_and_the_outside(rng):
    f = MonotoneInterpolator(X, Y, continuity=2)
    assert f.control_points.shape == (7, 6, 2)
    assert (f(0.5).shape, f([]).shape, f(np.ones((2, 3))).shape) == ((), (0,), (2, 3))
    order = rng.permutation(len(FINE))
    assert f(FINE[order]).tolist() == f(FINE)[order].tolist()
    assert f([-np.inf, -1, 3]).tolist() == [0.5, 0.5, 0.881]
    assert f([-1, 3], 1).tolist() == [0, 0]
    with pytest.raises(ValueError, match="NaN"):
        f([np.nan])


@pytest.mark.parametrize(
    ("x", "y", "options", "cause"),
    [
        ([0], [0], {}, "at least 2"),
        ([0, 1], [0, 1, 2], {}, "same length"),
        ([0, 2, 1], [0, 1, 2], {}, r"x\[2\] = 1 is unsorted"),
        ([0, 1, 1], [0, 1, 2], {}, "repeated"),
        ([0, 1], [0, np.nan], {}, "y must be finite.*NaN"),
        ([0, 1e-300], [0, 1e300], {}, "too steep"),
        (X, Y, {"continuity": 3}, "continuity"),
        (X, Y, {"continuity": 2, "phi": "cubic"}, "C² needs"),
        (X, Y, {"phi": "sine(3)"}, "increasing"),
        (X, Y, {"continuity": 2, "basis": "yan(0)"}, "degree 5"),
        (X, Y, {"basis": "p_bezier(0)"}, "corners"),
        (X, Y, {"method": "pchip"}, "Unknown method"),
        (X, Y, {"s": 0.01}, "no parameter s"),
        (X, Y, {"method": "flat", "s": 0.09}, "between 0 and 0.0845"),
        (X, Y, {"method": "sloped"}, "continuity=2"),
        (X, Y, {"method": "sloped", "continuity": 2, "eta": 0.01}, "eta.*0.00575"),
        (*DATA["step"], {"method": "sloped", "continuity": 2}, "strictly monotone"),
    ],
)
def test_bad_input_is_refused(x, y, options, cause):
    with pytest.raises(ValueError, match=cause):
        MonotoneInterpolator(x, y, **options)
