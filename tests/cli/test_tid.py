import pytest

from tests.helpers import SAMPLES, codes, refusal, rhatui, rhatui_json, shared

TL084 = SAMPLES / "tl084_lot.csv"
JEM_EUSO = ("--units", 4932, "--krad-per-year", 0.1, "--hardness-krad", 10, "--years", 5)
STEPS = "dose,A,B,C\n0,1,1,1\n10,2,3,2.5\n20,5,7,6\n"


@pytest.fixture
def lot(tmp_path):
    def write(text):
        path = tmp_path / "lot.csv"
        path.write_text(text)
        return path

    return write


def case(name, *options):
    return rhatui_json("tid", shared(f"cases/tid/cfpt9006_{name}.csv"), *options)


def weibull(result):
    return result["fits"]["weibull"]["scale_krad"], result["fits"]["weibull"]["shape"]


def test_a_biased_lot_crosses_its_lower_limit():
    result = case("duty_biased")
    assert result["failure_krad"] == pytest.approx([24.25, 24.85, 20.48, 21.23, 23.33], abs=0.006)
    assert weibull(result) == pytest.approx((23.60, 16.53), abs=0.006)
    assert result["tolerated_krad"] == pytest.approx(15.64, abs=0.006)
    assert result["failure_dose_limit_krad"] == pytest.approx(18.07, abs=0.006)
    assert (result["inputs"]["min"], result["inputs"]["max"]) == (45, 55)


def test_dead_parts_are_not_survivors():
    result = case("voh_biased")
    assert result["failed_between"] == [{"low_krad": 30, "high_krad": 50}] * 5
    assert result["failure_krad"] == result["survived_krad"] == []
    assert result["fits"]["weibull"] is result["best_fit"]["failure_probability"] is None
    assert result["survival_shown"] == pytest.approx(
        {"devices": 5, "krad": 30, "survival": 0.549}, abs=1e-3
    )
    assert result["tolerated_krad"] == 30
    assert codes(result) == {"shape_unbounded", "sudden_failure"}


def test_an_unbiased_lot_survives():
    result = case("duty_unbiased")
    assert result["survived_krad"] == [100] * 5
    assert (result["tolerated_krad"], result["tolerated_is_at_least"]) == (100, True)
    assert codes(result) == {"no_failures"}


def test_a_tighter_limit_keeps_the_survivors():
    result = case("duty_unbiased", "--min", 47)
    assert result["failure_krad"] == pytest.approx([29.22, 86.49], abs=0.006)
    assert weibull(result) == pytest.approx((151.5, 1.624), rel=5e-4)
    assert result["tolerated_krad"] < 29.22
    assert result["inputs"]["max"] == 55


def test_a_given_median_dose():
    result = rhatui_json("tid", TL084, "--median-krad", 30, "--variability", 0.57)
    assert weibull(result) == pytest.approx((57.1146, 8.5772), abs=1e-4)
    assert result["fits"]["weibull"]["log_likelihood"] == pytest.approx(-26.985, abs=1e-3)
    assert result["best_fit"]["failure_probability"] == pytest.approx(6.774e-3, rel=1e-3)
    assert result["at_confidence"]["failure_probability"] == pytest.approx(0.1139, rel=2e-3)
    assert result["best_fit"]["shield_needed_mm"] is result["at_confidence"]["life_years"] is None
    assert codes(result) == {"dose_given"}


@pytest.mark.parametrize(("orbit", "variability"), [("meo", 0.57), ("igso", 1.37), ("iss", 1.39)])
def test_the_variability_is_the_orbits_own(orbit, variability):
    result = rhatui_json("tid", TL084, "--median-krad", 30, "--orbit", orbit)
    assert result["inputs"]["variability"] == variability


def test_the_text_has_the_answers_and_the_orbits():
    status, out, err = rhatui("tid", TL084, "--shield", "4mm", "--compare-orbits", "--bipolar")
    assert status == 0 and "low_dose_rate" in err
    assert all(words in out for words in ("scale 57.1 krad", "Shield needed", "24.8 krad", "IGSO"))


def test_a_plain_step_table_takes_a_negative_limit(lot):
    result = rhatui_json("tid", lot(STEPS), "--max", 4, "--min", -1)
    assert result["failure_krad"] == pytest.approx([10 + 20 / 3, 12.5, 10 + 15 / 3.5])


def test_dose_units(lot):
    result = rhatui_json("tid", lot("500\n600\n>700\n"), "--dose-units", "Gy")
    assert (result["failure_krad"], result["survived_krad"]) == ([50, 60], [70])


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (STEPS, (), "give --min, --max or both"),
        (STEPS, ("--min", 5, "--max", 4), "must be below"),
        (STEPS, ("--min", 100), "before any dose"),
        (STEPS, ("--max", "nan"), "--max"),
        ("50\n60\n", ("--max", 4), "--max: a limit is for a step table"),
        ("50\n60\n", ("--survival", 99), "--survival"),
        ("50\n60\n", ("--confidence", 95), "--confidence"),
        ("50\n60\n", ("--median-krad", 0), "--median-krad"),
        ("50\n60\n", ("--variability", -1), "--variability"),
        ("50\n60\n", ("--quantity", 0), "--quantity"),
        ("50\n60\n", ("--dose-rate-rad-per-s", -1), "--dose-rate-rad-per-s"),
        ("50\n-60\n70\n", (), "line 2"),
    ],
)
def test_bad_input_names_its_flag_or_line(lot, text, options, words):
    assert words in refusal("tid", lot(text), *options)


def test_population():
    result = rhatui_json("population", *JEM_EUSO)
    assert result["reliability"] == pytest.approx(0.951229, abs=1e-6)
    assert result["expected_failures"] == pytest.approx(240.54, abs=0.005)
    assert result["spares"] == 266
    assert "266 (binomial)" in rhatui("population", *JEM_EUSO).out


def test_population_from_a_lot():
    options = ("--units", 1000, "--krad-per-year", 6, "--years", 5, "--variability", 0.57)
    result = rhatui_json("population", "--lot", TL084, *options)
    assert result["expected_failures"] == pytest.approx(6.774, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--units", 0), "--units"),
        (("--krad-per-year", -1), "--krad-per-year"),
        (("--hardness-krad", 0), "--hardness-krad"),
        (("--years", "inf"), "--years"),
        (("--confidence", 1), "--confidence"),
        (("--lot", TL084), "either"),
        (("--variability", 0), "--variability: is for a tested lot"),
    ],
)
def test_population_refuses(options, words):
    assert words in refusal("population", *JEM_EUSO, *options)
