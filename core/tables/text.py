"""From a file's bytes to lines, and from lines to cells."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import dataclass
from typing import TypeVar

from ..checks import check_count
from ..limits import MAX_POINTS, MAX_TABLE_BYTES
from .marks import parted
from .numbers import is_number, meant_as_number

# In order of trust: a tab or semicolon is never part of a number, and a comma or space can be.
DELIMITERS = {"TAB": "\t", "SEMICOLON": ";", "BAR": "|", "COMMA": ",", "SPACE": " "}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A comment needs its space: a spreadsheet's #N/A is a bad cell.
_NO_ROW = re.compile(r"""[\s,;|"]*$|\s*(#)(?:\s|$)""")
# What is left between cuts at the wrong places: the end of one number and the start of the next, or a delimiter.
_MISCUT = re.compile(r"[;|]|[-+.\deE']+[\s;|][-+.\deE'\s;|]*")
# A whole cell in quotes. A quote that stands alone in its cell is a ditto mark, and opens or closes nothing.
_QUOTED = re.compile(r'(?<![^\n,;|\t])"(?!\n)(?:[^"]|""){1,1000}(?<![,;|\t])"(?![^\n,;|\t])')
_SAMPLE = 100
_MAX_LINE = 10_000
T = TypeVar("T")


@dataclass(frozen=True)
class Text:
    """The lines that may be rows, with their numbers from 1, and the comments by theirs. The rest are empty."""

    lines: list[str]
    numbers: list[int]
    comments: dict[int, str]

    @classmethod
    def of(cls, data: bytes) -> "Text":
        check_count(len(data), MAX_TABLE_BYTES, "bytes in the table")
        whole = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
        check_count(whole.count("\n"), MAX_POINTS, "lines in the table")
        text = cls([], [], {})
        # Decoded text has no NUL, so that can stand for a line end within a cell.
        if '"' in whole:
            whole = _QUOTED.sub(lambda cell: cell[0].replace("\n", "\0"), whole)
        number = 0
        for line in whole.split("\n"):
            number += 1
            if not (match := _NO_ROW.match(line)):
                if len(line) > _MAX_LINE:
                    check_count(len(line), _MAX_LINE, f"characters on line {number}")
                text.lines.append(line.replace("\0", " "))
                text.numbers.append(number)
            elif match[1]:
                text.comments[number] = line[:_MAX_LINE]
            for _ in range(line.count("\0")):
                number += 1
                text.comments[number] = ""  # It is neither a row nor a gap between blocks.
        return text


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:1000].count(0) > len(data[:1000]) / 10:
        encoding = "utf-16-be" if data[:1000:2].count(0) > data[1:1000:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise ValueError(f"The file is not text: byte {error.start} is not valid {encoding}") from None
        # Code pages agree on digits, signs and separators. They differ in names, where numbers can stand in.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError("The file is not text: save the table as CSV")
    return text.replace("\ufeff", "").rstrip("\x1a")


def split(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of a line, without empty ones at its end."""
    if '"' in line:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.replace("\t", " ").split(" ") if delimiter == " " else line.split(delimiter)
    cells = [cell.strip() for cell in cells if cell or delimiter != " "]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def sample(items: list[T]) -> list[T]:
    """Enough items to guess from, in order: those at both ends, and some from all over the middle."""
    middle = items[_SAMPLE:-_SAMPLE]
    return items[:_SAMPLE] + middle[:: len(middle) // _SAMPLE + 1] + items[_SAMPLE:][-_SAMPLE:]


def as_delimiter(value: object) -> str | None:
    """The character that `value` is or names, or None if it is left to a guess."""
    if value is None or isinstance(value, str):
        if not value or value.upper() == "AUTO":
            return None
        mark = DELIMITERS.get(value.upper(), "\t" if value == "\\t" else value)
        if len(mark) == 1 and not mark.isalnum() and mark not in '.+-"\r\n\0':
            return mark
    raise ValueError(
        f"Unknown delimiter {value!r}: use one of {', '.join(DELIMITERS)}, or a character that is no part of a number"
    )


def guess_delimiter(lines: list[str], decimal: str) -> str:
    """The delimiter that makes the most lines into like rows of numbers."""
    lines = sample(lines)
    present = [mark for mark in DELIMITERS.values() if mark == " " or any(mark in line for line in lines)]
    return max(present, key=lambda mark: _score(lines, mark, decimal))


def _score(lines: list[str], delimiter: str, decimal: str) -> tuple[int, ...]:
    """Higher is better: the most rows that are alike, then those of numbers alone, then fewer cuts through numbers."""
    alike: Counter[tuple[bool, int]] = Counter()
    pure = cut = lone = 0
    for line in lines:
        cells = [parted(cell)[0] for cell in split(line, delimiter) if cell]
        numeric = [is_number(cell) and not (delimiter == " " and cell.endswith(",")) for cell in cells]
        texts = [cell for cell, number in zip(cells, numeric, strict=True) if not number]
        if sum(numeric) < 2 or (delimiter in ", " and any(map(_MISCUT.fullmatch, texts))):
            lone += sum(numeric)
            continue
        alike[numeric[0], sum(numeric)] += 1
        pure += all(numeric)
        cut += _cuts_a_number(line, cells, delimiter, decimal)
    if alike:
        return max(alike.values()), pure, -cut
    # No delimiter gives rows. The one that comes nearest gives the clearest refusal.
    return 0, lone, sum(meant_as_number(cell) for line in lines for cell in split(line, delimiter))


def _cuts_a_number(line: str, cells: list[str], delimiter: str, decimal: str) -> bool:
    # Split at its commas, 0,5 101,3 leaves the cell "5 101", which could pass for five thousand.
    if delimiter == "," and decimal != "POINT" and '"' not in line:
        return any(re.fullmatch(r"\d+ (?:.* )?-?\d+", cell) for cell in cells[1:])
    return delimiter == " " and decimal == "POINT" and "," in line
