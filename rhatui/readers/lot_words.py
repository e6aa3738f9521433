"""The words of total-dose reports: dose steps, anneals, controls, bias and limits."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rhatui.readers import roles
from rhatui.readers.numbers import Written, written
from rhatui.readers.tables import measures
from rhatui.readers.tables.cells import rounded
from rhatui.readers.tables.headers import Role, words_of
from rhatui.readers.tables.titles import numbers_after, title_value

_DOSE = r"(?:(?:total|accumulated|cumulative|cumulated|ioni[sz]ing) )*(?:doses?|tid|dosis)"
_NOT_DOSE = r"rate|s|h|hr|min|sec|debit"
_DOSE_HINTS = r"doses?|tid|[km]?rads?|k?gy"
DOSE = Role("dose", "dose", rf"{_DOSE}(?: (?:level|step))?|[km]?rads?|k?gy", _DOSE_HINTS, _NOT_DOSE)
FAILURE = Role(
    "failure",
    "failure dose",
    rf"(?:first )?fail(?:ure|ed|ing|s)?(?: at)? (?:{_DOSE}|level|point)|(?:first )?failure"
    rf"|first fail(?:ed)?|fail(?:ed|s)? (?:at|by)|{_DOSE} (?:at|to|of) (?:first )?fail(?:ure)?"
    rf"|{_DOSE} fail(?:ure)?|fail(?:ed)? [km]?(?:rad|gy)(?: si)?|high(?: {_DOSE})?|hardness"
    r"|ausfalldosis|dose de defaillance",
    unless=_NOT_DOSE,
)
LAST_PASS = Role(
    "last_pass",
    "last dose passed",
    rf"last (?:pass(?:ed|ing)?|good|ok)(?: {_DOSE})?|(?:pass(?:ed|ing)?|survived) (?:{_DOSE}|at|to)"
    rf"|(?:pass(?:ed)?|survived) [km]?(?:rad|gy)(?: si)?|low(?: {_DOSE})?",
)
STATUS = Role(
    "status",
    "result",
    r"status|result|outcome|state|fail(?:ed)?|surviv(?:ed|or)|(?:right )?censored|suspended|event"
    r"|pass(?:ed)?(?: fail(?:ed)?)?|functional|working|alive",
    is_text=True,
)
GROUP = Role(
    "group",
    "bias condition",
    r"group|(?:bias|biasing)(?: (?:condition|mode))?|condition",
    is_text=True,
)
READING = Role("reading", "reading", r"reading|value|measurement|measured")
ROLES = (FAILURE, LAST_PASS, DOSE, STATUS, GROUP, roles.DEVICE, READING)

_DOSE_UNIT = r"(?:[kKMmc] ?)?(?:[Rr]ads?|RADS?|Gy|GY|gy)"
_STEP = re.compile(
    rf"(?<![\w.,])(\d[\d.,]{{0,15}}(?: \d{{3}})*(?:[eE][-+]?\d{{1,2}})?)[ _(\[]*({_DOSE_UNIT}|k\b)"
    r"(?!(?: ?\(\w+\))? ?/)"
)
_BEFORE = re.compile(
    r"(?:pre|before)(?: ?(?:rad|irrad\w*|test|tid|dose))?|init(?:ial)?|fresh|baseline"
)
_ANNEAL = re.compile(r"anneal|\bann\b|recuit|ag(?:e)?ing|rebound|\b\d+ ?(?:h|hrs?|hours?|days?)\b")
_CONTROL = re.compile(
    r"\b(?:ref|referen(?:ce|z)|control|ctrl|temoin|(?:un|non |not )irradiated)\d*\b"
)
_BIAS = re.compile(
    r"(?<![a-z])(?:(?:un|non?[- ])?(?:bias(?:ed)?|powered)(?: ?\d{1,2}(?=\)))?"
    r"|on|off|static|dynamic|grounded)(?![a-z])",
    re.I,
)
_LOWER = (
    r"min(?:imum)?(?: limit| spec)?|(?:lower|low)(?: spec)? limit|(?:limit|spec) (?:min|low)|lsl"
)
_UPPER = (
    r"max(?:imum)?(?: limit| spec)?|(?:upper|high)(?: spec)? limit|(?:limit|spec) (?:max|high)|usl"
)
_RANGE = re.compile(
    r"(?:limits?|spec\w*|range)[ :=]+(\S{1,20}) ?(?:to|\.\.+|…|–| - |and) ?(\S{1,20})", re.I
)
_RATE_UNIT = re.compile(r"(\w+) ?(?:\(\w+\))? ?/ ?(s|sec|min|h|hr|hour)\b")
_UNIT_NAMED = re.compile(rf"(?:\bin |\bunits?[ :=]+|[(\[])({_DOSE_UNIT})\b(?!(?: ?\(\w+\))? ?/)")


class Limits(NamedTuple):
    """A parameter's limits, and the title that gave them, less the limits."""

    min: float | None = None
    max: float | None = None
    parameter: str = ""
    units: tuple[str, ...] = ()


