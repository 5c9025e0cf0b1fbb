"""The four control points of a cable that either leaves along its normals or sags.

The formula runs on NumPy's arrays for a still cable, and is traced into nodes for one that follows.
"""

from ..checks import Array
from .spans import Axes, Span

POINTS = 4


def swinging_point(span: Span, number: Array, reach: Array, sags: Array, axes: Axes) -> Array:
    """The control point with this number. `reach` is the length of the handles, as a share of the span.

    A cable that `sags` is a parabola, and its normals must be zero.
    """
    is_handle = (number > 0) * (number < POINTS - 1)
    is_at_end = number > 1
    along = sags * number / 3 + (1 - sags) * is_at_end
    normal = span.start.normal * (1 - is_at_end) + span.end.normal * is_at_end
    return span.between(along) + (normal - axes.up * sags) * (is_handle * reach * span.length())
