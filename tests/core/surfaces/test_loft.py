import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation
from sigma_bezier.core import SigmaCurve
from sigma_bezier.core.splines.modes.fair import fair_batch
from sigma_bezier.core.surfaces.lofts.loft import loft_wall, order_sections

either = pytest.mark.parametrize("rings", [False, True])


def loft_grids(*arguments, **options):
    return loft_wall(*arguments, **options).grids


def ring(count, radius=1.0, z=0.0):
    angles = np.arange(count) * 2 * np.pi / count
    return np.c_[radius * np.cos(angles), radius * np.sin(angles), np.full(count, z)]


def swept(profile, degrees):
    return [Rotation.from_euler("z", angle, degrees=True).apply(profile) for angle in degrees]


def scrambled(rng, sections, rings):
    return [np.roll(each, rings * rng.integers(len(each)), axis=0)[:: rng.choice([1, -1])] for each in sections]


def lofted(rng, sections, rings, closed=False):
    """The loft of the sections after shuffling, reversing, restarting and turning them in space, turned back."""
    turn = Rotation.from_rotvec(rng.normal(size=3))
    mixed = scrambled(rng, [turn.apply(sections[i]) + 5 for i in rng.permutation(len(sections))], rings)
    grids = loft_grids([mixed[i] for i in order_sections(mixed, rings, closed)], rings, closed)
    assert grids.shape == (2, 8 * len(mixed) - 7 * (not closed), max(map(len, mixed)), 3)
    return (grids - 5) @ turn.as_matrix()


def radii(points):
    return np.hypot(points[..., 0], points[..., 1])


@pytest.mark.parametrize("slope", [0, 0.3, 30])
@pytest.mark.parametrize("count", [3, 4, 17])
def test_cylinder_and_cone(rng, slope, count):
    grids = lofted(rng, [ring(count, 1 + slope * z, z) for z in (0, 0.1, 1, 1.5, 4)], True)
    assert abs(radii(grids) - 1 - slope * grids[..., 2]).max() < 1e-9
    assert abs(np.sign(np.diff(grids[..., 2], axis=1)).mean()) == 1


def test_sphere_from_parallels_and_tips(rng):
    latitudes = np.radians([-50, -30, 20, 60])
    parallels = [ring(12, np.cos(a), np.sin(a)) for a in latitudes]
    ruled, fair = lofted(rng, [[[0, 0, -1]], *parallels, ring(5, np.cos(np.pi / 2), 1)], True)
    assert abs(np.linalg.norm(fair, axis=2) - 1).max() < 1e-5
    assert np.linalg.norm(ruled, axis=2).min() == pytest.approx(np.cos(np.radians(25)))


@pytest.mark.parametrize("degrees", [(0, 120, 240), (0, 20, 50, 140, 170, 260)])
def test_sphere_from_meridians_that_share_their_ends(rng, degrees):
    fair = lofted(rng, swept(ring(16)[:9, [1, 2, 0]], degrees), False, True)[1]
    assert abs(np.linalg.norm(fair, axis=2) - 1).max() < 0.0016


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("tube", [0.25, 0.9])
@pytest.mark.parametrize("degrees", [(0, 120, 240), (0, 90, 180, 270), (0, 20, 50, 140, 170, 260), range(0, 360, 10)])
def test_torus(rng, closed, tube, degrees):
    fair = lofted(rng, swept(ring(12, tube)[:, [0, 2, 1]] + [1, 0, 0], degrees), True, closed)[1]
    assert abs(np.hypot(radii(fair) - 1, fair[..., 2]) - tube).max() < 0.003
    assert np.ptp(fair[..., 2], axis=0).max() < 1e-9


@either
@pytest.mark.parametrize("step", [(3, 0, 0.5), (0, 3, 0.5), (4, 1, 0)])
def test_sheared_sections_are_joined_by_parallel_lines(rng, rings, step):
    grids = lofted(rng, [ring(10)[: 10 if rings else 4] + k * np.array(step) for k in range(3)], rings)
    assert abs(np.cross(np.diff(grids, axis=1), step)).max() < 1e-9


def test_nested_rings_and_a_vase_with_deep_ribs_are_put_in_order(rng):
    for profile in ([(r, 0) for r in range(1, 12)], [(1 + 2 * (k % 2), k / 2) for k in range(12)]):
        rows = lofted(rng, [ring(8, r, z) for r, z in profile], True)[0, ::8]
        found = np.stack([radii(rows), rows[..., 2]], axis=2).swapaxes(0, 1)
        assert np.allclose(found, profile) or np.allclose(found, profile[::-1])
        assert np.allclose(rows[..., :2] / radii(rows)[..., None], rows[0, :, :2] / radii(rows)[0, :, None])


def test_a_closed_order_goes_round_a_narrow_track():
    centres = ring(12) * [10, 1, 0]
    order = order_sections([centre + ring(4, 0.1) for centre in centres], True, True)
    assert set(np.diff(order) % 12) in ({1}, {11})


