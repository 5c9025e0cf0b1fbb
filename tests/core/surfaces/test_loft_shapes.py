"""Lofts that stay between their sections, and join corners to corners."""

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation
from sigma_bezier.core.surfaces.lofts.loft import loft_wall
from sigma_bezier.core.surfaces.lofts.section_corners import find_corners

STEPS = 16


def ring(radius=1.0, z=0.0, x=0.0, y=0.0, count=24):
    angles = np.arange(count) * 2 * np.pi / count
    return np.c_[x + radius * np.cos(angles), y + radius * np.sin(angles), np.full(count, z)]


def polygon(corners, counts, z=0.0):
    """With `counts` edges on each side."""
    sides = zip(corners, np.roll(corners, -1, axis=0), np.resize(counts, len(corners)), strict=True)
    flat = np.vstack([np.linspace(a, b, count, endpoint=False) for a, b, count in sides])
    return np.c_[flat, np.full(len(flat), z)]


def box(width, depth):
    return np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * [width / 2, depth / 2]


def aerofoil(chord, x, y, z=0.0):
    angles = np.arange(24) * np.pi / 12
    along = (1 + np.cos(angles)) / 2
    thickness = 0.16 * np.sign(np.sin(angles)) * np.sqrt(along) * (1 - along)
    return np.c_[x + chord * along, np.full(24, y), z + chord * thickness]


def station(x, beam, keel, sheer, start=0.0):
    angles = np.linspace(start, np.pi, 13)
    return np.c_[np.full(13, x), beam * np.cos(angles), sheer - (sheer - keel) * np.sin(angles) ** 0.6]


def kept(sections, rings=True, steps=STEPS, **options):
    """The surface at σ = 1."""
    return loft_wall(sections, rings, steps=steps, no_overshoot=True, match_corners=True, **options).grids[1]


def radii(points):
    return np.hypot(points[..., 0], points[..., 1])


def assert_between(values, slack=1e-9):
    """Each row's values lie between those of the sections on either side."""
    for start in range(0, len(values) - 1, STEPS):
        span = values[start : start + STEPS + 1]
        assert (span >= span[[0, -1]].min(axis=0) - slack).all() and (span <= span[[0, -1]].max(axis=0) + slack).all()


def on_path(centres, ways, radius):
    return [c + ring(radius) @ np.linalg.svd([way])[2][[1, 2, 0]] for c, way in zip(centres, ways, strict=True)]


STATIONS = [(0, 0.7, 0.3, 1), (1, 1, 0, 0.9), (4, 1, 0, 0.9), (5, 0.6, 0.1, 1.1)]
THINGS = {
    "bottle": ([ring(r, z) for z, r in ((0, 1), (4, 1), (4.5, 0.4), (6, 0.4))], True),
    "duct": ([polygon(box(2, 2), 1, z) for z in (0, 1)] + [ring(0.7, z, 0.5) for z in (2, 3)], True),
    "wing": ([aerofoil(2, 0, 0), aerofoil(2, 0.8, 2), aerofoil(0.7, 1.9, 6, 0.8)], True),
    "hull": ([*(station(*one) for one in STATIONS), [(6, 0, 1.3)]], False),
    "horn": ([ring(1, 0), ring(0.8, 1, 0.5), ring(0.5, 2, 1, 0.6), ring(0.4, 3, 0.7, 1)], True),
}


def test_a_bottle_has_a_straight_body_and_neck():
    surface = kept(THINGS["bottle"][0])
    assert_between(radii(surface))
    assert (np.diff(surface[..., 2], axis=0) > 0).all()


def test_any_profile_stays_between_its_rings(rng):
    for _ in range(20):
        heights, sizes = (10 ** rng.uniform(-2, 1, 7)).cumsum(), rng.uniform(0.1, 3, 7)
        surface = kept(list(map(ring, sizes, heights)))
        assert_between(radii(surface))
        assert_between(surface[..., 2])
        assert np.ptp(radii(surface), axis=1).max() < 1e-9


