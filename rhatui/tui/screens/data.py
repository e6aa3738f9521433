"""Data: what was measured."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from msgspec.structs import replace

from rhatui.analysis.see.proton import proton_curve
from rhatui.analysis.see.proton_points import proton_points
from rhatui.analysis.see.runs import run_point, usable_runs
from rhatui.errors import InputError
from rhatui.figures.curve import group_columns, sigma_figure
from rhatui.figures.proton import effect_proton_figure
from rhatui.figures.spec import Figure
from rhatui.report.sections.curve import fit_summary, runs_table, sigma_words
from rhatui.report.sections.proton import proton_details, proton_sigma_words, proton_summary
from rhatui.session.fields import with_value
from rhatui.session.record import Record
from rhatui.session.see import Effect, ProtonRun, Run
from rhatui.tui.actions import Action
from rhatui.tui.desk import Desk
from rhatui.tui.flows.choosing import append_effect
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.shared import curve_of, effect_path, form, help_text, rate_headline, rate_of
from rhatui.tui.store import Focus
from rhatui.tui.widgets.dialogs import Item, Menu
from rhatui.tui.widgets.grid import Grid
from rhatui.tui.widgets.results import Plot, Shown, plots
from rhatui.tui.widgets.sheet import Derived, RecordSheet
from rhatui.units import as_typed, counted, figures

HELP = """\
# What was measured?

Each row is one run: its LET in MeV·cm²/mg, the events counted, and the fluence in ions/cm². Type
with Tab and Enter, paste rows from a spreadsheet, or import a log with ^O. A paste with headers
is previewed as a file is. A bad cell is marked with ! and its run left out; the rest still count.

σ is events/fluence, with the exact two-sided 95 % Poisson interval. A run with no events gives
an upper limit of 3.69/fluence, and counts in the fit: keep it. A run marked x is excluded, and
one marked - is outside the filter.

At a tilt θ the effective LET is LET/cos θ and the effective fluence is fluence·cos θ, unless the
log has them corrected already. Tilt, and a σ given without counts, are the last columns until a
run uses them.

Measured proton runs, on the next page, replace Edmonds' bound in the rate."""

ION_HINT = "Type LET, Tab, events, Tab, fluence, Enter. Or paste rows, or import a log with ^O."
MOST_GROUPS = 50


class _RunSheet(RecordSheet):
    """Runs with the cross-section of each that counts. One that does not is marked."""

    def __init__(self, desk: Desk, key: str, kind: type[Record], keys: str, optional: str) -> None:
        derived = Derived(("σ, cm²", "95 % interval", *["Eff. LET"] * (kind is Run)), self._texts)
        path = effect_path(desk, key)
        super().__init__(desk.store, path, kind, keys.split(), optional.split(), derived)
        self._points = lru_cache(maxsize=1)(_ion_points if kind is Run else _proton_points)

    def _texts(self, row: int) -> Sequence[str]:
        run = self.items()[row]
        if isinstance(run, Run):
            point = run_point(run)
            return (*sigma_words(point), figures(point.let)) if point else ()
        found = self._points(self.store.focus.effect).get(row + 1)
        if found is None:
            return ()
        sigma, interval = proton_sigma_words(found)
        return (sigma, interval) if found.events else (sigma,)

    def mark(self, row: int) -> str:
        effect = self.store.focus.effect
        run = self.items()[row]
        left_out = effect.where and not (run.excluded or run.rejected)
        return "-" if left_out and row + 1 not in self._points(effect) else super().mark(row)

    def remark(self) -> str:
        effect = self.store.focus.effect
        per_bit = effect.per_bit if self.path()[-1] == "runs" else effect.proton_per_bit
        remarks = [f"{name} = {value}" for name, value in effect.where] + ["per bit"] * per_bit
        return f" ({', '.join(remarks)})" if remarks else ""


def _ion_points(effect: Effect) -> dict[int, Any]:
    return {point.number: point for point in usable_runs(effect).points}


def _proton_points(effect: Effect) -> dict[int, Any]:
    try:
        found = proton_points(effect)
    except InputError:
        return {}
    return {point.number: point for point in found.runs} if found else {}


def _label_values(effect: Effect) -> dict[str, list[str]]:
    """Each of the log's other columns, with its distinct values."""
    found: dict[str, dict[str, None]] = {}
    for labels in [run.labels for run in effect.runs] + [run.labels for run in effect.proton_runs]:
        for name, value in labels:
            found.setdefault(name, {})[value] = None
    if any(run.tilt_deg for run in effect.runs):
        found["tilt_deg"] = dict.fromkeys(as_typed(run.tilt_deg) for run in effect.runs)
    if not found:
        raise InputError("These runs have no other columns.")
    return {name: list(values) for name, values in found.items()}


def _filter(desk: Desk) -> None:
    store, where = desk.store, dict(desk.store.focus.effect.where)
    choose = partial(store.change, store.effect_path)
    items = [Item("All runs", partial(choose, where=None))] + [
        Item(f"{name} = {value}", partial(choose, where=where | {name: value}))
        for name, values in _label_values(store.focus.effect).items()
        if 1 < len(values) <= MOST_GROUPS
        for value in values
    ]
    desk.open(Menu(desk, "Use only the runs with", items, search=True))


