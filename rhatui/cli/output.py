"""What a command prints: a short readable result, or one strict JSON object."""

import json
import shutil
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TextIO

import click

from rhatui import __version__
from rhatui.analysis.plain import plain_result
from rhatui.ascii import needs_ascii, to_ascii
from rhatui.errors import Notice, unique
from rhatui.units import printable

if TYPE_CHECKING:
    from rhatui.report.blocks import Block

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def _write(stream: TextIO, text: str) -> None:
    stream.write(to_ascii(text) if needs_ascii(stream) else text)
    stream.flush()


def tell(message: str) -> None:
    """One line on standard error."""
    _write(sys.stderr, printable(message) + "\n")


def emit(
    as_json: bool,
    *,
    inputs: Mapping[str, Any],
    result: Mapping[str, Any],
    warnings: Iterable[Notice],
    blocks: Callable[[], Iterable["Block"]],
) -> None:
    """Print a command's result. Call it last: after an error standard output must be empty."""
    notices = unique(warnings)
    if as_json:
        whole = plain_result({"version": __version__, "inputs": inputs, **result}, notices)
        _write(sys.stdout, json.dumps(whole, indent=2, allow_nan=False) + "\n")
        return

    from rhatui.report.text import as_text

    width = max(shutil.get_terminal_size((100, 24)).columns - 1, 60)
    spell = to_ascii if needs_ascii(sys.stdout) else str
    _write(sys.stdout, as_text(blocks(), width, spell))
    for notice in notices:
        tell(f"warning: {notice.message} [{notice.code}]")
