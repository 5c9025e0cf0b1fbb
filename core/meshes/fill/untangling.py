"""Pulling the folds out of a patch whose border is not convex: simultaneous untangling and smoothing [Escobar 2003].

A corner of a face with the sides a and b and the signed area A costs (|a|² + |b|²) / h(A). That is least for a square.
With h(A) = (A + √(A² + δ²)) / 2, it is finite even for a turned corner, which lets those recover. The source moves one
vertex of a tetrahedral mesh at a time. Here all move at once, by gradient descent with momentum, as δ falls in stages.
"""

import numpy as np

from ...arrays import sums_at
from ...checks import Array, Indices
from ...geometry.polylines import ring_area, ring_edges
from ...geometry.vectors import dot, norm, unit

# How much the area is softened in each stage, in squared edges of the border, and the steps that a stage takes.
_SOFTNESS = (0.5, 0.15, 0.04, 0.01)
_STEPS = 60
# A step keeps this share of the one before, which carries it quickly through a wide patch.
_MOMENTUM = 0.85


def _cost(points: Array, corners: Indices, axis: Array, softness: float) -> tuple[float, Array, Array]:
    """The cost of all corners, each (vertex, next, previous), its gradient, and about how stiff each point is."""
    ahead, behind = (points[corners[:, end]] - points[corners[:, 0]] for end in (1, 2))
    by_ahead, by_behind = np.cross(behind, axis), np.cross(axis, ahead)
    areas = dot(ahead, by_ahead)
    roots = np.hypot(areas, softness)
    softened = (areas + roots) / 2
    costs = (dot(ahead, ahead) + dot(behind, behind)) / softened
    first, second = (
        2 * side / softened[:, None] - (costs / roots)[:, None] * by
        for side, by in ((ahead, by_ahead), (behind, by_behind))
    )
    gradient = sums_at(corners.ravel(), np.hstack([-first - second, first, second]).reshape(-1, 3), len(points))
    stiffness = sums_at(corners.ravel(), (costs / roots + 1 / softened).repeat(3)[:, None], len(points))
    return float(costs.sum()), gradient, stiffness


def untangled(points: Array, faces: Indices, rim: int) -> Array:
    """The points, with all but the first `rim` slid so that the faces lie open as seen along the border's axis."""
    axis, size = unit(ring_area(points[:rim])), norm(ring_edges(points[:rim])).mean()
    corners = np.stack([faces, np.roll(faces, -1, axis=1), np.roll(faces, 1, axis=1)], axis=-1).reshape(-1, 3)
    # A corner of three fixed vertices cannot be mended, and one that names a vertex twice is none.
    corners = corners[(corners.max(axis=1) >= rim) & (corners[:, :1] != corners[:, 1:]).all(axis=1)]
    heights = np.outer(points @ axis, axis)
    seen = (points - heights) / size
    for softness in _SOFTNESS:
        rate, move = 0.5, np.zeros_like(seen)
        cost, gradient, stiffness = _cost(seen, corners, axis, softness)
        for _ in range(_STEPS):
            move[rim:] = _MOMENTUM * move[rim:] - rate * gradient[rim:] / stiffness[rim:]
            trial = _cost(seen + move, corners, axis, softness)
            if trial[0] < cost:
                seen, (cost, gradient, stiffness), rate = seen + move, trial, min(1.2 * rate, 1.0)
            else:
                move[:], rate = 0, rate / 2
    return seen * size + heights
