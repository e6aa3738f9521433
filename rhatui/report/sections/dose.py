"""The lot, the shielding trade, and the dose and displacement checks, as blocks."""

from collections.abc import Sequence

from rhatui.analysis.dose.check import DoseCheck
from rhatui.analysis.dose.displacement import UNIT, DisplacementCheck
from rhatui.analysis.dose.exposure import LONGEST_YEARS
from rhatui.analysis.dose.lot import DistributionFit, LotResult
from rhatui.analysis.dose.lot_sample import Device
from rhatui.analysis.dose.trade import Answers, DoseTrade
from rhatui.analysis.dose.trade_orbits import OrbitTrade
from rhatui.analysis.environment.phase_dose import variability_of
from rhatui.report.blocks import Block, Paragraph, Row, Table, facts
from rhatui.report.sections.verdict import judged_facts
from rhatui.session.dose import DISTRIBUTION_NAMES
from rhatui.units import (
    DAYS_PER_YEAR,
    MISSING,
    as_typed,
    chance,
    counted,
    duration,
    figures,
    percent,
)

_MOST_LISTED = 12


def _krad(value: float | None) -> str:
    return figures(value, "krad")


def _tolerated(krad: float | None, basis: str, is_at_least: bool) -> str:
    if krad is None:
        return "not shown"
    return f"{'at least ' * is_at_least}{_krad(krad)} ({basis})"


def _outcome(device: Device) -> str:
    if device.survived:
        return f">{figures(device.low_krad)}"
    if device.is_exact:
        return figures(device.low_krad)
    return f"{figures(device.low_krad)} to {figures(device.high_krad)}"


def _fates(devices: Sequence[Device]) -> str:
    exact, survived = sum(each.is_exact for each in devices), sum(each.survived for each in devices)
    fates = (
        (exact, "failed"),
        (len(devices) - exact - survived, "failed between steps"),
        (survived, "survived"),
    )
    return ", ".join(f"{count} {fate}" for count, fate in fates if count)


def _outcomes(devices: Sequence[Device]) -> str:
    ordered = sorted(devices, key=lambda each: (each.high_krad, each.low_krad))
    texts = [_outcome(each) for each in ordered]
    if len(set(texts)) == 1:
        if ordered[0].survived:
            return f"none up to {_krad(ordered[0].low_krad)}"
        return (
            f"{'all ' * (len(texts) > 1)}{'at' if ordered[0].is_exact else 'from'} {texts[0]} krad"
        )
    if len(texts) > _MOST_LISTED:
        texts[3:-3] = ["…"]
    return f"{', '.join(texts)} krad"


def _parameters(fit: DistributionFit) -> str:
    return ", ".join(
        f"{key.removesuffix('_krad')} {_krad(value) if key.endswith('_krad') else figures(value)}"
        for key, value in fit.parameters.items()
        if key != "mu"
    )


def _limits(lot: LotResult) -> Row:
    table = lot.sample.table
    if table is None:
        return None
    limits = [
        f"{word} {as_typed(limit)}"
        for word, limit in (("min", table.min), ("max", table.max))
        if limit is not None
    ]
    return "Limits", ", ".join(filter(None, (table.parameter, *(limits or ["none given"]))))


