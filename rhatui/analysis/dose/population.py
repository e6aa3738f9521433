"""Many like units: their reliability, how many fail, and the spares that cover it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rhatui.analysis.dose.exposure import (
    LONGEST_YEARS,
    NO_DOSE,
    SHORTEST_YEARS,
    dose_after,
    exposure_of,
)
from rhatui.analysis.dose.lot import LotResult, lot_result, region_at
from rhatui.analysis.dose.lot_sample import bad_value_notices
from rhatui.analysis.dose.risk import Risk
from rhatui.errors import InputError, Notice, unique
from rhatui.physics.dose import counts
from rhatui.physics.dose.failure import MissionDose, failure_probability
from rhatui.physics.dose.fit import Fit
from rhatui.physics.spectrum import Array
from rhatui.session.dose import Dose
from rhatui.session.mission import Mission
from rhatui.session.model import Part
from rhatui.units import DAYS_PER_YEAR, percent

_MOST_BARS = 200
_TAIL = 1e-4


@dataclass(frozen=True, eq=False)
class PopulationResult:
    """`hardness_krad` is None when the lot's fit is the model, and only then are there bounds."""

    units: int
    years: float
    confidence: float
    median_dose_krad: float
    hardness_krad: float | None
    failure_probability: float
    # exp(−dose/hardness) itself, since 1 − P loses a small one.
    reliability: float
    no_failure_probability: float
    spares: int
    poisson_spares: int
    failure_probability_upper: float | None
    # For the lot's worst distribution at the confidence, with one dose shared by all units.
    cautious_spares: int | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]
    model: Fit | None
    dose_at: Callable[[float], MissionDose]

    @property
    def expected_failures(self) -> float:
        return self.units * self.failure_probability


class History(NamedTuple):
    """One unit's chance of having failed by each time."""

    years: Array
    probability: Array
    upper: Array | None


class FailureCounts(NamedTuple):
    """The chance of exactly each count; over wide ranges, its mean over `step` counts."""

    failures: Array
    binomial: Array
    poisson: Array
    step: int


class _Doses(NamedTuple):
    at: Callable[[float], MissionDose]
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


def _doses(part: Part, dose: Dose, mission: Mission, years: float) -> _Doses:
    rate = dose.population.krad_per_year
    if rate is None and dose.median_krad is not None:
        rate = dose.median_krad * DAYS_PER_YEAR / mission.days
    if rate is not None:
        exposure = exposure_of(mission, part.shield, rate * years)
        sigma_ln = exposure.sigma_ln
        spread = exposure.assumptions if dose.population.hardness_krad is None else ()
        steady = ("The dose comes at a steady rate.", *spread)
        return _Doses(lambda time: MissionDose.lognormal(rate * time, sigma_ln), (), steady)
    exposure = exposure_of(mission, part.shield)
    if exposure.dose is None:
        raise InputError("the mission's dose is not known here; give the krad per year")
    if years > max(LONGEST_YEARS, mission.days / DAYS_PER_YEAR) or years < SHORTEST_YEARS:
        raise InputError(
            f"the mission's dose is computed for {SHORTEST_YEARS:g} to {LONGEST_YEARS:g} years; "
            "give the krad per year"
        )
    if not exposure.has_history and years > mission.days / DAYS_PER_YEAR:
        raise InputError("a solar event does not last that long; add a phase in quiet weather")
    return _Doses(
        lambda time: dose_after(mission, part.shield, time), exposure.warnings, exposure.assumptions
    )


def _cautious_spares(model: Fit, dose: MissionDose, units: int, confidence: float) -> int:
    if dose.is_nothing:
        return 0
    edge = region_at(model, confidence).edge
    # The worst curve on average, and the worst in the bad mission that the spares must cover.
    bad_krad = dose.exceeded_with(1 - confidence)
    worst = {failure_probability(edge, dose).argmax(), edge.cdf([bad_krad]).argmax()}
    return max(
        counts.shared_spares(units, edge.only(int(index)), dose, confidence) for index in worst
    )


