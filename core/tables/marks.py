"""Marks beside the numbers of a column: a unit, as in 98.47 m, or a hemisphere, as in 49.07N or 74.00,W.

A mark counts only if most of its column has one, so that a slip in one cell is still reported.
"""

import re
from collections import Counter, defaultdict

from .numbers import is_number

NORTH_SOUTH, EAST_WEST = "N/S", "E/W"
UNITS = ("mm", "cm", "km", "m", "µm", "um", "ft", "in", "px")
_AXES = {"N": NORTH_SOUTH, "S": NORTH_SOUTH, "E": EAST_WEST, "W": EAST_WEST}
_MARKED = re.compile(
    r"(?P<before>[NSEW]?) ?(?P<number>[-+\u2212]?[\d.,]*\d) ?"
    rf"(?:(?P<unit>{'|'.join(UNITS)})|(?:°|º|deg)? ?(?P<after>[NSEW]?))"
)
_DEGREES = "°"


def parted(cell: str) -> tuple[str, str]:
    """A cell's number and its mark. A cell that is no marked number comes back whole, with no mark."""
    match = _MARKED.fullmatch(cell)
    if not match or match["number"] == cell or not is_number(match["number"]):
        return cell, ""
    marks = [mark for mark in match.group("before", "unit", "after") if mark]
    if len(marks) > 1:
        return cell, ""
    return match["number"], marks[0] if marks else _DEGREES


def _signed(number: str, mark: str) -> str:
    return "-" + number.lstrip("+-\u2212") if mark in ("S", "W") else number


def _usual(found: dict[int, Counter[str]], numbers: Counter[int]) -> dict[int, str]:
    """The mark that most cells of each column have. Hemispheres must come as a pair: one N or S may be any code."""
    usual = {}
    for column, counts in found.items():
        mark, count = counts.most_common(1)[0]
        if count > numbers[column]:
            usual[column] = mark
    axes = sorted(mark for mark in usual.values() if mark in _AXES.values())
    if axes == [EAST_WEST, NORTH_SOUTH]:
        return usual
    return {column: mark for column, mark in usual.items() if mark not in axes}


def _letter_columns(samples: list[list[str]]) -> dict[int, int]:
    """For the two columns that hold nothing but a hemisphere, if there are such: the column of their numbers."""
    found: dict[int, Counter[str]] = defaultdict(Counter)
    others: Counter[int] = Counter()
    decimals: Counter[int] = Counter()
    for cells in (cells for cells in samples if any(map(is_number, cells))):
        for column, cell in enumerate(cells):
            if cell in _AXES:
                found[column][_AXES[cell]] += 1
            else:
                others[column] += 1
                # A fraction tells a coordinate from a row's number.
                decimals[column] += is_number(cell) * (1 if cell.isdecimal() else 2)
    letters = _usual(found, others)
    side = max((-1, 1), key=lambda side: sum(decimals[column + side] for column in letters))
    beside = {column: column + side for column in letters}
    return beside if all(decimals[column] for column in beside.values()) else {}


def _join_letters(rows: list[list[str]], letters: dict[int, int]) -> None:
    """Move each hemisphere into the cell of its number."""
    for cells in rows:
        for column, beside in letters.items():
            if max(column, beside) < len(cells) and cells[column] in _AXES and is_number(cells[beside]):
                cells[beside], cells[column] = cells[beside] + cells[column], ""


def take_off(rows: list[list[str]], sampled: list[int]) -> dict[int, str]:
    """Leave bare numbers in the rows, negative in the south and west, and return the mark of each column that had one.

    `sampled` has the rows to judge by. A cell with another unit than its column's stays as it is.
    """
    samples = [rows[i] for i in sampled]
    if letters := _letter_columns(samples):
        _join_letters(rows, letters)
    found: dict[int, Counter[str]] = defaultdict(Counter)
    bare: Counter[int] = Counter()
    for cells in samples:
        for column, cell in enumerate(cells):
            if mark := parted(cell)[1]:
                found[column][_AXES.get(mark, mark)] += 1
            bare[column] += is_number(cell)
    usual = _usual(found, bare)
    for column, wanted in usual.items():
        for cells in (cells for cells in rows if column < len(cells)):
            number, mark = parted(cells[column])
            if _AXES.get(mark, mark) == wanted:
                cells[column] = _signed(number, mark)
    return usual
