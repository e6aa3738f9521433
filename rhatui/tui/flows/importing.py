"""A file or a paste into the session: ask what is ambiguous, show what was understood."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from rhatui.errors import AmbiguousInput, InputError
from rhatui.readers.by_kind import READERS
from rhatui.readers.kind import guess_kind
from rhatui.readers.reading import NO_OPTIONS, Column, Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.report.blocks import Block, Bullets, Facts, Paragraph, Table, Warnings
from rhatui.session.dose import Dose
from rhatui.tui.desk import Desk
from rhatui.tui.flows import files
from rhatui.tui.flows.kinds import KINDS, Destination
from rhatui.tui.widgets.dialogs import Dialog, Document, Item, Menu, Prompt
from rhatui.tui.widgets.grid import Grid
from rhatui.units import counted

PASTED_NAME = "Part"
# What a table with the columns of one kind is, when it is opened on another's screen.
LOOKALIKES = {
    ("proton_log", "ATLAS"): "atlas_runs",
}
# What the preview lets the user overrule, beside the columns.
OVERRULES = {
    "decimal": ("The decimal mark is", ("point", "comma")),
    "let_is": ("At a tilt, LET is", ("raw", "effective")),
    "fluence_is": ("At a tilt, fluence is", ("raw", "effective")),
    "let_per": ("LET is per", ("mg", "g")),
}


@dataclass(frozen=True)
class Import:
    """One source on its way in, with the answers so far."""

    desk: Desk
    source: Source
    name: str
    kind: str
    preview: bool
    options: ReadOptions = NO_OPTIONS

    def read(self) -> None:
        reader = READERS[self.kind]
        label = f"Reading {self.source.name}"
        self.desk.run(
            label, lambda _: reader(self.source, self.options), self._was_read, self._refused
        )

    def _ask(self, dialog: Dialog) -> None:
        self.desk.open(dialog, partial(self.desk.say, f"{self.source.name} was not imported."))

    def _answer(self, option: str, answer: str) -> None:
        replace(self, options=self.options.answered(option, answer)).read()

    def _other_kind(self) -> Item:
        items = [
            Item(kind.title, replace(self, kind=key, preview=True, options=NO_OPTIONS).read)
            for key, kind in KINDS.items()
            if key != "environment"
        ]
        menu = Menu(self.desk, "Read it as", items, search=True)
        return Item(f"It is not {KINDS[self.kind].title}…", partial(self._ask, menu), key="k")

    def _refused(self, error: InputError) -> None:
        desk = self.desk
        if not isinstance(error, AmbiguousInput):
            again = replace(self, preview=True, options=NO_OPTIONS).read
            items = [Item("Close", lambda: None), self._other_kind()]
            items += [Item("Forget my answers, and read it again", again)] * (
                self.options != NO_OPTIONS
            )
            desk.open(Menu(desk, "Nothing was imported", items, [Paragraph(str(error))]))
        elif error.choices:
            items = [
                Item(
                    value, partial(self._answer, error.option, value), meaning * (meaning != value)
                )
                for value, meaning in error.choices
            ]
            other = self._other_kind()._replace(key="")
            self._ask(Menu(desk, "Question", [*items, other], [Paragraph(str(error))], search=True))
        else:
            answer = partial(self._answer, error.option)
            self._ask(Prompt(desk, "Question", answer, above=[Paragraph(str(error))]))

    def _was_read(self, reading: Reading[Any]) -> None:
        places = KINDS[self.kind].destinations(self.desk.store, reading.value, self.name)
        if reading.questions:
            self._refused(reading.questions[0])
        elif self.preview:
            self._show(
                reading, [Item(each.label, partial(self._take, reading, each)) for each in places]
            )
        else:
            self._take(reading, places[0])

    def _take(self, reading: Reading[Any], destination: Destination) -> None:
        kind, desk = KINDS[self.kind], self.desk
        destination.put()
        has_steps = isinstance(reading.value, Dose) and reading.value.steps
        desk.go(kind.screen, "Steps" if has_steps else kind.page, typing=False)
        doubts = [*map(str, reading.problems), *(notice.message for notice in reading.warnings)]
        others = f" (and {len(doubts) - 1} more)" * (len(doubts) > 1)
        text = f"Imported {self.source.name} as {kind.title}. {''.join(doubts[:1])}{others}"
        desk.say(text, "error" if reading.problems else "")
        desk.last_import = replace(self, preview=True).read

    def _show(self, reading: Reading[Any], items: list[Item]) -> None:
        desk, title = self.desk, f"{self.source.name}, as {KINDS[self.kind].title}"
        back = partial(self._show, reading, items)
        blocks = _understood(reading)

        def over(dialog: Callable[[], Any]) -> Callable[[], None]:
            def show() -> None:
                back()
                desk.open(dialog())

            return show

        more = [Item("See all of this", over(partial(Document, desk, title, blocks)), key="v")]
        if reading.roles:
            more.append(
                Item("Map the columns, or overrule…", over(partial(self._mapper, reading)), key="m")
            )
        self._ask(Menu(desk, title, [*items, *more, self._other_kind()], blocks))

    def _overrule(self, option: str, answer: str) -> None:
        self.desk.dialogs.clear()
        self._answer(option, answer)

    def _mapper(self, reading: Reading[Any]) -> Menu:
        def choose_role(column: Column) -> None:
            answers = {role: f"{role}={column.header}" for role in reading.roles}
            answers |= {"only a label": f"{column.role}="} if column.role else {}
            items = [Item(role, partial(self._map, answer)) for role, answer in answers.items()]
            self.desk.open(Menu(self.desk, f"{column.header} is", items, search=True))

        items = [
            Item(
                f"{column.header}: {column.role or 'a label'}",
                partial(choose_role, column),
                ", ".join(column.first_cells),
            )
            for column in reading.columns
        ]
        items += [
            Item(f"{words} {answer}", partial(self._overrule, option, answer))
            for option, (words, answers) in OVERRULES.items()
            if option == "decimal" or self.kind == "beam_log"
            for answer in answers
        ]
        return Menu(self.desk, "Choose a column to change its meaning", items, search=True)

    def _map(self, answer: str) -> None:
        """A role has one column and a column one role, so this replaces what clashes."""
        role, _, header = answer.partition("=")
        kept = [
            each
            for each in self.options.column
            if each.partition("=")[0] != role and (not header or each.partition("=")[2] != header)
        ]
        events = None if role in ("events", "sigma") else self.options.events
        options = replace(self.options, column=tuple(kept), events=events)
        replace(self, options=options)._overrule("column", answer)


def _understood(reading: Reading[Any]) -> list[Block]:
    problems = tuple(f"Bad cell: {problem}" for problem in reading.problems[:20])
    blocks: list[Block] = [Bullets(problems), Warnings(reading.warnings)]
    if len(reading.problems) > len(problems):
        blocks.append(Paragraph(f"{counted(len(reading.problems), 'cell')} in all are bad."))
    if used := [column for column in reading.columns if column.role][:8]:
        rows = tuple((each.role, each.header, ", ".join(each.first_cells)) for each in used)
        blocks.append(Table(("Taken as", "Column", "Begins"), rows, (0, 1, 2)))
    return [*blocks, Facts(reading.understood)]


def _begin(
    desk: Desk, load: Callable[[], Source], path: Path | None, kind: str, preview: bool
) -> None:
    def recognise(_: object) -> tuple[Source, str]:
        source = load()
        source = replace(source, name=path.name) if path else source
        return source, guess_kind(source)

    def go_on(found: tuple[Source, str]) -> None:
        source, guessed = found
        if guessed != "session":
            name = path.name.partition(".")[0] if path else ""
            meant = LOOKALIKES.get((guessed, desk.screen_name), guessed)
            Import(desk, source, name or PASTED_NAME, kind or meant, preview).read()
        elif path:
            files.open_session(desk, path)
        else:
            raise InputError("That is a session. Put it in a file, and open that with ^O.")

    desk.run(f"Reading {path or 'the paste'}", recognise, go_on)


def import_file(desk: Desk, path: Path, preview: bool, kind: str = "") -> None:
    """Without `kind`, the content tells it."""
    # To the readers a bare dash means standard input, which here is the keyboard.
    _begin(
        desk,
        partial(Source.from_path, path.absolute() if str(path) == "-" else path),
        path,
        kind,
        preview,
    )


def import_text(desk: Desk, text: str) -> None:
    """A paste is taken to be of the kind that belongs in the grid, if the cursor is in one."""
    kind = desk.page.imports if desk.screen_name and isinstance(desk.panel, Grid) else ""
    _begin(desk, partial(Source.from_text, text, "the paste"), None, kind, preview=True)
