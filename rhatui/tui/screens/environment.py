"""Environment: where it flies."""

import dataclasses
from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from rhatui.analysis.environment.mission_dose import dose_depth, phase_name, received_dose
from rhatui.analysis.environment.particles import environment
from rhatui.errors import InputError, unique
from rhatui.figures import environment as figures_of
from rhatui.report.sections import environment as sections
from rhatui.session.mission import Phase
from rhatui.session.presets import PRESETS, with_preset
from rhatui.tui.actions import Action
from rhatui.tui.desk import Desk
from rhatui.tui.flows.start import pick_file
from rhatui.tui.page import Page, Screen
from rhatui.tui.screens.shared import form, headline, help_text, rate_words
from rhatui.tui.store import Focus, Store
from rhatui.tui.widgets.dialogs import Item, Menu
from rhatui.tui.widgets.entries import setting, settings
from rhatui.tui.widgets.form import Entry, Form
from rhatui.tui.widgets.grid import Grid
from rhatui.tui.widgets.results import Plot, Shown
from rhatui.tui.widgets.sheet import Derived, RecordSheet
from rhatui.units import duration, figures

HELP = """\
# Where does it fly?

Choose a preset, or type an orbit: a name (geo, iss, leo-1470, sso, meo, igso, gto,
interplanetary), 550km,97.6deg, or 250x35786km,28.5deg. A shield is aluminium around the part:
100mil, 2.54mm or 0.686g/cm2. An altitude under Ground gives neutrons instead of an orbit.

Ions are ISO 15390 cosmic rays and the October 1989 solar event, through the geomagnetic cut-off
and the shield. The belts are AP-8 and AE-8, averaged over the orbit; they are commonly held good
to a factor of 2. Solar protons over the mission are ESP's, and dose against depth is SHIELDOSE-2's.

A solar event lasts its own time (180 hours, 18 hours or 5 minutes) unless you give it years. To
count one in a mission, add it as a phase on the Phases page. Events, dose and displacement add
up over the phases. The Place page edits the phase that the cursor is on there.

^O imports a file of CREME96, SPENVIS, OMERE or IRENE, or plain columns, into this phase. A
spectrum is used as it is, with no shield added. Several dose curves are percentiles."""

IMPORTS = {
    "let_spectrum": "LET file",
    "proton_spectrum": "Proton file",
    "dose_curves": "Dose files",
}
RARELY_SET = (
    *("ground_m", "proton_orbit", "proton_weather", "proton_shield"),
    *("perigee_argument_deg", "longitude_deg", "electron_model"),
)


def _shield(focus: Focus) -> str:
    return focus.mission.shield_in(focus.phase, focus.part.shield)


def _imported_entry(desk: Desk, key: str) -> Entry:
    store = desk.store
    value = getattr(store.focus.phase, key)
    records = value if isinstance(value, tuple) else [value] * bool(value)
    return Entry(
        IMPORTS[key],
        ", ".join(record.source or "typed" for record in records),
        lambda _: store.change(store.phase_path, **{key: None}),
        "Enter imports a file in place of the built-in model, and Del returns to it",
        numeric=True,
        placeholder="built in",
        opens=partial(pick_file, desk, key.removesuffix("s")),
    )


def _place_entries(desk: Desk) -> Sequence[Entry]:
    store, focus = desk.store, desk.store.focus
    mission, path = focus.typed_mission, store.phase_path

    def use(name: str) -> None:
        if name:
            store.put(store.mission_path, with_preset(mission, store.cursor.phase, name))

    chosen = [name for name in PRESETS if with_preset(mission, store.cursor.phase, name) == mission]
    about = "The usual ion and proton environments, each as one choice"
    # The shield that is shown is the one in force, so that changing it always does something.
    own = store.part_path if focus.part.shield else path if focus.phase.shield else path[:1]
    return [
        Entry("Preset", "".join(chosen[-1:]), use, about, tuple(PRESETS), True, placeholder="none"),
        *settings(store, path, "orbit", "weather"),
        setting(store, own, "shield"),
        dataclasses.replace(setting(store, path, "years"), placeholder=duration(focus.phase.days)),
        setting(store, path, "protons"),
        *(_imported_entry(desk, key) for key in IMPORTS),
        *settings(store, path, *RARELY_SET),
    ]


def _place_title(desk: Desk) -> str:
    mission, at = desk.store.focus.typed_mission, desk.store.cursor.phase
    count = len(mission.phases)
    return f"Phase {at + 1} of {count}: {phase_name(mission, at)}" if count > 1 else "Place"