@either
@pytest.mark.parametrize("counts", [(7, 12, 5), (4, 4, 31, 1, 30, 30), (1, 3, 40), (9, 8, 9)])
def test_rows_are_their_sections_whatever_the_counts(rng, rings, counts):
    for _ in range(10):
        sections = [(rng.normal(size=(n, 3)) * 10 ** rng.uniform(-2, 0, (n, 1))).cumsum(axis=0) for n in counts]
        rows = loft_grids(sections, rings, steps=2)[1, ::2]
        assert rows.shape == (len(counts), max(counts), 3)
        for row, points in zip(rows, sections, strict=True):
            assert KDTree(row).query(points)[0].max() == 0
            lengths = [np.linalg.norm(np.diff(np.r_[p, p[: int(rings)]], axis=0), axis=1).sum() for p in (row, points)]
            assert lengths[0] == pytest.approx(lengths[1])
        first = int(counts[0] == 1)
        places = KDTree(rows[first]).query(sections[first])[1]
        assert places[0] == 0 and (np.diff(places) > 0).all()


@either
@pytest.mark.parametrize("counts", [(8, 16, 4), (7, 24, 13, 13), (50, 49, 5)])
def test_different_counts_do_not_twist(rng, rings, counts):
    angles = [np.linspace(0, (1 + rings) * np.pi, n, endpoint=not rings) for n in counts]
    sections = [np.c_[np.cos(a), np.sin(a), 0 * a + z] for z, a in enumerate(angles)]
    for _ in range(5):
        z = lofted(rng, sections, rings)[0, ::8] @ [1, 1j, 0]
        assert abs(np.angle(z[1:] / z[:-1])).max() < 2 * np.pi / max(counts)


@either
def test_equal_counts_join_vertex_to_vertex_beside_a_larger_section(rng, rings):
    uneven = ring(40, z=1)[[0, 1, 2, 10, 20, 33]]
    sections = scrambled(rng, [ring(6), uneven, ring(15, z=2)], rings)
    rows = loft_grids(sections, rings, steps=1)[0]
    assert set(KDTree(rows[0]).query(sections[0])[1]) == set(KDTree(rows[1]).query(sections[1])[1])


def test_a_closed_loft_shares_out_the_turn_that_its_path_leaves():
    t = np.arange(40) * 2 * np.pi / 40
    centres = 3 * np.c_[np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    ways = np.roll(centres, -1, axis=0) - np.roll(centres, 1, axis=0)
    sections = [c + ring(48) @ np.linalg.svd([way])[2][[1, 2, 0]] for c, way in zip(centres, ways, strict=True)]
    spokes = loft_grids(sections, True, True, steps=1)[0] - centres[:, None]
    assert (spokes * np.roll(spokes, 1, axis=0)).sum(axis=2).min() > np.cos(np.radians(35))


@pytest.mark.parametrize("twist", [1, -2, 13])
def test_twist_turns_each_ring_further(twist):
    sections = [ring(12, z=z) for z in range(4)]
    z = loft_grids(sections, True, twist=twist, steps=1)[1] @ [1, 1j, 0]
    assert np.allclose(z[1:] / z[:-1], np.exp(2j * np.pi * twist / 12))
    assert (loft_grids(sections, False, twist=twist) == loft_grids(sections, False)).all()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("phi", "base"), [("cubic", "bernstein"), ("sine(3)", "yan(0.5)"), ("pseudo", "p_bezier(0)")])
def test_every_sigma_is_the_curves_across(rng, closed, phi, base):
    grids = loft_grids(rng.normal(size=(4, 6, 3)), True, closed, 1, 5, phi, base)
    for ruled, fair in grids.transpose(2, 0, 1, 3):
        curves = SigmaCurve(fair_batch(ruled[None, ::5], closed)[0][0], sigma=0.3, phi=phi, basis=base)
        assert np.allclose((0.7 * ruled + 0.3 * fair)[: 15 + 5 * closed], curves(np.arange(5) / 5).reshape(-1, 3))


def test_a_ring_may_repeat_its_start():
    sections = [ring(6), ring(6, 2, 1)]
    assert np.array_equal(loft_grids([np.r_[p, p[:1] + 1e-9] for p in sections], True), loft_grids(sections, True))


@pytest.mark.parametrize(
    ("sections", "options", "message"),
    [
        ([ring(4)], {}, "at least 2 sections"),
        ([ring(4)] * 1001, {}, "Too many sections"),
        ([ring(4), ring(4)[:, :2]], {}, "Section 2 must be 3D"),
        ([ring(4), ring(4, z=np.nan)], {}, "Section 2 must be finite"),
        ([ring(1), ring(5, 0, 1)], {}, "at least 3 different"),
        ([ring(4, z=1), ring(4), ring(4)[::-1]], {}, "Sections 2 and 3 are at the same"),
        ([ring(4), ring(4, z=1), ring(4)], {"closed": True}, "Sections 3 and 1"),
        ([ring(4), ring(4, z=1)], {"closed": True}, "at least 3 sections"),
        ([ring(4), ring(4, z=1)], {"steps": 0}, "faces between"),
        ([ring(4), ring(4, z=1)], {"steps": 10**6}, "Too many vertices"),
        ([ring(4), ring(4, z=1)], {"twist": 0.5}, "twist"),
    ],
)
def test_refusals(sections, options, message):
    with pytest.raises(ValueError, match=message):
        loft_grids(sections, True, **options)
