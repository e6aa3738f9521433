"""Seeded sessions that use any declared key, and seeded edits of them."""

import contextlib
import datetime

from msgspec.structs import replace

from rhatui.errors import InputError
from rhatui.session.fields import decode, fields_of, with_value
from rhatui.session.record import Parsed, Record

TEXTS = (
    *("", "SRAM", "µA741 [rev B] <x> $5_a", 'say "so"', "it's", "a\\b", "# no comment", "a = 1, }"),
    *(
        "two\nlines",
        "\r\n\t",
        "\x00\x1b[31m\x7f\x85",
        "[[parts]]",
        '"""',
        "日本語 🚀",
        "\ufeff",
        " ",
    ),
)
ODD_VALUES = (
    *("text", -1, 1e308, float("inf"), float("nan"), True, [], [1, "a", [2]], {}),
    *({"a b": {"c": [{"d": 1}]}}, [{"x": 1}, {"y": 2}], datetime.date(2030, 1, 2)),
)


def _number(rng, shape):
    low, high, _ = shape.rule
    nice = rng.choice([0, 0.5, 0.95, 1, 2, 41, 1e7, 2e-5, -3.25, rng.random()])
    value = nice if low < nice < high else rng.uniform(low, min(high, 1e9))
    return max(int(value), 1) if shape.kind is int else value


def random_value(rng, shape, nasty):
    if shape.kind in (int, float):
        return (
            rng.choice(shape.words) if shape.words and rng.random() < 0.2 else _number(rng, shape)
        )
    if isinstance(shape.rule, Parsed):
        orbit = shape.rule.parse.__name__ == "parse_orbit"
        return rng.choice(["iss", "geo", "550km,97.6deg"] if orbit else ["100mil", "3 mm"])
    if shape.kind is str:
        return rng.choice(shape.words or TEXTS)
    if shape.kind is bool:
        return rng.random() < 0.5
    if shape.kind is dict:
        return {rng.choice(TEXTS): rng.choice(TEXTS) for _ in range(rng.randrange(3))}
    if shape.item:
        longest = 4 if issubclass(shape.item.kind, Record) else 14
        return [random_value(rng, shape.item, nasty) for _ in range(rng.randrange(1, longest))]
    return random_values(rng, shape.kind, nasty)


def random_values(rng, kind, nasty):
    values = {
        key: random_value(rng, field.shape, nasty)
        for key, field in fields_of(kind).items()
        if field.required or key == "phases" or rng.random() < 0.35
    }
    if rng.random() < nasty:
        optional = [key for key, field in fields_of(kind).items() if not field.required]
        values[rng.choice([*optional, *TEXTS])] = rng.choice(ODD_VALUES)
    return values


def random_record(rng, kind, nasty=0.1):
    """`nasty` is the chance that a record has an unknown key or a bad value."""
    return decode(kind, random_values(rng, kind, nasty))


def _edited_list(rng, items, shape):
    items, at = list(items), rng.randrange(len(items))
    match rng.randrange(4):
        case 0:
            del items[at]
        case 1:
            items.insert(at + rng.randrange(2), random_value(rng, shape, 0.1))
        case 2:
            items.insert(rng.randrange(len(items)), items.pop(at))
        case _:
            items.insert(at, items[at])
    return items


def edited(rng, record):
    """A copy with one change somewhere inside, such as the app makes."""
    known = fields_of(type(record))
    filled = [key for key in known if getattr(record, key) and not _is_scalar(known[key].shape)]
    key = rng.choice(filled if filled and rng.random() < 0.75 else list(known))
    shape, value = known[key].shape, getattr(record, key)
    if isinstance(value, Record) and rng.random() < 0.85:
        return replace(record, **{key: edited(rng, value)})
    if shape.item and value and isinstance(value[0], Record) and rng.random() < 0.7:
        at = rng.randrange(len(value))
        return replace(record, **{key: (*value[:at], edited(rng, value[at]), *value[at + 1 :])})
    if record.rejected and rng.random() < 0.3:
        return with_value(record, record.rejected[0].key, None)
    if shape.item and value and rng.random() < 0.9:
        value = _edited_list(rng, value, shape.item)
    else:
        value = rng.choice([None, "odd", *(random_value(rng, shape, 0.1) for _ in range(3))])
    with contextlib.suppress(InputError):
        return with_value(record, key, value, keep_bad=True)
    return record


def _is_scalar(shape):
    return shape.kind in (int, float, str, bool)
