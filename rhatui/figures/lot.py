"""Plots of a tested lot: its distribution, its likelihood contours and its drift."""

import numpy as np

from rhatui.analysis.dose.lot import LotResult
from rhatui.analysis.dose.lot_plots import CONTOUR_LEVELS, lot_cdf, lot_contours, plotted_parameters
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.session.dose import DISTRIBUTION_NAMES
from rhatui.units import percent

_DOSE = "Dose, krad"
_SHARE = Axis("Share failed", low=0, high=1)
_PARAMETERS = {
    "weibull": ("Scale, krad", "Shape"),
    "normal": ("Mean, krad", "Deviation, krad"),
    "lognormal": ("Median, krad", "σ of ln dose"),
}
_MOST_LINES = 40


def _devices(lot: LotResult) -> list[Series]:
    """Failures at their median ranks; those between steps as bars, and survivors at the foot."""
    cdf = lot_cdf(lot)
    series = []
    exact = np.isin(
        cdf.failure_krad, [each.low_krad for each in lot.sample.devices if each.is_exact]
    )
    if exact.any():
        series.append(Series("failures", cdf.failure_krad[exact], cdf.median_rank[exact], "points"))
    between = [each for each in lot.sample.devices if not (each.is_exact or each.survived)]
    if between:
        between.sort(key=lambda each: each.low_krad + each.high_krad)
        middles = [(each.low_krad + each.high_krad) / 2 for each in between]
        ties = np.arange(len(middles)) - np.searchsorted(middles, middles)
        ranks = cdf.median_rank[np.searchsorted(cdf.failure_krad, middles) + ties]
        x = [krad for each in between for krad in (each.low_krad, each.high_krad, np.nan)]
        series.append(Series("died between", x, np.repeat(ranks, 3), "dashed"))
    if survived := sorted({each.low_krad for each in lot.sample.devices if each.survived}):
        series.append(Series("survivors", survived, [0.02] * len(survived), "points"))
    return series


def lot_figure(lot: LotResult) -> Figure | None:
    """The three fits, with the band of the chosen one at the lot's confidence."""
    if not lot.sample.devices:
        return None
    cdf = lot_cdf(lot)
    series = [
        Series(f"{percent(level)} band", cdf.krad, (), "band", low, high, lot.distribution)
        for level, (low, high) in cdf.bands.items()
    ]
    for name, share in cdf.fitted.items():
        label, is_chosen = DISTRIBUTION_NAMES[name], name == lot.distribution
        series.append(Series(label, cdf.krad, share, "line" if is_chosen else "dashed", group=name))
    tolerated = lot.tolerance.krad
    return Figure(
        "lot",
        "Failure doses of the lot" + ("" if lot.fits else " (no fit)"),
        Axis(_DOSE, low=0, high=float(cdf.krad[-1])),
        _SHARE,
        (*series, *_devices(lot)),
        () if tolerated is None else (Marker("90/90", "x", tolerated),),
    )


def band_figure(lot: LotResult) -> Figure | None:
    """The CDFs that each contour spans."""
    if lot.model is None:
        return None
    cdf = lot_cdf(lot, CONTOUR_LEVELS)
    krad = np.concatenate([cdf.krad, [np.nan], cdf.krad])
    series = [
        Series(percent(level), krad, np.concatenate([low, [np.nan], high]), "dashed")
        for level, (low, high) in cdf.bands.items()
    ]
    return Figure(
        "lot-bands",
        f"{DISTRIBUTION_NAMES[lot.distribution].title()} distributions within each contour",
        Axis(_DOSE, low=0, high=float(cdf.krad[-1])),
        _SHARE,
        (Series("best fit", cdf.krad, cdf.fitted[lot.distribution]), *series),
    )


def _axis(label: str, values: list[np.ndarray]) -> Axis:
    shown = np.concatenate(values)
    shown = shown[np.isfinite(shown)]
    return Axis(label, log=bool(shown.min() > 0 and shown.max() > 20 * shown.min()))


def contour_figure(lot: LotResult) -> Figure | None:
    if lot.model is None:
        return None
    contours, best = lot_contours(lot), plotted_parameters(lot.model.best)
    series = [
        Series(
            percent(each.confidence) + (" open" if each.is_open else " cut" if each.is_cut else ""),
            each.location_krad,
            each.spread,
        )
        for each in contours
    ]
    title = f"{DISTRIBUTION_NAMES[lot.distribution].title()} likelihood contours"
    if any(each.is_open for each in contours):
        title += " (not all close)"
    elif any(each.is_cut for each in contours):
        title += " (cut at 1000 × the fit)"
    x_label, y_label = _PARAMETERS[lot.distribution]
    return Figure(
        "lot-contours",
        title,
        _axis(x_label, [best[0], *(each.location_krad for each in contours)]),
        _axis(y_label, [best[1], *(each.spread for each in contours)]),
        (*series, Series("best fit", *best, "points")),
    )


def drift_figure(lot: LotResult) -> Figure | None:
    table, drift = lot.sample.table, lot.tolerance.drift
    if table is None or not np.isfinite(table.readings).any():
        return None
    read = np.isfinite(table.readings)
    series = []
    if drift:
        series.append(Series("90/90 bound", drift.dose_krad, (), "band", drift.low, drift.high))
    # Many devices share one series, so that the legend stays short.
    x = np.concatenate([np.append(table.dose_krad[row], np.nan) for row in read])
    y = np.concatenate([np.append(row[np.isfinite(row)], np.nan) for row in table.readings])
    series.append(Series("devices", x, y, "line" if len(read) <= _MOST_LINES else "points"))
    markers = [
        Marker(label, "y", limit)
        for label, limit in (("min", table.min), ("max", table.max))
        if limit is not None
    ]
    if lot.tolerance.krad is not None:
        markers.append(Marker("tolerated", "x", lot.tolerance.krad))
    if (dead := np.isinf(table.readings).any(axis=0)).any():
        markers.append(Marker("first dead", "x", float(table.dose_krad[dead][0])))
    last_krad = float(table.dose_krad[~np.isnan(table.readings).all(axis=0)][-1])
    return Figure(
        "drift",
        "Drift against dose",
        Axis(_DOSE, low=0, high=1.05 * last_krad or None),
        Axis(table.parameter or "Reading"),
        tuple(series),
        tuple(markers),
    )
