"""Which way round the two sides of a bridge run, and which way it leaves them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...geometry.arcs import reflected
from ...geometry.polylines import ring_area
from ...geometry.vectors import norm, unit

# A ring is the end of a tube, and not a hole in a wall, if its lean is past this: 30°.
_TUBE = 0.5
# A ring faces the other squarely if its axis is within 37° of the chord between them (a cosine).
_SQUARELY = 0.8
# Holes get a tunnel, and not a handle, if the chord runs behind their walls by more than 55° on average (a sine).
_BEHIND = 0.82
# A wall that leans less than this is flat, lest rounding choose between a handle and a tunnel.
_FLAT = 0.02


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


def chain_runs_backward(a: Array, b: Array) -> bool:
    """Whether two open chains lie nearer end to start than end to end. In a tie, their faces decide."""
    straight, crossed = (norm(a[[0, -1]] - b[ends]).sum() for ends in ([0, -1], [-1, 0]))
    return bool(crossed < 0.999 * straight)
