"""An effect's cross-section curve: its points, its fit, and the curve that rates are taken from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args

from rhatui.analysis.see.estimate import EstimateResult, estimate_curve
from rhatui.analysis.see.fit_notices import fit_notices
from rhatui.analysis.see.fitting import Fit, Misfit, curve_of, fit_runs, likelihood_fit, misfit
from rhatui.analysis.see.runs import Point, Runs, usable_runs
from rhatui.errors import InputError, Notice
from rhatui.physics.see import edmonds
from rhatui.physics.spectrum import Array
from rhatui.physics.stats import ERROR_BAR_CONFIDENCE, chi2_quantile, poisson_interval
from rhatui.session.fields import encode
from rhatui.session.see import Effect, FitMethod, LatchupPart, Weibull
from rhatui.units import as_typed, figures

# A manual curve stands beside runs; a typed one has none.
Origin = Literal["fit", "manual", "typed", "estimate", "none"]
HIGHEST_REAL_ONSET = 150.0
WIDEST_REAL_CURVE = 2000.0
USUAL_SHAPES = (0.2, 10.0)
LARGEST_DIE_CM2 = 10.0

_METHOD_ASSUMPTIONS = {
    "poisson": "The curve is the Weibull with the highest Poisson likelihood.",
    "lsq": "The curve is the least-squares Weibull, which sees little but the plateau.",
    "chi2": "The curve is the Weibull with the least χ², taking each count as its own variance.",
    "log": "The curve is the least-squares Weibull in log σ; a limit counts only if exceeded.",
}


class SigmaLimit(NamedTuple):
    """With no event in any run: σ is at most this, up to this LET."""

    let: float
    sigma_cm2: float


@dataclass(frozen=True, eq=False)
class CurveResult:
    """`weibull` is the current curve, and `misfit` its distance from the points.

    Cross-sections are in the unit of the data: per bit if `effect.per_bit`.
    """

    effect: Effect
    runs: Runs
    fit: Fit | None
    weibull: Weibull | None
    origin: Origin
    misfit: Misfit
    estimate: EstimateResult | None
    limit: SigmaLimit | None
    edmonds_cm2: dict[str, float] | None
    susceptibility: edmonds.Susceptibility | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]

    @property
    def points(self) -> tuple[Point, ...]:
        return self.runs.points

    @property
    def tested_lets(self) -> tuple[float, float] | None:
        """The lowest and the highest."""
        lets = [point.let for point in self.points]
        return (min(lets), max(lets)) if lets else None

    @property
    def sigma_unit(self) -> str:
        return "cm²/bit" if self.effect.per_bit else "cm²"


def sigma_at(weibull: Weibull, let: Sequence[float] | Array) -> Array:
    """The curve's cross-section at each LET."""
    return curve_of(weibull).sigma(let)


def _sigma_limit(points: Sequence[Point]) -> SigmaLimit | None:
    limits = [point for point in points if point.sigma_high_cm2]
    if not limits or not all(point.is_limit for point in points):
        return None
    let = max(point.let for point in limits)
    top = [point for point in limits if point.let == let]
    sigmas = [point.sigma_high_cm2 or math.inf for point in top]
    if fluence := math.fsum(point.fluence_per_cm2 or 0 for point in top if point.events == 0):
        sigmas.append(poisson_interval(0, ERROR_BAR_CONFIDENCE)[1] / fluence)
    return SigmaLimit(let, min(sigmas))


def _no_events(limit: SigmaLimit | None, unit: str) -> Notice:
    if limit is None:
        return Notice("no_events", "No run has events. Give the fluences, for a limit on σ.")
    return Notice(
        "no_events",
        f"No run has events, so there is no curve: σ ≤ {figures(limit.sigma_cm2, unit)} up to "
        f"LET {limit.let:.4g} (the upper end of the two-sided 95 % interval).",
    )


def _slips(weibull: Weibull, *, is_typed: bool) -> Iterator[Notice]:
    """Values that suggest a wrong unit or a wrong order."""
    for name, value, highest in (
        ("An onset", weibull.onset_let, HIGHEST_REAL_ONSET),
        ("A width", weibull.width_let, WIDEST_REAL_CURVE),
    ):
        if is_typed and value > highest:
            yield Notice(
                "let_units",
                f"{name} of {as_typed(value)} MeV·cm²/mg is beyond any ion. Is LET per gram? "
                "Then divide the onset and the width by 1000.",
            )
            break
    if not USUAL_SHAPES[0] <= weibull.shape <= USUAL_SHAPES[1]:
        yield Notice(
            "odd_shape",
            f"A shape of {as_typed(weibull.shape)} is far from the usual 0.5 to 5. Are the width "
            "and the shape swapped?",
        )
    if is_typed and weibull.sigma_sat_cm2 > LARGEST_DIE_CM2:
        yield Notice(
            "sigma_units",
            f"A σsat of {as_typed(weibull.sigma_sat_cm2)} cm² is larger than a die. Is it in µm²? "
            "Then multiply it by 1e-8.",
        )
    if weibull.onset_let == 0:
        remedy = (
            f"Edmonds' integral diverges, and is taken from LET {edmonds.DIVERGENT_FROM_LET:g}"
            if edmonds.diverges(curve_of(weibull))
            else "the rate leans on thresholds that no test reaches"
        )
        yield Notice("zero_onset", f"With an onset of 0, {remedy}. Use 0.1 or more.")


