"""`rhatui rate`: from a log or a curve to an event rate and a mission probability."""

from typing import TYPE_CHECKING, Any

import click

from rhatui.cli.effect_options import effect_from, effect_inputs, effect_options, require_curve
from rhatui.cli.env_options import environment_options, mission_from, mission_inputs
from rhatui.cli.output import emit, json_option
from rhatui.errors import Notice

if TYPE_CHECKING:
    from rhatui.analysis.see.rate import RateResult
    from rhatui.report.blocks import Block


def rate_from(
    log: str | None, options: dict[str, Any]
) -> tuple["RateResult", dict[str, Any], tuple[Notice, ...]]:
    """The rate that a command's options ask for, its `inputs`, and all its warnings."""
    from rhatui.analysis.see.curve import effect_curve
    from rhatui.analysis.see.rate import effect_rate

    effect, notices = effect_from(log, options)
    require_curve(effect_curve(effect, ()), log)
    result = effect_rate(effect, mission_from(options))
    inputs = effect_inputs(log, effect, options) | mission_inputs(result.mission)
    return result, inputs | {"zx": result.target.zx}, (*notices, *result.warnings)


def _blocks(result: "RateResult") -> list["Block"]:
    from rhatui.analysis.see.proton import proton_shares
    from rhatui.report.sections.curve import fit_summary
    from rhatui.report.sections.proton import proton_summary
    from rhatui.report.sections.rate import rate_details, rate_summary

    protons, spectrum = result.target.protons, result.phases[0].environment.protons
    shares = proton_shares(protons, spectrum) if protons and spectrum else None
    return [
        *rate_summary(result, with_curve=False),
        *(fit_summary(result.curve) if result.curve.weibull else []),
        *(proton_summary(protons, shares) if protons else []),
        *rate_details(result),
    ]


@click.command(
    epilog="\b\nExamples:\n  rhatui rate runs.csv --orbit iss --shield 3mm --years 5\n"
    "  rhatui rate --weibull 2,20,1.5,1e-3 --weather worst-week"
)
@click.argument("log", required=False)
@effect_options
@environment_options
@json_option
def command(log: str | None, as_json: bool, **options: Any) -> None:
    """The event rate of one device, its upper bound, and the probability over a mission.

    The curve is the fit to LOG, a heavy-ion log, or is given by --weibull. Given both, the curve
    is compared with the runs.
    """
    from rhatui.analysis.see.rate_details import rate_json

    result, inputs, warnings = rate_from(log, options)
    emit(
        as_json,
        inputs=inputs,
        result=rate_json(result),
        warnings=warnings,
        blocks=lambda: _blocks(result),
    )
