"""The options that the analyses take."""

# Generated from the declarations in Rust by `python/check --generate`. Do not edit.

from __future__ import annotations

from typing import Literal, TypedDict

from ._values import Number, Numbers, Range, Value


class FigureOptions(TypedDict, total=False):
    """How a figure looks."""

    size: Value
    dpi: Number
    font: Literal["sans", "serif"]
    font_size: Number
    contours: Literal["filled", "lines", "both"]
    contour_levels: Numbers
    bare: bool
    letters: bool
    x_label: Value
    y_label: Value
    range: Range
    palette: Literal["viridis", "magma", "cividis", "gray"]
    columns: int
    share: Literal["none", "rows", "all"]
    overlay: bool


#: The options of each command and of a figure, each with the form of its text.
FORMS: dict[str, dict[str, str]] = {
    "symbol": {"of": "", "theta": "list<formula>", "basis": ""},
    "smoothing": {
        "resolution": "",
        "grid": "",
        "worst_over": "repeated<named<span<value>>>",
        "prove": "",
        "prove_to": "formula",
    },
    "two-grid": {
        "norm": "",
        "resolution": "",
        "grid": "",
        "worst_over": "repeated<named<span<value>>>",
        "prove": "",
        "prove_to": "formula",
    },
    "ellipticity": {},
    "map": {
        "of": "",
        "norm": "",
        "entry": "list<count>",
        "basis": "",
        "window": "list<range>",
        "outline": "list<range>",
        "resolution": "",
        "slice": "named<formula>",
        "log": "",
    },
    "eigenvalues": {"of": "", "resolution": "", "grid": ""},
    "sweep": {
        "vary": "list<named<span<formula>>>",
        "points": "",
        "log": "",
        "log_factor": "",
        "curves": "named<list<value>>",
        "objective": "",
        "resolution": "",
        "grid": "",
        "prove": "",
        "prove_to": "formula",
    },
    "validate": {"cells": "", "boundary": "", "cycles": "", "transient": ""},
    "solve": {
        "level": "",
        "cells": "",
        "boundary": "",
        "rhs": "list<value>",
        "krylov": "",
        "tolerance": "formula",
        "max_iterations": "",
        "stop_at_stall": "",
    },
    "tune": {
        "vary": "repeated<named<span<value>>>",
        "objective": "",
        "worst_over": "repeated<named<span<value>>>",
        "compare": "repeated<named<list<value>>>",
    },
    "show": {},
    "export": {"level": "", "cells": "", "boundary": "", "rhs": "list<value>"},
    "figure": {
        "size": "",
        "dpi": "formula",
        "font": "",
        "font_size": "formula",
        "contours": "",
        "contour_levels": "list<formula>",
        "bare": "",
        "letters": "",
        "x_label": "",
        "y_label": "",
        "range": "range",
        "palette": "",
        "columns": "",
        "share": "",
        "overlay": "",
    },
}
METHOD_OPTIONS = [
    "smoother",
    "post_smoother",
    "sweeps",
    "pre",
    "post",
    "coarsening",
    "low",
    "coarser",
    "coarse",
    "fixed",
    "levels",
    "shape",
    "prolongation",
    "restriction",
]
SHARED_HELP = {
    "smoother": (
        "smoother\n    One of the case's named smoothers (SAFE has hybrid, downwind and hiptmair), a kind, or JSON."
    ),
    "post_smoother": (
        "post_smoother\n    The smoother after the coarse correction; without this, --smoother sets both."
    ),
    "sweeps": (
        "sweeps\n    For downwind smoothers: quadrants in order, such as 1234, or aligned:K to follow the flow K times."
    ),
    "pre": ("pre\n    Smoothing steps before the coarse correction."),
    "post": ("post\n    Smoothing steps after it."),
    "coarsening": ("coarsening\n    The coarsening factor, or one for each direction."),
    "low": (
        "low\n    Which frequencies are low; by default `box` for factors, and `brillouin` for another coarsening."
    ),
    "coarser": ("coarser\n    What changes on each coarser level, from the second down."),
    "coarse": ("coarse\n    The coarse operator."),
    "fixed": ("fixed\n    Parameters that are the same on every level: in their formulas, `h` is the finest width."),
    "levels": ("levels\n    The number of grids; without it, a solve uses as many as it can."),
    "shape": ("shape\n    The shape of the cycle."),
    "prolongation": ("prolongation\n    The prolongation: a kind, or JSON."),
    "restriction": ("restriction\n    The restriction: a kind, or JSON."),
    "each": ('each\n    Repeat for each value of parameters or options: {"eps": [1, 0.1]}.'),
    "title": ("title\n    The title of a figure or table."),
    "figure": ('figure\n    How the figure looks, as one dictionary: {"palette": "gray"}.'),
    "size": (
        "size\n"
        "    The size, or only the width: in pixels such as 1600x1200, or in mm, cm, in or pt such as 85x70mm or\n"
        "    3.4in."
    ),
    "dpi": ("dpi\n    The pixels to the inch of a PNG (default: 300)."),
    "font": ("font\n    The typeface (default: sans)."),
    "font_size": ("font_size\n    The size of all text but scripts, in points on the page."),
    "contours": ("contours\n    Bands of colour, lines that carry their values, or both (default: filled)."),
    "contour_levels": (
        "contour_levels\n    The values of the lines and of the edges between colours (default: round ones)."
    ),
    "bare": ("bare\n    Leave out the title, the headings, the marker of the extremum and its note."),
    "letters": ("letters\n    Name the panels (a), (b), …."),
    "x_label": ("x_label\n    The label of the horizontal axis. Like a title, it may hold TeX between dollar signs."),
    "y_label": ("y_label\n    The label of the vertical axis."),
    "range": ("range\n    The range of the colours or of the vertical axis."),
    "palette": ("palette\n    The colours of a map (default: viridis)."),
    "columns": ("columns\n    Panels in a row."),
    "share": ("share\n    The panels that share a scale (default: none)."),
    "overlay": ("overlay\n    Draw all curves in one panel."),
    "seed": ("seed\n    The seed of all that is random."),
}
