"""An effect's event rate in each phase and over the mission, with its upper bound."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rhatui.analysis.environment.particles import Environment, environment
from rhatui.analysis.environment.phases import require_phases
from rhatui.analysis.see.curve import CurveResult, effect_curve
from rhatui.analysis.see.proton import proton_rate_notices
from rhatui.analysis.see.rate_bound import bounding_fit, bounding_rates
from rhatui.analysis.see.target import (
    NEUTRON_THRESHOLD_MEV,
    Margins,
    Target,
    neutron_notices,
    target_of,
)
from rhatui.errors import Notice, unique
from rhatui.physics.see import irpp
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import probability_of_any
from rhatui.session.mission import Mission
from rhatui.session.see import Effect, LatchupPart
from rhatui.units import as_typed, figures, percent

# A bound this many times the best estimate says more about the data than about the part.
LOOSE_BOUND_RATIO = 30.0
DIRECT_IONISATION_LET = 1.0


class Rates(NamedTuple):
    """Events per day. A part that the environment lacks is 0; one that cannot be had, None."""

    ions: float | None
    protons: float | None
    neutrons: float | None
    total: float | None
    upper: float | None = None


@dataclass(frozen=True)
class PhaseRate:
    name: str
    environment: Environment
    rates: Rates

    @property
    def days(self) -> float:
        return self.environment.days

    @property
    def expected_events(self) -> float | None:
        return None if self.rates.total is None else self.rates.total * self.days


@dataclass(frozen=True, eq=False)
class RateResult:
    """For one device, before mitigation. `rates` are means over the mission."""

    curve: CurveResult
    target: Target
    mission: Mission
    part_shield: str | None
    phases: tuple[PhaseRate, ...]
    rates: Rates
    # Rows of daily rates by phase; the bound on any figure is its highest over the rows.
    bounding: Array | None
    # Of the ion rate, from thresholds outside the LETs tested.
    share_below_tested: float | None = None
    share_above_tested: float | None = None
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def per_bit(self) -> bool:
        return self.target.per_bit

    @property
    def rate_unit(self) -> str:
        return "/bit/day" if self.per_bit else "/day"

    @property
    def total_rate_per_day(self) -> float | None:
        return self.rates.total

    @property
    def total_rate_upper_per_day(self) -> float | None:
        return self.rates.upper

    @property
    def mtbe_days(self) -> float | None:
        total = self.rates.total
        return 1 / total if total and total > 1e-300 else None

    @property
    def expected_events(self) -> float | None:
        return None if self.rates.total is None else self.rates.total * self.mission.days

    @property
    def expected_events_upper(self) -> float | None:
        return None if self.rates.upper is None else self.rates.upper * self.mission.days

    @property
    def mission_probability(self) -> float | None:
        return probability(self.expected_events)

    @property
    def mission_probability_upper(self) -> float | None:
        return probability(self.expected_events_upper)

    @property
    def is_on_ground(self) -> bool:
        """Whether the whole mission is."""
        return all(phase.environment.neutrons for phase in self.phases)

    def share_of(self, phase: PhaseRate) -> float | None:
        """A phase's share of the expected events."""
        whole = self.expected_events
        return (phase.expected_events or 0) / whole if whole else None

    def ion_kernel(self, zx: float | None = None) -> Array:
        """The mission's mean ion rate for 1 cm² of the data's σ at each threshold."""
        kernel = np.zeros_like(irpp.LET_CENTRES)
        for phase in self.phases:
            if ions := phase.environment.ions:
                kernel += phase.days * irpp.kernel(ions, zx or self.target.zx)
        return kernel * (self.target.ion_scale / self.mission.days)


def probability(expected_events: float | None) -> float | None:
    """Of at least one event."""
    return None if expected_events is None else probability_of_any(expected_events)


def rates_in(
    target: Target, place: Environment, confidence: float, margins: Margins | None = None
) -> Rates:
    """The rates of the target's own curves, in one environment."""
    margins = margins or Margins()
    measured = margins.protons * target.measured(place.protons, confidence)[0]
    if target.curve is None:
        if target.protons is None:
            return Rates(None, None, None, None)
        neutrons = margins.protons * target.measured(place.neutrons, confidence)[0]
        return Rates(None, measured, neutrons, measured + neutrons)
    ions, protons, neutrons = target.response(place, margins).parts(target.curve)
    adds_up = not measured or target.per_bit == target.protons_per_bit
    total = ions + protons + measured + neutrons if adds_up else None
    return Rates(ions, protons + measured, neutrons, total)


def best_rates(result: CurveResult, target: Target, place: Environment, confidence: float) -> Rates:
    """As `rates_in`; but the step that stands for runs without events is a bound, not a rate."""
    rates = rates_in(target, place, confidence)
    return (
        Rates(None, rates.protons if target.protons else None, None, None)
        if result.limit
        else rates
    )


def mission_mean(values: Iterable[float | None], days: Sequence[float]) -> float | None:
    """The mean of one value for each phase; None if any is."""
    known = [value for value in values if value is not None]
    if len(known) < len(days):
        return None
    return math.fsum(value * (each / sum(days)) for value, each in zip(known, days, strict=True))


def _median_let(rates: Array, low: float, high: float) -> float:
    """The threshold that splits the rate from a range of LET in two."""
    summed = np.cumsum(rates * ((low < irpp.LET_EDGES[1:]) & (high > irpp.LET_EDGES[:-1])))
    return float(irpp.LET_CENTRES[np.searchsorted(summed, summed[-1] / 2)])


