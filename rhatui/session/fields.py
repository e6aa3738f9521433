"""Plain values to records and back, checked against each field's declaration."""

import datetime
import math
import types
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin
from typing import get_type_hints as type_hints

import msgspec
import tomli_w

from rhatui.errors import InputError, suggestion
from rhatui.session.record import (
    TINY,
    UNKNOWN_KEY,
    Labels,
    Parsed,
    Record,
    Rejected,
    Setting,
    Within,
)

R = TypeVar("R", bound=Record)
# The keys and indices that lead from a record to something inside it.
KeyPath = tuple[str | int, ...]


class Shape(NamedTuple):
    """A field's type, taken apart once."""

    # float, int, str, bool, a Record class, tuple (a list of `item`) or dict (labels)
    kind: type
    # Words allowed instead of a number, or the only texts allowed.
    words: tuple[str, ...] = ()
    rule: Within | Parsed | None = None
    item: "Shape | None" = None


class Field(NamedTuple):
    """One key of a record."""

    key: str
    shape: Shape
    setting: Setting | None
    default: Any
    required: bool


def _shape(hint: Any) -> Shape:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        shape = _shape(arguments[0])
        rules = [mark for mark in arguments[1:] if isinstance(mark, Within | Parsed)]
        return shape._replace(rule=rules[-1]) if rules else shape
    if origin in (Union, types.UnionType):
        first, *others = (_shape(each) for each in arguments if each is not types.NoneType)
        return first._replace(words=others[0].words) if others else first
    if origin is Literal:
        return Shape(str, words=arguments)
    if hint == Labels:
        return Shape(dict)
    if origin is tuple:
        return Shape(tuple, item=_shape(arguments[0]))
    return Shape(hint)


@cache
def fields_of(kind: type[Record]) -> dict[str, Field]:
    """The keys that a file may give a record, in the order declared."""
    hints = type_hints(kind, include_extras=True)
    found = {}
    for info in msgspec.structs.fields(kind):
        if info.name != "rejected":
            hint = hints[info.name]
            marks = getattr(hint, "__metadata__", ())
            setting = next((mark for mark in marks if isinstance(mark, Setting)), None)
            default = None if info.required else info.default
            found[info.name] = Field(info.name, _shape(hint), setting, default, info.required)
    return found


def _shown(value: Any) -> str:
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 40 else f"{text[:39]}…"


