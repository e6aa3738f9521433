"""Burnout: a whole FIT curve, and one step of the voltage slider."""

from collections.abc import Iterator

from benchmarks.harness import Measurement, median_ms
from rhatui.analysis.burnout.curves import VOLTAGES, fit_curves, voltage_span
from rhatui.analysis.burnout.rate import burnout_rate
from rhatui.analysis.burnout.study import burnout_study
from rhatui.figures.burnout import burnout_figures
from rhatui.session.burnout import Burnout
from rhatui.session.mission import Mission, Phase

_MISSION = Mission(phases=(Phase(orbit="sso"),))


def _curves(charge_c: float) -> None:
    study = burnout_study(Burnout(charge_c=charge_c, charge_slope_per_volt=0.003), _MISSION)
    fit_curves(study, voltage_span(study))


def _slide(volts: float) -> None:
    burnout_figures(burnout_rate(Burnout(volts=volts), _MISSION))


def measurements() -> Iterator[Measurement]:
    # The orbit is computed once, as it is in the app.
    _slide(1499)
    yield Measurement(
        f"Burnout FIT at {VOLTAGES} voltages in four environments, for a new device",
        median_ms(_curves, (7e-10 + step * 1e-12 for step in range(15))),
        "ms",
        50,
    )
    yield Measurement(
        "Burnout rate and plots for a changed voltage",
        median_ms(_slide, range(1500, 2000, 10)),
        "ms",
        5,
    )
