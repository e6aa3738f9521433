"""`rhatui env`, and the environment options that other commands share."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import SAMPLES, codes, refusal, rhatui, rhatui_json

LET_FILE = SAMPLES / "synthetic_let_spectrum.csv"
DOSE_FILE = SAMPLES / "synthetic_dose_depth.csv"


def value(table, x):
    first, second, *_ = table.values()
    assert len(first) == len(second) and (np.diff(first) > 0).all()
    return np.interp(x, first, second)


def test_the_default_environment():
    result = rhatui_json("env")
    assert list(result["ions"]) == ["let", "flux_above_per_cm2_day"]
    assert list(result["protons"]) == ["energy_mev", "flux_above_per_cm2_day"]
    assert list(result["dose"])[:2] == ["shield_mm", "total_krad"]
    found = value(result["ions"], 1), value(result["protons"], 15), value(result["dose"], 4)
    assert found == approx((171, 3.75e5, 15.3), rel=0.01)
    # CREME96 gives 0.012 krad a year from cosmic rays.
    assert 365.25 * result["thin_target_dose"]["ions_krad_per_day"] == approx(0.012, rel=0.05)
    resolved = {"orbit": "geo", "proton_weather": "solar-min", "years": 1, "shield_mm": 2.54}
    assert resolved.items() <= result["inputs"].items()


def test_an_event_lasts_its_own_time_and_protons_can_be_left_out():
    result = rhatui_json("env", "--weather", "worst-day", "--no-protons")
    assert (result["inputs"]["years"] * 365.25, result["protons"]) == (approx(0.75), None)


def test_the_ground():
    result = rhatui_json("env", "--ground", "-400")
    assert (result["ions"], result["protons"], result["dose"]) == (None, None, None)
    assert value(result["neutrons"], 10) == approx(12.7 * 24 * 0.68, rel=0.02)
    assert codes(result) == {"no_dose_model"}


def test_files_replace_their_part_and_say_how_they_were_read():
    files = "--let-file", LET_FILE, "--dose-file", DOSE_FILE, "--years", 10, "--no-protons"
    result = rhatui_json("env", *files)
    assert (value(result["ions"], 5), value(result["dose"], 4)) == approx((4.1, 12.4))
    text = rhatui("env", *files).out
    assert "Read from synthetic_dose_depth.csv" in text
    assert "MeV·cm²/mg; per cm²·day" in text


def test_plain_percentile_curves(tmp_path):
    arguments = ["env", "--dose-file-units", "Gy", "--dose-file-days", "1 year", "--shield", "2mm"]
    for level, scale in ((0.95, 3), (0.5, 1)):
        (file := tmp_path / f"{scale}.txt").write_text(f"1 {90 * scale}\n2 {20 * scale}\n")
        arguments += ["--dose-file", file, "--dose-file-percentile", level]
    dose = rhatui_json(*arguments)["received_dose"]
    assert (dose["median_krad"], dose["p95_krad"]) == approx((2, 6))
    assert "--dose-file-days" in refusal("env", "--dose-file", file, "--dose-file-units", "rad")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--orbit", "100km,0deg"], "--orbit: '100km,0deg' dips below"),
        (["--weather", "worst-weak"], "did you mean 'worst-week'"),
        (["--shield", "3"], "--shield:"),
        (["--proton-shield", "-1mm"], "--proton-shield:"),
        (["--years", "nan"], "--years:"),
        (["--ground", "1e6"], "--ground:"),
        (["--ground", "0", "--orbit", "iss"], "leave out --orbit"),
        (["--confidence", "95"], "--confidence:"),
        (["--let-file", "absent.let"], "absent.let: no such file"),
        (["--proton-file", LET_FILE], "is a LET spectrum"),
        (["--let-file", LET_FILE, "--spectrum-units", "cm-2"], "--spectrum-units:"),
        (["--let-file", LET_FILE, "--spectrum-column", "flx=2"], "did you mean 'flux'"),
        (["--dose-file", DOSE_FILE, "--dose-file", DOSE_FILE], "never added"),
        (["--dose-file", DOSE_FILE, "--dose-file-percentile", "95"], "--dose-file-percentile:"),
    ],
)
def test_bad_options_are_refused_by_their_flag(arguments, words):
    assert words in refusal("env", *arguments)
