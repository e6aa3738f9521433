"""Parts: whether the design passes, and what drives the risk."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path

from msgspec.structs import replace

from rhatui.analysis.board.check import BoardCheck, check_in, mission_warnings, on_other_mission
from rhatui.analysis.verdict import OUTCOME_WORDS
from rhatui.errors import InputError, Notice
from rhatui.report.blocks import Facts, Paragraph
from rhatui.report.sections import board as sections
from rhatui.session.file import Loaded, load_session
from rhatui.session.model import Part, Session
from rhatui.tui.actions import Action
from rhatui.tui.desk import Desk
from rhatui.tui.flows import choosing
from rhatui.tui.jobs import Outcome
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.board_table import FILE_ORDER, ORDERS, BoardTable
from rhatui.tui.screens.board_work import BoardWork
from rhatui.tui.screens.environment import ensure_other_mission, switch_mission
from rhatui.tui.screens.shared import form, help_text, part_path
from rhatui.tui.store import usable
from rhatui.tui.widgets.dialogs import Item, Menu, Prompt
from rhatui.tui.widgets.entries import settings
from rhatui.tui.widgets.form import Entry, Form
from rhatui.tui.widgets.picker import Picker
from rhatui.tui.widgets.results import Results, Shown
from rhatui.units import counted

HELP = f"""\
# Does this design pass, and what drives the risk?

A part passes when every requirement on it is met by the upper bound, at the mission's
confidence. It fails when one is not. It is not shown when the data cannot decide, and the reason
then names the test that would. Missing data, a provisional estimate, a mistyped key or no
requirement at all is never a pass.

{sections.COLUMNS_EXPLAINED} Dose × is the dose margin: tolerated over received.

The other screens are about the part that the cursor is on, and ^L chooses its effect.
Requirements on events are set on Rate, those on dose on Dose, and the margins here on Rules."""


def _part_shown(setting: Session, part: Part | None) -> Shown:
    """`setting` is the session without its parts, so that the others' edits leave this alone."""
    if part is None:
        raise InputError("there is no part yet.")
    usable(setting.mission)
    check = check_in(setting, part)
    said = set(mission_warnings(setting.mission))
    warnings = [
        Notice(notice.code, f"{subject}: {notice.message}")
        for subject, _, notices in check.findings
        for notice in notices
        if notice not in said
    ]
    findings = Facts(tuple((subject, str(verdict)) for subject, verdict, _ in check.findings))
    return Shown([*sections.part_summary(check), findings], warnings)


def _board_shown(board: BoardCheck) -> Shown:
    return Shown(
        sections.board_summary(board),
        (*board.warnings, *mission_warnings(board.session.mission)),
        (sections.COLUMNS_EXPLAINED,),
        lambda: [sections.parts_table(board), *sections.open_items(board)],
    )


def _then(outcome: Outcome, make: Callable[[BoardCheck], object]) -> Outcome:
    return outcome._replace(value=make(outcome.value)) if outcome.state == "done" else outcome


def _words(board: BoardCheck) -> str:
    counts = [
        f"{board.counts[key]} {word}" for key, word in OUTCOME_WORDS.items() if board.counts[key]
    ]
    return ", ".join(counts) or "no parts"


def _selected(desk: Desk, table: BoardTable) -> Part:
    if not table.rows():
        raise InputError("There is no part here. a adds one.")
    return desk.store.focus.part


def _copy(desk: Desk, table: BoardTable) -> None:
    part, store = _selected(desk, table), desk.store
    parts, at = store.session.parts, store.cursor.part + 1
    name = choosing.unused_name(part.name, [each.name for each in parts])
    store.change((), parts=(*parts[:at], replace(part, name=name), *parts[at:]))
    store.move(part=at)


def _delete(desk: Desk, table: BoardTable) -> None:
    part, store = _selected(desk, table), desk.store
    parts, at = store.session.parts, store.cursor.part
    store.change((), parts=parts[:at] + parts[at + 1 :])
    desk.say(f"Deleted {part.name}. ^Z brings it back.")


def _take_parts(desk: Desk) -> None:
    def take(parts: tuple[Part, ...]) -> None:
        desk.store.change((), parts=(*desk.store.session.parts, *parts))
        desk.say(f"Took {counted(len(parts), 'part')}.")

    def offer(loaded: Loaded) -> None:
        parts = loaded.session.parts
        items = [Item(f"All {counted(len(parts), 'part')}", partial(take, parts))]
        items += [Item(part.name, partial(take, (part,)), part.part_number) for part in parts]
        desk.open(Menu(desk, f"Take from {loaded.path.name}", items, search=True))

    def read(path: Path) -> None:
        desk.run(f"Reading {path}", lambda _: load_session(path), offer)

    desk.open(Picker(desk, "Take parts from another session", read))


