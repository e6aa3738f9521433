"""The series of a step-stress table as devices with their readings and limits."""

from collections import Counter
from typing import Literal

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers import lot_words
from rhatui.readers.lot_list import Span, lot_of, unread
from rhatui.readers.lot_series import Series, Steps
from rhatui.readers.numbers import quoted, written
from rhatui.readers.outcomes import has_failed, is_dead
from rhatui.readers.tables.body import is_statistic
from rhatui.readers.tables.filters import listed
from rhatui.readers.tables.records import Records
from rhatui.readers.tables.rows import Row, is_missing
from rhatui.readers.tables.table import SECTION
from rhatui.session.dose import Dose, StepDevice, StepStress
from rhatui.session.record import HUGE, TINY, Rejected
from rhatui.units import as_typed

Value = float | Literal["dead", "missing", "working"]


class _Readings:
    """Reads cells whose unit is not ours to know: it need only be the same in all of them."""

    def __init__(self, records: Records, steps: Steps) -> None:
        self._records = records
        places = (place for series in steps.series for place in series.places if place)
        numbers = (written(row.cells[at]) for row, at in places)
        units = Counter(number.unit.rstrip("*†") for number in numbers if number)
        self.unit = max(units, key=units.__getitem__, default="")
        self.limited: list[int] = []

    def _value(self, row: Row, column: int) -> Value:
        text = row.cells[column]
        if is_missing(text):
            return "missing"
        number = written(text)
        if number is None:
            if is_dead(text):
                return "dead"
            if has_failed(text) is False:
                return "working"
        if number is None or number.unit.rstrip("*†") not in ("", self.unit):
            raise InputError(f"{quoted(text)} is not a number like the others, nor 'dead'")
        value = self._records.table.decimals.value(row, column, number)
        if abs(value) > HUGE:
            raise InputError(f"{quoted(text)} is too large")
        self.limited += [row.line] * bool(number.bound)
        return value

    def of(self, series: Series) -> tuple[list[Value], tuple[Rejected, ...]]:
        records = self._records
        values: list[Value] = []
        rejected = {}
        for place in series.places:
            try:
                if place and (cause := records.shift(place[0])):
                    raise InputError(cause)
                values.append(self._value(*place) if place else "missing")
            except AmbiguousInput:
                raise
            except InputError as error:
                assert place
                row, column = place
                records.complain(row, records.table.headers[column], error.cause)
                rejected[row.line] = unread(row, row.cells[column], error.cause)
                values.append("missing")
        return values, tuple(sorted(rejected.values()))


def _order(records: Records, doses: list[float]) -> list[int]:
    """The steps by rising dose. Of those at one dose the first counts; the rest may be anneals."""
    first = {dose: at for at, dose in reversed(list(enumerate(doses)))}
    if len(first) < len(doses):
        repeated = ", ".join(as_typed(dose) for dose, n in Counter(doses).most_common(5) if n > 1)
        message = (
            f"several steps are at {repeated} krad, and only the first counts. Doses must be "
            "totals, not increments."
        )
        records.warn("repeated_dose", message)
    return [first[dose] for dose in sorted(first)]


def _limits(
    records: Records, stated: list[tuple[str, list[Value]]], devices: list[list[Value]]
) -> lot_words.Limits:
    """The limits in the titles, or in a row or column of one value that no device has."""
    table = records.table
    titles = [*table.titles, *table.notes]
    # Of several blocks, each under its own title, the one that a filter chose gives the limits.
    own = [text for name, text in records.where if name == SECTION]
    limits = lot_words.limits_in(own or titles, table.decimals.mark)
    readings = [value for values in devices for value in values if isinstance(value, float)]
    for name, values in stated:
        distinct = {value for value in values if isinstance(value, float)}
        side = lot_words.limit_side(name)
        if side and len(distinct) == 1 and readings:
            limit = distinct.pop()
            if side == "either":
                side = "max" if limit > readings[0] else "min"
            if not (is_statistic(name) and limit in readings):
                limits = limits._replace(**{side: limit})  # type: ignore[arg-type]
    if any(abs(limit or 0) > HUGE for limit in limits[:2]):
        raise InputError("a limit is too large", file=table.name)
    if any(unit not in limits.parameter for unit in limits.units) and "(" in limits.parameter:
        message = f"the limits are in {listed(limits.units)}, and must be in the readings' unit."
        records.warn("limit_unit", message)
    return limits


