"""The control polygons of cables between pairs of points, from checked options."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..checks import Array, as_finite, as_integer, as_number, as_thickness, check_count
from ..geometry.vectors import norm, unit
from ..limits import MAX_COORDINATE
from . import bundles, hanging, swinging
from .bundles import Bundle
from .spans import WORLD, Plug, Span

MAX_REACH = 1000.0
MAX_STRANDS = 100_000
# The radius of a cable that looks right, as a share of its span.
SUITED_THICKNESS = 0.012


class Style(NamedTuple):
    """How cables run between their ends. `api.create_cable` describes each."""

    hang: bool
    reach: float
    droop: float
    stiffness: float


class Strands(NamedTuple):
    """The control points (strands, points, 3), and what multiplies each strand's σ and its thickness."""

    points: Array
    weights: Array
    radii: Array


def checked_style(hang: object, reach: object, droop: object, stiffness: object) -> Style:
    return Style(
        bool(hang),
        as_number(reach, "The reach", 0.0, MAX_REACH),
        as_number(droop, "The droop", 0.0, hanging.MAX_DROOP),
        as_number(stiffness, "The stiffness", 0.0, hanging.MAX_STIFFNESS),
    )


def checked_ends(start: ArrayLike, end: ArrayLike) -> Array:
    """The ends (cables, 2, 3), from two points or two lists of them."""
    ends = as_finite([start, end], "The ends")
    if ends.ndim not in (2, 3) or ends.shape[-1] != 3 or not ends.size:
        raise ValueError(f"A cable needs two 3D end points, not shape {ends.shape}")
    ends = ends.reshape(2, -1, 3).swapaxes(0, 1)
    is_collapsed = (ends[:, 0] == ends[:, 1]).all(axis=1)
    if is_collapsed.any():
        which = f"cable {is_collapsed.argmax() + 1}" if len(ends) > 1 else "the cable"
        raise ValueError(f"The two ends of {which} are at the same position")
    return ends


def checked_normals(normals: ArrayLike | None, ends: Array, style: Style) -> Array:
    """Unit normals, shaped like the ends. They are zero where there is no plug."""
    if normals is None:
        return np.zeros_like(ends)
    given = as_finite(normals, "The normals")
    if given.shape not in ((2, 3), ends.shape):
        raise ValueError(f"A cable needs two 3D normals: give shape (2, 3) or {ends.shape}, not {given.shape}")
    if not (style.hang or norm(given).all()):
        raise ValueError("A cable needs two 3D normals, neither of them zero")
    return np.broadcast_to(unit(given), ends.shape)


def suited_thickness(ends: Array) -> float:
    return SUITED_THICKNESS * float(np.median(norm(ends[:, 1] - ends[:, 0])))


def checked_bundle(
    ends: Array, thickness: object, count: object, spread: object, flat: object, variety: object, seed: object
) -> Bundle:
    """Without a `spread`, the strands lie close together for their thickness, or for one that would suit them."""
    strands = as_integer(count, "The count", 1, bundles.MAX_COUNT)
    check_count(strands * len(ends), MAX_STRANDS, "strands")
    if spread is None:
        spread = bundles.snug_spread(strands, bool(flat), as_thickness(thickness) or suited_thickness(ends))
    numbers = (
        strands,
        as_number(spread, "The spread", 0.0, MAX_COORDINATE),
        bool(flat),
        as_number(variety, "The variety", 0.0, 1.0),
        as_integer(seed, "The seed", 0, 2**63 - 1) % bundles.SEEDS,
    )
    return Bundle(*np.array(numbers, dtype=np.float64))


def _spans(ends: Array, normals: Array, cables: NDArray) -> Span:
    """The spans of these cables, shaped to go with an axis of control points. The first follows the last."""
    rows = cables.astype(np.intp).ravel() % len(ends)
    return Span(*(Plug(ends[rows, side, None], normals[rows, side, None]) for side in (0, 1)))


def strands(ends: Array, normals: Array, style: Style, bundle: Bundle) -> Strands:
    """The strands of the first cable come first."""
    numbers = np.arange(len(ends) * int(bundle.strands), dtype=np.float64).reshape(-1, 1, 1)
    cable, strand = np.divmod(numbers, bundle.strands)
    before, whole, after = (_spans(ends, normals, cable + step) for step in (-1, 0, 1))
    span, belly = bundles.strand_span(before, whole, after, strand, bundle, WORLD)
    if style.hang:
        control = hanging.Control(*(column[:, None] for column in hanging.CONTROLS))
        points = hanging.hanging_point(span, belly, control, np.array(style.droop), np.array(style.stiffness), WORLD)
    else:
        number, sags = np.arange(swinging.POINTS, dtype=np.float64)[:, None], np.array(float(not normals.any()))
        points = swinging.swinging_point(span, number, np.array(style.reach), sags, WORLD)
    weights, radii = bundles.slack_and_thickness(cable, strand, bundle)
    return Strands(points, weights.ravel(), radii.ravel())
