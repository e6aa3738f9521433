"""Plots of single-event burnout."""

import math
from collections.abc import Iterator

import numpy as np

from rhatui.analysis.burnout.curves import (
    FLOOR_SHARE,
    FitCurve,
    cross_sections,
    fit_curves,
    voltage_span,
)
from rhatui.analysis.burnout.measured import MeasuredData
from rhatui.analysis.burnout.model import DeviceModel
from rhatui.analysis.burnout.rate import BurnoutRate
from rhatui.analysis.burnout.study import CUSTOMARY_FIT
from rhatui.analysis.burnout.volts import volts_text
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.units import as_typed, percent

_VOLTS = "Voltage, V"
_SIGMA = "σ, cm²"
_MOST_DECADES = 16
# Below this a value is no more than the model's underflow.
_NOTHING = 1e-200


def _operating(result: BurnoutRate) -> tuple[Marker, ...]:
    return (Marker(f"{result.volts:g} V", "x", result.volts),) if result.volts else ()


def _span(result: BurnoutRate) -> tuple[float, float]:
    """The usual span, widened only if the operating voltage lies outside it."""
    low, high = voltage_span(result.study)
    volts = result.volts or low
    return (0.95 * volts if volts < low else low), (1.05 * volts if volts > high else high)


def _decade(value: float, *, up: bool = False) -> float:
    power = math.log10(max(value, _NOTHING))
    return 10.0 ** (math.ceil(power) if up else math.floor(power))


def _point_series(data: MeasuredData, scale: float, group: str | None) -> Iterator[Series]:
    """Measured points times `scale`, with error bars, and arrows where none failed."""
    if seen := [point for point in data.points if point.value]:
        volts, values, low, high = np.array(
            [(each.volts, each.value, each.low, each.high) for each in seen], dtype=float
        ).T
        if data.is_table:
            yield Series("table rows", volts, scale * values, "points", group=group)
        else:
            yield Series("runs", volts, scale * values, "points", scale * low, scale * high, group)
    if clean := [point for point in data.points if not point.value]:
        limits = [scale * (point.high or 0) for point in clean]
        yield Series("no failure", [p.volts for p in clean], limits, "upper_limits", group=group)


def _measured_series(result: BurnoutRate, data: MeasuredData, first: FitCurve) -> Iterator[Series]:
    # A table is its own bound, so that is drawn only where it stands alone.
    bound = np.where(first.fit == first.fit_upper, np.nan, first.fit_upper)
    label = "at most" if data.is_table else f"{percent(result.study.mission.confidence)} bound"
    yield Series(label, first.volts, bound, "dashed", group=first.label)
    scale = result.study.blocking * data.fit_per_value(first.exposure)
    yield from _point_series(data, scale, first.label)


def _model_fit_axis(result: BurnoutRate, curves: tuple[FitCurve, ...]) -> Axis:
    """From under the target to far over it, or as far as the operating point needs."""
    target = result.study.target_fit or CUSTOMARY_FIT
    highest = max(float(curve.fit.max()) for curve in curves)
    high = _decade(min(highest, max(1e9 * target, 10 * (result.fit or 0))), up=True)
    high = max(high, _decade(10 * target, up=True))
    low = _decade(min(FLOOR_SHARE * target, highest / 1e3))
    return Axis("FIT", log=True, low=max(low, high / 10**_MOST_DECADES), high=high)


def fit_figure(result: BurnoutRate) -> Figure | None:
    """FIT against voltage for several environments, with the target and the operating voltage."""
    study, span = result.study, _span(result)
    curves = fit_curves(study, span, result.worst_phase)
    if not any((curve.fit_upper > _NOTHING).any() for curve in curves):
        return None
    series = []
    if isinstance(study.source, MeasuredData):
        y = Axis("FIT", log=True)
        for curve in curves:
            has_rate = not np.isnan(curve.fit).all()
            label, fit = (
                (curve.label, curve.fit) if has_rate else (f"≤ {curve.label}", curve.fit_upper)
            )
            series.append(Series(label, curve.volts, fit, group=curve.label))
        series += _measured_series(result, study.source, curves[0])
    else:
        y = _model_fit_axis(result, curves)
        series = [Series(curve.label, curve.volts, curve.fit) for curve in curves]
    markers = _operating(result)
    if study.target_fit:
        markers += (Marker(f"{as_typed(study.target_fit)} FIT", "y", study.target_fit),)
    elif result.max_volts:
        markers += (Marker(f"max {volts_text(result.max_volts)}", "x", result.max_volts),)
    x = Axis(_VOLTS, low=span[0], high=span[1])
    return Figure("burnout-fit", "Burnout rate against voltage", x, y, tuple(series), markers)


def cross_section_figure(result: BurnoutRate) -> Figure | None:
    """The model's σ against energy, at the operating (or the derated) voltage and either side."""
    model, volts = result.study.source, result.volts or result.max_volts
    if not isinstance(model, DeviceModel) or not volts:
        return None
    curves = cross_sections(model, volts)
    peaks = [peak for curve in curves if (peak := float(curve.sigma_cm2.max())) > _NOTHING]
    if not peaks:
        return None
    high = _decade(max(peaks), up=True)
    low = max(_decade(min(peaks) / 100), high / 10**_MOST_DECADES)
    first_mev = min(float(c.energy_mev[(c.sigma_cm2 > 0).argmax()]) for c in curves[:2])
    return Figure(
        "burnout-cross-section",
        "Burnout cross-section against energy",
        Axis("Particle energy, MeV", log=True, low=_decade(first_mev)),
        Axis(_SIGMA, log=True, low=low, high=high),
        tuple(Series(f"{each.volts:.4g} V", each.energy_mev, each.sigma_cm2) for each in curves),
    )


def charge_figure(result: BurnoutRate) -> Figure | None:
    """The model's destructive charge against voltage, with the points that it was fitted to."""
    model = result.study.source
    if not isinstance(model, DeviceModel):
        return None
    volts = np.linspace(*_span(result), 50)
    series: tuple[Series, ...] = ()
    if model.charge_points:
        known, charge_c = np.array(model.charge_points).T
        volts = np.linspace(min(volts[0], known[0]), max(volts[-1], known[-1]), 50)
        series = (Series("your points", known, charge_c, "points"),)
    line = model.charge.at(volts)
    if line[0] < _NOTHING:
        return None
    line[line < line[0] / 10**_MOST_DECADES] = np.nan
    return Figure(
        "burnout-charge",
        "Destructive charge against voltage",
        Axis(_VOLTS),
        Axis("Qdest, C", log=True),
        (Series("Qdest", volts, line), *series),
        _operating(result),
    )


def measured_figure(result: BurnoutRate) -> Figure | None:
    """The beam runs' σ against voltage, with Poisson intervals and upper limits."""
    data = result.study.source
    if not isinstance(data, MeasuredData) or data.is_table:
        return None
    low, high = _span(result)
    return Figure(
        "burnout-runs",
        "Measured cross-section against voltage",
        Axis(_VOLTS, low=low, high=high),
        Axis(_SIGMA, log=True),
        tuple(_point_series(data, 1.0, "runs")),
        _operating(result),
    )


def burnout_figures(result: BurnoutRate) -> list[Figure]:
    """Every plot that applies, the most useful first."""
    builders = (fit_figure, measured_figure, cross_section_figure, charge_figure)
    return [figure for build in builders if (figure := build(result))]
