"""Reading a text table of two or three columns, as people and spreadsheets save it."""

import codecs
import csv
import re
from dataclasses import dataclass

import numpy as np

from ..checks import Array, Progress, as_choice, check_count, no_progress
from ..limits import MAX_POINTS, MAX_TABLE_BYTES
from .numbers import DECIMALS, is_number, looks_numeric, to_numbers

# In order of trust: a tab or semicolon is never part of a number, and a comma or space can be.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A comment needs its space: a spreadsheet's #N/A is a bad cell.
_EMPTY = re.compile(r"""[\s,;|"]*$|\s*#( |$)""")
_SAMPLE_LINES = 200
_MAX_LINE = 10_000


@dataclass(frozen=True)
class Table:
    """Rows of numbers, with shape (n, 2) or (n, 3)."""

    values: Array

    @property
    def is_graph(self) -> bool:
        """Whether it has two columns, with x strictly increasing."""
        return self.values.shape[1] == 2 and bool((np.diff(self.values[:, 0]) > 0).all())


def parse_table(data: bytes, decimal: str = "AUTO", progress: Progress = no_progress) -> Table:
    """Parse a file's bytes. Empty rows and `# comments` are passed over; no row of data ever is."""
    decimal = as_choice(decimal, "decimal mark", DECIMALS)
    check_count(len(data), MAX_TABLE_BYTES, "bytes in the table")
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
    check_count(text.count("\n"), MAX_POINTS, "lines in the table")
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if not _EMPTY.match(line)]
    for number, line in lines:
        check_count(len(line), _MAX_LINE, f"characters on line {number}")
    sample = [line for _, line in lines[:_SAMPLE_LINES] + lines[_SAMPLE_LINES:][-_SAMPLE_LINES:]]
    delimiter = max(_DELIMITERS, key=lambda mark: _score([_split(line, mark) for line in sample]))
    rows = []
    for number, line in lines:
        rows.append(_split(line, delimiter))
        if number % 10_000 == 0:
            progress(len(rows) / len(lines) / 2)

    first = next((i for i, cells in enumerate(rows) if _is_data(cells)), None)
    if first is None:
        for (number, _), cells in zip(lines, rows, strict=True):
            if any(map(is_number, cells)):
                cause = next((f"{cell[:40]!r} is not a number" for cell in cells if not is_number(cell)), "one number")
                raise ValueError(f"The file has no row of two or three numbers. Line {number}: {cause}")
        raise ValueError("The file has no row of two or three numbers")
    first = _data_start(rows, first)
    numbers, heading, rows = [number for number, _ in lines], rows[:first], rows[first:]
    indent = 0
    while all(len(cells) > indent and not cells[indent] for cells in rows):
        indent += 1
    width = len(next(cells for cells in rows if _is_data(cells))) - indent
    for number, cells in zip(numbers[first:], rows, strict=True):
        if len(cells) - indent != width or width > 3:
            wanted = "a table needs 2 or 3" if width > 3 else f"the table has {width} columns"
            raise ValueError(f"Line {number} has {len(cells) - indent} cell(s), but {wanted}: {' | '.join(cells)[:60]}")
    flat = [cell for cells in rows for cell in cells[indent:]]
    values = to_numbers(flat, lambda i: numbers[first + i // width], delimiter, decimal)
    return Table(values.reshape(-1, width)[:, _column_order(heading, width)])


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:1000]:
        encoding = "utf-16-be" if data[:1000:2].count(0) > data[1:1000:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise ValueError(f"The file is not text: byte {error.start} is not valid {encoding}") from None
        # Code pages agree on digits, signs and separators. They differ in the header, which is not used.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError("The file is not text: save the table as CSV")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _split(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of a line, without empty ones at its end."""
    if '"' in line:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.replace("\t", " ").split(" ") if delimiter == " " else line.split(delimiter)
    cells = [cell.strip() for cell in cells if cell or delimiter != " "]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) >= 2 and all(map(is_number, filled))


def _score(rows: list[list[str]]) -> tuple[int, int]:
    """How well a delimiter splits the lines: sound rows first, then single numbers."""
    return sum(map(_is_data, rows)), sum(is_number(cell) for cells in rows for cell in cells)


def _column_order(heading: list[list[str]], width: int) -> list[int]:
    """The columns of x, y and z: as they stand, unless a header names exactly these, with or without units."""
    for cells in heading:
        names = [re.split(r"[\s(\[]", cell.lower())[0] for cell in cells if cell]
        if sorted(names) == list("xyz"[:width]):
            return [names.index(axis) for axis in sorted(names)]
    return list(range(width))


def _data_start(rows: list[list[str]], first: int) -> int:
    """Where the data starts, counting damaged rows just above the `first` sound one so that they get reported."""
    width = len(rows[first])
    start = first
    for i in range(first - 1, -1, -1):
        cells = rows[i]
        numeric = [looks_numeric(cell) for cell in cells]
        if len(cells) >= 2 and not any(numeric):
            break  # The header. Whatever stands above it is a title.
        if any(numeric[:1]) or (any(numeric) and len(cells) == width):
            start = i
    return start
