"""Bridge on surfaces of revolution, and the input that each of its guards is there for."""

import numpy as np
import pytest
from borders import assert_closes, lathed, surroundings
from sigma_bezier.core.meshes.bridge.bridge import BridgeOptions, bridged

TURNS = np.arange(16) * np.pi / 8


def rows(lower, upper, segments=0, sigma=1.0, reach=1.0):
    """The rings of the bridge between two grids, with both borders."""
    around = surroundings(lower, upper[:, ::-1])
    band = bridged(around, BridgeOptions(segments, sigma, 0, reach, False), None, lambda: False)
    assert_closes(around, band)
    return np.vstack([around.rim, band.points])[band.table]


def radii(points):
    return np.hypot(points[..., 0], points[..., 1])


def test_a_band_of_a_sphere_comes_back():
    latitudes = np.arange(-5, -1) * np.pi / 16
    found = rows(*(lathed(np.cos(latitudes), side * np.sin(latitudes)) for side in (1, -1)))
    expected = np.arange(-2, 3) * np.pi / 16
    assert found == pytest.approx(lathed(np.cos(expected), np.sin(expected)), abs=1e-6)


def test_a_vase_runs_on_and_sigma_straightens_it():
    def vase(heights):
        return lathed(2 + np.sin(heights) / 2, heights)

    lower, upper = vase(np.arange(4) / 4), vase(2.5 - np.arange(4) / 4)
    found = rows(lower, upper)
    assert radii(found) == pytest.approx(2 + np.sin(found[..., 2]) / 2, abs=2e-3)
    assert rows(lower, upper, 4, sigma=0) == pytest.approx(np.linspace(lower[-1], upper[-1], 5))


def test_unequal_rings_are_joined_without_a_twist():
    found = rows(lathed([1, 1], [-0.2, 0], 24), np.roll(lathed([1, 1], [0.6, 0.4], 16), 5, axis=1))
    assert np.linalg.norm((found[-1] - found[0])[:, :2], axis=1).max() < np.pi / 16 + np.pi / 24


def test_a_handle_keeps_its_thickness():
    post = lathed([0.3, 0.3], [-0.2, 0])
    found = rows(post, (post + np.array([3, 0, 0]))[:, ::-1])
    centres = found.mean(axis=1, keepdims=True)
    assert np.linalg.norm(found - centres, axis=2) == pytest.approx(0.3, rel=0.02)
    assert centres[..., 2].max() > 1


def test_rails_do_not_turn_back_where_a_slanted_gap_is_narrow():
    depths, flare = np.arange(3.0, -1, -1)[:, None], [1.3, 1.2, 1.05, 1]
    gaps = 0.05 + (1 - np.cos(TURNS)) / 2
    found = rows(lathed(flare, -depths), lathed(flare, gaps + depths), 4)
    assert np.diff(found[..., 2], axis=0).min() > 0


def test_the_noise_of_a_border_is_not_doubled(rng):
    noise, heights = 0.02, np.arange(4) / 4
    errors = []
    for _ in range(8):
        grids = (lathed(1 + rng.normal(0, noise, (4, 32)), each, 32) for each in (heights - 0.75, 1.75 - heights))
        errors.append(radii(rows(*grids, 4)[1:-1]) - 1)
    assert np.sqrt(np.mean(np.square(errors))) < 1.75 * noise


def test_a_small_bead_does_not_swell_across_a_wide_gap():
    bead, heights = [1, 1.2, 1, 1], np.arange(4) / 10
    found = rows(lathed(bead, heights - 0.3), lathed(bead, 1.8 - heights))
    assert abs(radii(found) - 1).max() < 0.3


def test_rails_whose_lines_converge_do_not_cross():
    """The vertices of the borders lie in close pairs, and the two lines of each pair head for each other."""
    depths = np.arange(3.0, -1, -1)[:, None] / 5
    turns = TURNS + (-1) ** np.arange(16) * (0.18 - 0.3 * depths)
    lower, upper = (np.stack([np.cos(turns), np.sin(turns), z + 0 * turns], axis=-1) for z in (-depths, 1 + depths))
    found = rows(lower, upper, 5, reach=2)
    assert np.diff(np.unwrap(np.arctan2(found[..., 1], found[..., 0])), axis=1).min() > 0
