import pickle
import subprocess
import sys

import numpy as np
import oracle
import pytest
from oracle import ARCH, BASIS_SPECS, PHI_SPECS, WAVE
from scipy.interpolate import BPoly
from sigma_bezier.core import SigmaCurve, sigma_basis

T = np.array([0.0, 1e-9, 0.07, 0.31, 0.5, 0.83, 1.0])


@pytest.mark.parametrize("nu", [0, 1, 2])
@pytest.mark.parametrize("basis", BASIS_SPECS)
@pytest.mark.parametrize("phi", PHI_SPECS)
def test_every_system_matches_mpmath(phi, basis, nu):
    expected = np.array([oracle.exact_blending(3, t, 0.37, phi, basis, nu) for t in T])
    assert sigma_basis(3, T, sigma=0.37, phi=phi, basis=basis, nu=nu) == pytest.approx(expected, abs=1e-12)
    assert SigmaCurve(ARCH, sigma=0.37, phi=phi, basis=basis)(T, nu) == pytest.approx(expected @ ARCH, abs=1e-12)


@pytest.mark.parametrize("nu", [0, 1, 2])
@pytest.mark.parametrize("count", [2, 3, 8, 35, 65, 66, 68, 200, 1101])
def test_any_degree_matches_mpmath(count, nu, rng):
    points, t = rng.uniform(-1, 1, (count, 3)), T[[0, 2, 4, 6]]
    expected = np.array([oracle.exact_blending(count - 1, u, 0.6, "cubic", "bernstein", nu) for u in t]) @ points
    slack = 1e-12 if count <= 8 else 1e-10
    assert SigmaCurve(points, sigma=0.6)(t, nu) == pytest.approx(expected, abs=slack, rel=slack / 100)


def test_the_highest_degree_matches_scipy(rng):
    points, t = rng.normal(size=(4096, 2)), np.linspace(0, 1, 41)
    assert SigmaCurve(points, sigma=0.6, phi="sine")(t) == pytest.approx(
        oracle.curve(points, t, 0.6, "sine"), abs=1e-11
    )


@pytest.mark.parametrize("shape", [(4, 1), (5, 7), (3, 4, 3), (5, 4, 8, 2), (40, 30, 3), (0, 4, 3)])
@pytest.mark.parametrize("samples", [0, 9, 20_000])
def test_batches_and_dimensions_match_scipy(shape, samples, rng):
    points, t = rng.normal(size=shape), rng.random(samples)
    result = SigmaCurve(points)(t)
    assert result.shape == (*shape[:-2], samples, shape[-1])
    if result.size:
        expected = BPoly(np.moveaxis(points, -2, 0)[:, None], [0, 1])(t[::97])
        assert result[..., ::97, :] == pytest.approx(np.moveaxis(expected, 0, -2), abs=1e-12)


@pytest.mark.parametrize("nu", [0, 1, 2])
@pytest.mark.parametrize(("phi", "basis"), [("cubic", "bernstein"), ("quintic", "bernstein"), ("sine", "yan(-0.7)")])
@pytest.mark.parametrize(
    ("batch", "repeats"), [((), 5000), ((3,), 5000), ((17,), 2500), ((16,), 1), ((2, 2500), 1), ((1100,), 9)]
)
def test_large_jobs_match_mpmath(batch, repeats, phi, basis, nu, rng):
    points = rng.uniform(-1, 1, (*batch, 4, 3))
    expected = np.array([oracle.exact_blending(3, t, 0.6, phi, basis, nu) for t in T]) @ points
    result = SigmaCurve(points, sigma=0.6, phi=phi, basis=basis)(np.tile(T, (repeats, 1)), nu)
    assert result.shape == (*batch, repeats, len(T), 3)
    assert result.flags.c_contiguous
    assert abs(result - expected[..., None, :, :]).max() < 1e-12


