import math

import pytest
from msgspec.structs import replace

from rhatui.analysis.see.curve import all_methods, effect_curve
from rhatui.analysis.see.fitting import curve_of
from rhatui.analysis.see.runs import measured_threshold, run_point
from rhatui.session.fields import decode
from rhatui.session.see import Effect, Estimate, Hold, Run
from tests.helpers import codes
from tests.see_cases import CURVE_B, GOOD, GOOD_RUNS, HARD, UNCOUNTED_RUNS, runs


def message(result, code):
    return next(notice.message for notice in result.warnings if notice.code == code)


def test_a_good_log_gives_its_curve_by_each_method_and_no_warning():
    result = effect_curve(GOOD)
    assert (result.origin, result.warnings, result.fit.dof) == ("fit", (), 4)
    assert [fit.method for fit in all_methods(result)] == ["poisson", "lsq", "chi2"]
    for fit in all_methods(result):
        assert curve_of(fit.weibull) == pytest.approx(curve_of(CURVE_B), rel=0.02)


def test_a_blank_effect_has_no_curve_and_no_complaint():
    result = effect_curve(Effect(runs=(Run(),)))
    assert (result.origin, result.weibull, result.warnings) == ("none", None, ())


def test_tilt_is_corrected_unless_it_already_is():
    run = Run(let=10, events=50, fluence_per_cm2=1e6, tilt_deg=-60)
    assert run_point(run)[:4] == pytest.approx((20, 50, 5e5, 1e-4))
    assert run_point(replace(run, let_is_effective=True))[:3] == pytest.approx((10, 50, 5e5))
    assert run_point(replace(run, fluence_is_effective=True))[:3] == (20, 50, 1e6)
    assert "steep_tilt" not in codes(effect_curve(Effect(runs=(run,))))
    assert "steep_tilt" in codes(effect_curve(Effect(runs=(replace(run, tilt_deg=61),))))


def test_no_events_give_a_limit_pooled_at_the_highest_let():
    result = effect_curve(Effect(runs=runs((20, 0, 1e7), (75, 0, 1e7), (75, 0, 1e7))))
    assert (result.weibull, codes(result)) == (None, {"no_events"})
    assert result.limit == pytest.approx((75, 3.6889 / 2e7), rel=1e-4)


@pytest.mark.parametrize(
    ("count", "held"), [(1, ("width_let", "shape")), (2, ("width_let", "shape")), (3, ("shape",))]
)
def test_few_lets_hold_the_shape_and_then_the_width(count, held):
    result = effect_curve(Effect(runs=GOOD_RUNS[: count + 1]))
    assert result.fit.held_for_want_of_data == held
    assert result.weibull.shape == 2
    assert (result.weibull.width_let == 20) == ("width_let" in held)
    assert {"too_few_lets", "unsaturated"} <= codes(result)


def test_the_users_hold_takes_the_place_of_ours():
    result = effect_curve(Effect(runs=GOOD_RUNS[:4], hold=Hold(onset_let=2)))
    assert (result.fit.held, result.fit.held_for_want_of_data) == (("onset_let",), ())


def test_a_log_that_starts_with_events_does_not_bound_the_onset():
    assert codes(effect_curve(Effect(runs=GOOD_RUNS[1:]))) == {"onset_unbounded"}


def test_a_straight_line_is_unsaturated():
    result = effect_curve(Effect(runs=runs(*((let, 40 * let, 1e6) for let in (2, 5, 10, 20, 40)))))
    assert (result.weibull.width_let, result.fit.on_limit[-1]) == (200, "width_let")
    assert {"unsaturated", "on_limit"} <= codes(result)


def test_an_onset_held_above_events_gives_no_fit():
    result = effect_curve(replace(GOOD, hold=Hold(onset_let=3)))
    assert (result.weibull, codes(result)) == (None, {"bad_hold"})


