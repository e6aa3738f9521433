import numpy as np
import pytest
from scipy import integrate, optimize

from rhatui.analysis.see.proton import (
    proton_curve,
    proton_json,
    proton_rate,
    proton_rate_notices,
    proton_shares,
)
from rhatui.errors import InputError
from rhatui.figures.proton import proton_figure
from rhatui.physics.see.proton import bendel_plateau_cm2, bendel_shape
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Spectrum
from rhatui.report.sections.proton import proton_details, proton_summary
from rhatui.report.text import as_text
from rhatui.session.fields import decode
from rhatui.session.see import Effect, ProtonRun
from tests.helpers import codes

GRID = np.geomspace(0.1, 1e4, 501)
# F(>E) = 1e7 · exp(−E/100)
BELT = Spectrum(GRID, 1e7 * np.exp(-GRID / 100))
TRUE = Curve(8, 30, 1.3, 2e-8)
ENERGIES = (12.0, 20.0, 35.0, 60.0, 100.0, 200.0)


def flux_above(energy):
    return 1e7 * np.exp(-energy / 100)


def folded(sigma, start):
    return integrate.quad(lambda e: 1e8 * sigma(e) * flux_above(e) / 100, start, 3000)[0] / 1e8


def run(energy, events, fluence=1e10, **more):
    return ProtonRun(energy_mev=energy, events=events, fluence_per_cm2=fluence, **more)


def curve_of(*runs, **settings):
    return proton_curve(Effect(proton_runs=runs, **settings))


def exact(sigma, energies=ENERGIES):
    return [ProtonRun(energy_mev=each, sigma_cm2=float(sigma(each))) for each in energies]


def campaign(rng, sigma, energies=ENERGIES):
    return [run(each, int(rng.poisson(sigma(each) * 1e10))) for each in energies]


def test_no_rows_give_no_curve():
    assert curve_of() is None
    assert curve_of(ProtonRun(), run(60, 4, excluded=True)) is None


def test_a_weibull_is_recovered_from_cross_sections_and_folded():
    curve = curve_of(*exact(TRUE.sigma))
    assert curve.model == "weibull"
    assert list(curve.parameters.values()) == pytest.approx(TRUE, rel=1e-2, abs=0)
    assert proton_rate(curve, BELT) == (pytest.approx(folded(TRUE.sigma, 8), rel=2e-3), None)
    assert codes(curve) == {"proton_no_counts"}


@pytest.mark.parametrize(
    ("model", "a_mev", "b_mev"), [("auto", 5, 4.5), ("bendel", 9, 10), ("bendel-1", 18, 24)]
)
def test_bendel_parameters_are_recovered(model, a_mev, b_mev):
    runs = exact(lambda e: bendel_plateau_cm2(a_mev, b_mev) * bendel_shape(e, a_mev), (30, 60, 200))
    found = curve_of(*runs, proton_model=model, proton_per_bit=True).parameters
    assert (found["a_mev"], found["b_mev"]) == pytest.approx((a_mev, b_mev), rel=1e-4)


def test_one_parameter_bendel_needs_the_bits_of_a_device():
    runs = exact(lambda e: 1000 * bendel_plateau_cm2(18) * bendel_shape(e, 18), (30, 200))
    with pytest.raises(InputError, match="per bit"):
        curve_of(*runs, proton_model="bendel-1")
    assert curve_of(*runs, proton_model="bendel-1", bits=1000).parameters["a_mev"] == pytest.approx(
        18, rel=1e-4
    )


def test_the_weibull_bound_is_that_of_a_general_optimiser():
    runs = campaign(np.random.default_rng(5), TRUE.sigma)
    curve, events = curve_of(*runs), np.array([each.events for each in runs])
    best, upper = proton_rate(curve, BELT)
    energy = np.linspace(0.25, 2000.25, 4001)

    def deviance_at_the_bound(point):
        unit = Curve(point[0], *np.exp(point[1:]), 1.0)
        expected = (
            1e10 * unit.sigma(ENERGIES) * upper / (unit.sigma(energy) @ flux_above(energy) / 200)
        )
        return 2 * np.sum(expected - events + events * np.log(events / expected))

    limits = [(0.5, 11.99), (-0.69, 6.9), (-1.2, 2.07)]
    least = min(
        optimize.minimize(deviance_at_the_bound, (onset, 3.4, 0.2), bounds=limits).fun
        for onset in (1, 6, 11)
    )
    assert best < upper
    assert least - curve.deviance == pytest.approx(2.706, abs=0.15)


