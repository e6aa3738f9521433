"""A parts list: a row for each part, or for each effect of a part."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, TypeVar

from rhatui.errors import AmbiguousInput, InputError
from rhatui.limits import MAX_PARTS
from rhatui.readers.beam_log import DESTRUCTIVE
from rhatui.readers.let_cells import let_cells
from rhatui.readers.lot_list import Span, lot_of, span_of
from rhatui.readers.numbers import quoted, written
from rhatui.readers.part_roles import ROLES, TARGETS, Target
from rhatui.readers.reading import NO_OPTIONS, UNREAD_LINE, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, read_cell
from rhatui.readers.tables.filters import listed
from rhatui.readers.tables.headers import name_of, words_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row, is_missing
from rhatui.session.dose import Displacement, Dose
from rhatui.session.fields import fields_of
from rhatui.session.model import Part
from rhatui.session.record import Record
from rhatui.session.see import Effect, Weibull
from rhatui.units import as_typed

R = TypeVar("R", bound=Record)

_REQUIREMENT = re.compile(r"\b(?:max\w*|min\w*|requi\w+|req|limit|allow\w+)\b")
_OF_RADIATION = re.compile(
    r"\b(?:rates?|prob\w*|surviv\w*|fit|dose|tid|krad|let|se[ultb]|events?)\b"
)
# Names that change a verdict when they are lost.
_WEIGHTY = (
    "max rate",
    "max probability",
    "min survival",
    "quantity",
    "shield",
    "destructive",
    "rated",
)
_SHIELD_UNIT = re.compile(r"\b(mm|cm|um|mils?|g (?:per )?cm2)\b")


@dataclass
class _Gathered:
    """What the rows of one part say, by the record that it belongs to."""

    row: Row
    cells: defaultdict[str, dict[str, Cell]] = field(default_factory=lambda: defaultdict(dict))
    # The row of each cell, by its key.
    rows: dict[str, Row] = field(default_factory=dict)
    effects: list[Effect] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)


def _may_be_requirement(header: str) -> bool:
    words = words_of(header)
    if _REQUIREMENT.search(words) and (_OF_RADIATION.search(words) or " " not in words):
        return True
    return bool(difflib.get_close_matches(name_of(header), _WEIGHTY, n=1, cutoff=0.8))


class _PartsList:
    def __init__(self, records: Records) -> None:
        self._records = records
        columns, headers = records.columns, records.table.headers
        for role in ROLES:
            if role.key in ("notes", "test_report", "manufacturer", "name"):
                columns.take(role.key, columns.candidates(role.key)[:1])
            else:
                columns.take(role.key)
        if not {"name", "part_number"} & set(columns.taken):
            raise columns.missing("name")
        self._targets = [each for each in TARGETS if each.role.key in columns.taken]
        self._suspects = [at for at in columns.free() if _may_be_requirement(headers[at])]
        self._others = [at for at in columns.free() if at not in self._suspects]
        self._onsets = dict(
            zip(records.chosen, let_cells(records, records.chosen, "onset_let"), strict=True)
        )
        if self._others:
            records.understood.append(("Kept as notes", listed(headers[at] for at in self._others)))
        if self._suspects:
            records.warn(
                "unknown_requirement",
                f"{listed(headers[at] for at in self._suspects)} is not a known column, but looks "
                "as if it bears on the verdict, so no part with a value in it can pass. Rename "
                "it, give it a role, or remove it.",
            )

    def _shield(self, row: Row) -> Cell:
        records = self._records
        text, header = records.text(row, "shield"), records.columns.header("shield")
        number, unit = written(text), _SHIELD_UNIT.search(words_of(header))
        if number is None or number.bound or not (number.unit or unit):
            return Cell(text, header)
        try:
            value = records.table.decimals.value(row, records.columns.taken["shield"], number)
        except AmbiguousInput:
            raise
        except InputError:
            return Cell(text, header)
        named = number.unit or (unit[1] if unit else "")
        return Cell(as_typed(value) + re.sub(r"^g (?:per )?cm2$", "g/cm2", named), header)

    def _cell(self, row: Row, target: Target) -> Cell:
        records, key = self._records, target.role.key
        text = records.text(row, key)
        if is_missing(text) and (key != "name" or not text):
            return Cell()
        if key == "onset_let":
            return self._onsets[row]
        if key == "width_let" and records.options.let_per == "g":
            return let_cells(records, [row], key)[0]
        if target.measure:
            return records.cell(row, key, target.measure)
        if key in ("destructive", "per_bit"):
            return records.flag(row, key)
        return self._shield(row) if key == "shield" else Cell(text, records.columns.header(key))

    def _weibull(self, row: Row, cells: dict[str, Cell]) -> Cell:
        records = self._records
        try:
            return Cell(records.record(Weibull, row, cells))
        except InputError as error:
            lacking = [key for key in fields_of(Weibull) if key not in cells]
            cause = error.cause if error.key else f"a Weibull curve also needs {', '.join(lacking)}"
            return Cell(
                {key: cell.value for key, cell in cells.items()}, error.key or "", cause=cause
            )

    def _effect(self, row: Row, cells: dict[str, Cell], curve: dict[str, Cell]) -> Effect:
        columns = self._records.columns
        name = cells.get("name", Cell("")).value
        values: dict[str, Any] = {"destructive": name.upper() in DESTRUCTIVE}
        if "sigma_sat_cm2" in curve:
            unit = self._records.text(row, "sigma_sat")
            values["per_bit"] = measures.is_per_bit(f"{columns.header('sigma_sat')} {unit}")
        if curve:
            values["weibull"] = self._weibull(row, curve)
        return self._records.record(Effect, row, values | cells)

    def _merge(self, part: _Gathered, row: Row, place: str, key: str, cell: Cell) -> None:
        earlier = part.cells[place].setdefault(key, cell)
        if earlier is cell:
            part.rows[key] = row
        elif key in ("test_report", "lot", "manufacturer") and cell.value not in earlier.value:
            part.cells[place][key] = cell._replace(value=f"{earlier.value}; {cell.value}"[:2000])
        elif earlier.value != cell.value and key not in (
            "name",
            "test_report",
            "lot",
            "manufacturer",
        ):
            cause = (
                f"{quoted(str(cell.value))} differs from line {part.rows[key].line} of this part"
            )
            part.cells[place][key], part.rows[key] = (
                Cell(f"{earlier.value} or {cell.value}"[:200], cell.header, cause=cause),
                row,
            )

    def add(self, part: _Gathered, row: Row) -> None:
        records = self._records
        found: defaultdict[str, dict[str, Cell]] = defaultdict(dict)
        for target in self._targets:
            if (cell := self._cell(row, target)).value is not None:
                found[target.place][target.key] = cell
        effect, curve = found.pop("effect", {}), found.pop("weibull", {})
        if curve or any(cell.value is not False for cell in effect.values()):
            part.effects.append(self._effect(row, effect, curve))
        elif row is not part.row and not found.keys() - {"part"}:
            message = (
                "the part is listed again, and counted once. Give its whole quantity in one row."
            )
            records.warn("repeated_part", message, [row.line])
        if note := found["part"].pop("notes", None):
            part.notes[note.value] = None
        if cause := records.shift(row):
            found["part"][f"{UNREAD_LINE}{row.line}"] = Cell(row.text, cause=cause)
        for place, cells in found.items():
            for key, cell in cells.items():
                self._merge(part, row, place, key, cell)
        headers = records.table.headers
        for at in self._others:
            if row.cells[at]:
                part.notes[f"{headers[at]}: {row.cells[at]}"] = None
        for at in self._suspects:
            if not is_missing(row.cells[at]):
                cell = Cell(str(row.cells[at]), headers[at], cause="is not a known column")
                key = headers[at] + " " * (headers[at] in fields_of(Part))
                part.cells["part"][key], part.rows[key] = cell, row

    def _spans(self, row: Row, key: str, cell: Cell) -> list[Span]:
        def read(text: str) -> Cell:
            place = Row(row.line, (text,) * (self._records.columns.taken[key] + 1))
            return read_cell(
                self._records.table, place, len(place.cells) - 1, measures.DOSE, bounds="<>"
            )

        text = re.sub(r"([<>]) +", r"\1", cell.value.strip("[]"))
        items = re.split(r" ?[;|/] ?|, | (?=[<>\d])", text)
        if len(items) == 1 and written(text) is None:
            items = text.split(",")
        spans = [span_of(item.strip(), read) for item in items if item.strip()]
        return [Span(span.low, None) for span in spans] if key == "survived_krad" else spans

    def _dose(self, part: _Gathered) -> Dose | None:
        values: dict[str, Any] = dict(part.cells["dose"])
        spans, bad = [], {}
        for key, cell in part.cells["lot"].items():
            try:
                if cell.cause:
                    raise InputError(cell.cause)
                spans += self._spans(part.rows[key], key, cell)
            except AmbiguousInput:
                raise
            except InputError as error:
                bad[key] = cell._replace(cause=error.cause)
        if spans:
            lot = lot_of(spans)
            values |= {
                key: getattr(lot, key)
                for key in ("failure_krad", "survived_krad", "failed_between")
            }
        return self._record(Dose, part, values | bad) if values or bad else None

    def _record(self, kind: type[R], part: _Gathered, values: dict[str, Any]) -> R:
        return self._records.record(kind, part.row, values, rows=part.rows)

    def finish(self, part: _Gathered) -> Part:
        values: dict[str, Any] = dict(part.cells["part"])
        values.setdefault("name", values.get("part_number"))
        values |= {
            "notes": "; ".join(part.notes),
            "effects": part.effects,
            "dose": self._dose(part),
        }
        if displacement := part.cells["displacement"]:
            values["displacement"] = self._record(Displacement, part, dict(displacement))
        return self._record(Part, part, values)


def read_parts_list(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[tuple[Part, ...]]:
    """Rows with one name are one part, unless their part numbers differ.

    A row without a name belongs to the part above, as under merged cells.
    """
    records = Records.read(source, options, ROLES, numeric=False)
    records.columns.assume_order(("name",), ("name", "quantity"), ("name", "quantity", "shield"))
    reader = _PartsList(records)
    parts: dict[tuple[str, str], _Gathered] = {}
    numbers: dict[str, str] = {}
    part = None
    for row in records.chosen:
        name, number = records.text(row, "name"), records.text(row, "part_number")
        if name or (number and (part is None or number != records.text(part.row, "part_number"))):
            key = name.casefold()
            numbers[key] = number or numbers.get(key, "")
            part = parts.setdefault((key, numbers[key]), _Gathered(row))
        if len(parts) > MAX_PARTS:
            cause = f"has more than the limit of {MAX_PARTS:,} parts"
            raise InputError(cause, file=source.name, line=row.line)
        if part is None:
            raise InputError("the part has no name", file=source.name, line=row.line)
        reader.add(part, row)
    return records.reading(tuple(map(reader.finish, parts.values())))
