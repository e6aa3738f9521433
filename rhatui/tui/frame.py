"""One frame of the whole terminal: the bars, the page's panes, and whatever lies over them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from textual.geometry import Region

from rhatui.session.fields import rejections
from rhatui.tui.canvas import Canvas
from rhatui.tui.desk import Desk
from rhatui.tui.keyboard import key_label
from rhatui.tui.page import BORDER
from rhatui.tui.screens import SCREENS
from rhatui.tui.store import place_words
from rhatui.tui.widgets.panel import Panel
from rhatui.units import counted

SMALLEST = (60, 16)
PROGRESS_CELLS = 20
ALWAYS_SHOWN = ("?", "^P")
FOR_PLOTS = ("ctrl+g", "ctrl+f")
ARROWS_SPELT = {"←→": "Left/Right", "↑↓": "Up/Down"}


class Key(NamedTuple):
    key: str
    label: str
    click: Callable[[], object] | None = None


class View(NamedTuple):
    """A canvas in its place. Later views lie over earlier ones; a panel's has a border."""

    region: Region
    canvas: Canvas
    look: str
    panel: Panel | None = None


def _tabs(desk: Desk, canvas: Canvas) -> None:
    canvas.new_line()
    for number, name in enumerate(SCREENS, 1):
        here = name == desk.screen_name
        label = name if here or canvas.width >= 76 else name[:3]
        canvas.put(f" {number} {label} ", "cursor" if here else "", partial(desk.go, name))


def _pages(desk: Desk, canvas: Canvas) -> None:
    canvas.new_line()
    for page in desk.screen.pages if desk.screen_name else ():
        here = page is desk.page
        text = f"[{page.title}]" if here else f" {page.title} "
        canvas.put(
            text, "heading" if here else "dim", partial(desk.go, desk.screen_name, page.title)
        )
    if desk.screen_name:
        canvas.put(" ^T", "bold", desk.turn_page)
    name = desk.store.loaded.path.name if desk.store.loaded else desk.store.name
    unsaved = " *unsaved " if desk.store.unsaved else " "
    if canvas.room > len(unsaved) + 4:
        canvas.put(canvas.cell(f" {name}", canvas.room - len(unsaved), right=True), "dim")
    canvas.put(canvas.cell(unsaved, canvas.room, right=True), "warning")


def _tip(desk: Desk, canvas: Canvas) -> None:
    text, ink = desk.panel.tip() if desk.dialogs or desk.screen_name else ("", "")
    canvas.new_line((canvas.cell(f" {text}", canvas.width), ink))


