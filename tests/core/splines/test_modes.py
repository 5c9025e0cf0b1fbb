"""What holds in every registered mode, with each choice of its options."""

import numpy as np
import oracle
import pytest
from scipy.interpolate import BPoly
from scipy.spatial.transform import Rotation
from sigma_bezier.core.splines.cubics.build import build_shape
from sigma_bezier.core.splines.modes import MODES
from sigma_bezier.core.splines.polygons import Polygons
from sigma_bezier.core.splines.settings import Settings

VARIANTS = [
    {"mode": name, **variant}
    for name, mode in MODES.items()
    for variant in [{}]
    + [{option.name: choice} for option in mode.options for choice in option.choices]
    + [{option.name: int(option.high)} for option in mode.options if type(option.default) is int]
]
pytestmark = [pytest.mark.parametrize("options", VARIANTS, ids=str), pytest.mark.parametrize("cyclic", [False, True])]


@pytest.fixture
def points(rng, cyclic):
    return np.cumsum(rng.normal(size=(7 - cyclic, 3)), axis=0)


def shape(points, cyclic, options, **channels):
    return build_shape(Polygons.of(points, cyclic, **channels), Settings(**options))


def line(pieces):
    return BPoly(pieces.swapaxes(0, 1), np.arange(len(pieces) + 1))(np.linspace(0, len(pieces), 200 * len(pieces) + 1))


def assert_same(first, second, share=1.0):
    for one, other in (
        (first.curve, second.chord + share * (second.curve - second.chord)),
        (first.chord, second.chord),
    ):
        oracle.assert_near(line(one), [line(other)], slack=3e-4)


def test_pieces_join_and_open_ends_are_the_end_points(points, cyclic, options):
    found = shape(points, cyclic, options)
    for pieces in (found.curve, found.chord):
        assert pieces[1:, 0] == pytest.approx(pieces[:-1, 3], abs=1e-12)
        ends = pieces[[0, -1], [0, 3]]
        assert ends == pytest.approx(ends[::-1] if cyclic else points[[0, -1]], abs=1e-12)


def test_neither_place_nor_direction_matters(points, cyclic, options):
    turn = Rotation.from_rotvec([1, 2, 3]).as_matrix()
    backward = Polygons.of(points @ turn + 5, cyclic).reversed(keep_first=True)
    found = build_shape(backward, Settings(**options))
    back = type(found)((found.curve - 5) @ turn.T, (found.chord - 5) @ turn.T, found.counts, found.cyclic)
    assert_same(back, shape(points, cyclic, options))


def test_a_batch_is_its_members(points, cyclic, options, rng):
    lists = [points, rng.normal(size=(len(points) + 3, 3)), points[::-1] * 2]
    alone = [shape(one, cyclic, options).curve for one in lists]
    assert shape(lists, cyclic, options).curve == pytest.approx(np.concatenate(alone), abs=1e-3)


def test_a_weight_multiplies_sigma_and_a_radius_moves_nothing(points, cyclic, options, rng):
    radius = rng.uniform(0, 3, len(points))
    found = shape(points, cyclic, options, weight=0.3, radius=radius, tilt=radius)
    assert_same(found, shape(points, cyclic, options), 0.3)
    values = found.knot_values("radius")
    assert radius.min() - 1e-9 <= values.min() and values.max() <= radius.max() + 1e-9
    assert cyclic or values[:, [0, -1]] == pytest.approx(np.tile(radius[[0, -1]], (2, 1)))
