"""Records as TOML, laid out as a person would: one run a line, `1e7`, no defaults."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from rhatui.session.atlas import Atlas
from rhatui.session.burnout import Burnout
from rhatui.session.dose import Displacement, Dose, StepStress
from rhatui.session.fields import fields_of, own_rejections
from rhatui.session.layout import Names
from rhatui.session.mission import DoseCurve, LetSpectrum, Mission, Phase, ProtonSpectrum
from rhatui.session.model import FORMAT, Part, Rules, Session
from rhatui.session.record import Record, Rejected
from rhatui.session.see import Effect

INDENT = "  "
_WIDTH = 100
# These get a header. Any other record goes on one line, in braces.
_HEADED = (
    *(Mission, Phase, LetSpectrum, ProtonSpectrum, DoseCurve, Rules),
    *(Part, Effect, Dose, StepStress, Displacement, Burnout, Atlas),
)
# Written even at their defaults, because a reader of the file looks for them.
_ALWAYS: dict[type[Record], Names] = {
    Session: ("mission",),
    Mission: ("shield", "confidence", "phases"),
    Phase: ("orbit", "weather"),
    Part: ("name",),
    Effect: ("name",),
}
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
# Beyond what TOML demands, whatever would act on the terminal of someone who lists the file.
_ESCAPED = re.compile('["\\\\\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff]')
_SURROGATE = re.compile("[\ud800-\udfff]")


def values_of(record: Record) -> dict[str, Any]:
    """Every key that has a value. Labels become a dict, and a rejected key its `Rejected`."""
    values = {
        key: dict(value) if field.shape.kind is dict else value
        for key, field in fields_of(type(record)).items()
        if (value := getattr(record, key)) is not None
    }
    return values | {bad.key: bad for bad in own_rejections(record)}


def stated_values(record: Record) -> dict[str, Any]:
    """Those of `values_of` that a new file states."""
    known, always = fields_of(type(record)), _ALWAYS.get(type(record), ())
    return {
        key: value
        for key, value in values_of(record).items()
        if isinstance(value, Rejected)
        or key in always
        or getattr(record, key) != known[key].default
    }


def _quoted(text: str) -> str:
    whole = _SURROGATE.sub("\ufffd", text)
    escaped = _ESCAPED.sub(lambda match: _ESCAPES.get(match[0], f"\\u{ord(match[0]):04x}"), whole)
    return f'"{escaped}"'


def key_text(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def _float_text(value: float) -> str:
    """The shortest digits that read back as the same number."""
    if value == 0 or 1e-3 <= abs(value) < 1e5 or not abs(value) < float("inf"):
        return repr(value)
    return f"{Decimal(repr(value)).normalize():e}".replace("e+", "e")


def inline_text(value: Any) -> str:
    """Any value on one line."""
    match value:
        case bool():
            return str(value).lower()
        case float():
            return _float_text(float(value))
        case str():
            return _quoted(value)
        case Rejected():
            return inline_text(value.value)
        case Record():
            return inline_text(stated_values(value))
        case Mapping():
            pairs = ", ".join(f"{key_text(key)} = {inline_text(value[key])}" for key in value)
            return f"{{ {pairs} }}" if pairs else "{}"
        case list() | tuple():
            return f"[{', '.join(map(inline_text, value))}]"
    return str(value)


def _is_list_of(kinds: type | tuple[type, ...], value: Any) -> bool:
    return type(value) is tuple and bool(value) and isinstance(value[0], kinds)


def value_text(value: Any) -> str:
    """The value of a key that has its own line: rows one a line, and long lists wrapped."""
    if _is_list_of(Record, value):
        return "[\n" + "".join(f"{INDENT}{inline_text(row)},\n" for row in value) + "]"
    text = inline_text(value)
    if _is_list_of((float, int), value) and len(text) > _WIDTH - 30:
        lines = textwrap.wrap(f"{text[1:-1]},", _WIDTH - len(INDENT), break_on_hyphens=False)
        return "[\n" + "".join(f"{INDENT}{line}\n" for line in lines) + "]"
    return text


def has_header(value: Any) -> bool:
    return isinstance(value, _HEADED) or _is_list_of(_HEADED, value)


def _body(record: Record, names: Names) -> Iterator[str]:
    values = stated_values(record)
    for key, value in values.items():
        if not has_header(value):
            yield f"{key_text(key)} = {value_text(value)}\n"
    for key, value in values.items():
        if has_header(value):
            yield sections_text(value, (*names, key))


def sections_text(value: Record | tuple[Record, ...], names: Names) -> str:
    """A record under its header, or each of several under theirs."""
    header = f"[{'.'.join(names)}]"
    if isinstance(value, Record):
        return f"\n{header}\n{''.join(_body(value, names))}"
    return "".join(f"\n[{header}]\n{''.join(_body(each, names))}" for each in value)


def session_text(session: Session) -> str:
    """A whole file. Equal sessions give equal texts."""
    return f"format = {FORMAT}\n{''.join(_body(session, ()))}"