def test_a_poor_fit_names_the_column_and_a_filter_mends_it():
    both = tuple(
        replace(run, events=run.events * factor, labels=(("Run", str(at)), ("Bias, V", volts)))
        for factor, volts in ((1, "3.30"), (2, "5.0"))
        for at, run in enumerate(GOOD_RUNS)
    )
    assert "'Bias, V'" in message(effect_curve(Effect(runs=both)), "poor_fit")
    filtered = effect_curve(Effect(runs=both, where=(("bias", "3.3"),)))
    assert (filtered.weibull, filtered.warnings) == (effect_curve(GOOD).weibull, ())
    for where in (("Bias, V", "12"), ("Vdd", "5")):
        assert codes(effect_curve(Effect(runs=both, where=(where,)))) == {"bad_filter"}


def test_a_poor_fit_names_the_odd_run_and_excluding_it_is_remarked():
    odd = Run(let=45, events=300, fluence_per_cm2=1e6)
    assert "without run 9 " in message(effect_curve(Effect(runs=(*GOOD_RUNS, odd))), "poor_fit")
    without = effect_curve(Effect(runs=(*GOOD_RUNS, replace(odd, excluded=True))))
    assert codes(without) == {"excluded_events"}


def test_bad_rows_are_left_out_and_named():
    bad = decode(Run, {"let": 30, "events": -4, "fluence_per_cm2": 1e6})
    result = effect_curve(Effect(runs=(*GOOD_RUNS, bad, Run(let=5))))
    assert result.weibull == effect_curve(GOOD).weibull
    assert "runs 9 and 10" in message(result, "bad_run")


def test_without_counts_the_fit_is_on_log_sigma():
    result = effect_curve(Effect(runs=UNCOUNTED_RUNS, method="chi2"))
    assert (result.fit.method, result.misfit.deviance, codes(result)) == (
        "log",
        None,
        {"no_counts"},
    )
    assert curve_of(result.weibull) == pytest.approx(curve_of(CURVE_B), rel=0.02)


def test_a_manual_curve_shares_the_fit_and_shows_its_own_deviance():
    result = effect_curve(
        replace(GOOD, name="moved", weibull=replace(CURVE_B, sigma_sat_cm2=1.1e-3))
    )
    assert (result.origin, result.fit) == ("manual", effect_curve(GOOD).fit)
    events = sum(run.events for run in GOOD_RUNS)
    assert result.misfit.deviance == pytest.approx(2 * events * (0.1 - math.log(1.1)), rel=0.01)
    assert codes(result) == {"curve_misfit"}
    assert effect_curve(replace(GOOD, weibull=HARD)).misfit.deviance == math.inf


def test_an_estimate_says_so_and_an_empty_one_gives_no_curve():
    assert "estimated_curve" in codes(effect_curve(Effect(estimate=Estimate(sigma_sat_cm2=1e-4))))
    assert codes(effect_curve(Effect(estimate=Estimate()))) == {"bad_estimate"}


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"onset_let": 1200}, "let_units"),
        ({"width_let": 20000}, "let_units"),
        ({"shape": 65}, "odd_shape"),
        ({"sigma_sat_cm2": 2000}, "sigma_units"),
        ({"onset_let": 0, "shape": 1}, "zero_onset"),
    ],
)
def test_slips_in_a_typed_curve(change, code):
    assert codes(effect_curve(Effect(weibull=replace(CURVE_B, **change)))) == {code}


def test_lets_in_the_thousands_ask_about_grams():
    per_gram = tuple(replace(run, let=1000 * run.let) for run in GOOD_RUNS)
    assert "per gram" in message(effect_curve(Effect(runs=per_gram)), "let_units")


@pytest.mark.parametrize(
    ("rows", "threshold"),
    [
        ([(20, 0, 1e7), (40, 3, 1e7), (60, 0, 1e7)], 20),
        ([(20, 0, 1e7), (60, 0, 9e6)], 20),
        ([(60, 0, 5e6), (62, 0, 5e6)], 60),
        ([(60, 0, 1e7), (60, 1, 1e7)], None),
    ],
)
def test_the_measured_threshold_needs_its_fluence_and_no_event_below(rows, threshold):
    assert measured_threshold([run_point(run) for run in runs(*rows)], 1e7) == threshold
