import io
import sys

import pytest

from tests.helpers import ROOT, SAMPLES, codes, refusal, rhatui, rhatui_json

EXAMPLE = (ROOT / "tests/session/example.toml").read_text()
PASSING = EXAMPLE.replace("max_probability = 0.01", "max_probability = 0.1").replace(
    "min_survival = 0.99", ""
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "board.toml").write_text(text)
        return tmp_path / "board.toml"

    return save


def test_the_example_fails_on_latch_up_and_says_what_would_settle_it(saved):
    result = rhatui_json("check", saved(EXAMPLE), status=1)
    (part,) = result["parts"]
    upsets, latchup = part["effects"]
    assert (result["passed"], part["name"], part["verdict"]) == (False, "SRAM", "fail")
    assert (upsets["verdict"], latchup["verdict"]) == ("pass", "fail")
    assert latchup["mission_probability"] == pytest.approx(0.04, abs=0.005)
    assert "proton test" in part["remedy"]
    assert part["dose"]["median_dose_krad"] > 0


def test_a_passing_board_exits_0(saved):
    outcome = rhatui("check", saved(PASSING))
    assert outcome.status == 0
    assert "1 pass" in outcome.out


def test_an_effect_has_the_numbers_of_the_rate_command(saved):
    text = PASSING.replace('orbit = "gto"', 'weather = "solar-max"')
    effect = rhatui_json("check", saved(text))["parts"][0]["effects"][1]
    options = ("--weather", "solar-max", "--shield", "8mm")
    rate = rhatui_json("rate", "--weibull", "35,25,2,2e-5", *options)["total_rate_per_day"]
    assert effect["expected_events"] == pytest.approx(4 * rate * 15.25 * 365.25)


def test_a_typo_is_named_with_its_part_line_and_nearest_key(saved):
    result = rhatui_json("check", saved(PASSING.replace("quantity", "quantiy")), status=1)
    assert result["parts"][0]["verdict"] == "not_shown"
    (message,) = (each["message"] for each in result["warnings"] if each["code"] == "unknown_key")
    assert all(word in message for word in ("SRAM: ", "board.toml, line 21", "'quantity'"))


def test_a_bad_value_in_the_mission_is_bad_input(saved):
    message = refusal("check", saved(EXAMPLE.replace('"gto"', '"gtoo"')))
    assert "board.toml, line 10, mission.phases[1].orbit" in message


def test_a_damaged_spectrum_is_bad_input(saved):
    spectrum = "let_spectrum = { let = [1, 2, 3], flux_above_per_cm2_day = [9, 8] }"
    message = refusal("check", saved(EXAMPLE.replace("years = 15", spectrum)))
    assert "board.toml, line 13, mission.phases[2]" in message


def test_what_is_no_session_is_refused(saved, tmp_path):
    assert "no such file" in refusal("check", tmp_path / "none.toml")
    assert "directory" in refusal("check", tmp_path)
    assert "not a session" in refusal("check", saved(""))
    assert "newer" in refusal("check", saved("format = 2"))
    assert "other_mission" in refusal("check", saved(EXAMPLE), "--compare")


def test_a_missing_mission_is_said(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"format = 1\n[[parts]]")))
    assert "default_mission" in codes(rhatui_json("check", "-", status=1))


def test_two_missions_stand_side_by_side():
    arguments = ("check", SAMPLES / "payload_board.toml", "--compare")
    result = rhatui_json(*arguments, status=1)
    assert result["other_mission"]["counts"]["fail"] > result["counts"]["fail"]
    assert "B is GEO relay" in rhatui(*arguments).out
