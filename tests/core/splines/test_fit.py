import numpy as np
import oracle
import pytest
from oracle import ARCH, PHI_SPECS, WAVE
from sigma_bezier.core.blending.bases import as_base
from sigma_bezier.core.blending.phi import as_phi
from sigma_bezier.core.blending.segments import Segments
from sigma_bezier.core.splines.cubics.build import build_shape
from sigma_bezier.core.splines.cubics.fit import fit_cubics
from sigma_bezier.core.splines.polygons import Polygons
from sigma_bezier.core.splines.settings import Settings

U = np.linspace(0, 1, 101)


def fitted(points, phi="cubic", basis="bernstein", tolerance=1e-4):
    """The fit, and each piece's largest error over σ as a share of the tolerance."""
    size = tolerance * oracle.diagonal(points)
    fit = fit_cubics(Segments(points[None], as_phi(phi), as_base(basis)), np.array([size]))
    assert [0, *fit.stop] == [*fit.start, 1]
    t = np.minimum(fit.start[:, None] + (fit.stop - fit.start)[:, None] * U, 1)
    cubic, errors = np.transpose(oracle.base("bernstein", 3, U)), []
    for sigma in (0, 0.5, 1):
        exact = oracle.curve(points, t.ravel(), sigma, phi, basis).reshape(*t.shape, -1)
        errors.append(np.linalg.norm(cubic @ (sigma * fit.curve + (1 - sigma) * fit.chord) - exact, axis=2).max(axis=1))
    return fit, np.max(errors, axis=0) / size


@pytest.mark.parametrize("count", [2, 3, 4])
def test_low_degrees_are_one_exact_piece(count):
    fit, errors = fitted(WAVE[:count])
    assert len(fit.start) == 1
    assert errors.max() < 1e-10


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("phi", [*PHI_SPECS, "sine(31)", "polynomial(301)"])
def test_the_tolerance_holds_with_few_pieces(phi, tolerance):
    fit, errors = fitted(WAVE, phi, tolerance=tolerance)
    assert errors.max() <= 1
    # The error grows as the fourth power of the width, so this sum estimates the fewest pieces possible.
    assert len(fit.start) <= 1.25 * (errors**0.25).sum() + 1


@pytest.mark.parametrize("count", [5, 35, 68, 200, 1100])
def test_high_degrees(count, rng):
    assert fitted(rng.normal(size=(count, 3)))[1].max() <= 1


@pytest.mark.parametrize("place", [3, 40, 333, 990])
def test_one_stray_point_among_a_thousand_is_seen(place):
    points = np.linspace([0, 0, 0], [10, 0, 0], 1000)
    points[place, 1] = 1
    assert fitted(points)[1].max() <= 1


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize(
    "basis",
    [
        *(f"p_bezier({g})" for g in (0, 1e-9, 1e-4, 0.05, 0.5)),
        "lambda_mu(1000, 1000)",
        "lambda_mu(0, 100000)",
        "yan(-1)",
    ],
)
def test_corners_and_steep_ends(basis, tolerance):
    assert fitted(ARCH, "sine", basis, tolerance)[1].max() <= 1


def test_the_polygon_itself_takes_three_pieces():
    assert len(fitted(ARCH, basis="p_bezier(0)")[0].start) == 3


@pytest.mark.parametrize(("count", "cyclic"), [(2, False), (3, False), (5, False), (9, False), (3, True), (8, True)])
def test_spline_mode_is_scipys_b_spline(count, cyclic, rng):
    points = rng.normal(size=(count, 3))
    shape = build_shape(Polygons.of(points, cyclic), Settings(mode="SPLINE"))
    assert shape.curve == pytest.approx(oracle.bspline_pieces(points, cyclic), abs=1e-13)


def test_mixed_polygons_keep_their_order():
    lists = [WAVE, ARCH + 9, oracle.circle(5), ARCH[:2, :2], WAVE - 9]
    shape = build_shape(Polygons.of(lists, [False, False, True, False, False]), Settings(phi="sine"))
    firsts = shape.curve[np.cumsum(shape.counts) - shape.counts, 0]
    expected = [WAVE[0], ARCH[0] + 9, oracle.bspline_pieces(lists[2], True)[0, 0], ARCH[0], WAVE[0] - 9]
    assert firsts == pytest.approx(np.array(expected))


def test_progress_rises_from_zero_toward_one(rng):
    shares = []
    build_shape(Polygons.of(rng.normal(size=(40, 9, 3))), Settings(phi="sine", mode="THROUGH"), shares.append)
    assert shares == sorted(shares)
    assert shares[0] == 0 and 0.4 < shares[-1] < 1


def test_too_many_pieces_and_jumps_are_refused(rng):
    with pytest.raises(ValueError, match="Too many Bézier pieces"):
        build_shape(Polygons.of(rng.normal(size=(5000, 4, 3))), Settings(phi="sine(101)", tolerance=1e-6))
    with pytest.raises(ValueError, match=r"near t = 0\.3"):
        build_shape(Polygons.of(ARCH), Settings(phi="max(0, min(1, (t - 0.3001) * 1e300))"))
