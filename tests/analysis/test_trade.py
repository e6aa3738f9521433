import numpy as np
import pytest
from msgspec.structs import replace

from rhatui.analysis.dose.population import failure_counts, population_history, population_result
from rhatui.analysis.dose.trade import dose_trade
from rhatui.analysis.dose.trade_orbits import orbit_trades
from rhatui.errors import InputError
from rhatui.figures import population as population_figures
from rhatui.figures import trade as figures
from rhatui.report.sections.dose import orbits_details, trade_summary
from rhatui.report.text import as_text
from rhatui.session.dose import Dose, Population
from rhatui.session.file import load_session
from rhatui.session.mission import DoseCurve, Mission, Phase
from rhatui.session.model import Part
from tests.helpers import SAMPLES, codes

TL084 = (65.0, 61.0, 61.1, 51.0, 48.0, 49.1, 51.3, 45.8)
CURVE = DoseCurve(days=365.25, shield_mm=(1, 3, 5), total_krad=(1000, 100, 10))


def part(quantity=1, **settings):
    return Part(quantity=quantity, dose=Dose(**{"failure_krad": TL084} | settings))


def mission(shield="4mm", variability=None, **phase):
    return Mission(shield=shield, dose_variability=variability, phases=(Phase(**phase),))


def sample(name):
    loaded = load_session(SAMPLES / name)
    assert not loaded.problems
    return loaded.session.parts[0], loaded.session.mission


@pytest.mark.parametrize(
    ("variability", "survival", "best", "bound"),
    [
        (0.57, 0.5, 54.16, 45.93),
        (0.57, 0.99, 31.41, 15.96),
        (1.39, 0.5, 53.70, 45.23),
        (1.39, 0.99, 24.76, 14.14),
    ],
)
def test_highest_median_dose_and_its_shield_and_life(variability, survival, best, bound):
    trade = dose_trade(
        part(min_survival=survival), mission("3mm", variability, dose_curves=(CURVE,))
    )
    for answers, krad in ((trade.best_fit, best), (trade.at_confidence, bound)):
        assert answers.max_median_dose_krad == pytest.approx(krad, rel=1.5e-3)
        assert answers.life_years == pytest.approx(krad / 100, rel=1.5e-3)
        assert answers.shield_needed_mm == pytest.approx(3 + 2 * np.log10(100 / krad), abs=2e-3)


def test_the_papers_meo_lives_by_its_own_equations():
    curve = DoseCurve(days=365.25 * 2.2, shield_mm=(4, 5), total_krad=(54.16, 20))
    flown = mission(orbit="meo", dose_curves=(curve,))
    lives = [dose_trade(part(min_survival=p), flown).at_confidence.life_years for p in (0.5, 0.99)]
    assert lives == pytest.approx([1.87, 0.65], abs=0.005)


def test_the_sample_trade():
    trade = dose_trade(*sample("tl084_dose_trade.toml"))
    fit = trade.lot.fits["weibull"].parameters
    assert (fit["scale_krad"], fit["shape"]) == pytest.approx((57.1146, 8.5772), abs=1e-4)
    assert trade.exposure.median_krad == pytest.approx(15.3, rel=0.03)
    assert trade.at_confidence.max_median_dose_krad == pytest.approx(14.14, rel=2e-3)


@pytest.mark.parametrize("quantity", [1, 40])
def test_the_answers_meet_the_target_when_flown(quantity):
    phases = (Phase(orbit="gto", years=0.25), Phase(weather="solar-max", years=3))
    flown, units = Mission(shield="7mm", phases=phases), part(quantity)
    answers = dose_trade(units, flown).at_confidence
    shielded = replace(flown, shield=f"{answers.shield_needed_mm}mm")
    timed = replace(flown, phases=(phases[0], replace(phases[1], years=answers.life_years - 0.25)))
    for each in (shielded, timed):
        assert dose_trade(units, each).at_confidence.failure_probability == pytest.approx(
            0.01, 1e-4
        )


def test_percentile_curves_set_the_spread():
    high = replace(CURVE, percentile=0.99, total_krad=tuple(1.3248 * k for k in CURVE.total_krad))
    trade = dose_trade(part(), mission("3mm", years=0.3, dose_curves=(CURVE, high)))
    # They are a lognormal with a variability of 0.57, about 30 krad.
    assert trade.best_fit.failure_probability == pytest.approx(6.774e-3, rel=2e-3)


def test_targets_out_of_reach():
    soft = part(failure_krad=tuple(krad / 1000 for krad in TL084))
    trade = dose_trade(soft, mission("1mm", years=15))
    assert trade.best_fit[1:3] == trade.at_confidence[1:3] == (None, None)
    assert {"shield_out_of_reach", "life_out_of_reach"} <= codes(trade)
    assert "out of reach" in as_text(trade_summary(trade))
    assert figures.shield_confidence_figure(trade) is None


def test_an_imported_curve_is_never_extrapolated():
    trade = dose_trade(part(), mission(years=2, dose_curves=(CURVE,)))
    assert trade.best_fit.shield_needed_mm < 5
    assert trade.at_confidence.shield_needed_mm is None
    assert "5.00 mm" in dict(trade.warnings)["shield_out_of_reach"]
    thin = dose_trade(part(), mission("0.5mm", dose_curves=(CURVE,)))
    assert thin.best_fit.failure_probability is None
    assert "shield_beyond_table" in codes(thin)


def test_targets_met_beyond_the_search():
    hard = part(failure_krad=tuple(1e4 * krad for krad in TL084))
    trade = dose_trade(hard, mission(orbit="iss"))
    assert trade.at_confidence.thinnest_is_enough and trade.at_confidence.life_years is None
    assert {"thinnest_shield", "life_beyond_search"} <= codes(trade)
    assert "> 1000 years" in as_text(trade_summary(trade))


