"""Few control points from many samples. Distances are measured by the oracle, on fine polylines."""

import re

import numpy as np
import oracle
import pytest
from scipy.interpolate import BPoly, splev, splprep
from sigma_bezier.core import simplify
from sigma_bezier.core.splines.modes.fair import fair_batch
from sigma_bezier.core.splines.modes.through import through_segments

MODES = ["FAIR", "SPLINE", "PIECES", "BEZIER", "THROUGH"]
T = np.linspace(0, 1, 300)
TURN = np.arange(300) * 2 * np.pi / 300
WAVE = np.c_[6 * T, np.sin(9 * T)]
SPIRAL = np.c_[T * np.cos(15 * T), T * np.sin(15 * T), T]
TREFOIL = np.c_[(2 + np.cos(3 * TURN)) * np.cos(2 * TURN), (2 + np.cos(3 * TURN)) * np.sin(2 * TURN), np.sin(3 * TURN)]
CYCLOID = np.c_[12 * T - np.sin(12 * T), 1 - np.cos(12 * T)]
SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])


def filled(points, cyclic, each):
    ring = np.vstack([points, points[:1]]) if cyclic else points
    at = np.arange((len(ring) - 1) * each + 1) / each
    return np.stack([np.interp(at, np.arange(len(ring)), column) for column in ring.T], axis=1)


