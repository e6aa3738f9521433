import math

import pytest

from tests.helpers import SAMPLES, codes, refusal, rhatui, rhatui_json, shared

SRAM = SAMPLES / "sram_seu.csv"
CURVE_B = ("--weibull", "2,20,1.5,1e-3")


def on_creme96(*arguments):
    spectrum = shared("reference/environments/creme96_tables/geo_solar_min_3mm_let.let.tsv")
    return rhatui_json("rate", *arguments, "--no-protons", "--let-file", spectrum)


def case(name, *arguments):
    return on_creme96(shared(f"cases/see/{name}.csv"), *arguments)


def message(result, code):
    return next(each["message"] for each in result["warnings"] if each["code"] == code)


@pytest.mark.parametrize(
    ("name", "choice", "deviance", "dof", "rate", "upper", "below"),
    [
        ("cic2_mpa", ("--events", "Stubs"), 12.50, 7, 2.82e-4, 9.6e-4, 0.28),
        ("tlv1h103_set", ("--where", "Vs=2.4"), 8.53, 2, 9.81e-6, 2.6e-5, 0.20),
        ("tlv1h103_set", ("--where", "Vs=3.3"), 0.65, 1, 3.68e-5, 9.7e-5, 0.83),
        ("tlv1h103_set", ("--where", "Vs=5.5"), 15.94, 2, 2.02e-4, 3.1e-4, 0.95),
    ],
)
def test_real_logs(name, choice, deviance, dof, rate, upper, below):
    result = case(name, *choice)
    assert (result["deviance"], result["degrees_of_freedom"]) == (
        pytest.approx(deviance, abs=0.01),
        dof,
    )
    assert result["total_rate_per_day"] == pytest.approx(rate, rel=0.01)
    assert result["share_below_tested"] == pytest.approx(below, abs=0.01)
    assert ("extrapolated" in codes(result)) == (below > 0.5)
    assert {"unsaturated", "on_limit"} <= codes(result)
    if "poor_fit" in codes(result):
        assert result["total_rate_upper_per_day"] > 1.1 * upper
    else:
        assert result["total_rate_upper_per_day"] == pytest.approx(upper, rel=0.05)


def test_the_causes_of_poor_fits_are_named():
    ragged, mixed = case("cic2_mpa", "--events", "L1"), case("tlv1h103_set")
    assert (ragged["deviance"], mixed["deviance"]) == pytest.approx((263.0, 239.8), abs=0.06)
    assert "runs 3 and 10" in message(ragged, "poor_fit")
    assert "'Vs" in message(mixed, "poor_fit")


def test_the_repaired_log(tmp_path):
    lines = shared("cases/see/cic2_mpa.csv").read_text().splitlines()[:-1]
    log = tmp_path / "repaired.csv"
    log.write_text("\n".join(lines).replace(" 0,26,,0,0,", "26,,0,0"))
    result = on_creme96(log, "--events", "L1")
    assert result["deviance"] == pytest.approx(5.56, abs=0.01)
    assert result["total_rate_per_day"] == pytest.approx(7.50e-4, rel=0.01)
    assert result["total_rate_upper_per_day"] == pytest.approx(1.4e-3, rel=0.05)


@pytest.mark.parametrize(
    ("column", "squares", "rate"), [("µSRAM", 1.566, 1.86e-7), ("LSRAM", 1.146, 3.47e-7)]
)
def test_a_log_without_counts(column, squares, rate):
    result = case("polarfire_sram", "--events", column, "--per-bit")
    assert result["log_squares"] == pytest.approx(squares, abs=1e-3)
    assert result["total_rate_per_day"] == pytest.approx(rate, rel=0.01)
    assert (result["total_rate_upper_per_day"], result["per_bit"]) == (None, True)
    assert {"no_counts", "extrapolated", "per_bit"} <= codes(result)


def test_a_log_without_events():
    result = case("tps7h5020_sel")
    assert (result["weibull"], result["total_rate_per_day"]) == (None, None)
    assert result["sigma_limit"] == pytest.approx({"let": 75, "sigma_cm2": 1.84e-7}, rel=0.01)
    assert result["total_rate_upper_per_day"] == pytest.approx(1.8e-9, rel=0.03, abs=0)
    assert "no events below" in " ".join(
        rhatui("rate", shared("cases/see/tps7h5020_sel.csv")).out.split()
    )


@pytest.mark.parametrize(
    ("curve", "published"), [("0.1,12,1.3,3e-9", 4.44e-8), ("0.1,11,1.3,5e-9", 9.21e-8)]
)
def test_a_makers_creme96_rates(curve, published):
    result = on_creme96("--weibull", curve, "--per-bit", "--depth-um", 1)
    assert result["ion_rate_per_day"] == pytest.approx(published, rel=0.04)


@pytest.mark.parametrize(
    ("curve", "creme96"), [("0.5,30,1,2e-5", 8.691e-5), ("10,120,1.5,5e-5", 2.2e-6)]
)
def test_the_built_in_polar_orbit_against_creme96(curve, creme96):
    result = rhatui_json(
        "rate", "--weibull", curve, "--bits", 1, "--depth-um", 1, "--orbit", "800km,90deg"
    )
    assert result["ion_rate_per_day"] == pytest.approx(creme96, rel=0.1)


