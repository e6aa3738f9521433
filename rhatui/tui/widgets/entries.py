"""Form entries made from the session's own declarations of its fields."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Generic, NamedTuple, Protocol

from rhatui.orbits import ORBITS
from rhatui.session.fields import KeyPath, R, fields_of, with_value
from rhatui.session.record import Parsed
from rhatui.tui.widgets.form import Entry
from rhatui.tui.widgets.values import YES_NO, field_text, typed_value
from rhatui.units import MISSING, figures, parse_shield_mm

USUAL_SHIELDS = ("0.5mm", "1mm", "2mm", "100mil", "3mm", "4mm", "5mm", "7mm", "10mm", "20mm")


class Holder(Protocol):
    """The store, or a draft."""

    def at(self, path: KeyPath) -> Any: ...

    def change(self, path: KeyPath, /, **values: Any) -> None: ...


class Draft(Generic[R]):
    """A record that is a question put to the session, and no part of it."""

    def __init__(self, record: R) -> None:
        self.record = record

    def at(self, path: KeyPath) -> R:
        return self.record

    def change(self, path: KeyPath, /, **values: Any) -> None:
        for key, value in values.items():
            self.record = with_value(self.record, key, value)


def setting(store: Holder, path: KeyPath, key: str) -> Entry:
    record = store.at(path)
    field = fields_of(record.__class__)[key]
    assert field.setting is not None
    shape = field.shape
    choices: Sequence[str] = YES_NO if shape.kind is bool else shape.words
    closed = bool(choices) and shape.kind not in (int, float)
    if isinstance(shape.rule, Parsed):
        choices = USUAL_SHIELDS if shape.rule.parse is parse_shield_mm else tuple(ORBITS)
    text, error = field_text(record, key)
    return Entry(
        field.setting.label,
        text,
        lambda typed: store.change(path, **{key: typed_value(shape, typed)}),
        field.setting.help,
        choices,
        closed,
        numeric=shape.kind in (int, float) and not choices,
        placeholder=MISSING,
        error=error,
    )


def settings(store: Holder, path: KeyPath, *keys: str) -> list[Entry]:
    """Entries for these keys of the record at `path`, or for all that are settings."""
    fields = fields_of(store.at(path).__class__)
    chosen = keys or [key for key, field in fields.items() if field.setting]
    return [setting(store, path, key) for key in chosen]


class Track(NamedTuple):
    """A slider's range. With `step` it moves by that much, else by a ratio."""

    low: float
    high: float
    ratio: float = 1.03
    step: float | None = None

    def place(self, value: float) -> float:
        if self.step:
            return (value - self.low) / (self.high - self.low)
        return math.log(max(value, self.low) / self.low) / math.log(self.high / self.low)

    def moved(self, value: float, steps: int) -> float:
        """A value that was typed beyond the track is not pulled back onto it."""
        if self.step:
            new = (round(value / self.step) + steps) * self.step
        else:
            new = float(f"{max(value, self.low) * self.ratio**steps:.3g}")
        return min(max(new, min(self.low, value)), max(self.high, value))


def slider(entry: Entry, value: float, track: Track, put: Callable[[float], object]) -> Entry:
    """`entry` with a slider beside it; it can still be typed."""
    return replace(
        entry,
        text=f"{value:g}" if track.step else figures(value),
        place=track.place(value),
        slide=lambda steps: put(track.moved(value, steps)),
    )
