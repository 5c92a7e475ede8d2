"""The library's panels, drawn with Matplotlib."""

import math
import re
from fractions import Fraction
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, patches, ticker

from ._native import InputError

Data = dict[str, Any]

STYLES = {"LineAndMarkers": "o-", "Line": "-", "Dashed": "--", "Markers": "."}
MARKERS = {"Circle": "o", "Square": "s", "Diamond": "D", "Up": "^", "Down": "v", "Right": ">", "Left": "<"}


def _label(markup: str) -> str:
    """Super- and subscripts as mathtext."""
    return re.sub(r"([_^])\{([^}]*)\}", r"$\1{\\mathrm{\2}}$", markup.replace("$", r"\$"))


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


def _map(ax: Any, panel: Data) -> None:
    colour = panel["colour"]
    values = np.array(panel["values"], dtype=float).reshape(panel["ny"], panel["nx"])
    x, y = (np.linspace(panel[f"{a}_range"][0], panel[f"{a}_range"][1], panel[f"n{a}"]) for a in "xy")
    norm = (colors.LogNorm if colour["log"] else colors.Normalize)(*(colour["range"] or ()))
    palette = colour["palette"].lower().replace("grey", "gray")
    mesh = ax.pcolormesh(x, y, values, norm=norm, cmap=palette, shading="nearest", rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label=_label(colour["label"]))
    outlines = [(corners, "-") for corners in panel["outlines"]]
    for key, style in (("bold_box", "-"), ("dashed_box", "--")):
        if box := panel[key]:
            outlines.append(([(box["x"][i], box["y"][j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))], style))
    for corners, style in outlines:
        ax.add_patch(patches.Polygon(corners, fill=False, linestyle=style, linewidth=1.5))
    if panel["region"]:
        mesh.set_clip_path(ax.add_patch(patches.Polygon(panel["region"], fill=False)))
    if panel["isoline"] is not None:
        ax.contour(x, y, values, [panel["isoline"]], colors="white")
    if peak := panel["extremum"]:
        label = f"{_label(peak['label'])} = {peak['value']:.4g}"
        ax.plot(*peak["at"], "*", color="white", markeredgecolor="black", markersize=12, clip_on=False, label=label)
    _frame(ax, panel)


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
        ax.add_patch(patches.Circle((0, 0), circle["radius"], fill=False, color="gray", label=_label(circle["label"])))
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


def plot(panels: list[Data], ax: Any) -> Any:
    if not panels:
        raise InputError("this result draws nothing")
    if ax is None:
        columns = math.ceil(math.sqrt(len(panels)))
        rows = math.ceil(len(panels) / columns)
        figure = plt.figure(figsize=(4.8 * columns, 3.8 * rows), layout="constrained")
        ax = [figure.add_subplot(rows, columns, place + 1) for place in range(len(panels))]
    axes = list(np.ravel(ax))
    if len(axes) != len(panels):
        raise InputError(f"this result has {len(panels)} panels, and needs as many axes, not {len(axes)}")
    for own, tagged in zip(axes, panels, strict=True):
        [(kind, panel)] = tagged.items()
        {"Map": _map, "Curves": _curves, "Diagram": _diagram}[kind](own, panel)
        own.set_title(_label(panel["title"]))
        if panel.get("equal_aspect", True):
            own.set_aspect("equal")
        if own.get_legend_handles_labels()[0]:
            own.legend(loc="upper right" if kind == "Map" else "best", fontsize="small")
    return axes[0] if len(axes) == 1 else axes
