import pickle
from itertools import product

import numpy as np
import oracle
import pytest
from oracle import BASIS_SPECS, PHI_SPECS
from sigma_bezier.core import SigmaCurve, SigmaSurface

U, V = np.array([0.0, 0.31, 0.83, 1.0]), np.array([0.0, 1e-9, 0.31, 0.5, 1.0])


def hills(rows=4, columns=4):
    """A bumpy net over the unit square, in numbers that stay exact when it is moved."""
    flat = np.stack([*np.meshgrid(np.linspace(0, 1, rows), np.linspace(0, 1, columns), indexing="ij")], axis=2)
    bumps = np.random.default_rng(3).uniform(-1, 1, (rows, columns, 3)) * (0.05, 0.05, 0.4)
    return np.round((np.pad(flat, ((0, 0), (0, 0), (0, 1))) + bumps) * 1024) / 1024


NET = hills()


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def exact_normals(net, u, v, *system):
    return unit(np.cross(*(oracle.exact_surface(net, u, v, *system, nu=nu) for nu in ((1, 0), (0, 1)))))


def lopsided(t):
    return 1 - (1 - t**2) ** 2


def doubled(degree, t):
    return [2 * (1 - t), 2 * t]


@pytest.mark.parametrize("basis", BASIS_SPECS)
@pytest.mark.parametrize("phi", PHI_SPECS)
def test_every_system_matches_mpmath(phi, basis):
    surface = SigmaSurface(NET, sigma=0.37, phi=phi, basis=basis)
    for (u, v), nu in product([(U, V), (V, U)], product(range(3), repeat=2)):
        expected = oracle.exact_surface(NET, u, v, 0.37, phi, basis, nu)
        assert abs(surface(u, v, nu) - expected).max() < 1e-12
    assert surface.normal(U, V) == pytest.approx(exact_normals(NET, U, V, 0.37, phi, basis), abs=1e-12)


@pytest.mark.parametrize("sigma", [0, 0.6, 1])
@pytest.mark.parametrize("shape", [(2, 2, 1), (2, 7, 2), (8, 3, 5), (20, 5, 3), (3, 70, 3)])
def test_any_net_matches_mpmath(shape, sigma, rng):
    net = rng.uniform(-1, 1, shape)
    for nu in [(0, 0), (1, 0), (0, 1)]:
        expected = oracle.exact_surface(net, U, V, sigma, nu=nu)
        assert SigmaSurface(net, sigma=sigma)(U, V, nu) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("repeats", [(60, 50), (50, 60), (1, 4000), (5000, 1)])
def test_large_grids_match_mpmath(repeats):
    result = SigmaSurface(NET, sigma=0.6)(np.tile(U, repeats[0]), np.tile(V, repeats[1]))
    assert abs(result - np.tile(oracle.exact_surface(NET, U, V, 0.6), (*repeats, 1))).max() < 1e-12


@pytest.mark.parametrize("basis", BASIS_SPECS)
@pytest.mark.parametrize("phi", [*PHI_SPECS, lopsided])
def test_the_edges_are_the_curves_of_the_border(phi, basis):
    system = {"sigma": 0.6, "phi": phi, "basis": basis}
    grid = SigmaSurface(NET, **system)(U, V)
    for end in (0, -1):
        assert grid[end] == pytest.approx(SigmaCurve(NET[end], **system)(V), abs=2e-15)
        assert grid[:, end] == pytest.approx(SigmaCurve(NET[:, end], **system)(U), abs=2e-15)


@pytest.mark.parametrize("phi", [*PHI_SPECS, "polynomial(1001)"])
def test_sigma_zero_is_the_bilinear_patch_with_normals_up_to_its_border(phi):
    net = hills(5, 3)
    (a, b), (c, d) = net[[0, -1]][:, [0, -1]]
    s, t = oracle.phi(phi, U)[:, None, None], oracle.phi(phi, V)[None, :, None]
    surface, twist = SigmaSurface(net, sigma=0, phi=phi), a - b - c + d
    assert surface(U, V) == pytest.approx(a + s * (c - a) + t * (b - a) + s * t * twist, abs=1e-13)
    expected = unit(np.cross(c - a + t * twist, b - a + s * twist))
    if phi == "sine(3)":
        expected[:, V == 0.5] *= -1  # There φ runs backward.
    assert surface.normal(U, V) == pytest.approx(expected, abs=1e-12)


def test_a_pole_has_the_normal_of_its_surroundings():
    arc = np.array([(1, 0, 0), (1, 0.5, 0), (0.5, 1, 0), (0, 1, 0)])
    dome = np.array([radius * arc + (0, 0, z) for radius, z in [(0, 1), (0.5, 1), (1, 0.5), (1, 0)]])
    normals = SigmaSurface(dome).normal(U, V)
    assert normals[0] == pytest.approx(np.tile((0, 0, 1), (len(V), 1)), abs=1e-6)
    assert normals[1:] == pytest.approx(exact_normals(dome, U[1:], V, 1), abs=1e-12)
    assert SigmaSurface(dome.transpose(1, 0, 2)[:, ::-1]).normal(V, 1) == pytest.approx(normals[0], abs=1e-6)
    # At σ = 0 it is a flat triangle.
    assert SigmaSurface(dome, sigma=0).normal(U, V) == pytest.approx(np.full((4, 5, 3), 3**-0.5), abs=1e-8)


