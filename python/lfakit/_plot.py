"""The library's panels, drawn with Matplotlib."""

import math
import re
from fractions import Fraction
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, mathtext, patches, patheffects, text, ticker
from matplotlib.path import Path

from ._native import InputError

Data = dict[str, Any]

STYLES = {"LineAndMarkers": "o-", "Line": "-", "Dashed": "--", "Markers": "."}
MARKERS = {"Circle": "o", "Square": "s", "Diamond": "D", "Up": "^", "Down": "v", "Right": ">", "Left": "<"}
FORMULA = re.compile(r"((?<!\\)\$.*?(?<!\\)\$)")
# Commands that the library reads, under the names that Matplotlib has for them.
TEX_NAMES = {
    **{"le": r"\leq", "ge": r"\geq", "bm": r"\boldsymbol", "tfrac": r"\frac", "textrm": r"\text", "mbox": r"\text"},
    **{"textit": r"\mathit", "textbf": r"\mathbf", "lvert": "|", "rvert": "|", "lVert": r"\|", "rVert": r"\|"},
    **dict.fromkeys(("big", "Big", "bigl", "bigr", "displaystyle", "textstyle"), ""),
}
# The size of a panel in inches, unless the figure is given one.
PANEL = (4.8, 3.8)
# In the library's JSON, larger values stand for infinity.
HUGE = 1e300


def _mathtext(formula: str) -> str | None:
    """The formula as Matplotlib reads it, if it can."""
    formula = re.sub(r"\\([a-zA-Z]+)", lambda command: TEX_NAMES.get(command[1], command[0]), formula)
    try:
        mathtext.MathTextParser("path").parse(formula)
    except ValueError:
        return None
    return formula


def _label(markup: str) -> str:
    """Scripts and formulas as mathtext. A formula that Matplotlib cannot read stays as it was typed."""

    def converted(piece: str, is_formula: bool) -> str:
        if is_formula:
            return _mathtext(piece) or piece.replace("$", r"\$")
        return re.sub(r"([_^])\{([^}]*)\}", r"$\1{\\mathrm{\2}}$", re.sub(r"\\?\$", r"\\$", piece))

    return "".join(converted(piece, index % 2 == 1) for index, piece in enumerate(FORMULA.split(markup)))


def doubts(figure: Data) -> list[str]:
    """The formulas that Matplotlib cannot read."""
    panels = [panel for tagged in figure["panels"] for panel in tagged.values()]
    texts = [figure["title"] or "", *(panel["title"] for panel in panels)]
    texts += [panel[name]["label"] for panel in panels for name in "xy" if name in panel]
    formulas = {formula for label in texts for formula in FORMULA.findall(label) if not _mathtext(formula)}
    return [f"Matplotlib cannot set `{formula}`, so it stays as it was typed" for formula in sorted(formulas)]


def _in_pi(value: float, _: Any) -> str:
    share = Fraction(value / math.pi).limit_denominator(1 << 20)
    top = {0: "0", 1: "π", -1: "−π"}.get(share.numerator, f"{share.numerator}π".replace("-", "−"))
    return top if share.denominator == 1 else f"{top}/{share.denominator}"


def _points(points: Any) -> Any:
    return np.array(points, dtype=float).reshape(-1, 2).T


def _frame(ax: Any, panel: Data) -> None:
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        scale, limits = panel[name]["scale"], panel[f"{name}_range"]
        ax.set(**{f"{name}label": _label(panel[name]["label"]), f"{name}scale": "log" if scale == "Log" else "linear"})
        if limits:
            ax.set(**{f"{name}lim": limits})
        if scale == "Integer":
            axis.set_major_locator(ticker.MaxNLocator(integer=True))
        elif scale == "Pi":
            width = float(np.ptp(axis.get_view_interval())) / math.pi
            axis.set_major_locator(ticker.MultipleLocator(math.pi * 2.0 ** round(math.log2(width / 4))))
            axis.set_major_formatter(ticker.FuncFormatter(_in_pi))


