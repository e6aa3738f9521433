import os
import subprocess
import sys
import tempfile

import pytest

from rhatui.errors import InputError
from rhatui.session.model import Session
from rhatui.session.recent import recent_paths, remember
from rhatui.session.recovery import Autosave, find_recoveries

EDITOR = """
import pathlib, sys
from rhatui.session.model import Session
from rhatui.session.recovery import Autosave
autosave = Autosave()
autosave.write(Session(title="edited"), pathlib.Path(sys.argv[1]), "abc")
print(flush=True)
sys.stdin.read()
"""


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The temporary folder of a user whose home cannot be written."""
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file" / "state"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / f"rhatui-{os.getuid()}"


def test_edits_are_offered_once_their_process_is_killed(tmp_path):
    source = tmp_path / "board µ.toml"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", EDITOR, source], **pipes) as editor:
        editor.stdout.readline()
        assert find_recoveries() == []
        editor.kill()
    (found,) = find_recoveries()
    assert (found.source_path, found.stamp, found.load().title) == (source, "abc", "edited")
    found.discard()
    assert os.listdir(found.path.parent) == []


def test_two_apps_on_one_file_do_not_clash(tmp_path):
    apps = [Autosave() for _ in range(3)]
    for number, app in enumerate(apps):
        app.write(Session(title="early"), tmp_path / "s.toml")
        os.utime(app.write(Session(title=str(number)), tmp_path / "s.toml"), (number, number))
    apps[1].discard()
    for app in apps:
        app.release()
    assert [found.load().title for found in find_recoveries()] == ["2", "0"]


def test_a_read_only_home_falls_back_to_a_private_folder(temporary):
    app = Autosave()
    assert app.write(Session(title="T"), None).parent == temporary
    app.release()
    assert temporary.stat().st_mode & 0o777 == 0o700
    assert [found.source_path for found in find_recoveries()] == [None]


def test_a_folder_that_others_can_read_is_not_used(temporary):
    temporary.mkdir()
    temporary.chmod(0o777)
    with pytest.raises(InputError, match="no folder"):
        Autosave().write(Session(), None)
    remember(temporary.parent / "file")
    assert recent_paths() == []


def test_recent_paths_are_the_latest_first_and_exist(tmp_path):
    first, second, gone = (tmp_path / name for name in "abc")
    first.touch()
    second.touch()
    for path in (first, second, gone, first):
        remember(path)
    assert recent_paths() == [first, second]
