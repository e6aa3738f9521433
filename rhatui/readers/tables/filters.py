"""Choosing rows by `COLUMN=VALUE`, and the labels that runs keep."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rhatui.errors import InputError, suggestion
from rhatui.readers.numbers import quoted, written
from rhatui.readers.tables.headers import columns_called
from rhatui.readers.tables.rows import Row, is_quantity
from rhatui.readers.tables.table import Table

_LISTED = 12


class Condition(NamedTuple):
    """A column, and the spellings in it of the value asked for. The first stands for all."""

    column: int
    spellings: tuple[str, ...]


def listed(texts: Iterable[str]) -> str:
    """Distinct texts for a message, cut short when they are many."""
    distinct = list(dict.fromkeys(texts))
    more = ", …" if len(distinct) > _LISTED else ""
    return ", ".join(map(quoted, distinct[:_LISTED])) + more


def one_column(wanted: str, table: Table, key: str) -> int:
    """The column that a user names."""
    found = columns_called(wanted, table.headers)
    if len(found) == 1:
        return found[0]
    if found:
        cause = f"{quoted(wanted)} could be any of {listed(table.headers[at] for at in found)}"
    else:
        near = suggestion(wanted, table.headers) or f"; it has {listed(table.headers)}"
        cause = f"has no column {quoted(wanted)}{near}"
    raise InputError(cause, file=table.name, key=key)


def _value(text: str, decimal: str | None) -> tuple[float | str, str]:
    """What a cell means: a number with its unit, or else its words."""
    number = written(text)
    if number and not number.bound and is_quantity(text):
        value = number.comma if (number.mark or decimal) == "comma" else number.point
        return value or 0.0, number.unit.casefold()
    return " ".join(text.casefold().split()), ""


def _spellings(wanted: str, table: Table, column: int) -> tuple[str, ...]:
    value, unit = _value(wanted.strip(), None)
    found = []
    for cell in dict.fromkeys(row.cells[column] for row in table.rows):
        cell_value, cell_unit = _value(cell, table.decimals.mark)
        is_same = cell_value == value and (unit == cell_unit or not (unit and cell_unit))
        # `2` is not `2A` where the column has both.
        if is_same or cell == wanted.strip():
            found.append((cell, cell_unit))
    exact = [cell for cell, cell_unit in found if cell_unit == unit]
    if not exact and len({cell_unit for _, cell_unit in found}) > 1:
        return ()
    return tuple(exact or (cell for cell, _ in found))


def _condition(text: str, table: Table) -> Condition:
    # A header can hold an equals sign itself, and so can a value.
    splits = [(text[:at], text[at + 1 :]) for at, each in enumerate(text) if each == "="][::-1]
    if not splits:
        raise InputError(f"{quoted(text)} must be COLUMN=VALUE", key="where")
    name, value = next(
        (split for split in splits if columns_called(split[0], table.headers)), splits[0]
    )
    column = one_column(name, table, "where")
    if spellings := _spellings(value, table, column):
        return Condition(column, spellings)
    values = listed(row.cells[column] for row in table.rows)
    cause = f"no row has {quoted(value)} under {quoted(table.headers[column])}; it has {values}"
    raise InputError(cause, file=table.name, key="where")


def is_chosen(row: Row, conditions: Sequence[Condition]) -> bool:
    return all(row.cells[column] in spellings for column, spellings in conditions)


def conditions_of(where: Sequence[str], table: Table) -> list[Condition]:
    """The filter that `where` asks for. One that leaves no row is refused."""
    conditions = list(dict.fromkeys(_condition(text, table) for text in where))
    if not any(is_chosen(row, conditions) for row in table.rows):
        raise InputError(f"no row has all of {listed(where)}", file=table.name, key="where")
    return conditions


class Labeller:
    """Gives a row's labels, with equal values spelt alike so that they can be compared as text."""

    def __init__(
        self, table: Table, columns: Iterable[int], conditions: Sequence[Condition]
    ) -> None:
        self._table = table
        self._columns = sorted({*columns, *(each.column for each in conditions)})
        self._first: dict[tuple[int, object], str] = {}
        self._spelt = {
            (column, cell): spellings[0] for column, spellings in conditions for cell in spellings
        }

    def _spelling(self, column: int, cell: str) -> str:
        if (column, cell) not in self._spelt:
            value = _value(cell, self._table.decimals.mark)
            self._spelt[column, cell] = self._first.setdefault((column, value), cell)
        return self._spelt[column, cell]

    def __call__(self, row: Row) -> dict[str, str]:
        return {
            self._table.headers[column]: str(self._spelling(column, row.cells[column]))
            for column in self._columns
            if row.cells[column]
        }
