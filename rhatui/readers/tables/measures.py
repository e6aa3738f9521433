"""Units in headers and cells, as factors to the units that the records use."""

import re
from dataclasses import dataclass
from functools import lru_cache

from rhatui.readers.numbers import written
from rhatui.readers.tables.headers import plain
from rhatui.units import DAYS_PER_YEAR, FIT_PER_DAILY_RATE, SECONDS_PER_DAY

_LONGEST = 120
_POWER_OF_TEN = r"1(?:[.,]0+)?[eE][-+−]?\d{1,2}|10(?:\^|\*\*)[-+−]?\d{1,2}|10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}"
_MULTIPLIER = re.compile(
    rf"""(?:[(\[/,_]|\bin\ |\bof\ |^[^()\[\]@=<>]*\ )\ ?(?:1\ ?[x×*]\ ?)?
         (?P<plain>{_POWER_OF_TEN})
       | (?<![A-Za-z])[x×*]\ ?(?P<times>{_POWER_OF_TEN}|100+\b)
       | (?<![A-Za-z])[x×*]\ ?10(?P<flat>[-−]\d{{1,2}}|[1-9]\d?)(?!\d)
       | [(\[](?:10(?P<lost>[-−]\d{{1,2}}|[3-9]|1[0-5])\b(?=\ ?(?:[/#)\]]|ions|[cµu]m|[pn]/))
                 | [eE](?P<e>[-+]?\d{{1,2}})\b)
       | \ E(?P<bare>[-+]?\d{{1,2}})\b
       | \b(?P<word>[Mm]illion(?:s|en)?|Mio\b|M(?=\ ?ions|/cm)|k(?=\ ?ions|/cm))""",
    re.VERBOSE,
)
_BITWISE = re.compile(
    r"(?:/|m2 |(?:sigma|xs|section) ?)(?:[kmg]?bits?|[kmg]b)\b|bit-1|^ ?bit (?:cross|sigma|xs)"
)
_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6}
_SILICON_MG_PER_CM2_UM = 0.2329


def _spelt(text: str) -> str:
    """Units spelt one way. A small m before a dose unit is spelt out, as case is then lost."""
    text = re.sub(r"(?<![A-Za-z])m(?=rad|Gy)", "milli", text[:_LONGEST])
    text = plain(text).replace("−", "-").replace("^", "").replace("**", "")
    return re.sub(r"[\s_]+", " ", text).replace(" per ", "/").replace("/ ", "/")


@dataclass(frozen=True)
class Measure:
    """A kind of quantity, with the patterns of its units in the order to try them."""

    unit: str = ""
    units: tuple[tuple[str, float], ...] = ()
    # Whether values are far above 1 (1) or far below (-1), so that a header can carry a power of
    # ten, whose sign is then known.
    magnitude: int = 0
    # Thousands are usual, so `1.000` may be one.
    is_large: bool = False

    def in_header(self, header: str) -> float | None:
        """The factor of the unit that a text names, if it names one."""
        return _factor(self, header, whole=False)

    def scale(self, header: str, unit: str = "") -> float | None:
        """The factor for a cell with this unit after its number; None for a foreign unit."""
        unit = unit.rstrip("*†‡ ")
        if not unit:
            return (self.in_header(header) or 1.0) * multiplier(header, self.magnitude)
        if self.is_large and unit in _PREFIXES:
            return _PREFIXES[unit] * (self.in_header(header) or 1.0)
        return _factor(self, unit, whole=True)


@lru_cache(maxsize=1024)
def _factor(measure: Measure, text: str, whole: bool) -> float | None:
    spelt = _spelt(text)
    for pattern, factor in measure.units:
        if whole and re.fullmatch(rf"\(?(?:{pattern})\)?", spelt):
            return factor
        if not whole and re.search(rf"(?:(?<![a-z])|(?=/))(?:{pattern})(?![a-z])", spelt):
            return factor
    return None


@lru_cache(maxsize=1024)
def multiplier(header: str, magnitude: int) -> float:
    """The power of ten in `Fluence (1e6/cm2)`. Both `σ (1e-8)` and `σ × 1e8` mean 1e-8."""
    match = _MULTIPLIER.search(header[:_LONGEST])
    if not match or not (magnitude or match["times"]):
        return 1.0
    if match["word"]:
        return 1e3 if match["word"] == "k" else 1e6
    power = match["flat"] or match["lost"] or match["e"] or match["bare"]
    number = written(f"1e{power}" if power else match["plain"] or match["times"])
    value = (number and (number.point or number.comma)) or 1.0
    return 1 / value if magnitude and (value > 1) != (magnitude > 0) else value


_DOT = r"[ .·*x×-]?"
_COUNTED = r"(?:#|ions?|particles?|protons?|neutrons?|hadrons?|[pnh])? ?"
_TARGET = r"(?: ?\(?si(?:o2)?\)?)?"
_PER_BIT = rf"(?:/bit|/dev(?:ice)?|{_DOT}bit-1)?"


def _per_area(after: str) -> tuple[tuple[str, float], ...]:
    areas = (("cm", 1.0), ("mm", 100.0), ("m", 1e-4))
    return tuple(
        (rf"{_COUNTED}(?:/\(?{length}2|{length}-2){after}", factor) for length, factor in areas
    )


