"""An effect's rate against Z/X, shield and LET, and its probability against time."""

import numpy as np

from rhatui.analysis.environment.phases import common_shield_mm
from rhatui.analysis.see.rate import RateResult
from rhatui.analysis.see.rate_details import (
    MILESTONE_YEARS,
    by_shield,
    by_threshold,
    expected_by,
    last_day,
    other_volumes,
)
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.units import DAYS_PER_YEAR, percent

_MOST_DECADES = 6


def _rate_axis(result: RateResult, series: list[Series]) -> Axis:
    values = [value for each in series for value in each.y if value > 0]
    floor = max(values) / 10**_MOST_DECADES
    return Axis(f"Rate, {result.rate_unit}", log=True, low=floor if min(values) < floor else None)


def zx_figure(result: RateResult) -> Figure | None:
    volumes = other_volumes(result)
    if volumes is None or not volumes.worst:
        return None
    zx = list(volumes.by_zx)
    series = [Series("ions", zx, list(volumes.by_zx.values()))]
    if volumes.square:
        series.append(Series("square", [zx[0], zx[-1]], [volumes.square] * 2, "dashed"))
    return Figure(
        "rate-zx",
        "Ion rate against Z/X",
        Axis("Z/X, depth over side", log=True),
        _rate_axis(result, series),
        tuple(series),
        (Marker("chosen", "x", result.target.zx),),
    )


def shield_figure(result: RateResult) -> Figure | None:
    rates = by_shield(result)
    columns = {
        name: [getattr(each, name) or 0.0 for each in rates.values()]
        for name in ("ions", "protons", "total")
    }
    shown = [name for name, values in columns.items() if any(values)]
    # With one kind of particle the total would hide it.
    shown = shown[:1] if len(shown) == 2 else shown
    if not shown:
        return None
    series = [
        Series(name, list(rates), columns[name], "line" if name == shown[-1] else "dashed")
        for name in shown
    ]
    own_mm = common_shield_mm(result.mission, result.part_shield)
    return Figure(
        "rate-shield",
        "Rate against shield",
        Axis("Aluminium, mm", low=0),
        _rate_axis(result, series),
        tuple(series),
        () if own_mm is None else (Marker("chosen", "x", own_mm),),
    )


def threshold_figure(result: RateResult) -> Figure | None:
    """Where in LET the ion rate comes from, against the LETs tested."""
    found = by_threshold(result)
    if found is None:
        return None
    let, share = found
    tested = result.curve.tested_lets or ()
    span = [*let[np.searchsorted(share, [0.002, 0.998])].tolist(), *tested]
    low, high = min(span) / 1.5, max(span) * 1.5
    inside = np.flatnonzero((let >= low) & (let <= high))
    inside = inside[:: max(len(inside) // 150, 1)]
    return Figure(
        "rate-threshold",
        "Where the ion rate comes from",
        Axis("Threshold LET, MeV·cm²/mg", log=True, low=low, high=high),
        Axis("Share from below, %", low=0, high=100),
        (Series("ion rate", let[inside], 100 * share[inside]),),
        tuple(
            Marker(label, "x", value)
            for label, value in zip(("lowest run", "highest run"), tested, strict=False)
        ),
    )


def probability_figure(result: RateResult) -> Figure | None:
    """The chance of any event against time, to the last milestone or until it is certain."""
    mission_days = result.mission.days
    end = min(max(mission_days, MILESTONE_YEARS[-1] * DAYS_PER_YEAR), last_day(result))
    probes = np.geomspace(1e-12 * end, end, 400)
    best, upper = expected_by(result, probes)
    expected = upper if best is None else best
    if expected is None or not expected[-1]:
        return None
    end = float(probes[np.searchsorted(expected[:-1], 7)])
    turns = np.cumsum([phase.days for phase in result.phases])
    days = np.unique(np.concatenate([np.linspace(0, end, 121), turns[turns < end]]))
    unit, size = next(
        (unit, size)
        for unit, size in (
            ("years", DAYS_PER_YEAR),
            ("days", 1),
            ("hours", 1 / 24),
            ("s", 1 / 86400),
        )
        if end >= 2 * size or unit == "s"
    )
    best, upper = expected_by(result, days)
    series = [] if best is None else [Series("best", days / size, -np.expm1(-best))]
    if upper is not None and result.rates.upper != result.rates.total:
        label = "bound" if result.curve.limit else f"{percent(result.mission.confidence)} bound"
        series.append(Series(label, days / size, -np.expm1(-upper), "dashed"))
    marks = DAYS_PER_YEAR * np.array(
        [each for each in MILESTONE_YEARS if each * DAYS_PER_YEAR <= end * 1.000001]
    )
    best, upper = expected_by(result, marks)
    if len(marks) and (at_marks := upper if best is None else best) is not None:
        series.append(Series("milestones", marks / size, -np.expm1(-at_marks), "points"))
    highest = max(float(np.max(each.y)) for each in series)
    return Figure(
        "probability",
        "Probability of any event",
        Axis(f"Time, {unit}", low=0),
        Axis("Probability", low=0, high=1 if highest > 0.5 else None),
        tuple(series),
        (Marker("mission end", "x", mission_days / size),) if mission_days <= end else (),
    )
