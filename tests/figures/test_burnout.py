import numpy as np
import pytest

from rhatui.analysis.burnout.rate import burnout_rate
from rhatui.figures.burnout import burnout_figures, cross_section_figure, fit_figure
from rhatui.session.burnout import Burnout, BurnoutRun
from rhatui.session.mission import Mission, Phase

SSO = Mission(phases=(Phase(orbit="sso"),))


def log_at(series, x):
    shown = np.asarray(series.y) > 0
    return np.exp(np.interp(x, series.x[shown], np.log(series.y[shown])))


def test_the_first_curve_is_the_result_and_the_others_compare():
    result = burnout_rate(Burnout(volts=1600, duty=0.5, max_fit=10), SSO, devices=2)
    figure = fit_figure(result)
    curves = {series.label: log_at(series, 1600) for series in figure.series}
    assert list(curves) == ["100mil, sso", "bare, sso", "thesis orbit", "sea level"]
    assert curves["100mil, sso"] == pytest.approx(result.fit, rel=0.01)
    assert curves["thesis orbit"] == pytest.approx(98.95, rel=0.01)
    assert {(marker.axis, marker.value) for marker in figure.markers} == {("x", 1600), ("y", 10)}
    assert figure.x.low < result.max_volts < figure.x.high


@pytest.mark.parametrize("volts", [500, 2000, 3000, 4000])
def test_the_operating_point_is_in_view(volts):
    result = burnout_rate(Burnout(volts=volts), SSO)
    figure = fit_figure(result)
    assert figure.x.low < volts < figure.x.high
    assert result.fit < figure.y.high <= 1.01e16 * figure.y.low


def test_the_cross_section_is_drawn_at_neighbouring_voltages():
    figure = cross_section_figure(burnout_rate(Burnout(volts=2000, flux="thesis"), SSO))
    assert [series.label for series in figure.series] == ["2000 V", "2100 V", "1900 V"]
    assert log_at(figure.series[0], 200) == pytest.approx(8.145e-7, rel=1e-3)


def test_runs_are_drawn_with_their_intervals_and_limits():
    runs = tuple(BurnoutRun(volts=v, failures=n, fluence_per_cm2=1e9) for v, n in ((1, 0), (2, 10)))
    _, measured = burnout_figures(burnout_rate(Burnout(runs=runs), SSO))
    points, limits = measured.series
    found = (points.low[0], points.y[0], points.high[0], limits.y[0])
    assert found == pytest.approx((4.795e-9, 1e-8, 1.839e-8, 3.689e-9), rel=1e-3)
