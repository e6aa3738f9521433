"""What ion and proton logs share: the column of events or cross-sections, and the fluence."""

import re
from typing import Any

from rhatui.errors import AmbiguousInput, Choice
from rhatui.readers import roles
from rhatui.readers.numbers import quoted, written
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, rounded
from rhatui.readers.tables.filters import one_column
from rhatui.readers.tables.headers import name_of, words_of
from rhatui.readers.tables.measures import Measure
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row, is_missing
from rhatui.readers.tables.titles import stated_value
from rhatui.session.see import Effect
from rhatui.units import as_typed

# Whole numbers that are surely not counts of events.
_CONDITIONS = re.compile(
    r"\b(?:run|dut|unit|device|sample|serial|sn|id|no|number|index|lot|board|part|date|time|temp\w*"
    r"|c|k?v|v[a-z]{1,3}|pvin|bias|volt\w*|supply|[km]?hz|freq\w*|clock|rate|range|dose|tid|k?rad"
    r"|energy|mev|roll|rotation|current|ma|mass|z|a|pattern|mode|uniformity|air|distance|mm|um)\b"
)
# Of two columns of one quantity, the first kind is not what a run received, and the second is.
_NOT_RECEIVED = re.compile(
    r"\b(?:(?<!at )(?<!on )target|requested|planned|desired|cum|(?:ac)?cumul\w*|bragg|deposited)\b"
)
_RECEIVED = re.compile(
    r"\b(?:(?:at|in|on) (?:the )?(?:die|dut|device|sensitive|active)|degraded|actual|achieved"
    r"|reached|delivered)\b"
)
_VOIDED = re.compile(r"\b(?:abort\w*|invalid|void|discard\w*|do not use|bad run)\b", re.I)


def is_effective(header: str) -> bool:
    """Whether a header says that its values are corrected for tilt."""
    return re.search(r"\b(?:l|let|fluence)?eff(?:e[ck]ti\w+)?\b", words_of(header)) is not None


def take_corrected(records: Records, key: str, stated: str | None) -> int | None:
    """The column of what the device received: the effective one, unless raw was `stated`."""
    columns, headers = records.columns, records.table.headers
    found = columns.candidates(key, best=False)
    # Each preference narrows the columns, unless it would leave none.
    for is_preferred in (
        lambda header: not _NOT_RECEIVED.search(words_of(header)),
        lambda header: is_effective(header) != (stated == "raw"),
        lambda header: _RECEIVED.search(words_of(header)),
        lambda header: columns.roles[key].rank(header) == 2,
    ):
        found = [at for at in found if is_preferred(headers[at])] or found
    return columns.take(key, found)


def _values(records: Records, column: int) -> list[float | None]:
    cells = (row.cells[column] for row in records.table.rows)
    numbers = (written(cell) for cell in cells if not is_missing(cell))
    return [number and number.either for number in numbers]


def _unnamed_counts(records: Records) -> list[int]:
    """The columns of whole numbers that nothing else explains."""
    columns, table = records.columns, records.table
    return [
        at
        for at in columns.free()
        if not columns.suggested_role(at)
        and not (table.has_header and _CONDITIONS.search(words_of(table.headers[at])))
        and table.holds_numbers(at)
        and all(value is None or value.is_integer() for value in _values(records, at))
    ]


def holds_sigma(records: Records, column: int) -> bool:
    """Whether a column's values are cross-sections, as opposed to counts."""
    if role := records.columns.suggested_role(column):
        return role == "sigma"
    values = [value for value in _values(records, column) if value]
    return bool(values) and max(values) < 1


def _which(records: Records, cause: str, columns: list[int]) -> AmbiguousInput:
    choices = [Choice(records.table.headers[at], "") for at in columns]
    return AmbiguousInput(cause, "events", choices, file=records.table.name)


def _take_named(records: Records, wanted: str) -> None:
    columns, headers = records.columns, records.table.headers
    counts = [
        at
        for at in columns.candidates("events", best=False)
        if words_of(wanted) in name_of(headers[at]).split()
    ]
    # `SEU` means `SEU count`, though there is an `SEU cross-section` too.
    is_header = wanted in headers
    column = counts[0] if len(counts) == 1 and not is_header else None
    column = one_column(wanted, records.table, "events") if column is None else column
    key = "sigma" if holds_sigma(records, column) else "events"
    columns.state(key, column)
    columns.take(key)


