"""Burnout data: measured rates or runs, heavy-ion results, and the model's own tables."""

import re
from typing import Any

from rhatui.readers import measures, roles
from rhatui.readers.cells import Cell, read_cell, rounded
from rhatui.readers.counts import Exposure, take_corrected
from rhatui.readers.filters import one_column
from rhatui.readers.headers import Role, words_of
from rhatui.readers.let_cells import let_cells
from rhatui.readers.numbers import quoted
from rhatui.readers.outcomes import has_failed
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.records import Records
from rhatui.readers.rows import Row, is_missing
from rhatui.readers.source import Source
from rhatui.session.burnout import Burnout, BurnoutRun, ChargePoint, DepositionRow, FitPoint, SoaRun

FIT = Role(
    "fit", "FIT", r"fits?(?: rate)?|(?:failure|seb|burnout) rate|lambda|λ", "fit|failure rate"
)
_FAILURES = roles.EVENTS._replace(
    key="failures", label="failures", hints=f"{roles.EVENTS.hints}|failed|destroyed"
)
_DEVICES = Role(
    "devices",
    "number of devices",
    r"(?:(?:number|no|n|num|of) )*(?:devices|duts|parts|samples)(?: (?:tested|irradiated|in beam))?"
    r"|sample size",
)
BURNOUTS = Role("failures", "failures", "", r"sebs?|burnouts?|failures|failed")
DATA_ROLES = (
    FIT,
    roles.FLUENCE,
    roles.FLUX,
    roles.VOLTS,
    _DEVICES,
    _FAILURES,
    roles.DURATION,
    roles.EXCLUDED,
)
RESULT = Role(
    "result",
    "result",
    r"(?:test )?(?:results?|outcome|status|verdict)|pass(?:ed)?(?: or)?(?: fail(?:ed)?)?|p f"
    r"|survived|(?:(?:number|no|n|of) )*(?:se(?:l|b|gr)s?|latch ?ups?|burnouts?|fail(?:ed|ures?)?|events)"
    r"(?: (?:se(?:l|b|gr)|events|count|observed))*|failure (?:mode|type)",
    r"result|outcome",
    is_text=True,
)
_GATE = Role(
    "gate_volts", "gate voltage", r"gate(?: source)?(?: voltage| bias)?|v ?g[se]?", "gate|vgs"
)
_PASS_VOLTS = Role(
    "pass_volts",
    "last voltage passed",
    r"(?:last|max|highest)? ?pass(?:ed|ing)? (?:v|voltage|vds)(?: v)?|last pass(?:ed|ing)?"
    r"|(?:v|vds|voltage) (?:last )?pass(?:ed)?",
)
_FAIL_VOLTS = Role(
    "fail_volts",
    "first voltage failed",
    r"(?:first|min|lowest)? ?fail(?:ed|ing|ure)? (?:v|voltage|vds)(?: v)?|first fail(?:ed|ure)?"
    r"|(?:v|vds|voltage) (?:first |at )?fail(?:ed|ure)?",
)
BRACKET_ROLES = (_PASS_VOLTS, _FAIL_VOLTS)
SOA_ROLES = (
    roles.LET,
    *BRACKET_ROLES,
    RESULT,
    _GATE,
    roles.VOLTS,
    roles.FLUENCE,
    roles.TILT,
    roles.EXCLUDED,
)
CHARGE = Role(
    "charge", "charge", r"(?:critical |destructive )?charge|q ?(?:dest|crit|c)?", "charge"
)
B1, B0 = Role("b1", "b1", r"b ?1|slope", "b1"), Role("b0", "b0", r"b ?0|intercept", "b0")


def _volts(records: Records, row: Row, key: str = "volts", bounds: str = "") -> Cell:
    """A blocking voltage. A column that is all negative is that of a p-channel device."""
    cell = records.cell(row, key, measures.VOLTS, bounds)
    if (cell.number or 0) < 0 and records.is_all_negative(key):
        return cell._replace(value=-cell.value)
    return cell


def _fit_table(records: Records) -> Burnout:
    points, limits = [], []
    for row in records.chosen:
        volts, fit = _volts(records, row, bounds="<"), records.cell(row, "fit", measures.FIT, "<")
        values = {"volts": volts, "fit": fit, "and_below": volts.bound == "<"}
        points.append(records.record(FitPoint, row, values, ("volts", "fit")))
        limits += [row.line] * bool(fit.bound)
    if limits:
        records.warn("limit_as_value", "an upper limit on the FIT was taken as its value.", limits)
    return Burnout(fit_table=tuple(points))


def _summed_fluence(records: Records, row: Row, fluence: Cell) -> Cell:
    if "devices" not in records.columns.taken or fluence.number is None:
        return fluence
    devices = records.cell(row, "devices", measures.COUNT)
    if devices.number is None:
        return devices
    return fluence._replace(value=rounded(fluence.value * devices.value))


def _beam_runs(records: Records) -> Burnout:
    columns = records.columns
    if records.options.events is not None:
        columns.state("failures", one_column(records.options.events, records.table, "events"))
    exposure = Exposure(records)
    columns.need("failures")
    if not exposure.is_known:
        raise columns.missing("fluence")
    header = columns.header("fluence") if "fluence" in columns.taken else ""
    is_summed = re.search(r"\b(?:sum|summed|all|devices)\b", words_of(header))
    if not is_summed and columns.take("devices") is not None:
        records.warn(
            "fluence_times_devices",
            f"each fluence was multiplied by {quoted(columns.header('devices'))}, as every device "
            "received it. If it is already their sum, give the role 'devices' no column.",
        )
    columns.take_if_clear("excluded")
    labels = records.labeller("devices")
    runs = []
    for row in records.chosen:
        values = {
            "volts": _volts(records, row),
            "failures": records.cell(row, "failures", measures.COUNT),
            "fluence_per_cm2": _summed_fluence(records, row, exposure(row)),
        }
        others = {"excluded": records.flag(row, "excluded"), "labels": labels(row)}
        runs.append(records.record(BurnoutRun, row, values | others, tuple(values)))
    return Burnout(runs=tuple(runs))


