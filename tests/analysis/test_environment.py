"""A phase's particles, and the warnings that come with them."""

import pytest
from pytest import approx

from rhatui.analysis.environment.particles import environment, hadron_environment
from rhatui.errors import InputError
from rhatui.session.fields import decode
from rhatui.session.mission import LetSpectrum, Mission, Phase, ProtonSpectrum
from rhatui.session.presets import PRESETS, with_preset
from tests.helpers import codes

IONS = LetSpectrum(source="a.let", let=(0.01, 1, 100), flux_above_per_cm2_day=(1e4, 100, 1e-6))
PROTONS = ProtonSpectrum(energy_mev=(1, 100, 1000), flux_above_per_cm2_day=(1e6, 1e4, 1))


def test_phases_in_one_place_share_their_spectra():
    first = environment(Phase(name="a", orbit="iss", years=2), "100mil")
    second = environment(Phase(name="b", orbit="iss", years=3), "2.54mm")
    assert first.ions is second.ions
    assert first.protons is second.protons
    assert (first.days, second.days) == (730.5, 1095.75)


@pytest.mark.parametrize(
    ("orbit", "trapped"), [("iss", 1.10e6), ("leo-1470", 1.56e8), ("sso", 1.12e7), ("gto", 5.58e7)]
)
def test_trapped_protons_join_the_protons_but_not_the_ions(orbit, trapped):
    result = environment(Phase(orbit=orbit), "100mil")
    untrapped = result.ions.flux_above[0] / 1.12
    assert untrapped < 4e5
    assert result.protons.above(15) - untrapped == approx(trapped, rel=0.03)


def test_protons_can_be_chosen_apart_or_left_out():
    apart = Phase(orbit="iss", proton_orbit="geo", proton_weather="worst-day", proton_shield="5mm")
    result = environment(apart, "1mm")
    assert result.ions is environment(Phase(orbit="iss"), "1mm").ions
    assert result.protons is environment(Phase(weather="worst-day"), "5mm").protons
    assert result.label == "iss, solar-min, 1mm; protons geo, worst-day, 5mm"
    assert environment(Phase(protons=False, proton_spectrum=PROTONS), "1mm").protons is None


def test_the_ground_has_only_neutrons():
    result = environment(Phase(ground_m=0, weather="worst-day"), "0mm")
    assert (result.ions, result.protons, result.warnings) == (None, None, ())
    assert (result.days, result.is_solar_event) == (365.25, False)
    assert result.neutrons.above(10) == approx(12.7 * 24, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "shield", "expected"),
    [
        *(({"orbit": name}, "100mil", "") for name in ("geo", "iss", "sso", "leo-1470", "gto")),
        ({}, "0.4mm", "thin_shield"),
        ({}, "0.5mm", ""),
        ({}, "5mm", ""),
        ({}, "6mm", "thick_shield"),
        ({"orbit": "400km,40deg"}, "100mil", "near_cutoff"),
        ({"orbit": "900km,140deg"}, "100mil", "near_cutoff"),
        ({"orbit": "600km,30deg"}, "100mil", ""),
        ({"orbit": "550km,0deg"}, "100mil", "belt_edge"),
        ({"orbit": "550km,0deg", "protons": False}, "100mil", ""),
        ({"orbit": "600x39750km,63.4deg"}, "100mil", "resonant_orbit frozen_perigee"),
        ({"orbit": "600x39750km,63.4deg", "perigee_argument_deg": 270}, "3mm", "resonant_orbit"),
        ({"orbit": "2500x70000km,28deg"}, "100mil", "resonant_orbit"),
        ({"weather": "worst-day"}, "100mil", ""),
        ({"weather": "worst-day", "orbit": "iss"}, "100mil", "storm_factor"),
        ({"weather": "worst-day", "years": 1}, "100mil", "event_stretched"),
        ({"proton_weather": "worst-week"}, "100mil", "event_stretched"),
        ({"ground_m": 5000}, "100mil", ""),
        ({"ground_m": 5001}, "100mil", "high_altitude"),
        ({"let_spectrum": IONS}, "100mil", "partly_imported"),
        ({"let_spectrum": IONS, "proton_spectrum": PROTONS}, "100mil", ""),
        ({"let_spectrum": IONS, "protons": False}, "8mm", "shield_not_applied"),
        ({"orbit": "geoo"}, "100mil", "bad_setting"),
    ],
)
def test_a_weak_point_warns_where_it_applies_and_only_there(settings, shield, expected):
    assert codes(environment(decode(Phase, settings), shield)) == set(expected.split())


def test_an_effect_without_ions_hears_nothing_of_them():
    result = hadron_environment(Phase(orbit="400km,40deg", proton_spectrum=PROTONS), "100mil")
    assert (result.ions, result.warnings) == (None, ())
    assert result.protons.above(10) == approx(1e5)


def typed(let, flux, **more):
    record = LetSpectrum(let=let, flux_above_per_cm2_day=flux, **more)
    return environment(Phase(let_spectrum=record, protons=False), "100mil")


@pytest.mark.parametrize(
    ("let", "flux", "cause"),
    [
        ((1, 2, 3), (2, 1), "must pair up"),
        ((), (), "at least two"),
        ((1, 3, 3), (3, 2, 1), "must rise"),
        ((1, 2), (0, 0), "is 0"),
        ((1, 2, 3), (3, 0, 1), "differential"),
    ],
)
def test_a_typed_spectrum_that_is_none_is_refused(let, flux, cause):
    with pytest.raises(InputError, match=cause):
        typed(let, flux)


def test_a_typed_spectrum_is_doubted_where_it_looks_wrong():
    assert codes(typed((0.1, 10, 1e5), (9, 5, 1))) == {"let_per_gram"}
    assert codes(typed((0.1, 1, 10), (9, 5, 0))) == {"spectrum_span"}
    assert codes(typed((2, 10, 100), (9, 5, 1))) == {"spectrum_span"}
    assert codes(typed((0.1, 100), (9, 1), cautions=(("unshielded", "…"),))) == {"unshielded"}


def test_each_preset_is_a_different_environment_at_its_own_shield():
    start = Mission(shield="9mm", phases=(Phase(orbit="meo", ground_m=5, proton_spectrum=PROTONS),))
    labels = {}
    for name in PRESETS:
        mission = with_preset(start, 0, name)
        labels[name] = environment(mission.phases[0], mission.shield_in(mission.phases[0])).label
    assert len(set(labels.values())) == 10
    assert labels["GCR worst week"] == "geo, worst-week, 100mil"
    assert labels["Protons: peak 5 minutes, unshielded"].endswith("protons geo, peak-5min, 0mm")
    assert with_preset(Mission(), 0, "ISS orbit").phases == (Phase(orbit="iss"),)
