"""A method with its parameters, and the questions that can be put to it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._analyses import Analyses, Many, One
from ._declared import FORMS, METHOD_OPTIONS
from ._options import options_of
from ._results import AnyResult, RunReport, numbers, warn
from ._values import File, checked_seed, plain, typed


class Case(Analyses):
    """A multigrid method with its parameters. Every analysis is one of its methods.

    `Case(source, **settings)` opens a built-in or a file, and sets parameters and options as `with_` does.
    `Case(**keys)` takes the keys of a case file, with `_` for `-`. An array there stands for its nested lists, so a
    stencil is as papers print it: x along the last axis, the top row first, and in 3D planes by rising z.

    In the keywords of an analysis a tuple `(low, high)` is a range, a list holds values, and a dictionary names them,
    as in `vary={"omega": (0.5, 1.5)}`. A string is a formula in the parameters, or what the command line would take.

    Examples
    --------
    >>> case = lfakit.Case("poisson-2d", omega=0.8)
    >>> round(case.two_grid(smoother="jacobi").factor, 6)
    0.36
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

    def __getstate__(self) -> tuple[Any, ...]:
        return self._base.describe(), self._changes, self._base.source()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # Release 0.2 did not keep the source.
        described, self._changes, *source = state
        base = json.loads(described)
        self._case = self._base = _native.Case.from_json(base["name"], json.dumps(base["file"]), *source)
        for change in self._changes:
            self._case = self._case.with_settings(change)

    def __repr__(self) -> str:
        return f"Case({', '.join([repr(self.name), *(f'{k}={v!r}' for k, v in self.parameters.items())])})"

    @property
    def name(self) -> str:
        """The name of the built-in, or of the file without its ending."""
        return str(json.loads(self._case.describe())["name"])

    @property
    def dimension(self) -> int:
        """1, 2 or 3."""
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

    def _request(self, command: str, keywords: dict[str, Any]) -> tuple[_native.Case, dict[str, Any], int]:
        """The case with the method's options among `keywords`, the command's own options, and the seed."""
        chosen = [(key, typed(keywords[key], key)) for key in METHOD_OPTIONS if keywords[key] is not None]
        options = options_of(command, {key: keywords[key] for key in FORMS[command]})
        return self._case.with_options(chosen) if chosen else self._case, options, checked_seed(keywords["seed"])

    def _run(self, command: str, keywords: dict[str, Any], one: type[One], many: type[Many]) -> One | Many:
        case, options, seed = self._request(command, keywords)
        figure = dict(keywords["figure"] or {})
        for key in FORMS["figure"]:
            if keywords.get(key) is not None and keywords[key] is not False:
                if key in figure:
                    raise _native.InputError(f"`{key}` is given twice: as a keyword, and in `figure`")
                figure[key] = keywords[key]
        study = {key: plain(keywords[key], key) for key in ("each", "title") if keywords[key] is not None}
        results = case.run(json.dumps({**study, "figure": options_of("figure", figure), command: options}), seed)
        return many(results) if study.get("each") else one(results)

    def _matrices(self, keywords: dict[str, Any]) -> dict[str, Any]:
        from scipy.sparse import csr_array

        case, options, seed = self._request("export", keywords)
        matrices, b, warnings = case.matrices(json.dumps(options), seed)
        warn(warnings)

        def indices(data: bytes) -> Any:
            # Compiled solvers, PyAMG among them, take 32-bit indices.
            return np.frombuffer(data, np.int64).astype(np.int32)

        arrays = {
            name: csr_array((numbers(values), (indices(rows), indices(columns))), shape=shape)
            for name, shape, rows, columns, values in matrices
        }
        return {**arrays, "b": numbers(b)}

    def _export(self, keywords: dict[str, Any]) -> list[Path]:
        case, options, seed = self._request("export", keywords)
        files, warnings = case.export(json.dumps(options), keywords["folder"], seed)
        warn(warnings)
        return files


def cases() -> list[str]:
    """The names of the built-in cases."""
    return _native.builtins()


def run(*paths: File, output: File = "output", seed: int = 0, all_samples: bool = False) -> RunReport:
    """Runs every study of some cases, and writes figures, tables and an index.html. Each failure warns.

    Parameters
    ----------
    paths
        Case files, folders of them, built-in cases, or the collections `paper`, `extended` and `gallery`.
    output
        The folder to write to.
    seed
        The seed of all that is random.
    all_samples
        Write every sample of a map to its CSV file, in place of 65 a side.
    """
    if not paths:
        raise _native.InputError("name a case, a folder or a collection such as `paper`")
    report = json.loads(_native.run(paths, output, checked_seed(seed), all_samples))
    warn([*report["warnings"], *(f"{failure['name']} failed: {failure['error']}" for failure in report["failures"])])
    return RunReport(report)


def recompute(path: File) -> AnyResult:
    """Computes the results in a JSON file again, from that file alone."""
    return AnyResult(_native.Results.recompute(path))
