"""Burnout data: measured rates or runs, heavy-ion results, and the model's own tables."""

import re

from rhatui.errors import InputError
from rhatui.readers import roles
from rhatui.readers.counts import Exposure
from rhatui.readers.numbers import quoted
from rhatui.readers.reading import NO_OPTIONS, Reading, ReadOptions
from rhatui.readers.soa import SOA_ROLES, soa_runs
from rhatui.readers.source import Source
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import Cell, rounded
from rhatui.readers.tables.filters import one_column
from rhatui.readers.tables.headers import Role, words_of
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row
from rhatui.session.burnout import Burnout, BurnoutRun, ChargePoint, DepositionRow, FitPoint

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
CHARGE = Role(
    "charge", "charge", r"(?:critical |destructive )?charge|q ?(?:dest|crit|c)?", "charge"
)
_MOST_CHARGE_C = 1e-4
B1, B0 = Role("b1", "b1", r"b ?1|slope", "b1"), Role("b0", "b0", r"b ?0|intercept", "b0")


def _fit_table(records: Records) -> Burnout:
    points, limits, zeros = [], [], []
    for row in records.chosen:
        volts, fit = (
            records.blocking_volts(row, bounds="<"),
            records.cell(row, "fit", measures.FIT, "<"),
        )
        if fit.number == 0:
            zeros.append(row.line)
            continue
        values = {"volts": volts, "fit": fit, "and_below": volts.bound == "<"}
        points.append(records.record(FitPoint, row, values, ("volts", "fit")))
        limits += [row.line] * bool(fit.bound)
    if not points:
        raise InputError("has no FIT above 0", file=records.table.name)
    if zeros:
        message = (
            "a FIT of 0 only says that the rate was too low to print, so the row is left out. "
            "If you know the limit, write it as <0.1."
        )
        records.warn("zero_fit", message, zeros)
    if re.search(r"\b[cm]m ?2\b", words_of(records.columns.header("fit"))):
        message = "the FIT is per area, and was taken as one device's. Multiply by the die's area."
        records.warn("fit_per_area", message)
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
            "volts": records.blocking_volts(row),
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


def read_soa_runs(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Burnout]:
    """Heavy-ion runs that passed or failed, at a voltage and an LET."""
    records = Records.read(source, options, SOA_ROLES)
    return records.reading(Burnout(soa_runs=soa_runs(records)))


def read_charge_points(source: Source, options: ReadOptions = NO_OPTIONS) -> Reading[Burnout]:
    """The destructive charge against voltage, in coulombs unless a unit is given."""
    records = Records.read(source, options, (CHARGE, roles.VOLTS))
    records.columns.need_in_order("volts", "charge")
    points = []
    for row in records.chosen:
        charge = records.cell(row, "charge", measures.CHARGE)
        values = {"volts": records.blocking_volts(row), "charge_c": charge}
        points.append(records.record(ChargePoint, row, values, tuple(values)))
    if any((point.charge_c or 0) > _MOST_CHARGE_C for point in points):
        message = "no particle leaves so many coulombs. Write the unit, such as pC, in the header."
        records.warn("charge_unit", message)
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