def test_cones_and_spheres_get_no_terraces():
    cone = kept([ring(1 + z / 2, z) for z in (0, 0.2, 1, 3)])
    assert radii(cone) == pytest.approx(1 + cone[..., 2] / 2)
    sphere = kept([ring(np.cos(angle), np.sin(angle)) for angle in np.radians([-90, -50, -25, 0, 45, 90])])
    assert np.linalg.norm(sphere, axis=2) == pytest.approx(1, abs=0.003)


@pytest.mark.parametrize("sweep", [0, 0.8])
@pytest.mark.parametrize("tip", [(0.7, 1.9, 6, 0.8), (0.5, 1, 4, 0), (1, 4, 5, -1.5)])
def test_a_cranked_wing_keeps_its_constant_chord(sweep, tip):
    surface = kept([aerofoil(2, 0, 0), aerofoil(2, sweep, 2), aerofoil(*tip)])
    inner = surface[: STEPS + 1]
    assert np.ptp(inner[..., 0], axis=1) == pytest.approx(2, rel=1e-3)
    assert inner[..., 2] == pytest.approx(np.broadcast_to(inner[0, :, 2], inner.shape[:2]), abs=0.004)
    assert_between(surface[..., 0].min(axis=1), 0.004)
    assert_between(surface[..., 0].max(axis=1), 0.004)


def test_a_leading_edge_stays_straight_where_only_the_dihedral_changes():
    nose = kept([aerofoil(2, 0, 0), aerofoil(2, 1.2, 3), aerofoil(2, 2.4, 6, 0.6)])[:, 12]
    assert nose[:, 0] == pytest.approx(0.4 * nose[:, 1], abs=0.02)


@pytest.mark.parametrize("start", [0, np.pi / 2], ids=["whole", "half"])
def test_a_hull_stays_above_its_keel_and_ends_at_its_bow(start):
    surface = kept([*(station(*one, start) for one in STATIONS), [(6, 0, 1.3)]], rings=False)
    for axis in range(3):
        assert_between(surface[..., axis].min(axis=1), 0.005)
        assert_between(surface[..., axis].max(axis=1), 0.005)
    assert abs(surface[:, 0 if start else 6, 1]).max() < 1e-6


@pytest.mark.parametrize("rings", [False, True], ids=["open", "decked"])
def test_a_hull_that_narrows_as_it_rises_gets_no_waist(rings):
    stations = [(0, 0.62, 0.25, 0.8), (1.6, 0.85, 0, 0.75), (3.2, 0.62, 0.05, 0.88), (4, 0.26, 0.3, 1)]
    x, beam, _ = kept([station(*one) for one in stations], rings)[:, 0].T
    assert np.diff(np.diff(beam) / np.diff(x)).max() < 0.005


@pytest.mark.parametrize("height", [0.05, 1, 5])
def test_a_tip_ends_at_its_tip(height):
    surface = kept([ring(), ring(z=3), [(0, 0, 3 + height)]])
    assert surface[..., 2].max() == 3 + height and radii(surface).max() == pytest.approx(1)


@pytest.mark.parametrize("path", [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 0), (2, 1)], [(0, 0), (1, 1), (3, 1), (3, 0)]])
def test_offset_rings_stay_near_the_lines_between_them(path):
    centres = kept([ring(1, z, x, y) for z, (x, y) in enumerate(path)]).mean(axis=1)
    for angle in np.linspace(0, np.pi, 12):
        assert_between(centres @ [np.cos(angle), np.sin(angle), 0], 0.02)


def test_drifting_ellipses_stay_within_their_neighbours_in_every_direction(rng):
    for _ in range(20):
        sizes, drifts = rng.uniform(0.5, 1, (5, 3)), rng.normal(0, 0.5, (5, 3)) * [1, 1, 0]
        surface = kept(
            [ring() * size + drift + [0, 0, z] for z, (size, drift) in enumerate(zip(sizes, drifts, strict=True))]
        )
        reach = (surface @ ring(count=50).T).max(axis=1)
        outermost = np.maximum(reach[:-1:STEPS], reach[STEPS::STEPS]).repeat(STEPS, axis=0)
        assert (reach[:-1] - outermost).max() < 0.02 * sizes[:, :2].max()


