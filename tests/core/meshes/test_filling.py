"""Fill on surfaces whose equations are known."""

import numpy as np
import pytest
from borders import assert_closes, lathed, surroundings
from sigma_bezier.core.geometry.quads import area_vectors
from sigma_bezier.core.meshes.fill.fill import filled


def patched(grid, sigma=1.0):
    around = surroundings(grid)
    patch = filled(around, sigma, 0)
    assert_closes(around, patch)
    return patch


def dome(count):
    latitudes = np.pi / 2 - 0.4 - np.arange(3, -1, -1) * 0.12
    return lathed(np.cos(latitudes), np.sin(latitudes), count)


@pytest.mark.parametrize("count", [12, 15, 24])
def test_a_sphere_is_continued_with_at_most_one_triangle(count):
    patch = patched(dome(count))
    depth = 1 - np.cos(0.4)
    assert np.linalg.norm(patch.points, axis=1) == pytest.approx(1, abs=depth / 5)
    assert sum(len(set(face)) == 3 for face in patch.faces.tolist()) == count % 2


def test_sigma_moves_the_patch_straight_from_flat():
    flat, half, full = (patched(dome(16), sigma).points for sigma in (0, 0.5, 1))
    assert flat[:, 2] == pytest.approx(np.cos(0.4))
    assert half == pytest.approx((flat + full) / 2)


def test_a_star_in_a_plane_is_covered_once():
    star = 1 + 0.4 * np.cos(5 * np.arange(40) * np.pi / 20)
    patch = patched(lathed([star + 0.3, star], [0, 0], 40))
    areas = area_vectors(patch.corners)[:, 2]
    assert areas.min() > 0
    assert areas.sum() == pytest.approx((star * np.roll(star, 1)).sum() * np.sin(np.pi / 20) / 2)


def test_the_outer_border_of_a_sheet_is_refused():
    with pytest.raises(ValueError, match="outer border"):
        patched(lathed([0.5, 1], [0, 0]))
