"""`rhatui [FILE]`: the app."""

import gc
import os
import sys
from pathlib import Path

import click

from rhatui.ascii import needs_ascii
from rhatui.cli import COMMANDS
from rhatui.errors import InputError, suggestion


@click.command()
@click.argument("file", required=False, type=click.Path(path_type=Path, readable=False))
@click.option("--ascii", "plain", is_flag=True, help="Draw with plain ASCII only.")
@click.option("--theme", default="", help="dark, light, high-contrast, monochrome, or your own.")
def command(file: Path | None, plain: bool, theme: str) -> int:
    """Open the app, on a session or a data file if one is given."""
    # A session that does not exist yet is one about to be started.
    if file and not file.exists() and file.suffix != ".toml":
        raise InputError(
            f"no such file or command{suggestion(str(file), COMMANDS)}", file=str(file)
        )
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        raise InputError("the app needs a terminal (use ssh -t); rhatui --help lists the commands")

    # Textual draws on a timer, whose default period is half the time that a slider's key may take.
    os.environ.setdefault("TEXTUAL_FPS", "1000")
    # Imports make no garbage worth looking for. The app turns this on again when they are done.
    gc.disable()

    from rhatui.tui.app import run_app

    return run_app(file, plain or needs_ascii(sys.stderr), theme)
