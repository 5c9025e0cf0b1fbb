"""Reading the points in a text table, as people, spreadsheets and instruments save it."""

import numpy as np

from ..checks import Progress, as_choice, no_progress
from . import geography, headers, marks, outlines
from .body import Body
from .columns import Choice, choose_columns
from .numbers import DECIMALS, is_number, starts_with_digit, to_numbers
from .table import Table
from .text import Text, as_delimiter, guess_delimiter, sample, split

_FOOT = 0.3048


def parse_table(
    data: bytes,
    decimal: str = "AUTO",
    progress: Progress = no_progress,
    *,
    columns: headers.Columns = None,
    delimiter: str | None = None,
    split_blocks: bool = False,
    project: bool = False,
) -> Table:
    """The points in the bytes `data`. What stands above and below the rows is passed over and noted; no row ever is.

    `progress` hears from 0 to 1. The other arguments are those of `api.import_points`.
    """
    decimal = as_choice(decimal, "decimal mark", DECIMALS)
    wanted, mark = headers.as_columns(columns), as_delimiter(delimiter)
    text = Text.of(data)
    mark = mark or guess_delimiter(text.lines, decimal)
    rows: list[list[str]] = []
    for at in range(0, len(text.lines), 10_000):
        rows += [split(line, mark) for line in text.lines[at : at + 10_000]]
        progress(len(rows) / len(text.lines) / 2)

    marked = marks.take_off(rows, sample(list(range(len(rows)))))
    choice = choose_columns(text, rows, mark, wanted)
    if not wanted and [marked.get(column) for column in choice.used[:2]] == [marks.NORTH_SOUTH, marks.EAST_WEST]:
        choice.used = [choice.used[1], choice.used[0], *choice.used[2:]]
    body = Body(rows, text.numbers, choice, mark)
    start, stop = body.extent()
    numbers, width = text.numbers[start:stop], len(choice.used)
    values = to_numbers(body.cells(start, stop, lenient=bool(wanted)), lambda i: numbers[i // width], mark, decimal)
    table = Table(values.reshape(-1, width))
    _note_columns(table, choice, marked)
    _place_on_map(table, choice, marked, project)
    _note_lines(table, body, text, start, stop)
    _arrange(table, numbers, _block_starts(numbers, text), split_blocks)
    return table


def _note_columns(table: Table, choice: Choice, marked: dict[int, str]) -> None:
    axes = ", ".join(f"{axis} is column {choice.label(i)}" for axis, i in zip("XYZ", choice.used, strict=False))
    table.notes.append(axes)
    if spare := [column for column in choice.numeric if column not in choice.used]:
        listed = ", ".join(map(choice.label, spare[:4])) + (f" and {len(spare) - 4} more" if spare[4:] else "")
        table.notes.append(f"Left out column{'s' * (len(spare) > 1)} {listed}")
    units = sorted({marked.get(column, "") for column in choice.used}.intersection(marks.UNITS))
    if len(units) > 1:
        table.surprises.append(f"The coordinates are in {' and '.join(units)}, and were not converted")
    table.notes += choice.hints
    table.surprises += choice.doubts


def _place_on_map(table: Table, choice: Choice, marked: dict[int, str], project: bool) -> None:
    """If X and Y are degrees, say so, or with `project` make them metres."""
    names, own = [choice.name(column) for column in choice.used], [marked.get(column) for column in choice.used]
    degrees = table.values[:, :2]
    # A surveyor's northings and eastings may carry N and E too, but seldom stay below 90.
    has_hemispheres = own[:2] == [marks.EAST_WEST, marks.NORTH_SOUTH] and geography.are_on_earth(degrees)
    if not (headers.are_degrees(names) or has_hemispheres):
        return
    table.take_as_degrees(project)
    if project and len(names) == 3 and (own[2] == "ft" or headers.is_in_feet(names[2])):
        table.values[:, 2] *= _FOOT
        table.notes.append("Z was in feet, and is in metres")


def _note_lines(table: Table, body: Body, text: Text, start: int, stop: int) -> None:
    def passed(indices: list[int], where: str) -> str:
        a, b = text.numbers[indices[0]], text.numbers[indices[-1]]
        lines = f"line {a}" if a == b else f"lines {a} to {b}"
        return f"Passed over {lines}, {where} the rows: {text.lines[indices[0]].strip()[:40]!r}"

    header = body.choice.header_line
    if above := [i for i in range(start) if text.numbers[i] != header]:
        # Anyone expects a title, but a line that starts with a number, or has one as a cell, might be a point.
        odd = any(starts_with_digit(text.lines[i]) for i in above)
        odd |= body.delimiter != " " and any(is_number(cell) for i in above for cell in body.rows[i])
        (table.surprises if odd else table.notes).append(passed(above, "above"))
    if stop < len(text.lines):
        table.surprises.append(passed([stop, len(text.lines) - 1], "below"))
    if comments := len(text.comments) - (header in text.comments):
        table.notes.append(f"Passed over {comments:,} comment line{'s' * (comments > 1)}")
    # A title or a note may happen to start with two numbers.
    worded = [i for i in (start, stop - 1) if len(body.rows[i]) > max(body.choice.width, len(body.choice.names))]
    if body.delimiter == " " and len(worded) == 1:
        i = worded[0]
        table.surprises.append(f"Took line {text.numbers[i]} for a point: {text.lines[i].strip()[:40]!r}")


def _block_starts(numbers: list[int], text: Text) -> list[int]:
    """The rows that follow an empty line. In a double-spaced file, it takes a wider gap than the usual one."""
    gaps = np.diff(numbers) - 1 - np.diff(np.searchsorted(list(text.comments), numbers))
    return ((gaps > gaps.min()).nonzero()[0] + 1).tolist() if len(gaps) else []


def _arrange(table: Table, numbers: list[int], starts: list[int], split_blocks: bool) -> None:
    """Make the rows into one spline, or into one for each block."""
    if not table.is_map and (sides := outlines.lednicer_sides(table.values, starts)):
        table.notes.append(f"Line {numbers[0]} counts the points on an airfoil's two sides")
        if table.values[0].tolist() != [len(side) for side in sides]:
            table.surprises.append(f"The sides have {len(sides[0])} and {len(sides[1])} points, not as counted")
        if split_blocks:
            table.values, table.starts = table.values[1:], [len(sides[0])]
        else:
            table.values = outlines.join_sides(*sides)
    elif split_blocks and starts:
        sizes = np.diff([0, *starts, len(numbers)])
        if sizes.min() < 2:
            line = numbers[[0, *starts][sizes.argmin()]]
            raise ValueError(f"Line {line} is a block of one point, and a spline needs at least 2")
        table.starts = starts
    elif starts:
        table.surprises.append(
            f"Empty lines part the rows into {len(starts) + 1:,} blocks, which were joined: "
            "Split Blocks (split_blocks) makes a spline of each"
        )
