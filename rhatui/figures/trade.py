"""Plots of the shielding trade."""

from collections.abc import Sequence

import numpy as np

from rhatui.analysis.dose import trade_plots as plots
from rhatui.analysis.dose.trade import DoseTrade
from rhatui.analysis.dose.trade_orbits import OrbitTrade
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.units import DAYS_PER_YEAR, percent

_SHIELD = "Shield, mm Al"
_YEARS = "Mission length, years"


def _risk_figure(
    name: str,
    title: str,
    x: Axis,
    trade: DoseTrade,
    curves: Sequence[tuple[str, plots.RiskCurve | None]],
    flown: float | None,
) -> Figure | None:
    """The axis ends a few decades under the target: the rest is not what anyone decides on."""
    allowed = 1 - trade.survival
    floor = 10.0 ** np.floor(np.log10(allowed) - 4 + 1e-9)
    series = []
    for label, curve in curves:
        if curve and curve.low is not None and curve.high is not None:
            low, high = np.maximum(curve.low, floor), np.maximum(curve.high, floor)
            band = f"{percent(trade.mission.confidence)} band"
            series.append(Series(band, curve.x, (), "band", low, high, label))
        if curve:
            series.append(Series(label, curve.x, curve.best, group=label))
    if not series:
        return None
    markers = [Marker("target", "y", allowed)]
    if flown and (x.low or 0) <= flown <= (x.high or 0):
        markers.append(Marker("mission", "x", flown))
    units = trade.part.quantity
    label = "Failure probability" if units == 1 else f"P(any of {units} fails)"
    y = Axis(label, log=True, low=floor, high=1)
    return Figure(name, title, x, y, tuple(series), tuple(markers))


def _against_shield(
    name: str, title: str, trades: Sequence[tuple[str, DoseTrade]], band: bool
) -> Figure | None:
    span = plots.shield_span_mm(trade for _, trade in trades)
    if span is None:
        return None
    curves = [(label, plots.risk_against_shield(trade, span, band)) for label, trade in trades]
    x = Axis(_SHIELD, 0 < 10 * span[0] < span[1], *span)
    own = trades[-1][1]
    return _risk_figure(name, title, x, own, curves, plots.own_shield_mm(own))


def _against_time(
    name: str, title: str, trades: Sequence[tuple[str, DoseTrade]], band: bool
) -> Figure | None:
    span = plots.time_span_years(trade for _, trade in trades)
    if span is None:
        return None
    curves = [(label, plots.risk_against_time(trade, span, band)) for label, trade in trades]
    own = trades[-1][1]
    years = own.mission.days / DAYS_PER_YEAR
    return _risk_figure(name, title, Axis(_YEARS, True, *span), own, curves, years)


def shield_figure(trade: DoseTrade) -> Figure | None:
    title = "Failure probability against shield"
    return _against_shield("dose-risk-shield", title, [("best fit", trade)], band=True)


def time_figure(trade: DoseTrade) -> Figure | None:
    title = "Failure probability against time"
    return _against_time("dose-risk-time", title, [("best fit", trade)], band=True)


def orbit_shield_figure(orbits: Sequence[OrbitTrade]) -> Figure | None:
    return _against_shield("orbits-shield", "Orbits against shield, best fit", orbits, band=False)


def orbit_time_figure(orbits: Sequence[OrbitTrade]) -> Figure | None:
    return _against_time("orbits-time", "Orbits against time, best fit", orbits, band=False)


def _confidence_figure(
    name: str, title: str, label: str, trade: DoseTrade, curves: plots.ConfidenceCurves | None
) -> Figure | None:
    if curves is None or np.isnan(list(curves.by_survival.values())).all():
        return None
    series: list[Series] = []
    for survival, answers in curves.by_survival.items():
        reached, text = ~np.isnan(answers), f"{percent(survival)} survive"
        if reached.any():
            x = 100 * curves.confidence
            series.append(Series(text, x, answers, "line" if reached.sum() > 1 else "points"))
    if np.isnan(list(curves.by_survival.values())).any():
        title += " (gaps: none found)"
    return Figure(
        name,
        title,
        Axis("Confidence, %", low=50, high=100),
        Axis(label, low=0),
        tuple(series),
        (Marker("mission", "x", 100 * trade.mission.confidence),),
    )


def shield_confidence_figure(trade: DoseTrade) -> Figure | None:
    curves = plots.shield_against_confidence(trade)
    return _confidence_figure("shield-needed", "Shield needed", _SHIELD, trade, curves)


def life_confidence_figure(trade: DoseTrade) -> Figure | None:
    curves = plots.life_against_confidence(trade)
    return _confidence_figure("dose-life", "Life behind the shield", "Life, years", trade, curves)
