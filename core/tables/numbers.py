"""Numbers as they are written in a table's cells, with a decimal point or a decimal comma."""

import re
from collections.abc import Callable

import numpy as np

from ..checks import Array

DECIMALS = {
    "AUTO": "Tell from the file, and stop if it could be either",
    "POINT": "1.5 is one and a half",
    "COMMA": "1,5 is one and a half",
}
_TIDY = str.maketrans({"\u2212": "-", "\xa0": "'", "\u202f": "'", "\u2009": "'", "\u2019": "'", " ": "'"})
_PLAIN = re.compile(r"[-+0-9.eE]*")
_SPOILT = re.compile(
    r"[-+\u2212]*(?:nan|inf|infinity|n/a|na|null)|#(?:n/?[adv]|##+|\S+[!?])"
    # Digits with a stray character or a short unit. P1 is a name, but O.5 is a slip.
    r"|(?:[-+\u2212#'(]*[.,]?|\D\d*[.,])\d[\d.,_]*(?:e[-+]?\d*|d[-+]?\d+|[^\d\s]\d+| ?\D{1,2})?",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d\d?\.\d\d?\.(?:\d\d){1,2}|\d+[:/]\d+")


def _grammar(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}']\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_GRAMMARS = {"POINT": _grammar(".", ","), "COMMA": _grammar(",", ".")}
_TO_PYTHON = {"POINT": str.maketrans("", "", ",'"), "COMMA": str.maketrans(",", ".", ".'")}


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that can read it."""
    tidy = cell.translate(_TIDY)
    return {mark: float(tidy.translate(_TO_PYTHON[mark])) for mark, rule in _GRAMMARS.items() if rule.fullmatch(tidy)}


def is_number(cell: str) -> bool:
    """Whether the cell is one number. A plain space may be a delimiter, so it does not count as grouping here."""
    return bool(_readings(cell)) and (" " not in cell or len(re.findall("[.,]", cell)) <= 1)


def meant_as_number(cell: str) -> bool:
    """Whether the cell is a number, a mistyped one, or a spreadsheet's sign for a missing one. A date is not."""
    return is_number(cell) or bool(_SPOILT.fullmatch(cell) and not _DATE.fullmatch(cell))


def starts_with_digit(text: str) -> bool:
    """Whether the text starts as a number does."""
    return bool(re.match(r"[\W_]*\d", text))


def to_numbers(cells: list[str], line_of: Callable[[int], int], delimiter: str, decimal: str) -> Array:
    """The values of all cells under one decimal mark. `line_of(i)` is the line of cell i, for messages."""
    values = None
    if decimal != "COMMA" and delimiter != ";" and _PLAIN.fullmatch("".join(cells)):
        try:
            values = np.array(cells, dtype=np.float64)
        except ValueError:
            values = None
    if values is None:
        values = _read_each(cells, line_of, delimiter, decimal)
    if not np.isfinite(values).all():
        i = int(np.argmin(np.isfinite(values)))
        raise ValueError(f"Line {line_of(i)}: {cells[i][:40]!r} is too large a number")
    return values


def _read_each(cells: list[str], line_of: Callable[[int], int], delimiter: str, decimal: str) -> Array:
    values = {mark: np.empty(len(cells)) for mark in _GRAMMARS}
    # The first cell that only one mark can read, and the first that the marks read differently, by its sign.
    proof: dict[str, int] = {}
    doubt: dict[str, int] = {}
    for i, cell in enumerate(cells):
        readings = _readings(cell)
        if not readings or (decimal != "AUTO" and decimal not in readings):
            cause = f"{cell[:40]!r} is not a number" if cell else "a cell is empty"
            raise ValueError(f"Line {line_of(i)}: {cause}" + (f" with a decimal {decimal.lower()}" if readings else ""))
        for mark, value in readings.items():
            values[mark][i] = value
        if len(readings) == 1:
            proof.setdefault(next(iter(readings)), i)
        elif readings["POINT"] != readings["COMMA"]:
            doubt.setdefault("POINT" if "." in cell else "COMMA", i)
    if decimal != "AUTO":
        return values[decimal]
    if len(proof) == 2:
        a, b = sorted(proof.values())
        raise ValueError(
            f"Line {line_of(b)}: {cells[b]!r} has another decimal mark than {cells[a]!r} on line {line_of(a)}"
        )
    mark = next(iter(proof), "POINT")
    # 1,234 may group thousands or mix marks, unless the file proves a decimal comma. Likewise 1.234 where
    # semicolons suggest a decimal comma. A cell with both marks, such as 1,234.5, proves that the file groups.
    unsure = [i for sign, i in doubt.items() if sign != mark or (not proof and delimiter == ";")]
    if unsure and not any("." in cell and "," in cell for cell in cells):
        i = min(unsure)
        low, high = sorted(_readings(cells[i]).values(), key=abs)
        raise ValueError(f"Line {line_of(i)}: {cells[i]!r} is ambiguous, {low:g} or {high:g}. Choose the decimal mark")
    return values[mark]
