"""Writes the package's signatures and result classes from the declarations in Rust.

Only what is Python's own stands here: the positional arguments, the examples, and the attributes that are no keys.
"""

import importlib.machinery
import importlib.util
import json
import re
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import schemas
from schemas import Schema, entry, keyword, prose

PACKAGE = Path(__file__).parents[1] / "lfakit"

#: The options that may be given without their names, with their defaults.
POSITIONAL = {
    "symbol": {"of": '"A"', "theta": "None"},
    "map": {"of": '"two-grid"'},
    "eigenvalues": {"of": '"two-grid"'},
    "sweep": {"vary": ""},
    "tune": {"vary": "None"},
}

#: Each is a call on `case = lfakit.Case("poisson-2d")` and what it gives. The tests run them.
EXAMPLES = {
    "symbol": ('case.with_(h=1).symbol("A", theta=("pi", "pi")).matrix', "array([[8.+0.j]])"),
    "smoothing": ('round(case.smoothing(smoother="gauss-seidel").factor, 6)', "0.5"),
    "two_grid": ('round(case.with_(omega=0.8).two_grid(smoother="jacobi", pre=2, post=1).factor, 6)', "0.216"),
    "ellipticity": ("round(case.ellipticity().ellipticity, 6)", "0.25"),
    "map": ('case.map("smoother", resolution=64, window=("-pi", "pi")).values.shape', "(65, 65)"),
    "eigenvalues": ('round(case.eigenvalues("smoother", resolution=8, smoother="jacobi").radius, 6)', "1.0"),
    "sweep": (
        'case.sweep({"omega": (0.6, 0.8), "pre": [1, 2]}, points=2, smoother="jacobi").factor.round(6)',
        "array([0.49 , 0.36 , 0.343, 0.216])",
    ),
    "validate": ("case.validate(cells=16).verdict", "'agrees'"),
    "solve": ('case.solve(level=5, rhs="x*y").fields["u"].values.shape', "(33, 33)"),
    "tune": ('round(case.tune({"omega": (0.5, 1)}, smoother="jacobi").parameters.omega, 4)', "0.8"),
    "show": ("len(case.show().entries)", "5"),
    "matrices": ('case.matrices(level=3)["P"].shape', "(49, 9)"),
}

#: The names of the classes, where they are not those in Rust.
RENAMED = {"MapRecord": "Map", "SpectrumRecord": "Spectrum"}

#: The attributes that the schemas lack, each with its annotation and its meaning.
ATTRIBUTES = {
    "Symbol": {"matrix": ("NDArray[np.complex128]", "The entries")},
    "Spectrum": {"values": ("NDArray[np.complex128]", "The eigenvalues")},
    "Map": {
        "values": ("Array", "The samples, NaN where there is none; `values[j, i]` is at `theta1[i]` and `theta2[j]`"),
        **{f"theta{k}": ("Array", f"The samples of component {k} of θ, if that is an axis") for k in (1, 2, 3)},
        **{f"k{k}": ("Array", f"With `zones`, those of component {k} of the wave vector") for k in (1, 2)},
    },
    "Tuning": {
        "choice": ("AnyRecord", "With `compare`, the choices that this is for"),
        "ranking": ("list[Tuning]", "With `compare`, all choices, the best for its work first"),
        "failures": ("list[str]", "With `compare`, why some choices could not be tuned, if there are such"),
    },
}
COMMON_ATTRIBUTES = {
    "inputs": ("Inputs", "All that it was computed from"),
    "each": ("AnyRecord", "With `each`, the values that this record is for"),
    "error": ("str | None", "With `each` or two names in a sweep, why this record has no result"),
}


@dataclass(frozen=True)
class Keyword:
    name: str
    annotation: str
    help: str
    form: str = ""

    def parameter(self) -> str:
        default = {"bool": "False"}.get(self.annotation, "0" if self.name == "seed" else "None")
        return f"{self.name}: {self.annotation}{' | None' if default == 'None' else ''} = {default}"