def _without_run_numbers(records: Records, counts: list[int]) -> list[int]:
    """A bare `N` holds the events only if nothing else does, and if it does not count the rows."""
    headers = records.table.headers
    named = [at for at in counts if name_of(headers[at]) not in ("n", "number")]
    return named or [
        at for at in counts if "°" not in headers[at] and not _counts_rows(records, at)
    ]


def _counts_rows(records: Records, column: int) -> bool:
    values = _values(records, column)
    return len(values) > 3 and values == list(range(1, len(values) + 1))


def take_events(records: Records) -> None:
    """Take the column of counts, or failing that the column of cross-sections."""
    columns = records.columns
    if records.options.events is not None:
        return _take_named(records, records.options.events)
    counts, sigmas = (columns.candidates(key, best=False) for key in ("events", "sigma"))
    if "events" not in columns.stated:
        counts = _without_run_numbers(records, counts)
    if columns.stated.get("sigma") is not None and "events" not in columns.stated:
        counts = []
    if len(counts) > 1:
        raise _which(records, "has several columns of events: which one?", counts)
    if not counts and len(sigmas) > 1:
        raise _which(records, "has several columns of cross-sections: which one?", sigmas)
    if counts or sigmas:
        columns.take("events" if counts else "sigma", counts or sigmas)
        return None
    unnamed = _unnamed_counts(records)
    small = [
        at for at in columns.free() if not columns.suggested_role(at) and holds_sigma(records, at)
    ]
    if unnamed or small:
        raise _which(records, "no column is called events: which one holds them?", unnamed + small)
    raise columns.missing("events")


def _effect_in(header: str) -> str | None:
    names = set(re.findall(rf"\b({roles.EFFECTS})s?\b", words_of(header)))
    name = names.pop().upper() if len(names) == 1 else None
    return "SEL" if name and name.startswith("LATCH") else name


def _take_paired_sigma(records: Records) -> None:
    """Take the column of cross-sections that is of the same events as the counts, if one is."""
    columns, headers = records.columns, records.table.headers
    sigmas = columns.candidates("sigma", best=False)
    has_others = any(
        columns.suggested_role(at) == "events" for at in columns.free()
    ) or not columns.suggested_role(columns.taken["events"])
    if "sigma" not in columns.stated and (has_others or len(sigmas) > 1):
        effect = _effect_in(columns.header("events"))
        sigmas = [at for at in sigmas if effect and _effect_in(headers[at]) == effect]
    if len(sigmas) == 1:
        columns.take("sigma", sigmas)


def in_titles(records: Records, words: str, measure: Measure, label: str) -> Cell:
    """A value that the lines above the table give for all of its rows."""
    found = stated_value([*records.table.titles, *records.table.notes], words, measure)
    if found is None:
        return Cell()
    value, title = found
    records.understood.append((label, f"{as_typed(value)} {measure.unit}, from {quoted(title)}"))
    return Cell(value, label)


class Exposure:
    """A row's fluence: from its column, as flux × duration, or from a title."""

    def __init__(self, records: Records, stated: str | None = None) -> None:
        self._records = records
        self._title = Cell()
        columns = records.columns
        has_column = take_corrected(records, "fluence", stated) is not None
        has_gaps = has_column and any(
            is_missing(records.text(row, "fluence")) for row in records.table.rows
        )
        can_multiply = columns.candidates("flux") and columns.candidates("duration")
        if can_multiply and (has_gaps or not has_column):
            take_corrected(records, "flux", stated)
            columns.take("duration")
            records.understood.append(("Fluence", "flux × duration" + " where empty" * has_gaps))
        elif not has_column:
            self._title = in_titles(records, "fluence", measures.FLUENCE, "Fluence")

    @property
    def is_known(self) -> bool:
        taken = self._records.columns.taken
        return "fluence" in taken or "flux" in taken or self._title.value is not None

    def _product(self, row: Row) -> Cell:
        records = self._records
        flux = records.cell(row, "flux", measures.FLUX)
        duration = records.cell(row, "duration", measures.DURATION)
        # A bare `Time` of 14:05:00 is the time of day.
        if ":" in records.text(row, "duration") and name_of(duration.header) in ("time", "t"):
            text = records.text(row, "duration")
            return Cell(text, duration.header, cause=f"{quoted(text)} may be a time of day")
        for cell in (flux, duration):
            if cell.cause or cell.value is None or cell.value <= 0:
                return cell
        return Cell(rounded(flux.value * duration.value), flux.header)

    def __call__(self, row: Row) -> Cell:
        cell = self._records.cell(row, "fluence", measures.FLUENCE)
        if cell.value is None and "flux" in self._records.columns.taken:
            return self._product(row)
        return cell if cell.header else self._title


