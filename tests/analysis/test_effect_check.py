import pytest
from msgspec.structs import replace

from rhatui.analysis.see.effect_check import check_effect
from rhatui.analysis.see.rate import effect_rate
from rhatui.session.fields import decode, encode
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules
from rhatui.session.see import Effect, Estimate, Hold, Mitigation, ProtonRun, Run
from tests.helpers import codes
from tests.see_cases import CURVE_B, GOOD, GOOD_RUNS, HARD, UNCOUNTED_RUNS, runs

GEO = Mission()
TRANSFER = Mission(phases=(Phase(orbit="gto", years=0.25), Phase(weather="solar-max", years=15)))
FOUR = Part(quantity=4, shield="8mm")
LATCHUP = Effect(destructive=True, weibull=HARD, max_probability=0.01)
EASY = replace(GOOD, max_rate_per_day=1e6)


def check(effect, part=None, mission=GEO, **rules):
    return check_effect(effect, part or Part(), mission, Rules(**rules))


def outcome(*arguments, **rules):
    return check(*arguments, **rules).verdict.outcome


def test_a_typed_onset_does_not_rule_out_protons():
    result = check(LATCHUP, FOUR, TRANSFER)
    assert result.mission_probability == pytest.approx(0.04, rel=0.1)
    assert result.verdict.outcome == "fail"
    assert "proton test" in result.verdict.remedy
    assert "its own bound" in result.verdict.reason


def test_a_measured_threshold_does_in_the_verdict_alone():
    measured = replace(LATCHUP, runs=runs((20, 0, 1e7)))
    result = check(measured, FOUR, TRANSFER)
    assert (result.verdict.outcome, result.threshold_let) == ("pass", 20)
    assert result.judged.probability == pytest.approx(0.002, rel=0.1)
    assert result.mission_probability == check(LATCHUP, FOUR, TRANSFER).mission_probability
    assert outcome(measured, FOUR, TRANSFER, proton_immune_let=25) == "fail"
    assert outcome(replace(LATCHUP, runs=runs((20, 0, 9e6))), FOUR, TRANSFER) == "fail"


@pytest.mark.parametrize(
    ("events", "fluence", "mev", "expected"),
    [
        (0, 1e14, 200, "pass"),
        (0, 1e9, 200, "not_shown"),
        (0, 1e14, 60, "not_shown"),
        (50, 1e11, 200, "fail"),
    ],
)
def test_a_proton_test_settles_it_if_it_is_enough(events, fluence, mev, expected):
    tested = (ProtonRun(energy_mev=mev, events=events, fluence_per_cm2=fluence),)
    assert outcome(replace(LATCHUP, proton_runs=tested), FOUR, TRANSFER) == expected


def test_proton_events_count_whatever_the_ions_showed():
    seen = (ProtonRun(energy_mev=200, events=50, fluence_per_cm2=1e11),)
    assert (
        outcome(replace(LATCHUP, runs=runs((20, 0, 1e7)), proton_runs=seen), FOUR, TRANSFER)
        == "fail"
    )
    assert (
        outcome(Effect(runs=runs((75, 0, 1e7)), proton_runs=seen, max_probability=0.5))
        == "not_shown"
    )


def test_the_rate_limit_is_for_all_units_in_the_worst_quiet_phase_at_the_bound():
    mission = Mission(phases=(Phase(orbit="iss"), Phase(), Phase(weather="worst-day")))
    one = effect_rate(GOOD, mission, FOUR.shield).phases[1].rates

    def verdict(limit):
        return check(replace(GOOD, max_rate_per_day=limit), FOUR, mission).verdict

    assert check(EASY, FOUR, mission).rate_per_day == pytest.approx(4 * one.total)
    assert verdict(4.01 * one.upper).outcome == "pass"
    assert verdict(3.99 * one.upper).outcome == "fail"
    assert "more data" in verdict(3.99 * one.upper).remedy
    assert "more data" not in verdict(3.9 * one.total).remedy


