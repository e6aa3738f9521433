"""Opening, saving and leaving a session, without ever losing an edit unasked."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from rhatui.errors import InputError
from rhatui.session.file import ChangedOnDisk, Loaded, load_session, save_session
from rhatui.session.model import Session
from rhatui.session.recent import remember
from rhatui.session.recovery import Recovery
from rhatui.tui.desk import Desk
from rhatui.tui.widgets.dialogs import Item, Prompt
from rhatui.tui.widgets.picker import typed_path
from rhatui.units import counted

SESSION_SUFFIX = ".toml"


def _nothing() -> None:
    """Closing the menu is all that it takes."""


def _show_session(desk: Desk) -> None:
    """Start where a session of this kind has its answer."""
    parts = desk.store.session.parts
    if len(parts) != 1:
        desk.go("Parts" if parts else "Data", typing=False)
        return
    part = parts[0]
    places = (("Rate", part.effects), ("Dose", part.dose), ("Burnout", part.burnout))
    found = [name for name, data in (*places, ("ATLAS", part.atlas)) if data]
    desk.go(found[0] if len(found) == 1 else "Parts", typing=False)


def unless_unsaved(desk: Desk, then: Callable[[], object]) -> None:
    """Go on at once if nothing would be lost, and otherwise ask."""
    if not desk.store.unsaved:
        then()
        return
    desk.ask(
        "There are unsaved edits.",
        [
            Item("Save them first", partial(save, desk, then), key="s"),
            Item("Discard them", then, key="d"),
            Item("Cancel", _nothing, key="c"),
        ],
    )


def open_session(desk: Desk, path: Path, as_copy: bool = False) -> None:
    """`as_copy` is for a sample, which saving must not change."""

    def opened(loaded: Loaded) -> None:
        desk.store.start(loaded.session, None if as_copy else loaded, path.name)
        if not as_copy:
            remember(path)
        _show_session(desk)
        if loaded.problems:
            count = counted(len(loaded.problems), "key")
            desk.say(f"{loaded.problems[0]} ({count} kept but not used; see ^P, Unusable)", "error")

    unless_unsaved(desk, partial(desk.run, f"Opening {path}", lambda _: load_session(path), opened))


def new_session(desk: Desk, name: str = "") -> None:
    def begin() -> None:
        desk.store.start(Session(), name=name)
        desk.go("Data", "Ion runs")

    unless_unsaved(desk, begin)


def recover(desk: Desk, recovery: Recovery, then: Callable[[], object] = _nothing) -> None:
    """The edits become one undo step on top of their file."""

    def read(_: object) -> tuple[Session, Loaded | None]:
        try:
            source = load_session(recovery.source_path) if recovery.source_path else None
        except InputError:
            source = None
        # With the old stamp, saving notices if the file has changed in the meantime.
        return recovery.load(), source and replace(source, stamp=recovery.stamp or "")

    def recovered(found: tuple[Session, Loaded | None]) -> None:
        session, source = found
        desk.store.start(source.session if source else Session(), source)
        desk.store.put((), session)
        if desk.keeper.now() or not desk.store.unsaved:
            recovery.discard()
        _show_session(desk)
        desk.say("The edits are recovered, and not yet saved: ^S saves them.")
        then()

    unless_unsaved(desk, partial(desk.run, "Recovering", read, recovered))


def _write(desk: Desk, path: Path, then: Callable[[], object], overwrite: bool = False) -> None:
    session, previous = desk.store.session, desk.store.loaded

    def saved(loaded: Loaded) -> None:
        desk.store.mark_saved(loaded, session)
        desk.keeper.now()
        remember(loaded.path)
        desk.say(f"Saved {loaded.path}")
        then()

    def refused(error: InputError) -> None:
        items = [Item("Save under another name", partial(save_as, desk, then), key="a")]
        if isinstance(error, ChangedOnDisk):
            items.append(Item("Overwrite it", partial(_write, desk, path, then, True), key="o"))
        question = f"Not saved; your edits are still here. {error}"
        desk.ask(question, [*items, Item("Cancel", _nothing, key="c")])

    def write(_: object) -> Loaded:
        # The last edit may be newer than the autosave, and a save can be killed half way.
        desk.keeper.now()
        return save_session(session, path, previous, overwrite=overwrite)

    desk.run(f"Saving {path}", write, saved, refused, cancellable=False)


def save(desk: Desk, then: Callable[[], object] = _nothing) -> None:
    if desk.store.loaded:
        _write(desk, desk.store.loaded.path, then)
    else:
        save_as(desk, then)


def save_as(desk: Desk, then: Callable[[], object] = _nothing) -> None:
    store = desk.store

    def named(text: str) -> None:
        path = typed_path(text)
        if not path.name:
            raise InputError("Not saved: a file needs a name.")
        _write(desk, path if path.suffix else path.with_name(path.name + SESSION_SUFFIX), then)

    name = str(store.loaded.path) if store.loaded else store.name or f"session{SESSION_SUFFIX}"
    desk.open(Prompt(desk, "Save the session as", named, name))


def confirm_overwrite(desk: Desk, path: Path, then: Callable[[], object]) -> None:
    if path.is_file():
        items = [Item("Overwrite it", then, key="o"), Item("Cancel", _nothing, key="c")]
        desk.ask(f"{path} exists.", items)
    else:
        then()


def leave(desk: Desk) -> None:
    def finish() -> None:
        desk.keeper.forget()
        desk.finished = True

    unless_unsaved(desk, finish)
