"""`rhatui atlas`: the ATLAS radiation tolerance criteria at one location."""

from collections.abc import Mapping
from typing import Any, get_args

import click

from rhatui.cli.flags import WHOLE, flag, naming_flags, resolved, with_options
from rhatui.cli.output import emit, json_option
from rhatui.cli.read_options import read_options, table_options
from rhatui.errors import InputError, Notice
from rhatui.readers.reading import ReadOptions
from rhatui.session.atlas import Atlas, AtlasLocation, AtlasRun, EventKind
from rhatui.session.fields import encode, fields_of
from rhatui.session.mission import Mission

Table = tuple[AtlasLocation, ...]

_OPTION_OF = {key: key for key in fields_of(Atlas) if key != "runs"}


def _how_to_read(options: Mapping[str, Any]) -> ReadOptions:
    # Here --events is a count, not a column.
    return read_options({**options, "events": None})


def _own_table(options: Mapping[str, Any]) -> tuple[Table, tuple[Notice, ...]]:
    if options["table"] is None:
        return (), ()

    from rhatui.readers.atlas import read_atlas_table
    from rhatui.readers.source import Source

    # With both files, the options that pick rows, columns and a sheet are for the runs.
    how = ReadOptions(decimal=options["decimal"]) if options["runs"] else _how_to_read(options)
    reading = read_atlas_table(Source.from_path(options["table"]), how)
    return reading.whole(), reading.warnings


def _file_runs(options: Mapping[str, Any]) -> tuple[list[AtlasRun], tuple[Notice, ...]]:
    """The runs of --runs. --kind and --energy-mev stand in for columns that it lacks."""
    if options["runs"] is None:
        return [], ()

    from rhatui.readers.atlas import read_atlas_runs
    from rhatui.readers.source import Source

    reading = read_atlas_runs(Source.from_path(options["runs"]), _how_to_read(options))
    assumed = [notice for notice in reading.warnings if notice.code == "kind_assumed"]
    runs = []
    for run in reading.whole():
        lacking = {"kind": bool(assumed), "energy_mev": run.energy_mev is None}
        runs.append(with_options(run, options, {key: key for key in lacking if lacking[key]}))
    settled = assumed if options["kind"] else []
    return runs, tuple(notice for notice in reading.warnings if notice not in settled)


def _typed_runs(options: Mapping[str, Any]) -> list[AtlasRun]:
    pair = ("events", "fluence_per_cm2")
    missing = [name for name in pair if options[name] is None]
    if len(missing) == 1:
        raise InputError(f"--events and --fluence-per-cm2 go together; add {flag(missing[0])}")
    if missing:
        return []
    return [with_options(AtlasRun(), options, {key: key for key in (*pair, "kind", "energy_mev")})]


def _list(text: str, table: Table, warnings: tuple[Notice, ...], as_json: bool) -> None:
    from rhatui.analysis.atlas.locations import search_locations
    from rhatui.report.sections.atlas import locations_table

    found = search_locations(text, table)
    if not found:
        raise InputError(f"no location is like {text!r}; leave it out to see all", key="--list")
    emit(
        as_json,
        inputs={"list": text},
        result={"locations": [{"name": each.name, **encode(each)} for each in found]},
        warnings=warnings,
        blocks=lambda: locations_table(found),
    )


