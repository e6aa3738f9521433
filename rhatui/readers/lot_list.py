"""A lot as a list of failure doses, with its survivors and its intervals."""

import re
from collections.abc import Callable
from typing import NamedTuple

from rhatui.errors import AmbiguousInput, Choice, InputError
from rhatui.readers import lot_words
from rhatui.readers.numbers import quoted, written
from rhatui.readers.outcomes import has_failed
from rhatui.readers.reading import UNREAD_LINE
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, read_cell
from rhatui.readers.tables.filters import listed
from rhatui.readers.tables.headers import words_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row, is_missing
from rhatui.session.dose import Dose, DoseInterval
from rhatui.session.fields import checked, rejection
from rhatui.session.record import Rejected

_INTERVAL = re.compile(
    r"(?:between )?(.{1,30}?) ?(?:(?<![eE])[-–—]|\.{2,3}|…|\bto\b|\band\b) ?(.{1,30})"
    r"|[(\[](.{1,30}?)(?:; ?|, )(.{1,30})[)\]]"
)
_AT_LEAST = re.compile(r"(\d[\d.,]{0,20})\+")
# Rows under a list that are no devices. `N` may be one, unless it counts the others.
_SPECIFIED = re.compile(
    r"spec(?:ification)?(?: limit)?|limit|requirement|required|count|sample size"
)
_HOW_MANY = re.compile(r"qty|quantity|count|(?:number|no) (?:of \w+|failed)")
# No silicon part is tested this far in krad, but many are in rad.
_RAD_SIZED = 5000


class Span(NamedTuple):
    """A device failed after `low` and by `high`; a survivor has no `high`."""

    low: float
    high: float | None


def _krad(cell: Cell) -> float:
    if cell.cause or cell.value is None:
        raise InputError(cell.cause or "has no dose")
    try:
        return checked(Dose, "rated_krad", cell.value)
    except InputError as error:
        raise InputError(f"a dose {error.cause}") from None


def span_of(text: str, read: Callable[[str], Cell]) -> Span:
    """`65`, `>100`, `<10` or `10-20`, where `read` gives a dose in krad."""
    cell = read(f">{match[1]}" if (match := _AT_LEAST.fullmatch(text)) else text)
    if cell.cause and (match := _INTERVAL.fullmatch(text)):
        first, second = filter(None, match.groups())
        start, end = written(first), written(second)
        if start and end and not (start.bound or end.bound):
            low, high = read(first if start.unit else f"{first} {end.unit}"), _krad(read(second))
            if low.number is None or not 0 <= low.value < high:
                raise InputError(f"{quoted(text)} is not an interval from a dose to a higher one")
            return Span(low.value, high)
    dose = _krad(cell)
    return {">": Span(dose, None), "<": Span(0.0, dose), "": Span(dose, dose)}[cell.bound]


def lot_of(spans: list[Span], rejected: tuple[Rejected, ...] = ()) -> Dose:
    return Dose(
        failure_krad=tuple(low for low, high in spans if low == high),
        survived_krad=tuple(low for low, high in spans if high is None),
        failed_between=tuple(
            DoseInterval(low_krad=low, high_krad=high)
            for low, high in spans
            if high is not None and low < high
        ),
        rejected=rejected,
    )


def unread(row: Row, text: str, cause: str) -> Rejected:
    """A list has no place for a bad value, so it stays as a key that no verdict will pass."""
    return rejection(f"{UNREAD_LINE}{row.line}", str(text), cause)


def dose_header(records: Records, header: str) -> str:
    """Where a dose's unit is: in its header, in a title, or in the options."""
    stated = records.options.dose_units or ""
    if stated and measures.DOSE.scale("", stated) is None:
        raise InputError(f"{quoted(stated)} is not rad, krad, Mrad or Gy", key="dose_units")
    if measures.DOSE.in_header(header) is not None:
        return header
    return f"({lot_words.unit_in_titles(records.table.titles) or stated}) {header}"


def check_unit(records: Records, header: str, cells: list[str], highest_krad: float) -> None:
    """Say which unit was taken, and warn where krad was assumed for what looks like rad."""
    units = [measures.DOSE.in_header(text) for text in (header, *cells[:50])]
    if stated := records.options.dose_units:
        if set(units) - {None, measures.DOSE.scale("", stated)}:
            cause = f"gives its doses in another unit than {stated}"
            raise InputError(cause, file=records.table.name, key="dose_units")
        records.understood.append(("Doses", f"{stated}, as stated"))
    elif any(units):
        records.understood.append(("Doses", "in the file's unit, converted to krad"))
    else:
        records.understood.append(("Doses", "krad, as no unit is given"))
        if highest_krad >= _RAD_SIZED:
            message = (
                f"no unit is given, so the doses are krad, up to {highest_krad:g}. If they are rad "
                "or Gy, say so in the header or with --dose-units."
            )
            records.warn("dose_unit_assumed", message)


