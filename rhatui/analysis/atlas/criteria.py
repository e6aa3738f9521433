"""The ATLAS radiation tolerance criteria at one location, and a part's verdict against them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, get_args

from rhatui.analysis.atlas.events import EventRate, event_rate
from rhatui.analysis.atlas.locations import Table, find_location
from rhatui.analysis.rounding import ROUNDING, rounded_limit
from rhatui.analysis.usable_rows import bad_row_verdicts, usable_rows
from rhatui.analysis.verdict import Verdict, all_of, verdict_json
from rhatui.errors import Notice, unique
from rhatui.physics import atlas as policy
from rhatui.session.atlas import Atlas, AtlasLocation, EventKind
from rhatui.units import as_typed, percent

_SIMULATION = "the simulated level is uncertain"
_LOW_DOSE_RATE = {
    "cots": "a commercial part may degrade more at the detector's low dose rate",
    "asic": "a radiation-hard ASIC may degrade a little more at a low dose rate",
    "aged": "accelerated ageing in the test stood in for the low dose rate",
}
_LOT = {
    "unknown": "batches are unknown, and may differ",
    "preselection": "pre-selection, with qualification to follow on a homogeneous batch",
    "homogeneous": "qualification of one homogeneous batch",
}


class Factor(NamedTuple):
    """A safety factor, with why it is what it is."""

    name: str
    value: float
    policy_value: float
    reason: str


class Criterion(NamedTuple):
    """What a part must stand: the simulated `level` times the factors."""

    name: str
    unit: str
    level: float
    factors: tuple[Factor, ...]
    tolerated: float | None

    @property
    def factor(self) -> float:
        return math.prod(factor.value for factor in self.factors)

    @property
    def required(self) -> float:
        return self.level * self.factor

    @property
    def required_text(self) -> str:
        """To four figures and never rounded down, so that a test to it is enough."""
        return f"{as_typed(rounded_limit(self.required, up=True))} {self.unit}"

    @property
    def still_needed(self) -> float:
        """How much further its test must go."""
        stood = self.tolerated or 0.0
        return 0.0 if stood * ROUNDING >= self.required else self.required - stood

    @property
    def verdict(self) -> Verdict:
        name, needed = self.name, self.required_text
        if self.tolerated is None:
            return Verdict("not_shown", f"There is no {name} test.", f"Test to {needed}.")
        stood = f"It stood {as_typed(self.tolerated)} {self.unit}"
        if not self.still_needed:
            return Verdict("pass", f"{stood}, and the {name} criterion is {needed}.")
        remedy = f"If it had not failed by then, go on to {needed}; else use another part."
        return Verdict("fail", f"{stood}, short of the {name} criterion of {needed}.", remedy)


@dataclass(frozen=True)
class AtlasResult:
    """`verdict` needs all five criteria to pass; `given_verdict` judges those with some input.

    With no location there are no criteria.
    """

    settings: Atlas
    confidence: float
    verdict: Verdict
    given_verdict: Verdict
    location: AtlasLocation | None = None
    dose: Criterion | None = None
    displacement: Criterion | None = None
    # SFsim, and the SFlot that is shown beside the rates.
    event_factors: tuple[Factor, ...] = ()
    # Soft, hard and destructive.
    events: tuple[EventRate, ...] = ()
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


def _factor(name: str, own: float | None, policy_value: float, reason: str) -> Factor:
    if own is not None:
        reason = f"your own; the policy has {policy_value:g} ({reason})"
    return Factor(name, own or policy_value, policy_value, reason)


def _criteria(atlas: Atlas, place: AtlasLocation, lot: Factor) -> tuple[Criterion, Criterion]:
    case = "aged" if atlas.aged else atlas.part
    dose_factors = (
        _factor("SFsim", atlas.sf_sim_tid, policy.SF_SIM_TID, _SIMULATION),
        _factor("SFldr", atlas.sf_ldr, policy.SF_LDR[case], _LOW_DOSE_RATE[case]),
        lot,
    )
    displacement_factors = (
        _factor("SFsim", atlas.sf_sim_niel, policy.SF_SIM_NIEL, _SIMULATION),
        _factor("SFldr", None, 1.0, "the policy sees no dose-rate effect in displacement"),
        lot,
    )
    return (
        Criterion("dose", "Gy", place.tid_gy, dose_factors, atlas.tolerated_gy),
        Criterion(
            "displacement",
            "n/cm²",
            place.niel_n_per_cm2,
            displacement_factors,
            atlas.tolerated_n_per_cm2,
        ),
    )


def _lowered(factors: tuple[Factor, ...]) -> list[Notice]:
    return [
        Notice(
            "factor_below_policy",
            f"{factor.name} is {factor.value:g}, below the policy's {factor.policy_value:g}. "
            "A review will ask what allows that.",
        )
        for factor in factors
        if factor.value < factor.policy_value
    ]


def _together(verdicts: list[Verdict], doubts: list[Verdict]) -> Verdict:
    if not verdicts + doubts:
        return Verdict(
            "not_shown",
            "No test result was given.",
            "Give the dose or the fluence that it stood, or its events and their limit.",
        )
    return all_of(doubts + verdicts)


def _assumptions(is_own_table: bool, confidence: float) -> tuple[str, ...]:
    levels = "your own table" if is_own_table else "its tables 2 and 3, which may have been updated"
    return (
        "The criteria are those of the ATLAS Policy on Radiation Tolerant Electronics, revision 2 "
        f"(ATC-TE-QA-0001, 2000). The levels are for ten years, from {levels}.",
        "Rate = events / fluence × hadrons above 20 MeV / 1e8 s × SFsim, for the worst device. "
        "As in the policy's equation SFlot is left out, and shown beside it.",
        f"A rate passes when the upper end of its two-sided {percent(confidence)} Poisson interval "
        "is under the limit. Soft events need protons of 60 to 200 MeV, the others of 500 MeV.",
    )


@lru_cache(maxsize=128)
def check_atlas(atlas: Atlas, table: Table = (), confidence: float = 0.95) -> AtlasResult:
    """The criteria and the verdicts. An unknown location raises, with the nearest names."""
    if not atlas.location.strip():
        nowhere = Verdict("not_shown", "It has no ATLAS location.", "Choose one.")
        return AtlasResult(atlas, confidence, nowhere, nowhere)
    place = find_location(atlas.location, table)
    lot = _factor("SFlot", atlas.sf_lot, policy.SF_LOT[atlas.lot], _LOT[atlas.lot])
    dose, displacement = _criteria(atlas, place, lot)
    simulation = _factor("SFsim", atlas.sf_sim_see, policy.SF_SIM_SEE, _SIMULATION)
    flux = policy.foreseen_flux_per_cm2_s(place.see_hadrons_per_cm2, simulation.value)
    runs = usable_rows(atlas.runs, ("events", "fluence_per_cm2"), "proton runs")
    events = tuple(
        event_rate(kind, atlas, runs.rows, flux, lot.value, confidence)
        for kind in get_args(EventKind)
    )
    doubts = bad_row_verdicts(runs.warnings) + [
        Verdict("not_shown", f"atlas.{bad.key}: {bad.cause}.", "Correct it.")
        for bad in atlas.rejected
    ]
    every = [dose.verdict, displacement.verdict, *(rate.verdict for rate in events)]
    given = [each.verdict for each in (dose, displacement) if each.tolerated is not None]
    given += [rate.verdict for rate in events if rate.is_given]
    verdict = _together(every, doubts)
    if verdict.outcome == "pass":
        verdict = Verdict("pass", f"It meets all five ATLAS criteria at {place.name}.")
    return AtlasResult(
        settings=atlas,
        confidence=confidence,
        verdict=verdict,
        given_verdict=_together(given, doubts),
        location=place,
        dose=dose,
        displacement=displacement,
        event_factors=(simulation, lot),
        events=events,
        warnings=unique(
            runs.warnings,
            _lowered((*dose.factors, *displacement.factors, simulation)),
            *(rate.warnings for rate in events),
        ),
        assumptions=_assumptions(bool(table), confidence),
    )


def _criterion_json(criterion: Criterion) -> dict[str, Any]:
    return {
        "unit": criterion.unit,
        "level": criterion.level,
        "factors": [factor._asdict() for factor in criterion.factors],
        "required": criterion.required,
        "tolerated": criterion.tolerated,
        "still_needed": criterion.still_needed,
        **verdict_json(criterion.verdict),
    }


def _rate_json(rate: EventRate | None) -> dict[str, Any]:
    figures_by_key = {
        "see_rate_per_s": "rate_per_s",
        "see_rate_upper_per_s": "rate_upper_per_s",
        "see_rate_with_lot_per_s": "rate_with_lot_per_s",
        "see_rate_upper_with_lot_per_s": "rate_upper_with_lot_per_s",
        "kind": "kind",
        "max_rate_per_s": "max_rate_per_s",
        "fluence_needed_per_cm2": "fluence_needed_per_cm2",
        "fluence_still_needed_per_cm2": "fluence_still_needed_per_cm2",
    }
    return {key: getattr(rate, name, None) for key, name in figures_by_key.items()}


def atlas_json(result: AtlasResult, kind: EventKind = "soft") -> dict[str, Any]:
    """The rates at the top are for `kind`, and `verdict` there covers what was given."""
    dose, displacement = result.dose, result.displacement
    return {
        "location": result.location and result.location.name,
        "tid_gy": dose and dose.required,
        "niel_n_per_cm2": displacement and displacement.required,
        **_rate_json(next((rate for rate in result.events if rate.kind == kind), None)),
        **verdict_json(result.given_verdict),
        "all_criteria": verdict_json(result.verdict),
        "dose": dose and _criterion_json(dose),
        "displacement": displacement and _criterion_json(displacement),
        "see_factors": [factor._asdict() for factor in result.event_factors],
        "events": [
            {
                **_rate_json(rate),
                "devices": [device._asdict() for device in rate.devices],
                **verdict_json(rate.verdict),
            }
            for rate in result.events
        ],
        "assumptions": result.assumptions,
    }
