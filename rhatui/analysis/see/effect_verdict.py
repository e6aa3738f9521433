"""Whether an effect meets its requirements, why, and what would settle it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from msgspec import structs

from rhatui.analysis.see.effect_load import Case, Load
from rhatui.analysis.see.fitting import PARAMETER_WORDS, lets_with_events
from rhatui.analysis.see.mitigated_rate import NOTABLE_RATIO
from rhatui.analysis.see.mitigation import mitigation_of
from rhatui.analysis.see.rate import effect_rate
from rhatui.analysis.verdict import Verdict
from rhatui.analysis.wording import with_stop
from rhatui.session.fields import path_text, rejections
from rhatui.session.see import Effect, Hold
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
    "bound_under_protons",
)
# Warnings that the rate may be too low in a way that no bound covers. The reason repeats them.
_CAVEATS = {
    "curve_misfit": "the runs contradict the curve",
    "excluded_events": "runs with events are excluded",
    "steep_tilt": "runs are tilted beyond the cosine law",
    "thin_shield": "the model lacks ions behind so thin a shield",
    "spectrum_span": "an imported spectrum is cut short",
    "no_fast_protons": "the imported spectrum has no fast protons",
}
_TEST_CAVEATS = ("excluded_events", "steep_tilt")


def _clean_run(case: Case, let: str) -> str:
    return f"no event in {as_typed(case.rules.threshold_fluence_per_cm2)} ions/cm² at LET {let}"


def _caveats(case: Case, among: Iterable[str]) -> list[str]:
    codes = {notice.code for notice in case.rate.warnings}
    return [_CAVEATS[code] for code in among if code in codes]


def _though(caveats: list[str]) -> str:
    return f" Yet {', and '.join(caveats)}." if caveats else ""


def _input_doubts(case: Case) -> Iterator[Verdict]:
    for path, bad in rejections(case.effect):
        # The rows in use have been judged already, and the others do not count.
        if path[:1] not in (("runs",), ("proton_runs",)):
            reason = f"{path_text((*path, bad.key))}: {with_stop(bad.cause)}"
            yield Verdict("not_shown", reason, "Mend it.")
    for notice in case.rate.warnings:
        if notice.code in _DOUBTS:
            yield Verdict("not_shown", "The input is in doubt.", notice.message)
    if case.effect.max_rate_per_day is None and case.effect.max_probability is None:
        remedy = "Set a highest rate or a highest probability."
        yield Verdict("not_shown", "Nothing is required of it.", remedy)


def _by_threshold(case: Case) -> Iterator[Verdict]:
    """The verdicts that need no rate."""
    curve, threshold, immune_let = case.rate.curve, case.threshold_let, case.rules.immune_let
    seen = lets_with_events(curve.points)
    # With events above it, a threshold just on the rules' LET is one to assess.
    is_immune = (threshold or 0) > immune_let or (threshold == immune_let and not seen)
    if is_immune and not case.saw_protons:
        reason = (
            f"Immune: {_clean_run(case, f'{threshold:.4g}')}, and the rules ask for {immune_let:g}."
        )
        above = [f"there are events from LET {let:.4g}" for let in seen[:1]]
        yield Verdict("pass", reason + _though(above + _caveats(case, _TEST_CAVEATS)))
    elif curve.weibull is None and threshold is not None and threshold >= immune_let:
        remedy = "Check both tests, then give a curve for the ions."
        yield Verdict("not_shown", "Protons gave events, though ions gave none.", remedy)
    elif curve.weibull is None and curve.points:
        shown = f"only up to LET {threshold:.4g}" if threshold else "too little fluence to tell"
        if all(point.events is None for point in curve.points):
            shown = "a σ without a count shows no threshold"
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
    held = rate.curve.fit.held if rate.curve.fit and origin == "fit" else ()
    notes = [f"with holds ({', '.join(PARAMETER_WORDS[key] for key in held)})"] if held else []
    if set(case.margins) - {0.0, 1.0}:
        notes.append("with margins")
    if mitigation_of(effect).scheme != "none":
        notes.append("after mitigation")
    if case.omits_protons:
        omitted = "neutrons" if rate.is_on_ground else "protons"
        notes.append(f"without {omitted}, as the measured threshold is {case.threshold_let:.4g}")
    elif not all(phase.protons or phase.ground_m is not None for phase in rate.mission.phases):
        notes.append("with protons switched off")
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
    effect, protons = case.effect, None if case.rate.is_on_ground else case.rate.target.protons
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


def _without_holds(case: Case) -> Load:
    rate, effect = case.rate, structs.replace(case.effect, hold=Hold())
    freed = effect_rate(effect, rate.mission, rate.part_shield)
    return replace(case, effect=effect, rate=freed).bound(case.margins)


def _within(case: Case, bound: Load, reason: str) -> Verdict:
    """The bound meets the limits; what it leaves out may not."""
    effect, rate, protons = case.effect, case.rate, case.rate.target.protons
    codes = {notice.code for notice in rate.warnings}
    if protons and protons.doubts and not (case.omits_protons or rate.is_on_ground):
        return Verdict("not_shown", f"{reason} But the proton data fall short.", protons.doubts[0])
    if effect.hold != Hold() and "poor_fit" in codes and _ratio(effect, _without_holds(case)) > 1:
        reason += " But that curve misses the runs, and with nothing held the bound is over."
        return Verdict("not_shown", reason, "Free what is held, or adopt it as a manual curve.")
    if mitigation_of(effect).scrub_hours:
        ratio = _ratio(effect, case.bound(case.margins, in_passes=True))
        if ratio > 1:
            reason += (
                " But trapped protons come in passes, which could take it to "
                f"{figures(ratio)} times the limit."
            )
            return Verdict("not_shown", reason, "Scrub much more often, or relax the limit.")
        if ratio > NOTABLE_RATIO * _ratio(effect, bound):
            reason += " That holds though trapped protons come in passes."
    caveats, highest = _caveats(case, _CAVEATS), (rate.curve.tested_lets or (0, 0))[1]
    if "unsaturated" in codes and highest < case.rules.immune_let:
        caveats.append(f"the runs stop at LET {highest:.4g} without showing saturation")
    return Verdict("pass", reason + _though(caveats))


def effect_verdict(case: Case, bound: Load) -> Verdict:
    """`bound` is the load at the mission's confidence, with the margins."""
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
    return _within(case, bound, reason)
