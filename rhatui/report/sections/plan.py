"""What a test must deliver."""

from rhatui.analysis.rounding import fluence_text
from rhatui.analysis.see.planner import DevicePlan, FluencePlan, NextRun
from rhatui.report.blocks import Block, Table, facts
from rhatui.units import as_typed, counted, figures, percent


def fluence_summary(plan: FluencePlan) -> list[Block]:
    fluence = fluence_text(plan.fluence_per_cm2)
    events = f"at most {counted(plan.events, 'event')}" if plan.events else "no event"
    return [
        facts(
            ("Fluence needed", f"{fluence} /cm², effective, with {events}"),
            ("At LET", as_typed(plan.let)) if plan.let else None,
            ("Shows a σ of", f"at most {figures(plan.sigma_cm2, 'cm²')}"),
            ("And a rate of", f"at most {figures(plan.rate_per_day, '/day')}")
            if plan.rate_per_day
            else None,
            ("Confidence", f"{percent(plan.confidence)}, two-sided"),
        )
    ]


def devices_summary(plan: DevicePlan) -> list[Block]:
    return [
        facts(
            ("Devices needed", f"{plan.devices:,}, all surviving the dose"),
            ("Shows survival of", f"at least {percent(plan.survival)}"),
            ("Confidence", percent(plan.confidence)),
            ("With fewer", "measure each one's drift or failure dose, for a tolerance limit"),
        )
    ]


def next_run_summary(plan: NextRun) -> list[Block]:
    best = plan.best
    return [
        facts(
            ("Next run", f"LET {best.let:.4g}, {as_typed(best.fluence_per_cm2)} ions/cm²"),
            ("Events expected", str(best.expected_events)),
            ("Bound now", figures(plan.upper_now_per_day, plan.rate_unit)),
            ("Bound after it", figures(best.upper_per_day, plan.rate_unit)),
        )
    ]


def next_run_details(plan: NextRun) -> list[Block]:
    """What a run at each other LET would give."""
    rows = tuple(
        (
            as_typed(each.let),
            as_typed(each.fluence_per_cm2),
            str(each.expected_events),
            figures(each.upper_per_day),
        )
        for each in plan.candidates
    )
    headers = ("LET", "Ions/cm²", "Events", f"Bound, {plan.rate_unit}")
    return [Table(headers, rows, ())] if len(rows) > 1 else []
