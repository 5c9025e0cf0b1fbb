"""Which way a bridge leaves two rings, and which vertex of one goes to which place on the other."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...geometry.arcs import reflected
from ...geometry.polylines import between, ring_area
from ...geometry.traced import least_rotated
from ...geometry.vectors import norm, unit

# A ring is the end of a tube, and not a hole in a wall, if its lean is past this: 30°.
_TUBE = 0.5
# A ring faces the other squarely if its axis is within 37° of the chord between them (a cosine).
_SQUARELY = 0.8
# Holes get a tunnel, and not a handle, if the chord runs behind their walls by more than 55° on average (a sine).
_BEHIND = 0.82
# A wall that leans less than this is flat.
_FLAT = 0.02
# Triangles are spread unevenly if that leaves this share of the squared distances, and takes no more pairs than this.
_MUCH_NEARER, _MOST_TRIED = 0.5, 2_000_000


class Side(NamedTuple):
    """The points of a border, and the directions in which the surface leaves them. Both sides run the same way."""

    points: Array
    tangents: Array
    wound: bool

    @property
    def centre(self) -> Array:
        return self.points.mean(axis=0)

    @property
    def axis(self) -> Array:
        """The ring turns anticlockwise about this."""
        return unit(ring_area(self.points))

    @property
    def size(self) -> float:
        """The RMS distance of the points from their centre."""
        return float(np.sqrt(self.points.var(axis=0).sum()))

    @property
    def lean(self) -> float:
        """How far the surface leaves along the axis: 1 or -1 at a tube's end, and 0 at a hole in a plane."""
        return float(self.tangents.mean(axis=0) @ self.axis)


def nested(a: Side, b: Side) -> bool:
    """Whether one ring is above or inside the other, as seen along its axis."""
    if abs(a.axis @ b.axis) < _TUBE:
        return False
    chord = b.centre - a.centre
    sideways = chord - (chord @ a.axis) * a.axis
    width = max(np.ptp(side.points @ unit(sideways)) for side in (a, b))
    return bool(norm(sideways) <= width / 2)


def runs_backward(a: Side, b: Side) -> bool:
    """Whether ring `b` must be taken the other way, because it is wire or because its faces are wound unlike `a`'s."""
    chord = unit(b.centre - a.centre)
    if nested(a, b):
        return bool(a.axis @ b.axis < 0)
    if not (a.wound and b.wound):
        # An arc meets its chord at the same angle at both ends. With no faces at all, the bridge is straight.
        arriving = -reflected(a.axis, chord) if a.tangents.any() or b.tangents.any() else a.axis
        return bool(arriving @ b.axis < 0)

    def clear_way(lean: float, facing: float) -> float:
        return lean if abs(lean) > _TUBE else facing * (abs(facing) > _SQUARELY)

    return bool(clear_way(a.lean, float(a.axis @ chord)) * clear_way(-b.lean, float(b.axis @ chord)) < 0)


def way_along_axes(a: Side, b: Side, inside_out: Callable[[], bool]) -> int:
    """1 if a tube should leave `a` and reach `b` along their axes, and -1 if against them.

    Where `a` is a hole, its axis is the normal of the wall. `inside_out` tells whether the mesh's normals point in.
    """
    facing = unit(b.centre - a.centre) @ (a.axis + b.axis) / 2
    lean = (a.lean - b.lean) / 2
    if abs(facing) > _BEHIND or not (a.tangents.any() or b.tangents.any()):
        return 1 if facing >= 0 else -1
    if max(abs(a.lean), abs(b.lean)) > _TUBE:
        return 1 if lean >= 0 else -1
    # Normals on the hollow side of a wall are either those of a bowl's inside, or the wrong way round.
    return -1 if lean < -_FLAT and inside_out() else 1


def _best_shift(own: Array, other: Array) -> tuple[int, float]:
    """The shift of the rows of `other` that brings them nearest to those of `own`, and the RMS distance left."""
    spectrum = np.fft.fft(own, axis=0).conj() * np.fft.fft(other, axis=0)
    shift = int(np.fft.ifft(spectrum.sum(axis=1)).real.argmax())
    return shift, float(np.sqrt(np.mean(norm(np.roll(other, -shift, axis=0) - own) ** 2)))


def _warped(own: Array, other: Array, even: Array) -> Array:
    """Places on the ring `other` for the longer ring `own`: the `even` ones, unless others lie much nearer.

    Each place is the same as the one before, or one further. Its lag is the count of those that were the same.
    """
    count, spare = len(own), len(own) - len(other)
    if not spare or count * spare > _MOST_TRIED:
        return even
    misses = norm(between(other, even) - own) ** 2
    start = misses.argmin()
    first, steps = norm(other - own[start]).argmin(), np.arange(count + 1)
    ring = own[(start + steps) % count]
    # For each lag: the least cost of reaching each step with it, and that of taking it up there.
    costs, entries = np.zeros(0), []
    for lag in range(spare + 1):
        sums = (norm(other[(first + steps - lag) % len(other)] - ring) ** 2).cumsum()
        entries.append(np.r_[np.inf, (costs - sums)[:-1]] if lag else np.zeros(count + 1))
        costs = sums + np.minimum.accumulate(entries[-1])
    if costs[-1] > _MUCH_NEARER * misses.sum():
        return even
    advances, step = np.ones(count), count + 1
    for entry in entries[:0:-1]:
        step = int(entry[:step].argmin())
        advances[step - 1] = 0
    # Rails that end on one vertex share the room around it.
    advances = (np.roll(advances, 1) + advances + np.roll(advances, -1)) / 3
    return np.roll(first + advances.cumsum() - advances, start)


def ring_places(a: Side, b: Side) -> Array:
    """The place on ring `b` for each point of ring `a`, such that the bridge does not twist."""
    places = np.arange(len(a.points)) * len(b.points) / len(a.points)
    chord, own, other = b.centre - a.centre, a.points - a.centre, between(b.points, places) - b.centre
    gap = float(np.hypot(_best_shift(own, other)[1], norm(chord)))
    if gap < min(a.size, b.size) and a.axis @ b.axis > 0:
        # Across a narrow gap, the edge lines of the two sides should meet halfway.
        own, other = a.points + a.tangents * gap / 2, b.points + b.tangents * gap / 2
        shift, _ = _best_shift(own, between(other, places))
        return _warped(own, other, places + places[shift])
    if a.axis @ b.axis > 0:
        shift, _ = _best_shift(least_rotated(own, a.axis, b.axis), other)
    else:
        # The least rotation is ill defined near a half turn. An arc along the chord carries the ring instead.
        shift, _ = _best_shift(least_rotated(reflected(own, chord), -reflected(a.axis, chord), b.axis), other)
    return places + places[shift]


def chain_runs_backward(a: Array, b: Array) -> bool:
    """Whether two open chains lie nearer end to start than end to end. In a tie, their faces decide."""
    straight, crossed = (norm(a[[0, -1]] - b[ends]).sum() for ends in ([0, -1], [-1, 0]))
    return bool(crossed < 0.999 * straight)