def test_scalar_t_drops_its_axis_and_ends_are_exact():
    assert SigmaCurve(ARCH, sigma=np.float32(0.5))(0.5).shape == (3,)
    assert SigmaCurve(WAVE + 0.1, sigma=0.3)([0, 1]).tolist() == (WAVE + 0.1)[[0, -1]].tolist()


def test_the_curve_keeps_its_own_points():
    points = ARCH.copy()
    curve = SigmaCurve(points)
    points[:] = 0
    assert curve(1.0).tolist() == [4, 0, 0]


def test_a_pickled_curve_keeps_every_digit_of_its_specs():
    curve = pickle.loads(pickle.dumps(SigmaCurve(ARCH, sigma=0.3, phi="sine(3)", basis="yan(0.123456789)")))
    assert curve(T) == pytest.approx(oracle.curve(ARCH, T, 0.3, "sine(3)", "yan(0.123456789)"), abs=1e-14)


def test_specs_take_any_case_and_spacing_and_even_polynomials():
    expected = np.array([oracle.exact_blending(3, t, 0.2, "polynomial(8)", "lambda_mu(2, 5)", 0) for t in T])
    found = sigma_basis(3, T, sigma=0.2, phi=" Polynomial ( 8 ) ", basis="LAMBDA MU(2,5.0)")
    assert found == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("basis", ["p_bezier(1)", "lambda_mu(0, 0)", "yan(0)"])
def test_neutral_parameters_give_bernstein(basis):
    assert SigmaCurve(ARCH, basis=basis)(T) == pytest.approx(oracle.curve(ARCH, T), abs=1e-14)


def test_p_bezier_zero_is_the_polygon():
    curve = SigmaCurve(ARCH, basis="p_bezier(0)")
    assert curve([0, 1 / 3, 2 / 3, 1]) == pytest.approx(ARCH)
    assert curve([0, 1 / 3, 2 / 3], 1) == pytest.approx(3 * np.diff(ARCH, axis=0))


@pytest.mark.parametrize(
    ("points", "options", "cause"),
    [
        ([[0, 0]], {}, "at least 2"),
        ([1, 2, 3], {}, "shape"),
        ([[0, 0], [1]], {}, "equal length"),
        ([[0, 0], [1j, 1]], {}, "real numbers"),
        ([[0, 0], [np.nan, 1]], {}, r"NaN at index \[1, 0\]"),
        (np.zeros((4097, 2)), {}, "4,096"),
        (ARCH, {"sigma": 1.01}, "sigma"),
        (ARCH, {"sigma": np.nan}, "sigma"),
        (ARCH, {"sigma": "0.5"}, "must be a number"),
        (ARCH, {"phi": "banana"}, "Unknown φ.*cubic"),
        (ARCH, {"phi": 3}, "Unknown φ"),
        (ARCH, {"phi": "sine(2)"}, "odd"),
        (ARCH, {"phi": "sine(1.5)"}, "whole"),
        (ARCH, {"phi": "sine(1, 1)"}, "1 parameter"),
        (ARCH, {"phi": "polynomial(1e9)"}, "1001"),
        (ARCH, {"basis": "nurbs"}, "Unknown basis"),
        (ARCH, {"basis": "yan(2)"}, r"\[-1, 1\]"),
        (ARCH, {"basis": "yan(nan)"}, "finite"),
        (WAVE, {"basis": "yan(1)"}, "4 control points, not 6"),
    ],
)
def test_bad_curves_are_refused(points, options, cause):
    with pytest.raises(ValueError, match=cause):
        SigmaCurve(points, **options)


@pytest.mark.parametrize(
    ("t", "nu", "cause"), [([1.5], 0, "1.5"), ([np.nan], 0, "nan"), ([0], 3, "nu"), ([0], 0.5, "nu")]
)
def test_bad_parameters_are_refused(t, nu, cause):
    with pytest.raises(ValueError, match=cause):
        SigmaCurve(ARCH)(t, nu)


def test_core_needs_numpy_alone(tmp_path):
    code = "import sys, sigma_bezier.core; print({'bpy', 'mathutils', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == "set()"
