import random

import pytest

from rhatui.analysis.burnout.check import check_burnout
from rhatui.analysis.burnout.rate import burnout_json
from rhatui.errors import InputError
from rhatui.figures.burnout import burnout_figures
from rhatui.figures.soa import soa_figure
from rhatui.figures.terminal import draw
from rhatui.report.sections.burnout import burnout_details, burnout_summary
from rhatui.report.sections.soa import soa_details, soa_summary
from rhatui.report.text import as_text
from rhatui.session.burnout import Burnout
from rhatui.session.fields import decode
from rhatui.session.file import load_session
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part
from tests.helpers import SAMPLES

GROUND = Mission(phases=(Phase(ground_m=0.0),))
TABLE = [{"volts": 100, "fit": 1}, {"volts": 200, "fit": 100}]
CLEAN = [{"volts": 100, "failures": 0, "fluence_per_cm2": 1e10}]
AREA = {"required_let": 40, "soa_runs": [{"let": 60, "volts": 160, "result": "pass"}]}
DIODE = {"flux": "thesis", "max_fit": 1}
OWN = {"charge_c": 7e-10, "charge_slope_per_volt": 0.003}
FALLING = [{"volts": 90, "failures": 500, "fluence_per_cm2": 1e6}, *CLEAN]
POINTS = [{"volts": 1450, "charge_c": 9.03e-12}, {"volts": 2000, "charge_c": 1.735e-12}]


def check(mission=GROUND, quantity=1, **values):
    return check_burnout(Part(quantity=quantity, burnout=decode(Burnout, values)), mission)


@pytest.mark.parametrize(
    ("values", "outcome", "words"),
    [
        ({}, "not_shown", "Nothing is required"),
        ({"volts": 100, "fit_table": TABLE}, "not_shown", "Nothing is required"),
        ({**DIODE, "volts": 1000}, "not_shown", "show nothing about another part"),
        ({**DIODE, "volts": 3400}, "not_shown", "show nothing about another part"),
        ({**DIODE, "volts": 1000, "charge_c": 1e-9}, "not_shown", "show nothing"),
        ({**DIODE, "volts": 1500, **OWN}, "pass", "0.0628 FIT"),
        ({**DIODE, "volts": 1600, **OWN}, "fail", "Stay at or below 1534 V"),
        ({**DIODE, "volts": 100, "device": "a MOSFET"}, "not_shown", "show nothing"),
        ({**DIODE, "volts": 1500, **OWN}, "pass", "not the mission's, but the thesis's"),
        ({"volts": 100, "max_fit": 5, "runs": FALLING}, "not_shown", "The rate falls"),
        ({**DIODE, **OWN}, "not_shown", "no operating voltage"),
        ({**DIODE, "volts": 1500, "charge_points": POINTS}, "pass", "within 1 FIT"),
        ({**DIODE, "volts": 1400, "charge_points": POINTS}, "not_shown", "extrapolated"),
        ({**DIODE, "volts": 1500, **OWN, "rated_volts": 1200}, "fail", "above the rating"),
        ({**DIODE, "volts": 1500, **OWN, "dutty": 1}, "not_shown", "did you mean 'duty'"),
        ({"volts": 50, "max_fit": 2, "fit_table": TABLE}, "pass", "at most 1.00 FIT"),
        ({"volts": 50, "max_fit": 0.5, "fit_table": TABLE}, "not_shown", "Ask the maker"),
        ({"volts": 250, "max_fit": 500, "fit_table": TABLE}, "not_shown", "end at 200 V"),
        ({"volts": 250, "max_fit": 10, "fit_table": TABLE}, "fail", "already at 200 V"),
        ({"volts": 50, "max_fit": 2, "fit_table": [*TABLE, {"fit": 3}]}, "not_shown", "unusable"),
        ({"volts": 150, "max_probability": 1e-5, "fit_table": TABLE}, "fail", "probability"),
        ({"volts": 100, "max_fit": 5, "runs": CLEAN}, "pass", "at most"),
        (
            {"volts": 100, "max_fit": 5, "runs": [{**CLEAN[0], "labels": {"LET": "37"}}]},
            "not_shown",
            "wrong for heavy ions",
        ),
        ({"volts": 120, **AREA}, "pass", "within 120 V"),
        ({"volts": 120, "required_let": 40}, "not_shown", "A pass at 160 V"),
        ({"volts": 130, "max_fit": 50, "fit_table": TABLE, **AREA}, "not_shown", "above 120 V"),
        ({"volts": 120, "max_fit": 2, "fit_table": TABLE, **AREA}, "fail", "2 FIT"),
    ],
)
def test_verdicts(values, outcome, words):
    verdict = check(**values).verdict
    assert verdict.outcome == outcome
    assert words in str(verdict)


