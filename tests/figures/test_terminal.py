import numpy as np
import pytest

from rhatui.figures.scale import axis_range, ticks
from rhatui.figures.spec import Axis, Figure, Marker, Series
from rhatui.figures.terminal import draw


def lines(figure, width=60, height=20, plain=True):
    return ["".join(text for text, _ in line) for line in draw(figure, width, height, plain, str)]


def test_a_point_lies_on_the_ticks_of_its_values():
    points = Series("runs", [10.0], [1e-4], "points", [1e-5], [1e-3])
    drawn = lines(
        Figure("f", "", Axis("x", low=0, high=20), Axis("y", True, 1e-6, 1e-2), (points,))
    )
    row = next(line for line in drawn if "o" in line)
    assert row.startswith("1e-4")
    assert drawn[-3][row.index("o") - 1 : row.index("o") + 2].strip() == "10"
    bar = [at for at, line in enumerate(drawn[:-4]) if line[row.index("o") :][:1] in ("|", "o")]
    labelled = {line[:4]: at for at, line in enumerate(drawn)}
    assert (bar[0], bar[-1]) == pytest.approx((labelled["1e-3"], labelled["1e-5"]), abs=1)


def test_log_axes_have_decade_ticks():
    assert [label for _, label in ticks(3e-8, 2e-4, True, 10)] == ["1e-7", "1e-6", "1e-5", "1e-4"]


@pytest.mark.parametrize("seed", range(60))
def test_any_values_give_a_plot_of_the_size_asked_for(seed):
    chance = np.random.default_rng(seed)
    odd = [0.0, -1.0, np.nan, np.inf, -np.inf, 1e299, 1e-299, 5.0, 5.0, 7.0]
    count = chance.integers(0, 6)
    series = tuple(
        Series(
            "a long label " * 3,
            *chance.choice(odd, (2, count)),
            kind,
            *chance.choice(odd, (2, count)),
        )
        for kind in ("line", "dashed", "points", "upper_limits", "band")
    )
    axes = (Axis("axis", bool(chance.integers(2))) for _ in "xy")
    figure = Figure("f", "", *axes, series, (Marker("m", "y", chance.choice(odd)),))
    width, height = chance.integers(30, 120), chance.integers(6, 40)
    drawn = lines(figure, width, height, plain=seed % 2 == 0)
    assert len(drawn) == height
    assert max(len(line.rstrip()) for line in drawn) <= width
    assert all(low < high for low, high in (axis_range(figure, "x"), axis_range(figure, "y")))
