"""`rhatui tid`: a tested lot in a mission's dose."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from rhatui.cli.env_options import environment_options, mission_from, mission_inputs
from rhatui.cli.flags import WHOLE, with_options
from rhatui.cli.lot_options import lot_from, lot_inputs, lot_options
from rhatui.cli.output import emit, json_option
from rhatui.session.model import Part

if TYPE_CHECKING:
    from rhatui.report.blocks import Block


@click.command()
@click.argument("lot")
@click.option("--survival", type=float, default=0.99, help="The target, a fraction. Default 0.99.")
@click.option("--confidence", type=float, default=0.95, help="Of the bounds. Default 0.95.")
@click.option("--median-krad", type=float, help="The mission's median dose, if you know it.")
@click.option("--quantity", type=WHOLE, default=1, help="Units that must all survive. Default 1.")
@click.option("--compare-orbits", is_flag=True, help="Add MEO, GEO and IGSO, side by side.")
@lot_options
@environment_options
@json_option
def command(lot: str, compare_orbits: bool, as_json: bool, **options: Any) -> None:
    """Failure probability from total dose, and the shield or life for a survival target.

    LOT is a column of failure doses in krad, where >100 survived 100; or a table of a
    parameter against dose for each device. Use - for standard input.

    \b
    Example:
      rhatui tid lot.csv --orbit meo --shield 6mm --years 5
    """
    from rhatui.analysis.dose.trade import dose_trade, trade_json
    from rhatui.analysis.dose.trade_orbits import orbit_trades, orbits_json
    from rhatui.analysis.environment.phase_dose import variability_of

    mission = mission_from(options)
    dose, read_warnings = lot_from(lot, options)
    dose = with_options(dose, options, {"min_survival": "survival", "median_krad": "median_krad"})
    part = with_options(Part(dose=dose), options, {"quantity": "quantity"})
    trade = dose_trade(part, mission)
    orbits = orbit_trades(part, mission) if compare_orbits else ()

    def blocks() -> Iterator["Block"]:
        from rhatui.report.blocks import Heading
        from rhatui.report.sections import dose as sections

        yield from sections.lot_summary(trade.lot)
        yield from sections.fits_details(trade.lot)
        yield from sections.trade_summary(trade)
        if orbits:
            yield Heading("Orbits")
            yield from sections.orbits_details(orbits)

    inputs = {
        **lot_inputs(lot, dose, options),
        **mission_inputs(mission),
        **{key: options[key] for key in ("survival", "median_krad", "quantity")},
    }
    if mission.dose_variability is None:
        inputs["variability"] = round(variability_of(trade.exposure.sigma_ln), 9)
    result = trade_json(trade) | ({"orbits": orbits_json(orbits)} if orbits else {})
    result["assumptions"] = trade.assumptions
    warnings = (*read_warnings, *trade.warnings)
    emit(as_json, inputs=inputs, result=result, warnings=warnings, blocks=blocks)
