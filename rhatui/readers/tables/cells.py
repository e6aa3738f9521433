"""One cell as a number in our units, or as the reason why it is none."""

import re
from typing import Any, NamedTuple

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.numbers import quoted, written
from rhatui.readers.tables.measures import COUNT, DOSE, DURATION, Measure
from rhatui.readers.tables.rows import Row, is_missing
from rhatui.readers.tables.table import Table

_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]{1,6})?)")


class Cell(NamedTuple):
    """`value` is None for an empty cell, and the text as it came for one with a `cause`."""

    value: Any = None
    header: str = ""
    # `<` or `>` where the value is a limit.
    bound: str = ""
    cause: str = ""

    @property
    def number(self) -> float | None:
        return None if self.cause else self.value


def rounded(value: float) -> float:
    """Without the last digits that a change of unit leaves."""
    return float(f"{value:.14g}")


def _in_full(clock: str, header: str) -> str:
    """A duration such as 05:00 with the field that its header says it lacks."""
    if clock.count(":") == 1 and (form := re.search(r"(?<![:\w])(h+:m+|m\w*:s+)(?!:)\b", header)):
        return f"{clock}:00" if form[1].startswith("h") else f"0:{clock.zfill(5)}"
    return clock


def read_cell(
    table: Table,
    row: Row,
    column: int,
    measure: Measure,
    *,
    bounds: str = "",
    header: str | None = None,
) -> Cell:
    """`bounds` are the signs of a limit that make sense here; `header` is where the unit is."""
    text, name = row.cells[column], table.headers[column]

    def bad(cause: str) -> Cell:
        return Cell(str(text), name, cause=cause)

    if is_missing(text):
        return Cell(header=name)
    if measure is DURATION and (clock := _CLOCK.fullmatch(_in_full(text, name))):
        hours, minutes, seconds = map(float, clock.groups())
        return Cell(3600 * hours + 60 * minutes + seconds, name)
    number = written(text)
    scale = number and measure.scale(name if header is None else header, number.unit)
    if number is None or scale is None:
        is_formula = text.startswith("=")
        return bad(f"{quoted(text)} is {'a formula, ' if is_formula else ''}not a number")
    # Doses in rad run to thousands too.
    is_large = (measure.is_large and scale == 1) or (measure is DOSE and scale <= 1e-3)
    try:
        value = table.decimals.value(row, column, number, is_large=is_large)
    except AmbiguousInput:
        raise
    except InputError as error:
        return bad(error.cause)
    if measure is COUNT and number.bound == "<" and value == 1:
        return Cell(0, name)
    if number.bound not in bounds:
        return bad(f"{quoted(text)} is a limit, where a value is needed")
    value = value if scale == 1 else rounded(value * scale)
    return Cell(
        int(value) if measure is COUNT and value.is_integer() else value, name, number.bound
    )
