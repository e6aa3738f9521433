"""The shielding trade: the chance that a part fails, and the shield or life for a target."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from rhatui.analysis.dose.exposure import (
    LONGEST_YEARS,
    Exposure,
    depths_mm,
    dose_behind,
    exposure_of,
)
from rhatui.analysis.dose.lot import LotResult, lot_json, lot_result
from rhatui.analysis.dose.risk import (
    Risk,
    life_years,
    max_median_krad,
    shield_needed_mm,
    solar_tail_notices,
    units_assumptions,
)
from rhatui.errors import Notice, unique
from rhatui.physics.dose.failure import MissionDose, failure_bounds
from rhatui.session.dose import Dose
from rhatui.session.mission import Mission
from rhatui.session.model import Part
from rhatui.units import figures, percent

DEFAULT_SURVIVAL = 0.99


class Answers(NamedTuple):
    """A figure that cannot be had is None; the flags say when that is good news."""

    failure_probability: float | None = None
    shield_needed_mm: float | None = None
    life_years: float | None = None
    max_median_dose_krad: float | None = None
    # The thinnest shield on the curve is enough, so a thinner one might be.
    thinnest_is_enough: bool = False
    outlives_search: bool = False


@dataclass(frozen=True, eq=False)
class DoseTrade:
    """`survival` is the target for all the part's units together."""

    part: Part
    mission: Mission
    lot: LotResult
    exposure: Exposure
    survival: float
    best_fit: Answers
    at_confidence: Answers
    # With no fit: the failure probability from the failures seen, up to its bound.
    unfitted_range: tuple[float, float] | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


def _answers(
    risk: Risk, survival: float, exposure: Exposure, part: Part, mission: Mission
) -> Answers:
    shield_mm = life = None
    if not exposure.is_typed:
        shield_mm = shield_needed_mm(risk, survival, mission)
    if exposure.dose is None:
        return Answers(shield_needed_mm=shield_mm)
    if exposure.has_history:
        life = life_years(risk, survival, mission, part.shield)
    return Answers(
        risk(exposure.dose),
        shield_mm,
        life if life and life < math.inf else None,
        max_median_krad(risk, survival, exposure.dose),
        thinnest_is_enough=shield_mm is not None and shield_mm == depths_mm(mission)[0],
        outlives_search=life == math.inf,
    )


def _limit_notices(
    best: Answers, bound: Answers, survival: float, exposure: Exposure, mission: Mission
) -> Iterator[Notice]:
    if exposure.is_typed:
        yield Notice(
            "dose_given",
            "The median dose is given, not computed, so there is no shield or life for the "
            "target. Leave it out to use the mission's dose.",
        )
        return
    target = f"{percent(survival)} survival"
    sure = f"at {percent(mission.confidence)} confidence"
    depths = depths_mm(mission)
    if depths and bound.shield_needed_mm is None:
        floor_krad = dose_behind(mission, depths[-1]).median_krad
        when, remedy = (
            ("even at the best fit", "Choose a harder part, or a shorter mission.")
            if best.shield_needed_mm is None
            else (sure, "Test more devices to narrow the bound, or choose a harder part.")
        )
        yield Notice(
            "shield_out_of_reach",
            f"No shield up to {figures(depths[-1], 'mm')}, the best on the dose curve, gives "
            f"{target} {when}: {figures(floor_krad, 'krad')} still gets through. {remedy}",
        )
    if best.thinnest_is_enough and depths[0] > 0:
        yield Notice(
            "thinnest_shield",
            f"The thinnest shield on the dose curve, {figures(depths[0], 'mm')}, already gives "
            f"{target} {sure if bound.thinnest_is_enough else 'at the best fit'}. "
            "Nothing is known of thinner ones.",
        )
    if exposure.dose is None:
        return
    if not exposure.has_history:
        yield Notice(
            "no_life",
            "A solar event alone does not go on for years, so there is no life for the target. "
            "Add a phase in quiet weather.",
        )
        return
    if best.outlives_search:
        yield Notice(
            "life_beyond_search",
            f"The part keeps {target} {sure if bound.outlives_search else 'at the best fit'} for "
            f"over {LONGEST_YEARS:g} years, which is as far as the search goes.",
        )
    if bound.life_years is None and not bound.outlives_search:
        never = best.life_years is None and not best.outlives_search
        yield Notice(
            "life_out_of_reach",
            f"Behind this shield no mission is short enough for {target} "
            f"{'even at the best fit' if never else sure}. "
            + ("Add shielding." if never else "Add shielding, or test more devices."),
        )


