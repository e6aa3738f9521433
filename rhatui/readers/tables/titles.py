"""Values that a table's title lines give, such as `Fluence: 1.2e12 p/cm2` or `Min = 45`."""

import re
from collections.abc import Iterable, Iterator

from rhatui.errors import InputError
from rhatui.readers.numbers import Written, value_of, written
from rhatui.readers.tables.cells import rounded
from rhatui.readers.tables.measures import ENERGY, Measure

_LONGEST = 500
# What stands before the number makes it a bound, or one of several.
_ENERGY = (
    r"(?P<before>[<>≤≥] ?|\d ?(?:[-–/]|, |to|and) ?|(?:to|above|below|from) )?"
    r"(?<![\w.,])(?P<number>\d[\d.,]{0,12}) ?(?P<unit>[kMG]eV)\b(?![·./* ]?cm)"
)


def numbers_after(title: str, words: str) -> Iterator[tuple[str, Written]]:
    """Each number that follows one of the words: what stands between, and the number."""
    pattern = (
        rf"(?<![a-z])(?:{words})(?![a-z])\.?((?: ?[(\[][^()\[\]]*[)\]])?(?: of| is| was)?)[ :=]*"
    )
    for match in re.finditer(pattern, title[:_LONGEST], re.I):
        if number := written(title[match.end() :][:60]):
            yield match[1], number


def title_value(number: Written, decimal: str | None = None) -> float | None:
    """A title's number. Without the table's `decimal` mark, `1,234` has no value."""
    is_doubtful = number.is_ambiguous and (number.point or 0) ** 2 > (number.comma or 0) ** 2
    if number.is_ambiguous and decimal:
        return value_of("", number, decimal)
    try:
        return None if is_doubtful else value_of("", number, None)
    except InputError:
        return None


def stated_value(titles: Iterable[str], words: str, measure: Measure) -> tuple[float, str] | None:
    """The one value that the titles give after these words, with its title."""
    found = {}
    for title in titles:
        for between, number in numbers_after(title, words):
            value = title_value(number)
            unit = re.split(r"[,;]| (?!/|cm)", number.unit)[0]
            scale = measure.scale(between, unit) or measure.scale(between)
            # A range or a list, such as `30 to 200`, is not one value.
            is_several = re.match(r"(?:[-–,/]|to|and) ?\d", number.unit)
            if value is None or scale is None or number.bound or is_several:
                return None
            found[rounded(value * scale)] = title
    return found.popitem() if len(found) == 1 else None


def energies_in(titles: Iterable[str]) -> list[float]:
    """The distinct energies that the titles give in MeV, as in `60 MeV protons`."""
    found = set()
    for title in titles:
        for match in re.finditer(_ENERGY, title[:_LONGEST]):
            number, scale = written(match["number"]), ENERGY.scale("", match["unit"])
            value = number and title_value(number)
            if match["before"] or value is None or scale is None:
                return []
            found.add(rounded(value * scale))
    return sorted(found)
