import pytest

from tests.helpers import codes, refusal, rhatui, rhatui_json, shared


@pytest.mark.parametrize(("let", "safe"), [(60, 2.625), (75, 1.89), (85, None)])
def test_polarfire_latch_up_against_bias(let, safe):
    result = rhatui_json("soa", shared("cases/seb/polarfire_sel_bias.csv"), "--let", let)
    assert (result["safe_volts"], result["derated_volts"]) == (safe, safe and 0.75 * safe)
    assert result["verdict"] == "not_shown"


@pytest.mark.parametrize(
    ("volts", "derating", "verdict"),
    [
        (1.8, 0.75, "pass"),
        (2.5, 0.75, "not_shown"),
        (2.5, 1, "pass"),
        (3, 1, "not_shown"),
        (3.465, 1, "fail"),
    ],
)
def test_an_operating_voltage_gets_a_verdict(volts, derating, verdict):
    runs = shared("cases/seb/polarfire_sel_bias.csv")
    result = rhatui_json("soa", runs, "--let", 60, "--volts", volts, "--derating", derating)
    assert result["verdict"] == verdict
    assert bool(result["remedy"]) == (verdict != "pass")


def test_lasting_leakage_leaves_the_sic_mosfet_no_safe_voltage():
    command = ("soa", shared("cases/seb/sic1200_tantalum.csv"), "--let", 75)
    result = rhatui_json(*command, "--volts", 200)
    assert (result["safe_volts"], result["failing_volts"], result["verdict"]) == (None, 100, "fail")
    assert codes(result) == {"no_safe_voltage"}
    assert "none is shown at LET 75" in rhatui(*command).out


def test_a_negative_gate_voltage_and_a_bad_derating(tmp_path):
    runs = tmp_path / "runs.csv"
    runs.write_text("LET,Vds,Vgs,Result\n40,200,0,pass\n40,120,-10,pass\n")
    assert rhatui_json("soa", runs, "--let", 37, "--gate-volts", 0)["safe_volts"] == 200
    assert rhatui_json("soa", runs, "--let", 37, "--gate-volts", -10)["safe_volts"] == 120
    assert "--derating" in refusal("soa", runs, "--let", 37, "--derating", 75)
