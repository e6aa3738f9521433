import pytest

from rhatui.session.file import load_session
from tests.helpers import SAMPLES, shared

ROWS = [(1.2, 0, 1e7), (3, 41, 1e6), (9, 262, 5e5), (20, 281, 2e5), (38, 228, 1e5), (60, 251, 1e5)]


def table(separator="\t", end="\n"):
    return "".join(separator.join(f"{cell:g}" for cell in row) + end for row in ROWS)


def runs(driver):
    return [(run.let, run.events, run.fluence_per_cm2) for run in driver.focus.effect.runs]


def test_rows_are_typed_with_tab_and_enter(app):
    driver = app().press("f2", "1.2", "tab", "0", "tab", "1e7", "enter")
    driver.press("3", "tab", "41", "tab", "1e6", "tab", "9", "tab", "262", "tab", "5e5", "enter")
    assert runs(driver) == ROWS[:3]
    assert "≤ 3.69e-7" in driver.text
    assert "2.94e-5 to 5.56e-5" in driver.text


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
def test_a_paste_is_one_undo_step(app, end):
    driver = app().press("f2").paste(table(end=end))
    assert runs(driver) == ROWS
    assert driver.press("^Z").session.parts == ()
    assert runs(driver.press("^Y")) == ROWS


@pytest.mark.parametrize("end", [["enter"], ["^J"], ["enter", "^J"]])
def test_a_paste_that_arrives_as_keys(app, end):
    driver = app().press("f2")
    for let, events, fluence in ROWS:
        driver.press(f"{let:g}", "tab", f"{events}", "tab", f"{fluence:g}", *end)
    assert runs(driver) == ROWS


def test_a_pasted_column_goes_in_at_the_cursor(app):
    driver = app().press("f2").paste(table()).press("down", "right").paste("50\n300\n")
    assert [events for _, events, _ in runs(driver)] == [0, 50, 300, 281, 228, 251]


def test_a_paste_with_headers_is_previewed_and_read_by_name(app):
    text = "Fluence\tEvents\tLET\n" + "".join(f"{f:g}\t{n}\t{let:g}\n" for let, n, f in ROWS)
    driver = app().paste(text)
    assert "Taken as" in driver.text
    assert runs(driver.press("enter")) == ROWS


def test_an_ambiguous_paste_is_asked_about(app):
    driver = app().press("f2").paste("1,234\t5\t1e6\n")
    assert runs(driver) == []
    assert "1,234" in driver.text
    answers = {
        runs(app().press("f2").paste("1,234\t5\t1e6\n").press(*keys))[0][0]
        for keys in (["enter"], ["down", "enter"])
    }
    assert answers == {1.234, 1234}


@pytest.mark.parametrize(
    ("column", "typed", "cause"),
    [(1, "abc", "not a number"), (1, "-3", "at least 0"), (1, "1.5", "whole"), (2, "0", "above 0")],
)
def test_a_bad_cell_is_marked_and_kept_and_the_rest_still_fit(app, column, typed, cause):
    driver = app().press("f2").paste(table()).press("down", *["right"] * column, typed, "enter")
    assert cause in driver.text
    text = driver.press("up").text
    assert f"!{typed}" in text
    assert "fit to 5 runs" in text
    driver.press("^S", "bad", "enter")
    assert cause in str(load_session("bad.toml").problems[0])
    assert "fit to 6 runs" in driver.press("7", "enter").text


def test_an_excluded_run_stays_but_is_not_fitted(app):
    driver = app().press("f2").paste(table()).press("down", "^X")
    assert runs(driver) == ROWS
    assert "fit to 5 runs" in driver.text
    assert "fit to 6 runs" in driver.press("^X").text


def test_a_grid_keeps_digits_until_escape(app):
    driver = app().press("f2").paste(table()).press("enter", "262", "enter")
    assert (driver.desk.screen_name, runs(driver)[0][0]) == ("Data", 262)
    before = driver.session
    for digit, name in (("5", "Rate"), ("2", "Data"), ("3", "Fit")):
        assert driver.press(*["escape"] * (digit == "5"), digit).desk.screen_name == name
    assert driver.session is before


