"""A fitted lot's chance of failing in a dose, and its inverses: shield, life and dose."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rhatui.analysis.dose.exposure import (
    LONGEST_YEARS,
    SHORTEST_YEARS,
    depths_mm,
    dose_after,
    dose_behind,
    stormy_dose,
)
from rhatui.analysis.dose.lot import region_at
from rhatui.errors import Notice
from rhatui.physics.dose.failure import MissionDose, crossing, failure_probability, failure_range
from rhatui.physics.dose.fit import Fit
from rhatui.session.mission import Mission
from rhatui.units import DAYS_PER_YEAR, figures

_DOSE_RANGE_KRAD = (1e-9, 1e12)
_NOTABLE_RISK = 1e-6


class Risk(NamedTuple):
    """The chance that any of the units fails: at the best fit, or the highest at a confidence."""

    model: Fit
    units: int
    confidence: float | None = None

    def __call__(self, dose: MissionDose) -> float:
        if dose.is_nothing:
            return 0.0
        if self.confidence is None:
            return float(failure_probability(self.model.best, dose, self.units)[0])
        return failure_range(region_at(self.model, self.confidence), dose, self.units)[1]


def shield_needed_mm(risk: Risk, survival: float, mission: Mission) -> float | None:
    """The thinnest shield on the dose-depth curve that meets the target."""
    depths = depths_mm(mission)

    @lru_cache
    def probability(shield_mm: float) -> float:
        return risk(dose_behind(mission, shield_mm))

    if not depths:
        return None
    allowed = 1 - survival
    if probability(depths[0]) <= allowed:
        return depths[0]
    if probability(depths[-1]) > allowed:
        return None
    thin, thick = 0, len(depths) - 1
    while thick - thin > 1:
        middle = (thin + thick) // 2
        thin, thick = (thin, middle) if probability(depths[middle]) <= allowed else (middle, thick)
    return crossing(probability, allowed, depths[thick], depths[thin])


def life_years(risk: Risk, survival: float, mission: Mission, shield: str | None) -> float:
    """How long the target holds: 0 if never, and infinity if to the end of the search."""

    @lru_cache
    def probability(ln_years: float) -> float:
        return risk(dose_after(mission, shield, math.exp(ln_years)))

    allowed = 1 - survival
    shortest, longest = math.log(SHORTEST_YEARS), math.log(LONGEST_YEARS)
    meets = misses = min(max(math.log(mission.days / DAYS_PER_YEAR), shortest), longest)
    while probability(misses) <= allowed:
        if misses == longest:
            return math.inf
        meets, misses = misses, min(misses + 2, longest)
    while probability(meets) > allowed:
        if meets == shortest:
            return 0.0
        meets, misses = max(meets - 3, shortest), meets
    return math.exp(crossing(probability, allowed, meets, misses))


def max_median_krad(risk: Risk, survival: float, dose: MissionDose) -> float | None:
    """The highest median dose that meets the target, with the spread of `dose`."""

    @lru_cache
    def probability(ln_krad: float) -> float:
        return risk(dose.with_median(math.exp(ln_krad)))

    least, most = np.log(_DOSE_RANGE_KRAD).tolist()
    if not probability(least) <= 1 - survival < probability(most):
        return None
    return math.exp(crossing(probability, 1 - survival, least, most))


def solar_tail_notices(
    risk: Risk, shown: float, most: float, mission: Mission, shield: str | None
) -> Iterator[Notice]:
    """For a target that is met: a warning if ESP's own tail puts the risk over `most`, or far
    over the figure `shown`."""
    stormy = stormy_dose(mission, shield)
    if stormy and (probability := risk(stormy)) > min(most, max(10 * shown, _NOTABLE_RISK)):
        remedy = "Allow more shielding." if probability > most else "Quote that figure."
        yield Notice(
            "solar_tail",
            f"The target is met behind {shield or 'this shield'} with a lognormal dose, but that "
            "understates the rarest solar proton events. With ESP's own tail the chance of "
            f"failure is up to {figures(probability)}. {remedy}",
        )


def units_assumptions(units: int) -> Iterator[str]:
    if units > 1:
        yield (
            f"Survival is of all {units} units together. They get the same dose, and each has "
            "its own failure dose from the lot."
        )
