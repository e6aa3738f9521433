"""A latch-up curve from one cross-section or one onset, by way of a table of past parts."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np

from rhatui.analysis.environment.particles import environment
from rhatui.errors import InputError, Notice
from rhatui.physics.see.estimate import Trend, fit_trend, ratio_quantile
from rhatui.physics.see.irpp import ion_rate
from rhatui.physics.see.weibull import Curve, step
from rhatui.physics.spectrum import Array
from rhatui.physics.tables import read_table
from rhatui.session.fields import encode, rejections, strict
from rhatui.session.mission import Mission
from rhatui.session.see import Estimate, LatchupPart, Weibull
from rhatui.units import as_typed, counted, figures, percent

Table = tuple[LatchupPart, ...]

# With fewer parts, neither the scatter nor a distribution of shapes is known well enough.
ENOUGH_PARTS = 20
# What R² = 0.44 leaves of onsets that span two decades, and of cross-sections that span six.
SMALL_TABLE_ONSET_DEVIATION = 0.75
SMALL_TABLE_SIGMA_DEVIATION = 2.25
MIN_ONSET_LET = 0.1
MAX_ONSET_LET = 1000.0
# From less than any transistor to more than any die.
MIN_SIGMA_CM2, MAX_SIGMA_CM2 = 1e-20, 10.0
SHAPE_ZX = 0.2


@dataclass(frozen=True)
class EstimateResult:
    """A verdict that rests on a `provisional` estimate is never a pass."""

    estimate: Estimate
    table: Table
    is_shipped_table: bool
    # Of the estimated figure on the given one, with the scatter that the bound uses.
    trend: Trend
    table_deviation: float
    weibull: Weibull
    # The part whose width and shape were taken, and its rate over the step's.
    shape_from: LatchupPart | None
    rate_over_step: float
    provisional: bool
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]

    @property
    def from_sigma(self) -> bool:
        return self.estimate.sigma_sat_cm2 is not None

    @property
    def figure_of_merit(self) -> float:
        """σsat/L0², to which the step's rate is roughly proportional."""
        return self.weibull.sigma_sat_cm2 / self.weibull.onset_let**2

    def bound(self, given: Array | float, confidence: float) -> Array:
        """The onset for each σsat, or σsat for each onset, on the side of more events."""
        return _bound(self.trend, self.from_sigma, given, confidence)


@cache
def shipped_table() -> Table:
    header, rows = read_table("latchup_parts.csv")
    numbers = ("onset_let", "sigma_sat_cm2", "width_let", "shape")
    named = (dict(zip(header, row, strict=True)) for row in rows)
    return tuple(
        strict(LatchupPart, part=row["part"], **{k: float(row[k]) for k in numbers if row[k]})
        for row in named
    )


def step_curve(onset_let: float, sigma_sat_cm2: float) -> Weibull:
    _, width, shape, _ = step(onset_let, sigma_sat_cm2)
    return Weibull(onset_let=onset_let, width_let=width, shape=shape, sigma_sat_cm2=sigma_sat_cm2)


def _bound(trend: Trend, from_sigma: bool, given: Array | float, confidence: float) -> Array:
    if from_sigma:
        return np.clip(trend.quantile(given, 1 - confidence), MIN_ONSET_LET, MAX_ONSET_LET)
    return np.clip(trend.quantile(given, confidence), MIN_SIGMA_CM2, MAX_SIGMA_CM2)


def table_columns(table: Table, from_sigma: bool) -> tuple[list[float], list[float]]:
    """The table's figures of the kind that is given, and of the kind that is estimated."""
    sigmas, onsets = [row.sigma_sat_cm2 for row in table], [row.onset_let for row in table]
    return (sigmas, onsets) if from_sigma else (onsets, sigmas)


def _given(estimate: Estimate) -> float:
    for _, bad in rejections(estimate):
        raise InputError(bad.cause, key=bad.key)
    given = estimate.sigma_sat_cm2 or estimate.onset_let
    if given is None or (estimate.sigma_sat_cm2 and estimate.onset_let):
        raise InputError("an estimate needs either σsat or the onset LET, and gives the other")
    if (estimate.onset_let or 0) > MAX_ONSET_LET:
        raise InputError(
            f"no ion has a LET of {as_typed(given)} MeV·cm²/mg; if it is per gram, divide by 1000",
            key="onset_let",
        )
    return given


def _rates_over_step(onset_let: float, shaped: Table) -> Array:
    """Each part's width and shape at this onset, in the default environment."""
    mission = Mission()
    ions = environment(mission.phases[0], mission.shield).ions
    assert ions is not None
    curves = [Curve(onset_let, row.width_let or 1, row.shape or 1, 1.0) for row in shaped]
    rates = np.array([ion_rate(curve, ions, SHAPE_ZX) for curve in curves])
    return np.minimum(rates / (ion_rate(step(onset_let, 1.0), ions, SHAPE_ZX) or np.inf), 1)


def _database_shape(
    onset_let: float, table: Table, confidence: float
) -> tuple[LatchupPart | None, float, list[Notice]]:
    shaped = tuple(row for row in table if row.width_let and row.shape)
    ratios = _rates_over_step(onset_let, shaped)
    if not ratios.any():
        message = (
            "No part in the table has a width and a shape that give a rate at this onset, so the "
            "curve is a step, the worst case. Add parts with a whole Weibull curve."
        )
        return None, 1.0, [Notice("no_shapes", message)]
    chosen, notices = int(ratios.argmax()), []
    if len(shaped) >= ENOUGH_PARTS:
        wanted = ratio_quantile(ratios, confidence)
        if ratios[chosen] >= wanted:
            chosen = int(np.where(ratios >= wanted, ratios, np.inf).argmin())
        else:
            message = (
                f"The steepest curve in the table gives {percent(ratios[chosen])} of the step's "
                f"rate, short of the {percent(wanted)} that this confidence asks for. Use the step "
                "for a bound."
            )
            notices.append(Notice("shape_short_of_confidence", message))
    return shaped[chosen], float(ratios[chosen]), notices