@pytest.mark.parametrize("thing", THINGS)
def test_it_is_smooth_across_sections(thing):
    edges = np.diff(kept(*THINGS[thing], steps=1000), axis=0)
    edges /= np.linalg.norm(edges, axis=2, keepdims=True)
    assert (edges[999:-1:1000] * edges[1000::1000]).sum(axis=2).min() > np.cos(np.radians(1))


@pytest.mark.parametrize("thing", THINGS)
def test_it_does_not_depend_on_how_the_model_is_turned(rng, thing):
    sections, rings = THINGS[thing]
    turn = Rotation.from_rotvec(rng.normal(size=3)).as_matrix()
    moved = kept([(100 * (np.asarray(one) @ turn + 3)).astype(np.float32) for one in sections], rings)
    # Sections as symmetric as these can be matched in several ways that give one surface.
    found = ((moved / 100 - 3) @ turn.T).reshape(-1, 3)
    assert KDTree(kept(sections, rings).reshape(-1, 3)).query(found)[0].max() < 1e-3


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("degrees", [(0, 120, 240), (0, 90, 180, 270), (0, 20, 50, 140, 170, 260)])
def test_a_torus_keeps_its_radius(closed, degrees):
    section = ring(0.6, x=1)[:, [0, 2, 1]]
    surface = kept([Rotation.from_euler("z", angle, degrees=True).apply(section) for angle in degrees], closed=closed)
    assert np.hypot(radii(surface) - 1, surface[..., 2]) == pytest.approx(0.6, abs=0.003)


def test_an_elbow_between_straight_runs_is_exact():
    centres = np.array([(2, -5, 0), (2, 0, 0), (0, 2, 0), (-1, 2, 0)])
    x, y, z = kept(on_path(centres, [(0, 1, 0), (0, 1, 0), (-1, 0, 0), (-1, 0, 0)], 0.8)).T
    assert np.hypot(np.hypot(x.clip(0), y.clip(0)) - 2, z) == pytest.approx(0.8, abs=0.001)


def test_a_coil_keeps_its_radius():
    def helix(t):
        return np.c_[2 * np.cos(t), 2 * np.sin(t), 0.5 * t]

    t = np.arange(9) * np.pi / 4
    surface = kept(on_path(helix(t), helix(t + 1e-6) - helix(t - 1e-6), 0.5))
    assert KDTree(helix(np.linspace(0, t[-1], 5000))).query(surface)[0] == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize("slants", [(0, 0, 0.8), (0, 0.8, 0), (0.5, 0.5, 0), (-0.5, 0, 0.5)])
def test_slanted_cuts_leave_a_pipe_straight(slants):
    sections = [ring(z=3 * k) + np.outer(ring()[:, 0], [0, 0, slant]) for k, slant in enumerate(slants)]
    assert radii(kept(sections)) == pytest.approx(1, abs=0.02)


def test_a_twisted_column_keeps_its_radius():
    assert radii(kept([ring(z=z) for z in range(4)], twist=4)) == pytest.approx(1, abs=0.002)


def test_what_counts_as_a_corner():
    assert find_corners(polygon(box(4, 1), 3), True).nonzero()[0].tolist() == [0, 3, 6, 9]
    assert find_corners(ring(count=6), True).all()
    assert find_corners(aerofoil(1, 0, 0), True).nonzero()[0].tolist() == [0]
    assert find_corners(polygon(box(1, 1), 2)[:5], False).nonzero()[0].tolist() == [2]
    assert find_corners(polygon(box(1, 1), 2).repeat(2, axis=0), True).sum() == 4
    for smooth in (ring(count=8), ring(count=16) * [4, 1, 1]):
        assert not find_corners(smooth, True).any() and not find_corners(smooth[:5], False).any()


