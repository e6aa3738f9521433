"""Any figure as a PNG fit for print. It needs no display, and ignores the user's matplotlibrc."""

import io
import logging
import math
import threading
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from rhatui.figures.fonts import BOLD, cut_short, width_pt, wrapped
from rhatui.figures.scale import axis_range, ticks
from rhatui.figures.spec import Figure, Series, Values
from rhatui.session.atomic import write_atomically

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which the colour-blind can tell apart, less the yellow.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SYMBOLS = "osDPh"
_DASHES = {
    "line": ((), (7, 1.5), (5, 1.2, 1, 1.2), (1, 1), (5, 1, 1, 1, 1, 1), (10, 2, 3, 2)),
    "dashed": ((3, 2), (1, 2), (3, 2, 1, 2), (2, 4)),
    "marker": ((6, 3), (1.5, 1.5), (8, 2, 1, 2), (), (3, 2, 1, 2, 1, 2), (2, 5)),
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LINE_HEIGHT = 1.3
# matplotlib's settings are global.
_DRAWING = threading.Lock()


class Size(NamedTuple):
    """The image's width and the axes' height, in points. Titles and legend add to the height."""

    width_pt: float
    axes_height_pt: float
    text_pt: float
    dpi: int


FULL = Size(470, 240, 9.5, 300)


class _Scale:
    """One axis. Data are drawn as fractions of it, so that no value is too large to draw."""

    def __init__(self, figure: Figure, which: Literal["x", "y"], most_ticks: int) -> None:
        axis = getattr(figure, which)
        self.log = axis.log
        # Where the data set an end, a point there needs some room.
        room = 0.03 * any(each.kind not in ("line", "dashed", "band") for each in figure.series)
        self.ends = (-room * (axis.low is None), 1 + room * (axis.high is None))
        self.low, self.high = axis_range(figure, which)
        found = ticks(self.low, self.high, self.log, most_ticks)
        self.ticks = [value for value, _ in found]
        self.labels = [_tick_label(label) for _, label in found]

    def place(self, values: Values, *, zero: float = math.nan) -> np.ndarray:
        """`zero` is where a value goes that a log axis cannot show."""
        numbers = np.asarray(values, dtype=float)
        forward = np.log10 if self.log else np.asarray
        with np.errstate(all="ignore"):
            low, high = forward(self.low), forward(self.high)
            places = np.clip((forward(numbers) - low) / (high - low), -1e3, 1e3)
        return np.where(self.log & (numbers <= 0), zero, places)

    def minor_places(self) -> np.ndarray:
        if not self.log:
            return np.array([])
        first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
        digits = range(1, 10) if last - first <= 9 else [1]
        places = self.place([d * 10.0**power for power in range(first, last) for d in digits])
        return places[(places >= 0) & (places <= 1)]


def _tick_label(label: str) -> str:
    digits, _, power = label.partition("e")
    if power:
        factor = "" if digits == "1" else f"{digits}×"
        label = f"{factor}10{power.translate(_SUPERSCRIPTS)}"
    return label.replace("-", "−")


def _dashes(kind: str, number: int) -> Any:
    pattern = _DASHES[kind][number % len(_DASHES[kind])]
    return (0, pattern) if pattern else "-"


def _draw_series(
    axes: "Axes", series: Series, x: _Scale, y: _Scale, group: int, number: int, size: Size
) -> Any:
    """Draw the `number`th series of its kind, and return what stands for it in the legend."""
    colour, unit = COLOURS[group % len(COLOURS)], size.text_pt / 10
    across = x.place(series.x)
    if series.low is not None and series.high is not None:
        low, high = y.place(series.low, zero=-1), y.place(series.high, zero=-1)
        if series.kind == "band":
            return axes.fill_between(across, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.vlines(across, low, high, colors=colour, linewidth=unit, zorder=3)
    up = y.place(series.y)
    if series.kind in ("line", "dashed"):
        style = _dashes(series.kind, number)
        return axes.plot(across, up, color=colour, linestyle=style, linewidth=1.6 * unit)[0]
    symbol = _SYMBOLS[number % len(_SYMBOLS)] if series.kind == "points" else "v"
    # A point on the frame is drawn whole, and one beyond it not at all.
    inside = (np.abs(across - 0.5) <= 0.501) & (np.abs(up - 0.5) <= 0.501)
    return axes.plot(
        across[inside],
        up[inside],
        linestyle="",
        marker=symbol,
        markersize=(4.5 if series.kind == "points" else 6) * unit,
        color=colour,
        markerfacecolor=colour if series.kind == "points" else "white",
        markeredgewidth=unit,
        clip_on=False,
        zorder=4,
    )[0]


def _draw_data(axes: "Axes", figure: Figure, x: _Scale, y: _Scale, size: Size) -> list[Any]:
    """The legend's symbols, for the labelled series and then the labelled markers."""
    groups: dict[object, int] = {}
    labelled: Counter[str] = Counter()
    styles: dict[tuple[str, int], int] = {}
    handles = []
    for series in figure.series:
        group = groups.setdefault(series.group or series, len(groups))
        # A series with no label continues its group's style.
        if series.label:
            styles[series.kind, group] = labelled[series.kind]
            labelled[series.kind] += 1
        handle = _draw_series(axes, series, x, y, group, styles.get((series.kind, group), 0), size)
        if series.label:
            handles.append(handle)
    for number, marker in enumerate(figure.markers):
        place = [float((x if marker.axis == "x" else y).place([marker.value])[0])] * 2
        ends = (place, y.ends) if marker.axis == "x" else (x.ends, place)
        style = _dashes("marker", number)
        handle = axes.plot(*ends, color="#444444", linestyle=style, linewidth=size.text_pt / 11)[0]
        if marker.label:
            handles.append(handle)
    return handles


def _draw_frame(axes: "Axes", x: _Scale, y: _Scale) -> None:
    axes.set(xlim=x.ends, ylim=y.ends)
    axes.set_xticks(x.place(x.ticks).clip(0, 1), x.labels)
    axes.set_yticks(y.place(y.ticks).clip(0, 1), y.labels)
    axes.grid(color="#e4e4e4", linewidth=0.5)
    axes.set_axisbelow(True)
    # As markers, because matplotlib's own minor ticks would double the time.
    minor: dict[str, Any] = {"linestyle": "", "color": "black", "markersize": 2, "mew": 0.4}
    axes.plot(across := x.minor_places(), np.full_like(across, y.ends[0]), marker=2, **minor)
    axes.plot(np.full_like(up := y.minor_places(), x.ends[0]), up, marker=1, **minor)


def _legend_layout(labels: list[str], size: Size) -> tuple[list[str], int, float]:
    """The labels as wrapped, the columns for the fewest rows, and the height in points."""
    symbol_pt, room_pt = 4.6 * size.text_pt, size.width_pt - size.text_pt
    lines = [cut_short(wrapped(label, room_pt - symbol_pt, size.text_pt), 3) for label in labels]
    widths = [symbol_pt + max(width_pt(line, size.text_pt) for line in each) for each in lines]
    for depth in range(1, max(len(labels), 1) + 1):
        count = max(math.ceil(len(labels) / depth), 1)
        columns = np.array_split(np.arange(len(labels)), count)
        if sum(max((widths[at] for at in each), default=0) for each in columns) <= room_pt:
            break
    rows = max(sum(len(lines[at]) + 0.25 for at in each) for each in columns)
    return ["\n".join(each) for each in lines], count, rows * _LINE_HEIGHT * size.text_pt


def _drawn(figure: Figure, size: Size) -> "matplotlib.figure.Figure":
    import matplotlib.figure

    text, line = size.text_pt, _LINE_HEIGHT * size.text_pt
    x = _Scale(figure, "x", round(size.width_pt / text / 6))
    y = _Scale(figure, "y", round(size.axes_height_pt / text / 2.5))
    y_label = cut_short(wrapped(figure.y.label, size.axes_height_pt + line, text), 3)
    y_ticks_pt = max((width_pt(label, text) for label in y.labels), default=0)
    left = y_ticks_pt + len(y_label) * line + 1.4 * text
    right = max(width_pt(x.labels[-1] if x.labels else "", text) / 2 + 3, text)
    inner = size.width_pt - left - right
    title = cut_short(wrapped(figure.title, inner, 1.05 * text, BOLD), 4)
    x_label = cut_short(wrapped(figure.x.label, inner, text), 3)
    named = [each.label for each in figure.series] + [each.label for each in figure.markers]
    labels, columns, legend_pt = _legend_layout([label for label in named if label], size)
    bottom = legend_pt + (len(x_label) + 1) * line + 1.3 * text
    height = bottom + size.axes_height_pt + len(title) * 1.05 * line + text

    page = matplotlib.figure.Figure(figsize=(size.width_pt / 72, height / 72), dpi=size.dpi)
    across = (left / size.width_pt, inner / size.width_pt)
    axes = page.add_axes((across[0], bottom / height, across[1], size.axes_height_pt / height))
    _draw_frame(axes, x, y)
    handles = _draw_data(axes, figure, x, y, size)
    axes.set_title("\n".join(title), fontsize=1.05 * text, fontweight="bold", y=1, pad=0.7 * text)
    axes.set_xlabel("\n".join(x_label))
    axes.set_ylabel("\n".join(y_label))
    if handles:
        # Below the axes, where it hides nothing.
        page.legend(handles, labels, loc="lower center", ncols=columns)
    return page


def _settings(size: Size) -> dict[Any, Any]:
    return {
        "font.family": "DejaVu Sans",
        "font.size": size.text_pt,
        "text.parse_math": False,
        "text.hinting": "none",
        "axes.linewidth": 0.6,
        "axes.labelpad": 0.35 * size.text_pt,
        "legend.frameon": False,
        "legend.borderpad": 0,
        "legend.borderaxespad": 0.3,
        "legend.labelspacing": 0.3,
        "legend.handlelength": 2.6,
        "legend.handletextpad": 0.6,
        "legend.columnspacing": 1.2,
        **{f"{axis}tick.direction": "in" for axis in "xy"},
        **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
        **{f"{axis}tick.major.pad": 0.45 * size.text_pt for axis in "xy"},
    }


def png_bytes(figure: Figure, size: Size = FULL) -> bytes:
    """Equal figures give equal bytes."""
    # With a read-only home it logs that it must cache its fonts elsewhere, and then works.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib

    data = io.BytesIO()
    with _DRAWING, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_settings(size))
        _drawn(figure, size).savefig(data, format="png", metadata={"Software": None})
    return data.getvalue()


def save_png(figure: Figure, path: Path) -> None:
    write_atomically(path, png_bytes(figure))
