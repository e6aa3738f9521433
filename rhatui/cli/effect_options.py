"""The options that describe one effect: its log or its curve, its volume, and proton data."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from rhatui.cli.flags import F, add_options, naming_flags, resolved, with_options
from rhatui.cli.read_options import log_options, read_options
from rhatui.errors import InputError, Notice, suggestion
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.session.fields import encode, fields_of, strict, with_value
from rhatui.session.see import Effect, Hold, Weibull

if TYPE_CHECKING:
    from rhatui.analysis.see.curve import CurveResult


_FIT = (
    click.option(
        "--method",
        type=click.Choice(["poisson", "lsq", "chi2"]),
        help="What the fit minimises. Default poisson.",
    ),
    click.option(
        "--hold",
        multiple=True,
        metavar="NAME=VALUE",
        help="Hold onset_let, width_let, shape or sigma_sat_cm2; fit the rest. Can be repeated.",
    ),
    click.option(
        "--per-bit", is_flag=True, default=None, help="The ion data or curve are per bit."
    ),
)
_RATE = (
    click.option(
        "--weibull",
        metavar="L0,W,S,SIGMA",
        help="A curve instead of a fit: onset and width in MeV cm2/mg, shape, and sigma in cm2.",
    ),
    click.option("--bits", type=float, metavar="N", help="Sensitive bits; scales data per bit."),
    click.option("--zx", type=float, help="Depth over side of the sensitive volume. Default 0.2."),
    click.option("--depth-um", type=float, help="Sensitive depth; with --bits it sets Z/X."),
    click.option(
        "--proton-threshold-mev",
        type=float,
        help="Edmonds' bound counts protons above this. Default 15.",
    ),
    click.option("--proton-data", metavar="FILE", help="Proton runs, instead of Edmonds' bound."),
    click.option(
        "--proton-model",
        type=click.Choice(["auto", "weibull", "bendel", "bendel-1", "table"]),
        help="How the proton runs become a curve. Default auto.",
    ),
    click.option(
        "--proton-per-bit", is_flag=True, default=None, help="The proton data are per bit."
    ),
    click.option(
        "--proton-where",
        multiple=True,
        metavar="COLUMN=VALUE",
        help="--where, for the proton runs.",
    ),
    click.option(
        "--proton-column",
        multiple=True,
        metavar="ROLE=HEADER",
        help="--column, for the proton runs.",
    ),
    click.option(
        "--proton-energy-mev", type=float, help="The energy of proton runs that give none."
    ),
    click.option("--confidence", type=float, help="Of the upper bound. Default 0.95."),
)
_FIT_KEYS = {key: key for key in ("method", "per_bit")}
_RATE_KEYS = {
    key: key
    for key in ("bits", "zx", "depth_um", "proton_threshold_mev", "proton_model", "proton_per_bit")
}
_MG_PER_G = 1000
# Without these the curve asked for does not exist, so a command refuses.
_REFUSED = {"bad_hold": "--hold", "bad_filter": "--where"}


def fit_options(command: F) -> F:
    """The options of a command that fits a log."""
    return add_options(log_options(command), _FIT)


def effect_options(command: F) -> F:
    """The options of a command that needs an effect's rate, but for its environment."""
    return add_options(fit_options(command), _RATE)


def _record(kind: type[Hold | Weibull], texts: Mapping[str, str], flag: str) -> Any:
    values = {}
    for key, text in texts.items():
        try:
            values[key] = float(text)
        except ValueError:
            raise InputError(f"{key} is {text!r}, which is not a number", key=flag) from None
    try:
        return strict(kind, **values)
    except InputError as error:
        raise InputError(str(error), key=flag) from None


def _hold(texts: tuple[str, ...]) -> Hold:
    keys, held = list(fields_of(Hold)), dict[str, str]()
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        key = next((key for key in keys if name and f"{key}_".startswith(f"{name}_")), None)
        if not equals or key is None:
            cause = f"{text!r} must be NAME=VALUE, for one of {', '.join(keys)}"
            raise InputError(cause + (suggestion(name, keys) if equals else ""), key="--hold")
        if key in held:
            raise InputError(f"{key} is held twice", key="--hold")
        held[key] = value
    return _record(Hold, held, "--hold")


def _weibull(text: str, let_per: str | None) -> Weibull:
    numbers = text.split(",")
    if len(numbers) != len(fields_of(Weibull)):
        cause = f"{text!r} must be four numbers, onset,width,shape,sigma, such as 2,20,1.5,1e-3"
        raise InputError(cause, key="--weibull")
    curve: Weibull = _record(
        Weibull, dict(zip(fields_of(Weibull), numbers, strict=True)), "--weibull"
    )
    for key in ("onset_let", "width_let") if let_per == "g" else ():
        curve = with_value(curve, key, getattr(curve, key) / _MG_PER_G)
    return curve


