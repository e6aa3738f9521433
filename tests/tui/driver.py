"""The whole interface without a terminal: keys in, the screen's text out."""

import time

from rhatui.tui.desk import Desk
from rhatui.tui.flows.common import equip
from rhatui.tui.flows.start import start
from rhatui.tui.frame import views
from tests.terminal import COMPUTING

NAMED = {
    *("enter", "tab", "shift+tab", "escape", "delete", "backspace", "insert"),
    *("up", "down", "left", "right", "home", "end", "pageup", "pagedown"),
    *(f"f{number}" for number in range(1, 11)),
}


class Driver:
    def __init__(self, file=None, size=(80, 24)):
        self.desk, self.size = Desk(), size
        self.desk.theme_names = ("dark", "light")
        equip(self.desk)
        start(self.desk, file)
        self.finish_tasks()

    @property
    def session(self):
        return self.desk.store.session

    @property
    def focus(self):
        return self.desk.store.focus

    def finish_tasks(self):
        while self.desk.task:
            self.desk.task.finished(None)
            self.desk.catch_up()

    def press(self, *keys):
        """Named keys, `^S`, and any other text typed out, with no frame between them."""
        for key in keys:
            if key in NAMED or (len(key) == 2 and key[0] == "^"):
                self.desk.press(key.lower().replace("^", "ctrl+"))
            else:
                for character in key:
                    self.desk.press(character)
        self.finish_tasks()
        return self

    def paste(self, text):
        self.desk.paste(text)
        self.finish_tasks()
        return self

    def command(self, words):
        return self.press("^P", words, "enter")

    def frame(self):
        """One frame as it comes, which may still be computing."""
        width, height = self.size
        rows = [[" "] * width for _ in range(height)]
        for view in views(self.desk, width, height):
            x, y, across, down = view.region
            texts = ["".join(text for text, _ in line) for line in view.canvas.lines]
            if view.panel:
                texts += [""] * (down - 2 - len(texts))
                texts = [view.canvas.title, *(f" {text}" for text in texts), view.canvas.note]
            for row, text in zip(range(y, y + down), texts, strict=False):
                rows[row][x : x + across] = text[:across].ljust(across)
        return "\n".join("".join(row).rstrip() for row in rows)

    @property
    def text(self):
        deadline = time.monotonic() + 60
        while COMPUTING.search(text := self.frame()):
            assert time.monotonic() < deadline, text
            time.sleep(0.005)
        assert "fault of the program" not in text, text
        return text

    def explained(self):
        """What ^E shows, on one line."""
        size, self.size = self.size, (140, 400)
        text = " ".join(self.press("^E").text.split())
        self.size = size
        self.press("escape")
        return text

    def click(self, text):
        row, line = next(each for each in enumerate(self.text.splitlines()) if text in each[1])
        x = line.index(text)
        view = [each for each in views(self.desk, *self.size) if (x, row) in each.region][-1]
        border = bool(view.panel)
        target = view.canvas.target_at(x - view.region.x - border, row - view.region.y - border)
        self.desk.click(view.panel, target)
        return self
