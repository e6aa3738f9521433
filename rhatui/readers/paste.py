"""A pasted block of cells, for a grid to take at its cursor."""

from typing import NamedTuple

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.numbers import written
from rhatui.readers.reading import NO_OPTIONS, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables.grid import Decimals, Grid
from rhatui.readers.tables.rows import Row
from rhatui.readers.tables.split import split_text
from rhatui.units import as_typed


class Paste(NamedTuple):
    """Rows of equal width. Numbers are spelt with a decimal point and no grouping."""

    rows: tuple[tuple[str, ...], ...]
    # The decimal mark that the block had, if it showed one.
    decimal: str | None
    # A row of names stands above the numbers, so a reader can tell the columns better.
    has_header: bool


def _respelt(decimals: Decimals, row: Row, column: int) -> str:
    text = row.cell(column)
    number = written(text)
    # Digits alone may be a name, such as run 007.
    if number is None or number.unit or text.isdigit():
        return text
    try:
        return number.bound + as_typed(decimals.value(row, column, number))
    except InputError as error:
        if isinstance(error, AmbiguousInput):
            raise
        return text


def split_paste(text: str, options: ReadOptions = NO_OPTIONS) -> Paste:
    """The cells of a block. An ambiguous decimal mark raises the question for `options`."""
    source = Source.from_text(text)
    text = source.text()
    rows, separator = split_text(
        text, source.name, one_column=True, separator="\t" if "\t" in text else None
    )
    if not rows:
        raise InputError("is empty", file=source.name)
    if separator == "|" and not any(row.cells[0] or row.cells[-1] for row in rows):
        rows = [Row(row.line, row.cells[1:-1]) for row in rows]
    decimals = Decimals(Grid(source.name, rows, separator), rows, options)
    width = max(len(row.cells) for row in rows)
    if separator in ("\t", "") and '"' not in text:
        # A spreadsheet's empty row must keep its place, or the rest would move up a run.
        by_line = {row.line: row for row in rows}
        rows = [by_line.get(line, Row(line, ())) for line in range(1, rows[-1].line + 1)]
    first = next((at for at, row in enumerate(rows) if row.numbers), 0)
    return Paste(
        tuple(tuple(_respelt(decimals, row, at) for at in range(width)) for row in rows),
        decimals.mark,
        has_header=any(len(row.filled) > (width > 1) for row in rows[:first]),
    )
