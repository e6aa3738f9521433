"""The review report as one list of blocks, with what ECSS-Q-ST-60-15C Annexes A and B ask for."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import msgspec

from rhatui import __version__
from rhatui.analysis.board.check import (
    BoardCheck,
    Progress,
    check_board,
    inputs_digest,
    mission_warnings,
    on_other_mission,
)
from rhatui.analysis.board.part import PartCheck
from rhatui.analysis.environment.mission_dose import dose_depth, phase_name, received_dose
from rhatui.analysis.environment.particles import environment
from rhatui.analysis.wording import some_of
from rhatui.errors import InputError, Notice, unique
from rhatui.figures.environment import mission_figures, phase_figures
from rhatui.figures.spec import Figure
from rhatui.orbits import parse_orbit
from rhatui.report.blocks import Block, Bullets, Facts, Heading, Paragraph, Table, Warnings, facts
from rhatui.report.review_inputs import rows_table, settings_facts, settings_rows
from rhatui.report.review_topics import Topic, topics_of
from rhatui.report.sections import board as board_sections
from rhatui.report.sections import environment as environment_sections
from rhatui.session.fields import fields_of, path_text, rejections
from rhatui.session.mission import Mission
from rhatui.session.model import Rules, Session
from rhatui.session.record import Record
from rhatui.units import MISSING, as_typed, duration, percent

Plotted = Literal["none", "chief", "all"]
# A part's verdicts stand together at its head, and not again under each topic.
_VERDICT_LABELS = ("Verdict", "Because", "To settle it", "Why")
_LABEL_CHARACTERS = 70
_GEOMETRY = {"sphere": "at the centre of a solid sphere", "slab": "behind a slab"}


class Review(NamedTuple):
    title: str
    # The program's version and the start of the inputs' hash, for the foot of each page.
    stamp: str
    blocks: list[Block]


def _rejected(record: Record) -> Iterator[Notice]:
    for path, bad in rejections(record):
        yield Notice(bad.code, f"{path_text((*path, bad.key))}: {bad.cause}")


def _warnings(notices: Iterable[Notice]) -> list[Block]:
    return [Warnings(found)] if (found := unique(notices)) else []


def _summary(board: BoardCheck, title: str, digest: str) -> Iterator[Block]:
    yield Heading(title, 1)
    yield facts(
        ("Report", "Radiation analysis, for review"),
        ("Program", f"rhatui {__version__}"),
        ("Inputs, SHA-256", digest),
    )
    yield Heading("Summary")
    yield board_sections.parts_table(board)
    sure = f"Verdicts rest on bounds at {percent(board.session.mission.confidence)} confidence."
    yield Paragraph(f"{board_sections.COLUMNS_EXPLAINED} {sure}")
    yield from board_sections.board_summary(board)
    yield from board_sections.open_items(board)
    outside = _rejected(msgspec.structs.replace(board.session, parts=()))
    yield from _warnings((*outside, *board.warnings))


def _mission(mission: Mission) -> Iterator[Block]:
    in_orbit = (phase for phase in mission.phases if phase.ground_m is None)
    orbits = dict.fromkeys(parse_orbit(phase.orbit).describe() for phase in in_orbit)
    yield facts(
        ("Name", mission.name) if mission.name else None,
        ("Launch", mission.launch_date or "not given"),
        ("Orbit", "; ".join(orbits)) if orbits else None,
        ("Duration", duration(mission.days)),
        ("Shield", f"{mission.shield} of aluminium; dose {_GEOMETRY[mission.dose_geometry]}"),
        ("Confidence", percent(mission.confidence)),
    )
    yield from environment_sections.phase_table(mission, received_dose(mission))


def _rules(session: Session) -> Iterator[Block]:
    yield Heading("Margins and thresholds", 3)
    rows = tuple(
        (field.setting.label, as_typed(getattr(session.rules, key)), field.setting.help)
        for key, field in fields_of(Rules).items()
        if field.setting
    )
    yield Table(("Rule", "Value", "Meaning"), rows, (0, 2))
    changed = ", ".join(label for label, _ in settings_rows(session.rules))
    standard = "the program's defaults, which follow ECSS-Q-ST-60-15C Rev.1"
    yield Paragraph(f"Changed from {standard}: {changed}." if changed else f"These are {standard}.")
    for name, table in (("latch-up parts", session.latchup_table), ("ATLAS", session.atlas_table)):
        if table:
            yield from (Heading(f"The session's own table: {name}", 3), *rows_table(table))


def _phase_topics(mission: Mission) -> Iterator[Topic]:
    """Phases that differ only in name and length are described once."""
    alike: dict[Record, list[int]] = {}
    for index, phase in enumerate(mission.phases):
        alike.setdefault(msgspec.structs.replace(phase, name="", years=None), []).append(index)
    for indices in alike.values():
        phase = mission.phases[indices[0]]
        shield = mission.shield_in(phase)
        place = environment(phase, shield)
        blocks = [
            *settings_facts(phase, skip=("name", "years", "orbit", "weather", "shield")),
            *environment_sections.environment_details(phase, shield),
        ]
        title = f"{some_of([phase_name(mission, index) for index in indices])} ({place.label})"
        plots = [functools.partial(phase_figures, phase, shield)]
        yield Topic(title, blocks, [], list(place.assumptions), [*plots])


def _environment_topics(mission: Mission) -> Iterator[Topic]:
    yield from _phase_topics(mission)
    dose = received_dose(mission)
    if dose.median_krad is not None:
        blocks = [
            *environment_sections.mission_dose_summary(dose),
            *environment_sections.phase_shares(dose),
            *environment_sections.dose_depth_details(dose_depth(mission)),
        ]
        plots = [lambda: mission_figures(mission)]
        yield Topic("Whole mission", blocks, [], list(dose.assumptions), [*plots])


def _topic(topic: Topic, label: str, plots: Plotted) -> Iterator[Block]:
    yield Heading(topic.title, 3)
    for block in topic.blocks:
        if isinstance(block, Facts):
            yield Facts(tuple(row for row in block.rows if row[0] not in _VERDICT_LABELS))
        else:
            yield replace(block, level=4) if isinstance(block, Heading) else block
    # Each plot is also a file by itself, so it says whose it is.
    whose = label if len(label) <= _LABEL_CHARACTERS else f"{label[:_LABEL_CHARACTERS]}…"
    for made in {"none": [], "chief": topic.plots, "all": topic.plots + topic.more_plots}[plots]:
        try:
            found: list[Figure] = list(filter(None, made()))
        except InputError as error:
            yield Paragraph(f"A plot cannot be drawn: {error}")
            continue
        for figure in found:
            name, title = f"{whose} {figure.name}", f"{whose}: {figure.title}"
            yield replace(figure, name=name, title=title)


def _parts_list(board: BoardCheck) -> Iterator[Block]:
    headers = ("Part", "Units", "Part number", "Manufacturer", "Lot", "Shield", "Test report")
    rows = []
    for part in board.session.parts:
        shield = part.shield or "mission's"
        texts = (part.part_number, part.manufacturer, part.lot, shield, part.test_report)
        rows.append((part.name, str(part.quantity), *(text or MISSING for text in texts)))
    if rows:
        yield Heading("Parts list")
        yield Table(headers, tuple(rows), (0, 2, 3, 4, 5, 6))


def _ranges(numbers: Iterable[int]) -> str:
    """`1–3, 7`."""
    ordered = enumerate(sorted(numbers))
    runs = ([n for _, n in run] for _, run in itertools.groupby(ordered, lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)


class _SaidOnce(NamedTuple):
    """What is not repeated under each part: the environment's, and assumptions that recur."""

    warnings: set[Notice]
    assumptions: set[str]
    numbers: dict[str, int]

    def assumptions_of(self, topic: Topic) -> Iterator[Block]:
        texts = [text for text in dict.fromkeys(topic.assumptions) if text not in self.assumptions]
        if own := tuple(text for text in texts if text not in self.numbers):
            yield Heading("Assumptions", 4)
            yield Bullets(own)
        if shared := [self.numbers[text] for text in texts if text in self.numbers]:
            yield facts(("Shared assumptions", f"{_ranges(shared)}, in the last chapter"))


