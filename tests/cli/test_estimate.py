import pytest

from tests.helpers import SAMPLES, codes, refusal, rhatui, rhatui_json, shared

GIVEN = ("estimate", "--sigma-sat-cm2", 1e-5, "--confidence", 0.9)


def test_the_estimate_with_its_table_and_the_rates_beside_it():
    result = rhatui_json(*GIVEN, "--orbit", "iss")
    assert result["weibull"]["onset_let"] == pytest.approx(4.52, abs=0.01)
    assert (result["parts_in_table"], result["r_squared"]) == (5, pytest.approx(0.9375, abs=1e-4))
    assert {"estimated_curve", "table_too_small"} <= codes(result)
    by_onset = {row["onset_let"]: row["total_rate_per_day"] for row in result["rates_by_onset"]}
    assert list(by_onset) == [1, 2, 5, 15, 30]
    assert by_onset[2] > result["total_rate_per_day"] > by_onset[5]
    typed = rhatui_json("rate", "--weibull", "15,1e-3,1,1e-5", "--orbit", "iss")
    assert by_onset[15] == pytest.approx(typed["total_rate_per_day"], rel=0.02)


def test_the_database_curve_gives_less_than_the_step():
    step, database = (rhatui_json(*GIVEN, "--curve", curve) for curve in ("step", "database"))
    ratio = database["ion_rate_per_day"] / step["ion_rate_per_day"]
    assert ratio == pytest.approx(database["rate_over_step"])
    assert ratio < 0.5


def test_an_onset_alone():
    printed = rhatui("estimate", "--onset-let", 10)
    assert "10.0 MeV·cm²/mg, given" in printed.out
    assert "provisional" in printed.out
    assert "[estimated_curve]" in printed.err


def test_a_table_of_ones_own(tmp_path):
    table = tmp_path / "parts.csv"
    rows = [f"P{power},{2.0**power},1e-{power}\n" for power in range(1, 7)]
    table.write_text("part,onset_let,sigma_sat_cm2\n" + "".join(rows))
    result = rhatui_json("estimate", "--sigma-sat-cm2", 1e-3, "--confidence", 0.5, "--table", table)
    assert (result["weibull"]["onset_let"], result["r_squared"]) == pytest.approx((8, 1))
    table.write_text("part,onset_let,sigma_sat_cm2\n" + "".join(rows[:2]))
    assert "parts.csv: the table of past parts needs three" in refusal(*GIVEN, "--table", table)


def test_the_published_table_read_as_a_file_gives_the_shipped_answer():
    own = rhatui_json(
        *GIVEN, "--curve", "database", "--table", shared("tables/sel/latchup_parts.csv")
    )
    assert own["weibull"] == rhatui_json(*GIVEN, "--curve", "database")["weibull"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "either"),
        (("--sigma-sat-cm2", 1e-4, "--onset-let", 3), "either"),
        (("--sigma-sat-cm2", -1), "--sigma-sat-cm2: must be above 0"),
        (("--sigma-sat-cm2", 1e-4, "--confidence", 95), "--confidence"),
        (("--onset-let", 1200), "--onset-let: no ion"),
    ],
)
def test_refusals(arguments, cause):
    assert cause in refusal("estimate", *arguments)


def test_the_sample_passes_nothing_that_rests_on_an_estimate():
    result = rhatui_json("check", SAMPLES / "latchup_estimate.toml", status=1)
    assert [part["verdict"] for part in result["parts"]] == ["not_shown", "not_shown", "pass"]
    assert "estimated_curve" in codes(result)
