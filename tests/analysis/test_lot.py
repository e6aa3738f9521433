import numpy as np
import pytest

from rhatui.analysis.dose.lot import lot_json, lot_result
from rhatui.errors import InputError
from rhatui.figures import lot as figures
from rhatui.report.sections.dose import lot_details, lot_summary
from rhatui.report.text import as_text
from rhatui.session.dose import Dose, DoseInterval, StepDevice, StepStress
from rhatui.session.fields import decode
from tests.helpers import codes

DOSES = (0, 10, 20, 30)


def device(rate, **settings):
    return StepDevice(readings=tuple(1 + rate * krad for krad in DOSES), **settings)


def table(*devices, **limits):
    return Dose(steps=StepStress(dose_krad=DOSES, devices=devices, **(limits or {"max": 3})))


FIVE = tuple(device(rate) for rate in (0.08, 0.1, 0.125, 0.11, 0.09))


def test_crossings_and_the_limit_on_drift():
    result = lot_json(lot_result(table(*FIVE)))
    rates = np.array([0.08, 0.1, 0.125, 0.11, 0.09])
    assert result["failure_krad"] == pytest.approx(2 / rates)
    assert result["tolerated_krad"] == pytest.approx(
        2 / (rates.mean() + 2.742 * rates.std(ddof=1)), rel=1e-3
    )


def test_controls_and_excluded_devices_change_nothing():
    more = table(*FIVE, device(0, control=True), device(5, excluded=True))
    assert lot_json(lot_result(more)) == lot_json(lot_result(table(*FIVE)))


def test_the_order_of_the_steps_does_not_matter():
    turned = [StepDevice(readings=each.readings[::-1]) for each in FIVE]
    dose = Dose(steps=StepStress(dose_krad=DOSES[::-1], devices=tuple(turned), max=3))
    assert lot_json(lot_result(dose)) == lot_json(lot_result(table(*FIVE)))


def test_conditions_are_never_pooled():
    off = [device(rate, group="off") for rate in (0.01, 0.011, 0.012)]
    on = [StepDevice(readings=each.readings, group="on") for each in FIVE]
    lot = lot_result(table(*off, *on))
    assert lot_json(lot) == lot_json(lot_result(table(*on)))
    assert "several_conditions" in codes(lot)
    assert "off" in as_text(lot_details(lot))


@pytest.mark.parametrize(
    ("readings", "code", "devices"),
    [
        ((4, 4, 4, 4), "failed_before_dose", 5),
        (("dead", 1, 1, 1), "failed_before_dose", 5),
        ((1, "missing"), "no_readings", 5),
        ((1, 1.5, "missing", "missing"), "readings_end_early", 6),
    ],
)
def test_odd_devices_are_named(readings, code, devices):
    lot = lot_result(table(*FIVE, StepDevice(name="U9", readings=readings)))
    assert "U9" in dict(lot.warnings)[code]
    assert len(lot.sample.devices) == devices


def test_a_table_with_no_limits_is_plotted_and_not_judged():
    lot = lot_result(table(*FIVE, min=None))
    assert codes(lot) == {"no_limits"}
    assert (lot.tolerated_krad, lot.fits) == (None, {})
    assert figures.drift_figure(lot).markers == ()


@pytest.mark.parametrize(
    ("dose", "words"),
    [
        (table(*FIVE, min=3, max=2), "must be below"),
        (table(StepDevice(readings=(1,) * 5)), "5 readings for 4 doses"),
        (Dose(failed_between=(DoseInterval(low_krad=50, high_krad=30),)), "lower dose first"),
    ],
)
def test_nonsense_is_refused(dose, words):
    with pytest.raises(InputError, match=words):
        lot_result(dose)


