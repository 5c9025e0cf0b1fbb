"""What a viewport shows of a σ-object, as arrays."""

from typing import NamedTuple

import numpy as np

from ..blending.bernstein import bernstein_rows
from ..checks import Array
from ..geometry.vectors import dot, norm

# A long curve shares this many steps among its pieces.
_STEPS = 3000


class Sketch(NamedTuple):
    """Control points (n, 3), lines (m, 2, 3) of their polygon and of the chord, and cubic pieces (k, 4, 3)."""

    points: Array
    sides: Array
    chord: Array
    pieces: Array


def _sampled(pieces: Array, t: Array) -> Array:
    """Shape (pieces, len(t), 3). One product of matrices is much quicker than arithmetic on rows of three."""
    weights = bernstein_rows(pieces.shape[1] - 1, t)[:, None, :, None] * np.eye(3)[:, None]
    return (pieces.reshape(len(pieces), 3 * pieces.shape[1]) @ weights.reshape(-1, 3 * len(t))).reshape(-1, len(t), 3)


def _steps(pieces: Array) -> int:
    return min(max(_STEPS // max(len(pieces), 1), 2), 32)


def curve_lines(pieces: Array) -> Array:
    """Short lines (m, 2, 3) along cubic pieces."""
    return _sampled(pieces, np.linspace(0, 1, _steps(pieces) + 1).repeat(2)[1:-1]).reshape(-1, 2, 3)


def comb_lines(pieces: Array, length: float) -> Array:
    """Teeth that point away from the centre of curvature, then the line of their tips.

    A bend of radius r gets teeth of length² / r, and none is longer than 3 × length.
    """
    t = np.linspace(0, 1, _steps(pieces) + 1)
    roots, speeds, bends = (
        _sampled(pieces, t),
        3 * _sampled(np.diff(pieces, 1, 1), t),
        6 * _sampled(np.diff(pieces, 2, 1), t),
    )
    squares = np.maximum(dot(speeds, speeds), 1e-12 * length**2)[..., None]
    teeth = (dot(bends, speeds)[..., None] * speeds / squares - bends) / squares * length**2
    tips = roots + teeth / np.maximum(norm(teeth)[..., None] / (3 * length), 1)
    pairs = (roots, tips), (tips[:, :-1], tips[:, 1:])
    return np.concatenate([np.stack(pair, axis=2).reshape(-1, 2, 3) for pair in pairs])


def furthest_track(chord: Array, curve: Array) -> Array:
    """Where the point that σ moves furthest is at σ = 0 and at σ = 1, from the cubic pieces of both."""
    t = np.linspace(0, 1, _steps(curve) // 2 * 2 + 1)
    piece, place = divmod(int(norm(_sampled(curve - chord, t)).argmax()), len(t))
    return _sampled(np.array([chord[piece], curve[piece]]), t[place : place + 1])[:, 0]


def along_track(track: Array, sigmas: Array) -> Array:
    """The points at these σ of a track, which is the control polygon of a Bézier curve in σ."""
    return _sampled(track[None], sigmas)[0]