def is_anneal(text: str) -> bool:
    return _ANNEAL.search(words_of(text)) is not None


def is_before(text: str) -> bool:
    """Whether a step is the one before any dose."""
    return _BEFORE.fullmatch(words_of(text)) is not None


def is_control(text: str) -> bool:
    return _CONTROL.search(words_of(text)) is not None


def bias_in(name: str) -> str:
    """The bias condition in a device's name, such as `N° 2 (OFF)`."""
    match = _BIAS.search(name[:200])
    return match[0] if match else ""


def limit_side(name: str) -> str | None:
    """`min` or `max` for a row or a column named as a limit, and `either` for a bare `Limit`."""
    words = words_of(re.sub(r"\(.{0,12}\)", "", name[:100]))
    sides = (("min", _LOWER), ("max", _UPPER), ("either", r"(?:spec )?limits?|spec\w*"))
    return next((side for side, pattern in sides if re.fullmatch(pattern, words)), None)


def dose_in(header: str) -> str | None:
    """The dose that a header names with its unit, as in `Icc after 10 krad(Si)`."""
    match = _STEP.search(header[:200].replace("_", " "))
    return match and f"{match[1]} {'krad' if match[2] == 'k' else match[2]}"


def unit_in_titles(titles: Sequence[str]) -> str:
    """The dose unit that the titles name for the whole table, as in `Doses in Gy`."""
    units = {unit for title in titles for unit in _UNIT_NAMED.findall(title[:500])}
    return units.pop() if len(units) == 1 else ""


def _limit(titles: Sequence[str], words: str, decimal: str | None) -> tuple[float, str, str] | None:
    found = {}
    for title in titles:
        # Minutes are not a minimum.
        text = re.sub(r"(?:/|(?<=\d) ?)min\b(?! ?[=:])", " ", title[:500])
        for _, number in numbers_after(text, words):
            unit = number.unit.partition(" ")[0].rstrip(",;.)")
            value = title_value(number, decimal)
            if value is not None and measures.DOSE.in_header(unit) is None:
                found[value] = (value, "" if limit_side(unit) else unit, title)
    return found.popitem()[1] if len(found) == 1 else None


def limits_in(titles: Sequence[str], decimal: str | None) -> Limits:
    """The limits in lines such as `Dc (%) Min = 45.0 Max = 55.0` or `Limits: 45 to 55`."""
    lower, upper = (_limit(titles, words, decimal) for words in (_LOWER, _UPPER))
    if found := [each for each in (lower, upper) if each]:
        name = re.split(rf"(?<![a-z])(?:{_LOWER}|{_UPPER})(?![a-z])", found[0][2], flags=re.I)[0]
        units = tuple(unit for _, unit, _ in found if unit.isalpha())
        return Limits(lower and lower[0], upper and upper[0], _tidy(name), units)
    for title in titles:
        if match := _RANGE.search(title[:500]):
            ends = [written(each) for each in match.groups()]
            low, high = (each and title_value(each, decimal) for each in ends)
            is_dose = measures.DOSE.in_header(title[match.start() :]) is not None
            if low is not None and high is not None and low < high and not is_dose:
                return Limits(low, high, _tidy(title[: match.start()]))
    return Limits()


def _tidy(name: str) -> str:
    return name.replace(" . ", " ").strip(" #,;:-(")


def _rate(between: str, number: Written) -> float | None:
    match = _RATE_UNIT.search(f"{between} {number.unit}")
    value = title_value(number)
    krad = match and measures.DOSE.scale("", match[1])
    seconds = match and measures.DURATION.scale("", match[2])
    return rounded(1e3 * value * krad / seconds) if value and krad and seconds else None


def dose_rate_in(titles: Sequence[str]) -> float | None:
    """The test's dose rate in rad/s, where a title gives just one."""
    rates = {_rate(*found) for title in titles for found in numbers_after(title, "dose[ -]?rate")}
    rate = rates.pop() if len(rates) == 1 else None
    return rate if rate and 1e-12 < rate < 1e15 else None
