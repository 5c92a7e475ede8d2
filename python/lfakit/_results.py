"""Results as attributes, arrays, tables and pictures."""

from __future__ import annotations

import contextlib
import copy
import html
import inspect
import json
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._options import options_of
from ._values import File

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._declared import FigureOptions

Row = TypeVar("Row", bound="Record")
Same = TypeVar("Same", bound="Result")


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


def _converted(value: Any, kind: type[Record]) -> Any:
    if isinstance(value, dict):
        return kind(value)
    if _is_numeric(value) and isinstance(value, list):
        # A row that failed has None in place of a list of numbers.
        specimen: Any = next((item for item in value if item is not None), None)
        gap = np.full(np.shape(specimen), np.nan) if None in value else None
        # Lists of different lengths, such as the residuals of several solves, make no array.
        with contextlib.suppress(ValueError):
            return np.array([gap if item is None else item for item in value], dtype=float)
    return [_converted(item, kind) for item in value] if isinstance(value, list) else value


@dataclass(frozen=True)
class Field:
    """One field of a solution. `values[j, i]` lies at `axes[0][i]` and `axes[1][j]`, so x is the last index."""

    values: NDArray[Any]
    axes: tuple[NDArray[np.floating[Any]], ...]


class Record:
    """The command's JSON, with its keys as attributes and its lists of numbers as arrays.

    A list of records can be indexed and iterated, and an attribute gives that key of them all.
    """

    #: The classes of the records under some keys.
    _parts: ClassVar[dict[str, type[Record]]] = {}

    def __init__(self, data: Any) -> None:
        self._data = data

    def __getitem__(self, key: str | int | slice) -> Any:
        if not isinstance(key, str):
            return _converted(self._data[key], self._row())
        if not isinstance(self._data, list):
            return _converted(self._data[key], self._parts.get(key, AnyRecord))
        if not any(key in record for record in self._data):
            raise KeyError(key)
        column, kind = [record.get(key) for record in self._data], self._row()._parts.get(key, AnyRecord)
        # Where all are None, only the declaration tells that they are no numbers.
        if inspect.get_annotations(type(self)).get(key, "").startswith("list["):
            return [_converted(item, kind) for item in column]
        return _converted(column, kind)

    @classmethod
    def _row(cls) -> type[Record]:
        """The class of each record, if this is a list of them."""
        return AnyRecord

    def _attribute(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        keys = self.keys()
        if name == "matrix" and "radius" in keys and "count" not in keys or name == "values" and "count" in keys:
            re, im = self["re"], self["im"]
            return [a + 1j * b for a, b in zip(re, im, strict=True)] if isinstance(re, list) else re + 1j * im
        if name not in keys:
            raise AttributeError(f"this result has no `{name}`; it has {', '.join(keys)}")
        return self[name]

    # A type checker is to know only the attributes that a class declares.
    if not TYPE_CHECKING:
        __getattr__ = _attribute

    def keys(self) -> list[str]:
        """The keys that it has, or that any of its records has."""
        records = self._data if isinstance(self._data, list) else [self._data]
        return list(dict.fromkeys(key for record in records for key in record))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.keys()]

    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Iterator[Any]:
        return (_converted(item, self._row()) for item in self._data)

    def __repr__(self) -> str:
        return repr(self._data)

    def to_dict(self) -> Any:
        """The JSON as plain Python: a dictionary, or a list of them."""
        return copy.deepcopy(self._data)


class AnyRecord(Record):
    """A record whose keys the user has named, such as the tuned parameters."""

    def __getattr__(self, name: str) -> Any:
        return self._attribute(name)


class RunReport(Record):
    """The `files` that a run has written, its `failures` with their `name` and `error`, and its `warnings`."""

    files: list[str]
    failures: list[AnyRecord]
    warnings: list[str]


class Result(Record):
    """What an analysis has found. A pickled one keeps its keys, text and fields, but can no longer draw or save."""

    def __init__(self, native: _native.Results) -> None:
        data, self._text, messages = native.contents()
        super().__init__(json.loads(data))
        self._live: _native.Results | None = native
        records = self._data if isinstance(self._data, list) else [self._data]
        failures = [cause for record in records for cause in record.get("failures", [])]
        warn([*messages, *(f"a choice failed, and the others are kept: {cause}" for cause in failures)])

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "fields": getattr(self, "fields", {}), "_live": None}

    def __copy__(self: Same) -> Same:
        duplicate = object.__new__(type(self))
        duplicate.__dict__.update(self.__dict__)
        return duplicate

    def __deepcopy__(self: Same, memo: dict[int, Any]) -> Same:
        duplicate = copy.copy(self)
        duplicate.__dict__.update(copy.deepcopy(self.__getstate__(), memo), _live=self._live)
        return duplicate

    def _results(self) -> _native.Results:
        if self._live is None:
            raise _native.InputError("a result that was pickled keeps only its numbers; compute it again")
        return self._live

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    @cached_property
    def fields(self) -> dict[str, Field]:
        """The fields of a single solve that did not diverge, by name."""
        if self._live is None:
            raise AttributeError("fields")
        return {
            name: Field(
                numbers(values).reshape(shape[::-1]),
                tuple(start + step * np.arange(n) for start, step, n in zip(origin, spacing, shape, strict=True)),
            )
            for name, origin, spacing, shape, values in self._results().fields()
        }

    def save(self, *paths: File) -> None:
        """Writes the command's own files, by ending: png, svg, pdf, csv, json, md, tex, or vtk for a solution."""
        if not paths:
            raise _native.InputError("name a file to write")
        warn(self._results().save(paths))

    def to_frame(self) -> Any:
        """The numbers of the command's CSV file as a pandas DataFrame."""
        import pandas

        with tempfile.TemporaryDirectory() as folder:
            self._results().save([Path(folder, "table.csv")])
            return pandas.read_csv(Path(folder, "table.csv"))

    def plot(self, ax: Any = None, **options: Unpack[FigureOptions]) -> Any:
        """Draws on Matplotlib axes, one for each panel, or else on a new figure. Returns the axes.

        The options are those of the command's own figures, such as `size="85mm"`, `font="serif"`, `font_size=9` and
        `contours="lines"`. They replace those that the analysis was given.
        """
        from . import _plot

        changes = options_of("figure", options)
        data, messages = self._results().panels(json.dumps(changes))
        if (figure := json.loads(data)) is None:
            raise _native.InputError("this result draws nothing")
        idle = [name for name in ("size", "dpi", "columns") if name in changes and ax is not None]
        warn([*messages, *_plot.doubts(figure), *(f"the option `{name}` has no effect on given axes" for name in idle)])
        return _plot.plot(figure, ax)


class AnyResult(Result, AnyRecord):
    """The result of any analysis, whose keys are known only once it is there."""


class Table(Result, Generic[Row]):
    """The result of a sweep or of `each`: a sequence of records. An attribute gives that key of them all."""

    _rows: ClassVar[type[Record]]

    @classmethod
    def _row(cls) -> type[Record]:
        return cls._rows

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> list[Row]: ...
    @overload
    def __getitem__(self, key: str | int | slice) -> Any: ...
    def __getitem__(self, key: str | int | slice) -> Any:
        return super().__getitem__(key)

    def __iter__(self) -> Iterator[Row]:
        return super().__iter__()
