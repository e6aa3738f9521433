"""Results out of the app: a plot, the report, the clipboard, a text file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from rhatui.errors import InputError
from rhatui.report.blocks import Block, Heading, Paragraph
from rhatui.report.text import as_text
from rhatui.session.atomic import write_atomically
from rhatui.tui.desk import Desk
from rhatui.tui.flows.files import confirm_overwrite
from rhatui.tui.jobs import Task
from rhatui.tui.store import place_words
from rhatui.tui.widgets.dialogs import Document, Prompt
from rhatui.tui.widgets.picker import typed_path
from rhatui.units import counted


def _ask_and_write(
    desk: Desk, title: str, name: str, about: str, write: Callable[[Path, Task], Sequence[Path]]
) -> None:
    def written(paths: Sequence[Path]) -> None:
        names = " and ".join(map(str, paths))
        many = f"{counted(len(paths), 'file')} in {paths[0].parent}"
        desk.say(f"Wrote {names if len(paths) <= 2 else many}")

    def named(text: str) -> None:
        path = typed_path(text)
        if not path.name:
            raise InputError("Nothing was written: a file needs a name.")
        work = partial(desk.run, f"Writing {path}", partial(write, path), written)
        confirm_overwrite(desk, path, work)

    desk.open(Prompt(desk, title, named, name, [Paragraph(about)]))


def _stem(desk: Desk) -> str:
    store = desk.store
    return store.loaded.path.stem if store.loaded else Path(store.name).stem or "rhatui"


def save_plot(desk: Desk) -> None:
    figure = desk.page.plots[0].outcome().value if desk.page.plots else None
    if figure is None or isinstance(figure, Exception):
        raise InputError("There is no plot here to save.")
    # Out of the app, a plot must say for itself what it is of.
    focus = desk.store.focus
    about_effect = desk.screen_name in ("Data", "Fit", "Rate")
    subject = [focus.part.name + f", {focus.effect.name}" * about_effect] * (
        desk.screen_name != "Environment"
    )
    subject += [place_words(focus)] * (desk.screen_name not in ("Data", "Fit", "ATLAS"))
    figure = replace(figure, title=f"{figure.title} ({'; '.join(subject)})")

    def write(path: Path, _: Task) -> list[Path]:
        from rhatui.figures.image import save_png
        from rhatui.figures.numbers import save_csv

        path = path if path.suffix.lower() == ".png" else path.with_name(f"{path.name}.png")
        # The double suffix keeps a plot named after a log from replacing that log.
        numbers = path.with_name(f"{path.name}.csv")
        save_png(figure, path)
        save_csv(figure, numbers)
        return [path, numbers]

    about = "A PNG for print, with its numbers beside it as CSV."
    _ask_and_write(desk, "Save this plot as", f"{_stem(desk)}-{figure.name}.png", about, write)


def save_report(desk: Desk, suffix: str) -> None:
    session = desk.store.session

    def write(path: Path, task: Task) -> list[Path]:
        from rhatui.report.write import write_report

        return write_report(session, path, task.progress)

    about = "End the name in .pdf or .txt, or name a folder for every plot as PNG and CSV."
    _ask_and_write(desk, "Write the report as", f"{_stem(desk)}-report{suffix}", about, write)


def _with_results(desk: Desk, then: Callable[[list[Block]], object]) -> None:
    """This page's results in full, worked out in the background."""
    panels = desk.page.results

    def gather(_: Task) -> list[Block]:
        blocks: list[Block] = []
        for panel in panels:
            outcome = panel.outcome()
            blocks += [Heading(panel.title)] * (len(panels) > 1)
            done = outcome.state == "done"
            blocks += outcome.value.in_full() if done else [Paragraph(outcome.message)]
        return blocks

    desk.run("Working out the details", gather, then)


def explain(desk: Desk) -> None:
    title = f"{desk.screen_name}: {desk.page.title}"
    _with_results(desk, lambda blocks: desk.open(Document(desk, title, blocks)))


def copy_results(desk: Desk) -> None:
    def copy(blocks: list[Block]) -> None:
        desk.clipboard = as_text(blocks)
        desk.say(
            "Sent to your terminal's clipboard. If it ignores that (PuTTY does, and tmux "
            "without set-clipboard on), use ^P, Save these results."
        )

    _with_results(desk, copy)


def save_results(desk: Desk) -> None:
    def offer(blocks: list[Block]) -> None:
        def write(path: Path, _: Task) -> list[Path]:
            write_atomically(path, as_text(blocks).encode())
            return [path]

        name = f"{_stem(desk)}-{desk.screen_name.lower()}.txt"
        _ask_and_write(desk, "Save these results as", name, "Plain text, in UTF-8.", write)

    _with_results(desk, offer)