def _tail_notices(
    risk: Risk, bound: Answers, survival: float, part: Part, mission: Mission
) -> Iterator[Notice]:
    allowed = 1 - survival
    if bound.failure_probability is not None and bound.failure_probability <= allowed:
        yield from solar_tail_notices(
            risk, bound.failure_probability, allowed, mission, part.shield
        )
    elif bound.shield_needed_mm:
        # That shield only just meets the target, so any heavier tail would tip it over.
        shield = f"{bound.shield_needed_mm:.3g}mm"
        yield from solar_tail_notices(risk, allowed, 2 * allowed, mission, shield)


def _riskiest(lot: LotResult, dose: MissionDose, units: int) -> LotResult:
    """One early failure does not make a condition the worst. With no fit, failures seen count."""

    def risk(each: LotResult) -> float:
        if each.model:
            return Risk(each.model, units, each.confidence)(dose)
        return failure_bounds(*each.sample.bounds_krad, dose, each.confidence, units)[0]

    others = [each for each in lot.others if each.sample.devices]
    worst = max(others, key=risk, default=lot)
    return worst if lot.model and risk(worst) > risk(lot) else lot


@lru_cache(maxsize=32)
def dose_trade(part: Part, mission: Mission) -> DoseTrade:
    """For all the part's units, with its `min_survival` as the target, or else 99 %."""
    dose = part.dose or Dose()
    lot = lot_result(dose, mission.confidence)
    exposure = exposure_of(mission, part.shield, dose.median_krad)
    if lot.others and exposure.dose:
        riskiest = _riskiest(lot, exposure.dose, part.quantity)
        if riskiest is not lot:
            lot = lot_result(dose, mission.confidence, riskiest.sample.group)
    survival = dose.min_survival or DEFAULT_SURVIVAL
    best = bound = Answers()
    unfitted = None
    notices: tuple[Notice, ...] = ()
    if lot.model:
        best, bound = (
            _answers(Risk(lot.model, part.quantity, level), survival, exposure, part, mission)
            for level in (None, mission.confidence)
        )
        notices = tuple(_limit_notices(best, bound, survival, exposure, mission))
        if not exposure.is_typed:
            risk = Risk(lot.model, part.quantity, mission.confidence)
            notices += tuple(_tail_notices(risk, bound, survival, part, mission))
    elif lot.sample.devices and exposure.dose:
        tested = lot.sample.bounds_krad
        unfitted = failure_bounds(*tested, exposure.dose, mission.confidence, part.quantity)
    warnings = unique(lot.warnings, notices, exposure.warnings)
    assumptions = (*lot.assumptions, *units_assumptions(part.quantity), *exposure.assumptions)
    return DoseTrade(
        part, mission, lot, exposure, survival, best, bound, unfitted, warnings, assumptions
    )


def trade_json(trade: DoseTrade) -> dict[str, Any]:
    return {
        **lot_json(trade.lot),
        "median_dose_krad": trade.exposure.median_krad,
        "dose_sigma_ln": trade.exposure.sigma_ln,
        "best_fit": trade.best_fit._asdict(),
        "at_confidence": trade.at_confidence._asdict(),
        "failure_probability_range_without_fit": trade.unfitted_range,
    }
