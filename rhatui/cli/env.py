"""`rhatui env`: the spectra and the dose of an environment."""

from typing import Any

import click

from rhatui.analysis.environment.mission_dose import (
    dose_depth,
    dose_depth_json,
    received_dose,
    received_dose_json,
)
from rhatui.analysis.environment.particles import environment, environment_json
from rhatui.cli.env_options import environment_options, mission_and_readings, mission_inputs
from rhatui.cli.output import emit, json_option
from rhatui.errors import unique
from rhatui.report.blocks import Block, Facts, Heading
from rhatui.report.sections.environment import (
    dose_depth_details,
    environment_summary,
    mission_dose_summary,
)


@click.command()
@environment_options
@click.option("--confidence", type=float, help="Of the solar protons' dose. Default 0.95.")
@click.option(
    "--variability", type=float, help="(D99 - D1)/D50 of the dose. Default: the orbit's own."
)
@json_option
def command(as_json: bool, **options: Any) -> None:
    """Ion, proton and neutron spectra at the part, and dose against depth.

    \b
    Example:
      rhatui env --orbit 550km,97.6deg --shield 3mm --years 5
    """
    mission, readings = mission_and_readings(options)
    particles = environment(mission.phases[0], mission.shield)
    dose, curve = received_dose(mission), dose_depth(mission)

    def blocks() -> list[Block]:
        shown = [*environment_summary(particles), *mission_dose_summary(dose)]
        shown += dose_depth_details(curve)
        for reading in readings:
            shown += [Heading(f"Read from {reading.value.source}", 3), Facts(reading.understood)]
        return shown

    emit(
        as_json,
        inputs=mission_inputs(mission),
        result={
            **environment_json(particles),
            "dose": dose_depth_json(curve),
            "received_dose": received_dose_json(dose),
            "files": [{"file": each.value.source, **dict(each.understood)} for each in readings],
            "assumptions": [*particles.assumptions, *dose.assumptions],
        },
        warnings=unique(particles.warnings, dose.warnings, dose.displacement_warnings),
        blocks=blocks,
    )
