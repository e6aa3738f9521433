"""A part's dose data as tested devices, one sample for each bias condition."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rhatui.analysis.wording import some_of
from rhatui.errors import InputError, Notice
from rhatui.physics.dose.steps import first_failure_krad
from rhatui.physics.spectrum import Array
from rhatui.session.dose import Dose, StepDevice, StepStress
from rhatui.session.fields import path_text, rejections
from rhatui.session.record import Record
from rhatui.units import as_typed

_MARKS = {"missing": math.nan, "dead": math.inf}


class Device(NamedTuple):
    """It failed between two doses: equal when the dose is known, the second infinite if never."""

    name: str
    low_krad: float
    high_krad: float

    @property
    def survived(self) -> bool:
        return math.isinf(self.high_krad)

    @property
    def is_exact(self) -> bool:
        return self.low_krad == self.high_krad


@dataclass(frozen=True, eq=False)
class StepTable:
    """A row of readings for each device. NaN is no reading, and infinity a dead device."""

    parameter: str
    min: float | None
    max: float | None
    names: tuple[str, ...]
    dose_krad: Array
    readings: Array

    @property
    def limits(self) -> tuple[float, float]:
        return (
            -math.inf if self.min is None else self.min,
            math.inf if self.max is None else self.max,
        )


@dataclass(frozen=True, eq=False)
class Sample:
    """Devices tested alike. A table with no limits has readings, and no `devices`."""

    group: str = ""
    devices: tuple[Device, ...] = ()
    table: StepTable | None = None

    @property
    def bounds_krad(self) -> tuple[Array, Array]:
        return (
            np.array([device.low_krad for device in self.devices]),
            np.array([device.high_krad for device in self.devices]),
        )


def _listed(dose: Dose) -> Sample:
    for each in dose.failed_between:
        if each.low_krad > each.high_krad:
            raise InputError(
                f"a device cannot work at {as_typed(each.low_krad)} krad and have failed by "
                f"{as_typed(each.high_krad)}; write the lower dose first",
                key="failed_between",
            )
    bounds = [
        *((krad, krad) for krad in dose.failure_krad),
        *((each.low_krad, each.high_krad) for each in dose.failed_between),
        *((krad, math.inf) for krad in dose.survived_krad),
    ]
    devices = (Device(str(number), *each) for number, each in enumerate(bounds, 1))
    return Sample("the listed doses" if dose.steps else "", tuple(devices))


def _row(name: str, device: StepDevice, steps: int) -> list[float]:
    if len(device.readings) > steps:
        raise InputError(
            f"device {name} has {len(device.readings)} readings for {steps} doses", key="steps"
        )
    row = [_MARKS[each] if isinstance(each, str) else each for each in device.readings]
    return row + [math.nan] * (steps - len(row))


def _device_notices(devices: list[Device], last_krad: float) -> Iterator[Notice]:
    if bad := [each.name for each in devices if each.high_krad == 0]:
        yield Notice(
            "failed_before_dose",
            f"Left out, as outside the limits before any dose: {some_of(bad, 4)}. "
            "Check the limits and their unit, or exclude the device.",
        )
    if unread := [each.name for each in devices if each.survived and each.low_krad == 0]:
        yield Notice(
            "no_readings",
            f"Left out, with no reading after a dose: {some_of(unread, 4)}. "
            "If it stopped working, mark it as dead; if it was not tested, exclude it.",
        )
    if early := [each.name for each in devices if each.survived and 0 < each.low_krad < last_krad]:
        yield Notice(
            "readings_end_early",
            f"The readings of {some_of(early, 4)} end before the others, so each counts as a "
            "survivor up to its last. If it stopped working, mark it as dead.",
        )


def _group(
    steps: StepStress, group: str, members: list[tuple[str, StepDevice]], notices: list[Notice]
) -> Sample:
    dose_krad, columns = np.unique(steps.dose_krad, return_index=True)
    rows = [_row(name, device, len(steps.dose_krad)) for name, device in members]
    names = tuple(name for name, _ in members)
    readings = np.array(rows)[:, columns]
    table = StepTable(steps.parameter, steps.min, steps.max, names, dose_krad, readings)
    if steps.min is None and steps.max is None:
        return Sample(group, (), table)
    devices = [
        Device(name, *first_failure_krad(dose_krad, row, *table.limits))
        for name, row in zip(names, readings, strict=True)
    ]
    kept = [
        index
        for index, each in enumerate(devices)
        if each.low_krad or 0 < each.high_krad < math.inf
    ]
    notices += _device_notices(devices, dose_krad[~np.isnan(readings).all(axis=0)].max(initial=0))
    table = replace(table, names=tuple(names[index] for index in kept), readings=readings[kept])
    return Sample(group, tuple(devices[index] for index in kept), table)


def _tabled(steps: StepStress, notices: list[Notice]) -> list[Sample]:
    if steps.min is not None and steps.max is not None and steps.min >= steps.max:
        raise InputError(
            f"the lower limit, {as_typed(steps.min)}, must be below the upper, "
            f"{as_typed(steps.max)}"
        )
    groups: dict[str, list[tuple[str, StepDevice]]] = {}
    for number, device in enumerate(steps.devices, 1):
        if not (device.control or device.excluded):
            groups.setdefault(device.group, []).append((device.name or str(number), device))
    if not groups or not steps.dose_krad:
        return []
    if steps.min is None and steps.max is None:
        notices.append(
            Notice(
                "no_limits",
                "The table has no limit, so no failure dose can be read from it. "
                "Give the parameter's lower limit, its upper limit or both.",
            )
        )
    if len(set(steps.dose_krad)) < len(steps.dose_krad):
        notices.append(
            Notice(
                "repeated_dose",
                "A dose appears twice in the table, and only its first readings are used. "
                "Correct the dose, or remove the later readings if they are an anneal.",
            )
        )
    if (first_krad := min(steps.dose_krad)) > 0:
        notices.append(
            Notice(
                "no_start",
                f"The table starts at {as_typed(first_krad)} krad, so the drift up to there is "
                "unknown and its 90/90 limit may be too high. Add the readings before any dose.",
            )
        )
    return [_group(steps, group, members, notices) for group, members in groups.items()]


def bad_value_notices(record: Record) -> Iterator[Notice]:
    for path, bad in rejections(record):
        yield Notice("bad_value", f"{path_text((*path, bad.key))} is not used: {bad.cause}")


def lot_samples(dose: Dose) -> tuple[list[Sample], list[Notice]]:
    """The samples that have devices or readings, and what was left out of them."""
    notices = list(bad_value_notices(dose))
    samples = [_listed(dose), *(_tabled(dose.steps, notices) if dose.steps else ())]
    return [each for each in samples if each.devices or (each.table and each.table.names)], notices
