"""The table of past parts, its trend and bound, and where the estimate lies."""

import numpy as np

from rhatui.analysis.see.estimate import EstimateResult, table_columns
from rhatui.figures.spec import Axis, Figure, Series
from rhatui.units import percent


def estimate_figure(result: EstimateResult) -> Figure:
    """What was given runs across, and what is estimated runs up."""
    known, sought = table_columns(result.table, result.from_sigma)
    order = 1 if result.from_sigma else -1
    given, found = (result.weibull.sigma_sat_cm2, result.weibull.onset_let)[::order]
    across, up = (Axis("σsat, cm²", log=True), Axis("Onset LET, MeV·cm²/mg", log=True))[::order]
    x = np.geomspace(min(*known, given) / 2, max(*known, given) * 2, 80)
    confidence = result.estimate.confidence
    return Figure(
        "estimate",
        f"Estimate from {len(known)} past parts, R² {result.trend.r_squared:.2f}",
        across,
        up,
        (
            Series("past parts", known, sought, "points"),
            Series("trend", x, result.bound(x, 0.5)),
            Series(f"{percent(confidence)} bound", x, result.bound(x, confidence), "dashed"),
            Series("estimate", [given], [found], "points"),
        ),
    )
