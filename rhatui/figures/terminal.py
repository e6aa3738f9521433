"""Any figure as lines of characters, drawn by plotext.

plotext's own log scale, error bars and legend are not used: the first has no decade ticks, the
second are symmetric, and the third covers data. Its braille is too slow for a slider. Everything
is clipped before it gets there, because a point far outside the axes costs it seconds.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
from plotext._figure import _figure_class

from rhatui.figures.scale import axis_range, ticks
from rhatui.figures.spec import Figure, Series, Values

# A text and its ink: "" for the frame, "dim", or "plot-1" to "plot-6".
Span = tuple[str, str]
INKS = 6
POINT_MARKS = "ox+#@%"
ASCII_LINE_MARKS = '.*~:="'
# The bit of each dot in a braille character, by column, and by row from the bottom.
BRAILLE_DOTS = ((0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08))
ASCII_FRAME = str.maketrans("─│┌┐└┘├┤┬┴┼", "-|+++++++++")


class Stroke(NamedTuple):
    """Marks at places given as shares of the axes, from 0 to 1."""

    x: np.ndarray
    y: np.ndarray
    mark: str
    ink: str


class _Drawing:
    """A figure's strokes and legend, for a plotting area of about `columns` × `rows`."""

    def __init__(self, figure: Figure, columns: int, rows: int, plain: bool) -> None:
        self.figure, self.columns, self.rows, self.plain = figure, columns, rows, plain
        self.ranges = {"x": axis_range(figure, "x"), "y": axis_range(figure, "y")}

    def share(self, axis: str, values: Values) -> np.ndarray:
        low, high = self.ranges[axis]
        array = np.asarray(values, dtype=float)
        with np.errstate(all="ignore"):
            if getattr(self.figure, axis).log:
                return np.log(array / low) / (np.log(high) - np.log(low))
            return (array - low) / (high - low)

    def trace(self, x: np.ndarray, y: np.ndarray, mark: str, ink: str, gap: int = 0) -> Stroke:
        """A line through the points, dot by dot; with `gap`, dashed."""
        across, up = (2, 4) if mark == "braille" else (1, 1)
        whole = np.isfinite(x) & np.isfinite(y)
        drawn = whole[:-1] & whole[1:]
        x, y = np.clip(x, -5, 6), np.clip(y, -5, 6)
        x0, y0, dx, dy = x[:-1][drawn], y[:-1][drawn], np.diff(x)[drawn], np.diff(y)[drawn]
        dots = np.maximum(abs(dx) * self.columns * across, abs(dy) * self.rows * up)
        ends = np.concatenate(([0], np.cumsum(dots)))
        if not ends[-1]:
            return Stroke(x[whole][:1], y[whole][:1], mark, ink)
        along = np.linspace(0, ends[-1], min(int(ends[-1] * 1.2) + 2, 5000))
        if gap:
            along = along[along % (2 * gap) < gap]
        piece = np.minimum(np.searchsorted(ends, along, side="right") - 1, len(dots) - 1)
        part = (along - ends[piece]) / np.maximum(dots[piece], 1e-12)
        return Stroke(x0[piece] + part * dx[piece], y0[piece] + part * dy[piece], mark, ink)

    def bars(self, x: np.ndarray, series: Series, mark: str, ink: str) -> Stroke:
        """A column of marks from each `low` to its `high`; a low of 0 runs off a log axis."""
        assert series.low is not None and series.high is not None
        levels = np.linspace(0, 1, 4 * self.rows)
        low = np.nan_to_num(self.share("y", series.low), nan=np.inf)
        high = np.nan_to_num(self.share("y", series.high), nan=-np.inf)
        point, level = np.nonzero((levels >= low[:, None]) & (levels <= high[:, None]))
        return Stroke(x[point], levels[level], mark, ink)

    def strokes(self) -> Iterator[tuple[int, Stroke, str, str]]:
        """Each stroke with its layer, and for the legend its sample and label."""
        groups: dict[object, int] = {}
        lines = [each for each in self.figure.series if each.kind in ("line", "dashed")]
        labelled = [each for each in lines if each.label]
        point_sets = 0
        for series in self.figure.series:
            number = groups.setdefault(series.group or id(series), len(groups))
            ink = f"plot-{number % INKS + 1}"
            x, y = self.share("x", series.x), self.share("y", series.y)
            if series.kind == "band":
                mark = ":" if self.plain else "braille"
                for label, edge in ((series.label, series.high), ("", series.low)):
                    edge_y = self.share("y", () if edge is None else edge)
                    yield 1, self.trace(x, edge_y, mark, ink, 1), ":" if self.plain else "⠡⠡", label
            elif series in lines:
                mark = ASCII_LINE_MARKS[lines.index(series) % INKS] if self.plain else "braille"
                dashed = series.kind == "dashed"
                stroke = self.trace(x, y, mark, ink, dashed * (1 if self.plain else 3))
                sample = mark * 2 if self.plain else "⠒⠂" if dashed else "⠒⠒"
                if len(labelled) > 1 and series.label:
                    # A letter on each curve, so that colour is not all that tells them apart.
                    place = labelled.index(series)
                    sample = sample[0] + chr(ord("A") + place % 26)
                    yield 3, _tag(stroke, sample[1], (place + 1) / (len(labelled) + 1)), "", ""
                yield 2, stroke, sample, series.label
            else:
                mark = "v"
                if series.kind == "points":
                    mark, point_sets = POINT_MARKS[point_sets % INKS], point_sets + 1
                if series.low is not None and series.high is not None:
                    yield 4, self.bars(x, series, "|" if self.plain else "│", ink), "", ""
                yield 5, Stroke(x, y, mark, ink), mark, series.label
        for marker in self.figure.markers:
            count = self.rows if marker.axis == "x" else self.columns // 2
            along, at = (np.arange(count) + 0.5) / count, self.share(marker.axis, [marker.value])
            if marker.axis == "x":
                stroke = Stroke(at.repeat(count), along, "'" if self.plain else "╎", "dim")
            else:
                stroke = Stroke(along, at.repeat(count), "-", "dim")
            yield 0, stroke, stroke.mark, marker.label if 0 <= at[0] <= 1 else ""


