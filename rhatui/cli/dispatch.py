"""Runs a command, and turns whatever goes wrong into one message and an exit status."""

import importlib
import os
import shlex
import sys

import click

from rhatui.analysis.wording import with_stop
from rhatui.cli.flags import flag
from rhatui.cli.output import tell
from rhatui.errors import AmbiguousInput, InputError

BAD_INPUT = 2
OUR_FAULT = 3
INTERRUPTED = 130
BROKEN_PIPE = 141


def _how_to_settle(question: AmbiguousInput) -> str:
    option = flag(question.option)
    answers = [
        f"{option} {shlex.quote(value)}" + (f" ({meaning})" if meaning not in ("", value) else "")
        for value, meaning in question.choices
    ]
    return f"{with_stop(question)} Settle it with {', or '.join(answers) or option}"


def dispatch(name: str, arguments: list[str]) -> int:
    """A command's function returns its exit status, or None for 0."""
    program = "rhatui" if name == "app" else f"rhatui {name}"
    try:
        command: click.Command = importlib.import_module(f"rhatui.cli.{name}").command
        with command.make_context(
            program, arguments, help_option_names=["-h", "--help"]
        ) as context:
            return command.invoke(context) or 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        tell(f"{program}: {error.format_message()} (see {program} --help)")
    except AmbiguousInput as question:
        tell(f"{program}: {_how_to_settle(question)}")
    except InputError as error:
        tell(f"{program}: {error}")
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python would report the closed pipe again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        if os.environ.get("RHATUI_TRACEBACK"):
            raise
        tell(
            f"{program}: a fault of the program, not of your input: {error!r}. "
            "Run it with RHATUI_TRACEBACK=1 for details to report."
        )
        return OUR_FAULT
    return BAD_INPUT
