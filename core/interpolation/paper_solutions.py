"""The paper's solutions of the monotone interpolation problem: control points at fixed steps from the knots.

Each function returns offsets from the first point of each interval, in x and in y, with shape (4 or 6, intervals).
"""

from collections.abc import Sequence

import numpy as np

from ..checks import Array, as_number


def _step(value: float | None, name: str, bound: float, share: float) -> float:
    """The given step if it is below its bound; `share` of the bound if none is given."""
    if value is None:
        return share * bound
    if not 0 < as_number(value, name) < bound:
        raise ValueError(f"{name} must lie strictly between 0 and {bound:.6g} for this data, not {value}")
    return float(value)


def _place(gaps: Array, step: float, inner: Sequence[float], first: Sequence[float], last: Sequence[float]) -> Array:
    """Offsets that count steps from an interval's start (positive) or from its end (negative)."""
    steps = np.tile(np.array(inner, dtype=float)[:, None], len(gaps))
    if len(gaps) > 1:
        steps[:, 0], steps[:, -1] = first, last
    return np.vstack([np.zeros_like(gaps), steps * step + np.where(steps < 0, gaps, 0), gaps])


def flat(spans: Array, rises: Array, continuity: int, s: float | None) -> tuple[Array, Array]:
    """Zero slope at every knot."""
    y = np.repeat([np.zeros_like(rises), rises], continuity + 1, axis=0)
    if continuity == 1:
        return _place(spans, _step(s, "s", spans.min() / 2, 2 / 3), (1, -1), (-2, -1), (1, 2)), y
    step = _step(s, "s", min(spans.min() / 2, spans[0] / 3, spans[-1] / 3), 2 / 3)
    return _place(spans, step, (0.5, 1, -1, -0.5), (-3, -2, -1, -0.5), (0.5, 1, 2, 3)), y


def sloped(spans: Array, rises: Array, zeta: float | None, eta: float | None) -> tuple[Array, Array]:
    """The slope η/ζ at every inner knot; C² only."""
    if not ((rises > 0).all() or (rises < 0).all()):
        raise ValueError("The method 'sloped' needs strictly monotone data: y must rise at every step, or fall")
    zeta = _step(zeta, "zeta", spans.min() / 4, 0.5)
    eta = _step(eta, "eta", abs(rises).min() / 4, 0.5)
    x = _place(spans, zeta, (1, 2.5, -1.5, -1), (-2.5, -2, -1.5, -1), (1, 2.5, 3, 3.5))
    y = _place(abs(rises), eta, (1, 1.5, -2.5, -1), (-3.5, -3, -2.5, -1), (1, 1.5, 2, 2.5))
    return x, np.sign(rises) * y
