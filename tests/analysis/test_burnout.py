import math

import numpy as np
import pytest
from msgspec.structs import replace

from rhatui.analysis.burnout.rate import burnout_rate
from rhatui.analysis.burnout.volts import volts_text
from rhatui.analysis.environment.particles import environment
from rhatui.errors import InputError
from rhatui.session.burnout import Burnout, BurnoutRun, ChargePoint, DepositionRow, FitPoint
from rhatui.session.mission import Mission, Phase, ProtonSpectrum
from tests.helpers import codes

SEA_LEVEL = Mission(phases=(Phase(ground_m=0.0),))
TABLE = (
    FitPoint(volts=100, fit=1, and_below=True),
    FitPoint(volts=200, fit=100),
    FitPoint(volts=300, fit=1e4),
)
RUNS = (
    BurnoutRun(volts=100, failures=0, fluence_per_cm2=1e11),
    BurnoutRun(volts=200, failures=1, fluence_per_cm2=4e9),
    BurnoutRun(volts=200, failures=0, fluence_per_cm2=6e9),
    BurnoutRun(volts=300, failures=10, fluence_per_cm2=1e9),
)


def own(devices=1, years=None, **settings):
    """In the source's own flux."""
    mission = Mission(phases=(Phase(years=years),))
    return burnout_rate(Burnout(flux="thesis", **settings), mission, devices=devices)


def charge_points(*pairs):
    return tuple(ChargePoint(volts=volts, charge_c=charge) for volts, charge in pairs)


def imported(energy_mev, flux):
    spectrum = ProtonSpectrum(energy_mev=energy_mev, flux_above_per_cm2_day=flux)
    return Mission(phases=(Phase(proton_spectrum=spectrum),))


def test_the_diode_is_derated_as_in_the_thesis():
    assert own().max_volts == pytest.approx(1534, abs=0.5)
    assert own(max_fit=100).max_volts == pytest.approx(1600, abs=0.5)
    assert "3.3 kV PiN diode" in own().device
    assert own().fit is None


@pytest.mark.parametrize(("volts", "share"), [(2200, None), (2600, 0.32), (3000, 0.95)])
def test_a_share_from_below_the_fitted_energies_warns(volts, share):
    result = own(volts=volts)
    assert ("low_energy_share" in codes(result)) == bool(share)
    assert result.low_energy_share == pytest.approx(share or 0, abs=0.005)


def test_devices_duty_and_area_scale_the_rate_and_the_probability():
    result = own(volts=1600, devices=24, duty=0.5, area_cm2=2, years=10)
    assert result.fit == pytest.approx(24 * 98.95, rel=1e-3)
    assert result.mission_probability == pytest.approx(1 - math.exp(-result.fit * 87660e-9))


def test_the_derated_voltage_gives_back_the_stricter_target():
    random = np.random.default_rng(2)
    for _ in range(20):
        settings = {
            "max_fit": 10 ** random.uniform(-2, 5),
            "max_probability": 10 ** random.uniform(-6, -0.3),
            "devices": int(random.integers(1, 1000)),
            "duty": random.uniform(0.01, 1),
            "years": random.uniform(0.1, 20),
        }
        there = own(volts=own(**settings).max_volts, **settings)
        ratios = (
            there.fit / settings["max_fit"],
            there.mission_probability / settings["max_probability"],
        )
        assert max(ratios) == pytest.approx(1)


def test_limits_of_the_voltage_are_said_plainly():
    assert "above_rating" in codes(own(volts=3400))
    assert "above_rating" not in codes(own(volts=3300))
    always = own(max_fit=1e20)
    assert (always.max_volts, codes(always)) == (3300, {"target_always_met"})
    unrated = own(max_fit=1e20, charge_c=7e-10, charge_slope_per_volt=0.003)
    assert (unrated.max_volts, codes(unrated)) == (None, {"target_always_met"})
    never = own(charge_c=1e-12, charge_slope_per_volt=0.003)
    assert (never.max_volts, codes(never)) == (None, {"target_unreachable"})


def test_a_voltage_limit_is_shown_on_its_safe_side():
    assert [volts_text(each) for each in (1534.99, 880.45, 0.7 * 100)] == [
        "1534 V",
        "880.4 V",
        "70 V",
    ]
    assert volts_text(333.31, up=True) == "333.4 V"


