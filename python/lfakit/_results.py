"""Results as attributes, arrays, tables and pictures."""

from __future__ import annotations

import copy
import html
import inspect
import json
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


class InputWarning(UserWarning):
    """A reason to doubt that a result is what was meant."""


def warn(messages: Iterable[str]) -> None:
    """Warns at the first line outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)


def numbers(data: bytes) -> NDArray[Any]:
    """Complex values from their bytes, as real ones if they all are."""
    values = np.frombuffer(data, np.complex128)
    return values.copy() if values.imag.any() else values.real.copy()


def _is_numeric(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(item is None or _is_numeric(item) for item in value)
    return isinstance(value, int | float) and not isinstance(value, bool)


def _converted(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if isinstance(value, list):
        return np.array(value, dtype=float) if _is_numeric(value) else [_converted(item) for item in value]
    return value


@dataclass(frozen=True)
class Field:
    """One field of a solution. `values[j, i]` lies at `axes[0][i]` and `axes[1][j]`, so x is the last index."""

    values: NDArray[Any]
    axes: tuple[NDArray[np.floating[Any]], ...]


class Record:
    """The command's JSON, with its keys as attributes and its lists of numbers as arrays.

    A list of records can be indexed and iterated, and an attribute gives that key of them all.
    """

    def __init__(self, data: Any) -> None:
        self._data = data

    def __getitem__(self, key: str | int | slice) -> Any:
        if isinstance(self._data, list) and isinstance(key, str):
            return _converted([record[key] for record in self._data])
        return _converted(self._data[key])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        keys = self.keys()
        if name == "matrix" and "radius" in keys and "count" not in keys or name == "values" and "count" in keys:
            return self["re"] + 1j * self["im"]
        if name not in keys:
            raise AttributeError(f"this result has no `{name}`; it has {', '.join(keys)}")
        return self[name]

    def keys(self) -> list[str]:
        records = self._data if isinstance(self._data, list) else [self._data]
        return [key for key in records[0] if all(key in record for record in records)]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.keys()]

    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Iterator[Any]:
        return (_converted(item) for item in self._data)

    def __repr__(self) -> str:
        return repr(self._data)

    def to_dict(self) -> Any:
        """The JSON as plain Python: a dictionary, or a list of them."""
        return copy.deepcopy(self._data)


class Result(Record):
    """What an analysis has found. A pickled copy keeps the keys and the text, but can no longer draw or save."""

    def __init__(self, native: _native.Results) -> None:
        data, self._text, messages = native.contents()
        super().__init__(json.loads(data))
        self._live: _native.Results | None = native
        warn(messages)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_live": None}

    def _results(self) -> _native.Results:
        if self._live is None:
            raise _native.InputError("a result that was pickled or copied keeps only its keys; compute it again")
        return self._live

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    @property
    def fields(self) -> dict[str, Field]:
        """The fields of a single solve that did not diverge, by name."""
        return {
            name: Field(
                numbers(values).reshape(shape[::-1]),
                tuple(start + step * np.arange(n) for start, step, n in zip(origin, spacing, shape, strict=True)),
            )
            for name, origin, spacing, shape, values in self._results().fields()
        }

    def save(self, *paths: str | PathLike[str]) -> None:
        """Writes the command's own files, by their endings: png, svg, csv, json, md, tex, or vtk for a solution."""
        if not paths:
            raise _native.InputError("name a file to write")
        warn(self._results().save(paths))

    def to_frame(self) -> Any:
        """The numbers of the command's CSV file as a pandas DataFrame."""
        import pandas

        with tempfile.TemporaryDirectory() as folder:
            self._results().save([Path(folder, "table.csv")])
            return pandas.read_csv(Path(folder, "table.csv"))

    def plot(self, ax: Any = None) -> Any:
        """Draws on Matplotlib axes, one for each panel, or else on a new figure. Returns the axes."""
        from ._plot import plot

        return plot(json.loads(self._results().panels()), ax)