@pytest.mark.parametrize("rings", [True, False])
@pytest.mark.parametrize("counts", [(1, 4), ((6, 2), 4), ((9, 1), (1, 7), 3), (2, (1, 5, 2, 3), 1, (8, 1, 1, 1))])
def test_corners_meet_corners_whatever_the_counts(rng, rings, counts):
    outlines = [box(4, 1), box(2, 2), box(1, 5), box(3, 2)][: len(counts)]
    sections = [polygon(outline, count, z) for z, (outline, count) in enumerate(zip(outlines, counts, strict=True))]
    if rings:
        sections = [np.roll(one, rng.integers(len(one)), axis=0) for one in sections]
    else:
        sections = [one[: np.resize(count, 3).sum() + 1] for one, count in zip(sections, counts, strict=True)]
    sections = [one[:: rng.choice([1, -1])] for one in sections]
    rows = loft_wall(sections, rings, steps=1, match_corners=True).grids[0]
    columns = [KDTree(row[:, :2]).query(outline)[1].tolist() for row, outline in zip(rows, outlines, strict=True)]
    assert all(one == columns[0] for one in columns)
    for row, points in zip(rows, sections, strict=True):
        assert KDTree(row).query(points)[0].max() == 0
        assert np.linalg.norm(np.diff(row, axis=0), axis=1).min() > 0.01


def test_each_corner_of_a_triangle_meets_one_of_a_square():
    triangle = polygon(ring(count=3)[:, :2], 5, 1)
    wall = loft_wall([polygon(box(2, 2), 4), triangle], True, match_corners=True)
    assert wall.corners.all(axis=0).sum() == 3


@pytest.mark.parametrize("rings", [True, False])
def test_rough_sections_keep_their_points_and_their_length(rng, rings):
    for _ in range(30):
        sections = [rng.normal(size=(count, 3)).cumsum(axis=0) for count in rng.integers(3, 25, 4)]
        surface = kept(sections, rings, steps=2)
        assert np.isfinite(surface).all()
        for row, points in zip(surface[::2], sections, strict=True):
            assert KDTree(row).query(points)[0].max() == 0
            lengths = [np.linalg.norm(np.diff(np.r_[p, p[: int(rings)]], axis=0), axis=1).sum() for p in (row, points)]
            assert lengths[0] == pytest.approx(lengths[1])


@pytest.mark.parametrize("no_overshoot", [False, True])
@pytest.mark.parametrize("count", [5, 12])
def test_a_band_that_turns_half_over_has_an_even_width(no_overshoot, count):
    strips = []
    for angle in np.arange(count) * 2 * np.pi / count:
        strip = np.outer(np.linspace(-0.5, 0.5, 3), [np.cos(angle / 2), 0, np.sin(angle / 2)]) + np.array([3, 0, 0])
        strips.append(Rotation.from_euler("z", angle).apply(strip))
    wall = loft_wall(strips, False, True, no_overshoot=no_overshoot, match_corners=True)
    assert np.linalg.norm(wall.grids[1, :, 0] - wall.grids[1, :, 2], axis=1) == pytest.approx(1, abs=0.04)
    assert wall.seam.tolist() == [2, 1, 0]


@pytest.mark.parametrize("no_overshoot", [False, True])
def test_a_square_ring_that_comes_back_turned_joins_its_corners(no_overshoot):
    sections = []
    for angle in np.arange(8) * np.pi / 4:
        square = Rotation.from_euler("y", angle / 4).apply(polygon(box(1, 1), 3)[:, [0, 2, 1]])
        sections.append(Rotation.from_euler("z", angle).apply(square + np.array([3, 0, 0])))
    wall = loft_wall(sections, True, True, no_overshoot=no_overshoot, match_corners=True)
    edges = wall.grids[1][:, wall.corners[0]]
    assert np.hypot(radii(edges) - 3, edges[..., 2]) == pytest.approx(0.5**0.5, abs=0.01)
    assert np.linalg.norm(wall.grids[1, -1] - wall.grids[1, 0, wall.seam], axis=1).max() < 0.4


def test_noisy_rings_gain_few_columns(rng):
    sections = [ring(z=z, count=100 + z) + rng.normal(0, 0.1, (100 + z, 3)) for z in range(10)]
    assert kept(sections, steps=1).shape[1] < 1.1 * 109
