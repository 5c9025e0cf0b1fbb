"""The custom property in which a σ-object describes itself. `docs/format.md` lists what it holds."""

from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from typing import Any

from bpy.types import ID

KEY = "sigma_bezier"
VERSION = 2

Stored = MutableMapping[str, Any]
"""A group of custom properties. A file may hold anything there."""


def has_record(holder: ID) -> bool:
    return hasattr(holder.get(KEY), "keys")


def too_new(holder: ID) -> str:
    version = holder[KEY].get("version") if has_record(holder) else VERSION
    if version in range(1, VERSION + 1):
        return ""
    return f"{holder.name!r} has format version {version}, from a newer Sigma Bézier: update the add-on to edit it"


def locked(*blocks: ID) -> str:
    """Why these data-blocks must not be written to, or "" if they may be."""
    for block in blocks:
        if reason := too_new(block):
            return reason
        if block.library or block.override_library:
            return f"{block.name!r} is linked from another file, so it is read-only: make it local to edit it"
    return ""


def check_unlocked(*blocks: ID) -> None:
    if reason := locked(*blocks):
        raise ValueError(reason)


@contextmanager
def reading(holder: ID) -> Iterator[Stored]:
    """Give the record. Whatever goes wrong in the block is put down to damage."""
    if reason := too_new(holder):
        raise ValueError(reason)
    try:
        yield holder[KEY]
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(
            f"The stored data of {holder.name!r} is damaged ({error}): convert it to a plain one"
        ) from None
