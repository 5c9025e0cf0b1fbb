import numpy as np
import oracle
import pytest
from oracle import ARCH
from scipy.interpolate import BPoly
from sigma_bezier.core import MonotoneInterpolator, SigmaCurve, check_basis, check_phi

T = np.linspace(0, 1, 11)


class ScipyBernstein:
    def __call__(self, degree, t, nu):
        return BPoly(np.eye(degree + 1)[:, None], [0, 1])(t, nu)


def yan(degree, t):
    return oracle.base("yan(0.5)", degree, t)


def unmet(report):
    return {condition.name for condition in report if not condition.met}


@pytest.mark.parametrize("nu", [0, 1, 2])
@pytest.mark.parametrize(
    ("phi", "basis", "specs"),
    [
        (lambda t: np.sin(np.pi * t / 2) ** 2, yan, ("sine", "yan(0.5)")),
        (BPoly(np.c_[[0.0, 0, 1, 1]], [0, 1]), ScipyBernstein(), ("cubic", "bernstein")),
    ],
)
def test_own_objects_match_mpmath(phi, basis, specs, nu):
    expected = np.array([oracle.exact_blending(3, t, 0.3, *specs, nu) for t in T]) @ ARCH
    assert SigmaCurve(ARCH, sigma=0.3, phi=phi, basis=basis)(T, nu) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("phi", "expected"),
    [
        ("quintic", set()),
        ("polynomial(1001)", set()),
        ("cubic", {"c2_ends"}),
        ("sine(3)", {"increasing", "c2_ends"}),
        ("pseudo", {"symmetric", "c2_ends"}),
        (lambda t: t, {"flat_ends"}),
    ],
)
def test_phi_reports(phi, expected):
    assert unmet(check_phi(phi)) == expected


@pytest.mark.parametrize(
    ("basis", "degree", "expected"),
    [
        ("bernstein", 5, set()),
        (ScipyBernstein(), 7, set()),
        ("lambda_mu(1, 4)", None, {"symmetric", "c2_ends"}),
        (
            lambda n, t: [(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)],
            2,
            {"non_negative", "end_tangents", "monotone"},
        ),
    ],
)
def test_basis_reports(basis, degree, expected):
    assert unmet(check_basis(basis, degree)) == expected


def test_a_report_reads_as_text():
    assert "φ(t) + φ(1-t) = 1: not met, found 0.995" in str(check_phi("pseudo"))


def test_an_own_quintic_system_gives_c2_interpolation():
    x = np.linspace(0, 2, 9)
    f = MonotoneInterpolator(x, x**3 + x, continuity=2, basis=ScipyBernstein())
    assert f(T, 2) == pytest.approx(6 * T, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"phi": lambda t: t}, r"\(iii\)"),
        ({"phi": lambda t: np.interp(t, [0, 1], [0, 1])}, "Cannot differentiate|real numbers"),
        ({"phi": lambda t, nu: t[:1]}, "must return shape"),
        ({"basis": lambda degree, t, nu: np.ones((len(t), 2))}, "must return shape"),
        ({"basis": lambda t: t}, "function of"),
    ],
)
def test_bad_objects_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        SigmaCurve(ARCH, **options)(T)
