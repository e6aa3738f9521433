"""Our side of a comparison, got as a user gets it."""

import contextlib
import io
import json
from typing import Any

from rhatui.analysis.environment.particles import environment
from rhatui.cli import run
from rhatui.physics.spectrum import Spectrum
from rhatui.session.mission import Phase


def command(*arguments: object) -> dict[str, Any]:
    """The JSON of a `rhatui` command."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = run([*map(str, arguments), "--json"])
    if status:
        raise RuntimeError(f"rhatui {' '.join(map(str, arguments))} ended with status {status}")
    return json.loads(out.getvalue())


def ions(orbit: str, weather: str, shield: str) -> Spectrum:
    return environment(Phase(orbit=orbit, weather=weather), shield).ions


def protons(orbit: str, weather: str, shield: str) -> Spectrum:
    return environment(Phase(orbit=orbit, weather=weather), shield).protons