def test_margins_move_the_verdict_and_not_the_figures():
    effect = Effect(weibull=CURVE_B, max_rate_per_day=4e-3)
    rates = effect_rate(effect, GEO).rates
    result = check(effect, ion_rate_margin=2, edmonds_rate_margin=10)
    assert (outcome(effect), result.verdict.outcome) == ("pass", "fail")
    assert result.rate_per_day == pytest.approx(rates.total)
    assert result.judged.rate_per_day == pytest.approx(2 * rates.ions + 10 * rates.protons)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(60, 0, 1e7)], "pass"),
        ([(75, 0, 5e6)] * 2, "pass"),
        ([(75, 0, 9e6)], "not_shown"),
        ([(59, 0, 1e9)], "not_shown"),
    ],
)
def test_no_events_go_by_the_let_thresholds(rows, expected):
    assert outcome(Effect(runs=runs(*rows), max_probability=0.01)) == expected


def test_the_threshold_fluence_is_effective():
    tilted = Run(let=50, events=0, fluence_per_cm2=1e7, tilt_deg=45)
    assert outcome(Effect(runs=(tilted,), max_probability=0.01)) == "not_shown"


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"max_rate_per_day": None}, "Nothing is required"),
        ({"runs": ()}, "no heavy-ion data"),
        ({"runs": UNCOUNTED_RUNS}, "manual curve"),
        ({"runs": (*GOOD_RUNS, Run(let=30))}, "run 9"),
        ({"estimate": Estimate(sigma_sat_cm2=1e-5)}, "provisional"),
        ({"weibull": CURVE_B, "per_bit": True}, "number of bits"),
        ({"weibull": replace(CURVE_B, onset_let=1200)}, "per gram"),
        ({"where": (("Vs", "5"),)}, "filter"),
        ({"depth_um": 1}, "bits"),
        ({"mitigation": Mitigation(scheme="ecc")}, "mitigation"),
        ({"proton_runs": (ProtonRun(energy_mev=200, sigma_cm2=1e-10),)}, "without counts"),
    ],
)
def test_what_is_never_a_pass(change, word):
    verdict = check(replace(EASY, **change)).verdict
    assert (outcome(EASY), verdict.outcome) == ("pass", "not_shown")
    assert word in str(verdict)
    assert verdict.remedy


def test_a_typo_is_never_a_pass():
    verdict = check(decode(Effect, encode(EASY) | {"max_probabilty": 1e-9})).verdict
    assert verdict.outcome == "not_shown"
    assert "max_probability" in verdict.reason


def test_a_rate_limit_cannot_be_judged_in_a_solar_event_alone():
    assert outcome(EASY, None, Mission(phases=(Phase(weather="worst-day"),))) == "not_shown"


def test_mitigation_is_applied_to_each_phase():
    mission = Mission(phases=(Phase(orbit="iss"), Phase()))
    voted = replace(EASY, mitigation=Mitigation(scheme="tmr", scrub_hours=24, recovery_s=60))
    rates = [phase.rates.total for phase in effect_rate(EASY, mission).phases]
    result = check(voted, None, mission)
    assert result.expected_events == pytest.approx(sum(3 * r**2 * 365.25 for r in rates), rel=0.01)
    assert 1 - result.availability == pytest.approx(
        result.expected_events * 60 / 86400 / 730.5, rel=1e-3
    )
    assert "perfect_protection" in codes(result)


def test_error_correction_does_nothing_for_a_latch_up():
    ecc = Mitigation(scheme="ecc", words=1000, bits_per_word=39, scrub_hours=1)
    corrected, plain = check(replace(LATCHUP, mitigation=ecc)), check(LATCHUP)
    assert corrected.expected_events == plain.expected_events
    assert codes(corrected) > codes(plain)


@pytest.mark.parametrize(("scrub_hours", "peak"), [(24, 1), (6, 4), (1, 24), (0.01, 100)])
def test_a_pass_holds_though_the_protons_come_in_passes(scrub_hours, peak):
    iss = Mission(phases=(Phase(orbit="iss"),))
    effect = Effect(weibull=CURVE_B, mitigation=Mitigation(scheme="tmr", scrub_hours=scrub_hours))
    ions, protons, *_ = effect_rate(effect, iss).rates
    # The protons come at `peak` times their mean for 1/peak of the time.
    mean_square = (ions + peak * protons) ** 2 / peak + ions**2 * (1 - 1 / peak)
    failures = 3 * mean_square * scrub_hours / 24

    def verdict(limit):
        return check(replace(effect, max_rate_per_day=limit), None, iss).verdict

    assert verdict(1.01 * failures).outcome == "pass"
    assert ("passes" in verdict(1.01 * failures).reason) == (peak > 1)
    assert verdict(0.99 * failures).outcome == ("not_shown" if peak > 1 else "fail")


