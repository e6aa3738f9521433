"""Numbers as people, reports and spreadsheets write them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from rhatui.errors import AmbiguousInput, Choice, InputError

# Longer text is no number, which also bounds the work of the patterns.
_LONGEST = 80
_SAME = str.maketrans(
    dict.fromkeys("−–—‐‑‒⁻", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f", " ")
    | dict.fromkeys("×✕·⋅∙•∗X", "x")
    | dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺’≤≥", "0123456789+'<>", strict=True))
    # Full-width forms
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys("\u200b\u200e\u200f")
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_POWER = r"(?:\^|\*\*) ?[({]?(?P<%s>[-+]?[0-9]{1,3})[)}]?"
_NUMBER = re.compile(
    rf"""'?(?P<bound>[<>])?=?\ *(?P<sign>[-+])?\ ?
    (?: 10{(_POWER % "alone").replace(" ", "[ ]")}
      | (?P<digits>[0-9]{{1,3}}(?:[ '][0-9]{{3}})+(?![0-9])(?:[.,][0-9]*)?
                 | [0-9]+(?:[.,][0-9]+)*\.? | [.,][0-9]+)
        (?: \ ?(?:[eE]|[dD](?=[-+]))\ ?(?P<e>[-+]?\ ?[0-9]{{1,4}})
          | \ *[x*]\ *10(?: \ ?{(_POWER % "raised").replace(" ", "[ ]")}
                          # A paste loses the superscript: 1 x 107 is 1e7.
                          | \ ?[eE]?(?P<flat>[-+][0-9]{{1,2}}|[1-9][0-9]?)))?)
    (?![0-9])\ *(?P<unit>.*)""",
    re.VERBOSE,
)
# Most numbers are of this form, which `1.234` is not.
_PLAIN = re.compile(r"(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = {
    "point": re.compile(r"[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?"),
    "comma": re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}
_MARKS = {"point": (".", ","), "comma": (",", ".")}
DECIMAL_MARKS = tuple(_MARKS)


class Written(NamedTuple):
    """A number as written: its value under each decimal mark, None where it has none."""

    point: float | None
    comma: float | None
    # `<` or `>` where it is a limit.
    bound: str
    # Whatever follows the number.
    unit: str

    @property
    def mark(self) -> str | None:
        """The decimal mark that it proves, if any."""
        return "point" if self.comma is None else "comma" if self.point is None else None

    @property
    def either(self) -> float:
        """Its value where the decimal mark hardly matters, as in telling what a column is."""
        return self.point if self.point is not None else self.comma or 0.0

    @property
    def is_ambiguous(self) -> bool:
        return self.mark is None and self.point != self.comma


def _value(digits: str, power: str, decimal: str) -> float | None:
    mark, other = _MARKS[decimal]
    if other in digits:
        # Nobody groups the thousands before an exponent.
        if power or not _GROUPED[decimal].fullmatch(digits):
            return None
        digits = digits.replace(other, "")
    if digits.count(mark) > 1:
        return None
    return float(f"{digits.replace(mark, '.')}e{power or 0}")


@lru_cache(maxsize=16384)
def _written(text: str) -> Written | None:
    if _PLAIN.fullmatch(text):
        value = float(text) + 0.0
        return Written(value, None if "." in text else value, "", "")
    if not text.isascii():
        text = _SUPERSCRIPT.sub(r"^\g<0>", text)
    match = _NUMBER.fullmatch(text.translate(_SAME).strip())
    if not match:
        return None
    power = (match["e"] or match["raised"] or match["flat"] or match["alone"] or "").replace(
        " ", ""
    )
    digits = match["digits"] or "1"
    plain = digits.replace(" ", "").replace("'", "")
    point, comma = (_value(plain, power, mark) for mark in _MARKS)
    if point is None and comma is None:
        return None
    if match["sign"] == "-":
        point, comma = (None if each is None else 0.0 - each for each in (point, comma))
    return Written(point, comma, match["bound"] or "", match["unit"])


def written(text: str) -> Written | None:
    """The number that a text begins with, or None."""
    return _written(text) if 0 < len(text) <= _LONGEST else None


def is_number(text: str) -> bool:
    """Whether a text is a number or a limit, and nothing more."""
    number = written(text)
    return number is not None and not number.unit


def quoted(text: str) -> str:
    """A cell's text, short enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:39]}…")


def decimal_question(
    text: str, number: Written, file: str | None = None, line: int | None = None
) -> AmbiguousInput:
    return AmbiguousInput(
        f"{quoted(text)} is ambiguous: is the decimal mark a point or a comma?",
        "decimal",
        [Choice("point", f"it is {number.point:g}"), Choice("comma", f"it is {number.comma:g}")],
        file=file,
        line=line,
    )


def value_of(text: str, number: Written, decimal: str | None) -> float:
    """With no `decimal`, the number's own form decides; `1.234` has a decimal point."""
    if decimal is None and number.is_ambiguous and "," in text:
        raise decimal_question(text, number)
    value = number.comma if (decimal or number.mark) == "comma" else number.point
    if value is None:
        raise InputError(f"{quoted(text)} is not a number with a decimal {decimal}")
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value


def parse_number(text: str, decimal: str | None = None) -> float:
    """The value of `1.0E+07`, `1,0E7`, `1×10^7` or `10,000,000`. `decimal` is point or comma."""
    number = written(text.strip())
    if number is None or number.unit or number.bound:
        raise InputError(f"{quoted(text.strip())} is not a number")
    return value_of(text.strip(), number, decimal)
