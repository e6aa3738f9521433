"""The state of the interface, and where each key goes.

A key is dealt with in full before the next is looked at. Textual's own focus and bindings work
through message queues, where keys that arrive together can overtake a change of focus.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from rhatui.errors import InputError
from rhatui.report.blocks import Paragraph
from rhatui.tui.actions import Action
from rhatui.tui.autosave import Keeper
from rhatui.tui.jobs import Jobs, Task
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens import SCREENS, load_all
from rhatui.tui.store import Store
from rhatui.tui.widgets.dialogs import Dialog, Item, Menu
from rhatui.tui.widgets.panel import Panel

T = TypeVar("T")
# A task this quick shows no progress.
TASK_PATIENCE_S = 0.08
SCREEN_KEYS = {
    key: name for number, name in enumerate(SCREENS, 1) for key in (f"{number}", f"f{number}")
}
SWEEP_KEYS = ("left", "right", "pageup", "pagedown")


def _with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


class Desk:
    """`wake` asks for a new frame, from any thread."""

    def __init__(self, wake: Callable[[], object] = lambda: None) -> None:
        self.wake = wake
        self.jobs = Jobs(wake)
        self.store = Store()
        self.keeper = Keeper(self.store, self._complain)
        self.store.on_change = self.keeper.soon

        self.plain = False
        self.theme = "dark"
        self.theme_names: Sequence[str] = ()
        self.clipboard: str | None = None
        self.finished = False

        # Actions that work on every screen, and what takes a paste that no panel wants.
        self.common_actions: Sequence[Action] = ()
        self.import_text: Callable[[str], object] = lambda text: None
        self.last_import: Callable[[], object] = partial(self.say, "Nothing has been imported.")

        self.screen_name = ""
        self._screens: dict[str, Screen] = {}
        self._page_numbers: dict[str, int] = {}
        self.dialogs: list[Dialog] = []
        self.message = ("", "")
        self.zoomed = False
        self._digits_kept = False
        self._last_key = ""

        self.task: Task | None = None
        self._after_task: tuple[Callable[[Any], object], Callable[[InputError], object]]
        self._typed_ahead: deque[Callable[[], object]] = deque()

    # Where the user is

    def screen_named(self, name: str) -> Screen:
        if name not in self._screens:
            self._screens[name] = load_all()[name].build(self)
        return self._screens[name]

    @property
    def screen(self) -> Screen:
        return self.screen_named(self.screen_name or "Data")

    @property
    def page(self) -> Page:
        return self.screen.pages[self._page_numbers.get(self.screen_name, 0)]

    @property
    def panel(self) -> Panel:
        """The one that has the keys."""
        return self.dialogs[-1] if self.dialogs else self.page.focused

    @property
    def keeps_digits(self) -> bool:
        return self.panel.takes_digits and (self._digits_kept or bool(self.dialogs))

    @property
    def cursor_ink(self) -> str:
        return "cursor" if self._digits_kept else "resting"

    def go(self, screen: str, page: str = "", typing: bool = True) -> None:
        """With `typing`, a field or grid there takes digits at once."""
        self.commit()
        self.dialogs.clear()
        self.screen_name, self.zoomed, self._digits_kept = screen, False, typing
        if page:
            titles = [each.title for each in self.screen.pages]
            self._page_numbers[screen] = titles.index(page)

    def turn_page(self) -> None:
        pages = self.screen.pages
        following = pages[(pages.index(self.page) + 1) % len(pages)]
        self.go(self.screen_name, following.title, self._digits_kept)

    def focus(self, panel: Panel) -> None:
        if panel in self.page.panels:
            self._digits_kept = True
            if panel is not self.page.focused:
                self.commit()
                self.page.focused = panel

    def commit(self) -> None:
        if self.screen_name:
            self.page.focused.commit()

    # Dialogs, messages and tasks

    def open(self, dialog: Dialog, dismissed: Callable[[], object] | None = None) -> None:
        dialog.dismissed = dismissed or dialog.dismissed
        self.dialogs.append(dialog)

    def close(self, dialog: Dialog) -> None:
        self.dialogs.remove(dialog)

    def dismiss(self, count: int) -> None:
        for _ in range(count):
            self.dialogs.pop().dismissed()

    def ask(
        self, question: str, items: Sequence[Item], dismissed: Callable[[], object] | None = None
    ) -> None:
        self.open(Menu(self, "Question", items, [Paragraph(question)]), dismissed)

    def say(self, text: str, ink: str = "") -> None:
        """Shown until the next key."""
        self.message = (text, ink)

    def refuse(self, error: InputError) -> None:
        self.say(str(error), "error")

    def _complain(self, text: str) -> None:
        self.say(text, "error")
        self.wake()

    def run(
        self,
        label: str,
        work: Callable[[Task], T],
        then: Callable[[T], object],
        refused: Callable[[InputError], object] | None = None,
        cancellable: bool = True,
    ) -> None:
        """Do `work` in the background. Keys wait their turn until `then` has had its result."""
        self.task, self._after_task = Task(label, work, self.wake), (then, refused or self.refuse)
        self.task.cancellable = cancellable
        if self.task.finished(TASK_PATIENCE_S):
            self._end_task(self.task)

    def _end_task(self, task: Task) -> None:
        self.task, (then, refused) = None, self._after_task
        if task.outcome.state == "fault":
            self.say(task.outcome.message, "error")
        else:
            (then if task.outcome.state == "done" else refused)(task.outcome.value)

    def catch_up(self) -> None:
        """Finish a task that has ended, and go on with what was typed meanwhile."""
        while not self.finished and (self.task.finished() if self.task else self._typed_ahead):
            try:
                if self.task:
                    self._end_task(self.task)
                else:
                    self._typed_ahead.popleft()()
            except InputError as error:
                self.refuse(error)
            if not (self.screen_name or self.dialogs or self.task or self.finished):
                self.go("Data")

    def do(self, work: Callable[[], object]) -> None:
        """Anything that the user asks for goes through here, in order."""
        self._typed_ahead.append(work)
        self.catch_up()

    # Keys

    def actions(self) -> list[Action]:
        return [*self.page.focused.actions(), *self.page.actions, *self.common_actions]

    def press(self, key: str) -> None:
        # A paste that arrives as keys may end its lines with both.
        follows_enter, self._last_key = self._last_key == "enter", key
        if key == "ctrl+j" and follows_enter:
            return
        if key == "ctrl+c" and self.task and self.task.cancellable:
            self.task.cancelled, self.task = True, None
            self._typed_ahead.clear()
            self.do(partial(self.say, "Cancelled."))
        else:
            self.do(partial(self._key, "enter" if key == "ctrl+j" else key))

    def _key(self, key: str) -> None:
        self.say("")
        if key not in SWEEP_KEYS:
            self.store.end_sweep()
        is_digit = key.isdigit()
        if key in SCREEN_KEYS and not (is_digit and self.keeps_digits):
            self.dismiss(len(self.dialogs))
            self._typed_ahead.appendleft(partial(self.go, SCREEN_KEYS[key], typing=not is_digit))
        elif self.dialogs:
            self._dialog_key(self.dialogs[-1], key)
        elif self.panel.key(key):
            self._digits_kept = True
        elif key == "escape":
            self._digits_kept = self.zoomed = False
        elif key in ("tab", "shift+tab"):
            panels = self.page.panels
            step = 1 if key == "tab" else -1
            self.focus(panels[(panels.index(self.panel) + step) % len(panels)])
        else:
            self._act(key, self.actions())

    def _dialog_key(self, dialog: Dialog, key: str) -> None:
        if key in ("escape", "ctrl+c"):
            self.dismiss(1)
        elif not dialog.key(key) and (key in ("ctrl+q", "ctrl+o") or not self.screen_name):
            self._act(key, self.common_actions)

    def _act(self, key: str, actions: Sequence[Action]) -> None:
        action = next((each for each in actions if key in each.keys), None)
        if action:
            self.perform(action)

    def perform(self, action: Action) -> None:
        self.commit()
        self.dialogs.clear()
        action.run()

    def paste(self, text: str) -> None:
        self.do(partial(self._paste, _with_newlines(text)))

    def burst(self, text: str) -> None:
        """A grid takes bare rows as the keys that they may well be. Elsewhere they are a paste."""

        def take() -> None:
            if not self.panel.types_rows(lines):
                self._paste(lines)
                return
            keys = ({"\t": "tab", "\n": "enter"}.get(each, each) for each in reversed(lines))
            self._typed_ahead.extendleft(partial(self._key, key) for key in keys)

        lines = _with_newlines(text)
        self.do(take)

    def _paste(self, text: str) -> None:
        self.say("")
        if text.strip() and self.panel.paste(text):
            self._digits_kept = True
        elif text.strip():
            self.commit()
            self.dialogs.clear()
            self.import_text(text)

    def click(self, panel: Panel | None, target: Callable[[], object] | None) -> None:
        """A click is about what was on the screen, so it does not wait behind a task."""
        if self.task:
            return
        self.say("")
        if self.dialogs and panel is not self.dialogs[-1]:
            self.do(partial(self.dismiss, len(self.dialogs)))
            if target and not panel:
                self.do(target)
            return
        if panel and not self.dialogs:
            self.focus(panel)
        if target:
            self.do(target)

    def scroll(self, panel: Panel, keys: Sequence[str]) -> None:
        if not self.task and (panel is self.panel or not self.dialogs):
            for key in keys:
                self.do(partial(panel.key, key))
