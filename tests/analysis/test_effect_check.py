import pytest
from msgspec.structs import replace

from rhatui.analysis.effect_check import check_effect
from rhatui.analysis.rate import effect_rate
from rhatui.session.fields import decode, encode
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules
from rhatui.session.see import Effect, Estimate, Mitigation, ProtonRun, Run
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
