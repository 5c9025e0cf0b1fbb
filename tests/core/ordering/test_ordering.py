import importlib
import sys
from itertools import pairwise, permutations

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sigma_bezier.core.ordering.chains import edge_chains, ranked
from sigma_bezier.core.ordering.selection import Selection, order_selection
from sigma_bezier.core.ordering.short_path import short_path


def selection(points, edges=(), clicks=()):
    return Selection(
        np.array(points, dtype=float), np.array(edges, dtype=int).reshape(-1, 2), np.array(clicks, dtype=int)
    )


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ([(0, 3), (3, 1), (1, 2)], [([0, 3, 1, 2], False)]),
        ([(2, 0), (1, 2), (0, 1)], [([0, 1, 2], True)]),
        ([(0, 1), (1, 2), (1, 3), (3, 4)], [([0, 1], False), ([1, 2], False), ([1, 3, 4], False)]),
        ([(0, 1), (1, 2), (2, 0), (2, 3)], [([2, 0, 1], True), ([2, 3], False)]),
    ],
)
def test_chains_whatever_the_edge_order(edges, expected):
    for order in permutations(edges):
        assert edge_chains(np.array(order)) == edge_chains(np.array(order)[:, ::-1]) == expected


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=25))
def test_chains_use_every_edge_once(edges):
    chains = edge_chains(np.array(edges, dtype=int))
    used = [sorted(pair) for vertices, closed in chains for pair in pairwise(vertices + vertices[:closed])]
    assert sorted(map(tuple, used)) == sorted({tuple(sorted(edge)) for edge in edges if edge[0] != edge[1]})


def test_ranks_restore_direction_start_and_order():
    chains = edge_chains(np.array([(0, 1), (1, 2), (3, 4), (4, 5), (5, 3)]))
    assert ranked(chains, [9, 8, 7, 2, 1, 3]) == [([4, 3, 5], True), ([2, 1, 0], False)]


@pytest.mark.parametrize("count", [2, 7, 60, 900, 20_000])
def test_a_shuffled_helix_is_put_back_in_order(count, rng):
    angle = np.linspace(0, min(count / 4, 60), count)
    shuffle = rng.permutation(count)
    found = shuffle[short_path(np.c_[np.cos(angle), np.sin(angle), angle / 5][shuffle])]
    assert abs(np.diff(found)).max() == 1


@pytest.mark.parametrize(("count", "factor"), [(400, 1.12), (5000, 1.3)])
def test_a_path_through_a_cloud_is_short(count, factor, rng):
    points = np.pad(rng.random((count, 2)), ((0, 0), (0, 1)))
    order = short_path(points)
    assert sorted(order) == list(range(count))
    # The expected shortest tour of a unit square, with its boundary term.
    assert oracle.polyline_length(points[order]) < factor * (0.7124 * count**0.5 + 0.5)


@pytest.mark.parametrize("count", [200, 900, 3000])
@pytest.mark.parametrize("far", [[(1e7, 3e6, 0)], [(-1e18, 0, 1e17)], np.geomspace((10, -20, 5), (1e18, -1e17, 1), 30)])
def test_outliers_leave_the_path_through_the_others_short(count, far, rng):
    cloud = rng.random((count, 3))
    order = short_path(np.vstack([cloud, far]))
    assert sorted(order) == list(range(count + len(far)))
    alone = oracle.polyline_length(cloud[short_path(cloud)])
    assert oracle.polyline_length(cloud[order[order < count]]) < 1.04 * alone


def test_clusters_of_very_different_sizes_each_get_a_short_path(rng):
    count, sizes = 1500, [1e-16, 1e-8, 1, 1e8, 1e16]
    squares = np.pad(rng.random((len(sizes), count, 2)), ((0, 0), (0, 0), (0, 1)))
    order = short_path(np.vstack([size * (square - 2) for size, square in zip(sizes, squares, strict=True)]))
    for i, square in enumerate(squares):
        assert oracle.polyline_length(square[order[order // count == i] % count]) < 1.3 * (0.7124 * count**0.5 + 0.5)


def test_a_few_points_on_a_line_stay_in_order_beside_an_outlier(rng):
    x = np.append(rng.permutation(7), 1e12)
    order = short_path(np.c_[x, 0 * x, 0 * x])
    assert abs(np.diff(x[order[order < 7]])).tolist() == [1] * 6


def test_coincident_points_end_the_search():
    assert sorted(short_path(np.zeros((2000, 3)))) == list(range(2000))
    with pytest.raises(ValueError, match="Too many loose"):
        short_path(np.zeros((200_001, 3)))


def test_the_automatic_order_and_its_overrides():
    points, edges = oracle.ARCH, [(0, 1), (1, 2)]
    assert order_selection([selection(points, edges, [2, 0, 3, 1])]).lists[0].tolist() == points[[2, 0, 3, 1]].tolist()
    partly = [selection(points, edges, [3, 1])]
    for order, expected, left_out in (("AUTO", [0, 1, 2], 1), ("CLICKS", [3, 1], 2), ("PATH", [0, 1, 2, 3], 0)):
        found = order_selection(partly, order)
        assert (found.lists[0].tolist(), found.left_out) == (points[expected].tolist(), left_out)


def test_a_loose_mesh_counts_beside_one_with_edges():
    found = order_selection([selection(oracle.ARCH[:2], [(0, 1)]), selection(oracle.WAVE)])
    assert ([len(points) for points in found.lists], found.left_out) == ([2, 6], 0)


@pytest.mark.parametrize(
    ("points", "order", "cause"),
    [
        (oracle.ARCH[:1], "AUTO", "at least 2"),
        (oracle.ARCH, "CLICKS", "no click order"),
        (oracle.ARCH, "EDGES", "No edges"),
        (np.ones((3, 3)), "AUTO", "same position"),
        (oracle.ARCH * np.nan, "AUTO", "NaN"),
    ],
)
def test_selections_without_an_order_are_refused(points, order, cause):
    with pytest.raises(ValueError, match=cause):
        order_selection([selection(points)], order)


def test_a_long_path_is_whole_where_the_default_integer_has_32_bits(monkeypatch, rng):
    """As with NumPy 1 on Windows."""

    def narrowed(make):
        def made(*arguments, **options):
            array = make(*arguments, **options)
            is_default = array.dtype == np.int64 and "dtype" not in options and isinstance(arguments[0], int | list)
            return array.astype(np.int32) if is_default else array

        return made

    for name in ("arange", "array", "full"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))
    module = importlib.reload(sys.modules[short_path.__module__])
    places = rng.permutation(70_000)
    order = module.short_path(np.outer(places, [1.0, 2.0, 3.0]))
    assert len(order) == len(places) and (abs(np.diff(places[order])) == 1).all()
