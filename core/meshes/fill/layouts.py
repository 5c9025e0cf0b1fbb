"""Quads for a ring of vertices, from the angle inside each: a grid, or grids around one pole.

The ring's vertices are numbered from 0, and the new ones follow.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...checks import Array, Indices
from ...geometry.quads import sheet_faces
from ...geometry.vectors import dot, norm, ratio, unit

# In degrees: a vertex is a corner below the first angle, and juts into the hole above the second.
CORNER, _JUTTING = 135, 225
# A pole's corners are looked for among this many of the sharpest vertices, since all their subsets are tried.
_SHARPEST = 8
# In the units of `_gains`: what a pole costs, so that a grid wins a tie, and the most that a grid's stretch and shear
# do, so that a round hole gets no sliver of a grid.
_POLE, _MISSHAPEN = 0.25, 1.5


class _Rim(NamedTuple):
    vertices: Indices
    angles: Array
    points: Array

    def at(self, places: Indices) -> "_Rim":
        return _Rim(self.vertices[places], self.angles[places], self.points[places])


class _Builder:
    """Hands out the numbers of new vertices, and collects faces."""

    def __init__(self, count: int) -> None:
        self.count, self.faces = count, [np.empty((0, 4), np.intp)]

    def line(self, start: int, stop: int, edges: int) -> Indices:
        self.count += edges - 1
        return np.r_[start, np.arange(self.count - edges + 1, self.count), stop].astype(np.intp)

    def grid(self, bottom: Indices, right: Indices, top: Indices, left: Indices) -> None:
        """Faces between four sides. Opposite ones run the same way."""
        rows = [self.line(start, stop, len(bottom) - 1) for start, stop in zip(left[1:-1], right[1:-1], strict=True)]
        self.faces.append(sheet_faces(np.array([bottom, *rows, top])))


def _tip(angles: Array) -> tuple[int, int] | None:
    """The first vertex and the length of the shortest side that lies between two corners, next to a jutting vertex."""
    (turns,) = ((angles < CORNER) | (angles > _JUTTING)).nonzero()
    corner, lengths = angles[turns] < CORNER, (np.roll(turns, -1) - turns) % len(angles)
    beside = ~np.roll(corner, 1) | ~np.roll(corner, -2)
    room = (angles[turns - 1] >= CORNER) & (angles[(turns + lengths + 1) % len(angles)] >= CORNER)
    (tips,) = (corner & np.roll(corner, -1) & beside & room & (lengths + 4 < len(angles))).nonzero()
    if not len(tips):
        return None
    best = tips[lengths[tips].argmin()]
    return int(turns[best]), int(lengths[best])


def _peeled(ring: _Rim, builder: _Builder) -> _Rim:
    """Lay rows of faces in the bays of a stepped border, and return what remains, which juts less or not at all."""
    while tip := _tip(ring.angles):
        start, length = tip
        vertices, angles, points = ring.at(np.roll(np.arange(len(ring.vertices)), 1 - start))
        end = length + 2
        inner = builder.line(vertices[0], vertices[end], length)
        builder.faces.append(sheet_faces(np.array([vertices[1:end], inner])))
        angles[[0, end]] -= 90
        ring = _Rim(
            np.r_[inner, vertices[end + 1 :]],
            np.r_[angles[0], np.full(length - 1, 180), angles[end:]],
            np.vstack([np.linspace(points[0], points[end], length + 1), points[end + 1 :]]),
        )
    return ring


def _gains(angles: Array) -> Array:
    """How well each vertex suits a corner: 1 at a right angle, -1 on a straight side, and less where it juts."""
    return (CORNER - np.maximum(angles, 80)) / 45


def _grid_corners(ring: _Rim) -> tuple[float, Indices]:
    """The score and the places of the best four corners whose opposite sides are equal."""
    count, gains = len(ring.vertices), _gains(ring.angles)
    half = count // 2
    start, width = np.meshgrid(np.arange(half), np.arange(1, half), indexing="ij")
    paired = gains[:half] + gains[half:]
    # Lines through the middles of opposite sides should cross squarely, and their edges be equally long.
    across = ring.points - np.roll(ring.points, half, axis=0)
    halves = np.stack([across, (across + np.roll(across, -1, axis=0)) / 2], axis=1).reshape(-1, 3)
    up, along = halves[2 * start + width], halves[(2 * start + width + half) % (2 * count)]
    tall, wide = norm(up) / (half - width), norm(along) / width
    misshapen = ratio(4 * (tall - wide) ** 2, (tall + wide) ** 2) + dot(unit(up), unit(along)) ** 2
    scores = paired[start] + paired[(start + width) % half] - _MISSHAPEN * misshapen / (1 + misshapen)
    # Rounding lets the first of equal choices win, whatever the noise.
    best = scores.round(4).argmax()
    return scores.flat[best], start.flat[best] + np.array([0, width.flat[best], half, half + width.flat[best]])


def _spokes(corners: Indices, count: int) -> Array:
    """The edges from the pole to each side. A side is as long as the spokes to the sides before and after it."""
    sides, unit_matrix = (np.roll(corners, -1) - corners) % count, np.eye(len(corners))
    return np.linalg.solve(np.roll(unit_matrix, 1, axis=1) + np.roll(unit_matrix, -1, axis=1), sides).round(3)


def _best_corners(ring: _Rim) -> tuple[float, Indices]:
    gains = _gains(ring.angles)
    sharpest = np.sort(np.argsort(-gains, kind="stable")[: min(_SHARPEST, np.count_nonzero(gains > 0) + 2)])
    best = _grid_corners(ring)
    for sides in (3, 5, 6):
        for corners in map(np.array, combinations(sharpest, sides)):
            # One corner may be hidden by a pole on the border.
            score = gains[corners].sum() - _POLE
            if score > best[0] and np.count_nonzero(gains[corners] <= 0) <= 1:
                spokes = _spokes(corners, len(gains))
                if spokes.min() >= 1 and not (spokes % 1).any():
                    best = score, corners
    return best


def _evened(ring: _Rim) -> list[_Rim]:
    """Rings of an even count. An odd one names a vertex twice, in the middle of a side, which makes one triangle."""
    count = len(ring.vertices)
    if count % 2 == 0:
        return [ring]
    corners = np.sort(np.argsort(ring.angles, kind="stable")[: np.clip(np.count_nonzero(ring.angles < CORNER), 2, 6)])
    rings = []
    for middle in (corners + (np.roll(corners, -1) - corners) % count // 2) % count:
        rings.append(ring.at(np.insert(np.arange(count), middle, middle)))
        rings[-1].angles[middle + 1] = 180
    return rings


def _fill_sides(vertices: Indices, corners: Indices, builder: _Builder) -> None:
    count = len(vertices)
    lengths = (np.roll(corners, -1) - corners) % count
    sides = [vertices[(start + np.arange(length + 1)) % count] for start, length in zip(corners, lengths, strict=True)]
    if len(sides) == 4:
        builder.grid(sides[0], sides[1], sides[2][::-1], sides[3][::-1])
        return
    pole, edges = builder.count, _spokes(corners, count).astype(np.intp)
    builder.count += 1
    spokes = [builder.line(side[edges[i - 1]], pole, edges[i]) for i, side in enumerate(sides)]
    for i, side in enumerate(sides):
        builder.grid(sides[i - 1][edges[i - 2] :], side[: edges[i - 1] + 1], spokes[i][::-1], spokes[i - 1])


def layout(points: Array, angles: Array, peel: bool) -> Indices:
    """Faces that run along the ring. With `peel`, they follow its steps."""
    count = len(points)
    ring, builder = _Rim(np.arange(count), angles, points), _Builder(count)
    if peel:
        ring = _peeled(ring, builder)
    ring, (_, corners) = max(((even, _best_corners(even)) for even in _evened(ring)), key=lambda pair: pair[1][0])
    _fill_sides(ring.vertices, corners, builder)
    return np.vstack(builder.faces)
