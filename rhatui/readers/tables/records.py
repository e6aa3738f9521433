"""A table's rows as records, with what went wrong on the way."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from msgspec.structs import replace

from rhatui.errors import AmbiguousInput, InputError, Notice
from rhatui.readers.numbers import is_number, quoted, written
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables.cells import Cell, read_cell
from rhatui.readers.tables.columns import Columns
from rhatui.readers.tables.filters import Labeller, conditions_of, is_chosen
from rhatui.readers.tables.headers import Role
from rhatui.readers.tables.measures import VOLTS, Measure
from rhatui.readers.tables.rows import Row, lines_named
from rhatui.readers.tables.table import Table, misfit_notice, read_table
from rhatui.session.fields import decode, rejection
from rhatui.session.record import Labels, Record
from rhatui.units import as_typed

R = TypeVar("R", bound=Record)
T = TypeVar("T")

_YES = re.compile(r"y|yes|true|x|1|oui|ja|✓|excluded?", re.I)
_NO = re.compile(r"|n|no|false|0|non|nein|-", re.I)


class Records:
    """Builds records from one table, and gathers what its `Reading` will tell."""

    def __init__(self, table: Table, options: ReadOptions, roles: Sequence[Role]) -> None:
        self.table = table
        self.options = options
        self.columns = Columns(table, options, roles)
        self.conditions = conditions_of(options.where, table)
        self.chosen = [row for row in table.rows if is_chosen(row, self.conditions)]
        self.understood: list[tuple[str, str]] = []
        self.warnings: list[Notice] = []
        self.problems: list[InputError] = []
        self.questions: list[AmbiguousInput] = []
        self._incomplete: dict[int, None] = {}
        self._measures: dict[str, Measure] = {}
        self._is_negative: dict[str, bool] = {}
        self._shifted: set[int] = set()

    @classmethod
    def read(
        cls, source: Source, options: ReadOptions, roles: Sequence[Role], *, numeric: bool = True
    ) -> "Records":
        return cls(read_table(source, options, roles, numeric=numeric), options, roles)

    def warn(self, code: str, message: str, lines: Sequence[int] = ()) -> None:
        place = f"{self.table.name}, {lines_named(lines)}" if lines else self.table.name
        self.warnings.append(Notice(code, f"{place}: {message}"))

    def complain(self, row: Row, header: str, cause: str) -> None:
        """Note a bad cell, unless its row is filtered out."""
        if is_chosen(row, self.conditions):
            error = InputError(cause, file=self.table.name, line=row.line, key=header or None)
            self.problems.append(error)

    def cell(self, row: Row, key: str, measure: Measure, bounds: str = "") -> Cell:
        """The number of a role in a row; an empty cell if the role has no column."""
        if key not in self.columns.taken:
            return Cell()
        self._measures[key] = measure
        return read_cell(self.table, row, self.columns.taken[key], measure, bounds=bounds)

    def blocking_volts(self, row: Row, key: str = "volts", bounds: str = "") -> Cell:
        """A voltage's size. A column that is all negative is that of a p-channel device."""
        cell = self.cell(row, key, VOLTS, bounds)
        if key not in self._is_negative:
            numbers = filter(None, (written(self.text(each, key)) for each in self.table.rows))
            self._is_negative[key] = all(number.either <= 0 for number in numbers)
        return cell._replace(value=-cell.value) if cell.number and self._is_negative[key] else cell

    def text(self, row: Row, key: str) -> str:
        column = self.columns.taken.get(key)
        return "" if column is None else str(row.cells[column])

    def flag(self, row: Row, key: str) -> Cell:
        """A yes or a no; an empty cell says neither."""
        if not (text := self.text(row, key)):
            return Cell()
        header = self.columns.header(key)
        if _YES.fullmatch(text) or _NO.fullmatch(text):
            return Cell(bool(_YES.fullmatch(text)), header)
        return Cell(text, header, cause=f"{quoted(text)} is neither yes nor no")

    def labeller(self, *also: str) -> Labeller:
        """Labels from the columns without a role, and from those of the roles named."""
        taken = self.columns.taken
        used = {at for key, at in taken.items() if key not in also}
        others = (at for at in range(len(self.table.headers)) if at not in used)
        return Labeller(self.table, others, self.conditions)

    @property
    def where(self) -> Labels:
        """The filter, spelt as the labels are."""
        return tuple(
            {self.table.headers[at]: str(found[0]) for at, found in self.conditions}.items()
        )

    def shift(self, row: Row) -> str:
        """Why a row's numbers cannot be trusted, if its surplus fields reach the columns in use."""
        raw = self.table.misfits.get(row.line)
        taken = self.columns.taken.values()
        if raw is None or len(raw.cells) <= self.table.fields or not taken:
            return ""
        is_last_used = max(taken) == len(self.table.headers) - 1
        is_split = is_number(raw.filled[-1]) and any(
            re.fullmatch(r"[0-9]{1,3}", left) and re.fullmatch(r"[0-9]{3}", right)
            for left, right in pairwise(raw.cells)
        )
        if is_split or (is_last_used and any(map(is_number, raw.cells[self.table.fields :]))):
            self._shifted.add(row.line)
            return (
                f"has {len(raw.cells)} fields where the table has {self.table.fields}; "
                "a number with a comma in it needs quotes around it"
            )
        return ""

    def record(
        self,
        kind: type[R],
        row: Row,
        values: Mapping[str, Any],
        needs: Sequence[str] = (),
        rows: Mapping[str, Row] | None = None,
    ) -> R:
        """A record from cells and plain values. Without one that it `needs` it is incomplete.

        `rows` has the row of each value that is not from `row`.
        """
        cells = {
            key: each if isinstance(each, Cell) else Cell(each) for key, each in values.items()
        }
        if needs and (cause := self.shift(row)):
            cells[needs[-1]] = Cell(self.table.misfits[row.line].text, cause=cause)
        try:
            record = decode(kind, {key: cell.number for key, cell in cells.items()})
        except InputError as error:
            raise self._refusal(row, cells, error) from None
        rejected = [
            *record.rejected,
            *(rejection(key, cell.value, cell.cause) for key, cell in cells.items() if cell.cause),
        ]
        for bad in sorted(rejected, key=lambda bad: list(cells).index(bad.key)):
            self.complain((rows or {}).get(bad.key, row), cells[bad.key].header, bad.cause)
        if any(cells[key].value is None for key in needs) and is_chosen(row, self.conditions):
            self._incomplete[row.line] = None
        return replace(record, rejected=tuple(sorted(rejected))) if rejected else record

    def _refusal(self, row: Row, cells: Mapping[str, Cell], error: InputError) -> InputError:
        """Why a record that cannot hold a bad value could not be made."""
        bad = next((cell for cell in cells.values() if cell.cause), None)
        cell = bad or cells.get(error.key or "", Cell())
        cause = cell.cause or error.cause
        return InputError(cause, file=self.table.name, line=row.line, key=cell.header or None)

    def whole_records(self, kind: type[R], rows: Mapping[Row, Mapping[str, Any]]) -> tuple[R, ...]:
        """Records of a kind that has required values. A row that lacks one is a problem."""
        records = []
        for row, values in rows.items():
            try:
                if cause := self.shift(row):
                    raise InputError(cause, file=self.table.name, line=row.line)
                records.append(self.record(kind, row, values))
            except InputError as error:
                self.problems.append(error)
        if not records:
            raise self.problems[0]
        return tuple(records)

    def _column_facts(self) -> list[tuple[str, str]]:
        facts = []
        for key, measure in self._measures.items():
            header = self.columns.header(key)
            factor = measure.scale(header) or 1.0
            unit = f"× {as_typed(float(f'{factor:.6g}'))} " if factor != 1 else ""
            unit += measure.unit
            label = self.columns.roles[key].label
            text = f"{quoted(header)}, as {unit.strip()}" if unit else quoted(header)
            facts.append((label[0].upper() + label[1:], text))
        return facts

    def reading(self, value: T) -> Reading[T]:
        table, chosen = self.table, {row.line for row in self.chosen}
        count = str(len(table.rows))
        if self.conditions:
            where = " and ".join(f"{name} is {text}" for name, text in self.where)
            count = f"{len(chosen)} of {count}, where {where}"
        if self._incomplete:
            message = "a needed value is missing, so the row cannot be used. Fill it in."
            self.warn("missing_value", message, list(self._incomplete))
        ragged = [line for line in table.misfits if line not in self._shifted]
        misfit = [misfit_notice(table, ragged)] if ragged else []
        problems = {str(problem): problem for problem in self.problems}.values()
        return Reading(
            value,
            understood=(
                *table.understood,
                ("Rows", count),
                *self._column_facts(),
                *self.understood,
            ),
            warnings=(*table.warnings, *misfit, *table.decimals.warnings, *self.warnings),
            problems=tuple(sorted(problems, key=lambda problem: problem.line or 0)),
            columns=self.columns.preview(),
            roles=tuple(self.columns.roles),
            questions=tuple(self.questions),
        )
