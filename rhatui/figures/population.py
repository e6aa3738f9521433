"""Plots of a population."""

import numpy as np

from rhatui.analysis.dose.population import PopulationResult, failure_counts, population_history
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.units import percent


def _against_time(
    result: PopulationResult, name: str, title: str, y: Axis, start: float, scale: float
) -> Figure:
    years, probability, upper = population_history(result)
    label = "exponential" if upper is None else "best fit"
    series = [Series(label, years, start + scale * probability)]
    if upper is not None:
        bound = f"{percent(result.confidence)} bound"
        series.append(Series(bound, years, start + scale * upper, "dashed"))
    return Figure(name, title, Axis("Time, years", low=0, high=result.years), y, tuple(series))


def reliability_figure(result: PopulationResult) -> Figure:
    y = Axis("Reliability", high=1)
    return _against_time(result, "reliability", "Reliability of one unit", y, 1, -1)


def expected_failures_figure(result: PopulationResult) -> Figure:
    title, y = f"Expected failures among {result.units}", Axis("Failed units", low=0)
    return _against_time(result, "expected-failures", title, y, 0, result.units)


def failure_count_figure(result: PopulationResult) -> Figure:
    counts = failure_counts(result)
    is_few = np.size(counts.failures) <= 25
    return Figure(
        "failure-count",
        "Distribution of failures at the end",
        Axis("Failed units"),
        Axis("Probability", low=0),
        (
            Series("binomial", counts.failures, counts.binomial, "points" if is_few else "line"),
            Series("Poisson", counts.failures, counts.poisson, "dashed"),
        ),
        (Marker("spares", "x", result.spares),),
    )