def _fitted(lot: LotResult) -> Fit:
    if lot.model is None:
        cause = "the lot has no fitted distribution" if lot.sample.devices else "there is no lot"
        raise InputError(f"{cause}; give a hardness, or failure doses")
    return lot.model


@lru_cache(maxsize=16)
def population_result(part: Part, mission: Mission) -> PopulationResult:
    """By the exponential model if there is a hardness, else by the lot. InputError if neither."""
    dose, confidence = part.dose or Dose(), mission.confidence
    population = dose.population
    units = population.units or part.quantity
    years = population.years or mission.days / DAYS_PER_YEAR
    doses = _doses(part, dose, mission, years)
    at_end = doses.at(years)
    notices = list(bad_value_notices(population))
    model = upper = cautious = None
    if population.hardness_krad is not None:
        exponent = -at_end.median_krad / population.hardness_krad
        probability, reliability = -math.expm1(exponent), math.exp(exponent)
        none_fails = math.exp(units * exponent)
        assumptions: tuple[str, ...] = (
            "A unit survives with the chance exp(−dose/hardness), independently of the others. "
            "Real lots wear out more sharply: use a tested lot where there is one.",
        )
    else:
        lot = lot_result(dose, confidence)
        model = _fitted(lot)
        probability, upper = (Risk(model, 1, level)(at_end) for level in (None, confidence))
        reliability, none_fails = 1 - probability, 1 - Risk(model, units)(at_end)
        cautious = _cautious_spares(model, at_end, units, confidence)
        notices = list(lot.warnings)
        assumptions = (*lot.assumptions, "The binomial counts take the units as independent.")
    spares = counts.binomial_spares(units, probability, confidence)
    if cautious is not None and cautious > spares:
        notices.append(
            Notice(
                "shared_dose",
                f"The {spares} spares take the best fit, and units that fail independently. But "
                f"they share one uncertain dose and one lot: allowing for both, {cautious} are "
                f"needed at {percent(confidence)} confidence. Plan on that figure.",
            )
        )
    return PopulationResult(
        units,
        years,
        confidence,
        at_end.median_krad,
        population.hardness_krad,
        probability,
        reliability,
        none_fails,
        spares,
        counts.poisson_spares(units * probability, confidence),
        upper,
        cautious,
        unique(notices, doses.warnings),
        (
            *assumptions,
            "Spares get no dose until they are needed, and do not fail.",
            *doses.assumptions,
        ),
        model,
        doses.at,
    )


@lru_cache(maxsize=4)
def population_history(result: PopulationResult) -> History:
    years = np.linspace(0, result.years, 41)
    doses = [NO_DOSE, *map(result.dose_at, years[1:].tolist())]
    if result.model is None:
        median_krad = np.array([dose.median_krad for dose in doses])
        return History(years, -np.expm1(-median_krad / result.hardness_krad), None)
    best, upper = (
        np.array([Risk(result.model, 1, level)(dose) for dose in doses])
        for level in (None, result.confidence)
    )
    return History(years, best, upper)


def failure_counts(result: PopulationResult) -> FailureCounts:
    units, probability, mean = result.units, result.failure_probability, result.expected_failures
    first, last = (counts.binomial_spares(units, probability, end) for end in (_TAIL, 1 - _TAIL))
    first, last = max(first - 2, 0), min(last + 2, units)
    step = math.ceil((last - first + 1) / _MOST_BARS)
    edges = np.arange(first - 1, last + step, step, dtype=float)
    return FailureCounts(
        edges[1:] - (step - 1) / 2,
        np.diff(counts.binomial_cdf(edges, units, probability)) / step,
        np.diff(counts.poisson_cdf(edges, mean)) / step,
        step,
    )


def population_json(result: PopulationResult) -> dict[str, Any]:
    upper = result.failure_probability_upper
    return {
        "reliability": result.reliability,
        "expected_failures": result.expected_failures,
        "spares": result.spares,
        "spares_poisson": result.poisson_spares,
        "no_failure_probability": result.no_failure_probability,
        "median_dose_krad": result.median_dose_krad,
        "reliability_lower": None if upper is None else 1 - upper,
        "spares_cautious": result.cautious_spares,
    }
