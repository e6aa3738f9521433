import json
import random
import re

import numpy as np
import pytest

from rhatui.analysis.dose.check import check_dose, dose_check_json
from rhatui.analysis.dose.displacement import check_displacement
from rhatui.analysis.dose.trade import dose_trade, trade_json
from rhatui.analysis.environment.mission_dose import received_dose
from rhatui.report.sections.dose import displacement_summary, dose_check_summary
from rhatui.report.text import as_text
from rhatui.session.dose import Displacement, Dose, DoseInterval, StepDevice, StepStress
from rhatui.session.fields import decode
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules
from tests.helpers import codes

TL084 = (65.0, 61.0, 61.1, 51.0, 48.0, 49.1, 51.3, 45.8)
RULES = Rules()
FIXED = Mission(dose_variability=0)


def check(krad, quantity=1, mission=FIXED, rules=RULES, **dose):
    return check_dose(Part(quantity=quantity, dose=Dose(median_krad=krad, **dose)), mission, rules)


def steps(*rows, **settings):
    devices = tuple(StepDevice(readings=row) for row in rows)
    return StepStress(dose_krad=(0, 30, 50), devices=devices, **{"max": 9} | settings)


STEADY = [(1, 1 + i / 10, 1.5 + i / 10) for i in range(5)]
DYING = [(1, 1 + i / 10, "dead") for i in range(5)]


@pytest.mark.parametrize(
    ("krad", "outcome", "needs_lot_test"),
    [(5, "pass", False), (8, "pass", True), (10, "pass", True), (10.1, "fail", True)],
)
def test_margin_on_a_rating(krad, outcome, needs_lot_test):
    result = check(krad, rated_krad=12)
    assert result.margin == pytest.approx(12 / krad)
    assert (result.verdict.outcome, result.needs_lot_test) == (outcome, needs_lot_test)


def test_the_margin_is_on_the_dose_at_the_missions_confidence():
    result = check(10, mission=Mission(), failure_krad=TL084)
    design_krad = 10 * np.exp(1.6449 * np.arcsinh(1.39 / 2) / 2.3263)
    tolerated_krad = np.exp(3.98208 - 2.219 * 0.12250 * np.sqrt(8 / 7))
    assert result.margin == pytest.approx(tolerated_krad / design_krad, rel=1e-3)
    assert "Dose at 95 %" in as_text(dose_check_summary(result))
    stricter = check(10, mission=Mission(), rules=Rules(dose_margin=3), failure_krad=TL084)
    assert (result.verdict.outcome, stricter.verdict.outcome) == ("pass", "fail")


def test_a_part_with_no_dose_table_has_a_dose_and_no_verdict():
    result = check_dose(Part(shield="4mm"), Mission(), Rules())
    assert result.median_dose_krad == pytest.approx(15.3, rel=0.03)
    assert result.verdict is None


def test_survival_is_of_all_units_at_the_confidence():
    one, many = (check(12, units, failure_krad=TL084, min_survival=0.99) for units in (1, 20))
    assert (one.verdict.outcome, many.verdict.outcome) == ("pass", "fail")
    assert many.failure_probability < 0.01 < many.failure_probability_upper
    assert many.failure_probability == pytest.approx(20 * (12 / 57.1146) ** 8.5772, rel=1e-3)


def test_the_lot_size_that_a_verdict_names_is_about_enough():
    verdict = check(25, failure_krad=TL084, min_survival=0.99).verdict
    copies = int(re.search(r"About (\d+) devices", verdict.remedy)[1]) / 8
    outcomes = [
        check(25, failure_krad=TL084 * round(share * copies), min_survival=0.99).verdict.outcome
        for share in (0.7, 1.25)
    ]
    assert outcomes == ["fail", "pass"]