def test_a_drift_limit_that_the_devices_refute_is_not_used():
    starts = (1.0, 1.2, 1.4, 2.85, 2.9)
    devices = [StepDevice(readings=tuple(at + krad / 100 for krad in DOSES)) for at in starts]
    lot = lot_result(table(*devices))
    assert lot.tolerance.drift_krad == 30
    assert lot.tolerated_krad < 10
    assert "drift_limit_unsafe" in codes(lot)


@pytest.mark.parametrize(
    ("dose", "code", "survival"),
    [
        (Dose(failure_krad=(50,)), "shape_unbounded", 0.05),
        (Dose(failure_krad=(50,) * 5), "shape_unbounded", 0.549),
        (Dose(survived_krad=(100,) * 5), "no_failures", 0.549),
    ],
)
def test_degenerate_lots_get_the_binomial_statement(dose, code, survival):
    lot = lot_result(dose)
    assert {code, "no_tolerance_limit"} <= codes(lot)
    assert ("few_devices" in codes(lot)) == (len(lot.sample.devices) < 5)
    assert lot_json(lot)["fits"] == {"weibull": None, "normal": None, "lognormal": None}
    assert lot.tolerated_krad is None
    assert lot.passes.survival == pytest.approx(survival, abs=1e-3)
    assert "Test shows" in as_text(lot_summary(lot))
    assert figures.contour_figure(lot) is None


def test_r_squared_needs_known_failure_doses():
    died = (DoseInterval(low_krad=30, high_krad=50),) * 3
    few, enough = (
        lot_result(Dose(failure_krad=krad, failed_between=died)).fits["weibull"].r_squared
        for krad in ((25, 27), (22, 25, 28))
    )
    assert few is None and 0.8 < enough < 1


def test_it_takes_22_passes_to_show_90_90():
    assert lot_result(Dose(survived_krad=(100,) * 21)).tolerated_krad is None
    assert lot_result(Dose(survived_krad=(100,) * 22 + (200,))).tolerated_krad == 100


def test_an_empty_or_mistyped_lot_says_so():
    assert codes(lot_result(Dose())) == {"no_lot"}
    assert figures.lot_figure(lot_result(Dose())) is None
    assert "bad_value" in codes(lot_result(decode(Dose, {"failure_krad": [50, -1]})))


@pytest.mark.parametrize(
    ("bipolar", "rate", "warns"),
    [(True, 50, True), (True, None, True), (True, 0.1, False), (False, 50, False)],
)
def test_low_dose_rate(bipolar, rate, warns):
    dose = Dose(failure_krad=(40, 50), bipolar=bipolar, dose_rate_rad_per_s=rate)
    assert ("low_dose_rate" in codes(lot_result(dose))) == warns


def test_a_normal_fit_with_mass_below_zero_warns():
    lot = lot_result(Dose(failure_krad=(5, 10, 20, 40, 160), distribution="normal"))
    assert "fails_without_dose" in codes(lot)


def test_contours_nest_and_the_band_holds_the_fit():
    lot = lot_result(table(*FIVE))
    *contours, best = figures.contour_figure(lot).series
    assert [each.label for each in contours] == ["75 %", "80 %", "85 %", "90 %", "95 %", "99 %"]
    assert np.all(np.diff([best.y[0], *(each.y.max() for each in contours)]) > 0)
    band, weibull, *_ = figures.lot_figure(lot).series
    assert np.all((band.low <= weibull.y) & (weibull.y <= band.high))
    assert len(figures.band_figure(lot).series) == 7


def test_contours_that_do_not_close_say_so():
    died = tuple(DoseInterval(low_krad=0, high_krad=krad) for krad in (10, 30, 30))
    lot = lot_result(Dose(survived_krad=(10, 10, 30), failed_between=died))
    assert "open_region" in codes(lot)
    assert figures.contour_figure(lot).series[0].label == "75 % open"
    wide = lot_result(Dose(failure_krad=(29.22, 86.49), survived_krad=(100,) * 3))
    assert figures.contour_figure(wide).series[5].label == "99 % cut"
