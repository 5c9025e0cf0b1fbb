"""The direction in which an edge line enters a gap, from the vertices that lead up to it."""

from typing import NamedTuple

import numpy as np

from ..arrays import dot, norm, ratio, unit
from ..checks import Array, Indices, Mask
from .arcs import circle_tangent, other_end
from .edited_mesh import EditedMesh

# A box's corners stop the flow, and those of a hexagon do not.
DEFAULT_ANGLE = float(np.radians(80))
# A side alone decides once it fits a circle this many times better than the circle across the gap fits it.
_TRUST = 10.0


class Approach(NamedTuple):
    """The last three steps of lines that lead to a gap, nearest first, and which of those steps exist."""

    steps: list[Array]
    known: list[Mask]


def within(before: Array, after: Array, angle: float) -> Mask:
    """Whether two steps have a length, and turn by no more than `angle`."""
    lengths = np.sqrt(dot(before, before) * dot(after, after))
    # The slack lets a turn of exactly `angle` pass, however float32 has rounded it.
    return (dot(before, after) >= (np.cos(angle) - 1e-5) * lengths) & (lengths > 0)


def creased(surface: EditedMesh, sharp: Mask, mates: Indices) -> Indices:
    """`mates`, parted wherever a sharp edge meets their line from the side."""
    if not sharp.any():
        return mates
    own = sharp.repeat(2).astype(np.intp)
    return np.where(surface.degrees(sharp)[surface.tails] > own + own[mates], -1, mates)


def approach(surface: EditedMesh, darts: Indices, onward: Indices, landing: Indices, angle: float) -> Approach:
    """Walk away from gaps, setting out on `darts`, until a line ends or turns by more than `angle`.

    `onward` is the dart opposite each dart, or -1. A walk that sets out on a dart arrives on its `landing`.
    """
    steps: list[Array] = []
    known: list[Mask] = []
    here, going = surface.positions(surface.tails[darts]), np.ones(len(darts), bool)
    for _ in range(3):
        going, back = going & (darts >= 0), landing[darts] ^ 1
        there, darts = surface.positions(surface.tails[back]), onward[back]
        step, here = here - there, there
        going &= within(step, steps[-1], angle) if steps else dot(step, step) > 0
        steps.append(step)
        known.append(going)
    return Approach(steps, known)


class Tangents:
    """Estimates of the direction at the edge of each gap. `chord` crosses the gap. All are exact on a circle."""

    def __init__(self, leading: Approach, chord: Array) -> None:
        (near, middle, far), (_, self._two, three) = leading
        self._edge, self._inner = unit(near), circle_tangent(near, chord)
        before = circle_tangent(middle, near)
        self._outer = other_end(before, near)
        self._bend = norm(self._outer - self._edge)
        # How far the side's own circle is from the one across the gap, and from the one a vertex further out.
        self.mismatch = np.where(self._two, norm(self._outer - self._inner), 0.0)
        self._doubt = np.where(three, norm(before - other_end(circle_tangent(far, middle), middle)), np.inf)

    def round(self) -> Mask:
        """Whether the side's own circle runs on to the far end of the gap, so that no turn there is a corner."""
        return self._two & (_TRUST * self.mismatch < norm(self._inner - self._edge))

    def across(self) -> Array:
        """That of the circle across the gap, which magnifies noise least, unless the side is clearly flat or round."""
        doubt = _TRUST * np.minimum(self._doubt, 2 * self._bend)
        weight = ratio(self.mismatch**2, self.mismatch**2 + doubt**2)
        return unit(self._inner + weight[:, None] * (self._outer - self._inner))

    def along(self) -> Array:
        """That of the last edge, turned on as far as the side bends steadily."""
        doubt = ratio(np.minimum(self._doubt, self.mismatch), self._bend)
        weight = np.clip(2 - 4 * doubt, 0, 1) * self._two
        return unit(self._edge + weight[:, None] * (self._outer - self._edge))
