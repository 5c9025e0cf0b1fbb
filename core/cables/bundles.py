"""Several strands in the place of one cable: where each lies at the plugs, and its slack and thickness.

The formulas run on NumPy's arrays for a still cable, and are traced into nodes for one that follows.
"""

import math
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..geometry import traced
from .spans import Axes, Plug, Span

DEFAULT_VARIETY = 0.4
MAX_COUNT = 1000

# Cubing shuffles the numbers below this prime, and their products are whole numbers that float32 holds.
_PRIME = 1019
SEEDS = _PRIME**2
# Up to this many strands lie in a ring. More would leave room in its middle, and lie like a sunflower's seeds.
_MOST_IN_A_RING = 6
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


class Bundle(NamedTuple):
    """`spread` is the radius of the bundle, or if it is `flat` half the width of its row."""

    strands: Array
    spread: Array
    flat: Array
    variety: Array
    seed: Array


def snug_spread(count: int, flat: bool, thickness: float) -> float:
    """The spread at which strands of this radius lie close together without touching."""
    apart = 2.2 * thickness
    if flat or count == 1:
        return apart * (count - 1) / 2
    if count <= _MOST_IN_A_RING:
        return apart / (2 * math.sin(math.pi / count))
    # The nearest two of a sunflower's n seeds are 1.55 / √n of its radius apart.
    return apart * math.sqrt(count) / 1.55


def _mixed(state: Array, *numbers: Array | int) -> Array:
    """A hash of whole numbers, below `_PRIME`. It is the same in NumPy and in nodes, in every version of either."""
    for number in numbers:
        stirred = (state * 31 + number + 17) % _PRIME
        square = np.remainder(stirred * stirred, _PRIME)
        state = np.remainder(square * stirred, _PRIME)
    return state


def slack_and_thickness(cable: Array, strand: Array, bundle: Bundle) -> tuple[Array, Array]:
    """What multiplies a strand's σ and its thickness. One strand has all the slack, and one all the thickness."""
    # Thickness does not depend on the cable, so a strand keeps it along a chain.
    of_strand = _mixed(strand, bundle.seed % _PRIME, np.floor(bundle.seed / _PRIME), 0)
    thinner = of_strand / _PRIME * (strand > 0)

    # The strands share the range of slack evenly, but for a jitter, so that no two hang alike.
    turn = _mixed(cable, bundle.seed % _PRIME)
    rank = (strand + turn) % bundle.strands
    jitter = 0.7 * (_mixed(of_strand, cable) / _PRIME - 0.5)
    tighter = (rank + jitter) / (bundle.strands - 0.5) * (rank > 0)
    return 1.0 - bundle.variety * tighter, 1.0 - bundle.variety * thinner


def _cross_section(strand: Array, bundle: Bundle) -> tuple[Array, Array]:
    """A strand's place in its bundle: sideways, and upward."""
    in_ring = bundle.strands < _MOST_IN_A_RING + 0.5
    in_disc = 1 - in_ring
    angle = strand * (in_ring * 2 * np.pi / bundle.strands + in_disc * _GOLDEN_ANGLE)
    radius = in_ring * (bundle.strands > 1) + in_disc * np.sqrt((strand + 0.5) / bundle.strands)
    in_row = (bundle.strands - 1 - 2 * strand) / np.maximum(bundle.strands - 1, 1)
    is_round = 1 - bundle.flat
    sideways = is_round * radius * np.cos(angle) + bundle.flat * in_row
    upward = is_round * radius * np.sin(angle)
    return sideways * bundle.spread, upward * bundle.spread


def _across(heading: Array, section: tuple[Array, Array], axes: Axes) -> Array:
    """A place in the cross-section as a vector square to `heading`. Sideways is level."""
    level = traced.across(heading, axes.up)
    is_upright = traced.along(level, level) < 1e-8
    sideways = traced.direction(level + axes.right * is_upright)
    return sideways * section[0] + traced.across(sideways, heading) * section[1]


def _heading(place: Array, direction: Array, other_place: Array, other: Span) -> Array:
    """The way of a cable at one end. If the `other` of a chain ends there too, both take the mean, so strands meet."""
    gap, other_direction = other_place - place, other.direction()
    # Two cables that double back have no mean way.
    goes_on = (traced.along(gap, gap) < 1e-12) * (traced.along(direction, other_direction) > -0.9)
    return traced.direction(direction + other_direction * goes_on)


def strand_span(before: Span, span: Span, after: Span, strand: Array, bundle: Bundle, axes: Axes) -> tuple[Span, Array]:
    """A strand's own ends, in the planes of the plugs, and how far its belly must move to clear the other strands.

    `before` and `after` are the cables next to this one in their object.
    """
    start, end = span
    direction = span.direction()
    leaving = _heading(start.place, direction, before.end.place, before)
    arriving = _heading(end.place, direction, after.start.place, after)
    section = _cross_section(strand, bundle)
    first, last = _across(leaving, section, axes), _across(arriving, section, axes)
    # The least rotation does not twist a bundle.
    at_start = traced.least_rotated(first, leaving, start.normal)
    # The cable runs into its last plug, against that normal.
    at_end = traced.least_rotated(last, arriving, -end.normal)
    # Plugs that face the same way turn a shift in opposite directions, so the strands would meet halfway.
    belly = (first + last - at_start - at_end) / 2
    return Span(Plug(start.place + at_start, start.normal), Plug(end.place + at_end, end.normal)), belly