def _pass_fail(records: Records, doses: list[float], devices: list[list[Value]]) -> list[Span]:
    """A table of passes and failures has no parameter; it tells when each device died."""
    spans = []
    for values in devices:
        end = values.index("dead") if "dead" in values else len(values)
        low = max((doses[at] for at in range(end) if values[at] == "working"), default=0.0)
        if end < len(values) and doses[end] < TINY:
            raise InputError("a device had failed before any dose", file=records.table.name)
        if end < len(values) or low >= TINY:
            spans.append(Span(low, doses[end] if end < len(values) else None))
    return spans


def _describe(records: Records, steps: StepStress) -> None:
    controls = [device.name for device in steps.devices if device.control]
    groups = [device.group for device in steps.devices if device.group and not device.control]
    limits = (("from", steps.min), ("up to", steps.max))
    facts = {
        "Steps, krad": ", ".join(map(as_typed, steps.dose_krad[:20])),
        "Devices": str(len(steps.devices) - len(controls)),
        "Controls": listed(controls),
        "Conditions": listed(groups),
        "Limits": " ".join(f"{word} {as_typed(at)}" for word, at in limits if at is not None)
        or "not in the file",
    }
    records.understood += [(label, text) for label, text in facts.items() if text]


def _in_group(records: Records, devices: list[Series], group: str) -> list[Series]:
    """The series of one bias condition, with the controls and the limits."""
    groups = {each.name: lot_words.bias_in(each.name) for each in devices}
    if group.casefold() not in map(str.casefold, groups.values()):
        known = listed(filter(None, groups.values())) or "none"
        cause = f"no device has the condition {quoted(group)}; their names give {known}"
        raise InputError(cause, file=records.table.name, key="where")
    return [
        each
        for each in devices
        if groups[each.name].casefold() == group.casefold()
        or lot_words.is_control(each.name)
        or lot_words.limit_side(each.name)
    ]


def read_steps(records: Records, steps: Steps, group: str = "") -> Dose:
    """`group` keeps the devices whose names give that bias condition."""
    if group:
        steps = steps._replace(series=_in_group(records, steps.series, group))
    readings = _Readings(records, steps)
    order = _order(records, steps.dose_krad)
    doses = [steps.dose_krad[at] for at in order]
    devices, columns, stated = [], [], []
    # `Average current` alone is what was measured, and not a summary of other columns.
    has_devices = not all(is_statistic(series.name) for series in steps.series)
    for series in steps.series:
        if (has_devices and is_statistic(series.name)) or lot_words.limit_side(series.name):
            if lot_words.limit_side(series.name):
                stated.append((series.name, readings.of(series)[0]))
            continue
        values, rejected = readings.of(series)
        columns.append([values[at] for at in order])
        devices.append(
            StepDevice(
                name=series.name,
                control=lot_words.is_control(f"{series.name} {series.group}"),
                group=series.group or lot_words.bias_in(series.name),
                readings=tuple("missing" if each == "working" else each for each in columns[-1]),
                rejected=rejected,
            )
        )
    if not any(value != "missing" for values in columns for value in values):
        raise (records.problems or [InputError("has no readings", file=records.table.name)])[0]
    if not any(isinstance(value, float) for values in columns for value in values):
        tested = [
            (each, values)
            for each, values in zip(devices, columns, strict=True)
            if not each.control
        ]
        if len(groups := {device.group for device, _ in tested}) > 1:
            records.warn("groups_pooled", f"the conditions {listed(sorted(groups))} are pooled.")
        rejected = tuple(
            sorted({bad.key: bad for each in devices for bad in each.rejected}.values())
        )
        return lot_of(_pass_fail(records, doses, [values for _, values in tested]), rejected)
    if readings.limited:
        message = "a reading written as a limit was taken at that value."
        records.warn("limit_as_value", message, sorted(set(readings.limited)))
    limits = _limits(records, stated, columns)
    stress = StepStress(
        parameter=limits.parameter or steps.parameter or readings.unit,
        min=limits.min,
        max=limits.max,
        dose_krad=tuple(doses),
        devices=tuple(devices),
    )
    _describe(records, stress)
    return Dose(steps=stress, rejected=tuple(sorted(steps.rejected)))
