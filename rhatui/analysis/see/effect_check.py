"""One effect of one part against its requirements."""

from dataclasses import dataclass, field
from typing import Any

from rhatui.analysis.see.effect_load import Case, Load
from rhatui.analysis.see.effect_verdict import effect_verdict
from rhatui.analysis.see.mitigated_rate import mitigated_rate
from rhatui.analysis.see.mitigation import availability, mitigation_of
from rhatui.analysis.see.rate import effect_rate
from rhatui.analysis.see.rate_details import worst_day_rate_per_day
from rhatui.analysis.see.runs import measured_threshold
from rhatui.analysis.see.target import Margins
from rhatui.analysis.verdict import Verdict, verdict_json
from rhatui.errors import InputError, Notice, unique
from rhatui.orbits import SOLAR_EVENT_DAYS
from rhatui.session.mission import Mission
from rhatui.session.model import Part, Rules
from rhatui.session.see import Effect, LatchupPart


@dataclass(frozen=True, kw_only=True)
class EffectCheck:
    """Figures are for all units together, after mitigation, and None where they cannot be had.

    `rate_per_day` is that of the worst phase that is not a solar event. The figures have no
    margins; `judged` is the bound with them, less the protons that a threshold rules out.
    """

    name: str
    rate_per_day: float | None = None
    rate_upper_per_day: float | None = None
    worst_day_rate_per_day: float | None = None
    expected_events: float | None = None
    expected_events_upper: float | None = None
    mission_probability: float | None = None
    mission_probability_upper: float | None = None
    judged: Load = field(default_factory=Load)
    availability: float | None = None
    # The highest LET, under every event, with none in the rules' fluence.
    threshold_let: float | None = None
    per_bit: bool = False
    verdict: Verdict
    warnings: tuple[Notice, ...] = ()


def _checked(case: Case) -> EffectCheck:
    rate, mitigation = case.rate, mitigation_of(case.effect)
    best = case.load([[phase.rates.total for phase in rate.phases]])
    upper = case.load([] if rate.bounding is None else rate.bounding.tolist())
    judged = upper if case.margins == Margins() else case.bound(case.margins)
    worst_day = worst_day_rate_per_day(rate)
    if worst_day is not None:
        worst_day = case.residuals([worst_day], [SOLAR_EVENT_DAYS["worst-day"]])[0]
    mean = None if best.expected_events is None else best.expected_events / rate.mission.days
    is_mitigated = case.effect.mitigation.scheme != "none" and mean is not None and not rate.per_bit
    return EffectCheck(
        name=case.effect.name,
        rate_per_day=best.rate_per_day,
        rate_upper_per_day=upper.rate_per_day,
        worst_day_rate_per_day=worst_day,
        expected_events=best.expected_events,
        expected_events_upper=upper.expected_events,
        mission_probability=best.probability,
        mission_probability_upper=upper.probability,
        judged=judged,
        availability=None if mean is None else availability(mitigation, mean),
        threshold_let=case.threshold_let,
        per_bit=rate.per_bit,
        verdict=effect_verdict(case, judged),
        warnings=unique(rate.warnings, mitigated_rate(rate).warnings if is_mitigated else ()),
    )


def check_effect(
    effect: Effect,
    part: Part,
    mission: Mission,
    rules: Rules,
    latchup_table: tuple[LatchupPart, ...] = (),
) -> EffectCheck:
    """The verdict rests on the bound at the mission's confidence. Doubtful input never passes."""
    rate = effect_rate(effect, mission, part.shield, latchup_table)
    threshold_let = measured_threshold(rate.curve.points, rules.threshold_fluence_per_cm2)
    case = Case(effect, part.quantity, rate, rules, threshold_let)
    try:
        return _checked(case)
    except InputError as error:
        verdict = Verdict("not_shown", f"The mitigation is incomplete: {error.cause}.", "Mend it.")
        return EffectCheck(name=effect.name, verdict=verdict, warnings=rate.warnings)


def effect_check_json(check: EffectCheck) -> dict[str, Any]:
    own = {key: value for key, value in vars(check).items() if key not in ("judged", "warnings")}
    return own | {
        "judged_rate_per_day": check.judged.rate_per_day,
        "judged_probability": check.judged.probability,
        **verdict_json(check.verdict),
    }