@pytest.mark.parametrize("model", ["weibull", "bendel", "table"])
def test_the_bound_covers_the_true_rate(model):
    def sigma(energy):
        return 2e-9 * bendel_shape(energy, 6.0)

    rng, true = np.random.default_rng(6), folded(sigma, 6)
    rates = [
        proton_rate(curve_of(*campaign(rng, sigma), proton_model=model), BELT) for _ in range(40)
    ]
    assert sum(rate.upper >= true for rate in rates) >= 36
    assert np.median([rate.best for rate in rates]) == pytest.approx(true, rel=0.1)


def test_a_falling_cross_section_is_a_table_and_no_fit_is_trusted():
    runs = (run(1, 50000), run(3, 300), run(30, 100), run(200, 100))
    curve = curve_of(*runs)
    assert (curve.model, curve.doubts) == ("table", ())
    assert curve.sigma([0.9, 1, 1000]) == pytest.approx([0, 5e-6, 1e-8], rel=1e-9, abs=0)
    assert proton_shares(curve, BELT).below_5_mev > 0.5
    assert proton_rate_notices(curve, BELT)[0].code == "proton_direct_ionisation"
    forced = curve_of(*runs, proton_model="weibull")
    assert "proton_model_unsuited" in codes(forced)
    assert forced.doubts


def test_a_fall_within_the_error_bars_is_still_fitted():
    assert curve_of(run(20, 3), run(50, 12), run(100, 6), run(200, 5)).model == "weibull"


def test_a_table_that_starts_high_warns_and_its_bound_reaches_down():
    curve = curve_of(run(100, 10000), run(200, 10000), proton_model="table")
    best, upper = proton_rate(curve, BELT)
    assert "proton_onset_unbounded" in codes(curve)
    assert best == pytest.approx(1e-6 * flux_above(100), rel=1e-3)
    assert upper == pytest.approx(1.0166e-6 * flux_above(15), rel=1e-3)


def test_one_energy_is_a_step_from_the_threshold():
    curve = curve_of(run(200, 4), run(200, 6))
    rate = proton_rate(curve, BELT)
    # 16.962 is the one-sided 95 % limit on a count of 10.
    assert rate == pytest.approx(np.array([10, 16.962]) / 2e10 * flux_above(15), rel=1e-3)
    assert (codes(curve), curve.doubts) == ({"proton_single_energy"}, ())
    assert curve_of(run(60, 10)).doubts
    assert curve_of(run(30, 0), run(200, 100)).parameters["onset_mev"] == 30
    assert curve_of(run(30, 0, 1e7), run(200, 100)).parameters["onset_mev"] == 15


def test_no_events_give_the_limit_at_the_highest_energy():
    curve = curve_of(run(30, 0, 1e13), run(200, 0), run(200, 0))
    limit = 3.6889 / 2e10 * flux_above(15)
    assert curve.is_limit
    assert proton_rate(curve, BELT) == pytest.approx((limit, limit), rel=1e-3)
    assert proton_rate(curve, BELT, 0.99).upper == pytest.approx(limit * 5.2983 / 3.6889, rel=1e-3)
    printed = curve_of(ProtonRun(energy_mev=200, sigma_cm2=1e-10, sigma_is_limit=True))
    assert proton_rate(printed, BELT) == (pytest.approx(1e-10 * flux_above(15), rel=1e-3), None)
    with pytest.raises(InputError, match="no upper limit"):
        curve_of(ProtonRun(energy_mev=200, sigma_cm2=0.0))


def test_counts_are_shared_among_the_bits_that_gave_them():
    def sigma(*runs, **settings):
        curve = curve_of(*runs, **settings)
        return curve.per_bit, float(curve.sigma(200)) * 1e10

    assert sigma(run(200, 50, bits=100)) == (True, pytest.approx(0.5))
    assert sigma(run(200, 50), proton_per_bit=True, bits=100) == (True, pytest.approx(0.5))
    assert sigma(run(200, 50, sigma_cm2=5e-11), proton_per_bit=True) == (True, pytest.approx(0.5))
    assert sigma(run(200, 50), bits=100) == (False, pytest.approx(50))
    assert sigma(run(200, 50), proton_per_bit=True) == (False, pytest.approx(50))


