"""Choosing the columns of the coordinates: as the user says, or else as the header does, or else as they stand."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from . import headers
from .numbers import is_number, meant_as_number
from .text import Text, sample

_MAX_HEADING = 200
_ASK = "Set columns to two or three names, or numbers from 1"
# What headerless files with this many columns of numbers most often are.
_USUAL = {
    4: "2, 3, 4 after a time or a number; 3, 2, 4 for point, northing, easting, elevation",
    8: "2, 3, 4 for a time, a position and a quaternion",
    12: "4, 8, 12 for poses as 3×4 matrices",
}


@dataclass
class Choice:
    """The columns in use, from 0, and what the rows are like."""

    first: int
    """The index of the first typical row."""
    numeric: list[int]
    """The columns that hold numbers."""
    width: int
    """The number of cells in a typical row."""
    used: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    header_line: int = 0
    """The number of the line that has the names, or 0."""
    doubts: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def label(self, column: int) -> str:
        name = self.name(column)[:30]
        return f"{column + 1} ({name})" if name else str(column + 1)


def shown(cells: list[str]) -> str:
    """A row, for a message."""
    text = " | ".join(cells)
    return text if len(text) <= 200 else text[:200] + "..."


class _Header(NamedTuple):
    """A line that may name the columns."""

    line: int
    names: list[str]


def choose_columns(text: Text, rows: list[list[str]], delimiter: str, wanted: list[str | int]) -> Choice:
    """Look at the `rows`, which are the text's lines in cells, and at what stands above them."""
    choice, typical = _survey(text, rows, delimiter)
    found = _headers(text, rows, choice, typical, delimiter)
    filled = _filled_columns(choice, [*rows[: choice.first][-20:], *typical])
    with_axes = next((header for header in found if headers.coordinate_sets(header.names, filled)), None)
    if with_axes:
        choice.header_line, choice.names = with_axes
    elif found:
        # Any two words would pass for the names of two columns, unless they are set out like the rows.
        is_like_rows = delimiter != " " and found[0].line not in text.comments
        if len(choice.numeric) > 2 or is_like_rows:
            choice.header_line, choice.names = found[0]
    if wanted:
        choice.used = [_column(item, choice, found, rows[choice.first]) for item in wanted]
        if len(set(choice.used)) < len(wanted):
            raise ValueError(f"columns names one column twice: {', '.join(map(str, wanted))}")
    elif with_axes:
        choice.used, *others = headers.coordinate_sets(with_axes.names, filled)
        if others:
            choice.doubts.append(f"Columns {', '.join(map(choice.label, others[0]))} could be the coordinates too")
    else:
        choice.used = _as_they_stand(choice, typical, text.numbers[choice.first])
    return choice


def _filled_columns(choice: Choice, rows: list[list[str]]) -> list[int]:
    """The columns that have a number in any of these rows. A Z that most rows lack must be reported, not dropped."""
    filled = set(choice.numeric)
    for pattern in map(_pattern, rows):
        if len(pattern) > 2:
            filled.update(pattern)
    return sorted(filled)


def _pattern(cells: list[str]) -> tuple[int, ...]:
    """The columns in which a row has numbers."""
    return tuple(column for column, cell in enumerate(cells) if is_number(cell))


def _usual_pattern(text: Text, rows: list[list[str]], patterns: dict[int, tuple[int, ...]]) -> tuple[int, ...]:
    counts = Counter(pattern for pattern in patterns.values() if len(pattern) >= 2)
    if not counts:
        refusal = "The file has no row of two or three numbers"
        nearest = next((i for i, pattern in patterns.items() if pattern), None)
        if nearest is None:
            raise ValueError(refusal)
        cause = next((f"{cell[:40]!r} is not a number" for cell in rows[nearest] if not is_number(cell)), "one number")
        raise ValueError(f"{refusal}. Line {text.numbers[nearest]}: {cause}")
    # Notes can outnumber a short table's rows, but they seldom hold nothing but numbers. Such rows count twice.
    pure = {pattern for i, pattern in patterns.items() if len(pattern) == sum(map(bool, rows[i]))}
    return max(counts, key=lambda pattern: (2 * counts[pattern], 1) if pattern in pure else (counts[pattern], 0))


