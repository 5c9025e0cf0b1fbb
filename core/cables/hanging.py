"""The control points of a cable that leaves its plugs and hangs between them.

The formula runs on NumPy's arrays for a still cable, and is traced into nodes for one that follows.
"""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..geometry import traced
from .spans import Axes, Span

DEFAULT_DROOP = 0.3
DEFAULT_STIFFNESS = 0.2
MAX_DROOP = 3.0
MAX_STIFFNESS = 3.0

# How far the shoulders move along the chord, for each unit of droop: apart, and on a slope toward the upper end. All
# are fitted to the catenary, which is fuller than the parabola.
_WIDENING = 0.11
_UPHILL = 0.45
_MOST_UPHILL = 0.16
# The loop between ends that are one above the other: how much deeper it hangs, and how far it swings out. At the
# default droop it then dips a seventh of the span below its lower end, and is about as wide.
_LOOP_DEPTH = 1.3
_LOOP_WIDTH = 0.9


class Control(NamedTuple):
    """What sets one control point apart from the others."""

    along: Array
    """Its share of the way along the chord."""
    down: Array
    """How far it is below the chord, in droops."""
    shoulder: Array
    """-1 and 1 for the shoulders, which are the points before and after the middle one."""
    plugged: Array
    """1 for the two points that give the plugs' directions."""
    clear: Array
    """How much of the plugs' length it keeps away from their wall."""


# `along` and `down` are the Bézier points of the parabola (φ, 4φ(1 - φ)) for the cubic φ. The chord is timed by that φ
# too, so every σ gives a parabola.
CONTROLS = Control(
    along=np.array([0.0, 0.0, 0.2, 0.5, 0.8, 1.0, 1.0]),
    down=np.array([0.0, 0.0, 0.8, 2.0, 0.8, 0.0, 0.0]),
    shoulder=np.array([0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 0.0]),
    plugged=np.array([0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
    clear=np.array([0.0, 0.0, 0.5, 0.4, 0.5, 0.0, 0.0]),
)


def hanging_point(span: Span, belly: Array, control: Control, droop: Array, stiffness: Array, axes: Axes) -> Array:
    """A control point. `droop` is the depth of a level cable and `stiffness` a plug's length, as shares of the span.

    `belly` moves the middle of the cable, and leaves its ends as they are.
    """
    start, end = span
    direction = span.direction()
    rise = traced.along(direction, axes.up)

    widening = control.shoulder * _WIDENING * droop * (1 - rise * rise)
    uphill = np.absolute(control.shoulder) * np.minimum(_UPHILL * droop, _MOST_UPHILL) * rise
    along = control.along + widening + uphill

    normal = start.normal + (end.normal - start.normal) * control.along
    sideways = normal - direction * traced.along(normal, direction)
    plug = (normal * control.plugged + sideways * control.clear) * stiffness

    offset = plug - axes.up * (control.down * droop) + _loop(span, control, rise, droop, axes)
    return span.between(along) + offset * span.length() + belly * control.down


def _loop(span: Span, control: Control, rise: Array, droop: Array, axes: Axes) -> Array:
    """What keeps an upright cable from falling back along itself. `rise` is the sine of the chord's slope."""
    # 1 if the ends are one above the other, and under 0.004 on a slope of 45°.
    upright = np.power(rise * rise, 8)
    is_middle = control.down > 1
    is_lower_shoulder = control.shoulder * rise < 0

    # It swings out the way its plugs face, or else askew, to show both from the front and from the side. Neither way
    # depends on the chord, so the loop does not flip over as one end passes above the other.
    normals = span.start.normal + span.end.normal
    facing = normals - axes.up * traced.along(normals, axes.up)
    askew = traced.direction(axes.right - axes.back)
    lacking = np.maximum(1 - np.sqrt(traced.along(facing, facing)), 0)
    outward = traced.direction(facing + askew * lacking)

    swing = outward * (is_middle * _LOOP_WIDTH * np.sqrt(droop))
    dip = axes.up * (np.maximum(is_middle, is_lower_shoulder) * _LOOP_DEPTH * droop)
    return (swing - dip) * upright
