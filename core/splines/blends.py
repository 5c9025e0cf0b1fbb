"""The one Bézier curve that carries on from the end of one curve to the end of another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, as_finite, as_integer, as_number
from ..geometry.arcs import circle_curvature, circle_tangent, reflected
from ..geometry.vectors import dot, norm, unit

# Distances below this share of the size of what they belong to are the rounding of Blender's float32 coordinates.
_NEGLIGIBLE = 1e-6
# A handle below this share of its piece gives no direction that can be seen. A σ-curve at σ = 0 has such.
_UNSEEN = 2e-3
# The cosine of half the widest arc, 270°. The handles of a wider one grow without bound.
_LEAST_COSINE = -(0.5**0.5)
# The longest handle of a quintic, in radii of curvature at its end. That of the widest arc is 1.02.
_MAX_RADII = 1.05
# No one draws a circle with fewer than six edges, which turn by 60°.
_SHARP = np.radians(65)
# Along a smooth chain, the curvature at one vertex is at least this share of that at the next.
_LEAST_AGREEMENT = 0.2


class End(NamedTuple):
    """Where a curve stops, its unit tangent out of the curve, and its curvature as a vector toward the centre.

    `width` is the size of its bevel there, if it has one.
    """

    point: Array
    tangent: Array
    curvature: Array
    width: float = 0.0


def _as_points(points: ArrayLike) -> Array:
    array = as_finite(points, "The points")
    if array.ndim != 2 or len(array) < 2 or not np.ptp(array, axis=0).any():
        raise ValueError("Each curve of a blend needs two points at different positions")
    return array


def _across(vector: Array, tangent: Array) -> Array:
    return vector - dot(vector, tangent) * tangent


def _apart(offsets: Array, share: float) -> Array:
    """Those of the offsets that are more than this share of the longest."""
    distances = norm(offsets)
    return offsets[distances > share * distances.max()]


def _circle_end(point: Array, tangent: Array, offset: Array) -> End:
    """The end of the circle that has this tangent, and passes through `point + offset`."""
    return End(point, tangent, circle_curvature(tangent, offset))


def _last_distinct(points: Array, count: int) -> Array:
    """Up to `count` of the points, from the last one back, with none that repeats one of those before it."""
    rest = points[::-1]
    found: list[Array] = []
    tiny = _NEGLIGIBLE * norm(rest - rest[0]).max()
    while len(rest) and len(found) < count:
        found.append(rest[0])
        rest = rest[norm(rest - rest[0]) > tiny]
    return np.array(found)


def _inverted(offset: Array) -> Array:
    """Inversion about a point turns each circle through it into a line, parallel to the tangent there."""
    return offset / dot(offset, offset)


def _curvature_at(point: Array, one: Array, other: Array) -> Array:
    """That of the circle through three points, at the first."""
    return circle_curvature(circle_tangent(point - one, other - point), one - point)


def _is_elbow(inward: Array) -> bool:
    """Whether the 3 or 4 vertices, from the end inward, are straight runs, and not samples of something smooth.

    Any three lie on a circle, so they tell by the size of their turn alone. A fourth must carry the bend on, and the
    more exactly, the sharper the turn is.
    """
    edges = unit(np.diff(inward, axis=0))
    turns = np.arccos(dot(edges[:-1], edges[1:]).clip(-1, 1))
    if turns.min() > _SHARP:
        return True
    if len(inward) < 4:
        return False
    last, before = _curvature_at(*inward[[1, 0, 2]]), _curvature_at(*inward[[1, 2, 3]])
    needed = np.clip((turns[0] / (np.pi / 2)) ** 2, _LEAST_AGREEMENT, 0.999)
    return bool(dot(last, before) < needed * max(dot(last, last), dot(before, before)))


def chain_end(points: ArrayLike) -> End:
    """The end at the last of the vertices (n, d): that of the circle through the last three that differ.

    After an elbow, or where the chain doubles back, the last edge alone counts.
    """
    inward = _last_distinct(_as_points(points), 4)
    end, near = inward[0], inward[1] - inward[0]
    tangent = -near
    if len(inward) > 2 and not _is_elbow(inward):
        circular = _inverted(inward[2] - end) - _inverted(near)
        # Otherwise the last edge would span more than half of the circle.
        if dot(circular, near) < _NEGLIGIBLE:
            tangent = circular
    return _circle_end(end, tangent / norm(tangent), near)


def bezier_end(points: ArrayLike) -> End:
    """The end at the last of the control points (4, d) of a cubic.

    A bent cubic has infinite curvature where its handle has no length. The circle through its middle stands in.
    """
    points = _as_points(points)
    if len(points) != 4:
        raise ValueError(f"A cubic piece has 4 control points, not {len(points)}")
    offsets = points[2::-1] - points[3]
    handle = _apart(offsets, _UNSEEN)[0]
    tangent = -handle / norm(handle)
    if np.array_equal(handle, offsets[0]):
        return End(points[3], tangent, 2 / 3 * _across(offsets[1], tangent) / dot(handle, handle))
    middle = (3 * offsets[1] + offsets[2]) / 8
    return _circle_end(points[3], tangent, middle if middle.any() else handle)


def nearest_ends(
    first: Sequence[End], second: Sequence[End], flips: Sequence[bool] = (False, False)
) -> tuple[End, End]:
    """The nearest pair. Each list has a curve's two ends side by side, and a flip takes the other of them."""
    gaps = norm(np.array([end.point for end in first])[:, None] - [end.point for end in second])
    one, other = divmod(int(gaps.argmin()), len(second))
    return first[one ^ bool(flips[0])], second[other ^ bool(flips[1])]


def _handles(near: End, far: End, continuity: int, reach: float) -> list[Array]:
    """The control points from `near` to the middle of the polygon."""
    length = norm(far.point - near.point)
    chord = (far.point - near.point) / length
    # An arc that arrives at the far end would leave along this. Only as far as it does may the blend swing wide.
    asked = reflected(far.tangent, chord)
    cosine = max(float((near.tangent + asked) @ chord) / 2, _LEAST_COSINE * max(float(near.tangent @ asked), 0.0))
    # Both lengths put the middle of the curve on the arc, if there is one.
    if continuity == 1:
        return [near.point, near.point + reach * length * 2 / 3 / (1 + cosine) * near.tangent]
    size = length * 0.64 / (1 + cosine + np.sqrt((1 + cosine) * (1 - 0.28 * cosine)))
    size *= reach / max(size * norm(near.curvature) / _MAX_RADII, 1.0)
    step = size * near.tangent
    return [near.point, near.point + step, near.point + 2 * step + 1.25 * size**2 * near.curvature]


def blend_points(first: End, second: End, continuity: int = 1, reach: float = 1.0) -> Array:
    """The control points of a Bézier curve from one end to the other: (4, d), or (6, d) for continuity 2.

    It matches their tangents, and for continuity 2 their curvatures. Ends on one circle give its arc, as nearly as a
    polynomial can, up to 270°. `reach` scales the handles, and keeps the match.
    """
    continuity = as_integer(continuity, "The continuity", 1, 2)
    reach = as_number(reach, "The reach", 0.01, 100.0)
    if norm(second.point - first.point) <= np.finfo(np.float32).eps * norm(first.point):
        raise ValueError("The two ends are at the same position, which leaves no gap to blend: move or flip one")
    return np.array(_handles(first, second, continuity, reach) + _handles(second, first, continuity, reach)[::-1])
