import json
import math
import random

import numpy as np
import pytest
from msgspec.structs import replace

from rhatui.analysis.see.curve import effect_curve
from rhatui.analysis.see.effect_check import check_effect, effect_check_json
from rhatui.analysis.see.rate import effect_rate
from rhatui.figures import curve as curve_figures
from rhatui.figures import rate as rate_figures
from rhatui.report.sections import curve as curve_sections
from rhatui.report.sections import rate as rate_sections
from rhatui.report.text import as_text
from rhatui.session.mission import Mission, Phase
from rhatui.session.model import Part, Rules
from rhatui.session.see import Effect, Hold, Run, Weibull
from tests.see_cases import CURVE_B, GOOD, GOOD_RUNS

GEO = Mission()


def test_a_manual_curve_stands_beside_the_fit_on_axes_that_do_not_move():
    fitted = curve_figures.sigma_figure(effect_curve(GOOD))
    moved = replace(GOOD, weibull=replace(CURVE_B, width_let=30))
    manual = curve_figures.sigma_figure(effect_curve(moved))
    assert [each.kind for each in manual.series] == ["dashed", "line", "points", "upper_limits"]
    assert (manual.x, manual.y) == (fitted.x, fitted.y)
    assert manual.series[-1].y == pytest.approx([3.6889e-7], rel=1e-4)


def test_runs_can_be_grouped_by_a_label():
    labelled = (replace(run, labels=(("DUT", "AB"[at % 2]),)) for at, run in enumerate(GOOD_RUNS))
    result = effect_curve(Effect(runs=tuple(labelled)))
    assert curve_figures.group_columns(result) == ["DUT"]
    figure = curve_figures.sigma_figure(result, "DUT")
    assert [each.label for each in figure.series if each.kind == "points"] == ["A", "B"]


def test_the_plots_pass_through_the_rate_and_the_probability():
    result = effect_rate(GOOD, Mission(shield="3mm"))
    ions, total = (
        rate_figures.zx_figure(result).series[0],
        rate_figures.shield_figure(result).series[-1],
    )
    assert np.interp(0.2, ions.x, ions.y) == pytest.approx(result.rates.ions)
    assert np.interp(3, total.x, total.y) == pytest.approx(result.rates.total)
    best, bound, _ = rate_figures.probability_figure(result).series
    assert np.interp(1, best.x, best.y) == pytest.approx(result.mission_probability, rel=1e-3)
    assert np.interp(1, bound.x, bound.y) == pytest.approx(
        result.mission_probability_upper, rel=1e-3
    )


def test_the_methods_fit_a_narrow_pane():
    assert (
        max(map(len, as_text(curve_sections.methods_table(effect_curve(GOOD))).splitlines())) <= 44
    )


def wild_effect(chance):
    def number(least, most, low, high):
        if chance.random() < 0.2:
            return chance.choice([least, most])
        return math.exp(chance.uniform(math.log(low), math.log(high)))

    def run():
        let = number(1e-4, 1e6, 1, 80)
        if chance.random() < 0.1:
            return Run(let=let, sigma_cm2=number(0, 1e30, 1e-8, 1e-4))
        events = int(number(0, 1e15, 0.3, 500))
        return Run(let=let, events=events, fluence_per_cm2=number(1e-30, 1e30, 1e5, 1e7))

    values = {
        "onset_let": number(0, 1e6, 0.1, 5),
        "width_let": number(1e-6, 1e6, 1, 50),
        "shape": number(0.01, 1000, 0.5, 4),
        "sigma_sat_cm2": number(1e-30, 1e30, 1e-7, 1e-3),
    }
    return Effect(
        runs=tuple(run() for _ in range(chance.randrange(7))),
        method=chance.choice(["poisson", "lsq", "chi2"]),
        hold=Hold(**{key: value for key, value in values.items() if chance.random() < 0.15}),
        weibull=Weibull(**values) if chance.random() < 0.2 else None,
        zx=chance.choice([None, 1e-4, 100]),
        max_probability=0.01,
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_effect_gives_finite_figures_and_can_be_shown(seed):
    chance = random.Random(seed)
    effect = wild_effect(chance)
    mission = Mission(
        phases=(chance.choice([Phase(), Phase(ground_m=0), Phase(weather="worst-day")]),)
    )
    check, result = (
        check_effect(effect, Part(), mission, Rules()),
        effect_rate(effect, mission, None, ()),
    )
    json.dumps(effect_check_json(check), allow_nan=False)
    assert (check.rate_upper_per_day or math.inf) >= (check.rate_per_day or 0) * (1 - 1e-9)
    blocks = [
        *curve_sections.fit_summary(result.curve),
        *curve_sections.edmonds_table(result.curve),
        *curve_sections.runs_table(result.curve),
        *rate_sections.rate_summary(result),
        *rate_sections.rate_details(result),
        *rate_sections.effect_check_summary(check),
    ]
    assert "nan" not in as_text(blocks)
    for figure in filter(
        None,
        (
            curve_figures.sigma_figure(result.curve),
            rate_figures.threshold_figure(result),
            rate_figures.probability_figure(result),
        ),
    ):
        assert all(np.isfinite(each.y).all() for each in figure.series)
        assert figure.y.high is None or figure.y.low < figure.y.high
