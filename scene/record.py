"""What a curve stores about itself, in plain custom properties. `docs/format.md` describes it."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.checks import Array
from ..core.fitting.polygons import Polygons
from ..core.fitting.recipe import Settings

KEY = "sigma_bezier"
VERSION = 1
_SETTINGS = [field.name for field in fields(Settings)]

Knots = NDArray[np.float32]
"""Left handles, points and right handles at σ = 1 and at σ = 0, with shape (2, knots, 3, 3)."""


@dataclass(frozen=True, eq=False)
class Record:
    """A curve's control polygons and settings, and the knots that were last fitted to them."""

    polygons: Polygons
    settings: Settings
    knots: Knots


def has_record(owner: Any) -> bool:
    """Whether this curve, or this object with the modifier, carries a record."""
    return hasattr(owner.get(KEY), "keys")


def _too_new(owner: Any) -> str:
    version = owner[KEY].get("version") if has_record(owner) else VERSION
    if version == VERSION:
        return ""
    return f"{owner.name!r} has format version {version}, from a newer Sigma Bézier: update the add-on to edit it"


def locked(*owners: Any) -> str:
    """Why these data-blocks must not be written to, or "" if they may be."""
    for owner in owners:
        if reason := _too_new(owner):
            return reason
        if owner.library or owner.override_library:
            return f"{owner.name!r} is linked from another file, so it is read-only: make it local to edit it"
    return ""


def check_unlocked(*owners: Any) -> None:
    if reason := locked(*owners):
        raise ValueError(reason)


def save(
    curve: Any, settings: Settings, sigma: float, points: Array, counts: list[int], cyclic: list[bool], knots: Knots
) -> None:
    curve[KEY] = {
        "version": VERSION,
        **vars(settings),
        "points": points.ravel(),
        "counts": counts,
        "cyclic": list(map(int, cyclic)),
        "knots": knots.ravel(),
        "seen": {"sigma": sigma, "phi": settings.phi, "basis": settings.basis},
        "error": "",
    }


def _damaged(curve: Any, error: Exception) -> ValueError:
    return ValueError(f"The stored data of {curve.name!r} is damaged ({error}): convert it to a plain curve")


def load_settings(curve: Any) -> Settings:
    if reason := _too_new(curve):
        raise ValueError(reason)
    try:
        return Settings(**{name: curve[KEY][name] for name in _SETTINGS})
    except (KeyError, TypeError, ValueError) as error:
        raise _damaged(curve, error) from None


def load(curve: Any) -> Record:
    stored, settings = curve[KEY], load_settings(curve)
    try:
        points = np.array(stored["points"], dtype=np.float64).reshape(-1, 3)
        polygons = Polygons(points, np.array(stored["counts"], dtype=np.intp), np.array(stored["cyclic"], dtype=bool))
        return Record(polygons, settings, np.array(stored["knots"], dtype=np.float32).reshape(2, -1, 3, 3))
    except (KeyError, TypeError, ValueError) as error:
        raise _damaged(curve, error) from None
