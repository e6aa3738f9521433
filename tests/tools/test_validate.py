import re

import pytest

from tests.helpers import SHARED, shared
from tools.validate import page
from tools.validate.comparison import Comparison
from tools.validate.references import References


@pytest.mark.parametrize(
    ("ours", "cautious", "side"),
    [
        ([1.04, 0.96], "higher", "agrees"),
        ([1.0, 1.2], "higher", "safe"),
        ([1.0, 1.2], "lower", "unsafe"),
        ([1.0, 0.8], "higher", "unsafe"),
        ([1.0, 0.8], "lower", "safe"),
        ([1.2, 0.8], "higher", "both"),
        ([1.2, 1.0], None, "differs"),
        ([0.0, 1.0], "higher", "unsafe"),
    ],
)
def test_the_side_follows_from_the_ratios(ours, cautious, side):
    assert Comparison("", ours, [1.0, 1.0], cautious=cautious).side == side


def test_the_least_cautious_ratio_depends_on_the_direction():
    ratios = [Comparison("", [3, 1, 0], [2, 2, 0], cautious=way) for way in ("higher", "lower")]
    assert [each.least_cautious for each in ratios] == [0.5, 1.5]


@pytest.fixture(scope="module")
def validated():
    shared("reference/environments/SOURCES.tsv")
    references = References(SHARED)
    return references, page.all_sections(references)


def test_every_file_is_compared_or_excused_and_every_disagreement_has_a_cause(validated):
    references, sections = validated
    assert "" not in page.left_out(references)
    assert sum("geo_" in name and name.endswith(".let.tsv") for name in references.used) == 15
    rows = [each for section in sections for each in section.comparisons]
    assert [each.case for each in rows if each.side != "agrees" and not each.cause] == []


@pytest.mark.parametrize(
    ("title", "case", "count", "low", "high"),
    [
        ("CREME96's own", "on its spectrum", 3, 0.99, 1.01),
        ("CREME96's own", "PUP.*on ours", 1, 0.95, 1.05),
        ("Ion rates", "solar-min", 4, 0.90, 1.09),
        ("Ion rates", "solar-max", 3, 0.92, 1.34),
        ("Ion rates", r"(week|day|5min), [35] mm", 6, 0.86, 1.20),
        ("Ion rates", "g/cm²", 2, 0.90, 1.10),
        ("Trapped electrons", "98.6°|MEO|1° W|39° E", 4, 0.93, 1.02),
        ("Published", "1 µm deep|ELMB.*cm²|first out", 7, 0.93, 1.05),
        ("Worked example", "Weibull s", 2, 0.99, 1.01),
        ("The other", "ATLAS|no event|survives", 5, 0.998, 1.002),
        ("The other", "Burnout|tubes that fail", 2, 0.97, 1.03),
    ],
)
def test_the_ratios_stay_in_their_ranges(validated, title, case, count, low, high):
    (section,) = (each for each in validated[1] if each.title.startswith(title))
    rows = [each for each in section.comparisons if re.search(case, each.case)]
    assert len(rows) == count
    assert [
        each.case for each in rows if not low <= min(each.ratios) <= max(each.ratios) <= high
    ] == []


def test_the_page_shows_every_row_and_plot(validated, tmp_path):
    references, sections = validated
    text, *plots = page.write_page(references, sections, tmp_path)
    text = text.read_text(encoding="utf-8")
    for each in (each for section in sections for each in section.comparisons):
        assert f"| {each.case}{' †' * each.calibrated} |" in text
    assert re.findall(r"\(images/(.*?)\)", text) == [path.name for path in plots]
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in plots)
    assert all(row["repository"] in text for row in references.sources())
