"""The manual's examples run, and say what the program says."""

import doctest
import re
import shlex

import pytest

from rhatui.tui.desk import Desk
from rhatui.tui.flows.common import equip
from rhatui.tui.keyboard import key_label
from rhatui.tui.screens import SCREENS
from tests.helpers import ROOT, SAMPLES, rhatui, rhatui_json
from tests.tui.driver import Driver

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    blocks = re.findall(r"```sh\n(.*?)```", text_of(page).replace("\\\n", " "), re.DOTALL)
    return [line for block in blocks for line in block.splitlines() if line.startswith("rhatui ")]


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(SAMPLES)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("line", [line for page in PAGES for line in examples(page)])
def test_command_examples(line):
    outcome = rhatui(*shlex.split(line, comments=True)[1:])
    assert outcome.status in ((0, 1) if line.startswith("rhatui check") else (0,)), outcome.err
    assert outcome.out


def all_keys(value):
    if isinstance(value, dict):
        return set(value).union(*map(all_keys, value.values()))
    return set().union(*map(all_keys, value)) if isinstance(value, list) else set()


def test_the_listed_json_keys_exist():
    page = DOCS / "commands.md"
    lines = {line.split()[1]: shlex.split(line, comments=True)[1:] for line in examples(page)}
    rows = re.findall(r"^\| `([a-z]+)` \| (.*) \|$", text_of(page), re.MULTILINE)
    assert len(rows) >= 12
    for command, cell in rows:
        result = rhatui_json(*lines[command], status=int(command == "check"))
        assert set(re.findall(r"`(\w+)`", cell)) <= all_keys(result), command


def test_library_examples():
    failed, tried = doctest.testfile(
        str(DOCS / "library.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, tried > 10) == (0, True)


def test_the_tutorial():
    steps = re.findall(
        r"^\| (`.*?`) \| .* \| `(.*)` \|$", text_of(DOCS / "tutorial.md"), re.MULTILINE
    )
    assert len(steps) > 15
    driver = Driver()
    for keys, seen in steps:
        for key in re.findall("`(.*?)`", keys):
            driver.press(key.strip('"') if key[0] in '"^' else key.lower().replace("esc", "escape"))
        assert seen in driver.text, driver.text
    assert driver.press("^Q").desk.finished
    assert rhatui("check", "study.toml").status == 0


def test_the_page_on_the_app_has_every_page_and_common_key():
    text, desk = text_of(DOCS / "app.md"), Desk()
    equip(desk)
    for name in SCREENS:
        assert (
            f"| {name} | {', '.join(page.title for page in desk.screen_named(name).pages)} |"
            in text
        )
    assert [
        key
        for action in desk.common_actions
        for key in action.keys
        if f"`{key_label(key)}`" not in text
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []
