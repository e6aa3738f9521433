"""A part's burnout requirements: its rate from protons or neutrons, and its safe operating area."""

import math
from dataclasses import dataclass

import numpy as np

from rhatui.analysis.burnout.measured import MeasuredData
from rhatui.analysis.burnout.model import DIODE, DeviceModel
from rhatui.analysis.burnout.rate import BurnoutRate, burnout_rate
from rhatui.analysis.burnout.soa import SoaResult, safe_operating_area
from rhatui.analysis.burnout.study import Study
from rhatui.analysis.burnout.volts import rating_verdicts, volts_text
from rhatui.analysis.rounding import fluence_text
from rhatui.analysis.usable_rows import bad_row_verdicts
from rhatui.analysis.verdict import Verdict, all_of, doubt_verdicts
from rhatui.errors import Notice, unique
from rhatui.physics.stats import poisson_interval
from rhatui.session.burnout import Burnout
from rhatui.session.fields import path_text, rejections
from rhatui.session.mission import Mission
from rhatui.session.model import Part
from rhatui.units import figures, percent

# With one of these warnings there is no rate, or none to judge by.
_NOT_ITS_RATE = ("table_not_for_orbit", "no_protons", "heavy_ion_runs", "below_threshold")
_NOTHING_REQUIRED = Verdict(
    "not_shown",
    "Nothing is required of it for burnout.",
    "Set a maximum FIT or probability, or the LET that it must stand.",
)


@dataclass(frozen=True)
class BurnoutCheck:
    """For all units together. The figures are None where they would be another device's.

    `max_volts` meets every requirement. `rate` and `soa` are None where they do not apply.
    """

    fit: float | None
    max_volts: float | None
    mission_probability: float | None
    mission_probability_upper: float | None
    verdict: Verdict
    rate: BurnoutRate | None
    soa: SoaResult | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


def is_of_the_part(rate: BurnoutRate) -> bool:
    source = rate.study.source
    return isinstance(source, MeasuredData) or source.is_of_the_part


def _figures_text(rate: BurnoutRate, *, bound: bool) -> str:
    """The figures that the targets are set on."""
    study = rate.study
    fit = rate.fit_upper if bound else rate.fit
    probability = rate.mission_probability_upper if bound else rate.mission_probability
    texts = [figures(fit, "FIT")] if study.target_fit else []
    if study.settings.max_probability:
        texts.append(f"a {percent(probability)} probability")
    return " and ".join(texts)


def _lower_voltage(rate: BurnoutRate) -> str:
    if rate.max_volts is None:
        return "No voltage is shown to meet it: use another device."
    return f"Stay at or below {volts_text(rate.max_volts)}."


def _more_data(study: Study, data: MeasuredData, volts: float) -> str:
    """The measurement that would settle a rate that the data leave open."""
    scales = np.array([study.blocking * data.fit_per_value(each) for each in study.exposures])
    if data.is_table:
        return f"Ask the maker for the rate at {volts:g} V, or test there."
    fluence = poisson_interval(0, study.mission.confidence)[1] * study.excess(scales)
    return (
        f"At {volts:g} V it takes {fluence_text(fluence)} particles/cm² with no failure, "
        "or more with some, to settle it."
    )


def _open_verdict(rate: BurnoutRate, data: MeasuredData, volts: float) -> Verdict:
    """Measured data whose bound is over the target, or that end below the voltage."""
    study, last_volts = rate.study, data.points[-1].volts
    remedy = _more_data(study, data, volts)
    # The rate rises with voltage, so one that is over the target lower down is over it here.
    below = [each.volts for each in data.points if each.value and each.volts <= volts]
    if below and study.excess(study.phase_fits(below[-1])[0]) > 1:
        reason = f"The burnout rate is over {study.target} already at {below[-1]:g} V."
        return Verdict("fail", reason, _lower_voltage(rate))
    if volts > last_volts:
        return Verdict("not_shown", f"The burnout data end at {last_volts:g} V.", remedy)
    reason = f"Burnout at {volts:g} V may reach {_figures_text(rate, bound=True)}"
    return Verdict("not_shown", f"{reason}, against {study.target}.", remedy)


