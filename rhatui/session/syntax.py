"""TOML text to plain values, with the line and the likely cause of a slip."""

import re
import tomllib
from typing import Any

from rhatui.errors import InputError
from rhatui.limits import MAX_NESTING

STRING = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}'
    r"|'''(?:[^']|'(?!''))*+'{3,5}"
    r'|"(?:[^"\\\n]|\\.)*+"'
    r"|'[^'\n]*+'"
)
# An unclosed quote takes the rest of its line, or each quote after it would search again.
_STRING_OR_COMMENT = re.compile(rf"{STRING}|[#\"'][^\n]*", re.DOTALL)
_LONG_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{MAX_NESTING}}}")
_LONG_WORD = re.compile(r"\b\w{500}")
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_DECIMAL_COMMA = "write numbers with a decimal point and no thousands separator, as in 1200.5"
# Looked for in the faulty line, outside its strings and comments.
_HINTS = (
    ("^(<{7}|={7}|>{7})", "a merge conflict is still marked here"),
    ("[“”„‘’«»]", 'use straight quotes, as in "100mil"'),
    ("[−–]", "use a plain hyphen as the minus sign"),
    ("[\xa0\u2000-\u200b\u202f\ufeff]", "it holds an invisible character or an unusual space"),
    (r"=\s*[-+]?\d+,\d", _DECIMAL_COMMA),
    (r"(=|[\[,])\s*[-+]?\.\d|\d\.(?!\d)", "a decimal point needs a digit on each side, as in 0.5"),
    (r"\d\s*[x×*]\s*10|10\^", "write powers of ten as in 1e7"),
    (r"(?i:=\s*(?-i:(?!true|false))(true|false|yes|no)\b)", "write true or false, in lower case"),
    (r"[\[,=]\s*>\s*\d", "devices that survived go in survived_krad, without the >"),
    (r"=\s*[\d.]+\s*%", "write a fraction, such as 0.95"),
    (
        r"=\s*(?!true|false)([^\W\d]|[\d.]+\s*(?![eE][-+]?\d)[^\W\d])",
        'text needs quotes, as in "100mil", and a number takes no unit',
    ),
    (r"^\s*\w+\s*:", "write key = value"),
    (r"=\s*$", "the value is missing"),
)
_PLAIN_WORDS = {
    "Cannot overwrite a value": "this key is given twice",
    "Unclosed array": "a list lacks a comma or its closing ], here or on the line above",
    "Unclosed inline table": "a { … } lacks a comma or its closing }, and must stay on one line",
    "Illegal character '\\n'": "a text lacks its closing quote",
    "Unescaped '\\' in a string": "write \\\\ for a backslash, or put the text in 'single quotes'",
}


def _check_limits(text: str) -> None:
    """The parser recurses on brackets, and takes quadratic time over dotted keys and digits."""
    bare = _STRING_OR_COMMENT.sub(lambda match: "\n" * match[0].count("\n"), text)
    if word := _LONG_WORD.search(bare):
        raise InputError(
            "a number or key is hundreds of characters long",
            line=bare.count("\n", 0, word.start()) + 1,
        )
    too_deep = _LONG_KEY.search(bare)
    depth = 0
    for bracket in re.finditer(r"[][{}]", bare):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_NESTING:
            too_deep = bracket
            break
    if too_deep:
        raise InputError(
            f"tables and lists are nested more than {MAX_NESTING} deep",
            line=bare.count("\n", 0, too_deep.start()) + 1,
        )


def _explained(error: tomllib.TOMLDecodeError, text: str) -> InputError:
    place = _PLACE.fullmatch(str(error))
    assert place
    lines = text.rstrip("\n").split("\n")
    number = min(int(place[2] or len(lines)), len(lines))
    bare = _STRING_OR_COMMENT.sub('""', lines[number - 1][:2000].split(" #")[0])
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, bare)), None)
    cause = hint or _PLAIN_WORDS.get(place[1]) or place[1][0].lower() + place[1][1:200]
    column = f" at column {place[3]}" if place[3] else ""
    return InputError(f"not valid TOML{column}: {cause}", line=number)


def parse_toml(text: str) -> dict[str, Any]:
    _check_limits(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _explained(error, text) from None
