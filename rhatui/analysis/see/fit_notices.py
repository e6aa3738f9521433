"""What a log leaves undecided about its curve, in words."""

from collections.abc import Iterator
from functools import lru_cache

from rhatui.analysis.see import scatter
from rhatui.analysis.see.fitting import (
    PARAMETER_WORDS,
    Fit,
    curve_of,
    fit_runs,
    lets_with_events,
    likelihood_fit,
)
from rhatui.analysis.see.runs import Point, Runs, run_names
from rhatui.errors import Notice
from rhatui.physics.stats import deviance_rise
from rhatui.session.see import FitMethod, Hold
from rhatui.units import as_typed, counted, figures


def _values(fit: Fit, keys: tuple[str, ...]) -> str:
    return " and ".join(
        f"the {PARAMETER_WORDS[key]} at {getattr(fit.weibull, key):.3g}" for key in keys
    )


def _named(points: list[Point]) -> str:
    lets = " and ".join(f"{point.let:.4g}" for point in points)
    return f"{run_names([point.number for point in points])} (LET {lets})"


def _cause_of_scatter(fit: Fit, hold: Hold) -> str:
    if column := scatter.explaining_column(fit):
        return f"The column {column!r} explains most of it: filter on it, and fit each value apart."
    if odd := scatter.outliers(fit, hold):
        them = "them" if len(odd) > 1 else "it"
        return f"The fit is good without {_named(odd)}: check {them}, and exclude what is faulty."
    return (
        f"The farthest is {_named([scatter.farthest(fit)])}. Look for mixed devices or "
        f"conditions, or errors in fluence{', or free what is held' if fit.held else ''}."
    )


def _poor_fit(runs: Runs, hold: Hold) -> Iterator[Notice]:
    free, usual = likelihood_fit(runs, hold), fit_runs(runs, "poisson", hold)
    if free and free.is_poor:
        yield Notice(
            "poor_fit",
            f"The runs scatter more than counting explains (deviance "
            f"{figures(free.misfit.deviance)} on {counted(free.dof, 'degree')} of freedom), so "
            f"the bound is widened. {_cause_of_scatter(free, hold)}",
        )
    elif usual and usual.is_poor:
        yield Notice(
            "poor_fit",
            f"With {_values(usual, usual.held_for_want_of_data)} the curve misses the runs "
            f"(deviance {figures(usual.misfit.deviance)}). Hold other values, or go by the bound.",
        )


def _is_unsaturated(fit: Fit, free: Fit | None, highest_let: float) -> bool:
    """Whether the widest curve allowed fits about as well, or the data end in its lower half."""
    if "sigma_sat_cm2" in fit.held:
        return False
    reached = float(curve_of(fit.weibull).sigma(highest_let)) / fit.weibull.sigma_sat_cm2
    if "width_let" in fit.held or reached < 0.5:
        return reached < 0.5
    judge = free or fit
    noise = free.widening if free else (fit.misfit.log_squares or 0) / fit.dof
    widest_fits = judge.optimum.loss_when_widest - judge.optimum.loss < deviance_rise(0.95) * noise
    return widest_fits or fit.weibull.width_let == fit.optimum.space.limits[1][1]


def _counting(runs: Runs, fit: Fit) -> Iterator[Notice]:
    bare = [point.number for point in runs.points if point.events is None]
    if fit.method == "log":
        mixed = len(bare) < len(runs.points)
        yield Notice(
            "no_counts",
            f"{f'There are no counts for {run_names(bare)}' if mixed else 'There are no counts'}"
            ", so the fit is on log σ, with no error bars and no upper bound on the rate. Give "
            f"events and fluence, {'exclude those runs, ' if mixed else ''}or adopt the curve as "
            "a manual one.",
        )
    elif bare:
        yield Notice(
            "limits_unused",
            f"The fit is to the counts, and leaves out {run_names(bare)}. Give 0 events and the "
            "fluence instead of a limit on σ.",
        )


def _coverage(runs: Runs, fit: Fit, hold: Hold) -> Iterator[Notice]:
    lets = lets_with_events(fit.points)
    if len(lets) < 4:
        held = fit.held_for_want_of_data
        outcome = f"so the fit holds {_values(fit, held)}" if held else "too few for a free fit"
        freed = f" The bound frees {'them' if len(held) > 1 else 'it'}."
        yield Notice(
            "too_few_lets",
            f"There are events at only {counted(len(lets), 'LET')}, {outcome}."
            f"{freed if held and fit.method != 'log' else ''} Test at four or more.",
        )
    highest = max(point.let for point in fit.points)
    if _is_unsaturated(fit, likelihood_fit(runs, hold), highest):
        yield Notice(
            "unsaturated",
            f"The runs do not show where the curve levels off, so σsat and the width mean nothing "
            f"beyond LET {highest:.4g}. Quote the rate, not σsat, or test at a higher LET.",
        )
    if min(point.let for point in fit.points) == lets[0]:
        yield Notice(
            "onset_unbounded",
            f"The lowest LET tested, {lets[0]:.4g}, has events, so the onset is "
            + (
                f"your assumption of {as_typed(fit.weibull.onset_let)}. Test lower to show it."
                if "onset_let" in fit.held
                else "an extrapolation. Test lower, or hold the onset at a value you can defend."
            ),
        )
    if fit.on_limit:
        yield Notice(
            "on_limit",
            f"The fit ends on the limits of its search, with {_values(fit, fit.on_limit)}: the "
            "runs do not fix that. Hold a value if you know one.",
        )


@lru_cache(maxsize=256)
def fit_notices(runs: Runs, method: FitMethod, hold: Hold) -> tuple[Notice, ...]:
    """The warnings of the fit that `fit_runs` gives, the gravest first."""
    fit = fit_runs(runs, method, hold)
    if fit is None:
        return ()
    poor = () if fit.method == "log" else _poor_fit(runs, hold)
    return (*poor, *_counting(runs, fit), *_coverage(runs, fit, hold))
