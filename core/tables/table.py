"""The points that a file gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..checks import Array
from . import geography

_CENTRE = "X and Y are metres east and north of"


@dataclass
class Table:
    """Points, with shape (n, 2) or (n, 3), and what a user should know of how they were read."""

    values: Array
    starts: list[int] = field(default_factory=list)
    """Where each spline after the first starts."""
    notes: list[str] = field(default_factory=list)
    """Sentences on the columns in use and the lines passed over."""
    surprises: list[str] = field(default_factory=list)
    """What was passed over or guessed that the user may not expect."""
    degrees: Array | None = None
    """The longitudes and latitudes, if X and Y were those and are now metres."""

    @property
    def is_map(self) -> bool:
        return self.degrees is not None

    @property
    def blocks(self) -> list[Array]:
        """The points of each spline."""
        return np.split(self.values, self.starts)

    @property
    def is_graph(self) -> bool:
        """Whether it has two columns, with x strictly increasing along each spline."""
        if self.is_map or self.values.shape[1] != 2:
            return False
        return all((block[1:, 0] > block[:-1, 0]).all() for block in self.blocks)

    def take_as_degrees(self, project: bool) -> None:
        """X and Y are longitude and latitude. Say so, or with `project` make them metres."""
        if not project:
            self.notes.append("X and Y are degrees, not lengths: Degrees to Metres (project) gives the true shape")
            return
        if not geography.are_on_earth(self.values[:, :2]):
            raise ValueError("A latitude is past 90°, or a longitude past 360°: turn off Degrees to Metres (project)")
        self.degrees = self.values[:, :2].copy()
        put_on_one_map([self])


def put_on_one_map(tables: Sequence[Table]) -> None:
    """Give those that were in degrees one centre, so that they lie beside each other as they do on the ground."""
    maps = [(table, table.degrees) for table in tables if table.degrees is not None]
    if not maps:
        return
    metres, (longitude, latitude) = geography.projected(np.concatenate([degrees for _, degrees in maps]))
    for table, degrees in maps:
        table.values[:, :2], metres = metres[: len(degrees)], metres[len(degrees) :]
        table.notes[:] = [note for note in table.notes if not note.startswith(_CENTRE)]
        table.notes.append(f"{_CENTRE} latitude {latitude:.6f}, longitude {longitude:.6f}")