def test_passes_leave_unprotected_events_and_phases_outside_the_belts_alone():
    ecc = Mitigation(
        scheme="ecc", words=2**20, bits_per_word=39, scrub_hours=1, unprotected_share=0.001
    )
    voted = Mitigation(scheme="tmr", scrub_hours=1)
    for mitigation, orbits in ((ecc, ("iss",)), (voted, ("geo", "iss"))):
        mission = Mission(phases=tuple(Phase(orbit=orbit) for orbit in orbits))
        effect = Effect(weibull=replace(CURVE_B, onset_let=0.1, shape=0.8), mitigation=mitigation)
        limit = 1.01 * check(effect, None, mission).rate_upper_per_day
        assert outcome(replace(effect, max_rate_per_day=limit), None, mission) == "pass"


def test_holds_that_the_runs_contradict_cannot_make_a_pass():
    free = check(EASY).rate_upper_per_day
    held = replace(GOOD, hold=Hold(width_let=20, shape=2, sigma_sat_cm2=1e-6))
    assert check(held).rate_upper_per_day < 0.9 * free
    assert outcome(replace(held, max_rate_per_day=0.9 * free)) == "not_shown"
    verdict = check(replace(held, max_rate_per_day=1.1 * free)).verdict
    assert (verdict.outcome, "holds (width, shape, σsat)" in verdict.reason) == ("pass", True)


@pytest.mark.parametrize("sigma", [{"sigma_cm2": 0}, {"sigma_cm2": 1e-6, "sigma_is_limit": True}])
def test_events_beside_a_sigma_of_nothing_are_no_clean_run(sigma):
    clean = Effect(runs=runs((75, 0, 1e7)), max_probability=0.01)
    assert (
        outcome(replace(clean, runs=(*clean.runs, Run(let=40, events=3, **sigma)))) == "not_shown"
    )
    protons = (ProtonRun(energy_mev=200, events=3, **sigma),)
    assert outcome(replace(clean, proton_runs=protons)) == "not_shown"


def test_events_above_a_threshold_of_just_60_are_assessed():
    def verdict(clean_let):
        log = runs((clean_let, 0, 1e7), (70, 500, 1e4))
        return check(Effect(runs=log, max_probability=0.01)).verdict

    assert (verdict(60).outcome, verdict(61).outcome) == ("fail", "pass")
    assert "events from LET 70" in verdict(61).reason


def test_a_pass_names_what_no_bound_covers():
    assert "Yet" not in check(EASY).verdict.reason
    assert "so thin a shield" in check(EASY, Part(shield="0mm")).verdict.reason
    low = runs((0.5, 0, 1e7), (1, 10, 1e7), (1.5, 20, 1e7), (2, 30, 1e7), (3, 50, 1e7))
    assert "stop at LET 3" in check(replace(EASY, runs=low)).verdict.reason
    dropped = (*runs((75, 0, 1e7)), Run(let=40, events=3, fluence_per_cm2=1e6, excluded=True))
    assert "excluded" in check(replace(EASY, runs=dropped)).verdict.reason


def test_on_the_ground_proton_runs_matter_only_if_they_disprove_the_bound():
    ground = Mission(phases=(Phase(ground_m=0),))

    def verdict(events, limit):
        tested = (ProtonRun(energy_mev=60, events=events, fluence_per_cm2=1e11),)
        effect = Effect(weibull=CURVE_B, proton_runs=tested, max_rate_per_day=limit)
        return check(effect, None, ground).verdict.outcome

    # Edmonds' bound is 8.24e-10 cm², or 82 events.
    assert (verdict(80, 1), verdict(120, 1), verdict(0, 1e-12)) == ("pass", "not_shown", "fail")


@pytest.mark.parametrize("let", [35.4, 35.102])
def test_a_clean_run_just_under_the_only_events_leaves_sigma_within_its_limit(let):
    log = runs((35.1, 0, 4e5), (let, 2, 1.8e6))
    result = check(Effect(runs=log))
    cm2 = max(100, 10 * effect_rate(Effect(runs=log), GEO).curve.weibull.sigma_sat_cm2)
    largest = Effect(weibull=replace(HARD, onset_let=35.1, width_let=1e-6, sigma_sat_cm2=cm2))
    assert result.rate_upper_per_day == pytest.approx(check(largest).rate_per_day, rel=0.05)
