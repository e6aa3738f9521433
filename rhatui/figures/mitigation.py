"""What is left of the rate, against the time between scrubs."""

import numpy as np

from rhatui.analysis.see.mitigation import HOURS_PER_DAY, MitigationResult, with_scrub
from rhatui.figures.spec import Axis, Figure, Marker, Series


def scrub_figure(result: MitigationResult, max_rate_per_day: float | None = None) -> Figure | None:
    """Means over the mission, out to its length, where nothing is scrubbed at all."""
    if result.mitigation.scheme == "none" or result.residual_per_day <= 0:
        return None
    mission_hours, chosen = result.days * HOURS_PER_DAY, result.mitigation.scrub_hours
    within = min(chosen or mission_hours, mission_hours)
    hours = np.geomspace(min(within / 100, 0.1), min(mission_hours, within * 1e4), 60)
    results = [with_scrub(result, each) for each in hours]
    series = [Series("residual", hours, [each.residual_per_day for each in results])]
    if result.residual_upper_per_day is not None:
        bounds = [each.residual_upper_per_day or 0 for each in results]
        series.append(Series("upper bound", hours, bounds, "dashed"))
    series.append(Series("unmitigated", hours[[0, -1]], [result.rate_per_day] * 2, "dashed"))
    markers = [Marker("chosen", "x", chosen)] if chosen == within else []
    if max_rate_per_day:
        markers.append(Marker("limit", "y", max_rate_per_day))
    return Figure(
        "scrub-interval",
        "Residual rate against scrub interval",
        Axis("Scrub interval, hours", log=True),
        Axis("Failures per day", log=True),
        tuple(series),
        tuple(markers),
    )
