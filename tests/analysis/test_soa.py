import pytest

from rhatui.analysis.burnout.soa import safe_boundary, safe_operating_area
from rhatui.session.burnout import Burnout, SoaRun
from tests.helpers import codes


def run(let, volts, result, gate_volts=None, **more):
    return SoaRun(let=let, volts=volts, result=result, gate_volts=gate_volts, **more)


RUNS = (run(40, 200, "pass"), run(40, 300, "fail"), run(80, 100, "pass"))
GATES = (run(40, 200, "pass", 0), run(40, 120, "pass", -10), run(40, 140, "fail", -10))


def area(runs=RUNS, let=40, **settings):
    return safe_operating_area(Burnout(soa_runs=runs, required_let=let, **settings))


@pytest.mark.parametrize(("let", "safe"), [(10, 200), (40, 200), (41, 100), (80, 100), (81, None)])
def test_nothing_is_interpolated(let, safe):
    result = area(let=let)
    assert (result.safe_volts, result.derated_volts) == (safe, safe and 0.75 * safe)
    assert ("no_safe_voltage" in codes(result)) == (safe is None)


@pytest.mark.parametrize(
    ("volts", "outcome", "remedy"),
    [
        (150, "pass", ""),
        (180, "not_shown", "A pass at 240 V and LET 40 or above would settle it"),
        (250, "not_shown", "300 V has failed: stay at or below 150 V"),
        (300, "fail", "Stay at or below 150 V"),
        (None, "not_shown", "Give one"),
    ],
)
def test_a_verdict_names_what_would_settle_it(volts, outcome, remedy):
    verdict = area(volts=volts).verdict
    assert verdict.outcome == outcome
    assert remedy in verdict.remedy


def test_the_derated_voltage_itself_passes():
    assert area((run(40, 100, "pass"),), volts=57, derating=0.57).verdict.outcome == "pass"


def test_a_failure_overrules_a_pass():
    result = area((*RUNS, run(30, 150, "fail")), volts=150)
    assert (result.safe_volts, result.verdict.outcome) == (100, "fail")
    assert "pass_overruled" in codes(result)


def test_an_overruled_pass_covers_no_lower_let():
    assert area((*RUNS, run(40, 200, "fail")), let=39).safe_volts == 100


@pytest.mark.parametrize(
    ("more", "outcome"),
    [
        ({"fluence_per_cm2": 1e5}, "pass"),
        ({"fluence_per_cm2": 10}, "not_shown"),
        ({"labels": (("Tilt", "60"),)}, "not_shown"),
    ],
)
def test_a_pass_that_shows_little_passes_nothing(more, outcome):
    assert area((run(40, 200, "pass", **more),), volts=100).verdict.outcome == outcome


def test_each_gate_voltage_stands_alone():
    assert area(GATES, gate_volts=0, volts=150).verdict.outcome == "pass"
    assert area(GATES, gate_volts=-10, volts=150).verdict.outcome == "fail"
    unsaid, untested = area(GATES), area(GATES, gate_volts=-5, volts=10)
    assert (unsaid.safe_volts, codes(unsaid)) == (120, {"several_gates"})
    assert (untested.safe_volts, untested.verdict.outcome) == (None, "not_shown")
    assert "gate_not_tested" in codes(untested)


def test_a_run_without_its_gate_voltage_can_only_condemn():
    assert area((*GATES, run(40, 400, "pass")), gate_volts=0).safe_volts == 200
    assert area((*GATES, run(40, 200, "fail")), gate_volts=0).safe_volts is None
    assert "gate_not_recorded" in codes(area(gate_volts=-5))


def test_an_unusable_row_or_the_rating_bars_a_pass_and_an_excluded_row_does_not():
    assert area((*RUNS, run(40, 50, None)), volts=10).verdict.outcome == "not_shown"
    assert area(volts=120, rated_volts=100).verdict.outcome == "fail"
    ignored = (*RUNS, SoaRun(), run(40, 5, "fail", excluded=True))
    assert area(ignored, volts=10).verdict.outcome == "pass"


def test_the_cross_section_counts_the_survivors_fluence():
    runs = (run(40, 200, "fail", fluence_per_cm2=2e5), run(40, 200, "pass", fluence_per_cm2=8e5))
    assert area(runs).conditions[0].sigma_cm2 == pytest.approx(1e-6)
    assert "low_fluence" in codes(area((run(40, 200, "pass", fluence_per_cm2=1e3),)))


@pytest.mark.parametrize(("tilt", "warns"), [("45", True), ("0.0", False)])
def test_a_pass_at_a_tilt_warns(tilt, warns):
    result = area((run(40, 200, "pass", labels=(("Tilt (deg)", tilt),)),))
    assert ("tilted_run" in codes(result)) == warns


def test_the_boundary_is_a_staircase():
    assert safe_boundary(area()) == [(0, 200), (40, 200), (40, 100), (80, 100), (80, 0)]
    assert safe_boundary(area(())) == []
