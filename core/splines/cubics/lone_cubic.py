"""A shortcut for the curve that scripts make by the thousand: one open cubic with the default φ.

It needs no fit, and on four points NumPy's calls cost more than all that Blender does.
"""

import math

import numpy as np

from ...checks import Array
from ...limits import MAX_COORDINATE, MIN_SIZE
from ..settings import DEFAULT_TOLERANCE, Settings
from .shape import Shape

_PLAIN = ("BEZIER", "cubic", "bernstein", DEFAULT_TOLERANCE)
# The knots are linear in the points, so the general way gives their weights, three points at a time.
_UNITS = np.eye(4, 6).reshape(4, 2, 3).swapaxes(0, 1)
_WEIGHTS = np.concatenate(
    [
        Shape(one[None], one[None, [0, 0, 3, 3]], np.ones(1, np.intp), np.zeros(1, bool)).knots(DEFAULT_TOLERANCE)
        for one in _UNITS
    ],
    axis=3,
)[..., :4].reshape(-1, 4)


def lone_cubic(points: object, settings: Settings, center: bool) -> tuple[Array, Array, list[float]] | None:
    """The points, their `Shape.knots` and their origin; or None for all other input, and for any that is refused."""
    if (settings.mode, settings.phi, settings.basis, settings.tolerance) != _PLAIN:
        return None
    if not isinstance(points, np.ndarray | list | tuple) or getattr(points, "ndim", 2) != 2 or len(points) != 4:
        return None
    try:
        array = np.asarray(points)
    except ValueError:
        return None
    if array.shape != (4, 3) or array.dtype.kind not in "fi":
        return None
    array = array.astype(np.float64, copy=False)
    axes = array.T.tolist()
    low, high = list(map(min, axes)), list(map(max, axes))
    reach = max(*high, -min(low))
    is_finite = math.isfinite(sum(map(sum, axes))) and reach < MAX_COORDINATE
    if not (is_finite and math.dist(low, high) > max(1e-4 * reach, MIN_SIZE)):
        return None
    origin = np.array([(a + b) / 2 for a, b in zip(low, high, strict=True)], np.float32).tolist() if center else []
    array = array - origin if center else array
    return array, _WEIGHTS.dot(array).reshape(2, 2, 3, 3), origin