@click.command(
    epilog="\b\nExample:\n  rhatui atlas --location LAR/barrel --part cots --lot unknown \\\n"
    "      --events 12 --fluence-per-cm2 1e11 --max-rate-per-s 1e-5"
)
@click.option("--location", metavar="SYSTEM/SUBSYSTEM", help="Where the part sits.")
@click.option(
    "--list",
    "search",
    is_flag=False,
    flag_value="",
    metavar="[TEXT]",
    help="List the locations, or those with these words, and stop.",
)
@click.option("--table", metavar="FILE", help="Your own table of locations and levels.")
@click.option(
    "--part",
    type=click.Choice(["cots", "asic"]),
    help="Commercial (the default), or a radiation-hard ASIC.",
)
@click.option(
    "--lot",
    type=click.Choice(["unknown", "preselection", "homogeneous"]),
    help="What is known of the batch. Default unknown.",
)
@click.option("--aged", is_flag=True, help="Dose was tested with accelerated ageing.")
@click.option("--tolerated-gy", type=float, help="The dose that the part stood.")
@click.option("--tolerated-n-per-cm2", type=float, help="The 1 MeV neutrons that it stood.")
@click.option(
    "--kind", type=click.Choice(get_args(EventKind)), help="The kind of event. Default soft."
)
@click.option("--events", type=WHOLE, help="The events counted on the worst device.")
@click.option("--fluence-per-cm2", type=float, help="The protons that it was given.")
@click.option("--energy-mev", type=float, help="Their energy, to check against the policy's.")
@click.option("--devices-tested", type=WHOLE, help="How many devices it was the worst of.")
@click.option("--runs", metavar="FILE", help="Proton runs: kind, device, events, fluence, energy.")
@click.option("--max-rate-per-s", type=float, help="The limit on events of --kind, per device.")
@click.option("--max-soft-per-s", type=float, help="The limit on soft events.")
@click.option("--max-hard-per-s", type=float, help="The limit on hard events.")
@click.option("--max-destructive-per-s", type=float, help="The limit on destructive events.")
@click.option("--protection", metavar="TEXT", help="A proven protection from destructive events.")
@click.option("--sf-sim-tid", type=float, help="Your own SFsim for dose. The policy's is 3.5.")
@click.option("--sf-sim-niel", type=float, help="Your own SFsim for displacement; 5.")
@click.option("--sf-sim-see", type=float, help="Your own SFsim for single events; 5.")
@click.option("--sf-ldr", type=float, help="Your own SFldr, for dose; 5, 1.5 or 1.")
@click.option("--sf-lot", type=float, help="Your own SFlot; 4, 2 or 1.")
@click.option("--confidence", type=float, help="Of the two-sided Poisson interval. Default 0.95.")
@table_options
@json_option
def command(search: str | None, as_json: bool, **options: Any) -> None:
    """The dose, displacement and single-event criteria at a location in ATLAS.

    The verdict covers the test results and limits that are given, and says what it leaves out.
    """
    from rhatui.analysis.atlas.criteria import atlas_json, check_atlas
    from rhatui.report.sections.atlas import atlas_summary, devices_table, factors_table

    table, table_warnings = _own_table(options)
    if search is not None:
        return _list(search, table, table_warnings, as_json)
    if not (options["location"] or "").strip():
        raise InputError("give one, such as LAR/barrel; --list shows them", key="--location")
    runs, run_warnings = _file_runs(options)
    runs += _typed_runs(options)
    kinds = {run.kind for run in runs}
    kind = options["kind"] or (kinds.pop() if len(kinds) == 1 else "soft")
    limit_key = f"max_{kind}_per_s"
    if None not in (options["max_rate_per_s"], options[limit_key]):
        raise InputError(f"--max-rate-per-s and {flag(limit_key)} are one limit; give it once")
    atlas = with_options(Atlas(runs=tuple(runs)), options, _OPTION_OF)
    atlas = with_options(atlas, options, {limit_key: "max_rate_per_s"})
    confidence = with_options(Mission(), options, {"confidence": "confidence"}).confidence
    with naming_flags(_OPTION_OF):
        result = check_atlas(atlas, table, confidence)
    typed = ("events", "fluence_per_cm2", "energy_mev", "table", "runs", "where")
    return emit(
        as_json,
        inputs={
            **resolved(atlas, _OPTION_OF),
            **{name: options[name] for name in typed},
            "kind": kind,
            "max_rate_per_s": getattr(atlas, limit_key),
            "confidence": confidence,
        },
        result=atlas_json(result, kind),
        warnings=(*table_warnings, *run_warnings, *result.warnings),
        blocks=lambda: [
            *atlas_summary(result, only_given=True),
            *factors_table(result),
            *(devices_table(result) if options["runs"] else ()),
        ],
    )