def test_leaving_a_screen_keeps_the_half_typed_cell(app):
    assert runs(app().press("f2", "12", "f3")) == [(12, None, None)]


def test_a_log_can_be_filtered_grouped_and_recounted(app):
    driver = app(SAMPLES / "adc_tilted_log.csv", (160, 50)).press("SEU", "enter")
    every = driver.focus.effect.runs
    neon = sum(dict(run.labels)["Ion"] == "Ne" for run in every)
    assert f"fit to {neon} runs" in driver.press("^W", "Ion = Ne", "enter").text
    tilted = sum(run.tilt_deg == 45 for run in every)
    assert f"fit to {tilted} runs" in driver.press("^Z", "^W", "tilt_deg 45", "enter").text
    driver.press("^Z").command("count another").press("SEFI", "enter")
    assert [run.events for run in driver.focus.effect.runs] == [
        int(dict(run.labels)["SEFI"]) for run in every
    ]
    driver.press("^Z").command("group").press("Ion", "enter")
    assert len(driver.focus.part.effects) == len({dict(run.labels)["Ion"] for run in every})


def test_columns_can_be_mapped_in_the_preview(app, tmp_path):
    (tmp_path / "log.csv").write_text("LET,events,fluence,total\n10,5,1e6,7\n20,9,1e6,12\n")
    driver = app().press(
        "^O", "log.csv", "enter", "m", "total", "enter", "events", "enter", "enter"
    )
    assert runs(driver) == [(10, 7, 1e6), (20, 12, 1e6)]


def test_an_unknown_tilt_convention_is_asked(app, tmp_path):
    (tmp_path / "log.csv").write_text("LET,events,fluence,tilt\n10,5,1e6,0\n23,9,1e6,60\n")
    driver = app(tmp_path / "log.csv")
    assert "Question" in driver.text
    (_, tilted) = driver.press("effective", "enter", "raw", "enter").focus.effect.runs
    assert (tilted.let_is_effective, tilted.fluence_is_effective) == (True, False)


@pytest.mark.parametrize("data", [b"", b"\x00\x01\x02\xff" * 50])
def test_a_file_that_is_no_table_gets_a_message(app, tmp_path, data):
    (tmp_path / "log.csv").write_bytes(data)
    driver = app(tmp_path / "log.csv")
    assert "log.csv" in driver.text
    assert driver.session.parts == ()


def test_a_lots_unreadable_line_stays_until_it_is_removed(app, tmp_path):
    (tmp_path / "lot.csv").write_text("Failure dose (krad)\n65\n61\n5x1\n48\n")
    driver = app(SAMPLES / "sram_seu.csv").press("^O", "lot.csv", "enter", "enter")
    assert driver.focus.part.dose.failure_krad == (65, 61, 48)
    assert "1 bad value" in driver.text
    assert "1 bad value" not in driver.command("unusable").press("enter").text


def test_leaving_a_question_says_that_nothing_was_imported(app):
    assert "was not imported" in app(SAMPLES / "adc_tilted_log.csv").press("f5").text


def test_rows_typed_ahead_in_a_grid_stay_keys(app):
    driver = app().press("f2")
    driver.desk.burst("3\t41\t1e6\r9\t262\t5e5\r20\t2")
    assert runs(driver.press("81", "tab", "2e5", "enter")) == ROWS[1:4]


def test_a_lot_of_two_bias_conditions_is_not_pooled_unasked(app, tmp_path):
    (tmp_path / "lot.csv").write_text("Bias,Failure dose (krad)\nON,20\nON,22\nOFF,60\nOFF,66\n")
    assert app(tmp_path / "lot.csv").press("OFF", "enter").focus.part.dose.failure_krad == (60, 66)


def test_the_proton_grid_shows_its_filter_and_each_cross_section(app):
    driver = app(shared("cases/proton/elmb128_60mev.csv"), (200, 50)).press("^W", "SRAM", "enter")
    assert "5.88e-14 to 6.58e-14" in driver.text
    assert [driver.desk.panel.sheet.mark(row) for row in range(3)] == [" ", "-", "-"]
