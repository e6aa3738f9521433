import pytest

from tests.tui.driver import Driver


@pytest.fixture
def app(tmp_path, monkeypatch):
    """Starts the interface in an empty folder, and stops its autosave afterwards."""
    monkeypatch.chdir(tmp_path)
    started = []

    def start(file=None, size=(80, 24)):
        started.append(Driver(file, size))
        return started[-1]

    yield start
    for driver in started:
        driver.desk.keeper.close()
