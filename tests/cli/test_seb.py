import math

import pytest

from tests.helpers import codes, refusal, rhatui, rhatui_json, shared


def igbt(*arguments):
    return ("seb", "--data", shared("cases/seb/igbt_fit_voltage.csv"), *arguments)


def written(folder, text):
    path = folder / "data.csv"
    path.write_text(text, encoding="utf-8")
    return path


def test_the_thesis_example():
    result = rhatui_json("seb", "--volts", 1600)
    assert result["failure_rate_fit"] == pytest.approx(98.95, rel=1e-3)
    assert result["max_volts"] == pytest.approx(1534, abs=0.5)
    assert (result["inputs"]["target_fit"], result["inputs"]["area_cm2"]) == (1, 1)
    assert not result["warnings"]
    text = rhatui("seb", "--volts", 1600).out
    assert all(words in text for words in ("98.9 FIT", "1534 V for 1 FIT", "3.3 kV PiN diode"))


def test_a_probability_target_with_devices_and_duty():
    mission = ("--devices", 8, "--duty", 0.25, "--years", 10)
    probability = 1 - math.exp(-2 * 98.95e-9 * 87660)
    result = rhatui_json("seb", "--target-probability", probability, *mission)
    assert result["max_volts"] == pytest.approx(1600, abs=0.05)
    assert (result["failure_rate_fit"], codes(result)) == (None, {"no_voltage"})


def test_an_altitude_scales_the_ground_rate():
    low, high = (rhatui_json("seb", "--volts", 1800, "--ground", m) for m in (0, 3000))
    assert high["failure_rate_fit"] / low["failure_rate_fit"] == pytest.approx(11.3, rel=5e-3)


def test_the_built_in_orbit_is_near_its_creme96_spectrum():
    spectrum = shared("reference/environments/creme96/q800a90i100.TFX.gz")
    imported = rhatui_json("seb", "--volts", 2000, "--proton-file", spectrum)
    built_in = rhatui_json("seb", "--volts", 2000, "--orbit", "800km,90deg")
    assert built_in["failure_rate_fit"] == pytest.approx(imported["failure_rate_fit"], rel=0.3)


def test_the_makers_table():
    result = rhatui_json(*igbt("--volts", 925, "--target-fit", 500))
    assert result["failure_rate_fit"] == pytest.approx(1818, abs=0.5)
    assert result["max_volts"] == pytest.approx(880.4, abs=0.05)
    assert not result["warnings"]
    assert "at most 31.0 FIT at 700 V" in rhatui(*igbt("--volts", 700)).out
    beyond = rhatui_json(*igbt("--volts", 1100))
    assert (beyond["failure_rate_fit"], beyond["max_volts"]) == (None, None)
    assert codes(beyond) == {"above_data", "target_unreachable"}


def test_the_makers_table_is_for_its_own_converter_on_the_ground():
    one = igbt("--volts", 900, "--table-devices", 24, "--table-duty", 0.5, "--duty", 0.5)
    assert rhatui_json(*one)["failure_rate_fit"] == pytest.approx(41)
    assert rhatui_json(*one, "--orbit", "iss")["failure_rate_fit"] is None
    anywhere = rhatui_json(*one, "--orbit", "iss", "--table-ground", "mission")
    assert anywhere["failure_rate_fit"] == pytest.approx(41)
    assert "unused_input" in codes(rhatui_json(*one, "--area-cm2", 2))


def test_beam_runs_from_a_file(tmp_path):
    text = "Voltage,Failures,Fluence,Temperature\n800,0,1e10,25\n900,4,1e9,25\n900,6,1e9,125\n"
    result = rhatui_json("seb", "--volts", 900, "--ground", 0, "--data", written(tmp_path, text))
    assert result["failure_rate_fit"] == pytest.approx(5e-9 * 12.7e9, rel=0.01)
    assert result["failure_rate_upper_fit"] / result["failure_rate_fit"] == pytest.approx(
        1.696, 1e-3
    )
    assert [point["failures"] for point in result["points"]] == [0, 10]
    assert "mixed_runs" in codes(result)


def test_the_models_parts_from_files(tmp_path):
    rows = "".join(f"{v},{7e-10 * math.exp(-0.003 * v)}\n" for v in (1400, 2000))
    charge = written(tmp_path, "Voltage (V),Charge (C)\n" + rows)
    result = rhatui_json("seb", "--volts", 1600, "--charge-file", charge, "--device", "D7")
    assert result["failure_rate_fit"] == pytest.approx(98.95, rel=1e-3)
    assert result["device"].startswith("D7")
    energies = [round(10 ** (step / 20), 3) for step in range(90)]
    rows = "".join(
        f"{e},{-100 / (e + 15) ** 1.8 - 0.063},{200 / (e + 20) ** 1.38 - 3.2}\n"
        for e in energies[30:]
    )
    tenfold = written(tmp_path, "Energy (MeV),b1,b0\n" + rows)
    result = rhatui_json("seb", "--volts", 1600, "--deposition-file", tenfold)
    assert result["failure_rate_fit"] == pytest.approx(989.5, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "--volts"),
        (("--volts", -5), "--volts: must be above 0"),
        (("--volts", "nan"), "--volts"),
        (("--volts", 1600, "--duty", 50), "--duty: must be at most 1"),
        (("--volts", 1600, "--devices", 0), "--devices"),
        (("--volts", 1600, "--target-fit", 0), "--target-fit"),
        (("--volts", 1600, "--table-ground", "high"), "--table-ground"),
        (("--volts", 1600, "--shield", "3mm"), "--shield needs --orbit"),
        (("--volts", 1600, "--years", 5), "--years needs --orbit"),
    ],
)
def test_bad_options_name_their_flag(arguments, words):
    assert words in refusal("seb", *arguments)


def test_wrong_files_say_what_is_wrong(tmp_path):
    rising = written(tmp_path, "Voltage,Charge\n100,1e-12\n200,2e-12\n")
    assert "--charge-file: the charge" in refusal("seb", "--volts", 100, "--charge-file", rising)
    heavy_ions = shared("cases/seb/sic1200_tantalum.csv")
    assert "rhatui soa" in refusal("seb", "--volts", 100, "--data", heavy_ions)