PLAIN = Measure()
COUNT = Measure(units=((r"events?|errors?|upsets?|bits?|pcs\.?|x", 1.0),), is_large=True)
LET_PER_GRAM = 1e-3
LET = Measure(
    "MeV·cm²/mg",
    (
        (rf"gev{_DOT}cm2/g|gev/\(?g/cm2\)?", 1.0),
        (rf"kev{_DOT}cm2/mg", 1e-3),
        (rf"mev{_DOT}cm2(?:[/ ]mg|{_DOT}mg-1)|mev/\(?mg(?:/cm2|{_DOT}cm-2)\)?|/mg", 1.0),
        (rf"mev{_DOT}cm2(?:[/ ]g|{_DOT}g-1)|mev/\(?g(?:/cm2|{_DOT}cm-2)\)?|/g(?:ram)?", 1e-3),
        (r"kev[/ ]um", 1e-3 / _SILICON_MG_PER_CM2_UM),
        (r"mev[/ ]um", 1 / _SILICON_MG_PER_CM2_UM),
        # One pC is 22.5 MeV in silicon.
        (r"pc[/ ]um", 22.5 / _SILICON_MG_PER_CM2_UM),
    ),
)
FLUENCE = Measure("per cm²", (*_per_area(""), ("ions|protons", 1.0)), 1, is_large=True)
FLUX = Measure(
    "per cm² and second",
    (
        (rf"{_COUNTED}/\(?cm2[ ./·*]min(?:ute)?\)?", 1 / 60),
        (rf"{_COUNTED}/\(?cm2[ ./·*]h(?:r|our)?\)?", 1 / 3600),
        *_per_area(r"(?:[ ./·*]s(?:ec)?(?:-1)?\)?)?"),
    ),
    1,
    is_large=True,
)
DURATION = Measure(
    "s",
    (
        (r"s|secs?|seconds?", 1.0),
        (r"ms", 1e-3),
        (r"mins?\.?|mn|minutes?", 60.0),
        (r"h|hrs?|hours?", 3600.0),
    ),
)
_AREAS = (("cm2", 1.0), ("um2|microns?2|sq um", 1e-8), ("mm2", 1e-2), ("nm2", 1e-14), ("m2", 1e4))
SIGMA = Measure(
    "cm²",
    (
        (r"cm2[/ ]mb(?:it)?", 1e-6),
        (r"cm2[/ ]kb(?:it)?", 1e-3),
        (r"cm2[/ ]gb(?:it)?", 1e-9),
        *((rf"(?:{area}){_PER_BIT}", factor) for area, factor in _AREAS),
        (r"barns?", 1e-24),
    ),
    -1,
)
ANGLE = Measure("degrees", ((r"°|o|deg\.?|degrees?", 1.0), (r"rad|radians?", 57.29577951308232)))
ENERGY = Measure("MeV", (("mev", 1.0), ("kev", 1e-3), ("gev", 1e3), ("ev", 1e-6)))
VOLTS = Measure("V", ((r"kv", 1e3), (r"mv", 1e-3), (r"v|vdc|volts?", 1.0)))
DOSE = Measure(
    "krad",
    tuple(
        (rf"(?:{unit}){_TARGET}", factor)
        for unit, factor in (
            ("millirads?", 1e-6),
            ("milligy", 1e-4),
            ("k ?rads?|kilorads?|kr", 1.0),
            ("m ?rads?|megarads?", 1e3),
            ("kgy", 100.0),
            ("mgy", 1e5),
            ("cgy", 1e-3),
            ("gy|grays?", 0.1),
            ("rads?", 1e-3),
        )
    ),
    1,
)
DOSE_GY = Measure("Gy", tuple((unit, 10 * factor) for unit, factor in DOSE.units), 1)
CHARGE = Measure(
    "C",
    (("fc", 1e-15), ("pc", 1e-12), ("nc", 1e-9), ("uc", 1e-6), ("c|coulombs?", 1.0)),
    -1,
)
MICRONS = Measure("µm", (("um|microns?", 1.0), ("nm", 1e-3), ("mm", 1e3), ("cm", 1e4)))
SHARE = Measure(units=(("%|percent", 0.01),))
RATE = Measure(
    "per day",
    (
        (r"(?:events? ?|1)?/(?:day|d)|day", 1.0),
        (r"(?:events? ?|1)?/(?:year|yr|y|a)|year", 1 / DAYS_PER_YEAR),
        (r"(?:events? ?|1)?/month", 12 / DAYS_PER_YEAR),
        (r"(?:events? ?|1)?/week", 1 / 7),
        (r"(?:events? ?|1)?/(?:hour|hr|h)|hour", 24.0),
        (r"(?:events? ?|1)?/(?:second|sec|s)", SECONDS_PER_DAY),
        (r"fit", 1 / FIT_PER_DAILY_RATE),
    ),
)
FIT = Measure(
    "FIT",
    (("fits?", 1.0), *((unit, rate * FIT_PER_DAILY_RATE) for unit, rate in RATE.units)),
    is_large=True,
)


def is_per_bit(header: str) -> bool:
    """Whether a cross-section's header says so, and does not just name a 12-bit device."""
    return _BITWISE.search(_spelt(header)) is not None
