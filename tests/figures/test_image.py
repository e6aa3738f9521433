import csv
import io
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from rhatui.figures.fonts import drawable, width_pt, wrapped
from rhatui.figures.image import Size, png_bytes
from rhatui.figures.numbers import figure_csv
from rhatui.figures.spec import Axis, Figure, Marker, Series

NAME = "µA741 [rev B] <x> $5_a $\\oops{$ 日本"
SMALL = Size(250, 130, 7, 72)
FIGURE = Figure(
    "test",
    NAME,
    Axis("LET, MeV·cm²/mg"),
    Axis("σ, cm²", log=True),
    (
        Series("=1+1", [1, 2, 3], [1e-7, 0, 1e-3], "points", [0, 0, 9e-4], [2e-7, np.inf, 2e-3]),
        Series("_fit", [-0.5, 1, 2, 3], [0, 1e-7, np.nan, 1e-3]),
        Series("band", [1, 3], kind="band", low=[0, 1e-4], high=[1e-6, 1e-2]),
        Series("none seen", [0.5], [1e-6], "upper_limits"),
    ),
    (Marker("limit", "y", 1e-4),),
)


def pixels(figure):
    return np.asarray(Image.open(io.BytesIO(png_bytes(figure, SMALL))).convert("RGB")).astype(int)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "figure",
    [
        FIGURE,
        replace(FIGURE, series=(), markers=()),
        replace(FIGURE, title=NAME * 20, y=Axis("a long label " * 9, low=-1.234e-9)),
        replace(FIGURE, series=tuple(Series(NAME * n, [0, 1e300], [n, 1e-300]) for n in range(9))),
    ],
)
def test_nothing_is_clipped_at_the_edge(figure):
    image = pixels(figure)
    assert image.min() < 50
    assert min(edge.min() for edge in (image[0], image[-1], image[:, 0], image[:, -1])) == 255


def test_a_point_lands_where_its_values_say():
    axes = {"x": Axis("x", low=0, high=10), "y": Axis("y", log=True, low=1, high=1e4)}

    def centre(x, y):
        image = pixels(Figure("p", "", **axes, series=(Series("", [x], [y], "points"),)))
        return np.argwhere(image[..., 2] - image[..., 0] > 80).mean(axis=0)

    low, high = centre(0, 1), centre(10, 1e4)
    assert (centre(2, 1e3) - low) / (high - low) == pytest.approx([0.75, 0.2], abs=0.01)


def test_it_is_quiet_and_the_same_with_no_usable_home(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\naxes.facecolor: red\n")
    homes = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_CACHE_HOME"), f"{tmp_path}/file/home")
    script = (
        "import sys; from rhatui.figures import image, spec; a = spec.Axis('a');"
        "sys.stdout.buffer.write(image.png_bytes(spec.Figure('n', 't', a, a, ())))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | homes, cwd=tmp_path, capture_output=True
    )
    assert done.stderr == b""
    assert done.stdout == png_bytes(Figure("n", "t", Axis("a"), Axis("a"), ()))


def test_the_numbers_are_whole_and_text_stays_text():
    rows = list(csv.reader(io.StringIO(figure_csv(FIGURE).decode("utf-8-sig"))))
    assert rows[0] == ["series", "kind", "LET, MeV·cm²/mg", "σ, cm²", "low", "high"]
    assert rows[1] == ["'=1+1", "points", "1", "1e-07", "0", "2e-07"]
    assert rows[4][2] == "-0.5"
    assert rows[6] == ["_fit", "line", "2", "", "", ""]
    assert rows[-1] == ["limit", "marker", "", "0.0001", "", ""]


def test_a_missing_glyph_is_shown_by_its_number():
    assert drawable("µσ⁻² 日") == "µσ⁻² [U+65E5]"


def test_wrapping_loses_nothing_and_fits():
    text = "short words and " + "W" * 60 + " more"
    lines = wrapped(text, 100, 8)
    assert max(width_pt(line, 8) for line in lines) <= 100
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