def _survey(text: Text, rows: list[list[str]], delimiter: str) -> tuple[Choice, list[list[str]]]:
    """What most rows of numbers are like, and a sample of those."""
    patterns = {i: _pattern(rows[i]) for i in sample(list(range(len(rows))))}
    usual = _usual_pattern(text, rows, patterns)
    alike = [i for i in patterns if patterns[i] == usual]
    shapes = Counter((len(rows[i]), not rows[i][0]) for i in alike)
    (width, is_indented), _ = shapes.most_common(1)[0]
    first = next(i for i, cells in enumerate(rows) if _pattern(cells) == usual and (not cells[0]) == is_indented)
    typical = [rows[i] for i in sorted({first, *patterns}) if first <= i <= alike[-1] and len(_pattern(rows[i])) >= 2]
    # One number makes a column numeric, so that its other cells get reported. Between spaces it may be in a remark.
    reach = min(usual[-1] + 2, width) if delimiter == " " else width
    numeric = set(usual)
    for cells in typical:
        numeric.update(column for column, cell in enumerate(cells[:reach]) if meant_as_number(cell))
    return Choice(first, sorted(numeric), width), typical


def _counts_rows(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows[:50] if len(row) > column]
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    return all(int(b) == int(a) + 1 for a, b in pairwise(cells))


def _headers(
    text: Text, rows: list[list[str]], choice: Choice, typical: list[list[str]], delimiter: str
) -> list[_Header]:
    """The lines above the rows that have a name for each column of numbers, nearest first, with those names."""
    start = max(0, choice.first - _MAX_HEADING)
    above = dict(zip(text.numbers[start : choice.first], text.lines[start : choice.first], strict=True))
    comments = [number for number in text.comments if number < text.numbers[choice.first]][-_MAX_HEADING:]
    needed, widest = choice.numeric[-1] + 1, max(map(len, typical))
    indent = next(column for column in range(needed) if any(cells[column : column + 1] != [""] for cells in typical))
    has_labels = 0 not in choice.numeric or (_counts_rows(typical, 0) and typical[0][0] in ("0", "1"))
    found = []
    for number in [*reversed(above), *reversed(comments)]:
        for names in headers.name_lists(above.get(number) or text.comments[number], delimiter):
            if needed <= len(names) and (delimiter != " " or len(names) <= widest + 1):
                found.append(_Header(number, names))
            elif indent and len(names) + indent == needed:
                found.append(_Header(number, [""] * indent + names))
            # R and pandas print the rows' labels with no place for them in the header.
            elif len(names) + 1 == needed and has_labels and number in above and _all_axes(names, needed):
                found.append(_Header(number, ["", *names]))
                if 0 in choice.numeric:
                    choice.doubts.append("The header is one name short, so column 1 was taken for row numbers")
            else:
                continue
            break
    # pandas names columns 0, 1, 2 when it has nothing better.
    if choice.first and rows[choice.first - 1] == ["", *map(str, range(needed - 1))] and has_labels:
        found.insert(0, _Header(text.numbers[choice.first - 1], rows[choice.first - 1]))
    return found


def _all_axes(names: list[str], needed: int) -> bool:
    return bool(headers.coordinate_sets(names, range(needed)))


def _column(item: str | int, choice: Choice, found: list[_Header], row: list[str]) -> int:
    if isinstance(item, int):
        if item > max(choice.width, len(choice.names)):
            raise ValueError(f"There is no column {item}. The first row is: {shown(row)}")
        return item - 1
    for number, names in [(choice.header_line, choice.names), *found]:
        if (column := headers.find_name(item, names)) is not None:
            choice.header_line, choice.names = number, names
            return column
    if found:
        raise ValueError(f"No column is called {item!r}. The header is: {shown(choice.names or found[0].names)}")
    raise ValueError(f"No column is called {item!r}, as there is no header. Use numbers from 1 for: {shown(row)}")


def _as_they_stand(choice: Choice, typical: list[list[str]], line: int) -> list[int]:
    used, row = choice.numeric, typical[0]
    counting = len(used) > 2 and _counts_rows(typical, used[0])
    if choice.names:
        name = choice.names[used[0]]
        if len(used) > 2 and headers.is_index(name) and (counting or name[:1].isalpha()):
            used = used[1:]
        if len(used) > 3:
            raise ValueError(
                f"The header on line {choice.header_line} names no coordinates: {shown(choice.names)}. "
                f"The first row is: {shown(row)}. {_ASK}"
            )
        return used
    counting = counting and len(typical) > 2
    # A number, two coordinates and a description are a surveyor's list more often than a curve in space.
    numbered = counting and row[used[0]] != "0" and sum(map(bool, row)) > 3
    text_between = any(row[column] for column in range(used[0], min(used[-1], len(row))) if column not in used)
    if len(used) > 3 or numbered or text_between:
        usual = f", such as {_USUAL[len(used)]}" if len(used) in _USUAL and used[0] == 0 else ""
        raise ValueError(
            f"Line {line} has {len(row)} cells, and no header says which 2 or 3 to use: {shown(row)}. {_ASK}{usual}"
        )
    if counting:
        choice.hints.append(f"Column {used[0] + 1} counts the rows: if it is not X, set columns")
    return used