@pytest.mark.parametrize("quantity", [1, 3])
def test_the_pass_or_fail_test_that_a_verdict_names_settles_it(quantity):
    def verdict(survived_krad):
        return check(10, quantity, Mission(), survived_krad=survived_krad, min_survival=0.9).verdict

    first = verdict((100,) * 22)
    count, krad = re.search(r"(\d+) to ([\d.]+) krad", first.remedy).groups()
    assert first.outcome == "not_shown"
    assert verdict((float(krad),) * int(count)).outcome == "pass"


@pytest.mark.parametrize(
    ("krad", "dose", "outcome", "words"),
    [
        (1, {}, "not_shown", "Test 5 devices to 1.20 krad"),
        (1, {"survived_krad": (100,) * 5}, "not_shown", "or 22 as pass or fail"),
        (1, {"survived_krad": (100,) * 22}, "pass", "passes alone"),
        (90, {"survived_krad": (100,) * 22}, "not_shown", "to 108 krad"),
        (1, {"survived_krad": (100,) * 5, "rated_krad": 50}, "pass", "rating"),
        (1, {"failure_krad": (20,), "rated_krad": 50}, "not_shown", "no 90/90"),
        (30, {"failure_krad": (20,), "rated_krad": 50}, "fail", "1 of 1 devices failed"),
        (40, {"failure_krad": TL084, "rated_krad": 300}, "fail", "failure doses"),
        (1, {"rated_krad": 50, "min_survival": 0.9}, "not_shown", "needs a tested lot"),
        (1, {"failure_krad": TL084, "bipolar": True}, "not_shown", "0.1 rad/s"),
        (90, {"failure_krad": TL084, "bipolar": True}, "fail", "margin"),
        (10, {"steps": steps(*STEADY)}, "pass", "drift"),
        (45, {"steps": steps(*STEADY)}, "not_shown", "not reached in test"),
        (10, {"steps": steps(*STEADY, max=None)}, "not_shown", "no limit"),
        (10, {"steps": steps(*STEADY, (10, 10, 10))}, "not_shown", "before any dose"),
        (10, {"steps": steps(*STEADY, min=10)}, "not_shown", "must be below"),
        (10, {"steps": steps(*STEADY), "failure_krad": (5, 6, 7)}, "fail", "failure doses"),
        (10, {"steps": steps(*DYING)}, "pass", "30.0 krad"),
        (20, {"steps": steps(*DYING)}, "not_shown", "died between steps"),
        (50, {"steps": steps(*DYING)}, "fail", "5 of 5"),
    ],
)
def test_verdicts(krad, dose, outcome, words):
    verdict = check(krad, **dose).verdict
    assert verdict.outcome == outcome and words in str(verdict)
    assert bool(verdict.remedy) == (outcome != "pass")


@pytest.mark.parametrize(
    "typed",
    [
        {"dose": {"failure_krad": TL084, "min_survivl": 0.99}},
        {"dose": {"rated_krad": 1e6, "failure_krad": [1, "x"]}},
        {"dose": {"rated_krad": 1e6}, "shield": "3"},
        {"dose": {"rated_krad": 1e9}, "shield": "0mm"},
    ],
)
def test_a_typo_or_a_bare_part_never_passes(typed):
    mission = Mission(phases=(Phase(orbit="iss"),))
    assert check_dose(decode(Part, typed), mission, Rules()).verdict.outcome == "not_shown"


def test_nothing_is_shown_on_the_ground():
    part = Part(dose=Dose(rated_krad=50), displacement=Displacement(tolerated_n_per_cm2=1e12))
    ground = Mission(phases=(Phase(ground_m=0),))
    for result in (each(part, ground, Rules()) for each in (check_dose, check_displacement)):
        assert (result.verdict.outcome, result.margin) == ("not_shown", None)


def displacement(tolerated, orbit="leo-1470"):
    part = Part(displacement=Displacement(tolerated_n_per_cm2=tolerated))
    return check_displacement(part, Mission(phases=(Phase(orbit=orbit),)), Rules())


