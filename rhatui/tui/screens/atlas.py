"""ATLAS: whether a part meets the criteria at its place in the detector."""

from collections.abc import Sequence
from functools import partial

from rhatui.analysis.atlas.criteria import AtlasResult, check_atlas
from rhatui.analysis.atlas.locations import search_locations
from rhatui.analysis.verdict import OUTCOME_WORDS
from rhatui.errors import InputError
from rhatui.figures.atlas import criteria_figure
from rhatui.report.sections.atlas import atlas_details, atlas_summary, devices_table, factors_table
from rhatui.session.atlas import AtlasLocation, AtlasRun
from rhatui.tui.actions import Action
from rhatui.tui.canvas import Canvas
from rhatui.tui.desk import Desk
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.shared import form, headline, help_text, part_path
from rhatui.tui.store import Focus
from rhatui.tui.widgets.editor import Editor
from rhatui.tui.widgets.grid import Grid
from rhatui.tui.widgets.panel import Panel, Position, more
from rhatui.tui.widgets.results import Plot, Shown
from rhatui.tui.widgets.sheet import RecordSheet
from rhatui.units import figures

HELP = """\
# Does it meet the criteria at this location?

The ATLAS policy multiplies each location's simulated ten-year level by three safety factors: for
the simulation, for low dose rate, and for the lot. A part must stand that dose and that
displacement fluence. Type to search the locations, and choose one with Enter.

The foreseen event rate is events/fluence × level/1e8 s × SFsim, for the worst device tested, and
must be under your limit for soft, hard and destructive events. No events is not a rate of zero:
the upper limit is judged, and the result gives the fluence still needed. Any destructive event
fails the part unless you record a proven protection.

Every factor can be overridden, and ^O imports an updated table of levels."""

HINT = "On the Location page, type to search, and choose with Enter."


class _Locations(Panel):
    """A list with a search field above it."""

    takes_digits = True

    def __init__(self, desk: Desk) -> None:
        self._desk, self._search, self._position = desk, Editor(), Position()

    def _found(self) -> Sequence[AtlasLocation]:
        return search_locations(self._search.text, self._desk.store.session.atlas_table)

    def _choose(self, place: AtlasLocation) -> None:
        store = self._desk.store
        store.change((*store.part_path, "atlas"), location=place.name)

    def key(self, key: str) -> bool:
        found = self._found()
        if key == "enter" and found:
            self._choose(found[self._position.within(len(found))])
            self._search.selected = bool(self._search.text)
        elif not self._position.move(key, len(found)):
            if key == "?" or not self._search.key(key):
                return False
            self._position.index = 0
        return True

    def paste(self, text: str) -> bool:
        if "\n" not in text.strip():
            self._search.insert(text.strip())
        return "\n" not in text.strip()

    def hints(self) -> Sequence[tuple[str, str]]:
        return [("Enter", "Choose"), ("Tab", "Next pane")]

    def wanted_height(self) -> int:
        return 14

    def draw(self, canvas: Canvas) -> None:
        found, atlas = self._found(), self._desk.store.focus.part.atlas
        canvas.new_line(("Search ", "dim"))
        if canvas.focused:
            self._search.draw(canvas, canvas.room)
        else:
            canvas.put(self._search.text)
        shown = self._position.window(len(found), canvas.height - 1)
        canvas.title, canvas.note = "Locations, with dose in 10 years", more(shown, len(found))
        for index in shown:
            place, at_cursor = found[index], canvas.focused and index == self._position.index
            chosen = atlas is not None and atlas.location == place.name
            name = canvas.cell(f"{'*' if chosen else ' '} {place.name}", canvas.width - 11)
            dose = canvas.cell(figures(place.tid_gy, "Gy"), 11, right=True)
            ink = self._desk.cursor_ink if at_cursor else "heading" * chosen
            canvas.new_line((name + dose, ink), click=partial(self._choose, place))


def _result(focus: Focus) -> AtlasResult:
    atlas = focus.part.atlas
    if not (atlas and atlas.location):
        raise InputError("no location is chosen yet.")
    return check_atlas(atlas, focus.atlas_table, focus.mission.confidence)


def _shown(focus: Focus) -> Shown:
    result = _result(focus)
    details = partial(atlas_details, result)
    return Shown(atlas_summary(result), result.warnings, result.assumptions, details)


def _factors_shown(focus: Focus) -> Shown:
    result = _result(focus)
    return Shown(factors_table(result), result.warnings, result.assumptions)


def _events_shown(focus: Focus) -> Shown:
    shown = _shown(focus)
    return shown._replace(summary=[*devices_table(_result(focus)), *shown.summary])


def _words(focus: Focus) -> str:
    result = _result(focus)
    assert result.location is not None
    return f"{result.location.name}: {OUTCOME_WORDS[result.verdict.outcome]}"


def build(desk: Desk) -> Screen:
    path = part_path(desk, "atlas")
    keys = ("kind", "device", "events", "fluence_per_cm2", "energy_mev")
    runs = RecordSheet(desk.store, part_path(desk, "atlas", "runs"), AtlasRun, keys)
    limits = (
        "max_soft_per_s",
        "max_hard_per_s",
        "max_destructive_per_s",
        "protection",
        "devices_tested",
    )
    factors = ("sf_sim_tid", "sf_sim_niel", "sf_sim_see", "sf_ldr", "sf_lot")
    bought = ("part", "lot", "aged")
    shipped = Action(
        "Use the policy's table of levels", partial(desk.store.change, (), atlas_table=None)
    )
    criteria = Plot(lambda focus: criteria_figure(_result(focus), focus.atlas_table))
    page = partial(Page, desk, hint=HINT)
    pages = [
        page(
            "Location",
            [_Locations(desk), form(desk, "The part", path, *bought)],
            _shown,
            actions=[shipped],
        ),
        page("Factors", [form(desk, "Factors", path, *bought, *factors)], _factors_shown),
        page(
            "Dose tests",
            [form(desk, "It stood", path, "tolerated_gy", "tolerated_n_per_cm2")],
            _shown,
            [criteria],
        ),
        page(
            "Event tests",
            [Grid(desk, "Proton runs", runs), form(desk, "Limits", path, *limits)],
            _events_shown,
            imports="atlas_runs",
        ),
    ]
    return Screen(pages, headline(desk, _words), help_text(HELP))
