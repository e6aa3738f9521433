import math

import pytest
from msgspec.structs import replace

from benchmarks import beam_logs
from rhatui.analysis.environment.particles import environment
from rhatui.analysis.see import planner
from rhatui.analysis.see.rate import effect_rate
from rhatui.analysis.see.rate_details import (
    by_shield,
    milestones,
    other_volumes,
    worst_day_rate_per_day,
)
from rhatui.errors import InputError
from rhatui.session.mission import Mission, Phase
from rhatui.session.see import Effect, ProtonRun
from tests.helpers import codes
from tests.see_cases import CURVE_B, GOOD, GOOD_RUNS, UNCOUNTED_RUNS, runs

GEO = Mission()
TYPED = Effect(weibull=CURVE_B)
PHASES = (Phase(orbit="iss", years=2), Phase(years=3), Phase(weather="worst-day"))
THIN = Effect(runs=GOOD_RUNS[3:])


def alone(phase):
    return Mission(phases=(phase,))


def test_protons_are_edmonds_bound_times_the_flux_above_the_threshold():
    protons = environment(PHASES[0], "100mil").protons
    for mev in (15.0, 50.0):
        rates = effect_rate(replace(TYPED, proton_threshold_mev=mev), alone(PHASES[0])).rates
        assert rates.protons == pytest.approx(5.5415e-10 * protons.above(mev), rel=1e-4)
        assert rates.total == rates.upper == pytest.approx(rates.ions + rates.protons)


def test_on_the_ground_it_is_neutrons_above_10_mev():
    result = effect_rate(TYPED, alone(Phase(ground_m=0)))
    # New York has about 13 a cm² and hour.
    assert (
        result.rates.total == result.rates.neutrons == pytest.approx(8.2385e-10 * 13 * 24, rel=0.05)
    )
    assert (worst_day_rate_per_day(result), by_shield(result)) == (None, {})


def test_phases_add_up_with_a_solar_event_at_its_own_length():
    result = effect_rate(TYPED, Mission(phases=PHASES))
    each = [effect_rate(TYPED, alone(phase)).rates.total for phase in PHASES]
    events = [each[0] * 730.5, each[1] * 1095.75, each[2] * 0.75]
    assert result.expected_events == pytest.approx(sum(events))
    assert result.mission_probability == pytest.approx(1 - math.exp(-sum(events)))
    assert result.share_of(result.phases[2]) == pytest.approx(events[2] / sum(events))
    assert worst_day_rate_per_day(result) == pytest.approx(each[2])
    first, _, tenth, _ = milestones(result)
    assert first.probability == pytest.approx(1 - math.exp(-each[0] * 365.25))
    beyond = each[1] * (3652.5 - result.mission.days)
    assert -math.log1p(-tenth.probability) == pytest.approx(sum(events) + beyond)


def test_a_solar_event_has_no_milestones_and_stretching_it_warns():
    assert milestones(effect_rate(TYPED, alone(PHASES[2]))) == ()
    assert "event_stretched" in codes(effect_rate(TYPED, alone(replace(PHASES[2], years=1))))


def test_each_phases_bound_is_its_own_and_the_missions_is_joint():
    result = effect_rate(THIN, Mission(phases=PHASES))
    each = [effect_rate(THIN, alone(phase)).rates.upper for phase in PHASES]
    assert [phase.rates.upper for phase in result.phases] == pytest.approx(each, rel=0.03)
    summed = sum(phase.rates.upper * phase.days for phase in result.phases)
    assert result.expected_events < result.expected_events_upper <= summed * (1 + 1e-9)


@pytest.mark.parametrize("effect", [GOOD, replace(THIN, method="lsq")])
def test_the_bound_rises_with_confidence_from_the_best_estimate(effect):
    rates = [effect_rate(effect, Mission(confidence=each)).rates for each in (0.5, 0.9, 0.99)]
    assert rates[0].total <= rates[0].upper < rates[1].upper < rates[2].upper


@pytest.mark.parametrize("campaign", [beam_logs.RICH, beam_logs.THIN])
def test_the_bound_covers_the_true_rate(campaign):
    assert beam_logs.coverage(campaign, 50) >= 0.88


def test_one_let_leaves_the_bound_loose_and_says_so():
    assert "loose_bound" in codes(effect_rate(Effect(runs=runs((20, 0, 1e7), (60, 5, 1e7))), GEO))