def test_what_stands_beside_the_rate():
    result = on_creme96(*CURVE_B, "--years", 2)
    found = [result[f"ion_rate{kind}_per_day"] for kind in ("", "_cube", "_worst_zx")]
    assert found == pytest.approx([2.665e-3, 8.937e-4, 4.056e-3], rel=0.01)
    assert result["mtbe_days"] == pytest.approx(1 / found[0])
    assert result["mission_probability"] == pytest.approx(1 - math.exp(-found[0] * 730.5))
    assert (result["proton_rate_per_day"], result["susceptibility"]) == (0, "susceptible")
    assert (result["inputs"]["zx"], result["worst_day_rate_per_day"]) == (0.2, None)


def test_measured_protons_alone():
    spectrum = shared("reference/environments/creme96/q800a90i100.TFX.gz")
    data = shared("cases/proton/cy62167_seu.csv")
    result = rhatui_json("rate", "--proton-data", data, "--proton-file", spectrum, "--bits", 1000)
    assert result["proton_rate_per_day"] == pytest.approx(8.11e-3, rel=0.01)
    assert (result["ion_rate_per_day"], "no_ion_data" in codes(result)) == (None, True)


def test_each_file_has_its_own_filter(tmp_path):
    protons = tmp_path / "protons.csv"
    protons.write_text("Energy (MeV),Vs,events,fluence\n200,2.4,10,1e11\n200,3.3,90,1e11\n")
    log = (shared("cases/see/tlv1h103_set.csv"), "--where", "Vs=2.4")
    result = rhatui_json("rate", *log, "--proton-data", protons, "--proton-where", "Vs=3.3")
    assert [point["events"] for point in result["proton_curve"]["points"]] == [90]
    assert result["deviance"] == pytest.approx(8.53, abs=0.01)


def test_a_curve_per_gram():
    assert "per gram" in message(
        rhatui_json("rate", "--weibull", "2000,20000,1.5,1e-3"), "let_units"
    )
    settled = rhatui_json("rate", "--weibull", "2000,20000,1.5,1e-3", "--let-per", "g")
    assert settled["total_rate_per_day"] == rhatui_json("rate", *CURVE_B)["total_rate_per_day"]


def test_fit_gives_effective_points_and_keeps_a_hold():
    result = rhatui_json("fit", SRAM, "--hold", "onset_let=2", "--hold", "shape=1.5")
    assert list(result["weibull"].values()) == pytest.approx([2, 20, 1.5, 1e-3], rel=0.04)
    tilted = result["points"][5]
    assert (tilted["let"], tilted["fluence_per_cm2"]) == pytest.approx((8.6 * 2**0.5, 1e6 / 2**0.5))
    assert result["points"][0]["sigma_high_cm2"] == pytest.approx(3.6889e-7, rel=1e-4)
    assert result["warnings"] == []


def test_the_sample_session_gives_the_check_values():
    parts = rhatui_json("check", SAMPLES / "single_events.toml", status=1)["parts"]
    assert [part["verdict"] for part in parts] == ["pass", "pass", "pass", "not_shown"]
    rates = [part["effects"][0]["rate_per_day"] for part in parts[:3]]
    # CREME96's spectrum gives these from ions; Edmonds' protons add a few per cent.
    assert rates == pytest.approx([2.665e-3, 0.2974, 2.665e-3], rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("rate",), "--weibull"),
        (("rate", "--weibull", "2,20,1.5"), "four numbers"),
        (("rate", "--weibull", "-2,20,1.5,1e-3"), "--weibull: onset_let"),
        (("rate", "--weibull", "2,20,x,1e-3"), "not a number"),
        (("rate", "--weibull", "2,20,nan,1e-3"), "finite"),
        (("rate", *CURVE_B, "--zx", 0), "--zx"),
        (("rate", *CURVE_B, "--zx", 1, "--depth-um", 1), "not both"),
        (("rate", *CURVE_B, "--depth-um", 1), "--bits"),
        (("rate", *CURVE_B, "--bits", 2.5), "--bits"),
        (("rate", *CURVE_B, "--confidence", 95), "--confidence"),
        (("rate", *CURVE_B, "--hold", "shape=2"), "--hold"),
        (("fit", SRAM, "--hold", "onset_let=5"), "events at LET 2.2"),
        (("fit", SRAM, "--hold", "shap=2"), "did you mean 'shape'"),
        (("fit", SRAM, "--where", "Ion=U"), "--where"),
        (("plan",), "fluence, devices or run"),
        (("plan", "fluence"), "--sigma-cm2"),
        (("plan", "fluence", "--sigma-cm2", -1), "--sigma-cm2"),
        (("plan", "devices", "--survival", 1), "--survival"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal(*arguments)


def test_plans():
    fluence = rhatui_json("plan", "fluence", "--sigma-cm2", 1e-7, "--events", 1)
    assert fluence["fluence_per_cm2"] == pytest.approx(5.5716e7, rel=1e-4)
    assert "5.58e7" in rhatui("plan", "fluence", "--sigma-cm2", 1e-7, "--events", 1).out
    assert rhatui_json("plan", "devices", "--survival", 0.9, "--confidence", 0.9)["devices"] == 22
    plan = rhatui_json("plan", "run", shared("cases/see/tlv1h103_set.csv"), "--where", "Vs=3.3")
    assert plan["let"] < 9.8
    assert plan["upper_per_day"] < 0.8 * plan["upper_now_per_day"]