def _number(shape: Shape, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        words = "".join(f" or {word!r}" for word in shape.words)
        raise InputError(f"{_shown(value)} is not a number{words}")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{value} is not a finite number")
    if shape.kind is int and value != int(value):
        raise InputError(f"{value:g} is not a whole number")
    if isinstance(shape.rule, Within):
        low, high, is_open = shape.rule
        if is_open and not low < value < high:
            raise InputError(f"must be between {low:g} and {high:g}, not {_shown(value)}")
        if value < low:
            floor = "above 0" if low == TINY and value <= 0 else f"at least {low:g}"
            raise InputError(f"must be {floor}, not {_shown(value)}")
        if value > high:
            raise InputError(f"must be at most {high:g}, not {_shown(value)}")
    return shape.kind(value)


def _text(shape: Shape, value: Any) -> str:
    # A part called 7805, or a date, is often written without quotes.
    if (type(value) is int or isinstance(value, datetime.date)) and not shape.words:
        value = str(value)
    if not isinstance(value, str):
        raise InputError(f"{_shown(value)} is not text; put it in quotes")
    if shape.words and value not in shape.words:
        raise InputError(
            f"{_shown(value)} is not one of {', '.join(shape.words)}"
            f"{suggestion(value, shape.words)}"
        )
    if isinstance(shape.rule, Parsed):
        shape.rule.parse(value)
    return value


def _convert(shape: Shape, value: Any) -> Any:
    if shape.kind in (float, int):
        return value if isinstance(value, str) and value in shape.words else _number(shape, value)
    if shape.kind is str:
        return _text(shape, value)
    if shape.kind is bool:
        if not isinstance(value, bool):
            raise InputError(f"{_shown(value)} is not true or false")
        return value
    if shape.item is not None:
        if isinstance(value, Mapping) and issubclass(shape.item.kind, Record):
            raise InputError("must be a list of tables; a header needs [[double brackets]]")
        if not isinstance(value, list | tuple):
            raise InputError(f"{_shown(value)} is not a list")
        return tuple(_convert(shape.item, each) for each in value)
    if isinstance(value, Record) and isinstance(value, shape.kind):
        return value
    if shape.kind is dict and isinstance(value, tuple):
        value = dict(value)
    if not isinstance(value, Mapping):
        raise InputError(f"{_shown(value)} is not a table of keys and values")
    if shape.kind is dict:
        if any(isinstance(each, Mapping | list) for each in value.values()):
            raise InputError("must hold only texts and numbers")
        return tuple((name, str(each)) for name, each in value.items())
    return decode(shape.kind, value)


def checked(kind: type[Record], key: str, value: Any) -> Any:
    """`value` as the field `key` holds it, or an InputError that says why it cannot."""
    known = fields_of(kind)
    if key not in known:
        raise InputError(f"{UNKNOWN_KEY}{suggestion(key, known)}", key=key)
    field = known[key]
    # A list that starts with an item cannot do without one.
    if field.shape.item and field.default and value in ([], ()):
        raise InputError(f"there are no {key}; give at least one", key=key)
    try:
        return _convert(field.shape, value)
    except InputError as error:
        raise InputError(str(error), key=key) from None


def rejection(key: str, value: Any, cause: str) -> Rejected:
    """Keep an unusable value with the reason."""
    return Rejected(key, tomli_w.dumps({"value": _plain(value)}), cause)


def decode(kind: type[R], values: Mapping[str, Any]) -> R:
    """A record from plain values. Bad ones go to `rejected`; a missing required one raises."""
    good: dict[str, Any] = {}
    bad: dict[str, Rejected] = {}
    for key, value in values.items():
        if value is not None:
            try:
                good[key] = checked(kind, key, value)
            except InputError as error:
                bad[key] = rejection(key, value, error.cause)
    known = fields_of(kind)
    for field in known.values():
        if field.required and field.key not in good:
            if field.key in bad:
                raise InputError(bad[field.key].cause, key=field.key)
            typos = "".join(f"; {key!r} is not a known key" for key in bad if key not in known)
            raise InputError(f"{field.key} is missing{typos}")
    return kind(**good, rejected=tuple(sorted(bad.values())))


def strict(kind: type[R], **values: Any) -> R:
    """A record from options, where the first bad value raises. None means the default."""
    record = decode(kind, values)
    for path, bad in rejections(record):
        raise InputError(bad.cause, key=path_text((*path, bad.key)))
    return record


def with_value(record: R, key: str, value: Any, *, keep_bad: bool = False) -> R:
    """A copy with one field changed; None restores its default.

    A bad value raises, or with `keep_bad` stays in the record as rejected.
    """
    field = fields_of(type(record)).get(key)
    others = [bad for bad in record.rejected if bad.key != key]
    changed = {key: field.default} if field else {}
    if value is not None:
        try:
            changed[key] = checked(type(record), key, value)
        except InputError as error:
            if not keep_bad or (field and field.required):
                raise
            others.append(rejection(key, value, error.cause))
    elif field and field.required:
        raise InputError("needs a value", key=key)
    return msgspec.structs.replace(record, rejected=tuple(sorted(others)), **changed)


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return encode(value)
    return [_plain(each) for each in value] if isinstance(value, tuple | list) else value


def encode(record: Record, *, defaults: bool = False) -> dict[str, Any]:
    """Plain values for a file: what differs from the defaults, and what was rejected.

    With `defaults`, this record's own settings are all there, as resolved.
    """
    values = {}
    for key, field in fields_of(type(record)).items():
        value = getattr(record, key)
        # A program may have built the record from numpy's numbers or arrays.
        value = value.tolist() if hasattr(value, "tolist") else value
        if defaults or field.required or value != field.default:
            values[key] = dict(value) if field.shape.kind is dict else _plain(value)
    return values | {bad.key: bad.value for bad in own_rejections(record)}


def own_rejections(record: Record) -> tuple[Rejected, ...]:
    """A record's rejected keys, less those whose field has since been given a value."""
    if not record.rejected:
        return ()
    known = fields_of(type(record))
    return tuple(
        bad
        for bad in record.rejected
        if bad.key not in known or getattr(record, bad.key) == known[bad.key].default
    )


def rejections(record: Record, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Rejected]]:
    """Every rejected key in a record and inside it, with the path of the record that has it."""
    for bad in own_rejections(record):
        yield path, bad
    for key in _nested_keys(type(record)):
        value = getattr(record, key)
        if isinstance(value, Record):
            yield from rejections(value, (*path, key))
        elif value:
            for index, each in enumerate(value):
                yield from rejections(each, (*path, key, index))


@cache
def _nested_keys(kind: type[Record]) -> tuple[str, ...]:
    return tuple(
        key
        for key, field in fields_of(kind).items()
        if issubclass((field.shape.item or field.shape).kind, Record)
    )


def path_text(path: KeyPath) -> str:
    """`parts[2].effects[1].zx`, counting from 1 as people do."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path)
    return "".join(steps).removeprefix(".")
