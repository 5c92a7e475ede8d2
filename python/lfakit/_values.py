"""Python values as a case file or a command line has them."""

import cmath
import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ._native import InputError


def plain(value: Any, place: str) -> Any:
    """The value in the types of JSON. `place` is its key path, for errors."""
    if isinstance(value, np.ma.MaskedArray):
        raise InputError(f"{place}: fill the masked array first")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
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
    if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**64:
        raise InputError(f"seed: expected a whole number from 0 up, not {seed!r}")
    return int(seed)


def span(value: Any, place: str) -> str:
    """A tuple (low, high) as a range, and any other sequence as a list of values or of ranges."""
    if isinstance(value, tuple) and not any(isinstance(item, tuple) for item in value):
        if len(value) != 2:
            raise InputError(f"{place}: a tuple is a range (low, high); for several values give a list")
        return "..".join(typed(end, place) for end in value)
    if isinstance(value, list | tuple | range | np.ndarray):
        return ",".join(span(item, place) for item in value)
    return typed(value, place)


def command_options(options: Mapping[str, Any], repeated: tuple[str, ...] = ()) -> dict[str, Any]:
    """A command's options. A dictionary gives NAME=VALUE items, and the `repeated` options take several of them."""
    converted = {}
    for key, value in options.items():
        if isinstance(value, Mapping) and key != "boundary":
            value = [f"{name}={span(item, f'{key}.{name}')}" for name, item in value.items()]
            if key not in repeated and len(value) != 1:
                raise InputError(f"{key}: takes one name, not {len(value)}")
        elif key in ("window", "outline", "range"):
            value = None if value is None else span(value, key)
        elif key in repeated and isinstance(value, str):
            value = [value]
        if value is not None:
            converted[key] = plain(value, key)
    return converted
