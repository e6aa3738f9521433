"""The whole board, and one part's verdicts."""

from rhatui.analysis.board.check import BoardCheck, Driver
from rhatui.analysis.board.part import PartCheck
from rhatui.analysis.board.sums import Totals
from rhatui.analysis.verdict import OUTCOME_WORDS
from rhatui.report.blocks import Block, Paragraph, Row, Table, facts
from rhatui.units import MISSING, chance, figures, percent

PART_HEADERS = (
    *("Part", "Units", "Rate /day", "Bound /day", "P(event)", "P(loss)"),
    *("Dose margin", "Verdict"),
)
COLUMNS_EXPLAINED = (
    "Figures are for all units, after mitigation. Rates are those of the worst phase that is not a "
    "solar event, and a part's bound is the sum of its effects' bounds. P(event) is the chance of "
    "any single event over the mission. P(loss) is that of losing any unit to a destructive "
    "effect, burnout or dose, where the data give one; ≤ marks a bound shown in its place."
)
# Beyond this ratio to its bound, a best estimate is the tail of a fit and would mislead.
_LOOSE_BOUND = 10


def _dose_margin(check: PartCheck) -> str:
    at_least = check.dose.tolerated_is_at_least and check.dose.margin is not None
    return "≥ " * at_least + figures(check.dose.margin)


def _loss(totals: Totals) -> str:
    best, upper = totals.loss_probability, totals.loss_probability_upper
    return f"≤ {figures(upper)}" if upper and upper > _LOOSE_BOUND * (best or 0) else chance(best)


def _totals_cells(totals: Totals) -> tuple[str, ...]:
    rates = (totals.rate_per_day, totals.rate_upper_per_day)
    return (*map(figures, rates), chance(totals.mission_probability), _loss(totals))


def part_row(check: PartCheck) -> tuple[str, ...]:
    """The cells under `PART_HEADERS`."""
    return (
        check.name,
        str(check.part.quantity),
        *_totals_cells(check.totals),
        _dose_margin(check),
        OUTCOME_WORDS[check.verdict.outcome],
    )


def parts_table(board: BoardCheck) -> Table:
    least = board.least_dose_margin
    whole = (
        "Whole board",
        str(sum(check.part.quantity for check in board.parts)),
        *_totals_cells(board.totals),
        _dose_margin(least) if least else MISSING,
        OUTCOME_WORDS[board.verdict.outcome],
    )
    return Table(PART_HEADERS, (*map(part_row, board.parts), whole), text_columns=(0, 7))


def _with_bound(best: float | None, upper: float | None, unit: str = "") -> str:
    if upper in (None, best):
        return figures(best, unit)
    bound = f"up to {figures(upper, unit)}"
    return f"{figures(best, unit)}, {bound}" if best else bound


def _driven_by(label: str, drivers: tuple[Driver, ...]) -> Row:
    chief = [each for each in drivers[:3] if each.share >= 0.01]
    text = "; ".join(f"{each.part} {each.subject} {percent(each.share)}" for each in chief)
    return (label, text) if chief else None


def _totals_rows(totals: Totals) -> tuple[Row, ...]:
    rows = (
        ("Event rate", _with_bound(totals.rate_per_day, totals.rate_upper_per_day, "/day")),
        ("On the worst day", figures(totals.worst_day_rate_per_day, "/day")),
        ("Events in mission", figures(totals.expected_events)),
        ("P(loss of a unit)", _with_bound(totals.loss_probability, totals.loss_probability_upper)),
    )
    return tuple(row if row[1] != MISSING else None for row in rows)


def board_summary(board: BoardCheck) -> list[Block]:
    """The board's verdict and totals, and what drives them."""
    least = board.least_dose_margin
    rate, worst_day, events, loss = _totals_rows(board.totals)
    return [
        facts(
            ("Verdict", OUTCOME_WORDS[board.verdict.outcome]),
            ("Parts", board.verdict.explanation),
            rate,
            _driven_by("Most events from", board.rate_drivers),
            worst_day,
            events,
            loss,
            _driven_by("Most risk from", board.loss_drivers),
            ("Least dose margin", f"{_dose_margin(least)}, {least.name}") if least else None,
        )
    ]


def open_items(board: BoardCheck) -> list[Block]:
    """Why each part that has not passed has not, and what would settle it."""
    rows = tuple(
        (check.name, OUTCOME_WORDS[verdict.outcome], verdict.explanation)
        for check in board.parts
        if (verdict := check.verdict).outcome != "pass"
    )
    return [Table(("Part", "Verdict", "Why, and what to do"), rows, (0, 1, 2))] if rows else []


def part_summary(check: PartCheck) -> list[Block]:
    """One part's verdict and totals."""
    verdict, dose = check.verdict, check.dose
    return [
        facts(
            ("Verdict", OUTCOME_WORDS[verdict.outcome]),
            ("Reason", verdict.explanation),
            *_totals_rows(check.totals),
            ("Median dose", figures(dose.median_dose_krad, "krad"))
            if dose.median_dose_krad is not None
            else None,
            ("Dose margin", _dose_margin(check)) if dose.margin is not None else None,
        )
    ]


def part_details(check: PartCheck) -> list[Block]:
    """The verdict on each requirement."""
    rows = tuple(
        (subject, OUTCOME_WORDS[verdict.outcome], verdict.explanation)
        for subject, verdict, _ in check.findings
    )
    return [Table(("Subject", "Verdict", "Reason"), rows, (0, 1, 2))] if rows else []


def comparison(first: BoardCheck, second: BoardCheck) -> list[Block]:
    """The same parts under two missions, side by side."""
    names = [board.session.mission.name for board in (first, second)]
    tables = [parts_table(board).rows for board in (first, second)]
    columns = {"Verdict": 7, "Rate /day": 2, "P(loss)": 5, "Dose margin": 6}
    headers = ("Part", *(f"{letter}: {header}" for header in columns for letter in "AB"))
    rows = tuple(
        (pair[0][0], *(row[column] for column in columns.values() for row in pair))
        for pair in zip(*tables, strict=True)
    )
    key = f"A is {names[0] or 'the mission'}, and B is {names[1] or 'the other mission'}."
    return [Paragraph(key), Table(headers, rows, (0, 1, 2))]