def test_charge_points_replace_the_constants():
    halved = charge_points(*((v / 2, 7e-10 * math.exp(-0.003 * v)) for v in (1400, 1800, 2200)))
    result = own(volts=800, charge_points=halved, device="D1")
    assert result.fit == pytest.approx(98.95, rel=1e-3)
    assert result.max_volts == pytest.approx(1534.2 / 2, abs=0.1)
    assert result.device == "D1 (fitted to 3 charge points)"
    assert not result.warnings
    assert "charge_extrapolated" in codes(own(volts=600, charge_points=halved))
    bent = charge_points((100, 1e-11), (200, 1e-12), (300, 9e-13))
    assert "poor_charge_fit" in codes(own(charge_points=bent))
    assert "mixed_constants" in codes(own(charge_c=1e-9))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"charge_points": charge_points((100, 1e-11), (100, 2e-11))}, "two voltages"),
        ({"charge_points": charge_points((100, 1e-11), (200, 2e-11))}, "must fall"),
        ({"charge_points": charge_points((1000, 1e-9), (1001, 1e-20))}, "too steeply"),
        ({"deposition": (DepositionRow(energy_mev=100, b1=0.07, b0=-4),)}, "below 0"),
        ({"deposition": (DepositionRow(energy_mev=100, b1=-0.07, b0=4),)}, "exceed 1"),
        ({"fit_table": (FitPoint(volts=100),)}, "no row"),
    ],
)
def test_impossible_parts_of_a_model_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        own(**settings)


def test_a_deposition_table_replaces_the_fit():
    line = imported((199.9, 200.0, 200.1), (1e6, 1e6, 0.0))
    row = DepositionRow(energy_mev=200, b1=-100 / 215**1.8 - 0.063, b0=-4.472)
    fitted = burnout_rate(Burnout(volts=2000), line)
    tabled = burnout_rate(Burnout(volts=2000, deposition=(row,)), line)
    assert fitted.fit == pytest.approx(8.145e-7 * 1e6 * 1e9 / 24, rel=1e-3)
    # The thesis's Table 4-2 against its Eq. 5-2.
    assert fitted.fit / tabled.fit == pytest.approx(2.45, abs=0.01)


def test_a_spectrum_that_ends_too_low_never_gives_a_quiet_zero():
    cut = burnout_rate(Burnout(volts=1600), imported((10.0, 100.0), (1e6, 1e4)))
    assert cut.fit > 0
    assert "spectrum_ends" in codes(cut)
    ended = burnout_rate(Burnout(volts=1600), imported((10.0, 90.0, 100.0), (1e6, 1e4, 0.0)))
    assert ended.fit == 0
    assert "below_threshold" in codes(ended)
    assert not own(volts=100).warnings


def test_phases_add_up_and_a_solar_event_is_not_the_quiet_rate():
    phases = (Phase(orbit="iss", years=2.0), Phase(orbit="sso"), Phase(weather="worst-day"))
    burnout = Burnout(volts=1700)
    alone = [burnout_rate(burnout, Mission(phases=(phase,))) for phase in phases]
    whole = burnout_rate(burnout, Mission(phases=phases))
    assert whole.expected_failures == pytest.approx(sum(each.expected_failures for each in alone))
    assert alone[0].fit < whole.fit == alone[1].fit < alone[2].fit
    assert sum(phase.share for phase in whole.phases) == pytest.approx(1)
    assert "heavy_ions_not_covered" in codes(whole)


def test_a_shield_stops_only_the_slow_protons():
    mission = Mission(phases=(Phase(orbit="sso"),))

    def gain(volts):
        bare, shielded = (
            burnout_rate(Burnout(volts=volts), mission, s).fit for s in ("0mm", "3mm")
        )
        return bare / shielded

    assert 1 < gain(1600) < 1.2
    assert gain(3200) > 2


def test_a_phase_without_protons_has_no_rate():
    result = burnout_rate(Burnout(volts=1600), Mission(phases=(Phase(protons=False),)))
    assert (result.fit, result.max_volts, result.mission_probability) == (None, None, None)
    assert "no_protons" in codes(result)


