"""Dose: how thick a shield, and how long a life."""

from dataclasses import replace
from functools import partial

from rhatui.analysis.dose.check import check_dose
from rhatui.analysis.dose.displacement import check_displacement
from rhatui.analysis.dose.lot import LotResult, lot_result
from rhatui.analysis.dose.population import PopulationResult, population_result
from rhatui.analysis.dose.trade import DoseTrade, dose_trade
from rhatui.analysis.dose.trade_orbits import OrbitTrade, orbit_trades
from rhatui.errors import InputError, unique
from rhatui.figures import lot as lot_figures
from rhatui.figures import population as population_figures
from rhatui.figures import trade as trade_figures
from rhatui.figures.environment import displacement_figure, dose_depth_figure
from rhatui.readers.numbers import parse_number
from rhatui.report.sections import dose as sections
from rhatui.report.sections.population import population_summary
from rhatui.tui.actions import Action
from rhatui.tui.desk import Desk
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.dose_sheets import LotSheet, StepSheet
from rhatui.tui.screens.shared import form, headline, help_text, part_path
from rhatui.tui.store import Focus
from rhatui.tui.widgets.entries import setting, settings
from rhatui.tui.widgets.form import Entry, Form
from rhatui.tui.widgets.grid import Grid
from rhatui.tui.widgets.results import Plot, Shown, plots
from rhatui.units import as_typed, figures

HELP = """\
# How thick a shield, and how long a life?

A lot is one failure dose for each device, in krad(Si): 65, or >100 for a survivor, or 30 to 50
for one that died between two steps. Or it is a step-stress table, with a limit: then a device
fails where it first crosses the limit, and the 90/90 limit on the drift needs no failure at all.
Survivors count in the fit. Controls (c) and excluded devices (x) do not.

Weibull, normal and lognormal are fitted by maximum likelihood. The failure probability folds the
lot's distribution with that of the mission's dose; at a confidence it is the highest over the
likelihood region. The trade inverts this, for the shield that a survival target needs and for
the life behind a shield. Nothing is extrapolated beyond the dose-depth curve.

The verdict needs the design margin (tolerated over received) and any survival target, for all
units together. A population is many like units, with an exponential hardness or with this lot."""

LOT_HINT = (
    "This needs a lot with failures to fit: type them on the Lot page, or import them with ^O."
)


def _lot(focus: Focus) -> LotResult:
    dose = focus.part.dose
    if not dose or not (
        dose.failure_krad or dose.survived_krad or dose.failed_between or dose.steps
    ):
        raise InputError("this part has no tested lot yet.")
    return lot_result(dose, focus.mission.confidence)


def _trade(focus: Focus) -> DoseTrade:
    _lot(focus)
    return dose_trade(focus.part, focus.mission)


def _orbits(focus: Focus) -> tuple[OrbitTrade, ...]:
    _lot(focus)
    return orbit_trades(focus.part, focus.mission)


def _population(focus: Focus) -> PopulationResult:
    return population_result(focus.part, focus.mission)


def _lot_shown(focus: Focus) -> Shown:
    lot = _lot(focus)
    summary = [*sections.lot_summary(lot), *sections.fits_details(lot)]
    return Shown(summary, lot.warnings, lot.assumptions, partial(sections.lot_details, lot))


def _trade_shown(focus: Focus) -> Shown:
    trade = _trade(focus)
    return Shown(sections.trade_summary(trade), trade.warnings, trade.assumptions)


def _orbits_shown(focus: Focus) -> Shown:
    orbits = _orbits(focus)
    warnings = unique(*(each.trade.warnings for each in orbits))
    return Shown(sections.orbits_details(orbits), warnings, orbits[0].trade.assumptions)


def _population_shown(focus: Focus) -> Shown:
    result = _population(focus)
    return Shown(population_summary(result), result.warnings, result.assumptions)


def _verdict_shown(focus: Focus) -> Shown:
    dose = check_dose(focus.part, focus.mission, focus.rules)
    damage = check_displacement(focus.part, focus.mission, focus.rules)
    return Shown(
        [*sections.dose_check_summary(dose), *sections.displacement_summary(damage)],
        unique(dose.warnings, damage.warnings),
        (*dose.assumptions, *damage.assumptions),
    )


