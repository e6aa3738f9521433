"""The sections as one Markdown page, with its plots."""

import math
import string
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path

from rhatui.figures.image import save_png
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.units import MISSING, figures, percent
from tools.validate import dose, examples, heavy_ions, particles, published
from tools.validate.comparison import AGREEMENT, Comparison, Section, Side
from tools.validate.references import References

SIDES: dict[Side, str] = {
    "agrees": "agrees",
    "safe": "safe",
    "both": "both ways",
    "unsafe": "unsafe",
    "differs": "differs",
}
FAR = 1.5
# Why a reference file has no comparison; the first pattern that matches its name holds.
NOT_COMPARED = {
    "irene/*": "IRENE's runs follow a trajectory far beyond the belts, or name none, so no "
    "orbit of ours matches. AE9 and AP9 appear above, as SPENVIS ran them.",
    "*_peak_3mm.tfx.tsv": "Peak fluxes within an orbit; we compute only its mean.",
    "creme96/50km*": "One stretch of a track at 50 km, not an orbit.",
    "*/plain_let_integral*": "One stretch of a track at 50 km, not an orbit.",
    "*.DLT": "The same data as a file that is compared.",
    "omere/geo_*solar*": "The same data as a file that is compared.",
    "*/plain_*": "The file does not say its orbit, shield or model.",
    "spenvis/nlof_*": "The file does not say its orbit, shield or model.",
    "spenvis/s[2q]o_*": "The file does not say its orbit, shield or model.",
}
INTRODUCTION = f"""\
Every comparison that we can make with other tools and with published results, the bad ones too. \
Each is **ours over the reference**. `python -m tools.validate REFERENCE_FOLDER` computes them and \
writes this page; the reference files are not ours to ship, and are credited at the end.

A row *agrees* if every ratio is within {percent(AGREEMENT)} of 1. Otherwise it is *safe* if ours \
is the more cautious figure (more flux, dose or events; a shorter life), *unsafe* if it is the \
less, or *both ways*; the figure in brackets is the least cautious ratio. **†** marks a reference \
that a constant of ours was calibrated on, where agreement proves little. Agreement with a tool is \
not agreement with space: the belt models are commonly held good to a factor of 2."""


def all_sections(references: References) -> list[Section]:
    return [
        published.report_section(references),
        heavy_ions.flux_section(references),
        heavy_ions.rate_section(references),
        heavy_ions.element_section(references),
        particles.proton_section(references),
        particles.electron_section(references),
        dose.dose_section(references),
        published.published_section(references),
        examples.wang_section(),
        examples.other_examples_section(),
    ]


def _ratio(value: float) -> str:
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞"
    return f"{value:.2f}" if 0.1 <= value < 10 else f"{float(f'{value:.2g}'):g}"


def _side(comparison: Comparison) -> str:
    words = SIDES[comparison.side]
    if comparison.side not in ("both", "unsafe"):
        return words
    worst = f" ({_ratio(comparison.least_cautious)})" if len(comparison.ratios) > 1 else ""
    return f"**{words}**{worst}" if comparison.side == "unsafe" else words + worst


def _table(headers: Sequence[str], rows: Iterable[Sequence[object]], numbers: range) -> str:
    rules = ["--:" if column in numbers else "---" for column in range(len(headers))]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (headers, rules, *rows))


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def _section(section: Section) -> Iterator[str]:
    yield f"## {section.title}"
    yield _wrapped(section.text)
    if section.plot:
        yield f"![{section.title}, as ratios](images/validation-{section.plot[0]}.png)"
    letters: dict[str, str] = {}
    rows = []
    for each in section.comparisons:
        note = ""
        if each.side != "agrees" or each.cautious is None:
            cause = each.cause or "Not established."
            note = letters.setdefault(cause, string.ascii_lowercase[len(letters)])
        both = () if section.columns else (figures(float(each.ours)), figures(float(each.theirs)))
        case = each.case + " †" * each.calibrated
        rows.append((case, *both, *map(_ratio, each.ratios), _side(each), note))
    columns = section.columns or ("Ours", "Reference", "Ratio")
    yield _table(("Case", *columns, "Side", "Cause"), rows, range(1, len(columns) + 1))
    if letters:
        yield "\n".join(_wrapped(f"- **{key}.** {cause}", "  ") for cause, key in letters.items())


def _link(section: Section) -> str:
    anchor = "".join(each for each in section.title.lower() if each.isalnum() or each == " ")
    return f"[{section.title}](#{anchor.replace(' ', '-')})"


def _summary(sections: Sequence[Section]) -> Iterator[str]:
    counts = [Counter(each.side for each in section.comparisons) for section in sections]
    sides = [side for side in SIDES if any(count[side] for count in counts)]
    yield _table(
        ("Rows in", *(SIDES[side].capitalize() for side in sides)),
        (
            (_link(section), *(count[side] or "" for side in sides))
            for section, count in zip(sections, counts, strict=True)
        ),
        range(1, len(sides) + 1),
    )
    yield f"These rows are unsafe by more than a factor of {FAR:g} somewhere:"
    for section in sections:
        far = [
            f"{each.case} ({_ratio(each.least_cautious)})"
            for each in section.comparisons
            if each.side in ("unsafe", "both") and not 1 / FAR <= each.least_cautious <= FAR
        ]
        if far:
            yield _wrapped(f"- {_link(section)}: {'; '.join(far)}.", "  ")


def left_out(references: References) -> dict[str, list[str]]:
    """The files that no section read, by the reason; an empty reason where none is known."""
    files = defaultdict(list)
    for name in (row["file"] for row in references.sources()):
        if name not in references.used:
            reasons = (why for pattern, why in NOT_COMPARED.items() if fnmatch(name, pattern))
            files[next(reasons, "")].append(name)
    return files


def _credits(references: References) -> Iterator[str]:
    yield "## Reference files"
    yield "These were not compared:"
    yield "\n".join(
        _wrapped(f"- {', '.join(f'`{Path(name).name}`' for name in names)}. {reason}", "  ")
        for reason, names in left_out(references).items()
    )
    yield "All are other people's runs of those tools, from these repositories on GitHub:"
    tools = defaultdict(Counter)
    for row in references.sources():
        tool = row["file"].partition("/")[0].removesuffix("_tables").upper()
        tools[row["repository"], row["commit"], row["licence"].partition(" (")[0]][tool] += 1
    rows = [
        (*origin, ", ".join(f"{count} {tool}" for tool, count in counts.items()))
        for origin, counts in tools.items()
    ]
    yield _table(("Repository", "Commit", "Licence", "Files"), rows, range(0))


def _figure(section: Section, name: str, axis: Axis, values: Sequence[float]) -> Figure:
    drawn = (each for each in section.comparisons if each.legend)
    return Figure(
        f"validation-{name}",
        section.title,
        axis,
        Axis("Ours over the reference", low=0),
        tuple(Series(each.legend, values, each.ratios) for each in drawn),
        (Marker("", "y", 1.0),),
    )


def write_page(references: References, sections: Sequence[Section], docs: Path) -> list[Path]:
    """`references` must be those that made the sections. It returns the files written."""
    parts = [
        "# Validation",
        *map(_wrapped, INTRODUCTION.split("\n\n")),
        *_summary(sections),
        *(part for section in sections for part in _section(section)),
        *_credits(references),
    ]
    (docs / "images").mkdir(parents=True, exist_ok=True)
    written = [docs / "validation.md"]
    written[0].write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    for figure in (_figure(section, *section.plot) for section in sections if section.plot):
        written.append(docs / "images" / f"{figure.name}.png")
        save_png(figure, written[-1])
    return written
