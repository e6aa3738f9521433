"""Burnout: what voltage is safe."""

from dataclasses import replace
from functools import partial

from rhatui.analysis.burnout.check import check_burnout, is_of_the_part
from rhatui.analysis.burnout.rate import BurnoutRate, burnout_rate
from rhatui.analysis.burnout.soa import SoaResult, safe_operating_area
from rhatui.analysis.burnout.volts import volts_text
from rhatui.errors import InputError
from rhatui.figures.burnout import charge_figure, cross_section_figure, fit_figure, measured_figure
from rhatui.figures.soa import soa_figure
from rhatui.report.blocks import facts
from rhatui.report.sections.burnout import burnout_details, burnout_summary
from rhatui.report.sections.soa import soa_details, soa_summary
from rhatui.session.burnout import Burnout, BurnoutRun, ChargePoint, DepositionRow, FitPoint, SoaRun
from rhatui.session.fields import fields_of
from rhatui.session.record import Record
from rhatui.tui.desk import Desk
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.shared import form, headline, help_text, part_path
from rhatui.tui.store import Focus
from rhatui.tui.widgets.entries import Track, settings, slider
from rhatui.tui.widgets.form import Entry, Form
from rhatui.tui.widgets.grid import Grid
from rhatui.tui.widgets.results import Shown, plots
from rhatui.tui.widgets.sheet import RecordSheet
from rhatui.units import figures

HELP = """\
# What voltage is safe?

Protons and neutrons burn a power device out when a nuclear reaction leaves more charge than the
device can stand at its voltage. The model has three parts, and you can replace each: the
destructive charge against voltage, the energy deposition, and the flux. Its default constants
belong to one 3.3 kV PiN diode, and prove nothing about another part.

Measured data replace the model: a maker's table of FIT against voltage, or beam runs, which get
Poisson bounds. One FIT is one failure in 1e9 hours. The derated voltage is the highest that meets
the FIT or probability target, for the part's quantity and its duty.

Heavy ions need a test. A pass covers every lower LET and voltage; a failure, lasting leakage
included, condemns every higher one and overrules a pass. Between them nothing is shown, and
nothing is interpolated."""

DEFAULT_RATING_VOLTS = 3300.0


def _burnout(focus: Focus) -> Burnout:
    return focus.part.burnout or Burnout()


def _rate(focus: Focus) -> BurnoutRate:
    return burnout_rate(_burnout(focus), focus.mission, focus.part.shield, focus.part.quantity)


def _has_model(focus: Focus) -> bool:
    return not (_burnout(focus).fit_table or _burnout(focus).runs)


def _area(focus: Focus) -> SoaResult:
    if not _burnout(focus).soa_runs:
        raise InputError("there are no heavy-ion runs yet.")
    return safe_operating_area(_burnout(focus))


def _rate_shown(focus: Focus) -> Shown:
    rate, blocks = _rate(focus), []
    if _burnout(focus).max_fit or _burnout(focus).max_probability:
        blocks = [facts(("Verdict", str(check_burnout(focus.part, focus.mission).verdict)))]
    details = partial(burnout_details, rate)
    return Shown([*burnout_summary(rate), *blocks], rate.warnings, rate.assumptions, details)


def _area_shown(focus: Focus) -> Shown:
    area = _area(focus)
    return Shown(soa_summary(area), area.warnings, area.assumptions, partial(soa_details, area))


def _words(focus: Focus) -> str:
    burnout = _burnout(focus)
    if _has_model(focus) and burnout.soa_runs:
        volts = _area(focus).derated_volts
        return "no safe voltage shown" if volts is None else f"at most {volts_text(volts)}"
    rate = _rate(focus)
    at_volts = f"{'≤ ' * rate.is_limit}{figures(rate.fit, 'FIT')}, " * (rate.fit is not None)
    derated = "no derated voltage" if rate.max_volts is None else f"≤ {volts_text(rate.max_volts)}"
    return at_volts + derated + ("" if is_of_the_part(rate) else " (thesis diode)")


def _voltage_entries(desk: Desk) -> list[Entry]:
    store, burnout = desk.store, _burnout(desk.store.focus)
    path = (*store.part_path, "burnout")
    keys = ("volts", "max_fit", "max_probability", "flux", "rated_volts", "area_cm2", "duty")
    volts, *others = settings(store, path, *keys)
    measured = [row.volts or 0 for row in burnout.fit_table] + [
        row.volts or 0 for row in burnout.runs
    ]
    top = burnout.rated_volts or 1.2 * max(measured, default=0) or DEFAULT_RATING_VOLTS
    step = 10.0 if top > 1500 else 5.0 if top > 500 else 1.0 if top > 50 else top / 100
    track = Track(step, top, step=step)

    def put(value: float) -> None:
        store.change(path, "volts", volts=value)

    sliding = slider(volts, burnout.volts or top / 2, track, put)
    quantity = settings(store, store.part_path, "quantity")
    return [
        replace(sliding, text=volts.text),
        *others,
        *quantity,
        *settings(store, path, "test_report"),
    ]


def build(desk: Desk) -> Screen:
    def grid(title: str, key: str, kind: type[Record], *optional: str) -> Grid:
        keys = [
            each
            for each, field in fields_of(kind).items()
            if field.setting and each not in optional
        ]
        return Grid(
            desk,
            title,
            RecordSheet(desk.store, part_path(desk, "burnout", key), kind, keys, optional),
        )

    def fields(title: str, *keys: str) -> Form:
        return form(desk, title, part_path(desk, "burnout"), *keys)

    fits = plots(_rate, fit_figure)
    sigmas = plots(_rate, cross_section_figure, when=_has_model)
    charges = plots(_rate, charge_figure, when=_has_model)
    runs = plots(_rate, measured_figure, when=lambda focus: _burnout(focus).runs)
    voltage = Form(desk, "Operating point", partial(_voltage_entries, desk))
    area = [
        grid("Heavy-ion runs", "soa_runs", SoaRun, "gate_volts", "fluence_per_cm2"),
        fields("Required", "required_let", "volts", "gate_volts", "derating"),
    ]
    table = [
        grid("The maker's table", "fit_table", FitPoint),
        fields("It is for", "table_devices", "table_duty", "table_ground_m", "flux"),
    ]
    beam = [
        grid("Proton or neutron runs", "runs", BurnoutRun),
        fields("Use", "runs_above_mev", "volts"),
    ]
    charge = [
        grid("Destructive charge", "charge_points", ChargePoint),
        fields("Or constants", "device", "charge_c", "charge_slope_per_volt"),
    ]
    deposition = [grid("Energy deposition", "deposition", DepositionRow)]
    page = partial(Page, desk)
    pages = [
        page("Voltage", [voltage], _rate_shown, fits + sigmas + charges + runs),
        page("Safe area", area, _area_shown, plots(_area, soa_figure), imports="soa_runs"),
        page("FIT table", table, _rate_shown, fits, imports="burnout_data"),
        page("Runs", beam, _rate_shown, runs + fits, imports="burnout_data"),
        page("Charge", charge, _rate_shown, charges + fits, imports="charge_points"),
        page("Deposition", deposition, _rate_shown, sigmas + fits, imports="deposition"),
    ]
    return Screen(pages, headline(desk, _words), help_text(HELP))