def _values(panel: Data) -> Any:
    """A map's values, with NaN also where they are unbounded."""
    values = np.array(panel["values"], dtype=float).reshape(panel["ny"], panel["nx"])
    return np.where(np.abs(values) > HUGE, np.nan, values)


def _samples(panel: Data, name: str) -> Any:
    if panel["samples"]:
        return np.array(panel["samples"]["xy".index(name)])
    spaced = np.geomspace if panel[name]["scale"] == "Log" else np.linspace
    first, last = panel[f"{name}_range"]
    return spaced(first, last, panel[f"n{name}"])


def _edges(panel: Data, name: str) -> Any:
    """The borders of the cells about the samples, of which the outermost are half cells."""
    samples = np.pad(_samples(panel, name), 1, mode="edge")
    return np.sqrt(samples[1:] * samples[:-1]) if panel[name]["scale"] == "Log" else (samples[1:] + samples[:-1]) / 2


def _colours(ax: Any, panel: Data, figure: Data, peers: list[Data]) -> None:
    """The mesh and its bar, on one scale with `peers`."""
    colour = panel["colour"]
    norm = (colors.LogNorm if colour["log"] else colors.Normalize)(*(colour["range"] or ()))
    norm.autoscale_None(np.ma.masked_invalid(np.concatenate([_values(peer).ravel() for peer in peers])))
    if inner := [level for level in figure["levels"] if (norm.vmin or 0) < level < (norm.vmax or 0)]:
        norm = colors.BoundaryNorm(np.array([norm.vmin, *inner, norm.vmax]), 256)
    palette = colour["palette"].lower().replace("grey", "gray")
    mesh = ax.pcolormesh(*(_edges(panel, a) for a in "xy"), _values(panel), norm=norm, cmap=palette, rasterized=True)
    bar = ax.figure.colorbar(mesh, ax=ax, label=_label(colour["label"]), ticks=inner or None)
    _set_font(bar.ax, figure)


def _gaps(ax: Any, panel: Data) -> None:
    """Hatches the cells that are unbounded or have failed."""
    values = np.array(panel["values"], dtype=float).reshape(panel["ny"], panel["nx"])
    x, y = (_edges(panel, name) for name in "xy")
    kinds = [("unbounded", np.abs(values) > HUGE, "#fddbc7", "////"), ("failed", np.isnan(values), "0.92", "\\" * 4)]
    for name, cells, ground, hatch in kinds:
        corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
        rings = [Path([(x[i + a], y[j + b]) for a, b in corners], closed=True) for j, i in np.argwhere(cells)]
        if rings:
            outline = Path.make_compound_path(*rings)
            ax.add_patch(patches.PathPatch(outline, facecolor=ground, hatch=hatch, linewidth=0, label=name, zorder=3))


def _lines(ax: Any, panel: Data, figure: Data) -> list[Any]:
    """Draws the contour lines, and returns their sets."""
    data, bold = (_samples(panel, "x"), _samples(panel, "y"), _values(panel)), panel["isoline"]
    is_coloured = figure["contours"] != "Lines"
    sets = []
    if figure["contours"] != "Filled" and np.isfinite(data[2]).any():
        is_log = panel["colour"]["log"] and (data[2] > 0).any()
        shown = data[2][data[2] > 0 if is_log else np.isfinite(data[2])]
        locator = ticker.LogLocator(numticks=9) if is_log else ticker.MaxNLocator(7)
        levels = figure["levels"] or locator.tick_values(shown.min(), shown.max())
        if levels := [level for level in levels if shown.min() < level < shown.max() and level != bold]:
            sets.append(ax.contour(*data, levels, colors="black", linewidths=0.5, negative_linestyles="solid"))
    if bold is not None:
        sets.append(ax.contour(*data, [bold], colors="#d7191c" if is_coloured else "black", linewidths=1.5))
    return sets


