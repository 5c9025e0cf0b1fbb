"""What the user should be told about a σ-curve. Reads only, so it is safe while drawing."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import native, record
from .record import KEY

# Up to this many stored numbers (500 knots), the splines are examined on every redraw.
_QUICK = 500 * 18


@dataclass
class Status:
    """Why the curve is read-only, why the last change was refused, what was edited by hand, and remarks."""

    locked: str = ""
    error: str = ""
    hand_edit: str = ""
    notes: list[str] = field(default_factory=list)


def is_small(obj: Any) -> bool:
    """Whether this is a native curve that can be measured within a redraw."""
    return native.is_native(obj) and len(obj.data[KEY].get("knots", ())) <= _QUICK


def status(obj: Any, quick: bool = False) -> Status:
    """With `quick`, a large curve is examined for hand edits only after a refit has been refused."""
    if not native.is_native(obj):
        return Status(record.locked(obj), str(obj[KEY].get("error", "")))
    stored = obj.data[KEY]
    found = Status(record.locked(obj, obj.data))
    if found.locked:
        return found
    found.error = str(stored.get("error", ""))
    try:
        settings = record.load_settings(obj.data)
        found.notes = settings.notes(np.array(stored["counts"]), np.array(stored["cyclic"], dtype=bool))
        if not obj.data.is_editmode and (not quick or found.error or is_small(obj)):
            found.hand_edit = native.hand_edit(obj)
    except (KeyError, ValueError) as error:
        found.error = str(error)
    return found
