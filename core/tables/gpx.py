"""Reading GPX 1.0 and 1.1: the tracks and routes, or else the waypoints."""

import re
from math import isfinite, nan
from typing import NoReturn
from xml.parsers import expat

import numpy as np

from ..checks import Array, Progress, check_count, no_progress
from ..limits import MAX_TABLE_BYTES
from .table import Table

# The elements whose points make one spline, and those points. The waypoints are the root's.
_RUNS = {("gpx", "trk", "trkseg"): "trkpt", ("gpx", "rte"): "rtept", ("gpx",): "wpt"}
_DEEPEST = max(map(len, _RUNS)) + 2
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_DECLARED = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")
_EBCDIC = "cp037"
_CHUNK = 2**20


def _decoded(data: bytes) -> str:
    """By the first bytes and the declaration, as in appendix F of XML 1.0. The parser itself knows few encodings."""
    for encoding in _WIDE_ENCODINGS:
        if data.startswith(tuple(first.encode(encoding) for first in "\ufeff< \t\r\n")):
            return data.decode(encoding, "replace")
    family = _EBCDIC if data.startswith("<?xml".encode(_EBCDIC)) else "utf-8"
    declared = _DECLARED.match(data[:200].decode(family, "replace"))
    try:
        # Some programs declare UTF-16 and write UTF-8.
        is_true = declared and data[:5].decode(declared[1], "replace") == "<?xml"
    except (LookupError, UnicodeError):
        raise ValueError(f"The file has the unknown encoding {declared and declared[1]!r}") from None
    # Only digits and tags matter here, so a wrong letter in a name does no harm.
    return data.decode(declared[1] if declared and is_true else family, "replace")


class _Reader:
    """Collects rows of longitude, latitude and height. The first of `runs` has the waypoints."""

    def __init__(self) -> None:
        self.runs: list[list[list[float]]] = []
        self._path: list[str] = []
        self._point: list[float] = []
        self._point_depth = 0
        self._text: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self, text: str, progress: Progress) -> None:
        try:
            for at in range(0, len(text), _CHUNK):
                self._parser.Parse(text[at : at + _CHUNK], False)
                progress(at / len(text))
        except expat.ExpatError as error:
            raise ValueError(f"The file is not valid XML: {error}") from None
        try:
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            raise ValueError(f"The file is cut short: it ends in line {error.lineno}, before </gpx>") from None

    def _refuse_entity(self, name: str, *_: object) -> NoReturn:
        raise ValueError(f"The file declares the entity {name[:40]!r}, which GPX has no use for")

    def _number(self, text: str, name: str, most: float = np.inf) -> float:
        try:
            number = float(text)
        except ValueError:
            number = nan
        if not (isfinite(number) and abs(number) <= most):
            raise ValueError(f"Line {self._parser.CurrentLineNumber}: {text[:40]!r} is not a {name}")
        return number

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        path, name = self._path, tag.rpartition(":")[2]
        path.append(name)
        if len(path) > _DEEPEST:
            return
        if path[0] != "gpx":
            raise ValueError(f"The file is not GPX: its first element is <{tag[:40]}>")
        if name == "ele" and len(path) == self._point_depth + 1:
            self._parser.CharacterDataHandler = self._text.append
        elif _RUNS.get(tuple(path[:-1])) == name:
            longitude = self._number(attributes.get("lon", ""), "longitude", 360)
            self._point = [longitude, self._number(attributes.get("lat", ""), "latitude", 90), nan]
            self._point_depth = len(path)
            self.runs[0 if name == "wpt" else -1].append(self._point)
        elif tuple(path) in _RUNS:
            self.runs.append([])

    def _end(self, tag: str) -> None:
        if len(self._path) == self._point_depth:
            self._point_depth = 0
        elif self._text:
            height = "".join(self._text).strip()
            self._point[2] = nan if height.lower() in ("", "nan") else self._number(height, "height")
            self._text.clear()
        self._parser.CharacterDataHandler = None
        self._path.pop()


def _without_stops(run: list[list[float]]) -> Array:
    """A point that is where the last one was counts once, even if the height drifts."""
    rows = np.array(run).reshape(-1, 3)
    return rows[np.diff(rows[:, :2], axis=0, prepend=nan).any(axis=1)]


def _fill_heights(table: Table) -> None:
    """From the neighbours in its own spline, or else from those in the file."""
    missing = np.isnan(table.values[:, 2]).sum()
    if missing == len(table.values):
        table.values[:, 2] = 0
        table.notes.append("It has no heights")
    elif missing:
        for rows in (*table.blocks, table.values):
            if len(known := np.flatnonzero(~np.isnan(rows[:, 2]))):
                rows[:, 2] = np.interp(np.arange(len(rows)), known, rows[known, 2])
        table.notes.append(f"{missing:,} of its points had no height, and got that of their neighbours")


def parse_gpx(data: bytes, progress: Progress = no_progress, *, project: bool = False) -> Table:
    """A block for each segment of a track and each route: in degrees, or with `project` in metres."""
    check_count(len(data), MAX_TABLE_BYTES, "bytes in the file")
    if not (text := _decoded(data).lstrip("\ufeff \t\r\n")):
        raise ValueError("The file is empty")
    reader = _Reader()
    reader.read(text, progress)
    waypoints, *ways = (_without_stops(run) for run in reader.runs)
    lines, dots = [rows for rows in ways if len(rows) > 1], sum(len(rows) == 1 for rows in ways)
    if not lines and len(waypoints) < 2:
        cause = "no track or route with points in two places" if any(reader.runs) else "no points"
        raise ValueError(f"The file has {cause}")

    table = Table(np.concatenate(lines or [waypoints]), np.cumsum([len(rows) for rows in lines[:-1]]).tolist())
    if not lines:
        table.notes.append("It has no track or route, so its waypoints were joined")
    if dots:
        table.notes.append(f"Left out {dots:,} segment{'s' * (dots > 1)} of one point")
    if repeats := sum(map(len, reader.runs)) - sum(map(len, [waypoints, *ways])):
        table.notes.append(f"Left out {repeats:,} repeated point{'s' * (repeats > 1)}")
    _fill_heights(table)
    table.take_as_degrees(project)
    return table
