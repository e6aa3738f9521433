"""The two grids of dose data: a lot's failure doses, and a step-stress table."""

import re
from collections.abc import Sequence
from itertools import count
from typing import Any

from msgspec.structs import replace

from rhatui.errors import InputError
from rhatui.readers.numbers import parse_number
from rhatui.readers.reading import UNREAD_LINE
from rhatui.session.dose import Dose, DoseInterval, StepDevice, StepStress
from rhatui.session.fields import checked, fields_of, rejection, strict, with_value
from rhatui.tui.store import Store
from rhatui.tui.widgets.sheet import Cell, Column, Sheet
from rhatui.tui.widgets.values import typed_value, value_text
from rhatui.units import as_typed

_OUTCOMES = {
    "failure_krad": "failed",
    "survived_krad": "survived",
    "failed_between": "failed between",
}
_BETWEEN = re.compile(r"(.*?[\d.])\s*(?:to|\.\.|-|–)\s*(\d.*)")


class LotSheet(Sheet):
    """A row is the key of the list that it belongs to, and its value; rows sort by list."""

    can_insert = False

    def __init__(self, store: Store) -> None:
        super().__init__(store, lambda: (*store.part_path, "dose"))

    def items(self) -> Sequence[Any]:
        dose = self.store.at(self.path())
        unread = [(UNREAD_LINE, bad) for bad in dose.rejected if bad.key.startswith(UNREAD_LINE)]
        return [(key, value) for key in _OUTCOMES for value in getattr(dose, key)] + unread

    def keep(self, items: Sequence[Any]) -> None:
        lists = {key: [item[1] for item in items if item and item[0] == key] for key in _OUTCOMES}
        dose = self.store.at(self.path())
        changes = {key: each for key, each in lists.items() if tuple(each) != getattr(dose, key)}
        for key, values in changes.items():
            dose = with_value(dose, key, values)
        unread = [item[1] for item in items if item and item[0] == UNREAD_LINE]
        taken = {bad.key for bad in unread}
        free = (key for number in count(1) if (key := f"{UNREAD_LINE}{number}") not in taken)
        rejected = [bad for bad in dose.rejected if not bad.key.startswith(UNREAD_LINE)]
        rejected += [bad._replace(key=bad.key or next(free)) for bad in unread]
        self.store.put(self.path(), replace(dose, rejected=tuple(sorted(rejected))))

    def blank(self) -> None:
        return None

    def columns(self) -> Sequence[Column]:
        return [
            Column("krad", help="65 for a failure, >100 for a survivor, or 30 to 50"),
            Column("Outcome", False, False, False),
        ]

    def row(self, row: int) -> Sequence[Cell]:
        key, value = self.items()[row]
        if key == UNREAD_LINE:
            return [Cell(value_text(value.value), value.cause), Cell("not read")]
        if isinstance(value, DoseInterval):
            text = f"{as_typed(value.low_krad)} to {as_typed(value.high_krad)}"
        else:
            text = ">" * (key == "survived_krad") + as_typed(value)
        return [Cell(text), Cell(_OUTCOMES[key])]

    def written(self, item: Any, column: int, text: str, decimal: str | None) -> tuple[Any, str]:
        text = text.strip()
        if not text:
            return None, ""
        between = _BETWEEN.fullmatch(f"0 to {text[1:]}" if text[0] == "<" else text)
        try:
            if between:
                low_krad, high_krad = (parse_number(end, decimal) for end in between.groups())
                if low_krad >= high_krad:
                    raise InputError("write the lower dose first")
                interval = strict(DoseInterval, low_krad=low_krad, high_krad=high_krad)
                return ("failed_between", interval), ""
            key = "survived_krad" if text[0] == ">" else "failure_krad"
            return (key, checked(Dose, key, [parse_number(text.lstrip(">"), decimal)])[0]), ""
        except InputError as error:
            return (UNREAD_LINE, rejection("", text, error.cause)), error.cause


_DEVICE_COLUMNS = (Column("Device", right=False), Column("Bias", True, False, False))


class StepSheet(Sheet):
    """Devices are rows, and dose steps are columns."""

    can_exclude = True

    def __init__(self, store: Store) -> None:
        super().__init__(store, lambda: (*store.part_path, "dose", "steps", "devices"))

    @property
    def steps(self) -> StepStress:
        steps = self.store.at(self.path()[:-1])
        return steps or StepStress(dose_krad=(), devices=())

    def items(self) -> Sequence[StepDevice]:
        return self.steps.devices

    def keep(self, items: Sequence[Any]) -> None:
        self.store.put(self.path()[:-1], replace(self.steps, devices=tuple(items)))

    def set_doses(self, dose_krad: Sequence[float]) -> None:
        """Readings stay with their doses, or where the count is the same, with their places."""
        steps = self.steps
        changed = with_value(steps, "dose_krad", dose_krad)
        if len(dose_krad) != len(steps.dose_krad):
            by_dose = [
                dict(zip(steps.dose_krad, each.readings, strict=False)) for each in steps.devices
            ]
            devices = [
                replace(device, readings=tuple(known.get(dose, "missing") for dose in dose_krad))
                for device, known in zip(steps.devices, by_dose, strict=True)
            ]
            changed = replace(changed, devices=tuple(devices))
        self.store.put(self.path()[:-1], changed if dose_krad else None)

    def blank(self) -> StepDevice:
        if not self.steps.dose_krad:
            raise InputError("give the dose steps first (Esc, then Tab), or import a table with ^O")
        return strict(StepDevice, readings=["missing"] * len(self.steps.dose_krad))

    def mark(self, row: int) -> str:
        return "c" if self.items()[row].control else super().mark(row)

    def columns(self) -> Sequence[Column]:
        doses = [
            Column(f"{as_typed(dose)} krad", help="the reading, or dead")
            for dose in self.steps.dose_krad
        ]
        return [_DEVICE_COLUMNS[0], *doses, _DEVICE_COLUMNS[1]]

    def _readings(self, device: StepDevice) -> list[Any]:
        steps = len(self.steps.dose_krad)
        return [*device.readings, *["missing"] * steps][:steps]

    def row(self, row: int) -> Sequence[Cell]:
        device = self.items()[row]
        readings = (
            "" if each == "missing" else value_text(each) for each in self._readings(device)
        )
        return [Cell(text) for text in (device.name, *readings, device.group)]

    def written(self, item: Any, column: int, text: str, decimal: str | None) -> tuple[Any, str]:
        readings, shape = self._readings(item), fields_of(StepDevice)["readings"].shape.item
        assert shape is not None
        if not 0 < column <= len(readings):
            return with_value(item, "group" if column else "name", text.strip()), ""
        try:
            value = typed_value(shape, text, decimal)
            readings[column - 1] = "missing" if value is None else value
            return with_value(item, "readings", readings), ""
        except InputError as error:
            return item, f"{error.cause}; write a number, or dead. It is not kept"
