"""What a command loads decides how soon it answers."""

import subprocess
import sys

import pytest

from tests.helpers import SAMPLES

PROBE = "import sys\n{}\nprint(*sys.modules, file=sys.stderr)"


def loaded(code):
    done = subprocess.run(
        [sys.executable, "-c", PROBE.format(code)], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


@pytest.mark.parametrize(
    ("arguments", "needed", "spared"),
    [
        (["--help"], "rhatui.cli", {"numpy", "click", "msgspec"}),
        (
            ["rate", str(SAMPLES / "sram_seu.csv"), "--orbit", "sso"],
            "numpy",
            {"textual", "matplotlib", "reportlab", "scipy.stats"},
        ),
    ],
)
def test_a_command_loads_only_what_it_needs(arguments, needed, spared):
    modules = loaded(f"from rhatui.cli import run\nassert run({arguments!r}) == 0")
    assert needed in modules
    assert not modules & spared


def test_the_first_frame_does_not_wait_for_numpy():
    modules = loaded("import rhatui.cli.app, rhatui.tui.app")
    assert "textual" in modules
    assert not modules & {"numpy", "plotext", "matplotlib"}
