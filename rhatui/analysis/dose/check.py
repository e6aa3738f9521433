"""A part against its total-dose requirements: the design margin, and the least survival."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from rhatui.analysis.dose.exposure import Exposure, design_basis, exposure_of
from rhatui.analysis.dose.lot import FEWEST_DEVICES, LOW_RAD_PER_S, LotResult, lot_result
from rhatui.analysis.dose.lot_tolerance import PASSES_NEEDED, SURVIVAL
from rhatui.analysis.dose.margin import (
    HARDER,
    Margin,
    bare_verdicts,
    margin_verdict,
    rounded_up,
    unusable_input,
)
from rhatui.analysis.dose.risk import Risk, solar_tail_notices, units_assumptions
from rhatui.analysis.dose.survival_check import Claim, failure_probabilities, survival_verdict
from rhatui.analysis.verdict import Verdict, all_of, doubt_verdicts, verdict_json, worst
from rhatui.errors import InputError, Notice, unique
from rhatui.session.dose import Dose
from rhatui.session.mission import Mission
from rhatui.session.model import Part, Rules
from rhatui.units import figures

# Warnings under which nothing passes.
_DOUBTS = ("no_limits", "failed_before_dose", "no_readings", "repeated_dose")


@dataclass(frozen=True)
class DoseCheck:
    """`margin` is `tolerated_krad` over `design_dose_krad`; probabilities are for all units."""

    median_dose_krad: float | None = None
    design_dose_krad: float | None = None
    confidence: float | None = None
    tolerated_krad: float | None = None
    tolerated_basis: str = ""
    tolerated_is_at_least: bool = False
    margin: float | None = None
    needs_lot_test: bool | None = None
    failure_probability: float | None = None
    failure_probability_upper: float | None = None
    verdict: Verdict | None = None
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


def _tolerated(lot: LotResult, dose: Dose) -> tuple[float | None, str, bool]:
    """The lot's own limit. A rating stands in where the test neither found nor refuted one."""
    tolerance, rated_krad = lot.tolerance, dose.rated_krad
    if (
        rated_krad is not None
        and (tolerance.krad is None or (tolerance.is_at_least and tolerance.krad < rated_krad))
        and all(each.survived or each.low_krad >= rated_krad for each in lot.sample.devices)
    ):
        return rated_krad, "the maker's rating", False
    return tolerance.krad, tolerance.basis, tolerance.is_at_least


def _margin_verdict(lot: LotResult, dose: Dose, received_krad: float, rules: Rules) -> Verdict:
    tolerated_krad, basis, is_at_least = _tolerated(lot, dose)
    needed_krad = received_krad * rules.dose_margin
    needed = rounded_up(needed_krad, "krad")
    test = (
        f"Test {FEWEST_DEVICES} devices to {needed} with readings at each step, "
        f"or {PASSES_NEEDED} as pass or fail."
    )
    devices = lot.sample.devices
    failed = sum(each.high_krad < needed_krad for each in devices)
    too_many_failed = failed > (1 - SURVIVAL) * len(devices) + 1e-9
    if too_many_failed and (tolerated_krad is None or is_at_least):
        reason = f"{failed} of {len(devices)} devices failed below the {needed} that it needs."
        return Verdict("fail", reason, HARDER)
    if tolerated_krad is None:
        if lot.passes is None:
            return Verdict("not_shown", "No dose test or rating supports it.", test)
        return Verdict(
            "not_shown",
            f"With {lot.passes.devices} of {len(devices)} reaching "
            f"{figures(lot.passes.krad, 'krad')}, the test gives no 90/90 tolerated dose.",
            test,
        )
    margin = Margin("dose", tolerated_krad, received_krad, "krad", basis)
    verdict = margin_verdict(margin, rules.dose_margin, rules)
    if verdict.outcome == "fail" and is_at_least:
        return Verdict("not_shown", f"{verdict.reason} The limit was not reached in test.", test)
    sudden_krad = lot.tolerance.sudden_krad
    if verdict.outcome == "pass" and sudden_krad is not None and sudden_krad < needed_krad:
        return Verdict(
            "not_shown",
            f"Devices died between steps, which supports only {figures(sudden_krad, 'krad')} of "
            f"the {needed} that it needs.",
            f"Test {FEWEST_DEVICES} devices to failure in finer steps, "
            f"or {PASSES_NEEDED} to {needed}.",
        )
    return verdict


def _doubts(lot: LotResult, received_krad: float | None, rules: Rules) -> Iterator[Verdict]:
    yield from doubt_verdicts(lot.warnings, *_DOUBTS)
    if not received_krad:
        return
    needed_krad = received_krad * rules.dose_margin
    # Blank cells may hide a death, and the drift of the other devices would still pass.
    tabled = (each for one in (lot, *lot.others) if one.sample.table for each in one.sample.devices)
    stop_short = any(each.survived and each.low_krad < needed_krad for each in tabled)
    codes = {code for code, _ in lot.warnings}
    if stop_short and "readings_end_early" in codes:
        yield Verdict(
            "not_shown",
            f"A device's readings end before the {rounded_up(needed_krad, 'krad')} that it needs.",
            "Mark it as dead if it stopped working; else test it further, or exclude it.",
        )
    if "low_dose_rate" in codes:
        yield Verdict(
            "not_shown",
            "It is bipolar, and not known to have been tested at a low dose rate.",
            f"Test {FEWEST_DEVICES} devices to {rounded_up(needed_krad, 'krad')} at "
            f"{LOW_RAD_PER_S:g} rad/s or less, and give that rate.",
        )


