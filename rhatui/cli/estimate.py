"""`rhatui estimate`: a latch-up curve from one cross-section or one onset."""

from typing import Any

import click

from rhatui.cli.env_options import environment_options, mission_from, mission_inputs
from rhatui.cli.flags import naming_flags, resolved, with_options
from rhatui.cli.output import emit, json_option
from rhatui.cli.read_options import read_options, table_options
from rhatui.errors import InputError
from rhatui.readers.reading import Reading
from rhatui.readers.source import Source
from rhatui.session.see import Effect, Estimate, LatchupPart

_ESTIMATE = {key: key for key in ("sigma_sat_cm2", "onset_let", "confidence", "curve")}


def _past_parts(path: str | None, options: dict[str, Any]) -> Reading[tuple[LatchupPart, ...]]:
    """No parts stand for the shipped table."""
    if path is None:
        return Reading(())

    from rhatui.readers.latchup import read_latchup_table

    return read_latchup_table(Source.from_path(path), read_options(options))


@click.command()
@click.option("--sigma-sat-cm2", type=float, help="The saturated cross-section of one device.")
@click.option("--onset-let", type=float, help="The onset instead, to estimate the cross-section.")
@click.option("--confidence", type=float, help="Such as 0.5, 0.9 or 0.99. Default 0.95.")
@click.option(
    "--curve",
    type=click.Choice(["step", "database"]),
    help="A step (the default) is the worst case; database takes a past part's width and shape.",
)
@click.option(
    "--table",
    metavar="FILE",
    help="Your own past parts: onset_let, sigma_sat_cm2, and where known width_let and shape.",
)
@click.option("--zx", type=float, help="Depth over side of the sensitive volume. Default 0.2.")
@table_options
@environment_options
@json_option
def command(table: str | None, as_json: bool, **options: Any) -> None:
    """Estimate a latch-up curve from its saturated cross-section alone, or its onset alone.

    The shipped table has five parts, so its estimates are provisional.

    \b
    Example:
      rhatui estimate --sigma-sat-cm2 1e-4 --confidence 0.9 --orbit sso --years 3
    """
    from rhatui.analysis.see.estimate import estimate_curve, estimate_json
    from rhatui.analysis.see.estimate_rates import estimate_rates, estimate_rates_json
    from rhatui.report.sections.estimate import estimate_rates_summary, estimate_summary

    if (options["sigma_sat_cm2"] is None) == (options["onset_let"] is None):
        raise InputError("give either --sigma-sat-cm2 or --onset-let")
    estimate = with_options(Estimate(), options, _ESTIMATE)
    effect = with_options(Effect(estimate=estimate), options, {"zx": "zx"})
    mission, parts = mission_from(options), _past_parts(table, options)
    past_parts = parts.whole()
    with naming_flags(_ESTIMATE):
        try:
            estimate_curve(estimate, past_parts)
        except InputError as error:
            # What is not about an option is about the table.
            error.file = None if error.key else table
            raise
    result = estimate_rates(effect, mission, latchup_table=past_parts)
    emit(
        as_json,
        inputs=mission_inputs(mission)
        | resolved(estimate, _ESTIMATE)
        | {"table": table, "zx": result.rate.target.zx},
        result=estimate_json(result.estimate)
        | estimate_rates_json(result)
        | {"assumptions": result.rate.assumptions},
        warnings=(*parts.warnings, *result.rate.warnings),
        blocks=lambda: [*estimate_summary(result.estimate), *estimate_rates_summary(result)],
    )
