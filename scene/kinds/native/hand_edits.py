"""Finding what the user has done to the fitted splines and their keys."""

import numpy as np
from bpy.types import Curve

from ....core.checks import Array
from ....core.splines.channels import CARRIED
from ....core.splines.polygons import Polygons
from ...blender.arrays import read
from ...common import shape_keys
from ...common.origin_shifts import Drift
from .splines import keys_match, layout, read_knots
from .stored import Fitted

_EDITED = "Its splines were edited by hand"


def compare(curve: Curve, polygons: Polygons, fitted: Fitted) -> tuple[Array, str]:
    """How far the splines have moved as a whole since the fit (Set Origin does that), and any other edit by hand."""
    (counts, cyclic), knots = layout(curve), fitted.knots
    if not (counts.all() and counts.sum() == knots.shape[1]):
        return np.zeros(3), _EDITED
    own = np.concatenate([read_knots(spline.bezier_points) for spline in curve.splines])
    drift = Drift.between(knots[0], own, polygons.diagonals.max())
    if not curve.shape_keys or len(curve.shape_keys.key_blocks) < 2:
        return drift.offset, "Its shape keys were removed by hand"
    if not (keys_match(curve) and np.array_equal(cyclic, polygons.cyclic)):
        return drift.offset, _EDITED
    blocks = curve.shape_keys.key_blocks[:2]
    # The splines themselves and the first key hold the shape at σ = 1, and the second key that at 0.
    now = np.stack([own, *(read_knots(key.data) for key in blocks)])
    if not drift.explains(knots[[0, 0, 1]], now):
        return drift.offset, _EDITED
    for name in CARRIED:
        if not np.allclose([read(key.data, name) for key in blocks], fitted.value(name), rtol=1e-6, atol=1e-7):
            return drift.offset, _EDITED
    return drift.offset, shape_keys.hand_edit(curve.shape_keys, shape_keys.CHORD)
