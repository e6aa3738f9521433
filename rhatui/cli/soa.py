"""`rhatui soa`: the heavy-ion safe operating area of a power device."""

from typing import Any

import click

from rhatui.cli.flags import resolved, with_options
from rhatui.cli.output import emit, json_option
from rhatui.cli.read_options import read_options, table_options

_OPTION_OF = {
    "required_let": "let",
    "volts": "volts",
    "derating": "derating",
    "gate_volts": "gate_volts",
    "rated_volts": "rated_volts",
}


@click.command(epilog="\b\nExample:\n  rhatui soa mosfet.csv --let 37 --volts 100 --gate-volts -5")
@click.argument("runs")
@click.option("--let", type=float, required=True, help="The LET that it must stand, MeV cm2/mg.")
@click.option("--volts", type=float, help="An operating voltage to judge.")
@click.option("--derating", type=float, help="Multiplies the safe voltage. Default 0.75.")
@click.option("--gate-volts", type=float, help="The gate voltage. Default: the worst one tested.")
@click.option("--rated-volts", type=float, help="The maker's rating.")
@table_options
@json_option
def command(runs: str, as_json: bool, **options: Any) -> None:
    """The highest voltage that heavy-ion runs show safe at a LET, derated.

    RUNS has a LET, a voltage and a result on each row. A pass covers every lower LET and voltage,
    a failure condemns every higher one, and nothing is interpolated.
    """
    from rhatui.analysis.burnout.soa import safe_operating_area, soa_json
    from rhatui.readers.burnout import read_soa_runs
    from rhatui.readers.source import Source
    from rhatui.report.sections.soa import soa_details, soa_summary

    reading = read_soa_runs(Source.from_path(runs), read_options(options))
    burnout = with_options(reading.whole(), options, _OPTION_OF)
    result = safe_operating_area(burnout)
    said = {notice.code for notice in reading.warnings}
    emit(
        as_json,
        inputs={"runs": runs, **resolved(burnout, _OPTION_OF), "where": options["where"]},
        result=soa_json(result),
        warnings=(*reading.warnings, *(each for each in result.warnings if each.code not in said)),
        blocks=lambda: soa_summary(result) + soa_details(result),
    )
