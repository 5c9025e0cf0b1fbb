"""Curves from text tables."""

import os
from pathlib import Path
from typing import Any

import bpy
from bpy.types import Object

from ..core.limits import MAX_TABLE_BYTES
from ..core.tables.reader import parse_table
from ..scene.progress import showing_progress
from .curves import create_curve


def import_points(filepath: str | os.PathLike[str], *, decimal: str = "AUTO", **options: Any) -> Object:
    """A THROUGH curve from a text table: the monotone graph if it has two columns and x increases.

    `decimal` is AUTO, POINT or COMMA. `options` are `create_curve`'s.
    """
    path = Path(bpy.path.abspath(os.fspath(filepath)))
    try:
        if not path.is_file():
            raise ValueError(f"There is no file {str(path)!r}")
        with path.open("rb") as file:
            data = file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise ValueError(f"Cannot read {str(path)!r}: {error.strerror}") from None
    with showing_progress() as progress:
        table = parse_table(data, decimal, progress)
    defaults = {"mode": "THROUGH", "graph": table.is_graph and not options.get("cyclic"), "name": path.stem}
    return create_curve(table.values, **{**defaults, "center": True, **options})