def _map(ax: Any, panel: Data, figure: Data, peers: list[Data]) -> list[Any]:
    """Returns the sets of contour lines, which are labelled once the layout is settled."""
    if figure["contours"] != "Lines":
        _colours(ax, panel, figure, peers)
    lines = _lines(ax, panel, figure)
    if panel["marks_gaps"]:
        _gaps(ax, panel)
    outlines = [(corners, "-") for corners in panel["outlines"]]
    for key, style in (("bold_box", "-"), ("dashed_box", "--")):
        if box := panel[key]:
            outlines.append(([(box["x"][i], box["y"][j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))], style))
    for corners, style in outlines:
        ax.add_patch(patches.Polygon(corners, fill=False, linestyle=style, linewidth=1.5))
    if panel["region"]:
        region = ax.add_patch(patches.Polygon(panel["region"], fill=False))
        for collection in ax.collections:
            collection.set_clip_path(region)
    if peak := panel["extremum"]:
        label = "unbounded" if peak["value"] is None else f"{_label(peak['label'])} = {peak['value']:.4g}"
        ax.plot(*peak["at"], "*", color="white", markeredgecolor="black", markersize=12, clip_on=False, label=label)
    _frame(ax, panel)
    return lines


def _curves(ax: Any, panel: Data) -> None:
    for series in panel["series"]:
        ax.plot(*_points(series["points"]), STYLES[series["style"]], markersize=3, label=_label(series["label"]))
    if line := panel["reference"]:
        ax.axhline(line["y"], color="gray", linestyle=":", label=_label(line["label"]))
    if point := panel["marked"]:
        ax.plot(*point["at"], "k*", markersize=10, label=_label(point["label"]))
    if panel["shaded_x"]:
        ax.axvspan(*panel["shaded_x"], color="0.92", zorder=0)
    if circle := panel["circle"]:
        ax.add_patch(patches.Circle((0, 0), circle["radius"], fill=False, color="gray"))
        ax.annotate(_label(circle["label"]), (0.58 * circle["radius"], 0.86 * circle["radius"]))
    # A curve that is constant but for rounding is drawn flat.
    low, high = ax.get_ylim()
    if high - low < 1e-9 * abs(high):
        ax.set_ylim(high - 0.05 * abs(high), high + 0.05 * abs(high))
    _frame(ax, panel)


def _diagram(ax: Any, panel: Data) -> None:
    for layer in panel["layers"]:
        ink = layer["ink"]
        style = {"color": f"C{ink['Colour']}" if isinstance(ink, dict) else {"Black": "black", "Grey": "0.7"}[ink]}
        [(kind, marks)] = layer["marks"].items()
        if kind == "Points":
            ring = {"fillstyle": "none", "markersize": 12} if marks["is_ring"] else {}
            drawn = ax.plot(*_points(marks["points"]), MARKERS[marks["shape"]], **style, **ring)
        elif kind == "Lines":
            drawn = [ax.plot(*_points(line), linewidth=0.8, **style)[0] for line in marks]
        else:
            drawn = [ax.fill(*_points(corners), alpha=0.3, **style)[0] for corners in marks]
        for artist in drawn[:1]:
            artist.set_label(_label(layer["label"]))
    for note in panel["notes"]:
        ax.annotate(_label(note["text"]), note["at"], xytext=(6, 6), textcoords="offset points")
    ax.set_axis_off()


def _font(figure: Data) -> dict[Any, Any]:
    """Matplotlib's settings for the font that was asked for. The user's own stay in force for the rest."""
    settings: Data = {}
    if figure["family"] == "Serif":
        settings |= {"font.family": "DejaVu Serif", "mathtext.fontset": "dejavuserif"}
    if figure["font_size"]:
        settings["font.size"] = figure["font_size"]
    return settings


def _set_font(owner: Any, figure: Data) -> None:
    """Gives the font to text that was made before it was in force, and through the ticks to their later ones."""
    font = _font(figure)
    for label in owner.findobj(text.Text):
        if "font.family" in font:
            label.set(fontfamily=font["font.family"], math_fontfamily=font["mathtext.fontset"])
        if "font.size" in font:
            label.set(fontsize=font["font.size"])