def _part(
    check: PartCheck, topics: list[Topic], once: _SaidOnce, plots: Plotted
) -> Iterator[Block]:
    yield from settings_facts(check.part, skip=("name",))
    yield from board_sections.part_summary(check)
    yield from board_sections.part_details(check)
    # A warning on several of its topics, such as one on its shield, is the part's.
    counts = Counter(notice for topic in topics for notice in set(topic.warnings))
    own = [notice for topic in topics for notice in topic.warnings if notice not in once.warnings]
    yield from _warnings((*_rejected(check.part), *(each for each in own if counts[each] > 1)))
    for topic in topics:
        yield from _topic(topic, f"{check.name}, {topic.title}", plots)
        notices = (each for each in topic.warnings if counts[each] == 1 and each in own)
        if warnings := _warnings(notices):
            yield from (Heading("Warnings", 4), *warnings)
        yield from once.assumptions_of(topic)


def review_of(
    board: BoardCheck, *, plots: Plotted = "chief", progress: Progress | None = None
) -> Review:
    """`progress` counts the parts as they are written up."""
    session, mission = board.session, board.session.mission
    title, digest = session.title or "Radiation analysis", inputs_digest(session)
    blocks = [*_summary(board, title, digest), Heading("Mission"), *_mission(mission)]
    blocks += _rules(session)
    if other := on_other_mission(session):
        blocks += [Heading("Another mission, for comparison", 3), *_mission(other.mission)]
        blocks += board_sections.comparison(board, check_board(other, progress))

    places = list(_environment_topics(mission))
    general = tuple(dict.fromkeys(text for topic in places for text in topic.assumptions))
    blocks.append(Heading("Environment"))
    blocks += [*_warnings(mission_warnings(mission)), Bullets(general)]
    for topic in places:
        blocks += _topic(topic, topic.title, plots)
    blocks += _parts_list(board)

    topics = []
    for check in board.parts:
        topics.append(list(topics_of(check, session)))
        if progress:
            progress(len(topics), len(board.parts))
    counts = Counter(
        text for own in topics for topic in own for text in dict.fromkeys(topic.assumptions)
    )
    shared = [text for text, count in counts.items() if count > 1 and text not in general]
    numbers = {text: number for number, text in enumerate(shared, 1)}
    once = _SaidOnce(set(mission_warnings(mission)), set(general), numbers)
    for number, (check, own) in enumerate(zip(board.parts, topics, strict=True), 1):
        blocks += [Heading(f"Part {number}: {check.name}"), *_part(check, own, once, plots)]
    if shared:
        rows = tuple((str(number), text) for text, number in numbers.items())
        blocks += [Heading("Shared assumptions"), Table(("No.", "Assumption"), rows, (1,))]
    return Review(title, f"rhatui {__version__}  ·  inputs {digest[:12]}", blocks)
