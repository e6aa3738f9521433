"""Record the public interface for a release: `python -m tools.record_interface`.

A test requires every name in every record to be there still, so an old record is never edited.
"""

import importlib
import json
from collections.abc import Iterator
from typing import Any

import click

from rhatui import __version__, api
from rhatui.cli import COMMANDS
from rhatui.session.fields import fields_of
from rhatui.session.record import Record
from tests.helpers import ROOT, rhatui

RECORDS = ROOT / "tests" / "released"
# Between them these give every command's JSON, with few nulls to hide the keys under them.
CALLS = (
    "fit samples/sram_seu.csv",
    "estimate --sigma-sat-cm2 1e-4",
    "env --orbit iss",
    "rate samples/sram_seu.csv --proton-data samples/sram_proton_log.csv --orbit iss",
    "mitigate --scheme tmr --rate-per-day 0.01 --scrub-hours 1 --recovery-s 30",
    "plan fluence --sigma-cm2 1e-7",
    "plan devices",
    "plan run samples/sram_seu.csv",
    "tid samples/tl084_lot.csv --compare-orbits",
    "population --units 100 --krad-per-year 0.1 --hardness-krad 10 --years 5",
    "seb --volts 1600",
    "soa samples/mosfet_soa_runs.csv --let 37 --volts 60",
    "atlas --location LAR/barrel --part cots --lot unknown --events 12 --fluence-per-cm2 1e11",
    "check samples/payload_board.toml --compare",
)


def _flags(name: str, command: click.Command) -> Iterator[str]:
    yield from (f"{name} {flag}" for each in command.params for flag in each.opts if flag[0] == "-")
    for inner, each in getattr(command, "commands", {}).items():
        yield from _flags(f"{name} {inner}", each)


def _keys(path: str, value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", each)
    elif isinstance(value, list):
        for each in value:
            yield from _keys(f"{path}[]", each)


def interface() -> dict[str, list[str]]:
    """The flags, the JSON keys, and the library's names with its records' fields."""
    names: dict[str, set[str]] = {"flags": set(), "json": set(), "library": set(api.__all__)}
    for name in ("app", *COMMANDS):
        names["flags"].update(_flags(name, importlib.import_module(f"rhatui.cli.{name}").command))
    for call in CALLS:
        words = [str(ROOT / word) if word.startswith("samples/") else word for word in call.split()]
        command = " ".join(words[: 1 + (words[0] == "plan")])
        names["json"].update(_keys(command, json.loads(rhatui(*words, "--json").out)))
    for name in api.__all__:
        if isinstance(kind := getattr(api, name), type) and issubclass(kind, Record):
            names["library"].update(f"{name}.{key}" for key in fields_of(kind))
    return {kind: sorted(found) for kind, found in names.items()}


if __name__ == "__main__":
    (RECORDS / f"{__version__}.json").write_text(json.dumps(interface(), indent=0) + "\n")
