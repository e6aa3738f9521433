"""A file as a tool wrote it: numbered lines, and numbers in C's or Fortran's notation."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rhatui.errors import AmbiguousInput, InputError
from rhatui.limits import MAX_ROWS
from rhatui.readers.environment_files.found import Kind
from rhatui.readers.environment_files.quantities import span_days
from rhatui.readers.numbers import parse_number, quoted
from rhatui.readers.reading import ReadOptions

# Fortran drops the E before an exponent of three digits.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|([-+]\d{3}))?", re.ASCII)
_LONGEST_NUMBER = 40
_LONGEST_COMMENT = 1000


class Line(NamedTuple):
    number: int
    text: str


class ToolFile:
    """`lines` leaves out the empty ones. `wanted` is None when any kind will do."""

    def __init__(self, name: str, text: str, wanted: Kind | None, options: ReadOptions) -> None:
        self.name = name
        self.wanted = wanted
        self.options = options
        if text.count("\n") > MAX_ROWS:
            raise self.error(f"has more than the limit of {MAX_ROWS:,} rows")
        stripped = (line.strip().rstrip(",;").rstrip() for line in text.split("\n"))
        self.lines = [Line(number, line) for number, line in enumerate(stripped, 1) if line]

    def error(self, cause: str, line: Line | None = None) -> InputError:
        return InputError(cause, file=self.name, line=line.number if line else None)

    def number(self, text: str, line: Line) -> float:
        match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
        if not match:
            raise self.error(f"{quoted(text)} is not a number", line)
        value = float(f"{match[1]}e{match[2] or match[3] or 0}")
        if abs(value) > 1e100:
            raise self.error(f"{quoted(text)} is too large", line)
        return value

    def numbers(self, line: Line, count: int | None = None) -> list[float]:
        values = [self.number(text, line) for text in line.text.replace(",", " ").split()]
        if count is not None and len(values) != count:
            raise self.error(f"has {len(values)} values where {count} are expected", line)
        return values

    def comments_and_rows(self) -> tuple[list[str], list[Line]]:
        """The text above the first row of numbers, without comment signs, and the rows."""
        first = next((at for at, line in enumerate(self.lines) if _NUMBER.match(line.text)), None)
        if first is None:
            raise self.error("has a header but no rows of numbers")
        comments = [line.text[:_LONGEST_COMMENT].lstrip("#% \t") for line in self.lines[:first]]
        rows = [line for line in self.lines[first:] if line.text[0] not in "#%"]
        return [comment for comment in comments if comment], rows


def stated(comments: Iterable[str], label: str) -> str:
    """What follows the first `label :` or `label =`, or nothing."""
    pattern = re.compile(rf"{label}\s*[:=]\s*(.*)", re.I)
    return next((match[1] for text in comments if (match := pattern.match(text))), "")


def given_days(options: ReadOptions, name: str) -> float:
    """The duration of a dose curve that does not state its own."""
    if options.dose_days is None:
        raise AmbiguousInput("does not say how many days its dose covers", "dose_days", file=name)
    try:
        days = span_days(options.dose_days) or parse_number(options.dose_days, "point")
    except InputError as error:
        raise InputError(error.cause, key="dose_days") from None
    if days <= 0:
        raise InputError(f"must be above 0, not {days:g}", key="dose_days")
    return days