def _judged(
    check: DoseCheck, lot: LotResult, dose: Dose, exposure: Exposure, units: int, rules: Rules
) -> DoseCheck:
    """One bias condition."""
    tolerated_krad, basis, is_at_least = _tolerated(lot, dose)
    check = replace(
        check,
        tolerated_krad=tolerated_krad,
        tolerated_basis=basis,
        tolerated_is_at_least=is_at_least,
    )
    if exposure.dose is None or exposure.design_krad is None:
        remedy = "Give the part's median dose, or import a dose curve that covers its shield."
        return replace(check, verdict=Verdict("not_shown", "Its dose is not known.", remedy))
    verdicts = [_margin_verdict(lot, dose, exposure.design_krad, rules)]
    probabilities = failure_probabilities(lot, exposure.dose, units) if lot.sample.devices else None
    if dose.min_survival is not None:
        claim = Claim(dose.min_survival, units, exposure.design_krad * rules.dose_margin)
        verdicts.append(survival_verdict(lot, exposure.dose, claim, probabilities))
    if tolerated_krad is not None:
        margin = Margin("dose", tolerated_krad, exposure.design_krad, "krad", basis)
        check = replace(check, margin=margin.ratio, needs_lot_test=margin.needs_lot_test(rules))
    best, upper = probabilities or (None, None)
    return replace(
        check,
        failure_probability=best,
        failure_probability_upper=upper,
        verdict=all_of(verdicts),
    )


def _worst_condition(checks: list[DoseCheck], doubts: list[Verdict]) -> DoseCheck:
    """The least margin, the highest risk and the worst verdict, whichever condition has each."""
    first = checks[0]
    if first.tolerated_krad is not None:
        limited = (each for each in checks if each.tolerated_krad is not None)
        first = min(limited, key=lambda each: each.tolerated_krad or 0.0)
    fitted = [each for each in checks if each.failure_probability is not None] or checks
    riskiest = max(fitted, key=lambda each: each.failure_probability_upper or 0.0)
    return replace(
        first,
        failure_probability=riskiest.failure_probability,
        failure_probability_upper=riskiest.failure_probability_upper,
        verdict=worst([*doubts, *(each.verdict for each in (first, *checks) if each.verdict)]),
    )


def check_dose(part: Part, mission: Mission, rules: Rules) -> DoseCheck:
    """Never raises on bad data: that is a verdict of not shown."""
    # Only what the check reads goes into the cache's key.
    own = Part(quantity=part.quantity, shield=part.shield, dose=part.dose, rejected=part.rejected)
    return _check(own, mission, rules)


@lru_cache(maxsize=256)
def _check(part: Part, mission: Mission, rules: Rules) -> DoseCheck:
    dose = part.dose
    check = DoseCheck()
    try:
        exposure = exposure_of(mission, part.shield, dose.median_krad if dose else None)
        check = DoseCheck(exposure.median_krad, exposure.design_krad, mission.confidence)
        if dose is None:
            return check
        lot = lot_result(dose, mission.confidence)
    except InputError as error:
        verdict = Verdict("not_shown", f"Its dose cannot be judged: {error}.", "Correct the input.")
        return replace(check, verdict=verdict) if dose else check
    checks = [
        _judged(check, each, dose, exposure, part.quantity, rules) for each in (lot, *lot.others)
    ]
    doubts = list(_doubts(lot, exposure.design_krad, rules))
    if any(code == "shield_beyond_table" for code, _ in exposure.warnings):
        doubts += bare_verdicts(mission, part.shield)
    check = _worst_condition(checks, doubts)
    tail: Iterable[Notice] = ()
    if lot.model and dose.min_survival and not exposure.is_typed:
        risk, allowed = Risk(lot.model, part.quantity, mission.confidence), 1 - dose.min_survival
        if (upper := check.failure_probability_upper or 0.0) <= allowed:
            tail = solar_tail_notices(risk, upper, allowed, mission, part.shield)
    return replace(
        check,
        verdict=unusable_input(part, mission, rules) or check.verdict,
        warnings=unique(lot.warnings, tail, exposure.warnings),
        assumptions=(
            *lot.assumptions,
            *units_assumptions(part.quantity if lot.sample.devices else 1),
            f"The dose margin is taken on {design_basis(mission)}.",
            *exposure.assumptions,
        ),
    )


def dose_check_json(check: DoseCheck) -> dict[str, Any]:
    verdict = check.verdict
    return {
        "median_dose_krad": check.median_dose_krad,
        "design_dose_krad": check.design_dose_krad,
        "tolerated_krad": check.tolerated_krad,
        "tolerated_basis": check.tolerated_basis or None,
        "margin": check.margin,
        "needs_lot_test": check.needs_lot_test,
        "failure_probability": check.failure_probability,
        "failure_probability_upper": check.failure_probability_upper,
        **verdict_json(verdict),
    }