EACH = Keyword("each", "Mapping[str, Values]", 'Repeat for each value of parameters or options: {"eps": [1, 0.1]}')
TITLE = Keyword("title", "str", "The title of a figure or table")
FIGURE = Keyword("figure", "FigureOptions", 'How the figure looks, as one dictionary: {"palette": "gray"}')
SEED = Keyword("seed", "int", "The seed of all that is random")


def docstring(text: str) -> str:
    escaped = text.replace("\\", "\\\\")
    return textwrap.indent(f'"""{escaped}\n"""', "    ")


def section(title: str, entries: list[str]) -> list[str]:
    return ["\n".join([title, "-" * len(title), *entries])] if entries else []


def packed(parameters: list[str]) -> str:
    """Several to a line."""
    lines = [""]
    for parameter in parameters:
        if len(lines[-1]) + len(parameter) > 110:
            lines.append("")
        lines[-1] += f"{parameter}, "
    return textwrap.indent("\n".join(line.rstrip() for line in lines if line), "    ")


def native_half() -> ModuleType:
    """It is loaded by itself, as the package cannot be imported without the files that are written here."""
    if "lfakit._native" in sys.modules:
        return sys.modules["lfakit._native"]
    spec = importlib.machinery.PathFinder.find_spec("_native", [str(PACKAGE)])
    assert spec is not None and spec.loader is not None, "build the package first"
    native = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(native)
    return native


