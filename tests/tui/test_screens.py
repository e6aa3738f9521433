import pytest

from rhatui.session.dose import Dose
from rhatui.session.presets import PRESETS
from rhatui.tui.screens import SCREENS
from rhatui.units import figures
from tests.helpers import SAMPLES, rhatui_json, shared

LOG = SAMPLES / "sram_seu.csv"
BOARD = SAMPLES / "payload_board.toml"


def rate_text(*arguments):
    return figures(rhatui_json("rate", *arguments)["total_rate_per_day"], "/day")


@pytest.mark.parametrize("sample", [None, *sorted(SAMPLES.glob("*.toml"))], ids=str)
def test_every_page_and_plot_draws_and_changes_nothing(app, sample):
    driver = app(sample)
    before = driver.session
    for number, name in enumerate(SCREENS, 1):
        for page in driver.press(f"f{number}").desk.screen.pages:
            for driver.size in ((80, 24), (200, 60)):
                assert f"[{page.title}]" in driver.text
            for _ in page.plots[0].plotters if page.plots else ():
                assert name in driver.press("^N").text
            assert page.title in driver.explained()
            driver.press("^T")
    assert driver.session is before


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.*")), ids=lambda path: path.name)
def test_every_sample_opens_from_the_start(app, sample):
    driver = app()
    driver.press(
        *["down"]
        * [item.label for item in driver.desk.panel.items()].index(f"Sample {sample.name}")
    )
    driver.press("enter")
    while driver.desk.dialogs:
        assert "Question" in driver.text
        driver.press("enter")
    assert driver.session != type(driver.session)()
    assert driver.desk.store.loaded is None
    assert "no result yet" not in driver.text


def test_the_app_and_the_command_agree_as_the_environment_changes(app):
    driver = app(LOG)
    assert rate_text(LOG) in driver.text
    driver.press(
        "f4", "down", "550km,97.6deg", "enter", "down", "solar-max", "enter", "down", "5mm", "enter"
    )
    options = ("--orbit", "550km,97.6deg", "--weather", "solar-max", "--shield", "5mm")
    assert rate_text(LOG, *options) in driver.text
    assert rate_text(LOG, *options, "--zx", 0.05) in driver.press("f5", "0.05", "enter").text


def test_a_bad_setting_is_refused_with_its_cause(app):
    driver = app(LOG).press("f4", "down", "50km,10deg", "enter")
    assert "dips below" in driver.text
    assert driver.focus.phase.orbit == "geo"


def test_every_preset_is_one_choice(app):
    driver = app(LOG).press("f4")
    assert len({driver.press("enter", name, "enter").focus.mission for name in PRESETS}) == len(
        PRESETS
    )


def test_a_sweep_makes_a_manual_curve_and_is_one_undo_step(app):
    driver = app(LOG).press("f3")
    fitted, fitted_rate = driver.session, rate_text(LOG)
    driver.press(*["right"] * 10)
    curve = driver.focus.effect.weibull
    onset = rhatui_json("fit", LOG)["weibull"]["onset_let"]
    assert curve.onset_let == pytest.approx(onset * 1.03**10, rel=0.03)
    typed = f"{curve.onset_let},{curve.width_let},{curve.shape},{curve.sigma_sat_cm2}"
    assert f"{rate_text('--weibull', typed)}, P" in driver.text
    assert "(the fit:" in driver.explained()
    assert driver.press("^Z").session == fitted
    assert fitted_rate in driver.press("^Y", "r").text


def test_holding_a_parameter_refits_the_rest(app):
    driver = app(LOG).press("f3", "0.5", "enter", "h")
    assert driver.focus.effect.weibull is None
    assert rate_text(LOG, "--hold", "onset_let=0.5") in driver.text
    assert rate_text(LOG) in driver.press("h").text


def test_an_estimate_is_applied_by_one_key_and_says_so(app):
    driver = app().press("f3", "^T", "^T", "^T", "1e-4", "enter")
    onset = rhatui_json("estimate", "--sigma-sat-cm2", "1e-4")["weibull"]["onset_let"]
    assert figures(onset) in driver.text
    assert driver.session.parts == ()
    assert "(estimate)" in driver.press("^A").text


def test_phases_are_edited_in_a_grid(app):
    driver = app(LOG).press("f4", "^T", "down", "flare", "tab", "tab", "worst-w", "enter")
    assert [phase.days for phase in driver.focus.mission.phases] == [365.25, 7.5]
    assert "needs at least one phase" in driver.press("up", "^D", "up", "^D").text


def test_a_lot_is_typed_with_survivors_and_intervals(app):
    driver = app().press("f6", "65", "enter", "30 to 50", "enter", ">100", "enter")
    dose = driver.focus.part.dose
    assert (dose.failure_krad, dose.survived_krad) == ((65,), (100,))
    assert (dose.failed_between[0].low_krad, dose.failed_between[0].high_krad) == (30, 50)


def test_a_step_table_is_typed(app):
    driver = app().press(
        "f6", "^T", "escape", "tab", "0 10 20", "enter", "home", "5", "enter", "shift+tab"
    )
    driver.press(
        "a",
        "tab",
        "9",
        "tab",
        "7",
        "tab",
        "3",
        "enter",
        "b",
        "tab",
        "9",
        "tab",
        "4",
        "tab",
        "dead",
        "enter",
    )
    # The limit of 5 is crossed at 10 + 10·2/4 and at 10·4/5.
    assert "8.00, 15.0 krad" in driver.explained()


