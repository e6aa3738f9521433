"""The actions that work on every screen, with the palette and the help that list them."""

from collections.abc import Callable
from functools import partial

from rhatui.report.blocks import Block, Heading, Table
from rhatui.tui.actions import Action
from rhatui.tui.desk import Desk
from rhatui.tui.flows import choosing, exporting, files, start
from rhatui.tui.keyboard import key_label
from rhatui.tui.screens import SCREENS, load_all
from rhatui.tui.themes import remember_theme
from rhatui.tui.widgets.dialogs import Document, Item, Menu

MOVING = (
    ("F1 to F8", "The screens. So do 1 to 8, but a field or a grid keeps digits until Esc"),
    ("Tab", "The next pane. In a grid, the next cell: Esc, then Tab, leaves it"),
    ("Enter", "Edit the field or the cell; typing does too"),
    ("Left, Right", "Slide, or step through a field's choices"),
    ("Del", "Empty the cell, or return the field to its default"),
)


def keys_text(action: Action) -> str:
    return ", ".join(map(key_label, action.keys))


def _keys_table(actions: list[Action], *more: tuple[str, str]) -> Table:
    rows = [(keys_text(action) or "^P", action.title) for action in actions]
    return Table(("Key", "Does"), (*more, *rows), (0, 1))


def _help(desk: Desk) -> None:
    page = desk.page
    own = [action for panel in page.inputs for action in panel.actions()] + [*page.actions]
    blocks: list[Block] = [*desk.screen.help]
    if own:
        blocks += [Heading(f"Keys on the page {page.title}"), _keys_table(own)]
    blocks += [Heading("Keys everywhere (^ is Ctrl)"), _keys_table([*desk.common_actions], *MOVING)]
    desk.open(Document(desk, f"Help: {desk.screen_name or 'Data'}", blocks))


def _palette(desk: Desk) -> None:
    """Every action: this page's first, then the common ones, then those of every other page."""

    def there(screen: str, page: str, action: Action | None) -> None:
        desk.go(screen, page)
        if action:
            action.run()

    here = desk.actions() if desk.screen_name else desk.common_actions
    items = [Item(action.title, action.run, keys_text(action)) for action in here]
    for number, name in enumerate(SCREENS, 1):
        for page in desk.screen_named(name).pages:
            go = partial(there, name, page.title)
            items.append(Item(f"Go to {name}: {page.title}", partial(go, None), f"F{number}"))
            if page is not desk.page or not desk.screen_name:
                items += [Item(f"{name}: {each.title}", partial(go, each)) for each in page.actions]
    unique = {item.label: item for item in reversed(items)}
    items = [item for item in items if unique[item.label] is item]
    desk.open(Menu(desk, "Commands", items, search=True))


def _choose_theme(desk: Desk) -> None:
    def wear(name: str) -> None:
        desk.theme = name
        remember_theme(name)

    items = [Item(name, partial(wear, name)) for name in desk.theme_names]
    desk.open(Menu(desk, "Theme", items, search=True))


def _or_say(desk: Desk, work: Callable[[], bool], otherwise: str) -> Callable[[], object]:
    return lambda: None if work() else desk.say(otherwise)


def _next_plot(desk: Desk) -> None:
    if desk.page.plots:
        desk.page.plots[0].turn()


def _import_text(desk: Desk, text: str) -> None:
    load_all()
    from rhatui.tui.flows.importing import import_text

    import_text(desk, text)


def equip(desk: Desk) -> None:
    """Give the desk its common actions. Those with a label reach the footer in this order."""

    def toggle(name: str) -> Callable[[], None]:
        return lambda: setattr(desk, name, not getattr(desk, name))

    def action(
        title: str, work: Callable[[Desk], object], keys: str = "", label: str = ""
    ) -> Action:
        return Action(title, partial(work, desk), tuple(keys.split()), label)

    undo = _or_say(desk, desk.store.undo, "There is nothing to undo.")
    redo = _or_say(desk, desk.store.redo, "There is nothing to redo.")
    cancel = _or_say(desk, desk.jobs.toggle_cancel, "There is nothing to cancel. ^Q quits.")
    desk.import_text = partial(_import_text, desk)
    desk.common_actions = [
        action(
            "Explain: details, warnings and assumptions", exporting.explain, "ctrl+e", "Explain"
        ),
        action("Open a session, or import a file", start.pick_file, "ctrl+o", "Open"),
        action("Save the session", files.save, "ctrl+s", "Save"),
        action("Choose the part and effect", choosing.choose_part, "ctrl+l", "Part"),
        Action("Undo", undo, ("ctrl+z",), "Undo"),
        action("Quit", files.leave, "ctrl+q", "Quit"),
        Action("Redo", redo, ("ctrl+y",)),
        action("Next page of this screen", Desk.turn_page, "ctrl+t"),
        action("Next plot", _next_plot, "ctrl+n"),
        Action("Fill the screen with the plot or the pane", toggle("zoomed"), ("ctrl+f",), "Zoom"),
        action("Save this plot as PNG and CSV", exporting.save_plot, "ctrl+g", "PNG"),
        action("Report as PDF", partial(exporting.save_report, suffix=".pdf"), "ctrl+r", "Report"),
        action("Report as text", partial(exporting.save_report, suffix=".txt"), "f9"),
        action("Report's plots, in a folder", partial(exporting.save_report, suffix=""), "f10"),
        action("Copy these results", exporting.copy_results, "ctrl+k", "Copy"),
        action("Save these results as text", exporting.save_results),
        action("Save the session under another name", files.save_as),
        Action("Import the last file again, to preview or map it", lambda: desk.last_import()),
        action("New session", files.new_session),
        action("Samples, recent sessions and recovered edits", start.welcome),
        action("Add a part", choosing.add_part),
        action("Add an effect to this part", choosing.add_effect),
        action("Delete this effect", choosing.delete_effect),
        action("Unusable keys and values", choosing.review_unusable),
        action("Theme", _choose_theme),
        Action("ASCII only, on or off", toggle("plain")),
        Action("Cancel what is computing, or go on with it", cancel, ("ctrl+c",)),
        action("Help on this screen", _help, "?", "Help"),
        action("Command palette", _palette, "ctrl+p", "Menu"),
    ]
