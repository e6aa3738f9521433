"""`rhatui population`: failures and spares among many units."""

from typing import Any

import click

from rhatui.cli.flags import WHOLE, flag, is_typed, naming_flags
from rhatui.cli.lot_options import lot_from, lot_inputs, lot_options
from rhatui.cli.output import emit, json_option
from rhatui.errors import InputError, Notice
from rhatui.session.dose import Dose, Population
from rhatui.session.fields import strict, with_value
from rhatui.session.mission import Mission
from rhatui.session.model import Part

_POPULATION = ("units", "krad_per_year", "hardness_krad", "years")


def _refuse_lot_options(options: dict[str, Any]) -> None:
    for key, value in options.items():
        if is_typed(value) and key not in (*_POPULATION, "confidence"):
            raise InputError("is for a tested lot; give --lot, or leave it out", key=flag(key))


@click.command()
@click.option("--units", type=WHOLE, required=True, help="How many like units fly.")
@click.option("--krad-per-year", type=float, required=True, help="The median dose rate.")
@click.option("--hardness-krad", type=float, help="A unit survives with exp(-dose/hardness).")
@click.option("--years", type=float, required=True, help="Mission length.")
@click.option("--confidence", type=float, default=0.95, help="That the spares do. Default 0.95.")
@click.option("--lot", metavar="FILE", help="A tested lot as for tid, in place of a hardness.")
@lot_options
@json_option
def command(lot: str | None, as_json: bool, **options: Any) -> None:
    """Reliability, expected failures and spares among many units under total dose.

    \b
    Example:
      rhatui population --units 4932 --krad-per-year 0.1 --hardness-krad 10 --years 5
    """
    from rhatui.analysis.dose.population import population_json, population_result
    from rhatui.analysis.environment.phase_dose import DEFAULT_VARIABILITY
    from rhatui.report.sections.population import population_summary

    if (lot is None) == (options["hardness_krad"] is None):
        raise InputError("give either --hardness-krad or --lot")
    inputs = {key: options[key] for key in (*_POPULATION, "confidence")}
    with naming_flags({key: key for key in inputs} | {"dose_variability": "variability"}):
        population = strict(Population, **{key: options[key] for key in _POPULATION})
        variability = options["variability"]
        mission = strict(Mission, confidence=options["confidence"], dose_variability=variability)
        if lot is None:
            _refuse_lot_options(options)
    dose = Dose()
    read_warnings: tuple[Notice, ...] = ()
    if lot is not None:
        dose, read_warnings = lot_from(lot, options)
        inputs |= lot_inputs(lot, dose, options)
        inputs["variability"] = DEFAULT_VARIABILITY if variability is None else variability
    result = population_result(Part(dose=with_value(dose, "population", population)), mission)
    emit(
        as_json,
        inputs=inputs,
        result=population_json(result) | {"assumptions": result.assumptions},
        warnings=(*read_warnings, *result.warnings),
        blocks=lambda: population_summary(result),
    )
