"""An effect's rate, its phases and milestones, and its verdict."""

from rhatui.analysis.see.effect_check import EffectCheck
from rhatui.analysis.see.rate import RateResult
from rhatui.analysis.see.rate_details import milestones, other_volumes, worst_day_rate_per_day
from rhatui.analysis.verdict import OUTCOME_WORDS
from rhatui.report.blocks import Block, Row, Table, facts
from rhatui.report.sections.curve import limit_row, origin_words
from rhatui.units import FIT_PER_DAILY_RATE, MISSING, chance, counted, duration, figures, percent


def _with_bound(best: str, upper: str) -> str:
    if best == MISSING:
        return best if upper == MISSING else f"at most {upper}" if upper[0] != ">" else "any"
    return best if upper in (MISSING, best) else f"{best} (bound {upper})"


def _bound_row(result: RateResult) -> Row:
    upper, label = result.rates.upper, f"{percent(result.mission.confidence)} bound"
    if upper is None:
        return None if result.rates.total is None else ("Upper bound", "none without counts")
    if result.curve.limit:
        basis = "if there are no events below that LET and σ is no larger above it"
        return "Upper bound", f"{figures(upper, result.rate_unit)}, {basis}"
    if result.curve.origin in ("fit", "none"):
        return label, figures(upper, result.rate_unit)
    own = f"the {result.curve.origin.replace('estimate', 'estimated')} curve is its own"
    if upper == result.rates.total:
        return "Upper bound", own
    return "Upper bound", f"{figures(upper, result.rate_unit)} ({own})"


def _particle_rows(result: RateResult) -> list[Row]:
    rates, target, rows = result.rates, result.target, list[Row]()
    places = [phase.environment for phase in result.phases]
    if any(place.ions for place in places) and rates.ions is not None:
        rows.append(("Ions", f"{figures(rates.ions, result.rate_unit)} at Z/X {target.zx:.3g}"))
    if any(place.protons for place in places) and rates.protons is not None:
        unit, basis = result.rate_unit, "Edmonds' bound"
        if target.protons:
            unit = "/bit/day" if target.protons_per_bit else "/day"
            basis = "no events: a limit" if target.protons.is_limit else "measured"
        rows.append(("Protons", f"{figures(rates.protons, unit)} ({basis})"))
    if any(place.neutrons for place in places) and rates.neutrons is not None:
        basis = "Edmonds' bound" if target.curve else "as protons"
        rows.append(("Neutrons", f"{figures(rates.neutrons, result.rate_unit)} ({basis})"))
    return rows


def _outside_row(result: RateResult) -> Row:
    shares = {"below": result.share_below_tested, "above": result.share_above_tested}
    if None in shares.values():
        return None
    texts = (f"{round(100 * (share or 0))} % {side}" for side, share in shares.items())
    return "Untested LETs", f"{', '.join(texts)}, of the ion rate"


def rate_summary(result: RateResult, *, with_curve: bool = True) -> list[Block]:
    """For one device. Over several phases the rates are means."""
    total, unit, phases = result.rates.total, result.rate_unit, result.phases
    worst_day = worst_day_rate_per_day(result)
    has_quiet = any(not phase.environment.is_solar_event for phase in phases)
    in_fit = figures((total or 0) * FIT_PER_DAILY_RATE, "FIT/bit" if result.per_bit else "FIT")
    where = phases[0].environment.label if len(phases) == 1 else counted(len(phases), "phase")
    probability = _with_bound(
        chance(result.mission_probability), chance(result.mission_probability_upper)
    )
    expected = _with_bound(figures(result.expected_events), figures(result.expected_events_upper))
    lacks_ions = total is not None and result.rates.ions is None and not result.is_on_ground
    known = expected != MISSING
    return [
        facts(
            limit_row(result.curve)
            or (
                "Total rate" if len(phases) == 1 else "Mean rate",
                figures(total, unit) + ", without ions" * lacks_ions,
            ),
            ("In FIT", in_fit) if result.is_on_ground and total is not None else None,
            _bound_row(result),
            _outside_row(result),
            *_particle_rows(result),
            ("Time between", duration(result.mtbe_days)) if result.mtbe_days else None,
            ("Mission", f"{duration(result.mission.days)}; {where}"),
            ("Expected events", expected + " in a bit" * result.per_bit) if known else None,
            ("P(any event)", probability + " in a bit" * result.per_bit) if known else None,
            ("Solar worst day", figures(worst_day, unit)) if worst_day and has_quiet else None,
            ("Curve", origin_words(result.curve)) if with_curve else None,
        )
    ]


def volumes_table(result: RateResult) -> list[Block]:
    """The ion rate by other accounts of the sensitive volume."""
    volumes = other_volumes(result)
    if volumes is None or result.is_on_ground:
        return []
    rows = (
        (f"This Z/X, {result.target.zx:.3g}", figures(result.rates.ions)),
        ("A cube", figures(volumes.cube)),
        (f"The worst Z/X, {volumes.worst_zx:.3g}", figures(volumes.worst)),
        ("Square approximation", figures(volumes.square)),
    )
    return [Table(("Ion rate", result.rate_unit), rows)]


def milestones_table(result: RateResult) -> list[Block]:
    """Beyond the mission's end its last quiet phase goes on."""
    marks = milestones(result)
    columns = {
        "P(any event)": [chance(mark.probability) for mark in marks],
        "Bound": [chance(mark.probability_upper) for mark in marks],
    }
    shown = {header: cells for header, cells in columns.items() if set(cells) - {MISSING}}
    if result.rates.upper == result.rates.total:
        shown.pop("Bound", None)
    years = [counted(round(mark.years), "year") for mark in marks]
    rows = tuple(zip(years, *shown.values(), strict=True))
    return [Table(("Within", *shown), rows)] if shown else []


def phases_table(result: RateResult) -> list[Block]:
    """Each phase's rate, and its share of the events. Nothing for a mission of one phase."""
    if len(result.phases) < 2:
        return []
    rows = tuple(
        (
            phase.name,
            duration(phase.days),
            figures(phase.rates.total),
            figures(phase.rates.upper),
            percent(result.share_of(phase)),
        )
        for phase in result.phases
    )
    return [Table(("Phase", "Length", result.rate_unit, "Bound", "Share"), rows)]


def rate_details(result: RateResult) -> list[Block]:
    return [*phases_table(result), *volumes_table(result), *milestones_table(result)]


def effect_check_summary(check: EffectCheck) -> list[Block]:
    """For all units together, after mitigation."""
    unit = "/bit/day" if check.per_bit else "/day"
    rate = _with_bound(figures(check.rate_per_day, unit), figures(check.rate_upper_per_day, unit))
    probability = _with_bound(
        chance(check.mission_probability), chance(check.mission_probability_upper)
    )
    threshold, worst_day = check.threshold_let, check.worst_day_rate_per_day
    return [
        facts(
            ("Verdict", OUTCOME_WORDS[check.verdict.outcome]),
            ("Because", check.verdict.reason),
            ("To settle it", check.verdict.remedy) if check.verdict.remedy else None,
            ("Rate, all units", rate) if rate != MISSING else None,
            ("P(any event)", probability) if probability != MISSING else None,
            ("Solar worst day", figures(worst_day, unit)) if worst_day else None,
            ("Measured threshold", f"LET {threshold:.4g}") if threshold else None,
            None if check.availability is None else ("Availability", percent(check.availability)),
        )
    ]