def _words(focus: Focus) -> str:
    check = check_dose(focus.part, focus.mission, focus.rules)
    margin = f", margin {'≥ ' * check.tolerated_is_at_least}{figures(check.margin)}"
    return figures(check.median_dose_krad, "krad") + margin * (check.margin is not None)


def _steps_page(desk: Desk) -> Page:
    store, sheet = desk.store, StepSheet(desk.store)
    grid = Grid(desk, "Readings", sheet, "Import a table with ^O, or give the steps and type it.")

    def entries() -> list[Entry]:
        doses = Entry(
            "Steps, krad",
            " ".join(map(as_typed, sheet.steps.dose_krad)),
            lambda text: sheet.set_doses([parse_number(each.strip(",;")) for each in text.split()]),
            "The doses with spaces between them, from 0",
            numeric=True,
        )
        path = sheet.path()[:-1]
        return (
            [*settings(store, path, "min", "max", "parameter"), doses]
            if store.at(path)
            else [doses]
        )

    def toggle_control() -> None:
        if (row := grid.position.index) < sheet.count():
            store.change((*sheet.path(), row), control=not sheet.items()[row].control)

    return Page(
        desk,
        "Steps",
        [grid, Form(desk, "Limits", entries)],
        _lot_shown,
        plots(_lot, lot_figures.drift_figure, lot_figures.lot_figure),
        hint="The drift needs a step-stress table. ^O imports one.",
        actions=[
            Action("This device is a control, or is not", toggle_control, ("ctrl+w",), "Control")
        ],
        imports="lot",
    )


def build(desk: Desk) -> Screen:
    store, dose = desk.store, part_path(desk, "dose")

    def trade_entries() -> list[Entry]:
        own = store.part_path if store.focus.part.shield else store.mission_path
        survival, distribution, median = settings(
            store, dose(), "min_survival", "distribution", "median_krad"
        )
        return [
            setting(store, own, "shield"),
            replace(survival, placeholder="0.99"),
            *settings(store, store.mission_path, "confidence", "dose_variability"),
            distribution,
            median,
        ]

    def verdict_entries() -> list[Entry]:
        keys = ("min_survival", "rated_krad", "bipolar", "dose_rate_rad_per_s", "test_report")
        tolerated, report = settings(store, (*store.part_path, "displacement"))
        return [
            *settings(store, dose(), *keys),
            tolerated,
            replace(report, label="Its test report"),
        ]

    lot = Grid(
        desk, "Failure doses", LotSheet(store), "Type 65, >100 or 30 to 50; or paste; or ^O."
    )
    lot.wide = False
    page = partial(Page, desk, hint=LOT_HINT)
    pages = [
        page(
            "Lot",
            [lot],
            _lot_shown,
            plots(
                _lot, lot_figures.lot_figure, lot_figures.contour_figure, lot_figures.band_figure
            ),
            imports="lot",
        ),
        _steps_page(desk),
        page(
            "Trade",
            [Form(desk, "Target", trade_entries)],
            _trade_shown,
            plots(
                _trade,
                trade_figures.shield_figure,
                trade_figures.time_figure,
                trade_figures.shield_confidence_figure,
                trade_figures.life_confidence_figure,
            ),
        ),
        page(
            "Orbits",
            [Form(desk, "Target", lambda: trade_entries()[:3])],
            _orbits_shown,
            plots(_orbits, trade_figures.orbit_shield_figure, trade_figures.orbit_time_figure),
        ),
        page(
            "Population",
            [form(desk, "Population", part_path(desk, "dose", "population"))],
            _population_shown,
            plots(
                _population,
                population_figures.reliability_figure,
                population_figures.expected_failures_figure,
                population_figures.failure_count_figure,
            ),
            hint="Type a hardness here, or give a lot on the Lot page.",
        ),
        page(
            "Verdict",
            [Form(desk, "Dose and displacement", verdict_entries)],
            _verdict_shown,
            [
                Plot(lambda focus: dose_depth_figure(focus.mission, focus.part.shield)),
                Plot(lambda focus: displacement_figure(focus.mission, focus.part.shield)),
            ],
        ),
    ]
    return Screen(pages, headline(desk, _words), help_text(HELP))
