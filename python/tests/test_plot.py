"""`plot` takes the options of the command's own figures."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text

import lfakit


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def shown(figure):
    figure.canvas.draw()
    return [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]


def test_the_page_and_all_text_have_the_size_asked_for():
    result = lfakit.Case("poisson-2d").map(resolution=16, each={"pre": [1, 2]}, title="T")
    axes = result.plot(size="170x70mm", dpi=200, font="serif", font_size=7, contours="both", letters=True)
    figure = axes[0].figure
    assert 25.4 * figure.get_size_inches() == pytest.approx([170, 70]) and figure.dpi == 200
    assert {(text.get_fontsize(), text.get_fontname()) for text in shown(figure)} == {(7, "DejaVu Serif")}
    assert [ax.get_title()[:4] for ax in axes] == ["(a) ", "(b) "] and figure.get_suptitle() == "T"


def test_lines_carry_their_values_where_the_closed_form_has_them():
    result = lfakit.Case("poisson-2d", h=1).map("A", window=(-1.5, 1.5), resolution=64)
    ax = result.plot(contours="lines", contour_levels=[0.5, 2], bare=True, x_label=r"$\xi\le\pi$")
    assert {text.get_text() for text in ax.texts} == {"0.5", "2"}
    for text in ax.texts:
        assert 4 - 2 * np.cos(text.get_position()).sum() == pytest.approx(float(text.get_text()), abs=0.01)
    assert ax.get_xlabel() == r"$\xi\leq\pi$" and not ax.get_title() and not ax.lines and len(ax.figure.axes) == 1


def test_options_replace_those_of_the_analysis_and_are_checked():
    result = lfakit.Case("poisson-2d").map(resolution=8, figure={"bare": True, "font_size": 6})
    assert not result.plot().get_title() and result.plot(bare=False).title.get_fontsize() == 6
    for options, cause in [({"font_size": 0}, "font-size"), ({"contour_levels": [7]}, "7"), ({"fnot": 1}, "font")]:
        with pytest.raises(lfakit.InputError, match=cause):
            result.plot(**options)
    with pytest.warns(lfakit.InputWarning, match="`size` has no effect"):
        result.plot(plt.subplots()[1], size="85mm")
