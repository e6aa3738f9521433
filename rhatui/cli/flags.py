"""Options to the fields of a record, with errors that name the flag."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import click

from rhatui.errors import InputError
from rhatui.session.fields import with_value
from rhatui.session.record import Record

R = TypeVar("R", bound=Record)
F = TypeVar("F", bound=Callable[..., Any])


def _whole(text: str | int) -> int:
    """Counts are often written as 1e6, which `int` refuses."""
    if not float(text).is_integer():
        raise ValueError(f"{text} is not a whole number")
    return int(float(text))


WHOLE = click.types.FuncParamType(_whole)
WHOLE.name = "integer"


def flag(option: str) -> str:
    """`--area-cm2` for `area_cm2`."""
    return "--" + option.replace("_", "-")


def is_typed(value: Any) -> bool:
    """Whether an option with no default was given. A 0 counts."""
    return value is not None and value is not False and value != ()


def add_options(command: F, options: Sequence[Callable[[F], F]]) -> F:
    """As if they stood above it as decorators, in this order."""
    for option in reversed(options):
        command = option(command)
    return command


@contextlib.contextmanager
def naming_flags(option_of: Mapping[str, str]) -> Iterator[None]:
    """Makes an error about a record's key speak of the option that sets it."""
    try:
        yield
    except InputError as error:
        if error.key and error.key in option_of:
            error.key = flag(option_of[error.key])
        raise


def with_options(record: R, options: Mapping[str, Any], option_of: Mapping[str, str]) -> R:
    """`record` with each key of `option_of` set from its option, if that was given."""
    with naming_flags(option_of):
        for key, option in option_of.items():
            if options[option] is not None:
                record = with_value(record, key, options[option])
    return record


def resolved(record: Record, option_of: Mapping[str, str]) -> dict[str, Any]:
    """The record's values under their options' names, for a command's `inputs`."""
    return {option: getattr(record, key) for key, option in option_of.items()}