class _List:
    def __init__(self, records: Records, key: str) -> None:
        self._records = records
        self._key = key

    def _span(self, row: Row, key: str) -> Span | None:
        records, text = self._records, self._records.text(row, key)
        if is_missing(text):
            return None
        column = records.columns.taken[key]
        header = dose_header(records, records.columns.header(key))

        def read(part: str) -> Cell:
            cell = row if part == text else Row(row.line, (part,) * (column + 1))
            return read_cell(records.table, cell, column, measures.DOSE, bounds="<>", header=header)

        if key == "last_pass" and read(text).number == 0:
            return Span(0.0, 0.0)
        return span_of(text, read)

    def _survived(self, row: Row) -> bool | None:
        records, text = self._records, self._records.text(row, "status")
        if not text:
            return None
        column = records.columns.taken["status"]
        count = read_cell(records.table, row, column, measures.COUNT).number
        is_censored = text.casefold() in ("censored", "suspended", "s")
        failed = False if is_censored else has_failed(text, records.columns.header("status"), count)
        if failed is None:
            raise InputError(f"{quoted(text)} is not a known result; write failed or survived")
        return not failed

    def span(self, row: Row) -> Span | None:
        passed = self._span(row, "last_pass")
        is_no_failure = has_failed(self._records.text(row, self._key)) is False
        span = None if passed and is_no_failure else self._span(row, self._key)
        survived = self._survived(row)
        if passed and span and span.high is not None:
            if passed.low >= span.high:
                raise InputError("the last dose passed must be below the dose failed")
            span = Span(passed.low, span.high)
        elif passed and not span:
            if survived is False or not passed.low:
                raise InputError("the dose at which it failed is missing")
            span = Span(passed.low, None)
        if span and survived and span.low == span.high:
            return Span(span.low, None)
        if span and survived is not None and survived != (span.high is None):
            raise InputError("its dose and its result contradict each other")
        return span


def _is_summary(records: Records, row: Row, key: str, devices: int) -> bool:
    name = words_of(row.cells[0])
    is_count = name == "n" and records.text(row, key) == str(devices)
    return is_count or _SPECIFIED.fullmatch(name) is not None


def _check_other_columns(records: Records, failed: list[Row]) -> None:
    """Warn where a column that is not read changes what a failure dose means."""
    for at in records.columns.free():
        header = records.table.headers[at]
        if _HOW_MANY.fullmatch(words_of(header)):
            lines = [row.line for row in records.chosen if row.cells[at] != "1"]
            advice = "each row is one device. Give every device a row."
        else:
            remarks = (row for row in failed if len(row.cells[at]) > 4)
            lines = [row.line for row in remarks if has_failed(row.cells[at]) is False]
            advice = "the dose is taken as a failure. Write a survivor of 100 as >100."
        if lines:
            records.warn("column_left_out", f"{quoted(header)} is not read, so {advice}", lines)


def read_list(records: Records, key: str) -> Dose:
    """The doses in the column of the role `key`."""
    columns = records.columns
    for role in ("last_pass", "status"):
        columns.take(role)
    for role in ("group", "device"):
        columns.take_if_clear(role)
    reader, header = _List(records, key), columns.header(key)
    unit = dose_header(records, header)
    rejected, controls, empty, groups = [], [], [], []
    spans: list[Span] = []
    failed: list[Row] = []
    for row in records.chosen:
        if _is_summary(records, row, key, len(spans)):
            records.understood.append(("Not a device", f"line {row.line}, left out"))
            continue
        if any(
            lot_words.is_control(records.text(row, role)) for role in ("device", "group", "status")
        ):
            controls.append(row.line)
            continue
        try:
            if cause := records.shift(row):
                raise InputError(cause)
            span = reader.span(row)
        except InputError as error:
            if type(error) is not InputError:
                raise
            records.complain(row, header if records.table.has_header else "", error.cause)
            rejected.append(unread(row, row.text, error.cause))
            continue
        spans += [span] if span else []
        failed += [row] if span and span.high is not None else []
        empty += [] if span else [row.line]
        groups.append(records.text(row, "group"))
    if not spans:
        raise (records.problems or [InputError("has no failure dose", file=records.table.name)])[0]
    _check_other_columns(records, failed)
    if controls:
        records.understood.append(("Controls", f"{len(controls)}, left out"))
    if empty:
        message = "no dose is given, so the device is left out. Write a survivor of 100 as >100."
        records.warn("missing_value", message, empty)
    if len(set(groups)) > 1:
        message = f"the conditions {listed(groups)} are pooled. Choose one with a filter."
        records.warn("groups_pooled", message)
        header = records.columns.header("group")
        choices = [Choice(f"{header}={each}", "") for each in dict.fromkeys(groups)]
        cause = "has several bias conditions, which must not be pooled: which one?"
        records.questions.append(AmbiguousInput(cause, "where", choices, file=records.table.name))
    cells = [records.text(row, key) for row in records.chosen]
    check_unit(records, unit, cells, max(span.low for span in spans))
    return lot_of(spans, tuple(sorted(rejected)))
