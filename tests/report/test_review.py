import csv
import random
import re

import pytest
from msgspec.structs import replace
from pypdf import PdfReader

from rhatui import __version__
from rhatui.analysis.board.check import check_board
from rhatui.report.review import review_of
from rhatui.report.text import as_text
from rhatui.report.write import write_report
from rhatui.session.file import load_session, parse_session
from rhatui.session.model import Part, Session
from rhatui.units import figures
from tests.helpers import SAMPLES, refusal, rhatui_json
from tests.session.random_sessions import random_record

BOARD = SAMPLES / "payload_board.toml"
NAME = "=µA741 [rev B] <x> $5_a/../b"
# On the ground, where there are few plots to draw.
SMALL = f"""
format = 1
[[mission.phases]]
ground_m = 0
[[parts]]
name = "{NAME}"
[[parts.effects]]
name = "SEU"
max_rate_per_day = 1
runs = [
  {{ let = 5, events = 0, fluence_per_cm2 = 1e7, labels = {{ ion = "Neon" }} }},
  {{ let = 9, events = "lots", fluence_per_cm2 = 1e7 }},
  {{ let = 77.7, events = 3, fluence_per_cm2 = 1e7, excluded = true }},
]
[[parts]]
name = "{NAME}"
effects = [{{ name = "SEU", runs = [{{ let = 5, events = 0, fluence_per_cm2 = 1e7 }}] }}]
"""


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    return tmp_path / "small.toml"


@pytest.fixture(scope="module")
def sample_text():
    return as_text(review_of(check_board(load_session(BOARD).session), plots="none").blocks, 999)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_report_has_the_numbers_of_check(sample_text):
    result = rhatui_json("check", BOARD, status=1)
    assert result["inputs"]["sha256"] in sample_text and __version__ in sample_text
    chapters = re.split(r"\nPart \d+: ", sample_text)
    for part, chapter in zip(result["parts"], chapters[1:], strict=True):
        row = re.split(r"  +", re.search(f"^{part['name']}  .*", chapters[0], re.MULTILINE)[0])
        assert row[2:4] == [figures(part[key]) for key in ("rate_per_day", "rate_upper_per_day")]
        assert row[6] == figures(part["dose"]["margin"])
        assert row[7].lower() == part["verdict"].replace("_", " ")
        assert figures(part["dose"]["median_dose_krad"], "krad") in chapter
        assert all(effect["reason"] in chapter for effect in part["effects"])


def test_it_has_what_a_review_asks_for_with_the_summary_first(sample_text):
    chapters = ["Summary", "Mission", "Environment", "Parts list", "Part 1: Processor"]
    assert re.findall(r"^(.+)\n-+$", sample_text, re.MULTILINE)[:5] == chapters
    for wanted in (
        *("2031-03-01", "800 km, 98.6°", "solid sphere", "Above LET", "against depth"),
        *("SYN-CPU32", "SYN-TR-01", "Flight lot test", "Tolerated", "Input bias current"),
        *("Safe voltage", "watchdog", "ECC on 39-bit words", "Availability", "GEO relay"),
    ):
        assert wanted in sample_text


def test_what_holds_for_every_part_is_said_once(sample_text):
    assert sample_text.count("[storm_factor]") == 1
    bullets = re.findall(r"^- .*", sample_text, re.MULTILINE)
    assert len(bullets) == len(set(bullets)) > 10


def test_a_pdf_is_repeatable_and_shows_the_data_as_given(small, tmp_path):
    first, second = tmp_path / "a.pdf", tmp_path / "b.PDF"
    assert rhatui_json("report", small, "-o", first)["files"] == [str(first)]
    steps = []
    write_report(load_session(small).session, second, lambda *step: steps.append(step))
    assert first.read_bytes() == second.read_bytes()
    pages = PdfReader(first).pages
    assert steps[-1] == (sum(len(page.images) for page in pages),) * 2
    text = "".join(page.extract_text() for page in pages)
    assert all(each in text for each in (NAME, "Neon", '"lots" (rejected)', "77.7"))


def test_a_folder_has_each_plot_with_its_numbers_under_a_safe_name(small, tmp_path):
    folder = tmp_path / "new" / "review.v2"
    files = rhatui_json("report", small, "-o", f"{folder}/")["files"]
    assert sorted(files) == sorted(map(str, folder.iterdir()))
    assert all(re.fullmatch(r"[a-z0-9-]+\.(png|csv|txt)", path.name) for path in folder.iterdir())
    plots = list(folder.glob("*-seu-*.png"))
    assert len(plots) == 2
    assert all(rows_of(plot.with_suffix(".csv"))[0]["kind"] == "upper_limits" for plot in plots)
    part = rhatui_json("check", small, status=1)["parts"][1]
    row = rows_of(folder / "summary.csv")[1]
    assert (row["part"], row["verdict"]) == (f"'{NAME}", part["verdict"])
    assert float(row["rate_upper_per_day"]) == part["rate_upper_per_day"]


def test_a_report_that_cannot_be_written_is_refused(small, tmp_path):
    assert ".pdf, .txt" in refusal("report", small, "-o", tmp_path / "review.docx")
    assert "does not exist" in refusal("report", small, "-o", tmp_path / "no" / "review.pdf")
    assert "session itself" in refusal("report", small, "-o", small)
    (tmp_path / "file").touch()
    assert "cannot be written" in refusal("report", small, "-o", f"{tmp_path}/file/")
    assert small.read_text() == SMALL


def test_a_cancelled_report_leaves_no_file(small, tmp_path):
    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_report(load_session(small).session, tmp_path / "review.pdf", cancel)
    assert list(tmp_path.iterdir()) == [small]


def test_an_empty_session_has_a_report_that_is_no_pass(tmp_path):
    (path,) = write_report(Session(), tmp_path / "review.txt")
    assert "There are no parts." in path.read_text()


@pytest.mark.parametrize("seed", range(6))
def test_any_parts_get_a_report(seed):
    rng = random.Random(seed)
    parts = tuple(random_record(rng, Part, nasty=0.02) for _ in range(4))
    session = replace(parse_session("format = 1").session, parts=parts)
    text = as_text(review_of(check_board(session)).blocks)
    assert len(re.findall(r"^Part \d:", text, re.MULTILINE)) == 4
    assert not re.search(r"\bnan\b(?! is not| \(rej)|[\x00-\x09\x0b-\x1f]", text)
