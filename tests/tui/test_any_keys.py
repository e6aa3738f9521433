"""Any sequence of keys leaves the app running, and undo returns to the start."""

import os
import random
import shutil

import pytest

from rhatui.session.file import parse_session
from rhatui.session.fresh import session_text
from tests.helpers import SAMPLES
from tests.tui.driver import NAMED

# Left out: the keys that write files, read them or leave, and the palette that reaches those.
KEYS = [
    *sorted(NAMED - {"f9", "f10"}),
    *["enter", "down", "right", "tab", "^T"] * 4,
    *(f"^{letter}" for letter in "ACDEFJLNTUWXYZ"),
    *"0123456789acdhrs/? ",
    *("0", "1e30", "1e-30", "-1", "0.5", "1e999", "nan", "1,234", "50%", "<1e-7", ">100", "3-9"),
    *("iss", "0mm", "900mm", "worst-d", "pass", "yes", "[/b]", "\x1b", "日本", "tmr", "ecc"),
]
PASTES = [
    "1\t2\t3\n4\t5\t6",
    "a,b\n1,2",
    "\x1b[2J",
    "5",
    "LET;events;fluence\n1,5;3;1e6",
    '"',
    "\t\n\t",
]
STARTS = [None, *sorted(SAMPLES.glob("*.toml"))]


@pytest.mark.parametrize("seed", range(int(os.environ.get("RHATUI_KEY_SEEDS", len(STARTS)))))
def test_any_keys(app, seed, tmp_path):
    chance = random.Random(seed)
    sample = STARTS[seed % len(STARTS)]
    driver = app(sample and shutil.copy(sample, tmp_path / sample.name)).press("f2")
    start = driver.session
    for _ in range(500):
        if chance.random() < 0.03:
            driver.paste(chance.choice(PASTES))
        else:
            driver.press(chance.choice(KEYS))
        if chance.random() < 0.1:
            driver.size = (chance.randint(50, 200), chance.randint(14, 60))
            driver.desk.plain = chance.random() < 0.3
            text = driver.text
            assert text.replace("\n", "").isprintable()
            assert text.isascii() or not driver.desk.plain
    driver.press("f1")
    assert not driver.desk.finished
    saved = session_text(driver.session)
    assert session_text(parse_session(saved).session) == saved
    while driver.desk.store.undo():
        pass
    assert driver.session == start
