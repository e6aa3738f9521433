"""A lot tested for total dose: which form its table has."""

import dataclasses
from itertools import pairwise

from msgspec.structs import replace

from rhatui.errors import AmbiguousInput, Choice, InputError
from rhatui.readers import lot_series, lot_words, roles
from rhatui.readers.lot_list import read_list
from rhatui.readers.lot_series import Steps
from rhatui.readers.lot_steps import read_steps
from rhatui.readers.lot_words import DOSE, ROLES
from rhatui.readers.numbers import is_number, quoted, written
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.grid import Grid, has_numbers, read_grid
from rhatui.readers.tables.headers import roles_named
from rhatui.readers.tables.layout import HEAD_ROWS, find_layout, layout_at
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row
from rhatui.readers.tables.table import Table, table_in
from rhatui.session.dose import Dose


def _named_doses(row: Row) -> int:
    return sum(bool(lot_words.dose_in(cell)) or lot_words.is_before(cell) for cell in row.cells)


def _is_over_steps(row: Row, below: list[Row]) -> bool | None:
    """Of a row like `Dose, 0, 10, 20`: whether its numbers are doses, and not devices' names.

    None for any other row.
    """
    numbers = filter(None, map(written, row.cells))
    values = [each.either for each in numbers if measures.DOSE.scale("", each.unit)]
    corner = row.filled[0]
    if len(values) < 2 or is_number(corner) == bool(row.cells[0]) or row.is_comment:
        return None
    is_rising = all(a <= b for a, b in pairwise(values))
    if is_number(corner):
        return True if is_rising and values[0] == 0 and below[0].cells[0] else None
    if not DOSE.rank(corner):
        is_heading = roles.DEVICE.rank(corner) == 2 and not lot_series.has_serial(corner)
        return True if is_rising and (is_heading or "\\" in corner) else None
    column = row.cells.index(corner)
    firsts = [each.cell(column) for each in below[:3]]
    is_dose_column = all(written(cell) or lot_words.is_before(cell) for cell in firsts)
    return is_rising and (not is_dose_column or (values[0] == 0 and firsts[0] != "0"))


def numbered_header(rows: list[Row]) -> tuple[int, bool] | None:
    """The row of a header that has numbers in it, and whether they are the doses."""
    for at, (row, below) in enumerate(pairwise(rows[:HEAD_ROWS])):
        if _named_doses(row) >= 2 and _named_doses(below) < 2 and not row.is_comment:
            is_title = any(len(cell.split()) > 5 for cell in row.cells[1:])
            if not is_title and len(below.filled) >= len(row.filled) - 2:
                return at, True
        is_over_steps = _is_over_steps(row, rows[at + 1 : at + 4])
        if is_over_steps is not None and len(below.filled) > 2:
            return at, is_over_steps
        if not row.numbers and len(row.filled) > 1 and roles_named(row.cells, ROLES[:3]) >= 2:
            is_banner = _named_doses(below) >= 2 and not below.cells[0]
            if not (is_banner or _is_over_steps(below, rows[at + 2 : at + 5] or [below])):
                return None
    return None


def _as_column(grid: Grid) -> Grid:
    """Doses typed along one line are a list too."""
    data = [row for row in grid.rows if row.quantities and not row.is_comment]
    if len(data) != 1 or data[0].quantities < 3 or data[0] is not grid.rows[-1]:
        return grid
    above = grid.rows[:-1]
    if (
        above
        and len(above[-1].filled) > 1
        and DOSE.rank(above[-1].filled[0])
        and not above[-1].is_comment
    ):
        return grid
    line = data[0].line
    titles = [Row(row.line, (row.text,)) for row in above]
    return grid._replace(rows=titles + [Row(line, (cell,)) for cell in data[0].filled])


def _assume_roles(records: Records) -> None:
    """Where no header names a dose, the one column of numbers holds the failure doses."""
    columns, table = records.columns, records.table
    numeric = [
        at for at in columns.free() if not columns.suggested_role(at) and table.holds_numbers(at)
    ]
    if len(table.headers) == 1 or len(numeric) == 1:
        columns.state("failure", (numeric or [0])[0])
        return
    if not numeric:
        raise columns.missing("failure")
    first = [row.cells[numeric[0]] for row in table.rows]
    if (
        not table.has_header
        and len(numeric) == 2
        and first == [str(n + 1) for n in range(len(first))]
    ):
        columns.state("failure", numeric[1])
        return
    if not table.has_header and numeric[0] == 0 and first[0] in ("0", "0.0") and len(numeric) > 2:
        columns.state("dose", 0)
        return
    choices = [
        Choice(f"dose={table.headers[numeric[0]]}", "dose steps, beside the devices' readings"),
        *(Choice(f"failure={table.headers[at]}", "failure doses") for at in numeric[:8]),
    ]
    raise AmbiguousInput(
        "no column is called dose: which is it?", "column", choices, file=table.name
    )


