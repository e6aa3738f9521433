"""A lot against a required survival, and the test that would show it."""

import math
from typing import NamedTuple

import numpy as np

from rhatui.analysis.dose.lot import FEWEST_DEVICES, LotResult
from rhatui.analysis.dose.lot_tolerance import PASSES_NEEDED
from rhatui.analysis.dose.margin import HARDER, rounded_up
from rhatui.analysis.dose.risk import Risk
from rhatui.analysis.verdict import Verdict
from rhatui.physics.dose.failure import MissionDose, failure_bounds, log_hazard
from rhatui.physics.dose.tolerance import passes_needed
from rhatui.units import figures, percent


class Claim(NamedTuple):
    """All the units survive with this chance. A test must also reach `margin_krad` to help."""

    survival: float
    units: int
    margin_krad: float


def failure_probabilities(
    lot: LotResult, dose: MissionDose, units: int
) -> tuple[float | None, float]:
    """The best estimate, which needs a fit, and the upper bound."""
    if lot.model:
        return Risk(lot.model, units)(dose), Risk(lot.model, units, lot.confidence)(dose)
    return None, failure_bounds(*lot.sample.bounds_krad, dose, lot.confidence, units)[1]


def _pass_or_fail_test(dose: MissionDose, claim: Claim, confidence: float) -> str:
    """Half the allowed risk goes to a dose above the test's, and half to the lot."""
    half = (1 - claim.survival) / 2
    count = passes_needed(-math.expm1(math.log1p(-half) / claim.units), confidence)
    shown = max(count, PASSES_NEEDED) if count < 1e5 else figures(count)
    krad = max(1.001 * dose.exceeded_with(half), claim.margin_krad)
    return f"{shown} to {rounded_up(krad, 'krad')} with no failure"


def _devices_to_narrow(lot: LotResult, best: float, upper: float, allowed: float) -> int:
    """The bound's distance from the best fit shrinks about as the root of the lot's size."""
    at_best, at_bound, at_target = log_hazard(np.array([best, upper, allowed]))
    ratio = (at_bound - at_best) / max(at_target - at_best, 1e-6)
    return math.ceil(len(lot.sample.devices) * ratio**2)


def survival_verdict(
    lot: LotResult,
    dose: MissionDose,
    claim: Claim,
    probabilities: tuple[float | None, float] | None,
) -> Verdict:
    survival, units, _ = claim
    allowed = 1 - survival
    passing = _pass_or_fail_test(dose, claim, lot.confidence)
    test = f"Test {FEWEST_DEVICES} or more devices to failure, or {passing}."
    if probabilities is None:
        return Verdict("not_shown", f"{percent(survival)} survival needs a tested lot.", test)
    best, upper = probabilities
    subject = "The chance of failure from dose" + (f" in any of {units} units" * (units > 1))
    bound = f"up to {figures(upper)} at {percent(lot.confidence)} confidence"
    limit = f"{figures(allowed)} allowed"
    if upper <= allowed:
        return Verdict("pass", f"{subject} is {bound}, within the {limit}.")
    if best is None:
        least = failure_bounds(*lot.sample.bounds_krad, dose, lot.confidence, units)[0]
        if least > allowed:
            reason = f"{subject} is {figures(least)} or more by the failures seen, over the"
            return Verdict("fail", f"{reason} {limit}.", HARDER)
        return Verdict("not_shown", f"{subject} is {bound}, over the {limit}.", test)
    if best > allowed:
        return Verdict("fail", f"{subject} is {figures(best)}, over the {limit}.", HARDER)
    count = _devices_to_narrow(lot, best, upper, allowed)
    last_krad = figures(float(lot.model.best.dose_krad(0.01)[0]), "krad") if lot.model else ""
    return Verdict(
        "fail",
        f"{subject} is {figures(best)} at the best fit, but {bound}, over the {limit}.",
        f"About {count} devices in all, tested to failure (up to {last_krad}), could show it. "
        "Or add shielding."
        if count <= 1000
        else f"No test of a practical size would show it. {HARDER}",
    )