def _with_shares(result: RateResult) -> RateResult:
    tested, curve = result.curve.tested_lets, result.target.curve
    if not (tested and curve and result.rates.ions):
        return result
    kernel = result.ion_kernel()
    below = irpp.share_below(kernel, curve, tested[0])
    above = 1 - irpp.share_below(kernel, curve, tested[1])
    notices = []
    if below + above > 0.5:
        unseen = (0, tested[0]) if below > above else (tested[1], math.inf)
        let = _median_let(kernel * irpp.thresholds(curve), *unseen)
        message = (
            f"{percent(below + above)} of the ion rate comes from thresholds outside the LETs "
            f"tested, mostly {'below' if below > above else 'above'} {tested[below <= above]:.4g}. "
            f"Test next at a LET of about {float(f'{let:.2g}'):g}."
        )
        notices.append(Notice("extrapolated", message))
    return replace(
        result, share_below_tested=below, share_above_tested=above, warnings=tuple(notices)
    )


def _notices(result: RateResult) -> Iterator[Notice]:
    target, rates = result.target, result.rates
    places = [phase.environment for phase in result.phases]
    if target.curve is None and target.protons:
        yield Notice(
            "no_ion_data",
            "There is no heavy-ion curve, so the rate counts only the measured protons. Add ion "
            "runs or a curve.",
        )
    if rates.ions == 0 and any(place.ions for place in places):
        yield Notice(
            "no_ion_reaches",
            f"No ion of this environment reaches the onset at Z/X {target.zx:.3g}, so the ion rate "
            "is 0. A thinner volume has longer chords: see the worst Z/X.",
        )
    if rates.total and rates.upper and rates.upper > LOOSE_BOUND_RATIO * rates.total:
        yield Notice(
            "loose_bound",
            f"The runs allow a rate {figures(rates.upper / rates.total)} times the best estimate. "
            "Trust only the bound; the test planner names the run that would tighten it most.",
        )
    if any(place.neutrons for place in places):
        yield from neutron_notices(target)
    for place in places:
        if target.protons and place.protons:
            yield from proton_rate_notices(target.protons, place.protons)


def _assumptions(result: RateResult) -> Iterator[str]:
    target, curve = result.target, result.curve
    if curve.limit and target.curve:
        sigma = figures(target.curve.sigma_sat, curve.sigma_unit)
        yield (
            f"The bound is the rate of a step to {sigma} at LET {curve.limit.let:.4g}: it assumes "
            "no events below that LET, and no larger σ above it."
        )
    elif bounding_fit(curve) and result.rates.upper is not None:
        yield (
            f"The {percent(result.mission.confidence)} bound is the highest rate of the curves "
            "that the counts allow, at this Z/X. It has no margin for the environment or the lot."
        )
    places = [phase.environment for phase in result.phases]
    if target.curve and not target.protons and any(place.protons for place in places):
        yield (
            "The proton rate is Edmonds' upper bound at 200 MeV, times the flux above "
            f"{as_typed(target.effect.proton_threshold_mev)} MeV."
        )
        if target.curve.onset < DIRECT_IONISATION_LET:
            yield (
                "Edmonds' bound omits direct ionisation by slow protons, which can upset parts of "
                "65 nm or finer with an onset under 1."
            )
    if any(place.neutrons for place in places):
        yield (
            "The neutron rate is Edmonds' upper bound at 14 MeV, times the flux above "
            f"{NEUTRON_THRESHOLD_MEV:g} MeV."
            if target.curve
            else "Neutrons are taken to act as protons of the same energy."
        )
    for place in places:
        yield from place.assumptions


@lru_cache(maxsize=256)
def effect_rate(
    effect: Effect,
    mission: Mission,
    part_shield: str | None = None,
    latchup_table: tuple[LatchupPart, ...] = (),
) -> RateResult:
    """An effect with no data gives a result whose figures are None."""
    require_phases(mission)
    curve = effect_curve(effect, latchup_table)
    target = target_of(curve, mission.confidence)
    places = [environment(phase, mission.shield_in(phase, part_shield)) for phase in mission.phases]
    days = [place.days for place in places]
    rates = [best_rates(curve, target, place, mission.confidence) for place in places]
    bounding = bounding_rates(curve, target, places, mission.confidence, Margins())
    mean = Rates(*(mission_mean(column, days) for column in zip(*rates, strict=True)))
    if bounding is not None:
        highest = bounding.max(axis=0).tolist()
        rates = [each._replace(upper=upper) for each, upper in zip(rates, highest, strict=True)]
        upper = max(mission_mean(row, days) or 0.0 for row in bounding.tolist())
        mean = mean._replace(upper=upper)
    phases = tuple(
        PhaseRate(phase.name or f"phase {at + 1}", places[at], rates[at])
        for at, phase in enumerate(mission.phases)
    )
    result = _with_shares(RateResult(curve, target, mission, part_shield, phases, mean, bounding))
    # Without an ion curve it does not matter where the ions come from.
    about_places = (
        [each for each in place.warnings if target.curve or each.code != "partly_imported"]
        for place in places
    )
    return replace(
        result,
        warnings=unique(
            curve.warnings, result.warnings, target.warnings, _notices(result), *about_places
        ),
        assumptions=tuple(
            dict.fromkeys((*curve.assumptions, *target.assumptions, *_assumptions(result)))
        ),
    )
