"""The vertices of a surface through sections: ruled at σ = 0, and fair at σ = 1."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import norm
from ..blending.bases import BasisLike
from ..blending.phi import PhiLike
from ..checks import Array, Indices, as_finite, as_integer, check_count
from ..curve import sigma_basis
from ..limits import MAX_POINTS, MAX_SECTIONS
from ..modes.fair import fair_batch
from ..ordering.short_path import short_path
from .matching import even_points, matched_rows

# Distances below this share of a section's size are the rounding of Blender's float32 coordinates.
_NEGLIGIBLE = 1e-6
# How much a difference in shape counts toward the order, beside one in position. It sorts nested sections.
_SHAPE_WEIGHT = 0.1


def _checked(sections: Sequence[ArrayLike], rings: bool) -> list[Array]:
    """The sections as arrays. One at a single position becomes a point, and a ring loses a repeat of its start."""
    if len(sections) < 2:
        raise ValueError(f"A loft needs at least 2 sections, not {len(sections)}")
    check_count(len(sections), MAX_SECTIONS, "sections")
    arrays = []
    for number, section in enumerate(sections, 1):
        points = as_finite(section, f"Section {number}")
        if points.ndim != 2 or points.shape[1] != 3 or not len(points):
            raise ValueError(f"Section {number} must be 3D points, with shape (n, 3), not {points.shape}")
        arrays.append(points)
    sizes = [norm(points - points[0]).max() for points in arrays]
    largest = max(sizes)
    for index, (points, size) in enumerate(zip(arrays, sizes, strict=True)):
        if size <= _NEGLIGIBLE * largest:
            arrays[index] = points[:1]
        elif rings and norm(points[-1] - points[0]) <= _NEGLIGIBLE * size:
            arrays[index] = points[:-1]
    if max(map(len, arrays)) < 2 + rings:
        raise ValueError(
            f"A loft needs a {'ring of at least 3' if rings else 'section of at least 2'} different points"
        )
    return arrays


def _shortest_round(places: Array, order: Indices) -> Indices:
    """The order with stretches reversed for as long as that shortens the closed path."""
    tour, distance = np.append(order, order[0]), norm(places[:, None] - places)
    slack = 1e-9 * distance.max()
    for _ in range(len(order)):
        edges = distance[tour[:-1], tour[1:]]
        gain = np.triu(edges[:, None] + edges - distance[tour[:-1]][:, tour[:-1]] - distance[tour[1:]][:, tour[1:]], 2)
        i, j = divmod(int(gain.argmax()), len(edges))
        if gain[i, j] <= slack:
            break
        tour[i + 1 : j + 1] = tour[j:i:-1]
    return tour[:-1]


def order_sections(sections: Sequence[ArrayLike], rings: bool, closed: bool = False) -> Indices:
    """The numbers of the sections (n_i, 3) along the loft: a short path through their centres, or a short round."""
    traits = []
    for points in _checked(sections, rings):
        even = even_points(points, rings, 64) if len(points) > 1 else points
        centre = even.mean(axis=0)
        # The root of the covariance measures size and lie, whatever the start and direction.
        _, spreads, axes = np.linalg.svd((even - centre) / len(even) ** 0.5, full_matrices=False)
        traits.append(np.append(centre, _SHAPE_WEIGHT * (axes.T * spreads) @ axes))
    centred = np.array(traits) - np.mean(traits, axis=0)
    places = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -3:]
    order = short_path(places)
    if closed:
        order = _shortest_round(places, order)
        order = np.roll(order, -order.argmin())
        return order if order[1] < order[-1] else np.roll(order[::-1], 1)
    return order if order[0] < order[-1] else order[::-1]


def inserted(sections: Sequence[Array], new: list[int], closed: bool) -> list[int]:
    """The numbers of the sections in their order, with each of `new` put where it adds the least length."""
    order = sorted(set(range(len(sections))) - set(new))
    places = np.array([[*one.mean(axis=0), norm(one - one.mean(axis=0)).mean()] for one in sections])
    for number in new:
        path = places[order + order[:closed]]
        away = norm(path - places[number])
        costs = [
            np.inf if closed else away[0],
            *(away[:-1] + away[1:] - norm(np.diff(path, axis=0))),
            *away[-1:][closed:],
        ]
        order.insert(int(np.argmin(costs)), number)
    return order


def loft_grids(
    sections: Sequence[ArrayLike],
    rings: bool,
    closed: bool = False,
    twist: int = 0,
    steps: int = 8,
    phi: PhiLike = "cubic",
    base: BasisLike = "bernstein",
) -> Array:
    """The vertices (2, rows, columns, 3) at σ = 0 and σ = 1 of a loft through sections (n_i, 3), in the order given.

    Every `steps`-th row is a section: all its points, and more on its edges if another section has more. Each column
    is the fair curve through those rows. Each ring turns `twist` columns further than the one before; open sections
    cannot. Rings do not repeat their first column, nor a `closed` loft its first row.
    """
    arrays = _checked(sections, rings)
    steps = as_integer(steps, "The number of faces between sections", 1, MAX_POINTS)
    count, columns = len(arrays) * steps if closed else (len(arrays) - 1) * steps + 1, max(map(len, arrays))
    check_count(count * columns, MAX_POINTS, "vertices in a loft")
    twist = as_integer(twist, "The twist", -MAX_POINTS, MAX_POINTS)
    if closed and len(arrays) < 3:
        raise ValueError("A closed loft needs at least 3 sections")
    t = np.arange(steps) / steps
    weights = [sigma_basis(3, t, sigma=sigma, phi=phi, basis=base) for sigma in (0.0, 1.0)]

    rows = matched_rows(arrays, rings, closed)
    gaps = norm(np.roll(rows, -1, axis=0) - rows).max(axis=1)[: len(rows) - (not closed)]
    if gaps.min() <= _NEGLIGIBLE * norm(rows - rows[:, :1]).max():
        first = int(gaps.argmin())
        raise ValueError(f"Sections {first + 1} and {(first + 1) % len(rows) + 1} are at the same position")
    if rings:
        numbers = np.arange(len(rows))[:, None]
        rows = rows[numbers, (np.arange(columns) + twist * numbers) % columns]

    segments = fair_batch(rows.swapaxes(0, 1), closed)[0].transpose(1, 2, 0, 3).reshape(len(gaps), 4, -1)
    grids = np.empty((2, count, columns, 3))
    for grid, blend in zip(grids, weights, strict=True):
        grid[: len(gaps) * steps] = (blend @ segments).reshape(-1, columns, 3)
        grid[::steps] = rows
    return grids
