"""The `rhatui` command. Nothing heavy is imported until a command needs it."""

import sys

from rhatui import __version__

# Each is the `command` of the module of that name.
COMMANDS = {
    "fit": "Fit a Weibull curve to a heavy-ion log",
    "estimate": "Estimate a latch-up curve from one cross-section or onset",
    "env": "Ion and proton spectra, and dose against depth",
    "rate": "Event rate and mission probability",
    "mitigate": "Residual rate with error correction or voting, and availability",
    "plan": "The fluence, devices or next run that a claim needs",
    "tid": "Failure probability from dose, and the shield or life for a target",
    "population": "Reliability, failures and spares among many units",
    "seb": "Burnout rate of a power device, and its derated voltage",
    "soa": "Heavy-ion safe operating area",
    "atlas": "The ATLAS radiation tolerance criteria",
    "check": "Judge every part of a session against its requirements",
    "report": "Write a session's review report",
}

USAGE = """\
Usage: rhatui [--ascii] [--theme NAME] [FILE]
       rhatui COMMAND [OPTIONS] [--json]

Radiation hardness assurance, offline. With no command it opens the app, on a
session or a data file if one is given.

Commands:
{commands}

Options:
  --ascii       Draw with plain ASCII only
  --theme NAME  dark, light, high-contrast, monochrome, or one of your own
  --version     Show the version
  --help        Show this, or after a command, its options

Exit status: 0 done; 1 a requirement is not met or not shown; 2 bad input;
3 a fault of the program.
"""


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    if arguments in (["--help"], ["-h"]):
        commands = "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items())
        sys.stdout.write(USAGE.format(commands=commands))
        return 0
    if arguments == ["--version"]:
        print(f"rhatui {__version__}")
        return 0

    from rhatui.cli.dispatch import dispatch

    if arguments and arguments[0] in COMMANDS:
        return dispatch(arguments[0], arguments[1:])
    return dispatch("app", arguments)


def main() -> None:
    sys.exit(run(sys.argv[1:]))
