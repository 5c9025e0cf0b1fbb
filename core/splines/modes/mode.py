"""What a mode is made of."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

from ...blending.bases import Base
from ...blending.phi import Phi
from ...checks import Array, Indices, as_choice, as_integer, as_number

Value = bool | int | float | str
Options = Mapping[str, Value]


@dataclass(frozen=True)
class Option:
    """One setting. The type of its default says what it takes: a flag, a number, or one of `choices`."""

    name: str
    label: str
    description: str
    default: Value
    low: float = 0.0
    high: float = 0.0
    choices: Mapping[str, str] = field(default_factory=dict)
    is_length: bool = False

    def checked(self, value: object) -> Value:
        if isinstance(self.default, bool):
            return bool(value)
        if isinstance(self.default, str):
            return as_choice(value, self.name, self.choices)
        if isinstance(self.default, int):
            return as_integer(value, self.name, int(self.low), int(self.high))
        return as_number(value, self.name, self.low, self.high)


class Batch(NamedTuple):
    """Polygons that are alike: their numbers, their points (polygons, n, d), whether they are closed, and channels.

    Columns of the points past the third, such as a radius, are to be blended like the position and not to steer it.
    """

    members: Indices
    points: Array
    cyclic: bool
    channels: Mapping[str, Array]


class Cut(NamedTuple):
    """Segments of one degree, in order: the polygon that each belongs to, and its control points (m, k, d).

    `beside` has the first and last point of its polygon that a segment lies beside. It repeats for each polygon, and
    counts on past the end of a closed one. `reduced` counts one polygon's corners that had no room for their radius.
    """

    owners: Indices
    points: Array
    beside: ArrayLike
    reduced: int = 0

    @classmethod
    def of(cls, members: Indices, segments: Array, beside: ArrayLike) -> "Cut":
        """From the same number of segments for each polygon, with shape (polygons, m, k, d)."""
        return cls(members.repeat(segments.shape[1]), segments.reshape(-1, *segments.shape[2:]), beside)


@dataclass(frozen=True)
class Mode:
    """A way from points to the control polygons of σ-curves. `cut` gets the values of all options.

    `check` refuses a φ or base system that the mode cannot use, `phi` names the φ for those who choose none,
    `boxed` says whether each segment must stay between its ends, and `period` after how many points a role recurs.
    An `affine` mode gives stretched segments for stretched points.
    """

    label: str
    description: str
    cut: Callable[[Batch, Options], Iterable[Cut]]
    options: tuple[Option, ...] = ()
    check: Callable[[Phi, Base, Options], None] = lambda phi, base, options: None
    phi: Callable[[Options], str] = lambda options: "cubic"
    boxed: Callable[[Options], bool] = lambda options: False
    period: int = 1
    affine: bool = False
