import errno
import os
import shutil

import pytest

from rhatui.session.file import load_session
from rhatui.session.recovery import find_recoveries
from rhatui.tui.themes import load_themes, user_folder
from tests.helpers import SAMPLES

EDIT = ("f2", "right", "7", "enter")


@pytest.fixture
def path(tmp_path):
    return shutil.copy(SAMPLES / "single_events.toml", tmp_path / "mine.toml")


def first_events(path):
    return load_session(path).session.parts[0].effects[0].runs[0].events


def test_one_edit_changes_one_line(app, path):
    before = path.read_text().splitlines()
    assert "unsaved" not in app(path).press(*EDIT, "^S").text
    assert sum(a != b for a, b in zip(before, path.read_text().splitlines(), strict=True)) == 1


@pytest.mark.parametrize(
    ("answer", "ends", "events"), [("s", True, 7), ("d", True, 0), ("c", False, 0)]
)
def test_quitting_with_edits_asks(app, path, answer, ends, events):
    driver = app(path).press(*EDIT, "^Q")
    assert not driver.desk.finished
    assert (driver.press(answer).desk.finished, first_events(path)) == (ends, events)


def test_a_file_changed_by_someone_else_is_not_overwritten_unasked(app, path):
    driver = app(path).press(*EDIT)
    theirs = path.read_text() + "# theirs\n"
    path.write_text(theirs)
    assert "Not saved" in driver.press("^S").text
    assert path.read_text() == theirs
    driver.press("o")
    assert first_events(path) == 7


def test_a_full_disk_leaves_the_file_and_the_edits(app, path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    driver, before = app(path).press(*EDIT), path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "Not saved" in driver.press("^Q", "s").text
    assert (path.read_bytes(), driver.desk.finished) == (before, False)
    driver.press("c", "^S")
    assert first_events(path) == 7


def test_recovered_edits_do_not_overwrite_a_file_that_changed_meanwhile(app, path):
    keeper = app(path).press(*EDIT).desk.keeper
    keeper.now()
    keeper.close()
    path.write_text(path.read_text() + "# theirs\n")
    driver = app(path).press("r")
    assert driver.focus.effect.runs[0].events == 7
    assert "Not saved" in driver.press("^S").text
    driver.press("o").desk.keeper.close()
    assert find_recoveries() == []


def test_a_saved_session_is_offered_as_recent(app, path):
    app(path)
    assert "Recent mine.toml" in app().text


def test_the_picker_walks_folders_and_completes(app, path, tmp_path):
    (tmp_path / "deep").mkdir()
    path.rename(tmp_path / "deep" / "study.toml")
    assert (
        app().press("^O", "de", "enter", "stu", "tab", "enter").desk.store.loaded.path.name
        == "study.toml"
    )


def test_each_export_is_one_key(app, path, tmp_path):
    driver = app(path).press("f3", "^G", "plot", "enter", "^R", "enter", "f9", "enter")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "mine-report.pdf").read_bytes().startswith(b"%PDF")
    assert "Onset" in (tmp_path / "mine-report.txt").read_text()
    assert "exists" in driver.press("f9", "enter").text
    assert "Onset" in driver.press("c", "^K").desk.clipboard


def test_a_bad_theme_is_named_and_the_rest_load():
    folder = user_folder() / "themes"
    folder.mkdir(parents=True)
    (folder / "mine.toml").write_text('primary = "#ff0000"\n')
    (folder / "bad.toml").write_text('[variables]\nplot-1 = "reddish"\n')
    themes, (problem,) = load_themes()
    assert set(themes) == {"dark", "light", "high-contrast", "monochrome", "mine"}
    assert (themes["mine"].primary, themes["mine"].panel) == ("#ff0000", themes["dark"].panel)
    assert "bad.toml" in problem
    assert "'reddish' is not a colour" in problem
