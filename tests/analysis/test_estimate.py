import numpy as np
import pytest
from scipy import optimize, stats

from rhatui.analysis.environment.particles import environment
from rhatui.analysis.see.estimate import estimate_curve, shipped_table
from rhatui.errors import InputError
from rhatui.figures.estimate import estimate_figure
from rhatui.physics.see.irpp import ion_rate
from rhatui.physics.see.weibull import Curve, step
from rhatui.session.mission import Phase
from rhatui.session.see import Estimate, LatchupPart
from tests.helpers import codes


def synthetic_table(count):
    rng = np.random.default_rng(9)
    return tuple(
        LatchupPart(
            part=f"synthetic {number}",
            sigma_sat_cm2=sigma,
            onset_let=sigma**-0.2 * rng.lognormal(0, 0.4),
            width_let=rng.uniform(5, 60),
            shape=rng.uniform(1, 3),
        )
        for number, sigma in enumerate(np.geomspace(1e-7, 0.1, count).tolist())
    )


def ratios_to_the_step(onset, table):
    ions = environment(Phase(), "100mil").ions
    shaped = [Curve(onset, row.width_let, row.shape, 1) for row in table if row.shape]
    return np.array([ion_rate(each, ions, 0.2) for each in shaped]) / ion_rate(
        step(onset, 1), ions, 0.2
    )


@pytest.mark.parametrize(("sigma", "onset"), [(1e-5, 4.52), (1e-3, 1.11), (1e-1, 0.194)])
def test_a_small_table_takes_a_wider_scatter_and_is_provisional(sigma, onset):
    result = estimate_curve(Estimate(sigma_sat_cm2=sigma, confidence=0.9))
    assert result.weibull.onset_let == pytest.approx(onset, rel=5e-3)
    assert result.weibull.width_let < 1e-3
    assert result.figure_of_merit == pytest.approx(sigma / onset**2, rel=1e-2)
    assert result.provisional
    assert {"estimated_curve", "table_too_small"} <= codes(result)
    assert ("estimate_extrapolated" in codes(result)) == (sigma > 0.06)


def test_the_onset_stops_at_its_floor():
    result = estimate_curve(Estimate(sigma_sat_cm2=0.05, confidence=0.99))
    assert result.weibull.onset_let == 0.1
    assert "estimate_on_limit" in codes(result)


@pytest.mark.parametrize(("count", "provisional"), [(19, True), (20, False)])
def test_twenty_parts_use_their_own_scatter(count, provisional):
    table = synthetic_table(count)
    result = estimate_curve(Estimate(sigma_sat_cm2=1e-4), table)
    x, y = np.log([(row.sigma_sat_cm2, row.onset_let) for row in table]).T
    line = stats.linregress(x, y)
    scatter = 0.75 if provisional else np.std(y - line.slope * x, ddof=2)
    # 1e-4 is the middle of the table.
    margin = stats.t.ppf(0.95, count - 2) * scatter * np.sqrt(1 + 1 / count)
    assert result.weibull.onset_let == pytest.approx(np.exp(y.mean() - margin))
    assert result.trend.r_squared == pytest.approx(line.rvalue**2)
    assert result.provisional == ("table_too_small" in codes(result)) == provisional
    assert "estimated_curve" in codes(result)


def test_an_onset_alone_gives_an_upper_bound_on_sigma():
    table = synthetic_table(40)
    x, y = np.log([(row.onset_let, row.sigma_sat_cm2) for row in table]).T
    onset = float(np.exp(x.mean()))
    scatter = np.std(y - stats.linregress(x, y).slope * x, ddof=2)
    found = estimate_curve(Estimate(onset_let=onset, confidence=0.9), table).weibull
    margin = stats.t.ppf(0.9, 38) * scatter * np.sqrt(1 + 1 / 40)
    assert found.onset_let == onset
    assert found.sigma_sat_cm2 == pytest.approx(np.exp(y.mean() + margin))


def test_a_small_table_lends_its_shape_with_the_highest_rate():
    result = estimate_curve(Estimate(sigma_sat_cm2=1e-5, curve="database"))
    ratios = ratios_to_the_step(result.weibull.onset_let, shipped_table())
    assert result.rate_over_step == pytest.approx(ratios.max())
    assert (result.weibull.width_let, result.weibull.shape) == (9, 3.5)


@pytest.mark.parametrize("confidence", [0.5, 0.9])
def test_a_large_table_lends_the_shape_just_above_the_beta_quantile(confidence):
    table = synthetic_table(40)
    wanted = Estimate(sigma_sat_cm2=1e-5, curve="database", confidence=confidence)
    result = estimate_curve(wanted, table)
    ratios = ratios_to_the_step(result.weibull.onset_let, table)
    beta = np.exp(
        optimize.fsolve(
            lambda logs: (
                np.log(stats.beta.stats(*np.exp(logs))) - np.log([ratios.mean(), ratios.var()])
            ),
            [0, 2],
        )
    )
    above = ratios[ratios >= stats.beta.ppf(confidence, *beta)]
    assert result.rate_over_step == pytest.approx(above.min())
    assert len(above) / 40 == pytest.approx(1 - confidence, abs=0.12)


def test_a_table_that_lacks_the_shape_says_so():
    database = Estimate(sigma_sat_cm2=1e-5, curve="database", confidence=0.9999)
    assert "shape_short_of_confidence" in codes(estimate_curve(database, synthetic_table(40)))
    bare = tuple(LatchupPart(onset_let=x, sigma_sat_cm2=x * 1e-5) for x in (1.0, 2.0, 5.0))
    result = estimate_curve(database, bare)
    assert {"no_shapes", "no_trend"} <= codes(result)
    assert result.weibull.width_let < 1e-3


@pytest.mark.parametrize(
    ("estimate", "table", "cause"),
    [
        (Estimate(), (), "either"),
        (Estimate(sigma_sat_cm2=1e-4, onset_let=5), (), "either"),
        (Estimate(onset_let=1200), (), "per gram"),
        (Estimate(sigma_sat_cm2=1e-4), shipped_table()[:2], "three or more"),
        (Estimate(sigma_sat_cm2=1e-4), shipped_table()[:1] * 4, "not all of one"),
    ],
)
def test_refusals(estimate, table, cause):
    with pytest.raises(InputError, match=cause):
        estimate_curve(estimate, table)


@pytest.mark.parametrize("curve", ["step", "database"])
@pytest.mark.parametrize(
    "given",
    [{"sigma_sat_cm2": 1e-30}, {"sigma_sat_cm2": 1e30}, {"onset_let": 1e-30}, {"onset_let": 1e3}],
)
def test_extreme_inputs_give_a_warning_and_a_figure(curve, given):
    result = estimate_curve(Estimate(curve=curve, confidence=0.999999, **given))
    assert "estimate_extrapolated" in codes(result)
    assert 0 < result.figure_of_merit < np.inf
    assert all(np.isfinite(series.y).all() for series in estimate_figure(result).series)


def test_the_figure_puts_the_estimate_on_its_bound():
    *_, bound, point = estimate_figure(estimate_curve(Estimate(sigma_sat_cm2=1e-4))).series
    assert np.interp(point.x, bound.x, bound.y) == pytest.approx(point.y, rel=1e-2)