def _read(
    reader: Callable[[Source, ReadOptions], Reading[Effect]],
    path: str,
    how: ReadOptions,
    prefix: str = "",
) -> Reading[Effect]:
    flags = {key: key for key in ("events", "sheet")} | {
        key: prefix + key for key in ("where", "column")
    }
    with naming_flags(flags):
        reading = reader(Source.from_path(path), how)
        reading.whole()
    return reading


def log_effect(log: str | None, options: Mapping[str, Any]) -> tuple[Effect, tuple[Notice, ...]]:
    """The effect of `fit_options`, and what the reader warned of."""
    effect, notices = Effect(), tuple[Notice, ...]()
    if log is not None:
        from rhatui.readers.beam_log import read_beam_log

        reading = _read(read_beam_log, log, read_options(options))
        effect, notices = reading.value, reading.warnings
    effect = with_value(with_options(effect, options, _FIT_KEYS), "hold", _hold(options["hold"]))
    return effect, tuple(
        each for each in notices if not (effect.per_bit and each.code == "maybe_per_bit")
    )


def _with_protons(effect: Effect, options: Mapping[str, Any]) -> tuple[Effect, tuple[Notice, ...]]:
    from rhatui.analysis.see.proton import proton_curve
    from rhatui.readers.proton_log import read_proton_log

    # Without a log, the plain options can only be meant for this file.
    how = ReadOptions(decimal=options["decimal"]) if effect.runs else read_options(options)
    how = replace(
        how, where=how.where + options["proton_where"], column=how.column + options["proton_column"]
    )
    reading = _read(read_proton_log, options["proton_data"], how, "proton_" if effect.runs else "")
    data = reading.value
    # The two files may have a column of one name, so each filter keeps to its own runs.
    wanted, ours = set(data.where), {name for name, _ in effect.where}
    runs = [
        with_value(run, "labels", tuple(pair for pair in run.labels if pair[0] not in ours))
        if wanted <= set(run.labels)
        else with_value(run, "excluded", True)
        for run in data.proton_runs
    ]
    with naming_flags({"energy_mev": "proton_energy_mev"}):
        energy_mev = options["proton_energy_mev"]
        runs = [with_value(run, "energy_mev", run.energy_mev or energy_mev) for run in runs]
    effect = with_value(
        with_value(effect, "proton_runs", runs), "proton_per_bit", data.proton_per_bit
    )
    try:
        proton_curve(with_options(effect, options, _RATE_KEYS))
    except InputError as error:
        error.file = None if error.key else options["proton_data"]
        raise
    return effect, reading.warnings


def effect_from(log: str | None, options: Mapping[str, Any]) -> tuple[Effect, tuple[Notice, ...]]:
    """The effect of `effect_options`, and what the readers warned of."""
    if log is None and options["weibull"] is None and options["proton_data"] is None:
        raise click.UsageError("Give a LOG, or --weibull L0,W,S,SIGMA.")
    if options["zx"] is not None and options["depth_um"] is not None:
        raise click.UsageError("Give --zx or --depth-um, not both.")
    if (options["hold"] or options["method"]) and (log is None or options["weibull"] is not None):
        raise click.UsageError("--hold and --method are for the fit to a LOG, not for --weibull.")
    if log is None and options["proton_data"] is None and (options["where"] or options["events"]):
        raise click.UsageError("--where and --events are for a LOG.")
    effect, notices = log_effect(log, options)
    if options["weibull"] is not None:
        let_per = None if log else options["let_per"]
        effect = with_value(effect, "weibull", _weibull(options["weibull"], let_per))
    if options["proton_data"] is not None:
        effect, more = _with_protons(effect, options)
        notices += more
    effect = with_options(effect, options, _RATE_KEYS)
    if effect.depth_um and not (effect.bits or effect.per_bit):
        cause = "needs --bits, the volumes that share the area (1 for a single one), or --per-bit"
        raise InputError(cause, key="--depth-um")
    return effect, notices


def require_curve(result: "CurveResult", log: str | None) -> None:
    """Refuse what the app would show as a warning beside an empty plot."""
    for notice in result.warnings:
        if notice.code in _REFUSED:
            raise InputError(notice.message, file=log, key=_REFUSED[notice.code])
    if log is not None and not result.points:
        causes = "".join(f". {notice.message}" for notice in result.warnings[:1])
        raise InputError(f"has no run that can be used{causes}", file=log)


def fit_inputs(log: str | None, effect: Effect, options: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of `fit_options`, as resolved."""
    reading = ("events", "column", "sheet", "decimal", "let_is", "fluence_is", "let_per")
    return {
        "log": log,
        **resolved(effect, _FIT_KEYS),
        "hold": encode(effect.hold),
        "where": dict(effect.where),
        **{name: options[name] for name in reading},
    }


def effect_inputs(log: str | None, effect: Effect, options: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of `effect_options`, as resolved."""
    return {
        **fit_inputs(log, effect, options),
        "weibull": encode(effect.weibull) if effect.weibull else None,
        **resolved(effect, _RATE_KEYS),
        **{
            name: options[name]
            for name in ("proton_data", "proton_where", "proton_column", "proton_energy_mev")
        },
    }
