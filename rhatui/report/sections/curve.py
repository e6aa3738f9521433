"""The cross-section curve: its fit, the methods side by side, Edmonds' bounds, and the runs."""

import math

from rhatui.analysis.see.curve import CurveResult, all_methods, sigma_at
from rhatui.analysis.see.fitting import PARAMETER_WORDS, PARAMETERS, Fit, Misfit
from rhatui.analysis.see.runs import Point
from rhatui.report.blocks import Block, Paragraph, Row, Table, facts, filled_table
from rhatui.units import MISSING, as_typed, counted, figures

METHOD_WORDS = {"poisson": "Poisson", "lsq": "least squares", "chi2": "χ²", "log": "log σ"}
SUSCEPTIBILITY_WORDS = {
    "likely_immune": "likely immune (onset above 15)",
    "low": "low susceptibility (onset 5 to 15)",
    "susceptible": "susceptible (onset up to 5)",
}
_PARTICLE_WORDS = {
    "neutron_14mev": "14 MeV neutrons",
    "proton_50mev": "50 MeV protons",
    "proton_100mev": "100 MeV protons",
    "proton_200mev": "200 MeV protons",
}
_LET_UNIT = "MeV·cm²/mg"


def origin_words(result: CurveResult) -> str:
    """Where the current curve comes from."""
    if result.origin == "fit" and result.fit:
        return f"{METHOD_WORDS[result.fit.method]} fit to {counted(len(result.fit.points), 'run')}"
    if result.estimate:
        return "provisional estimate" if result.estimate.provisional else "single-point estimate"
    if result.origin == "none":
        return "none: no events" if result.limit else "none"
    return f"{result.origin}, its own bound"


def _mark(fit: Fit | None, key: str) -> str:
    if fit and key in fit.held + fit.held_for_want_of_data:
        return " (held)"
    return " (on a limit)" if fit and key in fit.on_limit else ""


def _distance(value: float | None) -> str:
    if value == math.inf:
        return "infinite"
    # What is left of a perfect fit is rounding.
    return figures(value if value is None or value >= 1e-4 else 0)


def _misfit_row(own: Misfit, fit: Fit | None, *, is_fit: bool) -> Row:
    label, key = (
        ("Σ ln² of misses", "log_squares") if own.deviance is None else ("Deviance", "deviance")
    )
    if getattr(own, key) is None:
        return None
    text = _distance(getattr(own, key))
    if fit:
        text += (
            f" / {fit.dof} dof" if is_fit else f" (the fit: {_distance(getattr(fit.misfit, key))})"
        )
    return label, text


def limit_row(result: CurveResult) -> Row:
    if result.limit is None:
        return None
    sigma = figures(result.limit.sigma_cm2, result.sigma_unit)
    return "σ, at most", f"{sigma} up to LET {result.limit.let:.4g}"


def fit_summary(result: CurveResult) -> list[Block]:
    is_fit, tested = result.origin == "fit", result.tested_lets
    rows = [("Curve", origin_words(result)), limit_row(result)]
    if result.weibull:
        units = (_LET_UNIT, _LET_UNIT, "", result.sigma_unit)
        rows += [
            (
                label,
                figures(getattr(result.weibull, key), unit)
                + _mark(result.fit if is_fit else None, key),
            )
            for label, key, unit in zip(
                ("Onset", "Width", "Shape", "σsat"), PARAMETERS, units, strict=True
            )
        ]
        rows.append(_misfit_row(result.misfit, result.fit, is_fit=is_fit))
    if tested:
        rows.append(("LETs tested", " to ".join(dict.fromkeys(f"{let:.4g}" for let in tested))))
    if result.susceptibility:
        rows.append(("To protons", SUSCEPTIBILITY_WORDS[result.susceptibility]))
    return [facts(*rows)]


def methods_table(result: CurveResult) -> list[Block]:
    """The three fits side by side, within 44 columns. Without counts there is only one."""
    fits = all_methods(result)
    if len(fits) < 2:
        return []
    rows = [
        (PARAMETER_WORDS[key], *(figures(getattr(fit.weibull, key)) for fit in fits))
        for key in PARAMETERS
    ]
    rows += [
        ("deviance", *(_distance(fit.misfit.deviance) for fit in fits)),
        ("χ²/dof", *(_distance((fit.misfit.chi_squared or 0) / fit.dof) for fit in fits)),
    ]
    return [Table(("Method", *(fit.method for fit in fits)), tuple(rows))]


def edmonds_table(result: CurveResult) -> list[Block]:
    if result.edmonds_cm2 is None or result.susceptibility is None:
        return []
    rows = tuple((_PARTICLE_WORDS[key], figures(each)) for key, each in result.edmonds_cm2.items())
    return [
        Table(("Edmonds' bound", f"σ ≤, {result.sigma_unit}"), rows),
        Paragraph(f"To protons: {SUSCEPTIBILITY_WORDS[result.susceptibility]}."),
    ]


def sigma_words(point: Point) -> tuple[str, str]:
    """A run's σ or its limit, and its interval."""
    if point.is_limit:
        return (f"≤ {figures(point.sigma_high_cm2)}" if point.sigma_high_cm2 else "0"), MISSING
    interval = f"{figures(point.sigma_low_cm2)} to {figures(point.sigma_high_cm2)}"
    return figures(point.sigma_cm2), interval if point.events else MISSING


def runs_table(result: CurveResult) -> list[Block]:
    """Every run used, with effective LET and fluence, beside the curve."""
    points = result.points
    if not points:
        return []
    lets = [point.let for point in points]
    curve = sigma_at(result.weibull, lets).tolist() if result.weibull else [None] * len(points)
    headers = (
        "Run",
        "LET",
        "Events",
        "Ions/cm²",
        f"σ, {result.sigma_unit}",
        "95 % interval",
        "Curve",
    )
    rows = [
        (
            str(point.number),
            f"{point.let:.4g}",
            MISSING if point.events is None else as_typed(point.events),
            figures(point.fluence_per_cm2),
            *sigma_words(point),
            figures(sigma),
        )
        for point, sigma in zip(points, curve, strict=True)
    ]
    return [filled_table(headers, rows)]
