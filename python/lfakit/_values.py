"""Python values as a case file or a command line has them."""

import cmath
import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._native import InputError

File = str | PathLike[str]
Array = NDArray[np.float64]
#: A number, or a formula in the case's parameters.
Number = float | Fraction | str
Numbers = Sequence[Number] | NDArray[Any] | Number
Counts = Sequence[int] | NDArray[Any] | int | str
#: The value of a parameter or of a case file's key.
Value = Number | complex | Sequence[Any] | Mapping[str, Any] | NDArray[Any]
Values = Sequence[Value] | NDArray[Any]
#: (low, high), or the text "low..high".
Range = tuple[Number, Number] | str
#: What something runs through: (low, high), (low, high, "log"), a list of values, or (values, "log").
Span = Range | tuple[Number, Number, Literal["log"]] | Numbers | tuple[Numbers, Literal["log"]]


def plain(value: Any, place: str) -> Any:
    """The value in the types of JSON. `place` is its key path, for errors."""
    if isinstance(value, np.ma.MaskedArray):
        raise InputError(f"{place}: fill the masked array first")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, np.inexact):  # Extended precision, which `tolist` keeps.
        value = complex(value)
    if isinstance(value, float | complex) and not cmath.isfinite(value):
        raise InputError(f"{place}: {value} is not a finite number")
    if isinstance(value, complex):
        return value.real if value.imag == 0 else f"({value.real!r} + {value.imag!r}im)"
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, f"{place}.{key}".lstrip(".")) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, f"{place}[{index}]") for index, item in enumerate(value)]
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"{place}: cannot use a value of the type {type(value).__name__}")


def typed(value: Any, place: str) -> str:
    """The value as it would follow NAME= on the command line."""
    value = plain(value, place)
    return value if isinstance(value, str) else json.dumps(value)


def checked_seed(seed: Any) -> int:
    seed = plain(seed, "seed")
    if not isinstance(seed, int) or not 0 <= seed < 2**64:
        raise InputError(f"seed: expected a whole number from 0 up, not {seed!r}")
    return int(seed)


def span(value: Any, place: str) -> str:
    """A tuple (low, high) as a range, and any other sequence as a list. A last item "log" in a tuple is the scale."""
    if isinstance(value, tuple) and len(value) > 1 and isinstance(value[-1], str) and value[-1] == "log":
        return span(value[:-1] if len(value) > 2 else value[0], place) + ":log"
    if isinstance(value, tuple) and not any(isinstance(item, tuple) for item in value):
        if len(value) != 2:
            raise InputError(f"{place}: a tuple is a range (low, high); for several values give a list")
        return "..".join(typed(end, place) for end in value)
    if isinstance(value, list | tuple | range) or isinstance(value, np.ndarray) and value.ndim > 0:
        return ",".join(span(item, place) for item in value)
    return typed(value, place)


def written(value: Any, form: str, place: str) -> Any:
    """An option's value as a study has it. `form` is that of its text, such as `list<range>`, or empty."""
    if "named<" in form and isinstance(value, Mapping):
        if form.startswith("named<") and len(value) != 1:
            raise InputError(f"{place}: takes one name, not {len(value)}")
        return [f"{name}={span(item, f'{place}.{name}')}" for name, item in value.items()]
    if form.startswith("repeated<") and isinstance(value, str):
        return [value]
    return span(value, place) if form in ("range", "list<range>") else plain(value, place)
