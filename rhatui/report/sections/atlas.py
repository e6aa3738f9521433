"""The ATLAS criteria and a part's verdicts, as blocks."""

from collections.abc import Iterable, Iterator

from rhatui.analysis.atlas.criteria import AtlasResult, Criterion, Factor
from rhatui.analysis.atlas.events import EventRate
from rhatui.analysis.rounding import fluence_text
from rhatui.analysis.verdict import OUTCOME_WORDS
from rhatui.report.blocks import Block, Facts, Table, facts
from rhatui.report.sections.verdict import judged_facts
from rhatui.session.atlas import AtlasLocation
from rhatui.units import as_typed, figures, percent


def _criterion_text(criterion: Criterion) -> str:
    text = f"{criterion.required_text} needed"
    if criterion.tolerated is None:
        return text
    outcome = OUTCOME_WORDS[criterion.verdict.outcome]
    return f"{text}, {as_typed(criterion.tolerated)} stood: {outcome}"


def _event_rows(rate: EventRate, confidence: float) -> Iterator[tuple[str, str]]:
    label = "Destructive" if rate.kind == "destructive" else f"{rate.kind.capitalize()} events"
    upper = f"at most {figures(rate.rate_upper_per_s, '/s')}"
    if rate.rate_per_s is not None:
        yield label, f"{figures(rate.rate_per_s, '/s')}, {upper} ({percent(confidence)})"
        bound = figures(rate.rate_upper_with_lot_per_s, "/s")
        yield "  with SFlot", f"{figures(rate.rate_with_lot_per_s, '/s')}, at most {bound}"
    elif rate.devices:
        yield label, f"none seen, {upper} ({percent(confidence)})"
        yield "  with SFlot", f"at most {figures(rate.rate_upper_with_lot_per_s, '/s')}"
    else:
        yield label, "not tested"
    if rate.max_rate_per_s:
        outcome = OUTCOME_WORDS[rate.verdict.outcome]
        yield "  limit", f"{as_typed(rate.max_rate_per_s)} /s: {outcome}"
    if rate.fluence_still_needed_per_cm2:
        yield "  still needs", f"{fluence_text(rate.fluence_still_needed_per_cm2)} protons/cm²"


def _unjudged(result: AtlasResult) -> list[str]:
    criteria = (each for each in (result.dose, result.displacement) if each)
    return [each.name for each in criteria if each.tolerated is None] + [
        f"{rate.kind} events" for rate in result.events if not rate.is_given
    ]


def atlas_summary(result: AtlasResult, *, only_given: bool = False) -> list[Block]:
    """The criteria and the verdict: on all five, or with `only_given` on those with input."""
    if not (result.location and result.dose and result.displacement):
        return [facts(("Location", "none is chosen"))]
    rows = [
        ("Location", result.location.name),
        ("Dose", _criterion_text(result.dose)),
        ("Displacement", _criterion_text(result.displacement)),
    ]
    for rate in result.events:
        if rate.is_given or not only_given:
            rows += _event_rows(rate, result.confidence)
    if only_given and (unjudged := _unjudged(result)):
        rows.append(("Not judged", ", ".join(unjudged)))
    return [judged_facts(result.given_verdict if only_given else result.verdict, *rows)]


def _factor_rows(
    name: str, level: str, factors: Iterable[Factor]
) -> Iterator[tuple[str, str, str, str]]:
    yield name, "level", level, "simulated, for ten years"
    for factor in factors:
        yield "", factor.name, f"× {as_typed(factor.value)}", factor.reason


def factors_table(result: AtlasResult) -> list[Block]:
    """Each level and factor, with its reason."""
    if not (result.location and result.dose and result.displacement):
        return []
    rows: list[tuple[str, ...]] = []
    for each in (result.dose, result.displacement):
        rows += _factor_rows(each.name.capitalize(), figures(each.level, each.unit), each.factors)
    hadrons = figures(result.location.see_hadrons_per_cm2, "/cm²")
    simulation, lot = result.event_factors
    beside = lot._replace(reason="not in the policy's rate equation; shown beside the rate")
    rows += _factor_rows("Events", hadrons, (simulation, beside))
    return [Table(("Criterion", "Factor", "Value", "Why"), tuple(rows), (0, 1, 3))]


def devices_table(result: AtlasResult) -> list[Block]:
    """Each device's events and foreseen rate."""
    rows = tuple(
        (
            rate.kind,
            device.device,
            str(device.events),
            figures(device.fluence_per_cm2),
            figures(device.rate_per_s),
            figures(device.rate_upper_per_s),
        )
        for rate in result.events
        for device in rate.devices
    )
    headers = ("Kind", "Device", "Events", "Protons/cm²", "Rate, /s", "At most, /s")
    return [Table(headers, rows, (0, 1))] if rows else []


def atlas_details(result: AtlasResult) -> list[Block]:
    """The factors, the devices, and the verdict on each criterion."""
    if not (result.dose and result.displacement):
        return []
    verdicts = [(each.name, each.verdict) for each in (result.dose, result.displacement)]
    verdicts += [(f"{rate.kind} events", rate.verdict) for rate in result.events]
    return [
        *factors_table(result),
        *devices_table(result),
        Facts(tuple((name.capitalize(), str(verdict)) for name, verdict in verdicts)),
    ]


def locations_table(places: Iterable[AtlasLocation]) -> list[Block]:
    """Simulated levels over ten years, before any factor."""
    rows = tuple(
        (each.name, *map(figures, (each.tid_gy, each.niel_n_per_cm2, each.see_hadrons_per_cm2)))
        for each in places
    )
    return [Table(("Location", "Gy in 10 years", "1 MeV n/cm²", "Hadrons/cm²"), rows)]
