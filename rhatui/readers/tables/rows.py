"""A row of cell texts with its line, and what can be told of it at a glance."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rhatui.readers.numbers import is_number, written

# A spreadsheet's error value is a cell, though it begins like a comment.
_COMMENT = re.compile(r"(?:#(?!N/A|NV\b|[A-Z/0]+[!?]|#{3,}$)|//|%|!|--\s)")
_MISSING = re.compile(r"|[-–—/?]+|n\.?/?[ad]\.?|not (?:measured|tested|run)|missing|tbd", re.I)
_LISTED = 5


class Stored(str):
    """A workbook's numeric cell, whose point is a decimal point whatever the locale."""

    __slots__ = ()


class Row(NamedTuple):
    """`cells` has every field of the line, empty ones too, without outer spaces."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def text(self) -> str:
        return " ".join(self.filled)

    @property
    def numbers(self) -> int:
        """How many cells are numbers."""
        return sum(map(is_number, self.cells))

    @property
    def quantities(self) -> int:
        """How many cells are numbers, with or without a unit."""
        return sum(map(is_quantity, self.cells))

    @property
    def is_comment(self) -> bool:
        return is_comment(next(filter(None, self.cells), ""))


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def is_quantity(text: str) -> bool:
    """Whether a cell is a number, with at most a short unit after it."""
    number = written(text)
    return number is not None and len(number.unit) <= 16 and number.unit.count(" ") <= 1


def is_missing(text: str) -> bool:
    """Whether a cell says that there is no value."""
    return len(text) < 20 and _MISSING.fullmatch(text) is not None


def lines_named(lines: Sequence[int]) -> str:
    """`line 4`, `lines 4, 7 and 9`, or the first few of many."""
    if len(lines) == 1:
        return f"line {lines[0]}"
    shown = [str(line) for line in lines[:_LISTED]]
    last = f"{len(lines) - _LISTED} more" if len(lines) > _LISTED else shown.pop()
    return f"lines {', '.join(shown)} and {last}"


def commonest(values: Iterable[int]) -> int:
    """The most frequent value, the largest among equals, or 0 of none."""
    counts = Counter(values)
    return max(counts, key=lambda value: (counts[value], value), default=0)
