"""What many tests need: the reference folder, and a command run in this process."""

import contextlib
import io
import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest

from rhatui.cli import run

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
SHARED = Path(os.environ.get("RHATUI_REFERENCES", ROOT.parent / "shared"))


def shared(name):
    """A reference file, read in place. The test is skipped where it is absent."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"no reference file {name}")
    return path


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def rhatui(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(each) for each in arguments])
    return Outcome(status, out.getvalue(), err.getvalue())


def rhatui_json(*arguments, status=0):
    outcome = rhatui(*arguments, "--json")
    assert outcome.status == status, outcome.err
    return json.loads(outcome.out, parse_constant=pytest.fail)


def refusal(*arguments):
    """The one-line message of a command that must refuse its input."""
    outcome = rhatui(*arguments)
    assert (outcome.status, outcome.out) == (2, ""), outcome
    assert outcome.err.count("\n") == 1
    return outcome.err


def codes(result):
    """The warning codes of a command's JSON or of an analysis result."""
    if isinstance(result, dict):
        return {warning["code"] for warning in result["warnings"]}
    return {notice.code for notice in result.warnings}
