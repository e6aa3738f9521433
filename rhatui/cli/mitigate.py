"""`rhatui mitigate`: what error correction or voting leaves of a rate."""

import math
from typing import TYPE_CHECKING, Any

import click

from rhatui.cli.effect_options import effect_options
from rhatui.cli.env_options import environment_options, mission_from
from rhatui.cli.flags import WHOLE, flag, is_typed, naming_flags, resolved, with_options
from rhatui.cli.output import emit, json_option
from rhatui.cli.rate import rate_from
from rhatui.errors import InputError, Notice
from rhatui.session.fields import with_value
from rhatui.session.record import HUGE
from rhatui.session.see import Effect, Mitigation

if TYPE_CHECKING:
    from rhatui.analysis.see.mitigation import MitigationResult

    # The result, the command's `inputs`, and the warnings and assumptions of the rate behind it.
    Outcome = tuple[MitigationResult, dict[str, Any], tuple[Notice, ...], tuple[str, ...]]

_KEYS = {
    key: key
    for key in (
        "scheme",
        "words",
        "bits_per_word",
        "scrub_hours",
        "unprotected_share",
        "recovery_s",
    )
}
_RATES = ("rate_per_day", "rate_per_bit_day")


def _mitigation(options: dict[str, Any]) -> Mitigation:
    mitigation = with_options(Mitigation(), options, _KEYS)
    unused = {
        "none": ("words", "bits_per_word", "scrub_hours", "unprotected_share"),
        "tmr": ("bits_per_word",),
    }
    for name in unused.get(mitigation.scheme, ()):
        if options[name] is not None:
            raise InputError(f"has no use with --scheme {mitigation.scheme}", key=flag(name))
    return mitigation


def _from_rate(mitigation: Mitigation, name: str, options: dict[str, Any]) -> "Outcome":
    from rhatui.analysis.see.mitigation import PhaseLoad, mitigate

    for other, value in options.items():
        if is_typed(value) and other not in (*_KEYS, name, "years", "bits"):
            raise InputError(f"has no use with {flag(name)}", key=flag(other))
    rate = options[name]
    if not (math.isfinite(rate) and 0 <= rate <= HUGE):
        raise InputError(f"must be from 0 to {HUGE:g}, not {rate:g}", key=flag(name))
    bits = with_options(Effect(), options, {"bits": "bits"}).bits
    if name == "rate_per_bit_day":
        bits = bits or (mitigation.words or 0) * (mitigation.bits_per_word or 0)
        if not bits:
            raise InputError("needs --bits, or --words and --bits-per-word", key=flag(name))
        rate *= bits
    days = mission_from(options).days
    inputs = {name: options[name], "bits": bits, "years": options["years"] or 1.0}
    return mitigate(mitigation, [PhaseLoad("mission", days, rate)], bits), inputs, (), ()


def _from_curve(mitigation: Mitigation, log: str | None, options: dict[str, Any]) -> "Outcome":
    from rhatui.analysis.see.mitigated_rate import mitigated_rate
    from rhatui.analysis.see.rate import effect_rate

    rate, inputs, warnings = rate_from(log, options)
    effect = with_value(rate.target.effect, "mitigation", mitigation)
    return mitigated_rate(effect_rate(effect, rate.mission)), inputs, warnings, rate.assumptions


@click.command(
    epilog="\b\nExamples:\n"
    "  rhatui mitigate --scheme ecc --words 1048576 --bits-per-word 39 \\\n"
    "    --scrub-hours 24 --rate-per-bit-day 1e-6\n"
    "  rhatui mitigate runs.csv --scheme tmr --scrub-hours 1 --weather worst-day"
)
@click.argument("log", required=False)
@click.option(
    "--scheme",
    type=click.Choice(["ecc", "tmr", "none"]),
    required=True,
    help="ecc corrects one upset in a word; tmr votes among three copies; none is for "
    "availability alone.",
)
@click.option("--rate-per-day", type=float, help="Events in one device, or in one of three copies.")
@click.option("--rate-per-bit-day", type=float, help="Upsets of one bit.")
@click.option(
    "--words", type=float, metavar="N", help="Protected words; for tmr, groups voted apart."
)
@click.option("--bits-per-word", type=WHOLE, help="Check bits included, such as 39.")
@click.option("--scrub-hours", type=float, help="Time between repairs. Default: never.")
@click.option(
    "--unprotected-share",
    type=float,
    help="Share of events that get through: multiple upsets, the voter. Default 0.",
)
@click.option("--recovery-s", type=float, help="Time out of service after each failure.")
@effect_options
@environment_options
@json_option
def command(log: str | None, as_json: bool, **options: Any) -> None:
    """The rate of failures that error correction or voting leaves, and the availability.

    Give the event rate itself, or as for `rhatui rate` a LOG or --weibull, with an environment.
    """
    from rhatui.analysis.see.mitigation import mitigation_json
    from rhatui.report.sections.mitigation import mitigation_summary

    mitigation = _mitigation(options)
    rates = [name for name in _RATES if options[name] is not None]
    if len(rates) + bool(log or options["weibull"] or options["proton_data"]) != 1:
        raise InputError("give one of --rate-per-day, --rate-per-bit-day, or a LOG or --weibull")
    with naming_flags(_KEYS | {"bits": "bits"}):
        result, inputs, warnings, assumptions = (
            _from_rate(mitigation, rates[0], options)
            if rates
            else _from_curve(mitigation, log, options)
        )
    emit(
        as_json,
        inputs=inputs | resolved(mitigation, _KEYS),
        result=mitigation_json(result) | {"assumptions": (*result.assumptions, *assumptions)},
        warnings=(*result.warnings, *warnings),
        blocks=lambda: mitigation_summary(result),
    )