class Declarations:
    def __init__(self) -> None:
        declared = json.loads(native_half().declarations())
        self.case, self.help, self.results = declared["case"], declared["help"], declared["results"]
        self.study = self.case["$defs"]["Study"]["properties"]
        self.commands = [command for command in self.help["commands"] if command in self.study]
        self.records = {command: schemas.referred_name(self.results[command]) for command in self.commands}
        self.figure = self.keywords(self.options_under("figure"))

        keys = {**self.case["properties"], **self.case["$defs"]["CycleKeys"]["properties"]}
        method = {key: keys[key] for key in self.study["method"]["propertyNames"]["enum"]}
        self.method = self.keywords(method, {keyword(key): text for key, text in self.help["method"].items()})

    def options_under(self, key: str) -> Schema:
        if key == "export":
            return dict(self.help["export"]["properties"])
        name = schemas.referred_name(schemas.without_null(self.study[key])[0])
        return dict(self.case["$defs"][name].get("properties", {}))

    def keywords(self, options: Schema, helps: dict[str, str] | None = None) -> list[Keyword]:
        return [
            Keyword(
                keyword(key),
                schemas.of_option(schema, self.case["$defs"]),
                (helps or {}).get(keyword(key), schema["description"]),
                schemas.form_of(schema),
            )
            for key, schema in options.items()
        ]

    def tables(self) -> str:
        """_declared.py"""
        owners = [*self.commands, "export", "figure"]
        forms = {owner: {own.name: own.form for own in self.keywords(self.options_under(owner))} for owner in owners}
        shared = [*self.method, EACH, TITLE, FIGURE, *self.figure, SEED]
        helps = [
            f"{own.name!r}: ({' '.join(map(repr, entry(own.name, own.help).splitlines(True)))})," for own in shared
        ]
        return "\n".join(
            [
                "class FigureOptions(TypedDict, total=False):",
                '    """How a figure looks."""',
                *(f"    {own.name}: {own.annotation}" for own in self.figure),
                "#: The options of each command and of a figure, each with the form of its text.",
                f"FORMS: dict[str, dict[str, str]] = {forms!r}",
                f"METHOD_OPTIONS = {[own.name for own in self.method]!r}",
                "SHARED_HELP = {",
                *helps,
                "}",
            ]
        )

    def described(self, name: str, about: str, own: list[Keyword], returns: str) -> str:
        example = ['>>> case = lfakit.Case("poisson-2d")\n>>> ' + "\n".join(EXAMPLES[name])] if name in EXAMPLES else []
        parameters = section("Parameters", [entry(option.name, option.help) for option in own])
        about = "\n".join(textwrap.wrap(prose(about), 108))
        return docstring(
            "\n\n".join([about, *parameters, *section("Returns", [returns]), *section("Examples", example)])
        )

    def analysis(self, command: str) -> str:
        name, own = keyword(command), self.keywords(self.options_under(command))
        about, defaults = self.help["commands"][command], POSITIONAL.get(command, {})
        annotations = {option.name: option.annotation for option in own}
        positional = [
            f"{key}: {annotations[key]}{' | None' * (default == 'None')}{f' = {default}' if default else ''}"
            for key, default in defaults.items()
        ]
        shared = [*self.method, TITLE, FIGURE, *(self.figure if about["draws"] else []), SEED]
        named = [option.parameter() for option in own + shared if option.name not in defaults]

        def head(each: str, returns: str) -> str:
            return f"def {name}(\n{packed(['self', *positional, '*', *named, each])}\n) -> {returns}:"

        single, table = self.classes_of(command)
        if single == table:
            heads = ["@analysis", head(EACH.parameter(), table)]
            returns = entry(table, "A record for each point, the first name fastest")
        else:
            heads = [
                *("@overload", head("each: None = None", single) + " ..."),
                *("@overload", head(f"each: {EACH.annotation}", table) + " ..."),
                *("@analysis", head(EACH.parameter(), f"{single} | {table}")),
            ]
            keys = ", ".join(f"`{key}`" for key in self.keys_of(self.records[command]) if key not in COMMON_ATTRIBUTES)
            returns = entry(single, f"It has {keys}. With `each` it is a {table}")
        body = f'    return self._run("{command}", locals(), {single}, {table})'
        return "\n".join([*heads, self.described(name, about["about"], own, returns), body])

    def exports(self) -> list[str]:
        own = self.keywords(self.options_under("export"))
        named = ["*", *(option.parameter() for option in [*own, *self.method, SEED])]
        folder = Keyword("folder", "File", "Where to write them")
        about = "A problem's matrices and right-hand side. Unknowns are numbered field after field, x fastest"
        arrays = entry("dict", "`A`, `P`, `R`, `Ac` and the named operators as SciPy sparse arrays, and the vector `b`")
        matrices = [
            f"@analysis\ndef matrices(\n{packed(['self', *named])}\n) -> dict[str, Any]:",
            self.described("matrices", about, own, arrays),
            "    return self._matrices(locals())",
        ]
        export = [
            f"@analysis\ndef export(\n{packed(['self', 'folder: File', *named])}\n) -> list[Path]:",
            self.described(
                "export", self.help["commands"]["export"]["about"], [folder, *own], entry("list", "The files")
            ),
            "    return self._export(locals())",
        ]
        return ["\n".join(matrices), "\n".join(export)]

    def analyses(self) -> str:
        """_analyses.py"""
        hooks = [
            "@abstractmethod\ndef _run(self, command: str, keywords: dict[str, Any], "
            "one: type[One], many: type[Many]) -> One | Many: ...",
            "@abstractmethod\ndef _matrices(self, keywords: dict[str, Any]) -> dict[str, Any]: ...",
            "@abstractmethod\ndef _export(self, keywords: dict[str, Any]) -> list[Path]: ...",
        ]
        methods = "\n\n".join([*hooks, *map(self.analysis, self.commands), *self.exports()])
        variables = 'One = TypeVar("One", bound=Result)\nMany = TypeVar("Many", bound=Result)'
        return f"{variables}\n\n\n# fmt: off\nclass Analyses(ABC):\n{textwrap.indent(methods, '    ')}"

    def class_names(self) -> dict[str, str]:
        """The records that get a class: those of the commands and those within them, but not the given case."""
        definitions = self.results["$defs"]
        records = list(dict.fromkeys([*self.records.values(), "Inputs"]))
        for record in records:
            for inner in re.findall(r'"#/\$defs/(\w+)"', json.dumps(definitions[record])):
                if "properties" in definitions[inner] and inner not in [*records, "Description", "Choices"]:
                    records.append(inner)
        return {record: RENAMED.get(record, record) for record in records}

    def classes_of(self, command: str) -> tuple[str, str]:
        name = self.class_names()[self.records[command]]
        return ("SweepResult", "SweepResult") if command == "sweep" else (f"{name}Result", f"{name}Table")

    def keys_of(self, record: str) -> dict[str, tuple[str, str]]:
        """Each attribute with its annotation and its meaning."""
        definitions, classes = self.results["$defs"], self.class_names()
        keys = {}
        for key, schema in definitions[record]["properties"].items():
            schema = schema if isinstance(schema, dict) else {}
            annotation = schemas.of_key(schema, definitions, classes)
            # A key that is left out where it has no value is never None.
            is_required = key in definitions[record].get("required", [])
            keys[key] = (
                annotation if is_required else annotation.removesuffix(" | None"),
                schema.get("description", ""),
            )
        common = COMMON_ATTRIBUTES if record in self.records.values() else {}
        return {**keys, **ATTRIBUTES.get(classes[record], {}), **common}

    def record_class(self, record: str) -> list[str]:
        keys = self.keys_of(record)
        about = "\n".join(textwrap.wrap(prose(self.results["$defs"][record]["description"]), 112))
        attributes = section("Attributes", [entry(key, meaning) for key, (_, meaning) in keys.items()])
        head = f"class {self.class_names()[record]}(Record):"
        return [head, docstring("\n\n".join([about, *attributes])), *(f"    {key}: {keys[key][0]}" for key in keys)]

    def table_class(self, record: str, head: str, row: str, about: str) -> list[str]:
        columns = [f"    {key}: {schemas.of_column(kind)}" for key, (kind, _) in self.keys_of(record).items()]
        return [f"class {head}:", f'    """{about}"""', f"    _rows = {row}", *columns]

    def result_classes(self) -> str:
        """results.py"""
        classes, code, parts = self.class_names(), [], []
        for record, name in classes.items():
            code += self.record_class(record)
            if record in self.records.values():
                code += [f"class {name}Result({name}, Result):", f"    __doc__ = {name}.__doc__"]
                about = f"A `{name}` for each combination of values. An attribute gives that key of them all."
                code += self.table_class(record, f"{name}Table(Table[{name}])", name, about)
            inner = {key: re.sub(r"list\[|]| \| None", "", kind) for key, (kind, _) in self.keys_of(record).items()}
            if listed := [f"{key!r}: {kind}" for key, kind in inner.items() if kind in classes.values()]:
                parts.append(f"{name}._parts = {{{', '.join(listed)}}}")
        factor = self.records["sweep"]
        code += [f"class SweepPoint({factor}, AnyRecord):", '    """It also has each name that is varied."""']
        about = "A `SweepPoint` for each point. An attribute, such as a varied name, gives that key of them all."
        code += self.table_class(factor, "SweepResult(Table[SweepPoint], AnyRecord)", "SweepPoint", about)
        return "\n".join([*code, *parts])