@pytest.mark.parametrize(("events", "expected"), [(1000, 1000), (0, 3.6889)])
def test_different_memories_are_not_pooled(events, expected):
    small = run(200, events, bits=10, labels=(("memory", "SRAM"),))
    large = run(200, 0, bits=10**6, labels=(("memory", "flash"),))
    curve = curve_of(small, large)
    assert curve.sigma(200) * 1e11 == pytest.approx(expected, rel=1e-4)
    assert "memory=SRAM" in curve.warnings[0].message
    alone = curve_of(small, large, where=(("memory", "flash"), ("ion", "Xe")))
    assert alone.sigma(200) * 1e16 == pytest.approx(3.6889, rel=1e-4)
    assert "proton_runs_differ" not in codes(alone)
    with pytest.raises(InputError, match="leaves no proton run"):
        curve_of(small, large, where=(("memory", "DRAM"),))


def test_scatter_between_runs_widens_the_bound():
    def excess(spread):
        runs = [run(e, round(TRUE.sigma(e) * 1e11 * k), 1e11) for e in ENERGIES for k in spread]
        curve = curve_of(*runs)
        best, upper = proton_rate(curve, BELT)
        return upper / best - 1, codes(curve)

    (tight, quiet), (wide, loud) = excess((1, 1)), excess((0.85, 1.15))
    assert (quiet, loud) == (set(), {"proton_poor_fit"})
    assert wide > 3 * tight


def test_a_printed_limit_beside_a_counted_run_with_no_events():
    printed = ProtonRun(energy_mev=5, sigma_cm2=1e-8, sigma_is_limit=True)
    curve = curve_of(printed, run(5, 0), *campaign(np.random.default_rng(7), TRUE.sigma))
    assert curve.points[0].high_cm2 == pytest.approx(3.6889e-10, rel=1e-4, abs=0)
    assert curve.dof >= 3


def test_a_bad_row_is_left_out_and_casts_doubt():
    bad = decode(ProtonRun, {"energy_mev": 60, "events": "many", "fluence_per_cm2": 1e10})
    curve = curve_of(run(200, 9), bad, ProtonRun(events=3), run(1e-20, 4))
    assert [doubt[:12] for doubt in curve.doubts] == [f"Proton run {n}" for n in (2, 3, 4)]
    with pytest.raises(InputError, match="no proton run can be used"):
        curve_of(bad)


def test_the_figure_shows_points_curve_and_edmonds():
    curve = curve_of(run(5, 0), *campaign(np.random.default_rng(7), TRUE.sigma))
    figure = proton_figure(curve, {50: 1e-7, 100: 2e-7, 200: 3e-7})
    assert [each.kind for each in figure.series] == ["points", "upper_limits", "line", "dashed"]
    assert figure.y.low < 3.69e-10 < 3e-7 < figure.y.high


def random_run(rng, extreme):
    def number(low, high):
        return 10 ** (rng.uniform(-30, 30) if rng.random() < extreme else rng.uniform(low, high))

    energy = rng.choice([number(0, 3), 60.0, 200.0])
    if rng.random() < 0.15:
        sigma = rng.choice([0, number(-14, -8), number(-14, -8)])
        return ProtonRun(energy_mev=energy, sigma_cm2=sigma, sigma_is_limit=rng.random() < 0.3)
    events = int(min(number(-1, 4), 1e15))
    return run(
        energy, events, number(8, 12), bits=int(rng.choice([1, 10**15])) if extreme else None
    )


@pytest.mark.parametrize("extreme", [0, 0.3])
def test_any_runs_give_a_finite_result_or_a_clear_error(extreme):
    rng, results = np.random.default_rng(8), 0
    for model in ("auto", "weibull", "bendel", "bendel-1", "table") * 16:
        runs = [random_run(rng, extreme) for _ in range(rng.integers(1, 7))]
        try:
            curve = curve_of(*runs, proton_model=model, bits=8)
        except InputError:
            continue
        best, upper = proton_rate(curve, BELT)
        assert 0 <= best <= (best if upper is None else upper) < np.inf
        assert proton_rate(curve_of(*runs[::-1], proton_model=model, bits=8), BELT)[0] == (
            pytest.approx(best, rel=1e-6, abs=0)
        )
        shown = [*proton_summary(curve, proton_shares(curve, BELT)), *proton_details(curve)]
        assert "nan" not in f"{as_text(shown)}{proton_json(curve)}{curve.assumptions}"
        assert proton_figure(curve).y.low > 0
        results += 1
    assert results > 70