def _read_columns(records: Records) -> Steps | str:
    """The steps, or for a list the role of its column of doses."""
    columns, rows = records.columns, records.chosen
    if not (columns.candidates("failure") or columns.candidates("dose")):
        _assume_roles(records)
    if columns.stated.get("dose") is None and columns.take("failure") is not None:
        return "failure"
    columns.need("dose")
    headers = records.table.headers
    named = [at for at in columns.candidates("device") if not lot_series.has_serial(headers[at])]
    if columns.take("device", named[:1]) is None:
        has_devices = bool(lot_series.device_columns(records))
        return lot_series.devices_as_columns(records) if has_devices else "dose"
    names = [records.text(row, "device") for row in rows]
    readings = columns.candidates("reading") or lot_series.device_columns(records)
    readings = readings or columns.candidates("status")
    if readings and len(set(names)) < len(names):
        columns.take("reading", readings)
        return lot_series.one_row_a_reading(records)
    if len(readings) > 1 or len(set(names)) < len(names):
        message = (
            f"each dose under {quoted(columns.header('dose'))} was taken as one device's failure."
        )
        records.warn("failure_doses_assumed", f"{message} If so, call the column 'Failure dose'.")
    return "dose"


def _group_in_names(table: Table, where: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    """A filter on the bias where no column holds it, and the other filters."""
    for text in where:
        name, _, value = text.partition("=")
        if lot_words.GROUP.rank(name) and not any(map(lot_words.GROUP.rank, table.headers)):
            return value.strip(), tuple(each for each in where if each != text)
    return "", where


def _fit(rows: list[Row]) -> int:
    is_named = numbered_header(rows) is not None or any(
        roles_named(row.cells, ROLES[:3]) >= 2 for row in rows[:HEAD_ROWS]
    )
    return 2 * is_named + has_numbers(rows)


def _read_grid(source: Source, options: ReadOptions) -> Grid:
    """`1,65` over `2,61` and `3,48` are numbered devices as likely as decimal commas."""
    grid = read_grid(source, options, one_column=True, fit=_fit)
    rows = [row for row in grid.rows if row.numbers]
    if len(rows) < 2 or not all(row.text.startswith(f"{n},") for n, row in enumerate(rows, 1)):
        return grid
    if options.decimal is None and not grid.separator:
        choices = [Choice("point", "a device's number and its dose"), Choice("comma", "one dose")]
        cause = f"{quoted(rows[0].text)} is ambiguous: is the decimal mark a point or a comma?"
        raise AmbiguousInput(cause, "decimal", choices, file=source.name, line=rows[0].line)
    return read_grid(source, options, fit=_fit) if options.decimal == "point" else grid


def read_lot(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Dose]:
    """Failure doses, or a step-stress table with its devices as rows or as columns."""
    grid = _read_grid(source, options)
    at, has_dose_headers = numbered_header(grid.rows) or (None, False)
    if at is None:
        grid = _as_column(grid)
    layout = find_layout(grid, ROLES) if at is None else layout_at(grid.rows, at)
    table = table_in(grid, layout, options)
    group, where = _group_in_names(table, options.where)
    records = Records(table, dataclasses.replace(options, where=where), ROLES)
    form = lot_series.devices_as_rows(records) if has_dose_headers else _read_columns(records)
    if isinstance(form, Steps):
        dose = read_steps(records, form, group)
    elif group:
        raise InputError("has no column of bias conditions", file=source.name, key="where")
    else:
        dose = read_list(records, form)
    if not (dose.steps or dose.failure_krad or dose.survived_krad or dose.failed_between):
        raise InputError("has no device that was irradiated", file=source.name)
    if rate := lot_words.dose_rate_in([*records.table.titles, *records.table.notes]):
        records.understood.append(("Dose rate", f"{rate:.3g} rad/s, from the title"))
        dose = replace(dose, dose_rate_rad_per_s=rate)
    return records.reading(dose)