IMPORTS = """
from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._options import analysis
from ._results import AnyRecord, Record, Result, Table
from ._values import Array, Counts, File, Number, Numbers, Range, Span, Value, Values
"""


def tidied(code: str, name: str) -> str:
    """With its imports sorted, without those that it does not use, and formatted."""
    for command in (["check", "--select", "F401,I", "--fix-only"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *command, "--quiet", "--stdin-filename", str(PACKAGE / name)]
        code = subprocess.run(ruff, input=code, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    return code


def generated() -> dict[Path, str]:
    declared = Declarations()
    classes = sorted({name for command in declared.commands for name in declared.classes_of(command)})
    imports = f"from ._declared import FigureOptions\nfrom .results import {', '.join(classes)}"
    modules = {
        "_declared.py": ("The options that the analyses take.", declared.tables()),
        "_analyses.py": ("The signatures of the analyses.", f"{imports}\n\n\n{declared.analyses()}"),
        "results.py": ("The classes of results, for annotations and for `help`.", declared.result_classes()),
    }
    origin = "# Generated from the declarations in Rust by `python/check --generate`. Do not edit."
    return {
        PACKAGE / name: tidied(f'"""{about}"""\n\n{origin}\n{IMPORTS}\n{code}\n', name)
        for name, (about, code) in modules.items()
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