def _table_notices(table: Table, trend: Trend, given: float, known: list[float]) -> list[Notice]:
    notices = []
    if len(table) < ENOUGH_PARTS:
        message = (
            f"The table has {counted(len(table), 'part')}, and a bound takes {ENOUGH_PARTS}: the "
            "estimate is provisional, and no verdict on it is a pass. A test at lower LETs is the "
            "remedy."
        )
        notices.append(Notice("table_too_small", message))
    if not min(known) <= given <= max(known):
        message = (
            f"{as_typed(given)} is outside the table's {figures(min(known))} to "
            f"{figures(max(known))}, so the trend is extrapolated. Check the figure and its unit."
        )
        notices.append(Notice("estimate_extrapolated", message))
    if trend.slope >= 0:
        message = (
            "In this table a larger σsat does not go with a lower onset, as it does among "
            "published latch-ups. Check its columns and units."
        )
        notices.append(Notice("no_trend", message))
    for number, row in enumerate(table, 1):
        notices += [
            Notice("bad_table_row", f"Row {number} of the table: {bad.key} is unused: {bad.cause}.")
            for bad in row.rejected
        ]
    return notices


def _assumptions(
    table: Table, shipped: bool, trend: Trend, floor: float, shape_from: LatchupPart | None
) -> tuple[str, ...]:
    origin = (
        "the shipped table, extracted by a model from publications and checked by no person"
        if shipped
        else "your table"
    )
    said = [f"The part is like the {len(table)} in {origin} (R² {trend.r_squared:.2f})."]
    if floor > trend.deviation:
        said.append(
            f"The scatter of the logarithm is taken as {floor:g}, not this small table's "
            f"{trend.deviation:.2f}."
        )
    if shape_from is None:
        said.append("The curve is a step at the onset: the highest rate that the pair allows.")
    else:
        said.append(
            f"Width and shape are those of {shape_from.part or 'a past part'}, chosen by rate in "
            f"GEO at solar minimum behind 100 mil, at Z/X {SHAPE_ZX}."
        )
    return tuple(said)


@lru_cache(maxsize=256)
def estimate_curve(estimate: Estimate, latchup_table: Table = ()) -> EstimateResult:
    """The curve, from the user's table or else the shipped one."""
    given, table = _given(estimate), latchup_table or shipped_table()
    from_sigma = estimate.sigma_sat_cm2 is not None
    known, sought = table_columns(table, from_sigma)
    if len(table) < 3 or max(known) < min(known) * 1.001:
        kind = "cross-section" if from_sigma else "onset"
        raise InputError(f"the table of past parts needs three or more, not all of one {kind}")
    fitted = fit_trend(known, sought)
    provisional = len(table) < ENOUGH_PARTS
    small_floor = SMALL_TABLE_ONSET_DEVIATION if from_sigma else SMALL_TABLE_SIGMA_DEVIATION
    floor = small_floor if provisional else 0.0
    trend = replace(fitted, deviation=max(fitted.deviation, floor))
    found = float(_bound(trend, from_sigma, given, estimate.confidence))
    onset_let, sigma_sat_cm2 = (found, given) if from_sigma else (given, found)

    message = (
        f"The curve is estimated from {'σsat' if from_sigma else 'the onset'} alone, at "
        f"{percent(estimate.confidence)} confidence, by way of {len(table)} past latch-up parts "
        f"(R² {trend.r_squared:.2f}). Test at several LETs to measure it."
    )
    notices = [Notice("estimated_curve", message), *_table_notices(table, trend, given, known)]
    if found in (MIN_ONSET_LET, MAX_ONSET_LET, MIN_SIGMA_CM2, MAX_SIGMA_CM2):
        message = (
            f"The table cannot bound {'the onset' if from_sigma else 'σsat'} here, so it is held "
            f"at its limit of {as_typed(found)}. Only a test will give a useful figure."
        )
        notices.append(Notice("estimate_on_limit", message))
    weibull, shape_from, ratio = step_curve(onset_let, sigma_sat_cm2), None, 1.0
    if estimate.curve == "database":
        shape_from, ratio, more = _database_shape(onset_let, table, estimate.confidence)
        notices += more
    if shape_from and shape_from.width_let and shape_from.shape:
        weibull = Weibull(
            onset_let=onset_let,
            width_let=shape_from.width_let,
            shape=shape_from.shape,
            sigma_sat_cm2=sigma_sat_cm2,
        )
    return EstimateResult(
        estimate=estimate,
        table=table,
        is_shipped_table=not latchup_table,
        trend=trend,
        table_deviation=fitted.deviation,
        weibull=weibull,
        shape_from=shape_from,
        rate_over_step=ratio,
        provisional=provisional,
        warnings=tuple(notices),
        assumptions=_assumptions(table, not latchup_table, fitted, floor, shape_from),
    )


def estimate_json(result: EstimateResult) -> dict[str, Any]:
    return {
        "weibull": encode(result.weibull),
        "parts_in_table": len(result.table),
        "r_squared": result.trend.r_squared,
        "provisional": result.provisional,
        "figure_of_merit": result.figure_of_merit,
        "rate_over_step": result.rate_over_step,
        "shape_from": result.shape_from.part if result.shape_from else None,
        "regression": {
            "intercept": result.trend.intercept,
            "slope": result.trend.slope,
            "deviation": result.table_deviation,
            "deviation_used": result.trend.deviation,
        },
    }
