"""Total dose: a full trade, a part's check, and a huge population."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Measurement, median_ms
from rhatui.analysis.dose.check import check_dose
from rhatui.analysis.dose.population import population_result
from rhatui.analysis.dose.trade import dose_trade
from rhatui.figures.trade import shield_figure, time_figure
from rhatui.session.dose import Dose, Population
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules

MISSION = Mission(
    shield="8mm", phases=(Phase(orbit="gto", years=0.25), Phase(weather="solar-max", years=15))
)


def _parts(count: int, seed: int) -> list[Part]:
    """Each has its own lot of eight, tested to 100 krad, so that no cache answers."""
    rng = np.random.default_rng(seed)
    lots = (rng.uniform(50, 90) * rng.weibull(8, 8) for _ in range(count))
    return [
        Part(
            quantity=4,
            dose=Dose(
                failure_krad=tuple(krad[krad < 100].tolist()),
                survived_krad=(100.0,) * int((krad >= 100).sum()),
                min_survival=0.99,
            ),
        )
        for krad in lots
    ]


def _trade_with_plots(part: Part) -> None:
    trade = dose_trade(part, MISSION)
    shield_figure(trade)
    time_figure(trade)


def measurements() -> Iterator[Measurement]:
    _trade_with_plots(_parts(1, 0)[0])
    trade_ms = median_ms(lambda part: dose_trade(part, MISSION), _parts(9, 1))
    yield Measurement("A full dose trade: fits, risk, shield and life", trade_ms, "ms", 200)
    plots_ms = median_ms(_trade_with_plots, _parts(9, 2))
    yield Measurement("A dose trade with its shield and time plots", plots_ms, "ms", 200)
    check_ms = median_ms(lambda part: check_dose(part, MISSION, Rules()), _parts(100, 3))
    yield Measurement("A part's dose check, with a new lot", check_ms, "ms", 8)
    populations = [
        Part(dose=Dose(population=Population(units=10**power, krad_per_year=1, hardness_krad=50)))
        for power in range(9, 16)
    ]
    spares_ms = median_ms(lambda part: population_result(part, MISSION), populations)
    yield Measurement("Spares among 1e9 to 1e15 units", spares_ms, "ms", 50)
