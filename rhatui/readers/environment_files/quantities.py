"""The units of environment files, in all their spellings. None means that a text states none."""

import math
import re
from collections.abc import Mapping

from rhatui.readers.tables.headers import plain
from rhatui.units import DAYS_PER_YEAR, SECONDS_PER_DAY, parse_shield_mm

PER_CM2_S = SECONDS_PER_DAY
PER_M2_S_SR = 4 * math.pi * SECONDS_PER_DAY / 1e4

_LONGEST = 300
_DAYS = {
    "s|sec|secs|seconds?": 1 / SECONDS_PER_DAY,
    "min|minutes?": 1 / 1440,
    "h|hr|hours?": 1 / 24,
    "d|days?|jours?|tage?": 1.0,
    "months?": DAYS_PER_YEAR / 12,
    "y|yrs?|years?|jahre?": DAYS_PER_YEAR,
}
_TIME = rf"(?<![a-z'(])({'|'.join(_DAYS)})(?![a-z])"
_SPAN = re.compile(rf"(?<![\w.,^-])(\d+(?:\.\d*)?(?:e[-+]?\d+)?)[ -]?{_TIME}")
_LET_UNIT = re.compile(r"mev\W*(?:cm2\W*(m?g)(?:-1)?|(m?g)(?:-1)?\W*cm-?2)")


def _spelt(text: str) -> str:
    """`m!u-2!n`, `m⁻²` and `M^-2` all as `m-2`."""
    spaced = plain(text[:_LONGEST]).replace("−", "-").replace("_", " ")
    return re.sub(r"![un]|\^|\*\*|[{}]", "", spaced)


def _days_in(unit: str) -> float:
    return next(days for names, days in _DAYS.items() if re.fullmatch(names, unit))


def span_days(text: str) -> float | None:
    """`15 year(s)`, `14572 min`."""
    match = _SPAN.search(_spelt(text))
    return (float(match[1]) * _days_in(match[2]) or None) if match else None


def per_days(text: str) -> float | None:
    """The time that a quantity is counted over: `rad/year`, `cm-2s-1`, `cm-2 in 5 years`."""
    match = re.search(_TIME, _spelt(text))
    return span_days(text) or (_days_in(match[1]) if match else None)


def per_area(text: str) -> float | None:
    """The factor to a fluence per cm² from all directions."""
    spelt = _LET_UNIT.sub(" ", _spelt(text))
    area = re.search(r"(?<![a-z])(c?m)-?2", spelt)
    if not area:
        return None
    sky = 4 * math.pi if re.search(r"(?<![a-z])(?:sr|str|ster\w*)(?![a-z])", spelt) else 1.0
    return sky * (1.0 if area[1] == "cm" else 1e-4)


def flux_factor(text: str) -> float | None:
    """The factor to an omnidirectional flux per cm² per day."""
    area, days = per_area(text), per_days(text)
    return area / days if area and days else None


def thickness_factor(text: str) -> float | None:
    """The factor to millimetres of aluminium."""
    spelt = re.sub(r"g\W*cm-?2", "g/cm2", _spelt(text))
    match = re.search(r"(?<![a-z])(g/cm2|mm|cm|um|mils?|in(?=ch|\W*$))(?:ch\w*)?(?![a-z])", spelt)
    return parse_shield_mm(f"1{match[1]}") if match else None


def dose_rate_days(text: str) -> float | None:
    """The time in a dose rate within a sentence: `doses are in krad(Si) per year`."""
    match = re.search(rf"(?:rads?|gy|dose)(?: ?\(\w+\))? ?(?:/ ?|per ){_TIME}", _spelt(text))
    return _days_in(match[1]) if match else None


def percentile_in(text: str) -> float | None:
    """`95 %`, `CL_95`, `p95`, `95th` or `median`, as a fraction."""
    spelt, number = _spelt(text), r"(\d\d?(?:\.\d+)?)(?!\d)"
    match = re.search(rf"\b(?:cl|p) ?{number}|(?<![\d.]){number} ?(?:%|th\b|percentile)", spelt)
    if match:
        return float(match[1] or match[2]) / 100 or None
    return 0.5 if "median" in spelt else None


def unit_text(factor: float, units: Mapping[str, float]) -> str:
    """The unit that has this factor, or else a multiple of the first, whose factor is 1."""
    named = (name for name, own in units.items() if math.isclose(factor, own))
    return next(named, f"{factor:.4g} × {next(iter(units))}")