def _inside(stroke: Stroke) -> Stroke:
    keep = (abs(stroke.x - 0.5) <= 0.5001) & (abs(stroke.y - 0.5) <= 0.5001)
    return stroke._replace(x=stroke.x[keep], y=stroke.y[keep])


def _tag(stroke: Stroke, letter: str, place: float) -> Stroke:
    seen = _inside(stroke)
    at = int(place * len(seen.x))
    return Stroke(seen.x[at : at + 1], seen.y[at : at + 1], letter, stroke.ink)


def _flowed(entries: list[tuple[str, str, str]], width: int) -> list[list[Span]]:
    lines: list[list[Span]] = []
    used = width
    for sample, ink, label in entries:
        text = f" {label[: width - 3]}  "
        if used + len(sample) + len(text) - 2 > width:
            lines.append([])
            used = 0
        lines[-1] += [(sample, ink), (text, "")]
        used += len(sample) + len(text)
    return lines


def _legend(entries: list[tuple[str, str, str]], width: int, most: int) -> list[list[Span]]:
    """At most `most` lines. The last entries give way: a label cut short would mislead."""
    for count in range(len(entries), 0, -1):
        left_out = [("...", "dim", "")] * (count < len(entries))
        if len(lines := _flowed([*entries[:count], *left_out], width)) <= most:
            return lines
    return []


