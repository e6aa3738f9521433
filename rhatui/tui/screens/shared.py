"""What several screens need."""

from collections.abc import Callable

from rhatui.analysis.see.curve import CurveResult, effect_curve
from rhatui.analysis.see.rate import RateResult, effect_rate
from rhatui.errors import InputError
from rhatui.report.blocks import Block, Heading, Paragraph
from rhatui.session.fields import KeyPath
from rhatui.tui.desk import Desk
from rhatui.tui.jobs import Outcome
from rhatui.tui.store import Focus
from rhatui.tui.widgets.entries import settings
from rhatui.tui.widgets.form import Form
from rhatui.units import chance, figures

# The warnings that must not wait below the fold.
CHIEF_DOUBTS = {
    "let_units": "LET units?",
    "poor_fit": "poor fit",
    "extrapolated": "extrapolated",
    "too_few_lets": "too few LETs",
}
NO_CURVE_HINT = "F2 takes the runs, ^O imports a log, and on F3 a curve can be typed."


def form(desk: Desk, title: str, path: Callable[[], KeyPath], *keys: str) -> Form:
    """These settings of the record at `path`, or all of them."""
    return Form(desk, title, lambda: settings(desk.store, path(), *keys))


def part_path(desk: Desk, *keys: str) -> Callable[[], KeyPath]:
    return lambda: (*desk.store.part_path, *keys)


def effect_path(desk: Desk, *keys: str) -> Callable[[], KeyPath]:
    return lambda: (*desk.store.effect_path, *keys)


def headline(desk: Desk, words: Callable[[Focus], str]) -> Callable[[], Outcome]:
    return lambda: desk.jobs.ask(words, desk.store.focus)


def help_text(text: str) -> list[Block]:
    """Paragraphs set apart by empty lines; one that starts with # is a heading."""
    paragraphs = [" ".join(each.split()) for each in text.split("\n\n")]
    return [Heading(each[2:]) if each[0] == "#" else Paragraph(each) for each in paragraphs]


def _need_data(focus: Focus) -> None:
    effect = focus.effect
    if not (effect.runs or effect.weibull or effect.estimate or effect.proton_runs):
        raise InputError("there are no runs and no curve yet.")


def curve_of(focus: Focus) -> CurveResult:
    _need_data(focus)
    return effect_curve(focus.effect, focus.latchup_table)


def rate_of(focus: Focus) -> RateResult:
    _need_data(focus)
    return effect_rate(focus.effect, focus.mission, focus.part.shield, focus.latchup_table)


def rate_words(focus: Focus) -> str:
    """The status line's result on the screens about single events."""
    rate = rate_of(focus)
    total, probability = rate.total_rate_per_day, rate.mission_probability
    if rate.curve.limit and rate.total_rate_upper_per_day is not None:
        return f"no events, ≤ {figures(rate.total_rate_upper_per_day, rate.rate_unit)}"
    if total is None:
        raise InputError("there is no rate yet")
    codes = {notice.code for notice in rate.warnings}
    doubts: list[str] = [rate.curve.origin] * (rate.curve.origin not in ("fit", "none"))
    doubts += [words for code, words in CHIEF_DOUBTS.items() if code in codes]
    doubt = f" ({doubts[0]})" if doubts else ""
    return f"{figures(total, rate.rate_unit)}, P {chance(probability)}{doubt}"


def rate_headline(desk: Desk) -> Callable[[], Outcome]:
    return headline(desk, rate_words)