def _rate_verdict(rate: BurnoutRate, volts: float) -> Verdict:
    study, source = rate.study, rate.study.source
    if not is_of_the_part(rate):
        return Verdict(
            "not_shown",
            f"The model's constants are those of {DIODE}, and show nothing about another part.",
            "Give its own measured data, charge points or both charge constants.",
        )
    if cause := next((each for each in rate.warnings if each.code in _NOT_ITS_RATE), None):
        return Verdict("not_shown", cause.message)
    best, bound = (study.excess(fits) for fits in study.phase_fits(volts))
    if best > 1:
        reason = f"Burnout at {volts:g} V comes to {_figures_text(rate, bound=False)}"
        return Verdict("fail", f"{reason}, against {study.target}.", _lower_voltage(rate))
    if isinstance(source, MeasuredData) and (math.isnan(bound) or bound > 1):
        return _open_verdict(rate, source, volts)
    if isinstance(source, DeviceModel) and source.is_extrapolated(volts):
        reason = f"The destructive charge at {volts:g} V is extrapolated."
        return Verdict("not_shown", reason, "Add a charge point beyond that voltage.")
    at_most = "" if best == bound else "at most "
    reason = (
        f"Burnout by protons or neutrons at {volts:g} V comes to {at_most}"
        f"{_figures_text(rate, bound=True)}, within {study.target}."
    )
    if study.settings.flux != "mission":
        reason += f" The flux is not the mission's, but {rate.environment}."
    return Verdict("pass", reason)


def _rate_verdicts(rate: BurnoutRate) -> list[Verdict]:
    if rate.volts is None:
        return [Verdict("not_shown", "There is no operating voltage to judge.", "Give one.")]
    verdicts = [
        _rate_verdict(rate, rate.volts),
        *bad_row_verdicts(rate.warnings),
        *doubt_verdicts(rate.warnings, "rate_falls"),
    ]
    if is_of_the_part(rate):
        return rating_verdicts(rate.volts, rate.study.rated_volts) + verdicts
    return verdicts


def _mistyped(burnout: Burnout) -> list[Verdict]:
    return [
        Verdict("not_shown", f"{path_text(('burnout', bad.key))}: {bad.cause}.", "Correct it.")
        for path, bad in rejections(burnout)
        if not path
    ]


def check_burnout(part: Part, mission: Mission) -> BurnoutCheck:
    """Judge what is required of the part: a FIT, a mission probability, a LET, or several."""
    burnout = part.burnout or Burnout()
    has_target = bool(burnout.max_fit or burnout.max_probability)
    has_data = burnout.fit_table or burnout.runs or burnout.charge_points or burnout.charge_c
    soa = safe_operating_area(burnout) if burnout.soa_runs or burnout.required_let else None
    rate = None
    if has_target or has_data or not soa:
        rate = burnout_rate(burnout, mission, part.shield, part.quantity)
    own = rate if rate and is_of_the_part(rate) else None

    verdicts = rating_verdicts(burnout.volts, burnout.rated_volts) + _mistyped(burnout)
    limits = []
    if rate and has_target:
        verdicts += _rate_verdicts(rate)
        limits.append(own.max_volts if own else None)
    if soa:
        verdicts.append(soa.verdict)
        limits.append(soa.derated_volts)
    known = [volts for volts in limits if volts is not None]
    results = [result for result in (rate, soa) if result]
    return BurnoutCheck(
        fit=own.fit if own else None,
        max_volts=min(known) if known and known == limits else None,
        mission_probability=own.mission_probability if own else None,
        mission_probability_upper=own.mission_probability_upper if own else None,
        verdict=all_of(verdicts or [_NOTHING_REQUIRED]),
        rate=rate,
        soa=soa,
        warnings=unique(*(result.warnings for result in results)),
        assumptions=tuple(text for result in results for text in result.assumptions),
    )