def _cells(strokes: list[Stroke], columns: int, rows: int) -> dict[tuple[int, int], Span]:
    """The mark and ink of each cell. Curves that share one keep all their braille dots."""
    cells: dict[tuple[int, int], Span] = {}
    dots: dict[tuple[int, int], int] = {}
    for stroke in strokes:
        # The axes' ends are in the middles of their cells, as the ticks are.
        across = (2 * (0.5 + stroke.x * (columns - 1))).astype(int).tolist()
        up = (4 * (0.5 + stroke.y * (rows - 1))).astype(int).tolist()
        for x, y in zip(across, up, strict=True):
            cell, mark = (x // 2, y // 4), stroke.mark
            if mark == "braille":
                dots[cell] = dots.get(cell, 0) | BRAILLE_DOTS[x % 2][y % 4]
                mark = chr(0x2800 + dots[cell])
            cells[cell] = (mark, stroke.ink)
    return cells


def _frame(drawing: _Drawing, strokes: list[Stroke], width: int, height: int) -> list[list[Span]]:
    # A figure of its own each time: plotext's global one is not safe in threads.
    plot = _figure_class()
    plot._limit_size(False, False)
    plot.plot_size(width, height)
    plot.xaxes(True, False)
    plot.yaxes(True, False)
    x_ticks, y_ticks = (
        dict(ticks(*drawing.ranges[axis], getattr(drawing.figure, axis).log, min(max(most, 3), 10)))
        for axis, most in (("x", width // 9), ("y", height // 2))
    )
    columns, rows = width - 1 - max(map(len, y_ticks.values()), default=0), height - 2
    for axis, labels, last, set_ticks, set_limits in (
        ("x", x_ticks, columns - 1, plot.xticks, plot.xlim),
        ("y", y_ticks, rows - 1, plot.yticks, plot.ylim),
    ):
        places = last * np.clip(drawing.share(axis, list(labels)), 0, 1)
        set_ticks(places.tolist(), list(labels.values()))
        set_limits(0, last)
    # plotext draws no axes for a plot with no data, hence the blank.
    cells = {(0, 0): (" ", "")} | _cells(strokes, columns, rows)
    inks = list(dict.fromkeys(ink for _, ink in cells.values()))
    plot.scatter(
        *map(list, zip(*cells, strict=True)),
        marker=[mark for mark, _ in cells.values()],
        color=[100 + inks.index(ink) for _, ink in cells.values()],
    )
    # The matrix is read directly: writing it as ANSI and parsing that takes twice as long.
    plot._set_sizes()
    plot._build_matrix()
    matrix, ink_of = plot.monitor.matrix, dict(enumerate(inks, 100))
    lines = []
    for marks, colours in zip(matrix.marker[::-1], matrix.fullground[::-1], strict=True):
        text = "".join(marks).translate(ASCII_FRAME) if drawing.plain else "".join(marks)
        line, start = [], 0
        for colour, run in groupby(colours):
            end = start + len(list(run))
            line.append((text[start:end], ink_of.get(colour, "")))
            start = end
        lines.append(line)
    return lines


def draw(
    figure: Figure, width: int, height: int, plain: bool, clean: Callable[[str], str]
) -> list[list[Span]]:
    """At most `height` lines: the y label, the plot, the x label and the legend.

    `plain` keeps to ASCII, and `clean` makes a label safe to show.
    """
    if width < 20 or height < 6:
        return [[("Too small for a plot", "dim")]]
    drawing = _Drawing(figure, width - 5, height - 5, plain)
    made = list(drawing.strokes())
    entries = [(sample, stroke.ink, clean(label)) for _, stroke, sample, label in made if label]
    # Within a layer the first series is drawn last, and so lies on top.
    order = sorted(range(len(made)), key=lambda at: (made[at][0], -at))
    strokes = [_inside(made[at][1]) for at in order]
    y_label, x_label = clean(figure.y.label), clean(figure.x.label)
    if height < 12:
        # Both labels on one line leave a low plot one more row for its data.
        above: list[list[Span]] = [[(y_label, ""), (" against ", "dim"), (x_label, "")]]
        below = _legend(entries, width, 1 + (height >= 9))
    else:
        above = [[(y_label, "")]]
        below = [[(x_label.rjust(width), "")], *_legend(entries, width, height // 5)]
    return [*above, *_frame(drawing, strokes, width, height - len(above) - len(below)), *below]