def lot_summary(lot: LotResult) -> list[Block]:
    devices, passes, tolerance = lot.sample.devices, lot.passes, lot.limiting.tolerance
    if not devices:
        return [facts(("Lot", "no failure doses"), _limits(lot))]
    group = f" ({lot.sample.group})" if lot.sample.group else ""
    basis = tolerance.basis + (f", {lot.limiting.sample.group}" if lot.others else "")
    fit = lot.fits.get(lot.distribution)
    name = DISTRIBUTION_NAMES[lot.distribution].title()
    rows: list[Row] = [(f"{name} fit", _parameters(fit)) if fit else ("Fit", "none possible")]
    if passes and not fit:
        shown = f"at least {percent(passes.survival)} reach {_krad(passes.krad)}"
        rows.append(("Test shows", f"{shown} ({percent(lot.confidence)} confidence)"))
    rows.append(("Tolerated", _tolerated(tolerance.krad, basis, tolerance.is_at_least)))
    if lot.tolerance.sudden_krad is not None:
        rows.append(("On sudden deaths", f"{_krad(lot.tolerance.sudden_krad)} (90/90)"))
    elif lot.tolerance.failure_dose_krad not in (None, lot.tolerance.krad):
        rows.append(("On failure doses", f"{_krad(lot.tolerance.failure_dose_krad)} (90/90)"))
    rows += [
        ("Lot", f"{counted(len(devices), 'device')}{group}: {_fates(devices)}"),
        _limits(lot),
        ("Failure doses", _outcomes(devices)),
    ]
    return [facts(*rows)]


def fits_details(lot: LotResult) -> list[Block]:
    rows = tuple(
        (
            DISTRIBUTION_NAMES[name] + " (used)" * (name == lot.distribution),
            _parameters(fit),
            f"{fit.log_likelihood:.2f}",
            MISSING if fit.r_squared is None else f"{fit.r_squared:.3f}",
        )
        for name, fit in lot.fits.items()
    )
    return [Table(("Distribution", "Parameters", "ln L", "R²"), rows, (0, 1))] if rows else []


def _drift_details(lot: LotResult) -> list[Block]:
    drift = lot.tolerance.drift
    if drift is None:
        return []
    rows = tuple(
        (as_typed(krad), *(f"{value:.5g}" for value in values))
        for krad, *values in zip(*drift, strict=True)
    )
    return [Table(("Dose, krad", "Mean reading", "90/90 low", "90/90 high"), rows, ())]


def lot_details(lot: LotResult) -> list[Block]:
    """The fits, every device of every condition, the drift's bounds and the 99/90 limit."""
    blocks = fits_details(lot)
    lots = (lot, *lot.others)
    rows = tuple(
        (device.name, *([each.sample.group] if lot.others else []), _outcome(device))
        for each in lots
        for device in each.sample.devices
    )
    if rows:
        names = ("Device", "Condition") if lot.others else ("Device",)
        blocks.append(Table((*names, "Failure dose, krad"), rows, tuple(range(len(names)))))
    blocks += _drift_details(lot)
    if (krad := lot.tolerance.failure_dose_99_krad) is not None:
        blocks.append(facts(("99/90 limit", f"{_krad(krad)} (lognormal, on the failure doses)")))
    return blocks


def _probability(value: float | None) -> str:
    # A tail this far out is the distribution's shape, not anything that a test has shown.
    return "< 1e-12" if value is not None and value < 1e-12 else chance(value)


def _shield(trade: DoseTrade, answers: Answers) -> str:
    if answers.shield_needed_mm is None:
        is_searched = trade.lot.model and trade.exposure.dose and not trade.exposure.is_typed
        return "out of reach" if is_searched else MISSING
    is_upper_limit = answers.thinnest_is_enough and answers.shield_needed_mm > 0
    return "≤ " * is_upper_limit + figures(answers.shield_needed_mm, "mm")


def _life(trade: DoseTrade, answers: Answers) -> str:
    if answers.outlives_search:
        return f"> {LONGEST_YEARS:g} years"
    if answers.life_years is None:
        is_searched = answers.failure_probability is not None and trade.exposure.has_history
        return "none" if is_searched else MISSING
    return duration(answers.life_years * DAYS_PER_YEAR)


def _received(trade: DoseTrade) -> str:
    exposure = trade.exposure
    if exposure.median_krad is None:
        return "not known"
    over = "as given" if exposure.is_typed else f"in {duration(trade.mission.days)}"
    spread = figures(variability_of(exposure.sigma_ln))
    return f"{_krad(exposure.median_krad)} {over}, variability {spread}"


