"""`rhatui plan`: the fluence, the devices or the next run that a claim needs."""

from typing import Any

import click

from rhatui.cli.effect_options import effect_options
from rhatui.cli.env_options import environment_options, given, mission_from, mission_inputs
from rhatui.cli.flags import WHOLE, naming_flags
from rhatui.cli.output import emit, json_option
from rhatui.cli.rate import rate_from
from rhatui.session.fields import encode, strict
from rhatui.session.see import Claim

_FLAGS = {key: key for key in Claim.__struct_fields__}


def _claim(**values: Any) -> Claim:
    with naming_flags(_FLAGS):
        return strict(Claim, **values)


@click.group(
    no_args_is_help=False,
    invoke_without_command=True,
    epilog="\b\nExamples:\n  rhatui plan fluence --sigma-cm2 1e-7\n"
    "  rhatui plan devices --survival 0.9 --confidence 0.9\n  rhatui plan run runs.csv",
)
@click.pass_context
def command(context: click.Context) -> None:
    """Plan a test: its fluence, its number of devices, or its next run."""
    if context.invoked_subcommand is None:
        raise click.UsageError("Say what to plan: fluence, devices or run.")


@command.command(
    epilog="\b\nExample:\n  rhatui plan fluence --rate-per-day 1e-8 --let 60 --orbit iss"
)
@click.option("--sigma-cm2", type=float, help="The limit on the cross-section to show.")
@click.option("--events", type=WHOLE, help="With --sigma-cm2: events to allow for. Default 0.")
@click.option("--confidence", type=float, help="Of the limit, two-sided. Default 0.95.")
@click.option("--rate-per-day", type=float, help="The limit on one device's rate to show.")
@click.option("--let", type=float, help="With --rate-per-day: the test's LET. Default 60.")
@click.option("--zx", type=float, help="With --rate-per-day: the volume's Z/X. Default 0.2.")
@environment_options
@json_option
def fluence(as_json: bool, **options: Any) -> None:
    """The fluence that shows a limit on a cross-section or a rate."""
    from rhatui.analysis.see import planner
    from rhatui.report.blocks import Bullets
    from rhatui.report.sections.plan import fluence_summary

    typed = {key: options[key] for key in _FLAGS if options.get(key) is not None}
    claim = _claim(**typed)
    inputs = encode(claim, defaults=True)
    if (
        claim.sigma_cm2
        and typed.keys() <= {"sigma_cm2", "events", "confidence"}
        and not given(options)
    ):
        plan = planner.fluence_for_sigma(claim.sigma_cm2, claim.events, claim.confidence)
    elif claim.rate_per_day and typed.keys() <= {"rate_per_day", "let", "zx", "confidence"}:
        mission = mission_from(options)
        inputs |= mission_inputs(mission)
        with naming_flags(_FLAGS):
            plan = planner.fluence_for_rate(claim.rate_per_day, claim.let, mission, claim.zx)
    else:
        raise click.UsageError(
            "Give --sigma-cm2 (with --events), or --rate-per-day (with --let, --zx "
            "or an environment)."
        )
    emit(
        as_json,
        inputs={
            key: value
            for key, value in inputs.items()
            if key not in ("survival", "most_fluence_per_cm2")
        },
        result=planner.fluence_json(plan),
        warnings=plan.warnings,
        blocks=lambda: [*fluence_summary(plan), Bullets(plan.assumptions)],
    )


@command.command(epilog="\b\nExample:\n  rhatui plan devices --survival 0.9 --confidence 0.9")
@click.option("--survival", type=float, help="The share of the lot to survive. Default 0.99.")
@click.option("--confidence", type=float, help="Of the claim. Default 0.95.")
@json_option
def devices(as_json: bool, **options: Any) -> None:
    """The devices that must all survive a dose, for a claim on their lot."""
    from rhatui.analysis.see.planner import devices_for_survival
    from rhatui.report.sections.plan import devices_summary

    claim = _claim(**options)
    plan = devices_for_survival(claim.survival, claim.confidence)
    emit(
        as_json,
        inputs={"survival": claim.survival, "confidence": claim.confidence},
        result={"devices": plan.devices},
        warnings=(),
        blocks=lambda: devices_summary(plan),
    )


@command.command(epilog="\b\nExample:\n  rhatui plan run runs.csv --orbit sso --shield 3mm")
@click.argument("log")
@click.option(
    "--most-fluence-per-cm2", type=float, help="Of one run. Default 1e7, or the log's most."
)
@effect_options
@environment_options
@json_option
def run(log: str, most_fluence_per_cm2: float | None, as_json: bool, **options: Any) -> None:
    """The LET and fluence that would most tighten the bound on a log's rate."""
    from rhatui.analysis.see.planner import next_run, next_run_json
    from rhatui.report.blocks import Bullets
    from rhatui.report.sections.plan import next_run_details, next_run_summary

    most = _claim(most_fluence_per_cm2=most_fluence_per_cm2).most_fluence_per_cm2
    rate, inputs, warnings = rate_from(log, options)
    plan = next_run(rate, most_fluence_per_cm2=most)
    emit(
        as_json,
        inputs=inputs | {"most_fluence_per_cm2": most},
        result=next_run_json(plan),
        warnings=(*plan.warnings, *warnings),
        blocks=lambda: [
            *next_run_summary(plan),
            *next_run_details(plan),
            Bullets(plan.assumptions),
        ],
    )
