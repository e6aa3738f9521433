"""The single-point estimate, and the rates that rest on it."""

from rhatui.analysis.see.estimate import EstimateResult
from rhatui.analysis.see.estimate_rates import EstimateRates
from rhatui.report.blocks import Block, Heading, Table, facts
from rhatui.units import MISSING, as_typed, chance, counted, duration, figures, percent


def estimate_summary(result: EstimateResult) -> list[Block]:
    weibull, confidence = result.weibull, percent(result.estimate.confidence)
    onset, sigma = figures(weibull.onset_let, "MeV·cm²/mg"), figures(weibull.sigma_sat_cm2, "cm²")
    whose = "shipped, unchecked" if result.is_shipped_table else "yours"
    rows = [
        ("Estimate", f"at {confidence} confidence" + ", provisional" * result.provisional),
        ("Onset", f"{onset}, {'at least' if result.from_sigma else 'given'}"),
        ("σsat", f"{sigma}, {'given' if result.from_sigma else 'at most'}"),
    ]
    if part := result.shape_from:
        rows += [
            ("Width, shape", f"{figures(weibull.width_let)}, {figures(weibull.shape)}"),
            ("  taken from", part.part or "a past part"),
            ("  rate", f"{percent(result.rate_over_step)} of the step's"),
        ]
    else:
        rows.append(("Curve", "a step, the worst case"))
    return [
        facts(
            *rows,
            ("σsat/onset²", figures(result.figure_of_merit, "cm²/LET²")),
            ("Table", f"{counted(len(result.table), 'part')} ({whose})"),
            ("R²", f"{result.trend.r_squared:.2f}"),
        )
    ]


def estimate_rates_summary(result: EstimateRates) -> list[Block]:
    """The estimated rate, and what a test that showed another onset would make of it."""
    rate, unit = result.rate, result.rate.rate_unit
    risk = f"{chance(rate.mission_probability)} in {duration(rate.mission.days)}"
    blocks: list[Block] = [
        facts(
            ("Environment", rate.phases[0].environment.label) if len(rate.phases) == 1 else None,
            ("Estimated rate", figures(rate.rates.total, unit)),
            ("  from ions", figures(rate.rates.ions, unit)),
            ("P(event)", risk),
        )
    ]
    if result.by_onset:
        rows = tuple((as_typed(let), *map(figures, rest)) for let, *rest in result.by_onset)
        headers = ("Onset", f"Ions{unit}", f"Total{unit}", "P(event)")
        blocks += [Heading("If a test showed another onset", 3), Table(headers, rows, ())]
    return blocks


def estimate_details(result: EstimateResult) -> list[Block]:
    """The regression, and the table behind it."""
    trend = result.trend
    sought, given = ("onset", "σsat") if result.from_sigma else ("σsat", "onset")
    line = f"ln {sought} = {trend.intercept:.3f} {'+−'[trend.slope < 0]} {abs(trend.slope):.3f}"
    rows = tuple(
        (
            part.part or MISSING,
            *map(figures, (part.onset_let, part.sigma_sat_cm2, part.width_let, part.shape)),
        )
        for part in result.table
    )
    return [
        facts(
            ("Trend", f"{line} ln {given}"),
            ("Scatter", f"{figures(result.table_deviation)}; {figures(trend.deviation)} is used"),
        ),
        Table(("Past part", "Onset", "σsat, cm²", "Width", "Shape"), rows),
    ]
