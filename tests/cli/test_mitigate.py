import math

import numpy as np
import pytest

from rhatui.analysis.see.effect_check import check_effect
from rhatui.analysis.see.mitigated_rate import mitigated_rate
from rhatui.analysis.see.rate import effect_rate
from rhatui.figures.mitigation import scrub_figure
from rhatui.report.sections.mitigation import availability_text, mitigation_details
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules
from rhatui.session.see import Effect, Mitigation, Run
from tests.helpers import codes, refusal, rhatui, rhatui_json

SEC_DED = ("--scheme", "ecc", "--words", 2**20, "--bits-per-word", 39, "--scrub-hours", 24)
VOTED = ("--scheme", "tmr", "--scrub-hours", 1)
CURVE = ("--weibull", "2,20,1.5,1e-3")


def test_a_given_rate():
    result = rhatui_json("mitigate", *SEC_DED, "--rate-per-bit-day", 1e-6, "--years", 2)
    assert result["residual_rate_per_day"] == pytest.approx(7.770e-4, rel=1e-4)
    assert result["mission_probability"] == pytest.approx(1 - math.exp(-7.770e-4 * 730.5), rel=1e-3)
    assert (result["availability"], codes(result)) == (None, {"perfect_protection"})
    printed = rhatui("mitigate", *VOTED, "--rate-per-day", 0.01, "--recovery-s", 600).out
    assert "1.25e-5 /day" in printed
    assert "99.99999133 %" in printed


def test_a_curve_in_an_environment_is_mitigated_from_the_rate_that_rate_gives():
    place = ("--weather", "worst-day")
    rate = rhatui_json("rate", *CURVE, *place)["total_rate_per_day"]
    result = rhatui_json("mitigate", *VOTED, *CURVE, *place)
    one_copy = math.exp(-rate / 24)
    survives = 3 * one_copy**2 - 2 * one_copy**3
    assert result["mission_probability"] == pytest.approx(1 - survives**18)


def test_fast_scrubbing_in_the_belt_warns_that_the_mean_hides_the_peaks():
    assert "uneven_rate" in codes(rhatui_json("mitigate", *VOTED, *CURVE, "--orbit", "iss"))
    assert "uneven_rate" not in codes(rhatui_json("mitigate", *SEC_DED, *CURVE, "--orbit", "iss"))
    assert "uneven_rate" not in codes(rhatui_json("mitigate", *VOTED, *CURVE))
    apart = rhatui_json("mitigate", *VOTED, *CURVE, "--proton-orbit", "iss")
    assert "uneven_rate" in codes(apart)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (VOTED, "give one of"),
        ((*VOTED, *CURVE, "--rate-per-day", 1), "give one of"),
        ((*VOTED, "--rate-per-day", -1), "--rate-per-day: must be"),
        ((*VOTED, "--rate-per-day", "nan"), "--rate-per-day: must be"),
        ((*VOTED, "--rate-per-day", 1, "--orbit", "iss"), "--orbit: has no use"),
        ((*VOTED, "--rate-per-day", 1, "--bits-per-word", 39), "--bits-per-word: has no use"),
        ((*VOTED, "--rate-per-day", 1, "--unprotected-share", 5), "--unprotected-share"),
        ((*VOTED, "--rate-per-bit-day", 1), "needs --bits"),
        (("--scheme", "ecc", "--rate-per-day", 1), "--bits-per-word: error correction needs"),
        ((*SEC_DED, *CURVE, "--per-bit"), "--bits: the data are per bit"),
    ],
)
def test_refusals(arguments, cause):
    assert cause in refusal("mitigate", *arguments)


def measured_effect(**settings):
    counts = {1.2: 0, 3: 41, 9: 520, 20: 1400, 38: 2280, 60: 2510}
    runs = tuple(Run(let=let, events=n, fluence_per_cm2=1e6) for let, n in counts.items())
    mitigation = Mitigation(scheme="tmr", scrub_hours=2, recovery_s=60)
    return Effect(runs=runs, mitigation=mitigation, max_probability=0.1, **settings)


MISSION = Mission(phases=(Phase(years=2), Phase(name="flare", weather="worst-day")))


def test_the_section_and_the_figure_agree_with_the_verdict():
    effect = measured_effect()
    result = mitigated_rate(effect_rate(effect, MISSION))
    check = check_effect(effect, Part(), MISSION, Rules())
    assert result.mission_probability == pytest.approx(check.mission_probability)
    assert result.residual_upper_per_day * result.days == pytest.approx(check.expected_events_upper)
    assert [row[0] for row in mitigation_details(result)[0].rows] == ["phase 1", "flare"]
    residual, upper, _ = scrub_figure(result).series
    assert np.interp(2, residual.x, residual.y) == pytest.approx(result.residual_per_day, rel=0.01)
    assert np.all(np.array(upper.y) > residual.y)


def test_a_destructive_effect_is_told_that_scrubbing_does_nothing():
    result = mitigated_rate(effect_rate(measured_effect(destructive=True), MISSION))
    assert "not_repairable" in codes(result)
    assert result.mitigation.scrub_hours is None


@pytest.mark.parametrize(
    ("share", "text"), [(0.5, "50.0 %"), (0.99987, "99.9870 %"), (1.0, "> 99.9999999 %")]
)
def test_availability_never_rounds_to_all(share, text):
    assert availability_text(share) == text