class Counts:
    """The events and fluence, or the cross-section, of each row of a log."""

    def __init__(self, records: Records, fluence_is: str | None = None) -> None:
        self._records = records
        columns = records.columns
        self.exposure = Exposure(records, fluence_is)
        take_events(records)
        self._is_inferred = "events" in columns.taken and not self.exposure.is_known
        if "events" in columns.taken:
            _take_paired_sigma(records)
        if self._is_inferred:
            if "sigma" not in columns.taken:
                raise columns.missing("fluence")
            records.understood.append(("Fluence", "events / cross-section"))
        for key in ("fluence", "events"):
            if key in columns.taken and re.search(r"cumul|\bcum\b", words_of(columns.header(key))):
                message = (
                    f"{quoted(columns.header(key))} was taken as each run's own, not as a sum."
                )
                records.warn(
                    "cumulative_column", f"{message} If it is a sum, give the differences."
                )
        self.has_counts = "events" in columns.taken
        self.sigma_is_per_bit = "sigma" in columns.taken and measures.is_per_bit(
            columns.header("sigma")
        )
        # Counts over a fluence are per device, whatever a column beside them is.
        self.per_bit = self.sigma_is_per_bit and (self._is_inferred or not self.has_counts)

    def sigma(self, row: Row) -> Cell:
        return self._records.cell(row, "sigma", measures.SIGMA, "<")

    def __call__(self, row: Row) -> tuple[dict[str, Any], tuple[str, ...]]:
        """The values of a run, and the keys of those that it needs."""
        events, sigma = self._records.cell(row, "events", measures.COUNT), self.sigma(row)
        fluence = self.exposure(row)
        if self._is_inferred and events.number and sigma.number and not sigma.bound:
            fluence = Cell(rounded(events.value / sigma.value), sigma.header)
        lacks_counts = events.value is None or (self._is_inferred and fluence.value is None)
        # A sheet's formula shows #DIV/0! on the rows that were never run.
        has_sigma = sigma.value is not None and sigma.value != "#DIV/0!"
        can_stand_in = has_sigma and self.per_bit == self.sigma_is_per_bit
        if not self.has_counts or (lacks_counts and can_stand_in and not events.cause):
            values = {"fluence_per_cm2": fluence, "sigma_cm2": sigma}
            return values | {"sigma_is_limit": sigma.bound == "<"}, ("sigma_cm2",)
        return {"events": events, "fluence_per_cm2": fluence}, ("events", "fluence_per_cm2")

    def effect_name(self) -> str:
        """SEU, SEL and the like, where the column in use names one."""
        header = self._records.columns.header("events" if self.has_counts else "sigma")
        return _effect_in(header) or Effect().name


def check_voided(records: Records) -> None:
    """Warn of runs that the log itself disowns, in a remark or under `Valid`."""
    names = map(name_of, records.table.headers)
    valid = [at for at, name in enumerate(names) if name in ("valid", "use", "used", "include")]
    lines = [
        row.line
        for row in records.chosen
        if not records.flag(row, "excluded").number
        if _VOIDED.search(row.text)
        or any(row.cells[at].casefold() in ("no", "n", "0", "false") for at in valid)
    ]
    if lines:
        message = (
            "the log calls the run aborted or not valid, yet it is used. To leave it out, "
            "filter it, or write yes in a column called Excluded."
        )
        records.warn("voided_run", message, lines)


def check_order(records: Records, runs: list[Any]) -> None:
    """More events than particles is the mark of swapped columns or of a lost power of ten."""
    lines = [
        row.line
        for row, run in zip(records.table.rows, runs, strict=True)
        if run.events and run.fluence_per_cm2 and run.events > run.fluence_per_cm2
    ]
    if not records.table.has_header and not records.options.column and 2 * len(lines) > len(runs):
        cause = "has no header, and more events than particles: which column is the fluence?"
        raise records.columns.question(cause, "fluence", [1, 2])
    if lines:
        message = "more events than particles per cm². Check the columns, and the fluence's unit."
        records.warn("events_over_fluence", message, lines)