def line_of(points, mode, cyclic):
    if mode in ("BEZIER", "SPLINE"):
        return oracle.dense(points, mode=mode, cyclic=cyclic, count=801 if mode == "BEZIER" and not cyclic else 81)
    if mode == "FAIR":
        pieces = fair_batch(points[None], cyclic)[0][0]
    elif mode == "THROUGH":
        pieces = through_segments(points, cyclic, 1, False)
    else:
        pieces = points[(3 * np.arange(len(points) // 3)[:, None] + np.arange(4)) % len(points)]
    return BPoly(pieces.swapaxes(0, 1), np.arange(len(pieces) + 1))(np.linspace(0, len(pieces), 100 * len(pieces) + 1))


def apart(line, samples, cyclic=False):
    """Both ways, as a share of the diagonal."""
    trace = filled(samples, cyclic, max(2, 600 // len(samples)))
    return max(oracle.distances(line, trace).max(), oracle.distances(trace, line).max()) / oracle.diagonal(samples)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("samples", "cyclic", "tolerance"),
    [(WAVE, False, 0.002), (SPIRAL, False, 0.0005), (TREFOIL, True, 0.002), (CYCLOID, False, 0.005)],
    ids=["wave", "spiral", "trefoil", "cusp"],
)
def test_it_stays_within_the_tolerance_both_ways(samples, cyclic, tolerance, mode):
    points = simplify(samples, tolerance, mode=mode, cyclic=cyclic)
    assert points.shape[1] == samples.shape[1] and len(points) < 50
    assert apart(line_of(points, mode, cyclic), samples, cyclic) <= tolerance
    assert cyclic or (points[[0, -1]] == samples[[0, -1]]).all()


@pytest.mark.parametrize("mode", ["FAIR", "SPLINE", "PIECES"])
def test_long_edges_hairpins_and_repeats(rng, mode):
    samples = np.vstack([rng.normal(size=(6, 3)), [[3, 0, 0], [3, 0, 0], [5, 0, 0], [3.5, 0, 0]]])
    assert apart(line_of(simplify(samples, mode=mode), mode, False), samples) <= 0.002


def test_a_hairpin_at_the_seam():
    samples = np.array([[-1.09524617, -0.25448315], [1.06338904, 1.59577091], [-1.09328449, -0.2532535]])
    assert apart(line_of(simplify(samples, mode="SPLINE", cyclic=True), "SPLINE", True), samples, True) <= 0.002


def test_a_random_walk_with_corners_too_near_to_tell_apart():
    samples = np.random.default_rng(1393).normal(size=121)[1:].reshape(60, 2).cumsum(axis=0)
    assert apart(line_of(simplify(samples, mode="PIECES"), "PIECES", False), samples) <= 0.002


def test_a_long_closed_curve_is_solved_in_stretches():
    turn = np.arange(3000) * 2 * np.pi / 3000
    samples = (4 + np.cos(30 * turn))[:, None] * np.c_[np.cos(turn), np.sin(turn)]
    samples = np.c_[samples, np.sin(30 * turn)]
    points = simplify(samples, cyclic=True)
    assert 60 < len(points) < 100
    assert apart(line_of(points, "FAIR", True), samples, True) <= 0.002


def splprep_count(samples, cyclic, tolerance):
    ring = np.vstack([samples, samples[:1]]) if cyclic else samples
    for share in np.geomspace(0.7, 0.1, 12):
        spline = splprep(ring.T, s=len(ring) * (share * tolerance * oracle.diagonal(ring)) ** 2, per=cyclic)[0]
        if apart(np.transpose(splev(np.linspace(0, 1, 1500), spline)), samples, cyclic) <= tolerance:
            return len(spline[0]) - 4 - 3 * cyclic
    raise AssertionError("splprep did not reach the tolerance")


@pytest.mark.filterwarnings("ignore:Setting x")
def test_fair_needs_fewer_points_than_splprep():
    flat = np.exp(2 * T)[:, None] * np.c_[np.cos(20 * T), np.sin(20 * T)]
    cases = [(SPIRAL, False), (flat, False), (TREFOIL, True)]
    ours = sum(len(simplify(samples, cyclic=cyclic)) for samples, cyclic in cases)
    assert ours <= 0.8 * sum(splprep_count(samples, cyclic, 0.002) for samples, cyclic in cases)


@pytest.mark.parametrize(("mode", "count"), list(zip(MODES, [2, 2, 4, 2, 2], strict=True)))
def test_a_line_gets_the_fewest_points_and_stays_flat(mode, count):
    points = simplify(np.c_[T, 2 * T, 0 * T + 7], mode=mode)
    assert len(points) == count and (points[:, 2] == 7).all()


@pytest.mark.parametrize("mode", ["FAIR", "SPLINE", "PIECES"])
def test_noise_is_averaged(rng, mode):
    noisy = SPIRAL + rng.uniform(-1, 1, SPIRAL.shape) * 0.001 * oracle.diagonal(SPIRAL)
    points = simplify(noisy, 0.004, mode=mode)
    assert len(points) <= 1.35 * len(simplify(SPIRAL, 0.004, mode=mode))
    assert apart(line_of(points, mode, False), noisy) <= 0.004


def test_jitter_that_is_longer_than_the_steps_is_averaged(rng):
    noisy = oracle.circle(5000) + rng.normal(size=(5000, 3)) * 0.002
    points = simplify(noisy, 0.005, cyclic=True)
    assert len(points) == 3
    assert np.linalg.norm(line_of(points, "FAIR", True), axis=1) == pytest.approx(1, abs=0.002)


def test_pieces_keep_corners_and_are_smooth_elsewhere():
    points = simplify(np.roll(filled(SQUARE, True, 40)[:-1], 17, axis=0), mode="PIECES", cyclic=True)
    assert points[::3] == pytest.approx(SQUARE, abs=1e-12)

    samples = np.vstack([WAVE, WAVE[-1] + np.outer(T[1:], [0, 3])])
    points = simplify(samples, mode="PIECES")
    arriving, leaving = points[3:-1:3] - points[2:-2:3], points[4::3] - points[3:-1:3]
    turns = abs(np.angle((leaving @ [1, 1j]) / (arriving @ [1, 1j])))
    assert points[-4] == pytest.approx(WAVE[-1], abs=1e-12)
    assert turns[-1] > 1 and turns[:-1].max() < 1e-9


@pytest.mark.parametrize("mode", MODES)
def test_more_points_come_nearer(mode):
    fits = [simplify(WAVE, count=count, mode=mode) for count in (4, 13)]
    assert [len(points) for points in fits] == [4, 13]
    coarse, fine = (apart(line_of(points, mode, False), WAVE) for points in fits)
    assert fine < 0.002 < coarse


def test_a_count_finds_the_curve_that_was_sampled():
    cubic = np.array([[0, 0, 0], [1, 2, 0], [3, 2, 1], [4, 0, 0.5]])
    assert simplify(oracle.curve(cubic, T**1.5), count=4, mode="BEZIER") == pytest.approx(cubic, abs=0.02)


def test_what_a_mode_cannot_reach_is_refused_with_its_best(rng):
    samples = rng.normal(size=(14, 2))
    with pytest.raises(ValueError, match=r"Bézier mode cannot come within 0\.01%") as refusal:
        simplify(samples, 1e-4, mode="BEZIER")
    best = float(re.search(r"best is ([\d.]+)%", str(refusal.value))[1]) / 100
    assert apart(line_of(simplify(samples, best, mode="BEZIER"), "BEZIER", False), samples) <= best


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (WAVE, {"tolerance": 0}, "tolerance"),
        (WAVE, {"tolerance": 0.01, "count": 5}, "not both"),
        (WAVE, {"count": 1}, "count"),
        (WAVE, {"count": 2, "cyclic": True}, "count"),
        (WAVE, {"count": 6, "mode": "PIECES"}, "4, 7, 10"),
        (WAVE, {"mode": "CORNERS"}, "use one of"),
        (WAVE[:1], {}, "at least 2"),
        (0 * WAVE, {}, "same position"),
        (T, {}, "shape"),
        ([[0, 0], [np.nan, 1]], {}, "NaN"),
    ],
)
def test_bad_input(samples, options, message):
    with pytest.raises(ValueError, match=message):
        simplify(samples, **options)


@pytest.mark.parametrize("count", [1000, 10_000])
@pytest.mark.parametrize("mode", ["FAIR", "SPLINE", "PIECES"])
def test_noise_above_the_tolerance_is_refused_with_one_that_works(count, mode, rng):
    x = np.linspace(0, 12, count)
    samples = np.c_[x, np.sin(x), 0 * x] + rng.normal(0, 0.03, (count, 3))
    with pytest.raises(ValueError, match="noise") as refusal:
        simplify(samples, 0.002, mode=mode)
    share = float(re.search(r"try ([\d.]+)%", str(refusal.value))[1]) / 100
    assert 3 * 0.03 < 12 * share < 8 * 0.03
    assert len(simplify(samples, share, mode=mode)) < count / 10


def test_many_samples_never_become_more_points():
    stairs = np.repeat(np.arange(31.0), 2)
    corners = np.c_[stairs[1:], stairs[:-1]]
    samples = np.insert(corners, np.arange(1, len(corners)), (corners[1:] + corners[:-1]) / 2, axis=0)
    with pytest.raises(ValueError, match="121 points would become"):
        simplify(samples, 0.0005)
