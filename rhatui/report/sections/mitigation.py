"""What mitigation leaves of a rate."""

import math

from rhatui.analysis.see.mitigation import HOURS_PER_DAY, MitigationResult
from rhatui.report.blocks import Block, Table, facts
from rhatui.session.see import Mitigation
from rhatui.units import MISSING, SECONDS_PER_DAY, chance, counted, duration, figures


def scheme_text(mitigation: Mitigation) -> str:
    """`ECC on 39-bit words, scrubbed every 1.00 days`."""
    if mitigation.scheme == "none":
        return "none"
    voted = "TMR" + (f" in {counted(mitigation.words, 'group')}" if mitigation.words else "")
    scheme = f"ECC on {mitigation.bits_per_word}-bit words" if mitigation.scheme == "ecc" else voted
    if mitigation.scrub_hours is None:
        return f"{scheme}, never scrubbed"
    return f"{scheme}, scrubbed every {duration(mitigation.scrub_hours / HOURS_PER_DAY)}"


def availability_text(availability: float | None) -> str:
    """A percentage with enough digits to tell it from 100."""
    if availability is None:
        return MISSING
    if availability > 1 - 1e-9:
        return "> 99.9999999 %"
    return f"{100 * availability:.{max(math.ceil(-math.log10(1 - availability)), 1)}f} %"


def mitigation_summary(result: MitigationResult) -> list[Block]:
    residual, downtime_s = result.residual_per_day, result.downtime_s_per_year
    rows = [
        ("Mitigation", scheme_text(result.mitigation)),
        ("Unmitigated", figures(result.rate_per_day, "/day")),
        ("Residual", figures(residual, "/day")),
    ]
    if result.residual_upper_per_day is not None:
        rows.append(("  upper bound", figures(result.residual_upper_per_day, "/day")))
    if 0 < result.unprotected_per_day < result.rate_per_day:
        rows.append(("  unprotected", figures(result.unprotected_per_day, "/day")))
    if residual > 0:
        rows.append(("Between failures", duration(1 / residual)))
    rows.append(("P(failure)", f"{chance(result.mission_probability)} in {duration(result.days)}"))
    if downtime_s is not None:
        rows.append(("Availability", availability_text(result.availability)))
        rows.append(("Down each year", duration(downtime_s / SECONDS_PER_DAY)))
    return [facts(*rows)]


def mitigation_details(result: MitigationResult) -> list[Block]:
    """Each phase apart."""
    headers = ("Phase", "Length", "Events/day", "Residual/day", "Failures", "Availability")
    rows = tuple(
        (
            phase.load.name,
            duration(phase.load.days),
            figures(phase.load.rate_per_day),
            figures(phase.residual_per_day),
            figures(phase.residual_per_day * phase.load.days),
            availability_text(phase.availability),
        )
        for phase in result.phases
    )
    shown = len(headers) - (result.availability is None)
    return [Table(headers[:shown], tuple(row[:shown] for row in rows))]
