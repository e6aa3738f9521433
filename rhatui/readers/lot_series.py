"""A step-stress table as dose steps and one series of cells for each device, however laid out."""

import re
from collections import Counter
from typing import NamedTuple

from rhatui.errors import InputError
from rhatui.readers import lot_words
from rhatui.readers.lot_list import check_unit, dose_header, unread
from rhatui.readers.numbers import is_number, quoted, written
from rhatui.readers.outcomes import is_outcome
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import read_cell, rounded
from rhatui.readers.tables.filters import listed
from rhatui.readers.tables.grid import Decimals, Grid
from rhatui.readers.tables.headers import words_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row, is_missing, lines_named
from rhatui.session.record import Rejected

# Columns of numbers beside the doses that are not devices.
_NOT_DEVICE = re.compile(
    r"|step|index|run|no|n|(?:time|date|hours|duration|temp\w*|(?:dose )?rate|elapsed)(?: \D+)?"
)
_MOST_KRAD = 1e12


class Series(NamedTuple):
    """A device, or a limit or a statistic: its row and column at each step, where it has one."""

    name: str
    group: str
    places: list[tuple[Row, int] | None]


class Steps(NamedTuple):
    """The doses in the file's order, and what was measured at them."""

    dose_krad: list[float]
    series: list[Series]
    parameter: str = ""
    # The rows whose dose could not be read.
    rejected: tuple[Rejected, ...] = ()


def holds_readings(records: Records, column: int) -> bool:
    cells = [row.cells[column] for row in records.table.rows if not is_missing(row.cells[column])]
    known = sum(bool(written(cell)) or is_outcome(cell) for cell in cells)
    return 2 * known >= max(len(cells), 1) and not any(
        re.match(r"\d+[-/:]\d", each) for each in cells
    )


def has_serial(header: str) -> bool:
    """Whether a header is the name of one device, as `DUT 1` is."""
    return re.search(r"(?<!\w)\d", header.partition("(")[0]) is not None


def device_columns(records: Records) -> list[int]:
    """The columns of readings that have no other role."""
    columns, headers = records.columns, records.table.headers
    return [
        at
        for at in columns.free()
        if columns.suggested_role(at) in ("", "device", "reading") or has_serial(headers[at])
        if not _NOT_DEVICE.fullmatch(words_of(headers[at])) and holds_readings(records, at)
    ]


def _is_anneal_row(row: Row, dose_column: int) -> bool:
    return lot_words.is_anneal(row.cells[dose_column]) or "anneal" in row.text.casefold()


def _dose_of_rows(records: Records) -> tuple[dict[Row, float], list[Rejected]]:
    """The dose of each row that is a step. Anneals are left out, and so are rows without one."""
    table, column = records.table, records.columns.taken["dose"]
    header = dose_header(records, table.headers[column])
    doses, anneals, rejected = {}, [], []
    for row in records.chosen:
        text = row.cells[column]
        if _is_anneal_row(row, column):
            anneals.append(row.line)
        elif lot_words.is_before(text):
            doses[row] = 0.0
        else:
            named = None if written(text) else lot_words.dose_in(text)
            place = Row(row.line, (named,) * (column + 1)) if named else row
            cell = read_cell(table, place, column, measures.DOSE, header=header)
            cause = records.shift(row) or cell.cause
            if cause or cell.value is None or not 0 <= cell.value < _MOST_KRAD:
                cause = cause or f"{quoted(text)} is not a dose"
                records.complain(row, cell.header, cause)
                rejected.append(unread(row, row.text, cause))
            else:
                doses[row] = cell.value
    if not doses:
        raise (records.problems or [InputError("has no dose steps", file=table.name)])[0]
    if anneals:
        records.understood.append(("Anneals", f"{lines_named(anneals)}, left out"))
    check_unit(records, header, [row.cells[column] for row in doses], max(doses.values()))
    return doses, rejected


def devices_as_columns(records: Records) -> Steps:
    doses, rejected = _dose_of_rows(records)
    series = [
        Series(records.table.headers[at], "", [(row, at) for row in doses])
        for at in device_columns(records)
    ]
    return Steps(list(doses.values()), series, rejected=tuple(rejected))


