"""A field's value as the text in a cell or a form, and back."""

from typing import Any

from rhatui.errors import InputError
from rhatui.readers.numbers import parse_number
from rhatui.session.fields import Shape
from rhatui.session.record import Record, Within
from rhatui.units import as_typed

YES_NO = ("no", "yes")


def value_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return YES_NO[value]
    return as_typed(value) if isinstance(value, float) else str(value)


def field_text(record: Record, key: str) -> tuple[str, str]:
    """The field as text, and why it is unusable, if it is."""
    for bad in record.rejected:
        if bad.key == key:
            return value_text(bad.value), bad.cause
    return value_text(getattr(record, key)), ""


def typed_value(shape: Shape, text: str, decimal: str | None = None) -> Any:
    """What `text` means in a field of this shape; None when it is empty."""
    text = text.strip()
    if not text:
        return None
    # The start of a word will do, where only one word starts so.
    words = YES_NO if shape.kind is bool else shape.words
    starts = [word for word in words if word.startswith(text.lower())]
    if text.lower() in words or len(starts) == 1:
        word = text.lower() if text.lower() in words else starts[0]
        return word == "yes" if shape.kind is bool else word
    if shape.kind not in (int, float):
        return text
    if text.endswith("%"):
        if not isinstance(shape.rule, Within) or shape.rule.high > 1:
            raise InputError(f"{text!r} is a percentage, and this is not a share")
        return float(f"{parse_number(text[:-1], decimal) / 100:.12g}")
    return parse_number(text, decimal)