def _contradiction(own: Misfit, best: Fit | None) -> Iterator[Notice]:
    """A chosen curve outside the runs' 99 % region for all four parameters."""
    least, widening = (best.misfit.deviance or 0, best.widening) if best else (0.0, 1.0)
    if math.inf in own:
        cause = "is 0 at a LET that has events"
    elif (own.deviance or 0) > least + chi2_quantile(0.99, 4) * widening:
        cause = f"has a deviance of {figures(own.deviance)} where {figures(least)} is possible"
    else:
        return
    yield Notice(
        "curve_misfit",
        f"The runs contradict this curve: it {cause}. Return to the fit, or be ready to defend it.",
    )


def _fitted(effect: Effect, runs: Runs) -> tuple[Fit | None, Fit | None, tuple[Notice, ...]]:
    """The chosen method's fit, the one behind the bounds, and the warnings."""
    try:
        fit = fit_runs(runs, effect.method, effect.hold)
        notices = fit_notices(runs, effect.method, effect.hold)
        return fit, likelihood_fit(runs, effect.hold), notices
    except InputError as error:
        return None, None, (Notice("bad_hold", f"There is no fit: {error.cause}."),)


@lru_cache(maxsize=256)
def effect_curve(effect: Effect, latchup_table: tuple[LatchupPart, ...] = ()) -> CurveResult:
    """The curve is the effect's `weibull`, else its estimate, else the fit. It never raises."""
    runs = usable_runs(effect)
    fit, best, fit_warnings = _fitted(effect, runs)
    limit = _sigma_limit(runs.points)
    notices, assumptions = list(runs.warnings), list(runs.assumptions)
    weibull, estimate = effect.weibull, None
    origin: Origin = "none"
    if weibull:
        origin = "manual" if runs.points else "typed"
        assumptions.append(f"The curve is {origin}, not fitted, and is taken as its own bound.")
    elif effect.estimate:
        try:
            estimate = estimate_curve(effect.estimate, latchup_table)
            weibull, origin = estimate.weibull, "estimate"
            notices += estimate.warnings
            assumptions += estimate.assumptions
        except InputError as error:
            notices.append(Notice("bad_estimate", f"There is no estimate: {error}."))
    else:
        notices += fit_warnings
        if fit:
            weibull, origin = fit.weibull, "fit"
            assumptions.append(_METHOD_ASSUMPTIONS[fit.method])
        elif runs.points and not fit_warnings:
            notices.append(_no_events(limit, "cm²/bit" if effect.per_bit else "cm²"))
    own = fit.misfit if fit and origin == "fit" else Misfit()
    if weibull:
        notices += _slips(weibull, is_typed=effect.weibull is not None or bool(fit and fit.held))
        if origin != "fit":
            own = misfit(runs.points, curve_of(weibull))
            notices += _contradiction(own, best)
    return CurveResult(
        effect=effect,
        runs=runs,
        fit=fit,
        weibull=weibull,
        origin=origin,
        misfit=own,
        estimate=estimate,
        limit=limit if weibull is None else None,
        edmonds_cm2=edmonds.bounds_cm2(curve_of(weibull)) if weibull else None,
        susceptibility=edmonds.susceptibility(weibull.onset_let) if weibull else None,
        warnings=tuple(notices),
        assumptions=tuple(assumptions),
    )


def all_methods(result: CurveResult) -> tuple[Fit, ...]:
    """The fit by each method; without counts the one fit there is."""
    if result.fit is None or result.fit.method == "log":
        return (result.fit,) if result.fit else ()
    fits = []
    for method in get_args(FitMethod):
        try:
            fits.append(fit_runs(result.runs, method, result.effect.hold))
        except InputError:
            continue
    return tuple(fit for fit in fits if fit)


def curve_json(result: CurveResult) -> dict[str, Any]:
    fit = result.fit
    return {
        "weibull": encode(result.weibull) if result.weibull else None,
        "curve_origin": result.origin,
        "method": fit.method if fit else None,
        **result.misfit._asdict(),
        "degrees_of_freedom": fit.dof if fit else None,
        "held": [*fit.held, *fit.held_for_want_of_data] if fit else [],
        "on_limit": fit.on_limit if fit else [],
        "sigma_limit": result.limit._asdict() if result.limit else None,
        "susceptibility": result.susceptibility,
        "edmonds_cm2": result.edmonds_cm2,
        "per_bit": result.effect.per_bit,
    }


def points_json(result: CurveResult) -> list[dict[str, Any]]:
    return [point._asdict() | {"labels": dict(point.labels)} for point in result.points]