def trade_summary(trade: DoseTrade) -> list[Block]:
    units, sure = trade.part.quantity, percent(trade.mission.confidence)
    rows: list[Row] = [("Median dose", _received(trade))]
    if trade.exposure.design_krad is not None:
        rows.append((f"Dose at {sure}", _krad(trade.exposure.design_krad)))
    if trade.lot.model is None:
        if trade.unfitted_range:
            least, most = trade.unfitted_range
            start = f"from {figures(least)} to" if least >= 0.01 else "at most"
            rows.insert(0, ("P(failure)", f"{start} {figures(most)} (no fit; {sure} confidence)"))
        return [facts(*rows)]
    of_all = f" of all {units} units" if units > 1 else ""
    rows.insert(0, ("Target", f"{percent(trade.survival)} survival{of_all}"))
    both = (trade.best_fit, trade.at_confidence)
    table = (
        ("Shield needed", *(_shield(trade, each) for each in both)),
        ("Life", *(_life(trade, each) for each in both)),
        ("P(failure)", *(_probability(each.failure_probability) for each in both)),
        ("Max median", *(_krad(each.max_median_dose_krad) for each in both)),
    )
    answered = tuple(row for row in table if row[1:] != (MISSING, MISSING))
    return [*([Table(("", "Best fit", f"At {sure}"), answered)] if answered else []), facts(*rows)]


def orbits_details(orbits: Sequence[OrbitTrade]) -> list[Block]:
    first = orbits[0].trade
    rows = []
    for label, trade in orbits:
        dose = figures(trade.exposure.median_krad)
        for names, answers in (
            ((label, dose, "best fit"), trade.best_fit),
            (("", "", percent(trade.mission.confidence)), trade.at_confidence),
        ):
            risk = _probability(answers.failure_probability)
            rows.append((*names, risk, _shield(trade, answers), _life(trade, answers)))
    shield = first.mission.shield_in(first.mission.phases[0], first.part.shield)
    return [
        Paragraph(
            f"Each orbit for {duration(first.mission.days)} behind {shield}. "
            f"Shield and life are for {percent(first.survival)} survival."
        ),
        Table(("Orbit", "krad", "At", "P(failure)", "Shield", "Life"), tuple(rows), (0, 2)),
    ]


def _margin_rows(margin: float | None, needs_lot_test: bool | None) -> list[Row]:
    if margin is None:
        return []
    return [
        ("Margin", figures(margin)),
        ("Flight lot test", "needed" if needs_lot_test else "not needed"),
    ]


def dose_check_summary(check: DoseCheck) -> list[Block]:
    rows = _margin_rows(check.margin, check.needs_lot_test)
    if (upper := check.failure_probability_upper) is not None:
        best = "" if check.failure_probability is None else _probability(check.failure_probability)
        bound = f"{_probability(upper)} at {percent(check.confidence)}"
        rows.append(("P(failure)", f"{best}; {bound}" if best else f"at most {bound}"))
    rows.append(("Median dose", _krad(check.median_dose_krad)))
    if check.design_dose_krad is not None:
        rows.append((f"Dose at {percent(check.confidence)}", _krad(check.design_dose_krad)))
    if check.verdict:
        tolerated = check.tolerated_krad, check.tolerated_basis, check.tolerated_is_at_least
        rows.append(("Tolerated", _tolerated(*tolerated)))
    return [judged_facts(check.verdict, *rows, label="Dose verdict")]


def displacement_summary(check: DisplacementCheck) -> list[Block]:
    rows: list[Row] = [
        *_margin_rows(check.margin, check.needs_lot_test),
        ("Median fluence", figures(check.median_n_per_cm2, UNIT)),
        ("Design fluence", figures(check.design_n_per_cm2, UNIT)),
        ("Tolerated", figures(check.tolerated_n_per_cm2, UNIT)) if check.verdict else None,
    ]
    return [judged_facts(check.verdict, *rows, label="Displacement")]
