"""The control polygon of a cable between two points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import norm
from ..checks import Array, as_finite, as_number


def cable_points(ends: Any, normals: ArrayLike | None = None, reach: float = 0.5) -> Array:
    """Four points that leave `ends` (2, 3) along `normals` (2, 3), or hang down -Z as a parabola without them.

    `reach` is the length of the handles, as a share of the distance between the ends.
    """
    ends = as_finite(ends, "The ends")
    if ends.shape != (2, 3):
        raise ValueError(f"A cable needs two 3D end points, not shape {ends.shape}")
    chord = ends[1] - ends[0]
    if not chord.any():
        raise ValueError("The two ends of the cable are at the same position")
    size = as_number(reach, "The reach", 0.0, 1000.0) * norm(chord)
    if normals is None:
        handles = np.array([chord, -chord]) / 3 - [0.0, 0.0, size]
    else:
        normals = as_finite(normals, "The normals")
        if normals.shape != (2, 3) or not norm(normals).all():
            raise ValueError("A cable needs two 3D normals, neither of them zero")
        handles = size * normals / norm(normals)[:, None]
    return np.vstack([ends[0], ends + handles, ends[1]])