def one_row_a_reading(records: Records) -> Steps:
    """The long form, with columns for the device, the dose and the reading."""
    columns = records.columns
    columns.take_if_clear("group")
    column = columns.taken["reading"]
    doses, rejected = _dose_of_rows(records)
    steps = sorted(set(doses.values()))
    by_device: dict[tuple[str, str], dict[float, Row]] = {}
    for row, dose in doses.items():
        rows = by_device.setdefault((records.text(row, "device"), records.text(row, "group")), {})
        if rows.setdefault(dose, row) is not row:
            cause = f"a second reading of this device at {dose:g} krad; choose one with a filter"
            records.complain(row, "", cause)
            rejected.append(unread(row, row.text, cause))
    if len(steps) * len(by_device) > 20 * len(doses) + 1000:
        raise InputError(
            "its devices have hardly any dose steps in common", file=records.table.name
        )
    series = [
        Series(name, group, [(rows[dose], column) if dose in rows else None for dose in steps])
        for (name, group), rows in by_device.items()
    ]
    return Steps(steps, series, columns.header("reading"), tuple(rejected))


def _dose_texts(headers: tuple[str, ...]) -> dict[int, str]:
    """The dose that each header names, by its column."""
    texts = {}
    for at, header in enumerate(headers):
        # The table tells equal headers apart by their columns.
        header = re.sub(r" \(column \d+\)$", "", header)
        text = "0" if lot_words.is_before(header) else lot_words.dose_in(header)
        if not lot_words.is_anneal(header) and (text or is_number(header)):
            texts[at] = text or header
    return texts


def _dose_of_columns(records: Records) -> dict[int, float]:
    table = records.table
    texts = _dose_texts(table.headers)
    corner = [header for at, header in enumerate(table.headers) if at not in texts][:2]
    # In `0, 10, 20 krad` one unit serves all.
    units = (text for text in (*corner, *texts.values()) if measures.DOSE.in_header(text))
    unit = dose_header(records, re.sub(r"[\d.,]+", "", next(units, "")))
    row = Row(table.header_line, tuple(texts.values()))
    # The header's own numbers are the best evidence of their decimal mark.
    decimals = Decimals(
        Grid(table.name, [], "\t"), [row], records.options, mark=table.decimals.mark
    )
    doses = {}
    for index, (at, text) in enumerate(texts.items()):
        number = written(text)
        scale = number and measures.DOSE.scale(unit, number.unit)
        dose = scale * decimals.value(row, index, number) if number and scale else -1.0
        if not 0 <= dose < _MOST_KRAD or (number and number.bound):
            raise InputError(f"{quoted(text)} is not a dose", file=table.name, line=row.line)
        doses[at] = rounded(dose)
    if not doses:
        raise InputError("the header has no doses", file=table.name, line=row.line)
    check_unit(records, unit, list(texts.values()), max(doses.values()))
    return doses


def _check_distinct(records: Records, series: list[Series]) -> None:
    """A device that appears twice is of two parameters, which must not be pooled."""
    for (name, _), count in Counter((each.name, each.group) for each in series).items():
        if count > 1:
            table = records.table
            columns = (
                header for at, header in enumerate(table.headers) if not table.holds_numbers(at)
            )
            cause = (
                f"{quoted(name)} has {count} rows. Give each device its own name, or choose one "
                f"parameter with a filter on one of {listed(columns)}"
            )
            raise InputError(cause, file=table.name)


def devices_as_rows(records: Records) -> Steps:
    table, columns = records.table, records.columns
    doses = _dose_of_columns(records)
    others = [at for at in range(len(table.headers)) if at not in doses]
    anneals = [at for at in others if lot_words.is_anneal(table.headers[at])]
    limits = [at for at in others if lot_words.limit_side(table.headers[at])]
    columns.take_if_clear("group")
    before = [
        at
        for at in columns.free()
        if at in others and at not in (*limits, *anneals)
        if at < min(doses) or not table.holds_numbers(at)
    ]
    columns.take("device", (columns.candidates("device") or before)[:1])
    unknown = [
        table.headers[at]
        for at in set(others) - {*anneals, *limits, *columns.taken.values(), *before}
        if table.holds_numbers(at)
    ]
    if anneals:
        records.understood.append(
            ("Anneals", f"{listed(table.headers[at] for at in anneals)}, left out")
        )
    if unknown:
        message = f"{listed(sorted(unknown))} was left out, as its header is not a dose."
        records.warn("column_left_out", message)
    series = [
        Series(
            records.text(row, "device") or f"line {row.line}",
            records.text(row, "group"),
            [(row, at) for at in doses],
        )
        for row in (*records.chosen, *table.totals)
    ]
    _check_distinct(records, series[: len(records.chosen)])
    series += [
        Series(table.headers[at], "", [(row, at) for row in records.chosen]) for at in limits
    ]
    return Steps(list(doses.values()), series)