def _new_axes(figure: Data, columns: int) -> list[Any]:
    rows = math.ceil(len(figure["panels"]) / columns)
    inches, dpi = (PANEL[0] * columns, PANEL[1] * rows), figure["dpi"]
    if figure["size"]:
        [(unit, (width, height))] = figure["size"].items()
        sides = (width, height or width * inches[1] / inches[0])
        # Without a dpi, pixels say how fine the picture is and not how large.
        dpi = dpi or (min(sides[0] / inches[0], sides[1] / inches[1]) if unit == "Pixels" else None)
        per_inch = dpi if unit == "Pixels" else 72
        inches = (sides[0] / per_inch, sides[1] / per_inch)
    page = plt.figure(figsize=inches, dpi=dpi, layout="constrained")
    if figure["title"]:
        _set_font(page.suptitle(_label(figure["title"])), figure)
    return [page.add_subplot(rows, columns, place + 1) for place in range(len(figure["panels"]))]


def _peers(figure: Data, index: int, columns: int) -> list[int]:
    """The panels of its kind that share a scale with this one, itself included."""
    row = range(index - index % columns, index - index % columns + columns)
    group = {"None": [index], "EachRow": row, "All": range(len(figure["panels"]))}[figure["shared_scale"]]
    return [
        k for k, panel in enumerate(figure["panels"]) if k in group and panel.keys() == figure["panels"][index].keys()
    ]


def _panel(axes: list[Any], index: int, figure: Data, columns: int) -> list[Any]:
    """Draws one panel, and returns its sets of contour lines."""
    [(kind, panel)] = figure["panels"][index].items()
    ax, peers, lines = axes[index], _peers(figure, index, columns), []
    if kind == "Map":
        lines = _map(ax, panel, figure, [figure["panels"][peer][kind] for peer in peers])
    elif kind == "Curves":
        first = next(peer for peer in peers if figure["panels"][peer][kind]["y"]["scale"] == panel["y"]["scale"])
        if first != index:
            ax.sharey(axes[first])
        _curves(ax, panel)
    else:
        _diagram(ax, panel)
    letter = f"({chr(ord('a') + index % 26) * (index // 26 + 1)})" if figure["letters"] else ""
    ax.set_title(f"{letter} {_label(panel['title'])}".strip(), loc="center" if panel["title"] else "left")
    if panel.get("equal_aspect", True):
        ax.set_aspect("equal")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper right" if kind == "Map" else "best", fontsize=figure["font_size"] or "small")
    _set_font(ax, figure)
    return lines


def _label_lines(lines: Any, figure: Data, taken: list[Any]) -> None:
    """Labels in those of Matplotlib's places that are inside and clear of the boxes in `taken`, which they join."""
    style, places = {"fmt": "%g", "fontsize": figure["font_size"] or "small"}, []
    for trial in list(lines.clabel(inline=False, **style)):
        box = trial.get_window_extent()
        is_inside = all(lines.axes.bbox.contains(*corner) for corner in box.corners())
        if is_inside and not any(box.overlaps(other) for other in taken):
            taken.append(box)
            places.append(trial.get_position())
    while lines.labelTexts:
        lines.pop_label()
    for label in lines.clabel(manual=places, inline_spacing=2, **style) if places else []:
        label.set_path_effects([patheffects.withStroke(linewidth=1.5, foreground="white")])


def plot(figure: Data, ax: Any) -> Any:
    count = len(figure["panels"])
    columns = min(figure["columns"], count) or (count if count <= 3 else math.ceil(math.sqrt(count)))
    with plt.rc_context(_font(figure)):
        axes = _new_axes(figure, columns) if ax is None else list(np.ravel(ax))
        if len(axes) != count:
            raise InputError(f"this result has {count} panels, and needs as many axes, not {len(axes)}")
        line_sets = [lines for index in range(count) for lines in _panel(axes, index, figure, columns)]
        # The gaps for the labels are cut on the page, so the axes must have their final size.
        if line_sets:
            axes[0].figure.draw_without_rendering()
        taken = [own.get_legend().get_window_extent() for own in axes if line_sets and own.get_legend()]
        for lines in line_sets:
            _label_lines(lines, figure, taken)
    return axes[0] if len(axes) == 1 else axes
