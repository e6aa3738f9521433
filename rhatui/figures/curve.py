"""Cross-section against LET."""

from collections.abc import Sequence

import numpy as np

from rhatui.analysis.see.curve import CurveResult, all_methods, sigma_at
from rhatui.analysis.see.runs import Point
from rhatui.figures.spec import Axis, Figure, Series
from rhatui.session.see import Weibull

_MOST_GROUPS = 6
_USUAL_HIGHEST_LET = 80.0
# Dense near the onset, where a log axis shows the curve rise fastest.
_ALONG = np.concatenate([np.geomspace(1e-6, 0.02, 25), np.linspace(0.025, 1, 100)])


def _line(label: str, weibull: Weibull, highest_let: float, *, dashed: bool = False) -> Series:
    let = weibull.onset_let + _ALONG * max(highest_let - weibull.onset_let, 0)
    return Series(label, let, sigma_at(weibull, let), "dashed" if dashed else "line")


def _marks(label: str, points: Sequence[Point]) -> list[Series]:
    seen = [point for point in points if not point.is_limit]
    limits = [point for point in points if point.is_limit and point.sigma_high_cm2]
    has_bars = any(point.events for point in seen)
    both = [
        Series(
            label,
            [point.let for point in seen],
            [point.sigma_cm2 for point in seen],
            "points",
            low=[each.sigma_low_cm2 or each.sigma_cm2 for each in seen] if has_bars else None,
            high=[each.sigma_high_cm2 or each.sigma_cm2 for each in seen] if has_bars else None,
            group=label,
        ),
        Series(
            "no events" if label == "runs" else "" if seen else label,
            [point.let for point in limits],
            [point.sigma_high_cm2 or 0 for point in limits],
            "upper_limits",
            group=label,
        ),
    ]
    return [series for series in both if len(series.x)]


def group_columns(result: CurveResult) -> list[str]:
    """The labels that split the runs into a few groups."""
    cells = [dict(point.labels) for point in result.points]
    names = dict.fromkeys(name for row in cells for name in row)
    most = min(_MOST_GROUPS, len(cells) - 1)
    return [name for name in names if 1 < len({row.get(name) for row in cells}) <= most]


def _grouped(result: CurveResult, column: str | None) -> list[Series]:
    groups: dict[str, list[Point]] = {}
    for point in result.points:
        value = dict(point.labels).get(column or "") or "none"
        if value not in groups and len(groups) >= _MOST_GROUPS:
            value = "others"
        groups.setdefault(value if column else "runs", []).append(point)
    return [series for label, points in groups.items() for series in _marks(label, points)]


def _highest_let(result: CurveResult) -> float:
    """The runs set the axes, so that they stand still while a slider moves the curve."""
    if result.tested_lets:
        return 1.1 * result.tested_lets[1]
    weibull = result.weibull
    needed = 1.3 * weibull.onset_let + min(weibull.width_let, 50) if weibull else 0
    return max(_USUAL_HIGHEST_LET, needed)


def _sigma_axis(result: CurveResult) -> Axis:
    ends = [
        value
        for point in result.points
        for value in (point.sigma_cm2, point.sigma_low_cm2, point.sigma_high_cm2)
        if value
    ]
    if result.weibull:
        top = float(sigma_at(result.weibull, _highest_let(result) * np.ones(1))[0])
        top = top or result.weibull.sigma_sat_cm2
        if not ends:
            ends = [top / 300, top]
        elif not min(ends) < top < 2 * max(ends):
            ends.append(min(max(top, min(ends) / 1e3), 1e3 * max(ends)))
    return Axis(f"σ, {result.sigma_unit}", log=True, low=min(ends) / 4, high=2.5 * max(ends))


def _figure(name: str, title: str, result: CurveResult, series: Sequence[Series]) -> Figure | None:
    if not series:
        return None
    let_axis = Axis("Effective LET, MeV·cm²/mg", low=0, high=_highest_let(result))
    return Figure(name, title, let_axis, _sigma_axis(result), tuple(series))


def sigma_figure(result: CurveResult, group_by: str | None = None) -> Figure | None:
    """The runs and the current curve, with the fit beside any other curve."""
    highest, lines = _highest_let(result), []
    if result.fit and result.origin != "fit":
        lines.append(_line("fit", result.fit.weibull, highest, dashed=True))
    if result.weibull:
        lines.append(_line(result.origin, result.weibull, highest))
    title = f"Cross-section by {group_by}" if group_by else "Cross-section"
    return _figure("cross-section", title, result, [*lines, *_grouped(result, group_by)])


def methods_figure(result: CurveResult) -> Figure | None:
    """The three fits over the runs."""
    fits, highest = all_methods(result), _highest_let(result)
    lines = [
        _line(fit.method, fit.weibull, highest, dashed=fit.method != result.effect.method)
        for fit in fits
    ]
    series = [*lines, *_grouped(result, None)] if len(fits) > 1 else []
    return _figure("fit-methods", "The three methods", result, series)