def test_the_voltage_slider_moves_the_rate(app):
    driver = app(SAMPLES / "pin_diode_burnout.toml").press("f7", "1590", "enter", "right")
    assert driver.focus.part.burnout.volts == 1600
    assert figures(rhatui_json("seb", "--volts", 1600)["failure_rate_fit"], "FIT") in driver.text
    assert "PiN diode" in driver.text


def test_an_atlas_location_is_found_though_misspelt(app):
    assert "3409 Gy" in app().press("f8", "lar barel", "enter").text


def test_the_board_shows_what_check_says(app):
    lines = app(BOARD, (160, 50)).text.splitlines()
    for part in rhatui_json("check", BOARD, status=1)["parts"]:
        row = next(line for line in lines if line.startswith(f" {part['name']}  "))
        assert part["verdict"].replace("_", " ") in row.lower()
        assert figures(part["rate_per_day"]) in row


def test_parts_are_sorted_filtered_copied_and_deleted(app):
    driver = app(BOARD)
    names = [part.name for part in driver.session.parts]
    assert "10 pass" in driver.text
    assert driver.press("s", "verdict", "enter", "home").focus.part.name == "ADC"
    assert driver.press("/", "sram", "enter", "c").focus.part.name == "SRAM 2"
    assert "2 of 13 match" in driver.text
    assert [part.name for part in driver.press("d").session.parts] == names


def test_editing_one_part_checks_that_part_alone(app, monkeypatch):
    from rhatui.tui.screens import board_work

    driver, checked, check_in = app(BOARD), [], board_work.check_in
    assert "10 pass" in driver.text
    monkeypatch.setattr(
        board_work, "check_in", lambda s, part: checked.append(part.name) or check_in(s, part)
    )
    assert "1 FAIL" in driver.press("down", "enter", "down", "5", "enter").text
    assert checked == ["SRAM"]


def test_parts_are_taken_from_another_session(app):
    driver = app().press("f1", "t", str(BOARD), "enter", "FPGA", "enter")
    assert [part.name for part in driver.session.parts] == ["FPGA"]


def test_two_missions_are_compared(app):
    driver = app(LOG, (160, 50)).press("f1", "^T", "^T", "enter", "iss", "enter")
    for orbit in ("geo", "iss"):
        assert rate_text(LOG, "--orbit", orbit).split()[0] in driver.text


def test_a_bad_value_in_the_mission_gives_no_number(app, tmp_path):
    text = (SAMPLES / "single_events.toml").read_text()
    (tmp_path / "s.toml").write_text(text.replace('orbit = "geo"', 'orbit = "goe"'))
    driver = app(tmp_path / "s.toml").press("f5")
    assert "/day" not in driver.text
    assert "/day" in driver.press("f4", "down", "geo", "enter").text


def test_the_mouse_reaches_screens_pages_and_cells(app):
    driver = app(LOG).click("5 Rate").click("Mitigation")
    assert driver.desk.page.title == "Mitigation"
    events = driver.focus.effect.runs[3].events
    driver.click("2 Data").click(f" {events} ".strip().rjust(5)).press("999", "enter")
    assert driver.focus.effect.runs[3].events == 999


def test_the_palette_reaches_every_action(app):
    driver = app(BOARD).press("^P")
    labels = " | ".join(item.label for item in driver.desk.panel.items())
    for name in SCREENS:
        for page in driver.desk.screen_named(name).pages:
            assert f"{name}: {page.title}" in labels
            assert all(action.title in labels for action in page.actions)


@pytest.mark.parametrize(
    ("name", "keys", "options"),
    [
        ("cic2_mpa.csv", ["Stubs", "enter"], ["--events", "Stubs"]),
        ("tlv1h103_set.csv", ["^W", "Vs 2.4", "enter"], ["--where", "Vs=2.4"]),
        ("polarfire_sram.csv", ["LSRAM", "enter"], ["--events", "LSRAM"]),
    ],
)
def test_real_logs_give_the_commands_answers_before_and_after_saving(
    app, tmp_path, name, keys, options
):
    log = shared(f"cases/see/{name}")
    spectrum = shared("reference/environments/creme96_tables/geo_solar_min_3mm_let.let.tsv")
    driver = app(log).press(*keys, "^O", str(spectrum), "enter", "enter")
    driver.press("f4", *["down"] * 5, "left", "^S", "kept", "enter")
    expected = rate_text(log, *options, "--let-file", spectrum, "--no-protons")
    assert expected in driver.text
    assert expected in app(tmp_path / "kept.toml").text


def test_a_curve_typed_in_part_is_no_curve(app):
    driver = app().press("f3", "2", "enter", "right", "down", "20", "enter", "down", "1.5", "enter")
    assert driver.session.parts == ()
    assert rate_text("--weibull", "2,20,1.5,1e-3") in driver.press("down", "1e-3", "enter").text


def test_a_short_list_of_choices_shows_them_all(app):
    assert all(name in app().press("f3", "end", "enter").text for name in ("lsq", "chi2"))


def test_a_poor_fit_is_in_the_status_line(app):
    assert "(poor fit)" in app(shared("cases/see/tlv1h103_set.csv")).text


def test_a_bad_failure_dose_is_marked_and_can_be_mended(app):
    driver = app().press("f6", "65", "enter", "abc", "enter")
    assert "!abc" in driver.text
    assert driver.press("up", "61", "enter").focus.part.dose == Dose(failure_krad=(65, 61))
