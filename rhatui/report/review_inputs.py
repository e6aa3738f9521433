"""Any input record as blocks, from its declaration, so that a report leaves no input out."""

from collections.abc import Sequence
from typing import Any

from rhatui.report.blocks import Block, Facts, Table
from rhatui.session.dose import StepStress
from rhatui.session.fields import encode, fields_of
from rhatui.session.fresh import inline_text
from rhatui.session.record import Record
from rhatui.units import as_typed


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return as_typed(value) if isinstance(value, float) else str(value)


def settings_rows(record: Record, skip: Sequence[str] = ()) -> tuple[tuple[str, str], ...]:
    """The labelled settings that differ from their defaults."""
    return tuple(
        (field.setting.label, _text(value))
        for key, field in fields_of(type(record)).items()
        if field.setting and key not in skip and (value := getattr(record, key)) != field.default
    )


def settings_facts(*records: Record, skip: Sequence[str] = ()) -> list[Block]:
    rows = tuple(row for record in records for row in settings_rows(record, skip=skip))
    return [Facts(rows)] if rows else []


def _cells(row: Record) -> dict[str, str]:
    """By key; a label's key is its name after a space."""
    cells: dict[str, str] = {}
    for key, field in fields_of(type(row)).items():
        value = getattr(row, key)
        if field.shape.kind is dict:
            cells |= {f" {name}": text for name, text in value}
        elif value != field.default or (value and field.shape.words):
            cells[key] = _text(value)
    return cells | {bad.key: f"{inline_text(bad.value)} (rejected)" for bad in row.rejected}


def rows_table(rows: Sequence[Record]) -> list[Block]:
    """Rows as they were given, excluded and faulty ones too, with the columns that are used."""
    cells = [_cells(row) for row in rows if encode(row)]
    if not cells:
        return []
    known = fields_of(type(rows[0]))
    used = dict.fromkeys(key for each in cells for key in each)
    keys = [*(key for key in known if key in used), *(key for key in used if key not in known)]
    settings = [known[key].setting if key in known else None for key in keys]
    headers = tuple(
        setting.label if setting else key[1:] if key[:1] == " " else key.replace("_", " ")
        for key, setting in zip(keys, settings, strict=True)
    )
    is_number = [key in known and known[key].shape.kind in (int, float) for key in keys]
    texts = tuple(at for at, number in enumerate(is_number) if not number)
    return [
        Table(headers, tuple(tuple(each.get(key, "") for key in keys) for each in cells), texts)
    ]


def steps_table(steps: StepStress) -> Table:
    """One row for each device, and one column for each dose."""
    count = len(steps.dose_krad)
    rows = []
    for device in steps.devices:
        notes = (device.group, "control" * device.control, "excluded" * device.excluded)
        name = ", ".join(filter(None, (device.name, *notes)))
        rows.append((name, *[*map(_text, device.readings), *[""] * count][:count]))
    doses = (f"{as_typed(krad)} krad" for krad in steps.dose_krad)
    return Table((steps.parameter or "Device", *doses), tuple(rows))
