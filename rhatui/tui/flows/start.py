"""What the app offers before there is anything on the desk."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rhatui.report.blocks import Paragraph
from rhatui.resources import shipped
from rhatui.session.recent import recent_paths
from rhatui.session.recovery import Recovery, find_recoveries
from rhatui.tui.desk import Desk
from rhatui.tui.flows import files
from rhatui.tui.screens import load_all
from rhatui.tui.widgets.dialogs import Item, Menu
from rhatui.tui.widgets.picker import Picker

RECENT_SHOWN = 4
# A sample says what it is in its title, or failing that, in its first comment.
_TITLE = re.compile(r'^title = "(.*)"', re.MULTILINE)
_COMMENT = re.compile(r"^\W*# *(.*?)[.,;\"]*$", re.MULTILINE)


def open_file(
    desk: Desk, path: Path, preview: bool = True, as_copy: bool = False, kind: str = ""
) -> None:
    """A session replaces what is on the desk; any other file is imported into it."""
    if path.suffix.lower() == files.SESSION_SUFFIX:
        files.open_session(desk, path, as_copy)
    else:
        load_all()
        from rhatui.tui.flows.importing import import_file

        import_file(desk, path, preview, kind)


def pick_file(desk: Desk, kind: str = "") -> None:
    title = "Import a file" if kind else "Open a session, or import data"
    desk.open(Picker(desk, title, partial(open_file, desk, kind=kind)))


def _offer_recovery(
    desk: Desk,
    recovery: Recovery,
    otherwise: Callable[[], object],
    then: Callable[[], object] = lambda: None,
) -> None:
    def discard() -> None:
        recovery.discard()
        otherwise()

    desk.ask(
        f"Edits to {recovery.source_path or 'a new session'} were left unsaved at "
        f"{recovery.time:%Y-%m-%d %H:%M}.",
        [
            Item("Recover them", partial(files.recover, desk, recovery, then), key="r"),
            Item("Not now: keep them for later", otherwise, key="n"),
            Item("Discard them", discard, key="d"),
        ],
        dismissed=otherwise,
    )


def _samples(desk: Desk) -> list[Item]:
    items = []
    paths = shipped("samples").glob("*.*")
    for path in sorted(paths, key=lambda path: (path.suffix != files.SESSION_SUFFIX, path.name)):
        text = path.read_text(encoding="utf-8", errors="replace")
        about = _TITLE.search(text) or _COMMENT.search(text)
        opened = partial(open_file, desk, path, preview=False, as_copy=True)
        items.append(Item(f"Sample {path.name}", opened, about[1] if about else ""))
    return items


def welcome(desk: Desk) -> None:
    items = [
        Item(
            f"Recover {each.source_path.name if each.source_path else 'a new session'}",
            partial(_offer_recovery, desk, each, partial(welcome, desk)),
            f"unsaved edits of {each.time:%Y-%m-%d %H:%M}",
        )
        for each in find_recoveries()
    ]
    items += [
        Item("Open a file", partial(pick_file, desk), "a session, a beam log, a lot, a spectrum"),
        Item("New session", partial(files.new_session, desk), "type or paste a beam log"),
    ]
    items += [
        Item(f"Recent {path.name}", partial(open_file, desk, path), str(path.parent))
        for path in recent_paths()[:RECENT_SHOWN]
    ]
    about = Paragraph("From test data to flight decisions. Where would you like to begin?")
    desk.open(Menu(desk, "rhatui", [*items, *_samples(desk)], [about]))


def start(desk: Desk, file: Path | None) -> None:
    """Offer any edits that were lost, then open `file`, or the welcome."""

    def begin() -> None:
        if file is None:
            welcome(desk)
        elif file.exists():
            open_file(desk, file, preview=False)
        else:
            files.new_session(desk, str(file))

    def concerns(recovery: Recovery) -> bool:
        if file is None:
            return True
        if recovery.source_path is None:
            return not (file.suffix == files.SESSION_SUFFIX and file.exists())
        return recovery.source_path.resolve() == file.resolve()

    def import_too() -> None:
        if file and file.suffix.lower() != files.SESSION_SUFFIX:
            open_file(desk, file)

    lost = next(filter(concerns, find_recoveries()), None)
    desk.do(partial(_offer_recovery, desk, lost, begin, import_too) if lost else begin)
