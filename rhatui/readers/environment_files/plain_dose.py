"""A dose curve in plain columns. Neither its unit nor its duration is ever guessed."""

import math
from collections.abc import Callable

from rhatui.errors import AmbiguousInput, Choice, InputError
from rhatui.readers.environment_files import quantities
from rhatui.readers.environment_files.columns import TOTAL, Columns
from rhatui.readers.environment_files.found import Imported
from rhatui.readers.environment_files.quantities import unit_text
from rhatui.readers.environment_files.text import given_days
from rhatui.readers.numbers import quoted
from rhatui.readers.reading import Reading
from rhatui.readers.tables.measures import DOSE
from rhatui.units import parse_shield_mm

_UNITS = {"krad": 1.0, "rad": 1e-3, "Gy": 0.1}
_THICKNESSES = {unit: parse_shield_mm(f"1{unit}") for unit in ("mm", "mil", "g/cm²")}


def read(columns: Columns) -> Reading[Imported]:
    column = _dose_column(columns)
    points, header = columns.points(column), columns.header(column)
    mm = quantities.thickness_factor(columns.header(columns.x))
    if mm is None:
        columns.found.caution("assumed_thickness")
    krad = _krad_factor(columns, header)
    reading = columns.found.dose(
        points,
        mm_factor=mm or 1.0,
        krad_factor=krad,
        days=_days(columns, header),
        units=f"{unit_text(mm or 1, _THICKNESSES)}; {unit_text(krad, _UNITS)}",
        percentile=quantities.percentile_in(header),
    )
    return columns.with_preview(reading, column)


def _dose_column(columns: Columns) -> int:
    if (chosen := columns.chosen(TOTAL)) is not None:
        return chosen
    totals = [at for at in columns.others if "total" in columns.header(at).lower()]
    for candidates in (columns.others, totals):
        if len(candidates) == 1:
            return candidates[0]
    raise columns.which(TOTAL)


def _remarked(columns: Columns, parse: Callable[[str], float | None]) -> float | None:
    """What the text around the table states, if it states only one thing."""
    values = {value for text in columns.remarks if (value := parse(text))}
    return values.pop() if len(values) == 1 else None


def _settled(columns: Columns, what: str, own: float | None, given: float | None) -> float | None:
    if own and given and not math.isclose(own, given, rel_tol=0.01):
        columns.found.caution("option_overruled", what)
    return own or given


def _krad_factor(columns: Columns, header: str) -> float:
    unit = columns.options.dose_units
    given = None if unit is None else DOSE.in_header(unit)
    if unit is not None and given is None:
        raise InputError(f"{quoted(unit)} is not one of {', '.join(_UNITS)}", key="dose_units")
    factor = _settled(columns, "dose unit", DOSE.in_header(header), given)
    if factor := factor or _remarked(columns, DOSE.in_header):
        return factor
    choices = [Choice(each, "") for each in _UNITS]
    raise AmbiguousInput("gives no unit of dose", "dose_units", choices, file=columns.table.name)


def _days(columns: Columns, header: str) -> float:
    options, name = columns.options, columns.table.name
    given = None if options.dose_days is None else given_days(options, name)
    own = quantities.per_days(header)
    if own is None and given is None:
        # Under a title such as `Dose in rad/year, 15 year mission`, either time could be meant.
        per_time = _remarked(columns, quantities.dose_rate_days)
        span = _remarked(columns, quantities.span_days)
        own = None if per_time and span else per_time or span
    return _settled(columns, "duration", own, given) or given_days(options, name)
