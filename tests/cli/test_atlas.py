import pytest

from tests.helpers import codes, refusal, rhatui, rhatui_json, shared

LAR = ("atlas", "--location", "LAR/barrel", "--part", "cots", "--lot", "unknown")
TWELVE = ("--events", 12, "--fluence-per-cm2", 1e11)
MDT = ("atlas", "--location", "MUON MDT/End-cap 1")


def test_the_worked_example():
    result = rhatui_json(*LAR, *TWELVE)
    found = (result["tid_gy"], result["niel_n_per_cm2"], result["see_rate_per_s"])
    assert found == pytest.approx((3409, 3.12e13, 4.602e-6))
    assert rhatui_json(*LAR)["see_rate_per_s"] is None
    assert rhatui_json(*LAR, "--aged", "--sf-lot", 2)["tid_gy"] == pytest.approx(340.9)


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        ((), "not_shown"),
        (TWELVE, "not_shown"),
        ((*TWELVE, "--max-rate-per-s", 1e-5), "pass"),
        ((*TWELVE, "--max-rate-per-s", 1e-6), "fail"),
        ((*TWELVE, "--max-rate-per-s", 1e-5, "--tolerated-gy", 3000), "fail"),
        ((*TWELVE, "--max-rate-per-s", 1, "--kind", "destructive"), "fail"),
        ((*TWELVE, "--max-rate-per-s", 1, "--kind", "destructive", "--protection", "fuse"), "pass"),
        (("--tolerated-gy", 3409, "--tolerated-n-per-cm2", 3.12e13), "pass"),
    ],
)
def test_the_verdict_covers_what_was_given(arguments, verdict):
    result = rhatui_json(*LAR, *arguments)
    assert result["verdict"] == verdict
    assert result["all_criteria"]["verdict"] != "pass"


def test_the_text_says_what_was_not_judged_and_why_each_factor():
    text = rhatui(*LAR, *TWELVE, "--max-rate-per-s", 1e-5).out
    assert "dose, displacement, hard events, destructive events" in text
    assert "batches are unknown" in text


def test_the_elmb_memories_in_the_muon_end_cap():
    runs = ("--runs", shared("cases/proton/elmb128_60mev.csv"))
    result = rhatui_json(*MDT, *runs, "--column", "device=1", "--kind", "soft", "--energy-mev", 60)
    devices = {each["device"]: each for each in result["events"][0]["devices"]}
    assert result["see_rate_per_s"] == pytest.approx(2.463e-6, rel=1e-3)
    assert devices["EEPROM"]["rate_upper_per_s"] == pytest.approx(7.42e-9, rel=1e-3)
    assert not result["warnings"]
    typed = rhatui_json(*MDT, "--events", 0, "--fluence-per-cm2", 1.2e12)
    assert (typed["see_rate_per_s"], codes(typed)) == (None, {"few_devices", "no_events"})
    assert typed["see_rate_upper_per_s"] == pytest.approx(7.42e-9, rel=1e-3)


def test_kind_chooses_among_a_files_kinds_and_fills_in_where_it_has_none(tmp_path):
    runs = tmp_path / "runs.csv"
    runs.write_text("Device,Fluence,Soft,Hard\nA,1e11,12,6\n")
    result = rhatui_json(*LAR, "--runs", runs, "--kind", "hard")
    assert result["see_rate_per_s"] == pytest.approx(4.602e-6 / 2)
    runs.write_text("Device,Fluence,Events\nA,1e11,12\n")
    assert rhatui_json(*LAR, "--runs", runs, "--kind", "destructive")["verdict"] == "fail"


def test_locations_are_listed_and_searched():
    assert len(rhatui_json("atlas", "--list")["locations"]) == 63
    found = rhatui_json("atlas", "--list", "lar")["locations"]
    assert [each["name"] for each in found] == ["LAR/barrel", "LAR/end-cap"]


def test_the_users_own_table(tmp_path):
    table = tmp_path / "levels.csv"
    table.write_text(
        "system,subsystem,tid_gy,niel_n_per_cm2,see_hadrons_per_cm2\nITk,L0,10,1e9,1e8\n"
    )
    assert rhatui_json("atlas", "--table", table, "--location", "ITk/L0")["tid_gy"] == 700
    assert "ITk" in refusal(*LAR, "--table", table)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("atlas",), "--location"),
        (("atlas", "--location", "LAR/barel"), "--location: 'LAR/barel' is not a known"),
        (("atlas", "--list", "zzzz"), "no location"),
        ((*LAR, "--events", 3), "add --fluence-per-cm2"),
        ((*LAR, "--events", -1, "--fluence-per-cm2", 1), "--events: must be at least 0"),
        ((*LAR, "--events", 1, "--fluence-per-cm2", 0), "--fluence-per-cm2: must be above 0"),
        ((*LAR, "--max-rate-per-s", 0), "--max-rate-per-s"),
        ((*LAR, "--max-rate-per-s", 1, "--max-soft-per-s", 2), "give it once"),
    ],
)
def test_bad_options_name_their_flag(arguments, words):
    assert words in refusal(*arguments)
