"""The one input error and the one coded warning."""

from collections.abc import Iterable
from typing import NamedTuple


class InputError(ValueError):
    """Input that cannot be used, with as much as is known of where it stands."""

    def __init__(
        self,
        cause: str,
        *,
        file: str | None = None,
        line: int | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line
        self.key = key

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line else None
        place = ", ".join(filter(None, (self.file, line, self.key)))
        return f"{place}: {self.cause}" if place else self.cause


class Choice(NamedTuple):
    """One answer to an `AmbiguousInput`: the option's value, and what it means."""

    value: str
    meaning: str


class AmbiguousInput(InputError):
    """Input with several readings. The app asks; a command names the option that settles it.

    `option` is a field of `ReadOptions`, and with dashes a command-line option. With no
    `choices` the answer is free text.
    """

    def __init__(
        self,
        cause: str,
        option: str,
        choices: Iterable[Choice] = (),
        *,
        file: str | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(cause, file=file, line=line)
        self.option = option
        self.choices = tuple(choices)


class Notice(NamedTuple):
    """A warning on a result: a stable code, and what is wrong and what to do about it."""

    code: str
    message: str


def unique(*groups: Iterable[Notice]) -> tuple[Notice, ...]:
    """The notices of several results together, each once, in order."""
    return tuple(dict.fromkeys(notice for group in groups for notice in group))


def suggestion(word: str, known: Iterable[str], count: int = 1) -> str:
    """A clause that offers the nearest known words, or nothing when none is near."""
    import difflib

    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold(), by_folded, n=count, cutoff=0.5)
    return f"; did you mean {' or '.join(repr(by_folded[name]) for name in near)}?" if near else ""
