"""The options that read a tested lot, for the commands on total dose."""

from collections.abc import Mapping
from typing import Any

import click

from rhatui.cli.flags import F, add_options, flag, is_typed, with_options
from rhatui.cli.read_options import read_options, table_options
from rhatui.errors import InputError, Notice
from rhatui.session.dose import DISTRIBUTION_NAMES, Dose
from rhatui.session.fields import with_value

_OPTIONS = (
    click.option("--min", type=float, help="A step table's lower limit, over any in the file."),
    click.option("--max", type=float, help="A step table's upper limit, over any in the file."),
    click.option(
        "--distribution",
        type=click.Choice(list(DISTRIBUTION_NAMES)),
        help="Of the failure doses. Default weibull.",
    ),
    click.option(
        "--variability",
        type=float,
        help="(D99 - D1)/D50 of the mission dose; 0 is a fixed dose. Default 1.39, or the "
        "orbit's own.",
    ),
    click.option("--bipolar", is_flag=True, help="The part may be worse at a low dose rate."),
    click.option("--dose-rate-rad-per-s", type=float, help="The dose rate of the test."),
    click.option(
        "--dose-units",
        type=click.Choice(["krad", "rad", "Mrad", "Gy"]),
        help="The lot's unit, where its file states none. Default krad.",
    ),
)
_LIMITS = {key: key for key in ("min", "max")}
_TEST = {key: key for key in ("distribution", "dose_rate_rad_per_s")}


def lot_options(command: F) -> F:
    return add_options(table_options(command), _OPTIONS)


def lot_from(path: str, options: Mapping[str, Any]) -> tuple[Dose, tuple[Notice, ...]]:
    """The lot in a file with these options applied, and the reader's warnings."""
    from rhatui.readers.lot import read_lot
    from rhatui.readers.source import Source

    source = Source.from_path(path)
    reading = read_lot(source, read_options(options))
    dose = reading.whole()
    steps = dose.steps
    if steps:
        steps = with_options(steps, options, _LIMITS)
    elif typed := [name for name in _LIMITS if is_typed(options[name])]:
        cause = f"a limit is for a step table, and {source.name} lists failure doses"
        raise InputError(cause, key=flag(typed[0]))
    dose = with_options(dose, options, _TEST)
    if options["bipolar"]:
        dose = with_value(dose, "bipolar", True)
    if steps and steps.min is None and steps.max is None:
        raise InputError(
            "the step table states no limit; give --min, --max or both", file=source.name
        )
    dose = with_value(dose, "steps", steps)
    _check_devices(dose, options["confidence"], source.name)
    return dose, reading.warnings


def _check_devices(dose: Dose, confidence: float, file: str) -> None:
    from rhatui.analysis.dose.lot import lot_result

    try:
        lot = lot_result(dose, confidence)
    except InputError as error:
        error.file = file
        raise
    if not lot.sample.devices:
        causes = " ".join(notice.message for notice in lot.warnings if notice.code != "no_lot")
        raise InputError(f"no irradiated device is left to analyse. {causes}".strip(), file=file)


def lot_inputs(path: str, dose: Dose, options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "lot": path,
        "min": dose.steps.min if dose.steps else None,
        "max": dose.steps.max if dose.steps else None,
        "distribution": dose.distribution,
        "bipolar": dose.bipolar,
        "dose_rate_rad_per_s": dose.dose_rate_rad_per_s,
        **{key: options[key] for key in ("dose_units", "where", "column", "sheet", "decimal")},
    }