def test_parallel_partials_at_a_corner_give_the_normal_beside_it():
    straight_corner = [[(0, 0, 0), (-1, 0, 0)], [(1, 0, 0), (0, 1, 0)]]
    assert SigmaSurface(straight_corner).normal(0, 0) == pytest.approx([0, 0, 1])


@pytest.mark.parametrize("sigma", [0, 0.5, 1])
@pytest.mark.parametrize("direction", [(0, 0, 0), (0.1, 0.2, 0.7)])
def test_a_surface_without_area_has_zero_normals(direction, sigma):
    assert not SigmaSurface(NET[..., :1] * direction + 1, sigma=sigma).normal(U, V).any()


@pytest.mark.parametrize("basis", ["bernstein", "yan(-0.7)"])
def test_place_and_size_do_not_spoil_derivatives(basis):
    system = {"sigma": 0.37, "basis": basis}
    expected = oracle.exact_surface(NET, U, V, 0.37, "cubic", basis, (1, 0))
    assert SigmaSurface(NET + 2**30, **system)(U, V, (1, 0)) == pytest.approx(expected, abs=1e-12)
    expected = exact_normals(NET, U, V, 0.37, "cubic", basis)
    for net in (NET + 2**30, NET * 1e-200, NET * 1e200):
        assert SigmaSurface(net, **system).normal(U, V) == pytest.approx(expected, abs=1e-12)


def test_a_base_system_need_not_sum_to_one():
    surface = SigmaSurface([[[1], [2]], [[4], [8]]], basis=lambda degree, t: [1 - t, 2 * t])
    assert surface(0.5, 0, (1, 0)) == pytest.approx([7])


def test_shapes_and_ownership():
    net = NET.copy()
    surface = SigmaSurface(net, sigma=0.3)
    net[:] = 0
    assert surface([0, 1], [0, 1]).tolist() == NET[::3, ::3].tolist()
    for call in (surface, surface.normal, SigmaSurface(NET, sigma=0).normal):
        shapes = [call(u, v).shape for u, v in [(0.5, 0.5), (U, 0.5), (0.5, V), ([], V), (U, []), (np.eye(2), V)]]
        assert shapes == [(3,), (4, 3), (5, 3), (0, 5, 3), (4, 0, 3), (2, 2, 5, 3)]


@pytest.mark.parametrize(
    "system", [{}, {"phi": "sin(pi*t/2)^2", "basis": "bernstein"}, {"phi": lopsided, "basis": doubled}]
)
def test_a_pickled_surface_gives_the_same_values(system):
    surface = SigmaSurface(NET[:2, :2], sigma=0.4, **system)
    copy = pickle.loads(pickle.dumps(surface))
    assert (repr(copy), copy(U, V, (0, 1)).tolist()) == (repr(surface), surface(U, V, (0, 1)).tolist())


@pytest.mark.parametrize(
    ("net", "options", "cause"),
    [
        (NET[0], {}, r"\(rows, columns, d\), not \(4, 3\)"),
        (NET[:1], {}, "at least 2×2"),
        (NET[..., :0], {}, "shape"),
        ([[[0], [1]], [[0]]], {}, "equal length"),
        ([[[0], [1]], [[np.inf], [1]]], {}, r"infinity at index \[1, 0, 0\]"),
        (np.broadcast_to(0.0, (2, 4097, 1)), {}, "4,096"),
        (np.broadcast_to(0.0, (1500, 1500, 1)), {}, "2,000,000"),
        (NET, {"sigma": -0.1}, "sigma"),
        (NET, {"phi": "banana"}, "Unknown φ"),
        (NET[:, :3], {"basis": "yan(1)"}, "4×4 net, not 4×3"),
    ],
)
def test_bad_surfaces_are_refused(net, options, cause):
    with pytest.raises(ValueError, match=cause):
        SigmaSurface(net, **options)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1.5, 0), "u must lie.*1.5"),
        ((0, [0, np.nan]), "v must lie.*nan"),
        ((0, "a"), "v must be real"),
        ((0, 0, 1), "pair"),
        ((0, 0, (1, 0, 0)), "pair"),
        ((0, 0, (0, 3)), "nu in v"),
        ((np.zeros(4000), np.zeros(4000)), "10,000,000"),
    ],
)
def test_bad_parameters_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        SigmaSurface(NET)(*arguments)


def test_normals_need_three_dimensions():
    with pytest.raises(ValueError, match="3 dimensions, not 2"):
        SigmaSurface(NET[..., :2]).normal(0, 0)