@pytest.mark.parametrize(
    ("tested", "flown", "code"),
    [
        (part(median_krad=30), mission(), "dose_given"),
        (part(), mission(weather="worst-week"), "no_life"),
        (part(), mission(ground_m=0), "no_dose_model"),
        (Part(), mission(), "no_lot"),
    ],
)
def test_a_missing_life_has_its_warning(tested, flown, code):
    trade = dose_trade(tested, flown)
    assert trade.best_fit.life_years is None and code in codes(trade)
    assert figures.time_figure(trade) is None


def test_a_target_that_rests_on_the_solar_tail_warns():
    strict = part(min_survival=0.9999, distribution="lognormal")
    assert "solar_tail" in codes(dose_trade(strict, mission(orbit="igso")))
    assert "solar_tail" not in codes(dose_trade(part(), mission(orbit="leo-1470", years=0.5)))


def test_a_risk_far_below_that_of_the_solar_tail_warns():
    # The belts only add dose, so the risk cannot truly be lower than in free space.
    belts, free = (
        dose_trade(part(), Mission(shield="10mm", phases=(Phase(orbit=orbit, years=3),)))
        for orbit in ("igso", "interplanetary")
    )
    assert belts.at_confidence.failure_probability < free.at_confidence.failure_probability / 10
    assert ("solar_tail" in codes(belts), "solar_tail" in codes(free)) == (True, False)


def test_orbits_side_by_side():
    orbits = orbit_trades(part(min_survival=0.5), mission(orbit="sso"))
    assert [each.label for each in orbits] == ["MEO", "GEO", "IGSO", "mission"]
    best = [each.trade.best_fit for each in orbits[:3]]
    assert [each.shield_needed_mm for each in best] == pytest.approx([4.8, 2.9, 1.9], abs=0.1)
    assert [each.life_years for each in best] == pytest.approx([0.48, 3.5, 15], rel=0.05)
    assert "IGSO" in as_text(orbits_details(orbits))
    assert len(figures.orbit_shield_figure(orbits).series) == 4
    for series in figures.orbit_time_figure(orbits).series:
        shown = series.y[series.y > 1e-6]
        assert np.all(shown[1:] > 0.9 * shown[:-1])
    assert len(orbit_trades(part(), mission(orbit="meo"))) == 3


def test_the_plots_agree_with_the_answers():
    trade = dose_trade(part(), mission())
    band, _ = figures.shield_figure(trade).series
    at_answer = np.interp(trade.at_confidence.shield_needed_mm, band.x, np.log(band.high))
    assert np.exp(at_answer) == pytest.approx(0.01, rel=0.02)
    _, best = figures.time_figure(trade).series
    at_answer = np.interp(trade.best_fit.life_years, best.x, np.log(best.y))
    assert np.exp(at_answer) == pytest.approx(0.01, rel=0.02)
    shield = figures.shield_confidence_figure(trade).series[0]
    life = figures.life_confidence_figure(trade).series[0]
    assert np.all(np.diff(shield.y) > 0) and np.all(np.diff(life.y) < 0)
    assert np.interp(95, life.x, life.y) == pytest.approx(trade.at_confidence.life_years)


def test_the_sample_population():
    result = population_result(*sample("jem_euso_population.toml"))
    assert result.reliability == pytest.approx(0.951229, abs=1e-6)
    assert (result.expected_failures, result.spares) == (pytest.approx(240.54, abs=0.005), 266)
    counts = failure_counts(result)
    assert np.interp(246, counts.failures, counts.poisson) == pytest.approx(0.0239, abs=1e-4)
    assert counts.binomial.sum() * counts.step == pytest.approx(1, abs=1e-3)
    (line,) = population_figures.reliability_figure(result).series
    assert line.y == pytest.approx(np.exp(-0.01 * line.x))
    assert population_figures.expected_failures_figure(result).series[0].y[-1] == pytest.approx(
        240.54, abs=0.005
    )


def test_a_population_from_the_lot():
    units = part(1000, population=Population(krad_per_year=6, years=5))
    result = population_result(units, mission(variability=0.57))
    assert result.expected_failures == pytest.approx(6.774, rel=1e-3)
    assert result.failure_probability_upper == pytest.approx(0.1139, rel=2e-3)
    assert result.spares == 11 and result.cautious_spares > 114
    assert "shared_dose" in codes(result)
    together = dose_trade(part(1000, median_krad=30), mission(variability=0.57)).best_fit
    assert result.no_failure_probability == pytest.approx(1 - together.failure_probability)


def test_a_population_follows_the_mission():
    result = population_result(part(100), mission(years=2))
    one_year = dose_trade(part(), mission()).best_fit.failure_probability
    years, probability, _ = population_history(result)
    assert np.interp(1, years, probability) == pytest.approx(one_year)


def test_a_huge_population_has_a_small_plot():
    many = part(population=Population(units=10**15, krad_per_year=1, hardness_krad=10))
    binomial, _ = population_figures.failure_count_figure(population_result(many, Mission())).series
    assert len(binomial.x) <= 201
    assert np.trapezoid(binomial.y, binomial.x) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("tested", "flown", "words"),
    [
        (Part(), mission(), "give a hardness"),
        (part(failure_krad=(50,)), mission(), "no fitted distribution"),
        (part(), mission(ground_m=0), "give the krad per year"),
    ],
)
def test_a_population_says_what_it_needs(tested, flown, words):
    with pytest.raises(InputError, match=words):
        population_result(tested, flown)