def _status(desk: Desk, canvas: Canvas) -> None:
    if not desk.screen_name:
        canvas.new_line((" Radiation hardness assurance, offline", "dim"))
        return
    store = desk.store
    focus, outcome = store.focus, desk.screen.headline()
    words = {"done": outcome.value, "pending": "computing…", "cancelled": "cancelled"}
    headline = canvas.clean(words.get(outcome.state, "no result yet"))
    bad = sum(1 for record in (focus.part, focus.typed_mission) for _ in rejections(record))
    flag = f" ! {counted(bad, 'bad value')}" if bad else ""
    part = focus.part.name + f" / {focus.effect.name}" * bool(focus.part.effects)
    place = "other mission: " * (store.cursor.mission != "mission") + place_words(focus)
    texts = [canvas.clean(part if store.session.parts else "no part"), canvas.clean(place)]
    room = canvas.width - len(headline) - len(flag) - 7
    widths = [min(len(texts[0]), max(room - len(texts[1]), room // 2))]
    widths.append(min(len(texts[1]), room - widths[0]))
    bar = " | " if canvas.plain else " │ "
    canvas.new_line((" ", ""))
    for text, width in zip(texts, widths, strict=True):
        canvas.put(canvas.cell(text, width))
        canvas.put(bar, "dim")
    canvas.put(canvas.cell(headline, min(len(headline), canvas.room - len(flag))), "bold")
    canvas.put(flag, "error")


def _footer(desk: Desk, canvas: Canvas) -> None:
    """The keys of the moment, for as long as there is room; help and the menu always."""
    keys = [Key(*hint) for hint in desk.panel.hints()] if desk.dialogs or desk.screen_name else []
    if desk.task:
        keys = []
    elif not desk.screen_name:
        keys[2:] = [Key("F1-F8", "Screens"), Key("^Q", "Quit")]
    elif not (desk.dialogs or desk.panel.editing):
        keys += [
            Key(key_label(action.keys[0]), action.label, partial(desk.perform, action))
            for action in desk.actions()
            if action.label and (desk.page.plots or action.keys[0] not in FOR_PLOTS)
        ]
    canvas.new_line()
    kept = sum(len(each.key + each.label) + 3 for each in keys if each.key in ALWAYS_SHOWN)
    for key, label, click in keys:
        name = ARROWS_SPELT.get(key, key) if canvas.plain else key
        if key in ALWAYS_SHOWN or canvas.room - kept >= len(name + label) + 3:
            canvas.put(f" {name}", "heading", click)
            canvas.put(f" {label} ", "", click)


def _pane(desk: Desk, panel: Panel, region: Region, focused: bool) -> View:
    canvas = Canvas(region.width - BORDER, region.height - BORDER, desk.plain, focused)
    panel.draw(canvas)
    # An ASCII border has no heavier form to show the focus.
    title = "> " * (desk.plain and focused) + canvas.title
    canvas.title, canvas.note = (
        canvas.cell(text, canvas.width - 4).rstrip() for text in (title, canvas.note)
    )
    return View(region, canvas, "focused" if focused else "pane", panel)


def _dialog(desk: Desk, body: Region) -> View:
    dialog = desk.dialogs[-1]
    width = min(body.width - 2, dialog.widest)
    roomiest = Canvas(width - BORDER, body.height - BORDER, desk.plain)
    height = min(dialog.height_for(roomiest) + BORDER, body.height)
    corner = ((body.width - width) // 2, body.y + (body.height - height) // 3)
    return _pane(desk, dialog, Region(*corner, width, height), True)._replace(look="dialog")


def _message(desk: Desk, body: Region) -> Iterator[View]:
    text, ink = desk.message
    if task := desk.task:
        done = round((task.share or 0) * PROGRESS_CELLS)
        bar = f" [{'#' * done:.<{PROGRESS_CELLS}}]" * (task.share is not None)
        text, ink = f"{task.label}…{bar}{'  ^C cancels.' * task.cancellable}", ""
    if text:
        canvas = Canvas(body.width, body.height // 2, desk.plain)
        canvas.paragraph("! " * (ink == "error") + text, f"cursor {ink}")
        del canvas.lines[canvas.height :]
        canvas.lines = [
            [(canvas.cell(line[0][0], body.width), line[0][1])] for line in canvas.lines
        ]
        height = len(canvas.lines)
        yield View(Region(0, body.bottom + 1 - height, body.width, height), canvas, "message")


def views(desk: Desk, width: int, height: int) -> list[View]:
    if width < SMALLEST[0] or height < SMALLEST[1]:
        canvas = Canvas(width, height, desk.plain)
        canvas.paragraph("The terminal is too small: 80 by 24 is best. ^S saves, ^Q quits.")
        return [View(Region(0, 0, width, height), canvas, "line")]
    body = Region(0, 2, width, height - 5)
    found = []
    with desk.jobs.frame():
        if desk.screen_name:
            page = desk.page
            placed = page.arranged(body)
            if desk.zoomed:
                zoomed = page.plots[0] if page.plots and not page.focused.wide else page.focused
                placed = [(page.focused if page.focused in page.results else zoomed, body)]
            for panel, region in placed:
                found.append(_pane(desk, panel, region, panel is desk.panel))
        bars = (
            (0, _tabs),
            (1, _pages),
            (height - 3, _tip),
            (height - 2, _status),
            (height - 1, _footer),
        )
        for row, draw in bars:
            canvas = Canvas(width, 1, desk.plain)
            draw(desk, canvas)
            look = "bar" if draw in (_tabs, _status) else "line"
            found.append(View(Region(0, row, width, 1), canvas, look))
        if desk.dialogs:
            found.append(_dialog(desk, body))
    return [*found, *_message(desk, body)]