def test_another_devices_figures_are_not_given_as_the_parts():
    result = check(**DIODE, volts=1600)
    assert (result.fit, result.max_volts, result.mission_probability) == (None, None, None)
    assert result.rate.fit == pytest.approx(98.95, rel=1e-3)


def test_all_units_count_and_the_lowest_limit_holds():
    values = {"volts": 100, "max_fit": 100, "fit_table": TABLE}
    result = check(quantity=10, **values)
    assert (result.fit, result.max_volts) == pytest.approx((10, 150))
    assert check(quantity=10, **values, **AREA).max_volts == 120


def test_a_ground_table_shows_nothing_in_orbit():
    verdict = check(Mission(), volts=100, max_fit=1e9, fit_table=TABLE).verdict
    assert (verdict.outcome, "does not apply in orbit" in verdict.reason) == ("not_shown", True)


def test_the_fluence_that_a_verdict_asks_for_settles_it():
    remedy = check(volts=100, max_fit=1, runs=CLEAN).verdict.remedy
    fluence = float(remedy.split("takes ")[1].split()[0])
    for share, outcome in ((1, "pass"), (0.98, "not_shown")):
        runs = [{**CLEAN[0], "fluence_per_cm2": share * fluence}]
        assert check(volts=100, max_fit=1, runs=runs).verdict.outcome == outcome


def test_the_sample_gives_the_thesis_figures():
    loaded = load_session(SAMPLES / "pin_diode_burnout.toml")
    diode, mosfet = (check_burnout(part, loaded.session.mission) for part in loaded.session.parts)
    assert not loaded.problems
    assert (diode.fit, diode.max_volts) == pytest.approx((98.95, 1534), rel=1e-3)
    assert (diode.verdict.outcome, mosfet.verdict.outcome) == ("fail", "pass")


def random_values(rng):
    def number(usual):
        return rng.choice(
            [usual * rng.uniform(0.3, 3)] * 4 + [1e-30, 1e30, 10 ** rng.uniform(-9, 9)]
        )

    def rows(**usual):
        return [{key: make() for key, make in usual.items()} for _ in range(rng.randrange(1, 4))]

    def volts():
        return number(1000)

    values = {
        **{key: volts() for key in ("volts", "rated_volts")},
        **{key: number(1) for key in ("area_cm2", "max_fit", "runs_above_mev", "required_let")},
        **{key: min(number(0.3), 1) for key in ("duty", "table_duty", "derating")},
        "max_probability": rng.choice([1e-29, 0.01, 1 - 1e-16]),
        "flux": "thesis",
        **OWN,
        "charge_c": number(7e-10),
        "charge_slope_per_volt": number(0.003),
        "table_ground_m": rng.choice(["mission", -500, 30000]),
        "soa_runs": rows(
            let=lambda: number(1), volts=volts, result=lambda: rng.choice(["pass", "fail"])
        ),
    }
    data = {
        "charge_points": rows(volts=volts, charge_c=lambda: number(1e-11)),
        "deposition": rows(energy_mev=volts, b1=lambda: -number(0.1), b0=lambda: -number(4)),
        "fit_table": rows(volts=volts, fit=volts),
        "runs": rows(
            volts=volts, failures=lambda: rng.choice([0, 3, 10**15]), fluence_per_cm2=volts
        ),
    }
    return {key: value for key, value in values.items() if rng.random() < 0.6} | {
        key: value for key, value in data.items() if rng.random() < 0.25
    }


def everything_shown(result):
    """The text of a check, after drawing each of its plots."""
    blocks, figures = [], []
    if result.rate:
        burnout_json(result.rate)
        blocks += burnout_summary(result.rate) + burnout_details(result.rate)
        figures += burnout_figures(result.rate)
    if result.soa:
        blocks += soa_summary(result.soa) + soa_details(result.soa)
        figures.append(soa_figure(result.soa))
    for figure in filter(None, figures):
        assert draw(figure, 45, 14, True, str)
    return f"{as_text(blocks)} {result.verdict} {result.warnings}"


def test_any_values_give_a_result_or_a_clear_error():
    rng = random.Random(5)
    mixed = Mission(phases=(Phase(ground_m=100.0), Phase(weather="worst-day")))
    missions = (GROUND, Mission(), mixed, Mission(phases=(Phase(protons=False),)))
    shown = 0
    for _ in range(120):
        values = random_values(rng)
        try:
            result = check(rng.choice(missions), rng.choice([1, 10**15]), **values)
        except InputError:
            continue
        words = set(everything_shown(result).split())
        assert not words & {"nan", "inf", "None"}, values
        shown += 1
    assert shown > 60
