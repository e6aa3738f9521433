"""The library gives the commands' answers, and keeps its released names."""

import inspect

import numpy as np
import pytest

from rhatui import api
from tests.helpers import SAMPLES, rhatui_json

LOG = SAMPLES / "sram_seu.csv"
ISS = api.Mission(shield="3mm", phases=[api.Phase(orbit="iss", years=5)])
ISS_FLAGS = ("--orbit", "iss", "--shield", "3mm", "--years", 5)
# Released. A name or an argument may be added here, and never removed, renamed or reordered.
SIGNATURES = {
    "atlas_criteria": "part table",
    "burnout_rate": "device mission devices",
    "check": "session",
    "cross_section_cm2": "weibull let",
    "dose_trade": "part mission",
    "event_rate": "effect mission",
    "fit": "effect",
    "load_session": "path",
    "next_run": "effect mission",
    "poisson_interval": "events confidence",
    "population_failures": "part mission",
    "read": "path kind options",
    "residual_rate": "effect mission",
    "safe_operating_area": "device",
    "save_session": "session path",
    "single_point_estimate": "given table",
    "spectra": "mission phase",
    "write_report": "session path",
}


def agrees(result, *command, status=0):
    printed = rhatui_json(*command, status=status)
    shared_keys = (result.keys() & printed.keys()) - {"warnings", "assumptions"}
    assert len(shared_keys) >= 3
    return {key: result[key] for key in shared_keys} == {key: printed[key] for key in shared_keys}


def test_the_released_functions_keep_their_arguments():
    functions = {name: getattr(api, name) for name in api.__all__ if name.islower()}
    assert {
        name: " ".join(inspect.signature(each).parameters) for name, each in functions.items()
    } == SIGNATURES


def test_single_events():
    effect = api.read(LOG, "beam_log")
    assert agrees(api.fit(effect), "fit", LOG)
    assert agrees(api.event_rate(effect, ISS), "rate", LOG, *ISS_FLAGS)
    assert agrees(api.next_run(effect), "plan", "run", LOG)
    assert agrees(api.spectra(ISS), "env", *ISS_FLAGS)
    estimate = api.single_point_estimate(api.Estimate(sigma_sat_cm2=1e-4))
    assert agrees(estimate, "estimate", "--sigma-sat-cm2", 1e-4)
    voted = api.Effect(runs=effect.runs, mitigation=api.Mitigation(scheme="tmr", scrub_hours=1))
    assert agrees(api.residual_rate(voted), "mitigate", LOG, "--scheme", "tmr", "--scrub-hours", 1)


def test_dose():
    lot = SAMPLES / "tl084_lot.csv"
    assert agrees(api.dose_trade(api.Part(dose=api.read(lot, "lot")), ISS), "tid", lot, *ISS_FLAGS)
    tubes = api.Population(units=4932, krad_per_year=0.1, hardness_krad=10, years=5)
    result = api.population_failures(api.Part(dose=api.Dose(population=tubes)))
    assert (round(result["expected_failures"], 2), result["spares"]) == (240.54, 266)


def test_burnout_and_atlas():
    assert agrees(api.burnout_rate(api.Burnout(volts=1600, flux="thesis")), "seb", "--volts", 1600)
    runs = [
        api.SoaRun(let=60, volts=80, result="pass"),
        api.SoaRun(let=60, volts=90, result="fail"),
    ]
    assert (
        api.safe_operating_area(api.Burnout(soa_runs=runs, required_let=40))["derated_volts"] == 60
    )
    assert api.atlas_criteria(api.Atlas(location="LAR/barrel"))["tid_gy"] == pytest.approx(3409)


def test_a_session_is_checked_saved_and_reported(tmp_path):
    session = api.load_session(SAMPLES / "single_events.toml")
    api.save_session(session, tmp_path / "copy.toml")
    assert agrees(api.check(session), "check", tmp_path / "copy.toml", status=1)
    (report,) = api.write_report(session, tmp_path / "report.txt")
    assert session.title in report.read_text()


def test_numpy_values_are_welcome():
    runs = [
        api.Run(let=let, events=n, fluence_per_cm2=1e6)
        for let, n in zip(np.array([5.0, 20]), np.array([3, 40]), strict=True)
    ]
    assert [point["events"] for point in api.fit(api.Effect(runs=runs))["points"]] == [3, 40]
    part = api.Part(dose=api.Dose(failure_krad=np.array([50.0, 55, 61])))
    assert api.dose_trade(part)["failure_krad"] == [50, 55, 61]


def test_closed_forms():
    curve = api.Weibull(onset_let=2, width_let=20, shape=1.5, sigma_sat_cm2=1e-3)
    assert api.cross_section_cm2(curve, [1, 22]) == pytest.approx([0, 1e-3 * (1 - np.exp(-1))])
    assert api.poisson_interval(0) == pytest.approx((0, -np.log(0.025)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: api.fit(api.Effect(runs=[api.Run(let=1, events=-1)])), r"runs\[1\].events"),
        (lambda: api.spectra(api.Mission(shield="3")), "unit"),
        (lambda: api.spectra(api.Mission(phases=[])), "at least one phase"),
        (lambda: api.check(api.Session(mission=api.Mission(confidence=95))), "confidence"),
        (lambda: api.read(LOG, "beamlog"), "did you mean 'beam_log'"),
        (lambda: api.read(LOG, "beam_log", event="x"), "did you mean 'events'"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(api.InputError, match=cause):
        call()