def _by_column(desk: Desk, title: str, then: Callable[[Desk, str], object]) -> None:
    items = [
        Item(name, partial(then, desk, name), ", ".join(values[:8]))
        for name, values in _label_values(desk.store.focus.effect).items()
    ]
    desk.open(Menu(desk, title, items, search=True))


def _split(desk: Desk, column: str) -> None:
    store, effect = desk.store, desk.store.focus.effect
    values = _label_values(effect)[column]
    if not 1 < len(values) <= MOST_GROUPS:
        raise InputError(f"{column} has {counted(len(values), 'value')}: that makes no groups.")
    groups = [
        with_value(
            replace(effect, name=f"{effect.name} {value}"),
            "where",
            {**dict(effect.where), column: value},
        )
        for value in values
    ]
    effects, at = store.focus.part.effects, store.cursor.effect
    store.change(store.part_path, effects=(*effects[:at], *groups, *effects[at + 1 :]))
    desk.say(
        f"Made {counted(len(groups), 'effect')}; ^L goes between them. The board adds them up."
    )


def _count_column(desk: Desk, column: str) -> None:
    """The same runs as a new effect, with another column's counts."""

    def recounted(run: Run) -> Run:
        text = dict(run.labels).get(column, "")
        return with_value(
            run, "events", int(text) if text.isdecimal() else text or None, keep_bad=True
        )

    runs = tuple(map(recounted, desk.store.focus.effect.runs))
    append_effect(desk.store, Effect(name=column, runs=runs, where=desk.store.focus.effect.where))


def _toggle_effective(desk: Desk, key: str, what: str) -> None:
    runs = desk.store.focus.effect.runs
    if not any(run.tilt_deg for run in runs):
        raise InputError("No run is tilted.")
    now = not any(getattr(run, key) for run in runs if run.tilt_deg)
    desk.store.change(desk.store.effect_path, runs=[with_value(run, key, now) for run in runs])
    desk.say(f"{what} is taken as {'already effective' if now else 'raw, and corrected for tilt'}.")


def _curve_shown(focus: Focus) -> Shown:
    curve = curve_of(focus)
    return Shown(fit_summary(curve), curve.warnings, curve.assumptions, partial(runs_table, curve))


def _grouped_figure(focus: Focus) -> Figure | None:
    """By the column that differs most among runs at one LET, since that can explain scatter."""
    curve = curve_of(focus)

    def spread(column: str) -> int:
        return len({(point.let, dict(point.labels).get(column)) for point in curve.points})

    return sigma_figure(curve, max(group_columns(curve), key=spread, default=None))


def _protons(focus: Focus) -> Shown:
    curve = proton_curve(focus.effect)
    if curve is None:
        raise InputError("there are no proton runs, so the rate counts Edmonds' bound.")
    details = partial(proton_details, curve)
    return Shown(proton_summary(curve), curve.warnings, curve.assumptions, details)


def protons_figure(focus: Focus) -> Figure | None:
    return effect_proton_figure(rate_of(focus))


def build(desk: Desk) -> Screen:
    effective = partial(_toggle_effective, desk)
    filtering = Action("Filter the runs by a column", partial(_filter, desk), ("ctrl+w",), "Where")
    runs = _RunSheet(desk, "runs", Run, "let events fluence_per_cm2", "tilt_deg sigma_cm2")
    ions = Page(
        desk,
        "Ion runs",
        [Grid(desk, "Heavy-ion runs", runs, ION_HINT)],
        _curve_shown,
        [
            *plots(curve_of, sigma_figure),
            Plot(_grouped_figure, lambda focus: any(run.labels for run in focus.effect.runs[:1])),
        ],
        actions=[
            filtering,
            Action(
                "Group: an effect for each value of a column",
                partial(_by_column, desk, "Group by", _split),
            ),
            Action(
                "Count another column, as a new effect",
                partial(_by_column, desk, "Events in", _count_column),
            ),
            Action(
                "Tilt: LET is raw, or already effective",
                partial(effective, "let_is_effective", "LET"),
            ),
            Action(
                "Tilt: fluence is raw, or already effective",
                partial(effective, "fluence_is_effective", "Fluence"),
            ),
        ],
        imports="beam_log",
    )
    keys = "energy_mev events fluence_per_cm2"
    sheet = _RunSheet(desk, "proton_runs", ProtonRun, keys, "sigma_cm2 bits")
    options = form(desk, "Curve", effect_path(desk), "proton_model", "proton_per_bit", "bits")
    protons = Page(
        desk,
        "Proton runs",
        [Grid(desk, "Proton runs", sheet), options],
        _protons,
        [Plot(protons_figure)],
        actions=[filtering],
        imports="proton_log",
    )
    return Screen([ions, protons], rate_headline(desk), help_text(HELP))
