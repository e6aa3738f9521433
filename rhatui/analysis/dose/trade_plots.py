"""What only the plots of a trade need. Each is None where the trade has no such answer."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rhatui.analysis.dose.exposure import LONGEST_YEARS, depths_mm, dose_after, dose_behind
from rhatui.analysis.dose.lot import region_at
from rhatui.analysis.dose.risk import Risk, life_years, shield_needed_mm
from rhatui.analysis.dose.trade import DoseTrade
from rhatui.analysis.environment.phases import common_shield_mm
from rhatui.physics.dose.failure import MissionDose, failure_range
from rhatui.physics.dose.fit import Fit
from rhatui.physics.spectrum import Array
from rhatui.units import DAYS_PER_YEAR

POINTS = 40
_CONFIDENCES = (0.5, 0.75, 0.85, 0.9, 0.95, 0.99)


class RiskCurve(NamedTuple):
    """Failure probability at the best fit, and its range over the region if that was asked for."""

    x: Array
    best: Array
    low: Array | None = None
    high: Array | None = None


class ConfidenceCurves(NamedTuple):
    """An answer at each confidence, for each survival target. NaN is out of reach."""

    confidence: Array
    by_survival: Mapping[float, Array]


def own_shield_mm(trade: DoseTrade) -> float | None:
    return common_shield_mm(trade.mission, trade.part.shield)


def _shield_model(trade: DoseTrade) -> Fit | None:
    return None if trade.exposure.is_typed or not depths_mm(trade.mission) else trade.lot.model


def _time_model(trade: DoseTrade) -> Fit | None:
    return trade.lot.model if trade.exposure.has_history and trade.exposure.dose else None


def _curve(
    trade: DoseTrade, model: Fit, x: Array, doses: list[MissionDose], band: bool
) -> RiskCurve:
    units = trade.part.quantity
    best = np.array([Risk(model, units)(dose) for dose in doses])
    if not band:
        return RiskCurve(x, best)
    region = region_at(model, trade.mission.confidence)
    ranges = [
        (0.0, 0.0) if dose.is_nothing else failure_range(region, dose, units) for dose in doses
    ]
    return RiskCurve(x, best, *np.transpose(ranges))


def shield_span_mm(trades: Iterable[DoseTrade]) -> tuple[float, float] | None:
    """From where the part surely fails to past the shields that are needed or flown."""
    spans = []
    for trade in trades:
        if model := _shield_model(trade):
            depths = depths_mm(trade.mission)
            failing = shield_needed_mm(Risk(model, trade.part.quantity), 0.01, trade.mission)
            needed = trade.at_confidence.shield_needed_mm or depths[-1]
            marks = [failing or depths[0], needed, own_shield_mm(trade) or needed]
            spans.append((max(0.7 * min(marks), depths[0]), min(1.5 * max(marks), depths[-1])))
    return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None


def time_span_years(trades: Iterable[DoseTrade]) -> tuple[float, float] | None:
    """From well before the mission's end and the lives found to well after."""
    marks = [
        years
        for trade in trades
        if _time_model(trade)
        for years in (
            trade.mission.days / DAYS_PER_YEAR,
            trade.at_confidence.life_years,
            trade.best_fit.life_years,
        )
        if years
    ]
    if not marks:
        return None
    return min(*marks, LONGEST_YEARS) / 4, min(5 * max(marks), LONGEST_YEARS)


@lru_cache(maxsize=16)
def risk_against_shield(
    trade: DoseTrade, span_mm: tuple[float, float], band: bool = True
) -> RiskCurve | None:
    if not (model := _shield_model(trade)):
        return None
    depths = depths_mm(trade.mission)
    low, high = max(span_mm[0], depths[0]), min(span_mm[1], depths[-1])
    if low >= high:
        return None
    shield_mm = (np.geomspace if low > 0 else np.linspace)(
        low, high, POINTS if band else 2 * POINTS
    )
    doses = [dose_behind(trade.mission, mm) for mm in shield_mm.tolist()]
    return _curve(trade, model, shield_mm, doses, band)


def _rising(probability: Array) -> Array:
    """In a short mission, ESP's least year widens the lognormal until the risk seems to fall
    with time. Those first points are left out."""
    least_later = np.minimum.accumulate(probability[::-1])[::-1]
    return np.where(probability > 1.05 * least_later, np.nan, probability)


@lru_cache(maxsize=16)
def risk_against_time(
    trade: DoseTrade, span_years: tuple[float, float], band: bool = True
) -> RiskCurve | None:
    if not (model := _time_model(trade)):
        return None
    years = np.geomspace(*span_years, POINTS)
    doses = [dose_after(trade.mission, trade.part.shield, time) for time in years.tolist()]
    curve = _curve(trade, model, years, doses, band)
    high = None if curve.high is None else _rising(curve.high)
    return curve._replace(best=_rising(curve.best), high=high)


def _against_confidence(
    trade: DoseTrade, model: Fit, answer: Callable[[Risk, float], float | None]
) -> ConfidenceCurves:
    levels = sorted({*_CONFIDENCES, trade.mission.confidence})
    risks = [Risk(model, trade.part.quantity, level) for level in levels]
    by_survival = {
        survival: np.array([answer(risk, survival) for risk in risks], dtype=float)
        for survival in sorted({0.5, trade.survival}, reverse=True)
    }
    return ConfidenceCurves(np.array(levels), by_survival)


@lru_cache(maxsize=4)
def shield_against_confidence(trade: DoseTrade) -> ConfidenceCurves | None:
    if not (model := _shield_model(trade)):
        return None
    return _against_confidence(
        trade, model, lambda risk, survival: shield_needed_mm(risk, survival, trade.mission)
    )


@lru_cache(maxsize=4)
def life_against_confidence(trade: DoseTrade) -> ConfidenceCurves | None:
    def life(risk: Risk, survival: float) -> float | None:
        years = life_years(risk, survival, trade.mission, trade.part.shield)
        return years if 0 < years < np.inf else None

    model = _time_model(trade)
    return _against_confidence(trade, model, life) if model else None
