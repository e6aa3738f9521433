"""Dose over phases, its spread, and imported curves."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from rhatui.analysis.environment.mission_dose import dose_depth, received_dose
from rhatui.analysis.environment.particles import environment, thin_target_dose
from rhatui.analysis.environment.phase_dose import variability_of
from rhatui.analysis.environment.phases import mission_lasting
from rhatui.errors import InputError
from rhatui.figures.environment import mission_figures, phase_figures
from rhatui.orbits import ORBITS, WEATHERS
from rhatui.report.sections import environment as sections
from rhatui.session.mission import DoseCurve, Mission, Phase
from tests.helpers import codes


def single(shield="100mil", mission=None, **settings):
    return Mission(shield=shield, phases=(Phase(**settings),), **(mission or {}))


def curve(scale=1.0, percentile=None, days=365.25, shield_mm=(1, 3, 5)):
    krad = tuple(scale * each for each in (100, 1, 0.25))
    return DoseCurve(days=days, percentile=percentile, shield_mm=shield_mm, total_krad=krad)


@pytest.mark.parametrize(
    ("orbit", "krad"),
    [
        ("iss", [1.81, 0.469, 0.185, 0.0477]),
        ("leo-1470", [84.3, 20.6, 11.7, 6.04]),
        ("sso", [12.4, 2.98, 1.27, 0.449]),
        ("meo", [2520, 472, 112, 1.01]),
        ("igso", [266, 20.8, 3.59, 0.164]),
        ("gto", [1890, 300, 76.8, 2.81]),
        ("geo", [1100, 87.8, 15.3, 0.537]),
        ("interplanetary", [1.05, 0.272, 0.136, 0.0311]),
    ],
)
def test_a_year_in_each_named_orbit(orbit, krad):
    mission, depths = single(orbit=orbit), [1, 2.54, 4, 10]
    found = [received_dose(mission, f"{mm}mm").median_krad for mm in depths]
    assert found == approx(krad, rel=0.03)
    by_depth = dose_depth(mission)
    assert np.interp(depths, by_depth.shield_mm, by_depth.total_krad) == approx(found)
    assert sum(by_depth.components.values()) == approx(by_depth.total_krad)


def test_a_fixed_perigee_and_a_geostationary_slot():
    def trapped(**settings):
        result = dose_depth(single(**settings))
        krad = result.total_krad - result.components["solar_protons"]
        return np.interp(2.54, result.shield_mm, krad)

    molniya = "600x39750km,63.4deg"
    assert trapped(orbit=molniya, perigee_argument_deg=270) == approx(85.5, rel=0.01)
    assert trapped(orbit=molniya) == approx(122, rel=0.01)
    assert trapped(longitude_deg=-160) == approx(1.34 * 87.5, rel=0.02)
    assert trapped(orbit="meo", electron_model="ae8min") == approx(330.7, rel=0.01)
    assert trapped(mission={"dose_geometry": "slab"}) == approx(6.218, rel=0.01)


def test_a_solar_event_counts_its_own_protons_and_no_active_year():
    week = Phase(orbit="interplanetary", weather="worst-week")
    assert received_dose(Mission(phases=(week,))).median_krad == approx(2.55, rel=0.01)
    thin = thin_target_dose(environment(week, "100mil")).protons_krad_per_day
    assert 7.5 * thin == approx(2.55, rel=0.02)
    both = received_dose(Mission(phases=(Phase(orbit="interplanetary"), week)))
    assert [phase.krad for phase in both.phases] == approx([0.272, 2.55], rel=0.01)


def test_solar_protons_depend_on_the_whole_mission_and_not_on_its_division():
    def phases(*years):
        made = (Phase(orbit="interplanetary", weather="solar-max", years=each) for each in years)
        return received_dose(Mission(phases=tuple(made)))

    whole, divided = phases(6), phases(1, 2, 3)
    assert [each.krad / whole.median_krad for each in divided.phases] == approx([1 / 6, 1 / 3, 0.5])
    assert whole.median_krad > 1.5 * 6 * phases(1).median_krad


def test_a_mission_cut_short_or_extended():
    phases = (
        Phase(orbit="interplanetary"),
        Phase(orbit="interplanetary"),
        Phase(weather="worst-day"),
    )
    mission = Mission(phases=phases)
    years = [*np.linspace(1.01, 7, 40), 30, 1000]
    lasting = [mission_lasting(mission, each) for each in years]
    assert [each.days / 365.25 for each in lasting] == approx(years)
    assert [len(each.phases) for each in (lasting[0], lasting[-1])] == [2, 3]
    assert lasting[-1].phases[2] == phases[2]
    krad = [received_dose(each).median_krad for each in lasting]
    assert krad == approx(sorted(krad))


def test_shields_of_phases_and_parts():
    mission = Mission(shield="4mm", phases=(Phase(shield="1mm"), Phase(), Phase(ground_m=0)))
    by_phase = [phase.krad for phase in received_dose(mission).phases]
    assert by_phase == [approx(1100, rel=0.01), approx(15.2, rel=0.01), None]
    assert received_dose(mission, "10mm").median_krad == approx(2 * 0.506 + 0.0311, rel=0.01)


def test_variability():
    def variability(**settings):
        return variability_of(received_dose(single(**settings)).sigma_ln)

    orbits = ("meo", "20200km,55deg", "geo", "igso", "iss")
    assert [variability(orbit=each) for each in orbits] == approx([0.57, 0.57, 1.39, 1.37, 1.39])
    far = received_dose(single(orbit="interplanetary"))
    assert (far.p95_krad, far.solar_protons_at_confidence_krad) == approx((4.786, 4.786), rel=0.01)
    assert far.sigma_ln == approx(math.log(4.786 / 0.2719) / 1.645, rel=0.01)
    assert far.neutrons_per_cm2 == approx(2.371e9, rel=0.03)
    assert far.neutrons_at_confidence_per_cm2 == approx(4.255e10, rel=0.03)
    for given in (0, 0.3):
        assert variability(orbit="interplanetary", mission={"dose_variability": given}) == approx(
            given
        )


def test_electrons_dominate_displacement_in_the_outer_belt():
    result = received_dose(single(orbit="meo"))
    assert result.neutrons_per_cm2 == approx(6e8 * 471.5 + 1.66e9, rel=0.02)
    assert [notice.code for notice in result.displacement_warnings] == ["electron_displacement"]
    assert received_dose(single(orbit="sso")).displacement_warnings == ()


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        *(({"orbit": name}, "") for name in ORBITS),
        ({"shield": "0mm"}, "shield_beyond_table"),
        ({"shield": "101mm", "orbit": "leo-1470"}, "shield_beyond_table"),
        ({"shield": "10mm", "orbit": "interplanetary"}, "cosmic_ray_dose"),
        ({"orbit": "550km,0deg"}, "belt_edge"),
        ({"orbit": "iss", "weather": "worst-week"}, "storm_factor"),
        ({"orbit": "iss", "longitude_deg": 10}, "longitude_ignored"),
        ({"proton_orbit": "iss"}, "dose_from_orbit"),
        ({"ground_m": 0}, "no_dose_model"),
        ({"dose_curves": (curve(),)}, ""),
        ({"dose_curves": (curve(),), "shield": "6mm"}, "shield_beyond_table"),
        ({"dose_curves": (curve(1, 0.95),)}, "percentile_as_median"),
        ({"dose_curves": (curve(1, 0.9), curve(2, 0.95))}, "median_extrapolated"),
        ({"dose_curves": (curve(), curve(2, 0.95)), "years": 9}, "percentiles_scaled"),
    ],
)
def test_a_weak_point_warns_where_it_applies_and_only_there(settings, expected):
    assert codes(received_dose(single(**settings))) == set(expected.split())


def test_an_imported_curve_is_scaled_in_time_and_never_extrapolated():
    mission = single(dose_curves=(curve(days=365.25 / 2),), years=3)
    found = [received_dose(mission, each).median_krad for each in ("0.9mm", "2mm", "5mm", "50mm")]
    assert found == [None, approx(60), approx(1.5), approx(1.5)]
    assert received_dose(mission).sigma_ln == approx(math.asinh(1.39 / 2) / 2.3263)
    assert dose_depth(mission).shield_mm.tolist() == [1, 3, 5]


def test_percentile_curves_set_the_median_and_the_spread():
    def lognormal(*levels):
        z = {0.05: -1.644854, 0.5: 0, 0.75: 0.674490, 0.95: 1.644854}
        return tuple(curve(math.exp(0.8 * z[level]), level) for level in levels)

    for levels in ((0.5, 0.95), (0.95, 0.05), (0.75, 0.95), (0.05, 0.5), (0.05, 0.5, 0.75, 0.95)):
        result = received_dose(single("3mm", dose_curves=lognormal(*levels)))
        assert (result.median_krad, result.sigma_ln) == approx((1, 0.8), rel=1e-5)
        assert [level for level, _ in result.percentile_krad] == sorted(levels)
    fixed = single("3mm", {"dose_variability": 0}, dose_curves=lognormal(0.5, 0.95))
    assert (received_dose(fixed).p95_krad, received_dose(fixed).percentile_krad) == (approx(1), ())


def test_a_lone_percentile_is_never_taken_for_less_than_the_median():
    high, low = (single("3mm", dose_curves=(curve(1, level),)) for level in (0.95, 0.05))
    assert received_dose(high).median_krad == approx(1)
    assert received_dose(low).median_krad == approx(math.exp(1.645 * 0.2788), rel=1e-3)


@pytest.mark.parametrize(
    ("curves", "cause"),
    [
        ((curve(), curve(2, 0.5)), "never added"),
        ((curve(), curve(0.5, 0.95)), "higher dose"),
        ((curve(), curve(2, 0.95, shield_mm=(6, 7, 8))), "no range"),
        ((curve(shield_mm=(1, 2)),), "pair up"),
        ((curve(shield_mm=(1, 3, 2)),), "must rise"),
        ((curve(0),), "is 0"),
    ],
)
def test_curves_that_make_no_dose_are_refused(curves, cause):
    with pytest.raises(InputError, match=cause):
        received_dose(single(dose_curves=curves))


def random_phase(chance):
    low = chance.choice([150, 300, 800, 9000, 35786, 7e4, 1.5e6])
    high = chance.choice([low, min(3 * low, 1.5e6), 1.5e6])
    extreme = [0, 1e-30, 1, 1e30]
    curves = tuple(
        DoseCurve(
            days=chance.choice(extreme[1:]),
            percentile=level,
            shield_mm=tuple(sorted(chance.sample([*extreme, 3, 500], 3))),
            total_krad=tuple(chance.choices(extreme, k=3)),
        )
        for level in chance.sample([None, 1e-300, 0.2, 0.95, 1 - 1e-16], chance.choice([1, 2, 3]))
    )
    return Phase(
        orbit=chance.choice([*ORBITS, *[f"{low}x{high}km,{chance.choice([0, 90, 180])}deg"] * 8]),
        weather=chance.choice(WEATHERS),
        years=chance.choice([None, 1e-9, 4, 1000]),
        ground_m=chance.choice([None] * 8 + [-500, 30000]),
        perigee_argument_deg=chance.choice([None, None, -360, 90]),
        longitude_deg=chance.choice([None, -180, 360]),
        dose_curves=curves if chance.random() < 0.4 else (),
    )


def check_random_mission(seed):
    chance = random.Random(seed)
    mission = Mission(
        shield=chance.choice(["0mm", "0.001mm", "3mm", "1000mm"]),
        confidence=chance.choice([0.5, 0.999999]),
        dose_variability=chance.choice([None, None, 0, 100]),
        dose_geometry=chance.choice(["sphere", "slab"]),
        phases=tuple(random_phase(chance) for _ in range(chance.choice([0, 1, 1, 1, 2, 3]))),
    )
    try:
        dose, by_depth = received_dose(mission), dose_depth(mission)
    except InputError:
        return False
    if dose.median_krad is None:
        assert dose.warnings
    else:
        assert 0 <= dose.median_krad <= dose.p95_krad < math.inf
    assert np.isfinite([by_depth.total_krad, by_depth.p95_krad, by_depth.sigma_ln]).all()
    phase = mission.phases[0]
    sections.environment_summary(environment(phase, mission.shield))
    sections.environment_details(phase, mission.shield)
    sections.mission_dose_summary(dose)
    sections.phase_shares(dose)
    sections.dose_depth_details(by_depth)
    for figure in (*phase_figures(phase, mission.shield), *mission_figures(mission)):
        for axis in (figure.x, figure.y):
            assert axis.low is None or 0 < axis.low < axis.high < math.inf
    return True


def test_any_mission_gives_finite_figures_or_an_input_error():
    assert sum(map(check_random_mission, range(60))) > 25
