"""One effect of one part against its requirements."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from rhatui.analysis.effect_load import Case, Load
from rhatui.analysis.mitigated_rate import mitigated_rate
from rhatui.analysis.mitigation import availability, mitigation_of
from rhatui.analysis.rate import effect_rate
from rhatui.analysis.rate_details import worst_day_rate_per_day
from rhatui.analysis.runs import measured_threshold
from rhatui.analysis.target import Margins
from rhatui.analysis.verdict import Verdict
from rhatui.errors import InputError, Notice, unique
from rhatui.orbits import SOLAR_EVENT_DAYS
from rhatui.session.fields import path_text, rejections
from rhatui.session.mission import Mission
from rhatui.session.model import Part, Rules
from rhatui.session.see import Effect, LatchupPart
from rhatui.units import as_typed, figures, percent

# Warnings that put the data themselves in doubt. Each message has its own remedy.
_DOUBTS = (
    "bad_filter",
    "bad_run",
    "bad_hold",
    "bad_estimate",
    "let_units",
    "depth_without_bits",
    "zx_out_of_range",
    "looks_per_bit",
)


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


def _clean_run(case: Case, let: str) -> str:
    return f"no event in {as_typed(case.rules.threshold_fluence_per_cm2)} ions/cm² at LET {let}"


def _input_doubts(case: Case) -> Iterator[Verdict]:
    for path, bad in rejections(case.effect):
        # The rows in use have been judged already, and the others do not count.
        if path[:1] not in (("runs",), ("proton_runs",)):
            reason = f"{path_text((*path, bad.key))}: {bad.cause.rstrip('.')}"
            yield Verdict("not_shown", reason + "." * (reason[-1] != "?"), "Mend it.")
    for notice in case.rate.warnings:
        if notice.code in _DOUBTS:
            yield Verdict("not_shown", "The input is in doubt.", notice.message)
    if case.effect.max_rate_per_day is None and case.effect.max_probability is None:
        remedy = "Set a highest rate or a highest probability."
        yield Verdict("not_shown", "Nothing is required of it.", remedy)


def _by_threshold(case: Case) -> Iterator[Verdict]:
    """The verdicts that need no rate."""
    curve, threshold, immune_let = case.rate.curve, case.threshold_let, case.rules.immune_let
    if threshold is not None and threshold >= immune_let and not case.saw_protons:
        reason = (
            f"Immune: {_clean_run(case, f'{threshold:.4g}')}, and the rules ask for {immune_let:g}."
        )
        yield Verdict("pass", reason)
    elif curve.weibull is None and threshold is not None and threshold >= immune_let:
        remedy = "Check both tests, then give a curve for the ions."
        yield Verdict("not_shown", "Protons gave events, though ions gave none.", remedy)
    elif curve.weibull is None and curve.points:
        shown = f"only up to LET {threshold:.4g}" if threshold else "too little fluence to tell"
        remedy = f"Show {_clean_run(case, f'{immune_let:g} or more')}."
        yield Verdict("not_shown", f"There were no ion events, but {shown}.", remedy)
    elif curve.weibull is None:
        remedy = "Add beam runs, a curve or an estimate."
        yield Verdict("not_shown", "There are no heavy-ion data.", remedy)


def _curve_doubts(case: Case, bound: Load) -> Iterator[Verdict]:
    rate, estimate = case.rate, case.rate.curve.estimate
    if rate.per_bit or rate.target.protons_per_bit:
        yield Verdict("not_shown", "The data are per bit.", "Give the number of bits.")
    if estimate and estimate.provisional:
        reason = f"The curve is a provisional estimate from {len(estimate.table)} past parts."
        yield Verdict("not_shown", reason, "Test at four or more LETs, down to below the onset.")
    if estimate and estimate.estimate.confidence < rate.mission.confidence:
        reason = f"The estimate is at only {percent(estimate.estimate.confidence)} confidence."
        yield Verdict("not_shown", reason, f"Raise it to {percent(rate.mission.confidence)}.")
    if rate.curve.origin == "fit" and rate.curve.fit and rate.curve.fit.method == "log":
        remedy = "Give events and fluence, or adopt the fit as a manual curve."
        yield Verdict("not_shown", "A fit without counts has no upper bound.", remedy)
    if bound.expected_events is None:
        remedy = "Give their events and fluence, or remove them to use Edmonds' bound."
        yield Verdict("not_shown", "Proton runs without counts give no upper bound.", remedy)


def _ratio(effect: Effect, load: Load) -> float:
    """How far the load is towards the nearer limit; over 1 is beyond it."""
    pairs = (
        (load.rate_per_day, effect.max_rate_per_day),
        (load.probability, effect.max_probability),
    )
    return max((value or 0) / limit for value, limit in pairs if limit)


def _comparison(case: Case, bound: Load) -> str:
    effect, rate = case.effect, case.rate
    clauses = [
        f"{what} {figures(value, unit)} is {'over' if value > limit else 'within'} "
        f"{as_typed(limit)}"
        for what, value, limit, unit in (
            ("rate", bound.rate_per_day, effect.max_rate_per_day, "/day"),
            ("probability", bound.probability, effect.max_probability, ""),
        )
        if limit and value is not None
    ]
    origin = rate.curve.origin
    basis = {
        "fit": f"At the {percent(rate.mission.confidence)} bound",
        "estimate": "On the estimated curve",
    }.get(origin, f"On the {origin} curve, its own bound")
    notes = []
    if set(case.margins) - {0.0, 1.0}:
        notes.append("with margins")
    if mitigation_of(effect).scheme != "none":
        notes.append("after mitigation")
    if case.omits_protons:
        notes.append(f"without protons, as the measured threshold is {case.threshold_let:.4g}")
    elif not all(phase.protons or phase.ground_m is not None for phase in rate.mission.phases):
        notes.append("with protons switched off")
    if any(notice.code == "curve_misfit" for notice in rate.warnings):
        notes.append("though the runs contradict it")
    return f"{', '.join([basis, *notes])}, the {' and the '.join(clauses)}."


def _proton_remedy(case: Case, ions_alone: Load) -> str:
    if case.rate.is_on_ground:
        return "This is Edmonds' bound on neutrons. A neutron test would settle it."
    alone = (
        f"a probability of {figures(ions_alone.probability)}"
        if case.effect.max_probability
        else figures(ions_alone.rate_per_day, "/day")
    )
    let, weibull = case.rules.proton_immune_let, case.rate.curve.weibull
    threshold = f", as would {_clean_run(case, f'above {let:g}')}"
    return (
        f"Ions alone give {alone}; the rest is Edmonds' bound. A proton test would settle it"
        f"{threshold if weibull and weibull.onset_let > let else ''}."
    )


def _failure(case: Case, reason: str) -> Verdict:
    """Why it fails decides what could change that."""
    effect, protons = case.effect, case.rate.target.protons
    only_ions = case.margins._replace(edmonds=0, protons=0)
    is_limit = protons is not None and protons.is_limit
    if _ratio(effect, case.best(case.margins)) <= 1:
        remedy = (
            "The best estimate meets the limit, so more data could tighten the bound: the test "
            "planner names the run."
        )
        return Verdict("fail", reason, remedy)
    if (is_limit or not protons) and _ratio(effect, case.best(only_ions)) <= 1:
        ions_alone = case.bound(only_ions)
        if _ratio(effect, ions_alone) > 1:
            return Verdict("fail", reason, "A proton test and more ion data could tighten it.")
        if is_limit:
            remedy = "Most of it is the limit from proton runs without events: add fluence."
            return Verdict("not_shown", reason, remedy)
        return Verdict("fail", reason, _proton_remedy(case, ions_alone))
    return Verdict("fail", reason, "Mitigate it, choose a harder part, or relax the limit.")


def _verdict(case: Case, bound: Load) -> Verdict:
    if settled := next(_input_doubts(case), None) or next(_by_threshold(case), None):
        return settled
    if doubt := next(_curve_doubts(case, bound), None):
        is_over = _ratio(case.effect, case.best(case.margins)) > 1
        return doubt._replace(reason=doubt.reason + " As it stands it is over the limit." * is_over)
    reason = _comparison(case, bound)
    if case.effect.max_rate_per_day and not case.quiet_phases:
        remedy = "Add such a phase, or require a probability instead."
        return Verdict("not_shown", "The rate limit is for a phase that is no solar event.", remedy)
    if _ratio(case.effect, bound) > 1:
        return _failure(case, reason)
    protons = case.rate.target.protons
    if protons and protons.doubts and not case.omits_protons:
        return Verdict("not_shown", f"{reason} But the proton data fall short.", protons.doubts[0])
    return Verdict("pass", reason)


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
        verdict=_verdict(case, judged),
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
        "verdict": check.verdict.outcome,
        "reason": check.verdict.reason,
        "remedy": check.verdict.remedy,
    }