def _board_actions(desk: Desk, table: BoardTable, pause: Action) -> list[Action]:
    def sort() -> None:
        items = [
            Item(name, partial(setattr, table, "order", name)) for name in (*ORDERS, FILE_ORDER)
        ]
        desk.open(Menu(desk, "Sort, the worst first, by", items, search=True))

    def narrow() -> None:
        about = Paragraph("Words of a name, a part number, a maker or a verdict. Empty shows all.")
        desk.open(Prompt(desk, "Filter", partial(setattr, table, "filter"), table.filter, [about]))

    def add() -> None:
        table.filter = ""
        choosing.add_part(desk)

    return [
        Action("Open this part", partial(desk.go, "Parts", "Part", False), ("enter",), "Open"),
        Action("Add a part", add, ("a", "insert"), "Add"),
        Action("Sort", sort, ("s",), "Sort"),
        Action("Filter", narrow, ("/",), "Filter"),
        Action("Copy this part", partial(_copy, desk, table), ("c",), "Copy"),
        Action("Delete this part", partial(_delete, desk, table), ("d", "delete"), "Delete"),
        Action("Take parts from another session", partial(_take_parts, desk), ("t",)),
        pause,
    ]


def _compare_page(desk: Desk, first: BoardWork, second: BoardWork, pause: Action) -> Page:
    store, swapped = desk.store, lru_cache(maxsize=1)(on_other_mission)

    def compared() -> Outcome:
        session = store.session
        if (other := swapped(session)) is None:
            return Outcome("refused", message="There is no second mission yet.")
        one, two = first.outcome(session), second.outcome(other)
        if one.state != "done":
            return one
        return _then(two, lambda board: Shown(sections.comparison(one.value, board)))

    def entries() -> list[Entry]:
        other, path = store.session.other_mission, ("other_mission",)
        if other is None:
            about = "Enter makes a copy of the mission, for you to change"
            return [
                Entry(
                    "Mission B",
                    "",
                    lambda _: None,
                    about,
                    numeric=True,
                    placeholder="none",
                    opens=partial(ensure_other_mission, store),
                )
            ]
        longest = max(range(len(other.phases)), key=lambda at: other.phases[at].days)
        phase = settings(store, (*path, "phases", longest), "orbit", "weather", "years")
        return [*phase, *settings(store, path, "shield", "name")]

    def edit() -> None:
        store.move(mission="mission")
        switch_mission(desk)
        desk.go("Environment", "Phases")

    def swap() -> None:
        store.put((), on_other_mission(store.session) or store.session)

    inputs = Form(desk, "Mission B, in its longest phase", entries)
    inputs.wide = True
    return Page(
        desk,
        "Compare",
        [inputs],
        [Results("Side by side", compared, "Enter makes one, as a copy of the first.")],
        actions=[
            Action("Edit every phase of mission B", edit, ("ctrl+w",), "B's phases"),
            Action("Exchange the two missions", swap, ("ctrl+x",), "Exchange"),
            Action(
                "Delete mission B",
                partial(store.change, (), other_mission=None),
                ("ctrl+d",),
                "Delete B",
            ),
            pause,
        ],
    )


def build(desk: Desk) -> Screen:
    store = desk.store
    works = [BoardWork(desk.wake, lambda: desk.screen_name == "Parts") for _ in range(2)]
    table = BoardTable(desk, works[0])

    def toggle_pause() -> None:
        for work in works:
            work.paused = not work.paused
        desk.say("Checking is stopped: ^C goes on with it, ^Q quits." * works[0].paused)

    def board(make: Callable[[BoardCheck], object]) -> Outcome:
        return _then(works[0].outcome(store.session), make)

    def part() -> Outcome:
        chosen = store.focus.part if store.session.parts else None
        return desk.jobs.ask(_part_shown, replace(store.session, parts=()), chosen)

    pause = Action("Stop checking, or go on with it", toggle_pause, ("ctrl+c",))
    totals = Results("Whole board", partial(board, _board_shown))
    verdicts = Results("This part", part, "On the Board page, a adds one.")
    rules = Form(
        desk, "Title and rules", lambda: [*settings(store, ()), *settings(store, ("rules",))]
    )
    effects = [
        Action(
            "Add an effect to this part",
            partial(choosing.add_effect, desk),
            ("ctrl+a",),
            "Add effect",
        ),
        Action("Delete this effect", partial(choosing.delete_effect, desk), ("ctrl+d",)),
    ]
    pages = [
        Page(
            desk, "Board", [table], [verdicts, totals], actions=_board_actions(desk, table, pause)
        ),
        Page(desk, "Part", [form(desk, "Part", part_path(desk))], [verdicts], actions=effects),
        _compare_page(desk, works[0], works[1], pause),
        Page(desk, "Rules", [rules], [totals]),
    ]
    return Screen(pages, partial(board, _words), help_text(HELP))
