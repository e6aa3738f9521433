"""A step-stress table as dose steps and one series of cells for each device, however laid out."""

import re
from typing import NamedTuple

from rhatui.errors import InputError
from rhatui.readers import lot_words, measures
from rhatui.readers.cells import read_cell
from rhatui.readers.filters import listed
from rhatui.readers.grid import Decimals, Grid
from rhatui.readers.headers import words_of
from rhatui.readers.lot_list import check_unit, dose_header, unread
from rhatui.readers.numbers import is_number, quoted, written
from rhatui.readers.outcomes import is_outcome
from rhatui.readers.records import Records
from rhatui.readers.rows import Row, is_missing, lines_named
from rhatui.session.record import Rejected

# Columns of numbers beside the doses that are not devices.
_NOT_DEVICE = re.compile(
    r"(?:step|index|run|no|n|time|date|hours|duration|temp\w*|dose rate|rate|elapsed)(?: \w+){0,2}"
)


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


def device_columns(records: Records) -> list[int]:
    """The columns of readings that have no other role."""
    columns, headers = records.columns, records.table.headers
    return [
        at
        for at in columns.free()
        if columns.suggested_role(at) not in ("dose", "failure", "last_pass", "group", "status")
        and not _NOT_DEVICE.fullmatch(words_of(headers[at]))
        and headers[at] != "#"
        and holds_readings(records, at)
    ]


def _dose_of_rows(records: Records) -> tuple[dict[Row, float], list[Rejected]]:
    """The dose of each row that is a step. Anneals are left out, and so are rows without one."""
    table, column = records.table, records.columns.taken["dose"]
    header = dose_header(records, table.headers[column])
    texts = [at for at in range(len(table.headers)) if at == column or not table.holds_numbers(at)]
    doses, anneals, rejected = {}, [], []
    for row in records.chosen:
        text = row.cells[column]
        if any(
            lot_words.is_anneal(row.cells[at])
            for at in texts
            if at == column or "nn" in row.cells[at]
        ):
            anneals.append(row.line)
        elif lot_words.is_before(text):
            doses[row] = 0.0
        else:
            named = None if written(text) else lot_words.dose_in(text)
            place = Row(row.line, (named,) * (column + 1)) if named else row
            cell = read_cell(table, place, column, measures.DOSE, header=header)
            cause = records.shift(row) or cell.cause
            if cause or cell.value is None or not 0 <= cell.value < 1e12:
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
    column = columns.take("reading", columns.candidates("reading") or device_columns(records))
    if column is None:
        raise columns.missing("reading")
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


def _dose_of_columns(records: Records) -> dict[int, float]:
    table = records.table
    texts = {}
    for at, header in enumerate(table.headers):
        # The table tells equal headers apart by their columns.
        header = re.sub(r" \(column \d+\)$", "", header)
        text = "0" if lot_words.is_before(header) else lot_words.dose_in(header)
        if not lot_words.is_anneal(header) and (text or is_number(header)):
            texts[at] = text or header
    row = Row(table.header_line, tuple(texts.get(at, "") for at in range(len(table.headers))))
    corner = " ".join(header for at, header in enumerate(table.headers) if at not in texts)
    unit = dose_header(records, corner if measures.DOSE.in_header(corner) else "")
    if measures.DOSE.in_header(unit) is None:
        # `0, 10, 20 krad` has its unit once.
        unit = next(
            (number.unit for text in texts.values() if (number := written(text)) and number.unit),
            "",
        )
    steps = Row(row.line, tuple(texts.values()))
    doses = {}
    decimals = Decimals(Grid(table.name, [], "\t"), [steps], records.options)
    for index, at in enumerate(texts):
        number = written(texts[at])
        scale = number and measures.DOSE.scale(unit, number.unit)
        if number is None or scale is None or number.bound:
            raise InputError(f"{quoted(texts[at])} is not a dose", file=table.name, line=row.line)
        is_known = number.is_ambiguous and table.decimals.mark
        doses[at] = scale * (table.decimals if is_known else decimals).value(
            *((row, at) if is_known else (steps, index)), number
        )
    if not doses or not all(0 <= dose < 1e12 for dose in doses.values()):
        raise InputError("the header has no usable doses", file=table.name, line=row.line)
    check_unit(records, unit, [], max(doses.values()))
    return {at: float(f"{dose:.14g}") for at, dose in doses.items()}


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
    series += [
        Series(table.headers[at], "", [(row, at) for row in records.chosen]) for at in limits
    ]
    return Steps(list(doses.values()), series)
