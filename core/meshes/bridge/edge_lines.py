"""The edge lines that arrive at a border. They tell more than its faces do: they also show how the surface bends.

They are followed in two ways. A tangent needs the straightest line, which may cross a pole. A spline needs the mesh's
own rows, however they turn.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import spread
from ...checks import Array, Indices
from ...geometry.arcs import circle_axis
from ...geometry.vectors import dot, norm, ratio, unit
from ..surroundings import Surroundings

# A line arrives if it is this nearly square to the border, and it runs on through turns up to 65° (both cosines).
_SQUARE, _STRAIGHT = 0.8, 0.42
# Curvatures that differ by less than this share are those of one circle.
_SAME = 0.02


class Lines(NamedTuple):
    """For each vertex of the rim: the unit tangent, the curvature vector, and the last edge's length.

    Where no line arrives, the tangent is that of the faces and the rest is zero. In wire, all is zero.
    """

    tangents: Array
    curvatures: Array
    depths: Array

    def at(self, vertices: Indices) -> "Lines":
        return Lines(*(values[vertices] for values in self))


def _step_back(around: Surroundings, vertices: Indices, directions: Array, least: float) -> Indices:
    """For each vertex, the neighbour that lies most nearly against its direction, or itself if none is near enough."""
    pairs = np.vstack([around.edges, around.edges[:, ::-1]])
    tails, heads = pairs[np.argsort(pairs[:, 0], kind="stable")].T
    first, last = np.searchsorted(tails, vertices), np.searchsorted(tails, vertices, "right")
    asking, place = spread(last - first)
    neighbours = heads[first[asking] + place]
    cosines = dot(unit(around.points[vertices[asking]] - around.points[neighbours]), directions[asking])
    ranked = np.argsort(-cosines, kind="stable")[: np.count_nonzero(cosines > least)]
    answered, best = np.unique(asking[ranked], return_index=True)
    found = vertices.copy()
    found[answered] = neighbours[ranked[best]]
    return found


def arriving_lines(around: Surroundings) -> Lines:
    vertices, directions, steps = np.arange(len(around.rim)), around.onward, []
    for least in (_SQUARE, _STRAIGHT, _STRAIGHT):
        behind = _step_back(around, vertices, directions, least)
        steps.append(around.points[vertices] - around.points[behind])
        vertices, directions = behind, unit(steps[-1])
    last, middle, first = steps
    axes, depths = circle_axis(middle, last), norm(last)

    # Unless a further edge confirms the circle, a short edge, such as a bevel's, bends a long one only a little.
    confirmed = norm(axes - circle_axis(first, middle)) <= _SAME * norm(axes)
    axes *= np.where(confirmed, 1, np.minimum(1, ratio(norm(middle), depths)))[:, None]
    sines = np.minimum(norm(axes) * depths / 2, 1)[:, None]
    tangents = unit(last) * np.sqrt(1 - sines**2) + np.cross(unit(axes), unit(last)) * sines
    tangents = np.where(depths[:, None] > 0, tangents, around.onward)
    return Lines(tangents, np.cross(axes, tangents), depths)


def line_steps(around: Surroundings) -> Array:
    """For each vertex of the rim, the edges (3, 3) of its line as vectors toward the rim, the nearest first.

    This line follows the mesh's rows, however it turns. Where it ends or forks, as at a pole, the rest is zero.
    """
    tails, heads = np.vstack([around.edges, around.edges[:, ::-1]]).T
    everyone, vertices, steps = np.arange(len(around.points)), np.arange(len(around.rim)), []
    reached = everyone < len(vertices)
    for _ in range(3):
        outward = reached[tails] & ~reached[heads]
        only = outward & (np.bincount(tails[outward], minlength=len(everyone))[tails] == 1)
        behind = everyone.copy()
        behind[tails[only]] = heads[only]
        steps.append(around.points[vertices] - around.points[behind[vertices]])
        vertices, reached[heads[outward]] = behind[vertices], True
    return np.stack(steps, axis=1)
