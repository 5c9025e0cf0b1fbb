"""The paper's properties, over every registered base system and φ."""

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import nnls
from sigma_bezier.core import SigmaCurve, check_basis, check_phi, sigma_basis
from sigma_bezier.core.blending.bases import BASES, as_base
from sigma_bezier.core.blending.phi import PHIS

T = np.linspace(0, 1, 65)
pytestmark = [
    pytest.mark.parametrize("phis", list(PHIS), ids=lambda family: family.name),
    pytest.mark.parametrize("bases", list(BASES), ids=lambda family: family.name),
]
quick = settings(max_examples=8)


def draw_spec(data, family, same=False):
    values = []
    for p in family.parameters:
        high = p.soft_high or p.high
        numbers = st.sampled_from(range(p.low, high + 1, 2)) if p.whole else st.floats(p.low, high)
        values.append(values[0] if same and values else data.draw(numbers))
    return family.spec(*values)


def draw_system(data, phis, bases, same=False):
    system = {"phi": draw_spec(data, phis), "basis": draw_spec(data, bases, same), "sigma": data.draw(st.floats(0, 1))}
    degree = as_base(system["basis"]).degree or data.draw(st.integers(1, 9))
    return system, degree, np.random.default_rng(data.draw(st.integers(0, 999))).normal(size=(degree + 1, 3))


@quick
@given(data=st.data())
def test_non_negative_partition_of_unity_that_interpolates_the_ends(data, phis, bases):
    system, degree, _ = draw_system(data, phis, bases)
    values = sigma_basis(degree, T, **system)
    assert values.min() >= -1e-14
    assert values.sum(axis=1) == pytest.approx(1, abs=1e-14)
    assert values[[0, -1]] == pytest.approx(np.eye(degree + 1)[[0, -1]], abs=1e-14)


@quick
@given(data=st.data())
def test_symmetric_unless_phi_is_pseudo(data, phis, bases):
    system, degree, _ = draw_system(data, phis, bases, same=True)
    values = sigma_basis(degree, T, **system)
    gap = abs(values - values[::-1, ::-1]).max()
    assert check_phi(system["phi"])["symmetric"] == (phis.name != "pseudo")
    assert gap <= (0.005 if phis.name == "pseudo" else 1e-13)


@quick
@given(data=st.data())
def test_end_tangents_are_sigma_times_the_bases_and_points_move_straight(data, phis, bases):
    system, _, points = draw_system(data, phis, bases)
    curve, chord, full = (SigmaCurve(points, **{**system, "sigma": sigma}) for sigma in (system["sigma"], 0, 1))
    assert curve([0, 1], 1) == pytest.approx(curve.sigma * full([0, 1], 1), abs=1e-11)
    assert curve(T) == pytest.approx((1 - curve.sigma) * chord(T) + curve.sigma * full(T), abs=1e-13)
    assert abs(np.cross(chord(T) - points[0], points[-1] - points[0])).max() < 1e-13


@quick
@given(data=st.data())
def test_linearly_independent_exactly_when_sigma_is_positive(data, phis, bases):
    system, degree, _ = draw_system(data, phis, bases)
    assert (
        np.linalg.matrix_rank(sigma_basis(degree, T, **{**system, "sigma": max(system["sigma"], 1e-3)})) == degree + 1
    )
    assert np.linalg.matrix_rank(sigma_basis(degree, T, **{**system, "sigma": 0})) == 2


@quick
@given(data=st.data())
def test_increasing_phi_preserves_monotonicity_and_diminishes_length_and_hodograph(data, phis, bases):
    system, degree, points = draw_system(data, phis, bases)
    if not check_phi(system["phi"])["increasing"]:
        assert phis.name == "sine"
        system["phi"] = "sine(1)"
    assert check_basis(system["basis"], degree)["monotone"]
    assert np.diff(SigmaCurve(np.sort(points, axis=0), **system)(T), axis=0).min() >= -1e-13
    curve = SigmaCurve(points, **system)
    assert curve.length() <= oracle.polyline_length(points) * (1 + 1e-9)
    assert max(nnls(np.diff(points, axis=0).T, tangent)[1] for tangent in curve(T[::8], 1)) < 1e-9
