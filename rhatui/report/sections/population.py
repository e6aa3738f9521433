"""A population's reliability, failures and spares, as blocks."""

from rhatui.analysis.dose.population import PopulationResult
from rhatui.report.blocks import Block, facts
from rhatui.units import DAYS_PER_YEAR, duration, figures, percent


def population_summary(result: PopulationResult) -> list[Block]:
    sure, upper = percent(result.confidence), result.failure_probability_upper
    model = "the lot's fit"
    if result.hardness_krad is not None:
        model = f"exponential, hardness {figures(result.hardness_krad, 'krad')}"
    reliability, failures = percent(result.reliability), figures(result.expected_failures)
    if upper is not None:
        reliability += f"; {percent(1 - upper)} at {sure}"
        failures += f"; {figures(upper * result.units)} at {sure}"
    cautious = result.cautious_spares
    return [
        facts(
            ("Unit reliability", reliability),
            ("Expected failures", failures),
            (
                f"Spares for {sure}",
                f"{result.spares} (binomial), {result.poisson_spares} (Poisson)",
            ),
            None if cautious is None else ("Cautious spares", f"{cautious} (one dose, one lot)"),
            ("P(none fails)", figures(result.no_failure_probability)),
            ("Units", f"{result.units} for {duration(result.years * DAYS_PER_YEAR)}"),
            ("Median dose", figures(result.median_dose_krad, "krad")),
            ("Model", model),
        )
    ]
