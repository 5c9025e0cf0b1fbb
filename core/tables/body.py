"""Telling a table's rows from the titles above them and the notes below.

A line that may be a damaged row counts as a row, so that it is reported and no point is lost in silence.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from .columns import Choice, shown
from .numbers import is_number, meant_as_number, starts_with_digit

_SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|mean|average):?")


@dataclass(frozen=True)
class Body:
    """The lines in cells, with their numbers, and what is known of the columns."""

    rows: list[list[str]]
    numbers: list[int]
    choice: Choice
    delimiter: str

    def extent(self) -> tuple[int, int]:
        """Where the rows start and stop."""
        stop = self._stop()
        return self._start(stop), stop

    def _stop(self) -> int:
        """From the last sure row, go down over damaged ones, and then back up over totals."""
        first = self.choice.first
        stop = next((i for i in range(len(self.rows), first, -1) if self._is_plain(self.rows[i - 1])), first + 1)
        while stop < len(self.rows) and self._may_be_row(stop, stop - 1):
            stop += 1
        while stop - first > 2 and self._is_summary(self.rows[stop - 1]):
            stop -= 1
        return stop

    def _start(self, stop: int) -> int:
        """From the first typical row, go up over damaged ones, as far as the header or a line of words."""
        start = self.choice.first
        for i in reversed(range(start)):
            cells = self.rows[i]
            if self.numbers[i] == self.choice.header_line:
                break
            if self._is_preamble(cells, stop - start) and start == i + 1:
                continue
            if self._may_be_row(i, i + 1) or self._is_under_header(i):
                start = i
            elif len(cells) >= 2 and not any(map(meant_as_number, cells)):
                break
        return start

    def _is_plain(self, cells: list[str]) -> bool:
        """Whether the line is surely a row."""
        if len(cells) <= max(self.choice.used) or not all(is_number(cells[i]) for i in self.choice.used):
            return False
        return self.delimiter != " " or len(cells) <= self.choice.width or all(map(is_number, cells))

    def _is_summary(self, cells: list[str]) -> bool:
        """Whether a label before the coordinates makes the line a spreadsheet's total."""
        return any(map(_SUMMARY.fullmatch, cells[: min(self.choice.used)]))

    def _is_under_header(self, i: int) -> bool:
        """Whether the line follows the header directly, with a cell for each name and a number among them."""
        cells = self.rows[i]
        directly = i > 0 and self.numbers[i - 1] == self.choice.header_line
        return directly and len(self.choice.names) == len(cells) and any(map(is_number, cells))

    def _is_preamble(self, cells: list[str], count: int) -> bool:
        """Whether the line is the count of the rows, or four plot limits above two columns."""
        return cells == [str(count)] or (len(cells) == 4 and self.choice.width == 2 and all(map(is_number, cells)))

    def _may_be_row(self, i: int, neighbour: int) -> bool:
        """Whether line `i`, just above or below the row `neighbour`, is more like a damaged row than like a note."""
        choice, cells, spaced = self.choice, self.rows[i], self.delimiter == " "
        used = [cells[column] if column < len(cells) else "" for column in sorted(choice.used)]
        meant = [meant_as_number(cell) for cell in used]
        if all(meant):
            return True
        if i < neighbour and cells and cells[0] and not self.rows[choice.first][0]:
            return False  # A title that stands to the left of the table.
        touches = abs(self.numbers[i] - self.numbers[neighbour]) <= self._spacing()
        if i > neighbour and not touches and len(cells) == 1:
            return False  # A year or a page number, set apart.
        if all(meant_as_number(cell) for cell in cells if cell):
            return True
        # The top line is the place for a title, such as "4412 wing".
        has_word = any(re.search(r"[^\W\d_]{2}", cell) and not meant_as_number(cell) for cell in used)
        has_digit = any(map(str.isdigit, used[0]))
        is_title = i == 0 and has_word and (spaced or not has_digit)
        if is_title or len(cells) > max(choice.width, len(choice.names)):
            return meant[0] and sum(meant) > 1
        if meant[0] or sum(meant) > 1:
            return True
        # Any sentence splits at its spaces, but a short line with the table's own delimiter and width is suspect.
        suspect = starts_with_digit(used[0]) if spaced else has_digit or " " not in used[0]
        return suspect and touches and len(cells) > choice.numeric[-1] and any(meant)

    def _spacing(self) -> int:
        """2 if the rows are double-spaced, or else 1."""
        numbers = self.numbers[self.choice.first : self.choice.first + 3]
        return min(min((b - a for a, b in pairwise(numbers)), default=1), 2)

    def cells(self, start: int, stop: int, lenient: bool) -> list[str]:
        """The cells in use, row after row. Unless `lenient`, a row with more or fewer numbers is refused."""
        rows, choice = self.rows[start:stop], self.choice
        needed, last = max(choice.used) + 1, choice.numeric[-1] + 1
        # Between spaces, a missing cell moves all later ones.
        least = max(needed, last) if self.delimiter == " " and not lenient else needed
        most = max(last, len(choice.names))
        for i, cells in enumerate(rows, start):
            if len(cells) == last and last >= needed:
                continue
            # Between spaces, whatever follows the first extra word is a remark.
            surplus = cells[most : most + 1 if self.delimiter == " " else None]
            if len(cells) < least or (not lenient and any(map(meant_as_number, surplus))):
                if not any(map(meant_as_number, cells)):
                    raise ValueError(f"Line {self.numbers[i]} is text between the rows: {shown(cells)[:60]}")
                raise ValueError(
                    f"Line {self.numbers[i]} has {len(cells)} cell(s), but the table has {max(needed, last)} columns: "
                    f"{shown(cells)[:60]}"
                )
        return [cells[column] for cells in rows for column in choice.used]