def _place_shown(focus: Focus) -> Shown:
    shield = _shield(focus)
    here, dose = environment(focus.phase, shield), received_dose(focus.mission, focus.part.shield)
    return Shown(
        [*sections.environment_summary(here), *sections.mission_dose_summary(dose)],
        unique(here.warnings, dose.warnings),
        (*here.assumptions, *dose.assumptions),
        partial(sections.environment_details, focus.phase, shield),
    )


def _mission_shown(focus: Focus) -> Shown:
    mission = focus.mission
    dose = received_dose(mission, focus.part.shield)
    return Shown(
        [*sections.phase_shares(dose), *sections.mission_dose_summary(dose)],
        unique(dose.warnings, dose.displacement_warnings),
        dose.assumptions,
        lambda: [
            *sections.phase_table(mission, dose),
            *sections.dose_depth_details(dose_depth(mission)),
        ],
    )


def _words(focus: Focus) -> str:
    try:
        return rate_words(focus)
    except InputError:
        dose = received_dose(focus.mission, focus.part.shield)
        return f"{figures(dose.median_krad, 'krad')} in {duration(focus.mission.days)}"


class _PhaseSheet(RecordSheet):
    def __init__(self, desk: Desk) -> None:
        store = desk.store
        keys = ("name", "orbit", "weather", "years", "shield")
        length = Derived(("Lasts",), lambda row: (duration(self.items()[row].days),))
        super().__init__(store, lambda: (*store.mission_path, "phases"), Phase, keys, (), length)

    def blank(self) -> Phase:
        """A new phase starts where the last one is."""
        last = self.items()[-1]
        return Phase(orbit=last.orbit, ground_m=last.ground_m)

    def delete(self, row: int) -> None:
        if self.count() == 1:
            raise InputError("A mission needs at least one phase.")
        super().delete(row)


def _choose_phase(desk: Desk) -> None:
    store, mission = desk.store, desk.store.focus.typed_mission
    items = [
        Item(
            phase_name(mission, at),
            partial(store.move, phase=at),
            f"{phase.orbit}, {phase.weather}",
        )
        for at, phase in enumerate(mission.phases)
    ]
    desk.open(Menu(desk, "Phase", items, start=store.cursor.phase))


def ensure_other_mission(store: Store) -> None:
    """The other mission starts as a copy of the first."""
    if store.session.other_mission is None:
        store.change((), other_mission=replace(store.session.mission, name="other"))


def switch_mission(desk: Desk) -> None:
    store = desk.store
    ensure_other_mission(store)
    to_other = store.cursor.mission == "mission"
    store.move(mission="other_mission" if to_other else "mission")
    desk.say(f"The screens now show the {'other' if to_other else 'first'} mission.")


def build(desk: Desk) -> Screen:
    store = desk.store

    def in_orbit(focus: Focus) -> bool:
        return focus.phase.ground_m is None

    spectra = [
        Plot(lambda focus: figures_of.let_figure(focus.phase, _shield(focus)), in_orbit),
        Plot(
            lambda focus: figures_of.proton_spectrum_figure(focus.phase, _shield(focus)),
            lambda focus: in_orbit(focus) and focus.phase.protons,
        ),
        Plot(
            lambda focus: figures_of.neutron_figure(focus.phase, _shield(focus)),
            lambda focus: not in_orbit(focus),
        ),
    ]
    depths = [
        Plot(
            lambda focus: figures_of.dose_depth_figure(focus.mission, focus.part.shield), in_orbit
        ),
        Plot(
            lambda focus: figures_of.displacement_figure(focus.mission, focus.part.shield), in_orbit
        ),
    ]
    belts = Plot(lambda focus: figures_of.trapped_figure(focus.phase), in_orbit)
    actions = [
        Action("Choose which phase to edit", partial(_choose_phase, desk), ("ctrl+w",), "Phase"),
        Action(
            "Protons in the rates, on or off",
            lambda: store.change(store.phase_path, protons=not store.focus.phase.protons),
        ),
        Action("Switch between the mission and the other one", partial(switch_mission, desk)),
    ]
    place = Form(desk, partial(_place_title, desk), partial(_place_entries, desk))
    phases = Grid(desk, "Phases", _PhaseSheet(desk), on_row=lambda row: store.move(phase=row))
    mission = form(desk, "Mission", lambda: store.mission_path)
    page = partial(Page, desk)
    pages = [
        page("Place", [place], _place_shown, [*spectra, *depths, belts], actions=actions),
        page("Phases", [phases], _mission_shown, depths),
        page("Mission", [mission], _mission_shown, depths, actions=actions[-1:]),
    ]
    return Screen(pages, headline(desk, _words), help_text(HELP))
