"""The options that the analyses take."""

# Generated from the declarations in Rust by `python/check --generate`. Do not edit.

from __future__ import annotations

from typing import Literal, TypedDict

from ._values import Range, Value


class FigureOptions(TypedDict, total=False):
    """How a figure looks."""

    size: Value
    range: Range
    palette: Literal["viridis", "magma", "cividis", "gray"]
    columns: int
    share: Literal["none", "rows", "all"]
    overlay: bool


#: The options of each command and of a figure, each with the form of its text.
FORMS: dict[str, dict[str, str]] = {
    "symbol": {"of": "", "theta": "list<formula>", "basis": ""},
    "smoothing": {"resolution": "", "grid": ""},
    "two-grid": {"norm": "", "resolution": "", "grid": ""},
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
        "vary": "repeated<named<range>>",
        "objective": "",
        "worst_over": "repeated<named<list<value>>>",
        "compare": "repeated<named<list<value>>>",
    },
    "show": {},
    "export": {"level": "", "cells": "", "boundary": "", "rhs": "list<value>"},
    "figure": {"size": "", "range": "range", "palette": "", "columns": "", "share": "", "overlay": ""},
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
    "levels",
    "shape",
    "prolongation",
    "restriction",
]
SHARED_HELP = {
    "smoother": (
        "smoother\n"
        "    For SAFE: hybrid, downwind or hiptmair. Otherwise one of the case's named smoothers, a kind, or\n"
        "    JSON."
    ),
    "post_smoother": (
        "post_smoother\n    The smoother after the coarse correction; without this, --smoother sets both."
    ),
    "sweeps": ("sweeps\n    For SAFE: quadrants in order, such as 1234, or aligned:K to follow the flow K times."),
    "pre": ("pre\n    Smoothing steps before the coarse correction."),
    "post": ("post\n    Smoothing steps after it."),
    "coarsening": ("coarsening\n    The coarsening factor, or one for each direction."),
    "low": (
        "low\n    Which frequencies are low; by default `box` for factors, and `brillouin` for another coarsening."
    ),
    "coarser": ("coarser\n    What changes on each coarser level, from the second down."),
    "coarse": ("coarse\n    The coarse operator."),
    "levels": ("levels\n    The number of grids; without it, a solve uses as many as it can."),
    "shape": ("shape\n    The shape of the cycle."),
    "prolongation": ("prolongation\n    The prolongation: a kind, or JSON."),
    "restriction": ("restriction\n    The restriction: a kind, or JSON."),
    "each": ('each\n    Repeat for each value of parameters or options: {"eps": [1, 0.1]}.'),
    "title": ("title\n    The title of a figure or table."),
    "figure": ('figure\n    How the figure looks, as one dictionary: {"palette": "gray"}.'),
    "size": ("size\n    The size in pixels, such as 1600x1200."),
    "range": ("range\n    The range of the colours or of the vertical axis."),
    "palette": ("palette\n    The colours of a map (default: viridis)."),
    "columns": ("columns\n    Panels in a row."),
    "share": ("share\n    The panels that share a scale (default: none)."),
    "overlay": ("overlay\n    Draw all curves in one panel."),
    "seed": ("seed\n    The seed of all that is random."),
}
