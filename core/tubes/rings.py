"""How many rings a tube needs, and where: equidistribution of the error of its chords.

A chord of length ds over a turn dθ misses its curve by about ds dθ / 8. So for an error ε, each step of a fine polyline
needs √(ds dθ / 8ε) rings, and the rings go evenly in the running sum of that. Unlike in the textbook, ds is measured on
the outside of the tube, and a corner gets one ring of its own.

Nodes place the rings on each frame. Their count must not change with the frame, so it is chosen here, for every σ.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import spread, starts_of
from ..blending.bernstein import bernstein_rows
from ..checks import Array, Indices
from ..geometry.traced import direction, length, quotient
from ..geometry.vectors import norm
from ..splines.cubics.shape import Shape

ERROR = 0.05
"""The aim for a chord's miss at a Detail of 1, as a share of the radius."""

# A radius below this share of the thickness gets no finer rings, or a pointed tip would take them all.
_THINNEST = 0.25
# The most that a profile turns from ring to ring, in radians. More would show as a waist in a strap.
_TILT_STEP = 0.3
# The two ends, and a ring close to each, which squares its cap to the curve.
END_RINGS = 3
# The need is sampled at these σ, and this factor covers those between.
_SIGMAS, _HEADROOM = (0.0, 0.1, 0.5, 1.0), 1.1
# The most splines and steps that are looked at, to bound the time, and the steps on each piece if there is room.
_MOST_SPLINES, _MOST_STEPS, _STEPS = 256, 100_000, 8

Neighbour = Callable[[Array], Array]


class Needs(NamedTuple):
    """For each point: the rings that the edge after it needs, and the share of a ring that it needs as a corner."""

    of_edge: Array
    of_corner: Array


def needs(
    edge: Array, radius: Array, tilt_step: Array, thickness: Array, total: Array, before: Neighbour, after: Neighbour
) -> Needs:
    """From each point's `edge` to the next, which is zero at an open end, and its spline's `total` length.

    `before` and `after` give the values at the neighbouring points. This is traced.
    """
    step = length(edge)
    swelling = (after(radius) - radius) * thickness * np.sign(step)
    slant = np.sqrt(step * step + swelling * swelling)
    heading, flare = direction(edge), quotient(swelling, slant)
    has_both_edges = np.sign(step * before(step))
    turn = (length(heading - before(heading)) + np.absolute(flare - before(flare))) * has_both_edges

    error = ERROR * thickness * np.maximum(radius, _THINNEST)
    corner = np.maximum(turn - before(turn) - after(turn), 0)
    bend = turn - corner
    outside = (slant + before(slant)) / 2 + thickness * radius * bend
    # Without its ring, a corner would be cut by about its angle times a sixteenth of the spline.
    of_corner = np.minimum(quotient(corner * total, 16 * error), 1)
    of_point = np.sqrt(quotient(bend * outside, 8 * error)) + of_corner
    of_edge = (of_point + after(of_point)) / 2 + np.absolute(tilt_step) / _TILT_STEP
    return Needs(of_edge * np.sign(step), of_corner)


class Budget(NamedTuple):
    """Each spline gets `rings`, and `per_piece` more for each of its pieces. `length` is that of the longest."""

    rings: float
    per_piece: float
    length: float


def _some_splines(shape: Shape) -> Indices:
    """All, or else an even choice, with the longest and the most intricate."""
    if len(shape.counts) <= _MOST_SPLINES:
        return np.arange(len(shape.counts))
    lengths = np.add.reduceat(norm(shape.curve[:, 3] - shape.curve[:, 0]), starts_of(shape.counts))
    even = np.linspace(0, len(shape.counts) - 1, _MOST_SPLINES).astype(np.intp)
    return np.union1d(even, [lengths.argmax(), shape.counts.argmax()])


def _spline_needs(shape: Shape, chosen: Indices, sigma: float, thickness: float, steps: int) -> tuple[Array, Array]:
    """The rings that each chosen spline needs at this σ, and its length."""
    counts, is_open = shape.counts[chosen], ~shape.cyclic[chosen]
    sizes = counts * steps + is_open
    spline, place = spread(sizes)
    own_piece = np.minimum(place // steps, counts[spline] - 1)
    piece, t = starts_of(shape.counts)[chosen][spline] + own_piece, place / steps - own_piece
    cubics = shape.chord[piece] + sigma * (shape.curve[piece] - shape.chord[piece])
    points = np.einsum("kn,nkd->nd", bernstein_rows(3, t), cubics)

    def channel(name: str, default: float) -> Array:
        if name not in shape.ends:
            return np.full((len(t), 1), default)
        full, flat = shape.ends[name][:, piece]
        start, stop = (flat + sigma * (full - flat)).T
        return (start + t * (stop - start))[:, None]

    first = starts_of(sizes)
    previous, following = (first[spline] + (place + way) % sizes[spline] for way in (-1, 1))
    has_edge = ~(is_open[spline] & (place == sizes[spline] - 1))[:, None]
    edge, tilt = (points[following] - points) * has_edge, channel("tilt", 0.0)
    lengths = np.add.reduceat(norm(edge), first)
    found = needs(
        edge,
        channel("radius", 1.0),
        tilt[following] - tilt,
        np.array(thickness),
        lengths[spline, None],
        lambda values: values[previous],
        lambda values: values[following],
    )
    return np.add.reduceat(found.of_edge[:, 0], first), lengths


def budget(shape: Shape, thickness: float, is_polyline: bool) -> Budget:
    """Enough rings for every spline at every σ. A polyline's pieces are samples, whose count may change."""
    chosen = _some_splines(shape)
    pieces = shape.counts[chosen]
    steps = 1 if is_polyline else int(np.clip(_MOST_STEPS // pieces.sum(), 2, _STEPS))
    found = np.max([_spline_needs(shape, chosen, sigma, thickness, steps) for sigma in _SIGMAS], axis=0)
    wanted, longest = _HEADROOM * found[0], float(found[1].max())
    per_piece = float((wanted / pieces).max())
    if is_polyline or len(pieces) * wanted.max() <= per_piece * pieces.sum():
        return Budget(float(wanted.max()), 0.0, longest)
    return Budget(0.0, per_piece, longest)
