"""`rhatui fit`: the Weibull curve of a heavy-ion log."""

from typing import Any

import click

from rhatui.cli.effect_options import fit_inputs, fit_options, log_effect, require_curve
from rhatui.cli.output import emit, json_option


@click.command(epilog="\b\nExample:\n  rhatui fit runs.csv --where Vs=3.3 --hold onset_let=0.5")
@click.argument("log")
@fit_options
@json_option
def command(log: str, as_json: bool, **options: Any) -> None:
    """Fit a Weibull curve to a heavy-ion log.

    LOG has a LET, events and a fluence on each row, or a LET and a cross-section; - is standard
    input.
    """
    from rhatui.analysis.see.curve import curve_json, effect_curve, points_json
    from rhatui.report.sections.curve import fit_summary, methods_table, runs_table

    effect, notices = log_effect(log, options)
    result = effect_curve(effect)
    require_curve(result, log)
    emit(
        as_json,
        inputs=fit_inputs(log, effect, options),
        result=curve_json(result) | {"points": points_json(result)},
        warnings=(*notices, *result.warnings),
        blocks=lambda: [*fit_summary(result), *methods_table(result), *runs_table(result)],
    )