def read_burnout_data(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Burnout]:
    """A table of FIT against voltage, or runs with their failures and fluence."""
    records = Records.read(source, options, DATA_ROLES)
    columns = records.columns
    columns.assume_order(("volts", "fit"), ("volts", "failures", "fluence"))
    columns.need("volts")
    has_beam = columns.candidates("fluence") or columns.candidates("flux")
    has_counts = columns.candidates("failures") or options.events is not None
    if columns.stated.get("fit") is not None or not (has_counts or has_beam):
        columns.need("fit")
    elif not (has_counts and has_beam):
        columns.take("fit")
    return records.reading(_fit_table(records) if "fit" in columns.taken else _beam_runs(records))


def _result(records: Records, row: Row, columns: list[int]) -> Cell:
    """A run fails if any column says so, and passes only if all that are filled do."""
    table, verdicts = records.table, []
    for at in columns:
        text, header = row.cells[at], table.headers[at]
        if not is_missing(text):
            count = read_cell(table, row, at, measures.COUNT).number
            verdicts.append(has_failed(text, header, count))
            if verdicts[-1] is None:
                cause = f"{quoted(text)} is not a known result; write pass or fail"
                return Cell(str(text), header, cause=cause)
    return Cell(("fail" if any(verdicts) else "pass") if verdicts else None)


def _outcomes(records: Records, row: Row, results: list[int]) -> list[dict[str, Cell]]:
    """A row is one run, or the two that bracket a device's threshold."""
    if results:
        return [{"volts": _volts(records, row), "result": _result(records, row, results)}]
    pairs = [
        {"volts": _volts(records, row, f"{result}_volts"), "result": Cell(result)}
        for result in ("pass", "fail")
    ]
    return [pair for pair in pairs if pair["volts"].value is not None] or pairs[:1]


def _result_columns(records: Records) -> list[int]:
    columns = records.columns
    if records.options.events is not None:
        columns.state("result", one_column(records.options.events, records.table, "events"))
    brackets = [columns.take(key) for key in ("pass_volts", "fail_volts")]
    if brackets != [None, None]:
        return []
    columns.need("volts")
    results = columns.candidates("result", best=False)
    if not results:
        raise columns.missing("result")
    columns.take("result", results[:1])
    headers = (quoted(records.table.headers[at]) for at in results)
    records.understood.append(("Result", " and ".join(headers)))
    return results


def read_soa_runs(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Burnout]:
    """Heavy-ion runs that passed or failed, at a voltage and an LET."""
    records = Records.read(source, options, SOA_ROLES)
    columns, rows = records.columns, records.chosen
    columns.assume_order(("let", "volts", "result"))
    # Burnout does not follow the cosine law, so the LET at normal incidence is the one to use.
    if take_corrected(records, "let", options.let_is or "raw") is None:
        raise columns.missing("let")
    results = _result_columns(records)
    for key in ("gate_volts", "fluence", "tilt", "excluded"):
        columns.take_if_clear(key)
    labels = records.labeller("result", "tilt")
    runs = []
    for row, let in zip(rows, let_cells(records, rows), strict=True):
        values: dict[str, Any] = {
            "let": let,
            "gate_volts": records.cell(row, "gate_volts", measures.VOLTS),
            "fluence_per_cm2": records.cell(row, "fluence", measures.FLUENCE),
            "excluded": records.flag(row, "excluded"),
            "labels": labels(row),
        }
        for outcome in _outcomes(records, row, results):
            runs.append(records.record(SoaRun, row, values | outcome, ("let", "volts", "result")))
    if tilted := [row.line for row in rows if records.cell(row, "tilt", measures.ANGLE).number]:
        message = (
            "the run is tilted. Burnout and gate rupture are worst at normal incidence, so a pass "
            "at a tilt shows less than it seems; leave such runs out with a filter."
        )
        records.warn("tilted_run", message, tilted)
    return records.reading(Burnout(soa_runs=tuple(runs)))


def read_charge_points(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Burnout]:
    """The destructive charge against voltage, in coulombs unless a unit is given."""
    records = Records.read(source, options, (CHARGE, roles.VOLTS))
    records.columns.need_in_order("volts", "charge")
    points = []
    for row in records.chosen:
        charge = records.cell(row, "charge", measures.CHARGE)
        values = {"volts": _volts(records, row), "charge_c": charge}
        points.append(records.record(ChargePoint, row, values, tuple(values)))
    return records.reading(Burnout(charge_points=tuple(points)))


def read_deposition(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Burnout]:
    """The deposition spectrum's two coefficients against the particle's energy."""
    records = Records.read(source, options, (B1, B0, roles.ENERGY))
    records.columns.need_in_order("energy", "b1", "b0")
    table = []
    for row in records.chosen:
        values = {
            "energy_mev": records.cell(row, "energy", measures.ENERGY),
            "b1": records.cell(row, "b1", measures.PLAIN),
            "b0": records.cell(row, "b0", measures.PLAIN),
        }
        table.append(records.record(DepositionRow, row, values, tuple(values)))
    return records.reading(Burnout(deposition=tuple(table)))
