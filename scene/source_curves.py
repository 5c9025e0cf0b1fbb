"""Reading the points of a curve object. Nothing here changes the source."""

from typing import cast

import numpy as np
from bpy.types import Curve, Object

from ..core.checks import Array
from .arrays import read
from .native.curve import NativeCurve


def curve_points(obj: Object) -> tuple[list[Array], list[bool]]:
    """The points of each spline of a curve object in local space, and whether it is closed.

    A σ-curve gives its control points. A Bézier spline gives its anchors, and its handles too if it is one segment.
    """
    if NativeCurve.matches(obj):
        polygons = NativeCurve(obj).polygons
        return polygons.split(), polygons.cyclic.tolist()
    obj.update_from_editmode()
    lists, closed = [], []
    for spline in cast(Curve, obj.data).splines:
        anchors = spline.bezier_points
        points = read(anchors, "co", 3) if spline.type == "BEZIER" else read(spline.points, "co", 4)[:, :3]
        if len(anchors) == 2 and not spline.use_cyclic_u:
            points = np.array([anchors[0].co, anchors[0].handle_right, anchors[1].handle_left, anchors[1].co])
        lists.append(np.array(points, dtype=np.float64))
        closed.append(spline.use_cyclic_u and len(points) > 2)
    return lists, closed
