"""The plot of a heavy-ion safe operating area."""

import numpy as np

from rhatui.analysis.burnout.soa import SoaResult, safe_boundary
from rhatui.figures.spec import Axis, Figure, Marker, Series


def soa_figure(result: SoaResult) -> Figure | None:
    """Passes and failures at the gate voltages judged, with the safe and the derated boundary."""
    passes = sorted({point for area in result.areas for point in area.passes})
    failures = sorted({point for area in result.areas for point in area.failures})
    if not passes and not failures:
        return None
    # An empty series keeps its place, so that failures always have the second mark.
    series = [
        Series(
            label * bool(points),
            [let for let, _ in points],
            [volts for _, volts in points],
            "points",
        )
        for label, points in (("passed", passes), ("failed", failures))
    ]
    settings = result.settings
    if corners := safe_boundary(result):
        let, volts = np.array(corners).T
        series.append(Series("safe", let, volts, group="safe"))
        if settings.derating < 1:
            series.append(Series("derated", let, settings.derating * volts, "dashed", group="safe"))
    markers = []
    if settings.required_let:
        markers.append(Marker(f"LET {settings.required_let:g}", "x", settings.required_let))
    if settings.volts:
        markers.append(Marker(f"{settings.volts:g} V", "y", settings.volts))
    most_let, most_volts = np.max(
        [*passes, *failures, (settings.required_let or 0, settings.volts or 0)], axis=0
    )
    return Figure(
        "safe-operating-area",
        "Heavy-ion safe operating area",
        Axis("LET, MeV·cm²/mg", low=0, high=1.1 * most_let),
        Axis("Voltage, V", low=0, high=1.1 * most_volts or 1),
        tuple(series),
        tuple(markers),
    )
