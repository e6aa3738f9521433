"""Measured proton runs to a curve against energy, and its rate in a spectrum."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from rhatui.analysis.see.proton_model import FLAT_RATIO, ProtonCurve, falls, model_curve
from rhatui.analysis.see.proton_points import ProtonPoint, proton_points
from rhatui.errors import Notice
from rhatui.physics.see.proton import Bins, energy_bins, table_sigma
from rhatui.physics.spectrum import Spectrum
from rhatui.physics.stats import deviance_rise, poisson_bound
from rhatui.session.see import Effect
from rhatui.units import as_typed, figures, percent

# Data must reach saturation or this energy (ECSS-E-ST-10-12C, 9.4.2).
ENOUGH_MEV = 150.0
# Below this, upsets come from direct ionisation rather than nuclear reactions.
DIRECT_IONISATION_MEV = 5.0
# A fit this far outside a point's error bar does not describe the data.
MISS_RATIO = 2.0


class ProtonRate(NamedTuple):
    """Per day, and per bit where the curve is. There is no bound without counts."""

    best: float
    upper: float | None


class ProtonShares(NamedTuple):
    below_5_mev: float
    below_tested: float
    above_tested: float


def _saturates(points: tuple[ProtonPoint, ...]) -> bool:
    """Whether the top energy gives no more than two thirds of it does, well above threshold."""
    top = points[-1]
    earlier = [point for point in points if 20 <= point.energy_mev <= top.energy_mev / 1.5]
    return bool(earlier) and 0 < top.sigma_cm2 <= FLAT_RATIO * earlier[-1].sigma_cm2


def _thin_data_notices(curve: ProtonCurve) -> Iterator[Notice]:
    first, top = curve.points[0], as_typed(curve.points[-1].energy_mev)
    seen = [point for point in curve.points if not point.is_limit]
    if curve.model in ("limit", "step"):
        sigma = figures(curve.parameters["sigma_sat_cm2"], curve.unit)
        start = as_typed(curve.parameters["onset_mev"])
        if curve.is_limit:
            yield Notice(
                "proton_no_events",
                f"No proton run had events. The proton rate is an upper limit: σ ≤ {sigma} at "
                f"the top energy, taken for all above {start} MeV. More fluence lowers it.",
            )
        else:
            yield Notice(
                "proton_single_energy",
                f"Only one proton energy gave events, so its σ of {sigma} is "
                f"taken for every energy above {start} MeV. Test at more energies for a curve.",
            )
    elif curve.model == "weibull" and len(seen) < 4:
        yield Notice(
            "proton_too_few_energies",
            f"A Weibull curve takes events at four energies, and there are {len(seen)}, so its "
            "shape is held at 1. Test at more energies, or use Bendel's curve.",
        )
    elif curve.model == "table" and not first.is_limit and first.energy_mev > curve.threshold_mev:
        yield Notice(
            "proton_onset_unbounded",
            f"The table counts nothing below {as_typed(first.energy_mev)} MeV, though that run had "
            "events, so the proton rate is too low. Test at a lower energy.",
        )
    if not curve.has_energy:
        yield Notice(
            "proton_no_energy",
            "The proton runs give no energy, and are taken as all of one. Give it: under "
            f"{ENOUGH_MEV:g} MeV, σ may be several times short of its plateau.",
        )
    elif curve.points[-1].energy_mev < ENOUGH_MEV and not _saturates(curve.points):
        yield Notice(
            "proton_energy_low",
            f"The proton runs stop at {top} MeV without showing saturation, and σ may be several "
            f"times higher beyond. Test at {ENOUGH_MEV:g} MeV or more.",
        )
    if not curve.has_counts:
        yield Notice(
            "proton_no_counts",
            "Proton runs without events and fluence give the proton rate no Poisson bound. Give "
            "the counts if you have them.",
        )


def _fit_notices(curve: ProtonCurve) -> Iterator[Notice]:
    if curve.model == "table":
        return
    missed = [
        point
        for point in curve.points
        if curve.sigma(point.energy_mev) < point.low_cm2 / MISS_RATIO
    ]
    if missed or falls(curve.points):
        fault = (
            f"The proton curve passes far under the data at {as_typed(missed[0].energy_mev)} MeV"
            if missed
            else "The proton σ falls with energy, which this curve cannot follow"
        )
        yield Notice("proton_model_unsuited", f"{fault}. Use the runs as a table.")
    elif curve.is_poor_fit:
        yield Notice(
            "proton_poor_fit",
            f"The proton runs scatter more than counting explains (deviance "
            f"{figures(curve.deviance)} for {curve.dof} degrees of freedom), so the bound is "
            "widened. Look for a difference between runs, or try another curve.",
        )
    if curve.model == "bendel-1":
        yield Notice(
            "proton_bendel_1",
            "Bendel's one-parameter curve suits only old parts. Prefer two parameters.",
        )


@lru_cache(maxsize=128)
def _curve(effect: Effect) -> ProtonCurve | None:
    data = proton_points(effect)
    if data is None:
        return None
    curve = model_curve(effect, data)
    notices = (*data.warnings, *_thin_data_notices(curve), *_fit_notices(curve))
    return replace(curve, warnings=notices)


def proton_curve(effect: Effect) -> ProtonCurve | None:
    """None when the effect has no proton runs; an InputError when none of them can be used."""
    if not effect.proton_runs:
        return None
    # Only what the curve rests on is its key, so that moving an ion slider does not refit it.
    return _curve(
        Effect(
            proton_runs=effect.proton_runs,
            proton_per_bit=effect.proton_per_bit,
            proton_model=effect.proton_model,
            proton_threshold_mev=effect.proton_threshold_mev,
            bits=effect.bits,
            where=effect.where,
        )
    )


def _bins(curve: ProtonCurve, spectrum: Spectrum) -> Bins:
    breaks = [point.energy_mev for point in (*curve.points, *curve.knots)]
    onset_mev = curve.parameters.get("onset_mev", curve.threshold_mev)
    return energy_bins(spectrum, [*breaks, onset_mev, curve.threshold_mev, DIRECT_IONISATION_MEV])


def _upper_cm2(point: ProtonPoint, confidence: float) -> float:
    if not point.exposure:
        return point.high_cm2
    return poisson_bound(point.events or 0, confidence) / point.exposure


def _table_bound(curve: ProtonCurve, bins: Bins, confidence: float) -> float:
    """Every point at its own upper limit at once, which is more than the confidence asks."""
    table = [(knot.energy_mev, _upper_cm2(knot, confidence)) for knot in curve.knots]
    if curve.model == "table" and curve.threshold_mev < table[0][0]:
        table.insert(0, (curve.threshold_mev, table[0][1]))
    return float(table_sigma(bins.energy_mev, *zip(*table, strict=True)) @ bins.flux)


@lru_cache(maxsize=512)
def proton_rate(curve: ProtonCurve, spectrum: Spectrum, confidence: float = 0.95) -> ProtonRate:
    """∫ σ(E)·f(E) dE and its upper bound. With no events both are the upper limit."""
    bins = _bins(curve, spectrum)
    if curve.is_limit:
        limit = _table_bound(curve, bins, confidence)
        return ProtonRate(limit, limit if curve.has_counts else None)
    best = float(curve.sigma(bins.energy_mev) @ bins.flux)
    if not curve.has_counts:
        return ProtonRate(best, None)
    if curve.fit is None:
        return ProtonRate(best, max(best, _table_bound(curve, bins, confidence)))
    rise = deviance_rise(confidence)
    if curve.is_poor_fit and curve.deviance and curve.dof:
        rise *= curve.deviance / curve.dof
    if rise <= 0 or not bins.flux.any():
        return ProtonRate(best, best)
    return ProtonRate(best, max(best, curve.fit.highest_rate(spectrum, rise)))


@lru_cache(maxsize=512)
def proton_shares(curve: ProtonCurve, spectrum: Spectrum) -> ProtonShares:
    """Where in energy the rate comes from; all 0 if the runs give no energy."""
    if not curve.has_energy:
        return ProtonShares(0.0, 0.0, 0.0)
    bins = _bins(curve, spectrum)
    rates = curve.sigma(bins.energy_mev) * bins.flux
    ranges = (
        bins.energy_mev < DIRECT_IONISATION_MEV,
        bins.energy_mev < curve.points[0].energy_mev,
        bins.energy_mev > curve.points[-1].energy_mev,
    )
    return ProtonShares(*(float(rates[each].sum() / (rates.sum() or 1)) for each in ranges))


def proton_rate_notices(curve: ProtonCurve, spectrum: Spectrum) -> tuple[Notice, ...]:
    """The warnings that depend on the spectrum."""
    shares, notices = proton_shares(curve, spectrum), []
    first, last = (curve.points[at].energy_mev for at in (0, -1))
    if shares.below_5_mev > 0.1 and first < DIRECT_IONISATION_MEV:
        message = (
            f"{percent(shares.below_5_mev)} of the proton rate comes from under "
            f"{DIRECT_IONISATION_MEV:g} MeV, by direct ionisation. That part is sensitive to the "
            "shield, the package and the angle, and Edmonds' bound leaves it out: give it a margin."
        )
        notices.append(Notice("proton_direct_ionisation", message))
    # Past 150 MeV a curve is known to be near its plateau, unless the fit still climbs.
    settled = last >= ENOUGH_MEV and curve.sigma(1e4) <= MISS_RATIO * curve.sigma(last)
    outside = shares.below_tested + (0 if settled else shares.above_tested)
    if outside > 0.5 and first < last:
        side = "lower" if 2 * shares.below_tested > outside else "higher"
        message = (
            f"{percent(outside)} of the proton rate comes from outside the {as_typed(first)} to "
            f"{as_typed(last)} MeV tested. Test at a {side} energy."
        )
        notices.append(Notice("proton_extrapolated", message))
    return tuple(notices)


def proton_json(curve: ProtonCurve) -> dict[str, Any]:
    """Cross-sections are per bit where `per_bit` says so."""
    return {
        "model": curve.model,
        "per_bit": curve.per_bit,
        "parameters": curve.parameters,
        "deviance": curve.deviance,
        "points": [
            {
                "energy_mev": run.energy_mev if curve.has_energy else None,
                "events": run.events,
                "bits": run.bits,
                "sigma_cm2": run.sigma_cm2,
                "sigma_low_cm2": run.low_cm2 if run.exposure else None,
                "sigma_high_cm2": run.high_cm2 if run.exposure or run.is_limit else None,
                "labels": dict(run.labels),
            }
            for run in curve.runs
        ],
    }
