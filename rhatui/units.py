"""Units as people type them, and numbers as they should read them."""

import math
import re

from rhatui.errors import InputError

DAYS_PER_YEAR = 365.25
SECONDS_PER_DAY = 86400.0
# One FIT is one failure in 1e9 hours.
FIT_PER_DAILY_RATE = 1e9 / 24
ALUMINIUM_G_PER_CM3 = 2.70
MAX_SHIELD_MM = 1000.0
MISSING = "–"

_MM_PER_SHIELD_UNIT = {
    "mm": 1.0,
    "cm": 10.0,
    "um": 1e-3,
    "mil": 0.0254,
    "mils": 0.0254,
    "in": 25.4,
    "g/cm2": 10 / ALUMINIUM_G_PER_CM3,
}
_SHIELD = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(\D.*?)?(?:al)?")
# C0 and C1 controls, the marks that reorder or break a line, and lone surrogates.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def parse_shield_mm(text: str) -> float:
    """Millimetres of aluminium in `100mil`, `2.54 mm` or `0.686g/cm2`."""
    plain = re.sub(r"[\s^]", "", text.lower()).translate(str.maketrans("²µμ", "2uu"))
    match = _SHIELD.fullmatch("0mm" if plain == "0" else plain)
    if not match or match[2] not in _MM_PER_SHIELD_UNIT:
        raise InputError(
            f"{text!r} is not a thickness with a unit; write 100mil, 2.54mm or 0.686g/cm2"
        )
    shield_mm = float(match[1]) * _MM_PER_SHIELD_UNIT[match[2]]
    if not 0 <= shield_mm <= MAX_SHIELD_MM:
        raise InputError(f"a shield must be from 0 to {MAX_SHIELD_MM:g} mm thick, not {text!r}")
    return shield_mm


def figures(value: float | None, unit: str = "") -> str:
    """Three significant figures and a unit: `0.0250`, `182 krad`, `2.82e-4 /day`."""
    if value is None or math.isnan(value):
        return MISSING
    if value == 0 or math.isinf(value):
        text = f"{value + 0.0:g}"
    else:
        mantissa, power = f"{value:.2e}".split("e")
        exponent = int(power)
        if -2 <= exponent <= 3:
            text = f"{float(f'{mantissa}e{power}'):.{max(2 - exponent, 0)}f}"
        else:
            text = f"{mantissa}e{exponent}"
    return f"{text} {unit}" if unit else text


def chance(probability: float | None) -> str:
    """A probability, never rounded up to certainty."""
    return "> 0.999" if probability is not None and probability > 0.999 else figures(probability)


def as_typed(value: float) -> str:
    """An input shown with all its digits and no more: `41`, `1.2`, `1e7`."""
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:.12g}"
    mantissa, _, power = f"{value:.11e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}" if power else mantissa


def percent(fraction: float | None) -> str:
    """A share or a confidence: `95 %`, `99.9 %`, `0.04 %`."""
    if fraction is None:
        return MISSING
    text = f"{100 * fraction:.3g}"
    # Rounding must not turn "nearly all" into "all".
    if text == "100" and fraction < 1:
        text = f"{100 * fraction:.6g}" if fraction <= 0.999999 else "> 99.9999"
    return f"{text} %"


def duration(days: float | None) -> str:
    """A time in the unit that suits it."""
    if days is None:
        return MISSING
    units = (("year", 1 / DAYS_PER_YEAR), ("day", 1.0), ("hour", 24.0), ("minute", 1440.0))
    for unit, per_day in units:
        if (count := days * per_day) >= 1 - 1e-9:
            is_whole = count < 1000 and abs(count - round(count)) < 1e-9
            return counted(round(count), unit) if is_whole else figures(count, f"{unit}s")
    return figures(days * SECONDS_PER_DAY, "s")


def counted(count: int, noun: str) -> str:
    """`1 run`, `3 runs`."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would obey."""
    return _CONTROL.sub(lambda match: " " if match[0] in "\t\r\n" else "\ufffd", text)
