"""The base of every input, and the words in which a setting is declared."""

import tomllib
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import msgspec

from rhatui.orbits import parse_orbit
from rhatui.units import parse_shield_mm

UNKNOWN_KEY = "unknown key"


class Setting(NamedTuple):
    """What forms and messages call a field, and what it is for."""

    label: str
    help: str = ""


class Within(NamedTuple):
    """The range of a number. `open` leaves out both ends."""

    low: float
    high: float
    open: bool = False


class Parsed(NamedTuple):
    """A text that is valid when `parse` raises no InputError."""

    parse: Callable[[str], object]


class Rejected(NamedTuple):
    """A key that is unknown, or whose value is unusable. It is kept, and saved as it came."""

    key: str
    # The value as a TOML document with the one key `value`, which makes any value hashable.
    toml: str
    cause: str

    @property
    def value(self) -> Any:
        return tomllib.loads(self.toml)["value"]

    @property
    def is_unknown_key(self) -> bool:
        return self.cause.startswith(UNKNOWN_KEY)

    @property
    def code(self) -> str:
        """Of the warning that reports it."""
        return "unknown_key" if self.is_unknown_key else "bad_value"


class Record(msgspec.Struct, frozen=True, kw_only=True, cache_hash=True):
    """An immutable, hashable piece of a session, so that it can be a cache key or an undo step.

    A field whose value was rejected holds its default; `rejected` says what was there.
    """

    rejected: tuple[Rejected, ...] = ()


# Far beyond any real figure, and small enough that no product of inputs overflows.
HUGE = 1e30
TINY = 1e-30

Number = Annotated[float, Within(-HUGE, HUGE)]
Positive = Annotated[float, Within(TINY, HUGE)]
NonNegative = Annotated[float, Within(0, HUGE)]
Fraction = Annotated[float, Within(0, 1, open=True)]
Share = Annotated[float, Within(TINY, 1)]
Confidence = Annotated[float, Within(0.5, 0.999999)]
Count = Annotated[int, Within(0, 1e15)]
Quantity = Annotated[int, Within(1, 1e15)]
Shield = Annotated[str, Parsed(parse_shield_mm)]
OrbitText = Annotated[str, Parsed(parse_orbit)]
# Names with their texts, in order; a table in the file.
Labels = tuple[tuple[str, str], ...]