def test_no_events_have_a_bound_but_no_rate_and_no_counts_the_reverse():
    quiet = Effect(runs=runs((60, 0, 1e7)))
    usual, surer = (effect_rate(quiet, Mission(confidence=each)) for each in (0.95, 0.99))
    assert (usual.rates.total, usual.mission_probability) == (None, None)
    assert surer.rates.upper / usual.rates.upper == pytest.approx(math.log(200) / math.log(40))
    rates = effect_rate(Effect(runs=UNCOUNTED_RUNS), GEO).rates
    assert (rates.total, rates.upper) == (
        pytest.approx(effect_rate(GOOD, GEO).rates.total, rel=0.02),
        None,
    )


def test_per_bit_and_per_device_data_agree_once_the_bits_are_known():
    device = effect_rate(replace(TYPED, bits=10**5, depth_um=0.5), GEO)
    bit = Effect(weibull=replace(CURVE_B, sigma_sat_cm2=1e-8), per_bit=True, depth_um=0.5)
    scaled, unscaled = effect_rate(replace(bit, bits=10**5), GEO), effect_rate(bit, GEO)
    assert device.target.zx == scaled.target.zx == unscaled.target.zx == pytest.approx(0.5)
    assert scaled.rates == pytest.approx(device.rates)
    assert other_volumes(scaled).square == pytest.approx(other_volumes(device).square)
    assert unscaled.rates.total == pytest.approx(device.rates.total / 1e5)
    assert (scaled.per_bit, unscaled.per_bit, codes(unscaled)) == (False, True, {"per_bit"})
    assert "looks_per_bit" in codes(effect_rate(replace(bit, per_bit=False, bits=10**5), GEO))


def test_a_depth_is_never_paired_with_the_whole_device():
    result = effect_rate(replace(TYPED, depth_um=1), GEO)
    assert (result.target.zx, codes(result)) == (0.2, {"depth_without_bits"})


def test_measured_protons_replace_edmonds_and_are_not_added_across_units():
    run = ProtonRun(energy_mev=200, events=100, fluence_per_cm2=1e12)
    flux = environment(Phase(), "100mil").protons.above(15)
    rates = effect_rate(replace(TYPED, proton_runs=(run,)), GEO).rates
    assert rates.protons == pytest.approx(1e-10 * flux, rel=0.01)
    assert rates.ions + rates.protons == pytest.approx(rates.total)
    assert rates.upper > rates.total
    mixed = effect_rate(replace(TYPED, proton_runs=(replace(run, bits=1000),)), GEO)
    assert mixed.rates.protons == pytest.approx(rates.protons / 1000)
    assert (mixed.rates.total, mixed.rates.upper) == (None, None)


def test_a_mission_needs_a_phase():
    with pytest.raises(InputError, match="no phase"):
        effect_rate(TYPED, Mission(phases=()))


def test_the_planned_fluence_shows_the_rate():
    plan = planner.fluence_for_rate(1e-8, 40, GEO)
    shown = effect_rate(Effect(runs=runs((40, 0, plan.fluence_per_cm2))), GEO)
    assert shown.rates.upper == pytest.approx(1e-8)


def test_the_next_run_goes_below_the_tests_and_delivers_its_bound():
    rate = effect_rate(THIN, GEO)
    best = planner.next_run(rate).best
    more = runs((best.let, best.expected_events, best.fluence_per_cm2))
    after = effect_rate(Effect(runs=THIN.runs + more), GEO)
    assert best.let < 10
    assert after.rates.upper == pytest.approx(best.upper_per_day, rel=0.02)
    assert after.rates.upper < 0.7 * rate.rates.upper


def test_after_no_events_the_next_run_is_at_the_immunity_threshold():
    best = planner.next_run(effect_rate(Effect(runs=runs((37, 0, 1e7))), GEO)).best
    assert (best.let, best.fluence_per_cm2) == (60, 1e7)
    with pytest.raises(InputError, match="counted runs"):
        planner.next_run(effect_rate(TYPED, GEO))


def test_where_little_can_be_gained_the_next_run_still_gains_most_of_it():
    plan = planner.next_run(effect_rate(GOOD, GEO))
    gains = {each.let: plan.upper_now_per_day - each.upper_per_day for each in plan.candidates}
    assert gains[plan.best.let] >= 0.9 * max(gains.values()) > 0