def test_a_table_is_interpolated_and_not_extrapolated():
    inside, below, above = (own(volts=v, fit_table=TABLE[::-1], max_fit=10) for v in (250, 50, 301))
    assert (inside.fit, inside.is_limit) == (pytest.approx(1000), False)
    assert inside.max_volts == pytest.approx(150)
    assert (below.fit, below.is_limit, codes(below)) == (1, True, {"at_most"})
    assert (above.fit, codes(above)) == (None, {"above_data"})
    assert own(fit_table=TABLE, max_fit=1).max_volts == pytest.approx(100)
    assert own(fit_table=TABLE, max_fit=0.9).max_volts is None
    assert own(fit_table=TABLE, max_fit=1e5).derating[:2] == (300, "data")


def test_a_table_holds_for_its_own_devices_and_place():
    burnout = Burnout(volts=200, fit_table=TABLE, table_devices=24, table_duty=0.5)
    assert burnout_rate(burnout, SEA_LEVEL, devices=6).fit == pytest.approx(50)
    high = Mission(phases=(Phase(ground_m=3000.0),))
    assert burnout_rate(burnout, high, devices=12).fit == pytest.approx(1130, rel=5e-3)
    made_there = replace(burnout, table_ground_m=3000.0)
    assert burnout_rate(made_there, high, devices=12).fit == pytest.approx(100)
    in_orbit = burnout_rate(burnout, Mission(), devices=12)
    assert (in_orbit.fit, in_orbit.max_volts, in_orbit.table_fit) == (
        None,
        None,
        pytest.approx(100),
    )
    assert codes(in_orbit) == {"table_not_for_orbit"}
    for_orbit = replace(burnout, table_ground_m="mission")
    assert burnout_rate(for_orbit, Mission(), devices=12).fit == pytest.approx(100)


def test_doubtful_tables_warn():
    twice = own(volts=200, fit_table=(*TABLE, FitPoint(volts=200, fit=300)))
    assert (twice.fit, "repeated_voltage" in codes(twice)) == (300, True)
    assert "rate_falls" in codes(own(fit_table=(*TABLE, FitPoint(volts=400, fit=3))))
    assert "bad_run" in codes(own(fit_table=(*TABLE, FitPoint(volts=400))))
    assert not own(fit_table=(*TABLE, FitPoint())).warnings


def test_runs_pool_survivors_and_carry_poisson_bounds():
    def at(volts):
        return burnout_rate(Burnout(volts=volts, runs=RUNS, max_fit=10), SEA_LEVEL)

    # 12.7 neutrons above 10 MeV per cm² and hour.
    fit_per_cm2 = 12.7e9
    assert at(200).fit == pytest.approx(1e-10 * fit_per_cm2, rel=0.01)
    assert at(200).fit_upper / at(200).fit == pytest.approx(4.744, rel=1e-3)
    assert at(250).fit == pytest.approx(1e-9 * fit_per_cm2, rel=0.01)
    assert at(100).fit == pytest.approx(3.689e-11 * fit_per_cm2, rel=0.01)
    assert at(100).is_limit and "at_most" in codes(at(100))
    assert at(150).fit == at(200).fit_upper
    assert at(at(200).max_volts).fit_upper == pytest.approx(10)


def test_runs_in_orbit_meet_the_protons_behind_the_shield():
    phase = Phase(orbit="iss")
    burnout = Burnout(volts=300, runs=RUNS, runs_above_mev=20)
    flux_per_hour = environment(phase, "5mm").protons.above(20) / 24
    result = burnout_rate(burnout, Mission(phases=(phase,)), "5mm")
    assert result.fit == pytest.approx(1e-8 * flux_per_hour * 1e9)


def test_a_short_clean_run_is_bounded_by_a_longer_one_above_it():
    short = BurnoutRun(volts=50, failures=0, fluence_per_cm2=1e6)
    result = burnout_rate(Burnout(runs=(short, *RUNS)), SEA_LEVEL)
    assert result.max_volts == pytest.approx(100)


def test_the_bound_on_runs_covers_the_true_rate():
    random = np.random.default_rng(3)
    true_fit = burnout_rate(Burnout(volts=300, runs=RUNS), SEA_LEVEL).fit
    counts, times = np.unique(random.poisson(4, 4000), return_counts=True)
    covered = 0
    for failures, number in zip(counts, times, strict=True):
        run = BurnoutRun(volts=300, failures=int(failures), fluence_per_cm2=4e8)
        result = burnout_rate(Burnout(volts=300, runs=(run,)), SEA_LEVEL)
        covered += number * (result.fit_upper >= true_fit)
    assert 0.95 <= covered / 4000 < 1


def test_a_changed_voltage_reuses_the_study():
    assert own(volts=1500).study is own(volts=1510).study
