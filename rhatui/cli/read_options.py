"""The options that settle how a table is read."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import click

from rhatui.cli.flags import F, add_options
from rhatui.readers.reading import ReadOptions

_RAW_OR_EFFECTIVE = click.Choice(["raw", "effective"])
_TABLE = (
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        help="Use only the rows with this value, such as Vs=2.4. Can be repeated.",
    ),
    click.option(
        "--column",
        multiple=True,
        metavar="ROLE=HEADER",
        help="Name a column by its header or number, such as fluence=3. Can be repeated.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of an xlsx workbook."),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="The decimal mark, where the file leaves it open.",
    ),
)
_LOG = (
    click.option(
        "--events", metavar="COLUMN", help="The column of counts, or of cross-sections, to use."
    ),
    click.option(
        "--let-is", type=_RAW_OR_EFFECTIVE, help="Whether tilted runs' LET is already corrected."
    ),
    click.option(
        "--fluence-is",
        type=_RAW_OR_EFFECTIVE,
        help="Whether tilted runs' fluence is already corrected.",
    ),
    click.option(
        "--let-per", type=click.Choice(["mg", "g"]), help="Whether LET is MeV cm2 per mg or per g."
    ),
)


def table_options(command: F) -> F:
    """The options of every command that reads a table."""
    return add_options(command, _TABLE)


def log_options(command: F) -> F:
    """The options of a command that reads a beam log."""
    return table_options(add_options(command, _LOG))


def read_options(options: Mapping[str, Any]) -> ReadOptions:
    """Whichever of a command's options are for the readers."""
    names = (field.name for field in dataclasses.fields(ReadOptions))
    return ReadOptions(**{name: options[name] for name in names if options.get(name) is not None})
