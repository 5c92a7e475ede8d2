"""A method with its parameters, and the questions that can be put to it."""

from __future__ import annotations

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._results import Record, Result, numbers, warn
from ._values import checked_seed, command_options, plain, typed

File = str | PathLike[str]


class Case:
    """A multigrid method with its parameters.

    `Case(source, **settings)` opens a built-in or a file, and sets parameters and options as `with_` does.
    `Case(**keys)` takes the keys of a case file, with `_` for `-`. An array there stands for its nested lists, so a
    stencil is as papers print it: x along the last axis, the top row first, and in 3D planes by rising z.

    Every analysis takes the options of its command as keywords. A tuple `(low, high)` is a range and a list holds
    values, as in `vary={"omega": (0.5, 1.5)}`. All take `each={"eps": [1, 0.1]}`, `title`, `figure={…}` and `seed`.
    """

    def __init__(self, source: File | None = None, /, **keys: Any) -> None:
        if source is None:
            self._base = _native.Case.from_json("case", json.dumps({"version": 1, **plain(keys, "")}))
            keys = {}
        else:
            self._base = _native.Case.open(source)
        self._changes = [[(name, typed(value, name)) for name, value in keys.items()]]
        self._case = self._base.with_settings(self._changes[0])

    def with_(self, **settings: Any) -> Case:
        """A copy with other parameters or options, such as `eps=1e-2`, `h="1/64"`, `pre=2` or `smoother={…}`."""
        change = [(name, typed(value, name)) for name, value in settings.items()]
        copy = object.__new__(Case)
        copy._base, copy._changes, copy._case = self._base, [*self._changes, change], self._case.with_settings(change)
        return copy

    def __getstate__(self) -> tuple[str, list[list[tuple[str, str]]]]:
        return self._base.describe(), self._changes

    def __setstate__(self, state: tuple[str, list[list[tuple[str, str]]]]) -> None:
        base, self._changes = json.loads(state[0]), state[1]
        self._case = self._base = _native.Case.from_json(base["name"], json.dumps(base["file"]))
        for change in self._changes:
            self._case = self._case.with_settings(change)

    def __repr__(self) -> str:
        return f"Case({', '.join([repr(self.name), *(f'{k}={v!r}' for k, v in self.parameters.items())])})"

    @property
    def name(self) -> str:
        return str(json.loads(self._case.describe())["name"])

    @property
    def dimension(self) -> int:
        return int(json.loads(self._case.describe())["dimension"])

    @property
    def parameters(self) -> dict[str, float | str]:
        """Their values, or the formula of one that is complex or varies in space."""
        return dict(json.loads(self._case.describe())["parameters"])

    def to_dict(self) -> dict[str, Any]:
        """The keys of its case file."""
        return dict(json.loads(self._case.describe())["file"])

    def save(self, path: File) -> None:
        """Writes it as a case file, but never over the file that it was read from."""
        self._case.save(path)

    def _run(self, command: str, options: dict[str, Any], repeated: tuple[str, ...] = ()) -> Result:
        study = {key: plain(options.pop(key), key) for key in ("each", "title") if key in options}
        study["figure"], seed = command_options(options.pop("figure", {})), checked_seed(options.pop("seed", 0))
        return Result(self._case.run(json.dumps({**study, command: command_options(options, repeated)}), seed))

    def symbol(self, of: str = "A", theta: Any = None, **options: Any) -> Result:
        """One symbol at one frequency: `matrix` and `radius`."""
        return self._run("symbol", {"of": of, "theta": theta, **options})

    def smoothing(self, **options: Any) -> Result:
        """The smoothing factor: `factor` and `theta`."""
        return self._run("smoothing", options)

    def two_grid(self, **options: Any) -> Result:
        """The cycle's convergence factor, on as many levels as the case has: `factor`, `theta` and `mode`."""
        return self._run("two-grid", options)

    def ellipticity(self, **options: Any) -> Result:
        """The operator's h-ellipticity: `ellipticity`."""
        return self._run("ellipticity", options)

    def map(self, of: str = "two-grid", **options: Any) -> Result:
        """A symbol's radius, norm or entry over θ: `values[j, i]` at `theta1[i]` and `theta2[j]`, and `maximum`."""
        return self._run("map", {"of": of, **options})

    def eigenvalues(self, of: str = "two-grid", **options: Any) -> Result:
        """A symbol's eigenvalues over a grid of θ: `values` and `radius`."""
        return self._run("eigenvalues", {"of": of, **options})

    def sweep(self, vary: Any, **options: Any) -> Result:
        """A factor against one parameter, as in `sweep({"eps": (1e-8, 1)}, log=True)`: a record for each value."""
        return self._run("sweep", {"vary": vary, **options})

    def tune(self, vary: Any = None, **options: Any) -> Result:
        """The parameters with the least factor, as in `tune({"omega": (0.5, 1.5)})`: `parameters` and `factor`."""
        return self._run("tune", {"vary": vary, **options}, ("vary", "worst_over", "compare"))

    def validate(self, **options: Any) -> Result:
        """The prediction beside the factor on matrices: `predicted`, `measured` and `verdict`."""
        return self._run("validate", options)

    def solve(self, **options: Any) -> Result:
        """A solve on a grid: `converged`, `iterations`, `residuals` and `fields`."""
        return self._run("solve", options)

    def show(self, **options: Any) -> Result:
        """The method itself, to `plot` or `save`: its lattice, fields, stencil, colours and coarse points."""
        return self._run("show", options)

    def matrices(self, *, seed: int = 0, **options: Any) -> dict[str, Any]:
        """`A`, `P`, `R`, `Ac` and the named operators as SciPy sparse arrays, and the vector `b`.

        It takes the options of `lfa export`. Unknowns are numbered field after field, x fastest.
        """
        from scipy.sparse import csr_array

        matrices, b, warnings = self._case.matrices(json.dumps(command_options(options)), checked_seed(seed))
        warn(warnings)

        def indices(data: bytes) -> Any:
            # Compiled solvers, PyAMG among them, take 32-bit indices.
            return np.frombuffer(data, np.int64).astype(np.int32)

        arrays = {
            name: csr_array((numbers(values), (indices(rows), indices(columns))), shape=shape)
            for name, shape, rows, columns, values in matrices
        }
        return {**arrays, "b": numbers(b)}

    def export(self, folder: File, *, seed: int = 0, **options: Any) -> list[Path]:
        """Writes those matrices to a folder in Matrix Market form, and returns the files."""
        files, warnings = self._case.export(json.dumps(command_options(options)), folder, checked_seed(seed))
        warn(warnings)
        return files


def cases() -> list[str]:
    """The names of the built-in cases."""
    return _native.builtins()


def run(*paths: File, output: File = "output", seed: int = 0, all_samples: bool = False) -> Record:
    """Runs every study of some cases or collections into a folder: `files` and `failures`. Each failure warns."""
    if not paths:
        raise _native.InputError("name a case, a folder or a collection such as `paper`")
    report = json.loads(_native.run(paths, output, checked_seed(seed), all_samples))
    warn([*report["warnings"], *(f"{failure['name']} failed: {failure['error']}" for failure in report["failures"])])
    return Record(report)


def recompute(path: File) -> Result:
    """Computes the results in a JSON file again, from that file alone."""
    return Result(_native.Results.recompute(path))
