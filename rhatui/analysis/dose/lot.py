"""The tested lot: its fitted distributions, its tolerated dose, and what it can show."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rhatui.analysis.dose.lot_sample import Sample, lot_samples
from rhatui.analysis.dose.lot_tolerance import PASSES_NEEDED, Tolerance, tolerance_of
from rhatui.errors import Notice, unique
from rhatui.physics.dose.families import FAMILIES, Curves
from rhatui.physics.dose.fit import (
    Fit,
    NoFit,
    Region,
    fit_lot,
    joint_deviance,
    median_ranks,
    r_squared,
)
from rhatui.physics.dose.tolerance import survival_shown
from rhatui.session.dose import DISTRIBUTION_NAMES, Dose
from rhatui.units import as_typed, counted, figures, percent

# In each bias condition: ASTM F1892, as Wang, Huo and Wang (2022) quote it.
FEWEST_DEVICES = 5
# ECSS-Q-ST-60-15C: bipolar parts are tested below 360 rad/h.
LOW_RAD_PER_S = 0.1

_NO_FIT: dict[NoFit, str] = {
    "no_failures": "No device failed, so no distribution can be fitted.",
    "shape_unbounded": "One failure dose would explain every device, so the spread of the lot "
    "is unknown and no distribution can be fitted.",
    "scale_unbounded": "Failures do not grow with dose in these data, so no distribution can be "
    "fitted.",
}
_TO_GET_A_FIT: dict[NoFit, str] = {
    "no_failures": "For a failure probability, test to failure.",
    "shape_unbounded": "For a failure probability, test more devices to failure, in finer steps.",
    "scale_unbounded": "For a failure probability, test at several doses.",
}


class DistributionFit(NamedTuple):
    """`parameters` are named as in the JSON."""

    parameters: Mapping[str, float]
    log_likelihood: float
    r_squared: float | None
    model: Fit


class Passes(NamedTuple):
    """The binomial statement: `devices` reached `krad`, which shows at least this `survival`."""

    devices: int
    krad: float
    survival: float


@dataclass(frozen=True, eq=False)
class LotResult:
    """Of the worst bias condition; `others` has the rest."""

    sample: Sample
    distribution: str
    confidence: float
    fits: Mapping[str, DistributionFit]
    tolerance: Tolerance
    passes: Passes | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]
    others: tuple["LotResult", ...] = ()

    @property
    def model(self) -> Fit | None:
        """The fit of the chosen distribution."""
        return self.fits[self.distribution].model if self.distribution in self.fits else None

    @property
    def limiting(self) -> "LotResult":
        """The condition with the lowest tolerated dose."""
        limited = [each for each in (self, *self.others) if each.tolerance.krad is not None]
        if self.tolerance.krad is None:
            return self
        return min(limited, key=lambda each: each.tolerance.krad or 0.0)

    @property
    def tolerated_krad(self) -> float | None:
        return self.limiting.tolerance.krad


@lru_cache(maxsize=64)
def region_at(model: Fit, confidence: float) -> Region:
    return model.region(joint_deviance(confidence))


def _parameters(best: Curves) -> dict[str, float]:
    location, slope = float(best.location[0]), float(best.slope[0])
    krad = float(best.family.krad(best.location)[0])
    if best.family.name == "weibull":
        return {"scale_krad": krad, "shape": slope}
    if best.family.name == "lognormal":
        return {"median_krad": krad, "mu": location, "sigma": 1 / slope}
    return {"mean_krad": location, "deviation_krad": 1 / slope}


def _passes(sample: Sample, confidence: float) -> Passes | None:
    low, high = sample.bounds_krad
    if not low.any():
        return None
    krad = low[low > 0].min()
    survival = survival_shown(low, high, np.array([krad]), confidence)[0]
    return Passes(int((low >= krad).sum()), float(krad), float(survival))


def _sample_notices(lot: LotResult, no_fit: NoFit | None) -> Iterator[Notice]:
    devices, passes, model = lot.sample.devices, lot.passes, lot.model
    if no_fit:
        statement = (
            f"The test shows that at least {percent(passes.survival)} of the lot reaches "
            f"{figures(passes.krad, 'krad')}, at {percent(lot.confidence)} confidence. "
            if passes
            else ""
        )
        yield Notice(no_fit, f"{_NO_FIT[no_fit]} {statement}{_TO_GET_A_FIT[no_fit]}")
    if len(devices) < FEWEST_DEVICES:
        yield Notice(
            "few_devices",
            f"The lot has only {counted(len(devices), 'device')}. "
            f"Test at least {FEWEST_DEVICES} in each bias condition.",
        )
    if lot.tolerance.krad is None:
        yield Notice(
            "no_tolerance_limit",
            f"These data give no 90/90 tolerated dose. That takes two or more different failure "
            f"doses, readings at each dose step, or {PASSES_NEEDED} devices that all pass.",
        )
    if model is None:
        return
    failures = sum(not device.survived for device in devices)
    if failures < 3 and len(devices) >= FEWEST_DEVICES:
        yield Notice(
            "few_failures",
            f"The fit rests on {counted(failures, 'failure')}, so its shape is barely known. "
            "Use the figures at confidence, or test to a higher dose.",
        )
    if region_at(model, lot.confidence).is_open:
        yield Notice(
            "open_region",
            f"The {percent(lot.confidence)} likelihood region does not close: the data allow a "
            "lot of any spread, so bounds away from the tested doses are very wide. "
            "Read the devices at more doses.",
        )
    if lot.distribution == "normal" and (at_once := float(model.best.cdf([1e-30])[0, 0])) > 1e-3:
        yield Notice(
            "fails_without_dose",
            f"The normal fit has {percent(at_once)} of the lot failing at no dose at all. "
            "Use the Weibull or the lognormal distribution.",
        )


def _assumptions(sample: Sample, distribution: str, has_fit: bool) -> Iterator[str]:
    yield "Flight parts come from the tested lot, and are biased no worse than in the test."
    if sample.table:
        yield "A device fails where its readings, joined by straight lines, first cross a limit."
    if has_fit:
        name = DISTRIBUTION_NAMES[distribution]
        yield f"Failure doses are {name}, fitted by maximum likelihood with survivors censored."


def _analysed(sample: Sample, distribution: str, confidence: float) -> LotResult:
    if not sample.devices:
        return LotResult(sample, distribution, confidence, {}, Tolerance(), None, (), ())
    low, high = sample.bounds_krad
    krad, share = median_ranks(low, high)
    # An interval takes its place among the ranks, but its middle is no measurement.
    known = np.isin(krad, low[low == high])
    ranks = krad[known], share[known]
    models = {name: fit_lot(family, low, high) for name, family in FAMILIES.items()}
    fits = {
        name: DistributionFit(
            _parameters(model.best), model.log_likelihood, r_squared(model.best, *ranks), model
        )
        for name, model in models.items()
        if isinstance(model, Fit)
    }
    tolerance = tolerance_of(sample, fits["lognormal"].model if "lognormal" in fits else None)
    assumptions = tuple(_assumptions(sample, distribution, distribution in fits))
    passes = _passes(sample, confidence)
    lot = LotResult(sample, distribution, confidence, fits, tolerance, passes, (), assumptions)
    chosen = models[distribution]
    notices = _sample_notices(lot, None if isinstance(chosen, Fit) else chosen)
    return replace(lot, warnings=(*notices, *tolerance.warnings))


def _severity(lot: LotResult) -> tuple[float, float]:
    """Lowest for the worst condition: the earliest failure, then the least dose shown."""
    first_failure = min((each.high_krad for each in lot.sample.devices), default=math.inf)
    shown = lot.passes.krad if lot.passes else math.inf
    return first_failure, shown if lot.tolerance.krad is None else lot.tolerance.krad


def _groups_notice(lots: list[LotResult], why: str) -> Notice:
    names = [lot.sample.group or "unnamed" for lot in lots]
    return Notice(
        "several_conditions",
        f"The lot has {len(lots)} test conditions, which are never pooled. The fit is for "
        f"{names[0]}, {why}, and not for {', '.join(names[1:5])}{'…' * (len(names) > 5)}; "
        "the tolerated dose is the lowest of all. Leave out any condition that will not fly.",
    )


def _dose_rate_notices(dose: Dose) -> Iterator[Notice]:
    rate = dose.dose_rate_rad_per_s
    if dose.bipolar and (rate is None or rate > LOW_RAD_PER_S):
        tested = "at an unknown dose rate" if rate is None else f"at {as_typed(rate)} rad/s"
        yield Notice(
            "low_dose_rate",
            f"This bipolar part was tested {tested}, and may fail at a much lower dose at the "
            f"slow rate of space. Test it at {LOW_RAD_PER_S:g} rad/s or less.",
        )


@lru_cache(maxsize=64)
def lot_result(dose: Dose, confidence: float = 0.95, riskiest: str | None = None) -> LotResult:
    """For the condition that fails first, or else the one named as the `riskiest`.

    With no devices the result is empty; a table that makes no sense raises InputError.
    """
    samples, notices = lot_samples(dose)
    lots = [_analysed(each, dose.distribution, confidence) for each in samples or [Sample()]]
    lots.sort(key=lambda lot: (lot.sample.group != riskiest, _severity(lot)))
    if len(lots) > 1:
        why = "the first to fail" if riskiest is None else "the riskiest at this dose"
        notices.append(_groups_notice(lots, why))
    if not samples and dose.rated_krad is None and not dose.rejected:
        notices.append(
            Notice("no_lot", "There is no tested device. Give failure doses or a step table.")
        )
    warnings = unique(notices, lots[0].warnings, _dose_rate_notices(dose))
    return replace(lots[0], warnings=warnings, others=tuple(lots[1:]))


def lot_json(lot: LotResult) -> dict[str, Any]:
    devices, tolerance = lot.sample.devices, lot.limiting.tolerance
    fits = {
        name: {**fit.parameters, "log_likelihood": fit.log_likelihood, "r_squared": fit.r_squared}
        for name, fit in lot.fits.items()
    }
    return {
        "fits": dict.fromkeys(FAMILIES) | fits,
        "group": lot.sample.group or None,
        "devices": len(devices),
        "failure_krad": [each.low_krad for each in devices if each.is_exact],
        "survived_krad": [each.low_krad for each in devices if each.survived],
        "failed_between": [
            {"low_krad": each.low_krad, "high_krad": each.high_krad}
            for each in devices
            if not (each.is_exact or each.survived)
        ],
        "tolerated_krad": tolerance.krad,
        "tolerated_basis": tolerance.basis or None,
        "tolerated_is_at_least": tolerance.is_at_least,
        "drift_limit_krad": lot.tolerance.drift_krad,
        "failure_dose_limit_krad": lot.tolerance.failure_dose_krad,
        "failure_dose_limit_99_90_krad": lot.tolerance.failure_dose_99_krad,
        "sudden_failure_limit_krad": lot.tolerance.sudden_krad,
        "survival_shown": lot.passes._asdict() if lot.passes else None,
    }
