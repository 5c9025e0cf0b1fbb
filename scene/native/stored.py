"""The record of a native curve."""

import numpy as np
from bpy.types import Curve
from numpy.typing import NDArray

from ...core.checks import Array
from ...core.fitting.polygons import Polygons
from ...core.fitting.settings import OPTIONS, Settings
from .. import record

Knots = NDArray[np.float32]
"""Left handles, points and right handles at σ = 1 and at σ = 0, with shape (2, knots, 3, 3)."""


def save(
    curve: Curve, settings: Settings, sigma: float, points: Array, counts: list[int], cyclic: list[bool], knots: Knots
) -> None:
    curve[record.KEY] = {
        "version": record.VERSION,
        **settings.values,
        "points": points.ravel(),
        "counts": counts,
        "cyclic": list(map(int, cyclic)),
        "knots": knots.ravel(),
        "seen": {"sigma": sigma, "phi": settings.phi, "basis": settings.basis},
        "error": "",
    }


def settings(curve: Curve) -> Settings:
    with record.reading(curve) as stored:
        return Settings(stored["phi"], stored["basis"], **{name: stored[name] for name in OPTIONS if name in stored})


def polygons(curve: Curve) -> Polygons:
    with record.reading(curve) as stored:
        points = np.array(stored["points"], dtype=np.float64).reshape(-1, 3)
        return Polygons(points, np.array(stored["counts"], dtype=np.intp), np.array(stored["cyclic"], dtype=bool))


def knots(curve: Curve) -> Knots:
    with record.reading(curve) as stored:
        return np.array(stored["knots"], dtype=np.float32).reshape(2, -1, 3, 3)