def test_displacement_margins():
    received = received_dose(Mission(phases=(Phase(orbit="leo-1470"),))).neutrons_per_cm2
    results = [displacement(factor * received) for factor in (1.1, 1.6, 3)]
    assert [(each.verdict.outcome, each.needs_lot_test) for each in results] == [
        ("fail", True),
        ("pass", True),
        ("pass", False),
    ]
    assert "Margin" in as_text(displacement_summary(results[0]))
    assert displacement(None).verdict.outcome == "not_shown"
    assert check_displacement(Part(), Mission(), Rules()).verdict is None
    assert "electron_displacement" in codes(displacement(1e13, "meo"))


def test_displacement_takes_solar_protons_at_the_confidence():
    result = displacement(1e12, "interplanetary")
    # ESP above 10 MeV, for one year: 3.51e10 at 95 % against 2.60e9 at 50 %.
    # The faster protons that pass the shield vary somewhat more.
    assert 13.5 < result.design_n_per_cm2 / result.median_n_per_cm2 < 25


@pytest.mark.parametrize("seed", range(40))
def test_any_lot_gives_finite_and_ordered_answers(seed):
    rng = random.Random(seed)

    def doses():
        extremes = [1e-30, 1e30, 1, 1 + 1e-8] * (seed % 2)
        return tuple(rng.choice([10, 20, 30, 50, *extremes]) for _ in range(rng.randint(0, 4)))

    dose = Dose(
        failure_krad=doses(),
        survived_krad=doses(),
        failed_between=tuple(
            DoseInterval(low_krad=krad * rng.choice([0, 0.5]), high_krad=krad) for krad in doses()
        ),
        distribution=rng.choice(["weibull", "normal", "lognormal"]),
        min_survival=rng.choice([1e-300, 0.99, 1 - 1e-16]),
        median_krad=rng.choice([1e-30, 1, 20, 1e30]),
    )
    part = Part(quantity=rng.choice([1, 10**15]), dose=dose)
    mission = Mission(dose_variability=rng.choice([0, 1, 100]))
    result, trade = check_dose(part, mission, Rules()), dose_trade(part, mission)
    json.dumps([dose_check_json(result), trade_json(trade)], allow_nan=False)
    assert result.failure_probability == trade.best_fit.failure_probability
    assert 0 <= (result.failure_probability or 0) <= (result.failure_probability_upper or 0) + 1e-12


@pytest.mark.parametrize(("krad", "outcome"), [(20, "pass"), (30, "not_shown")])
def test_readings_that_end_before_the_needed_dose_may_hide_a_death(krad, outcome):
    assert check(krad, steps=steps(*STEADY, (1, 1.2))).verdict.outcome == outcome


def test_readings_dropped_for_a_repeated_dose_pass_nothing():
    devices = tuple(StepDevice(readings=(1, 1.1, 99)) for _ in range(5))
    verdict = check(10, steps=StepStress(dose_krad=(0, 30, 30), devices=devices, max=9)).verdict
    assert (verdict.outcome, "appears twice" in verdict.reason) == ("not_shown", True)


def test_a_table_with_no_reading_before_dose_warns():
    table = steps(*STEADY)
    late = StepStress(dose_krad=(10, 30, 50), devices=table.devices, max=9)
    assert codes(check(10, steps=late)) - codes(check(10, steps=table)) == {"no_start"}


def test_the_summary_starts_with_the_verdict():
    lines = as_text(dose_check_summary(check(5, rated_krad=100)), 38).splitlines()
    assert [line.split()[-1] for line in lines[:2]] == ["pass", "20.0"]


def test_the_trade_is_for_the_riskiest_condition_and_not_the_first_to_fail():
    on = [StepDevice(readings=(1, 10 + i, 30), group="on") for i in range(5)]
    off = [StepDevice(readings=(1, each, each), group="off") for each in (20, 2, 2, 2, 2)]

    def trade(*devices):
        table = StepStress(dose_krad=(0, 30, 50), devices=devices, max=9)
        return dose_trade(Part(dose=Dose(median_krad=30, steps=table)), FIXED)

    both = trade(*on, *off)
    assert both.best_fit == trade(*on).best_fit != trade(*off).best_fit
    assert both.lot.sample.group == "on"
