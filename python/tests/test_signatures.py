"""The signatures and result classes: in step with Rust, true at run time, and of use to a type checker."""

import doctest
import importlib.metadata
import inspect
import pydoc
import subprocess
import sys
import typing
from pathlib import Path

import numpy as np
import pytest
from test_analyses import QUESTIONS

import declarations
import lfakit
import notices

REFRESH = "is out of date; run `python/check --generate`"


def test_the_generated_modules_are_in_step_with_rust():
    for path, text in declarations.generated().items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} {REFRESH}"


def test_the_notices_are_in_step_with_the_lock_file_and_are_installed():
    text = notices.NOTICES.read_text(encoding="utf-8")
    assert text == notices.generated(), f"{notices.NOTICES.name} {REFRESH}"
    assert "\nnalgebra " in text and "Under the BSD-3-Clause licence" in text and "\nproptest " not in text
    installed = {file.name for file in importlib.metadata.files("lfakit") if "licenses" in file.parts}
    assert installed == {"LICENSE", "FONT-LICENSE.txt", notices.NOTICES.name}


def test_a_crate_without_a_permissive_licence_is_refused():
    assert notices.chosen_licences({"license": "(Apache-2.0 OR MIT) AND BSD-3-Clause"}) == ["MIT", "BSD-3-Clause"]
    with pytest.raises(SystemExit, match="GPL"):
        notices.chosen_licences({"name": "some", "license": "MIT AND GPL-3.0"})


def holds(value, annotation):
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if annotation is typing.Any:
        return True
    if origin is typing.Literal:
        return value in arguments
    if origin is np.ndarray:
        return isinstance(value, np.ndarray) or value == []
    if origin is list:
        return isinstance(value, list) and all(holds(item, arguments[0]) for item in value)
    if arguments:
        return any(holds(value, argument) for argument in arguments)
    if annotation.__module__ == "lfakit.results":
        return type(value) is annotation and not check_keys(value)
    return isinstance(value, annotation)


def check_keys(record, varied=()):
    annotations = typing.get_type_hints(type(record))
    for key in set(record.keys()) - set(varied):
        assert key in annotations, f"{type(record).__name__} does not declare `{key}`"
        assert holds(record[key], annotations[key]), f"`{key}` is {record[key]!r}, and no {annotations[key]}"


@pytest.mark.parametrize(("line", "ask"), QUESTIONS, ids=[line.split()[0] for line, _ in QUESTIONS])
def test_every_key_of_a_result_is_declared_with_its_type(line, ask):
    result = ask(lfakit.Case("anisotropic", eps=0.1))
    assert isinstance(result, lfakit.Result)
    check_keys(result, varied=["omega"])
    if isinstance(result.to_dict(), list):
        check_keys(result[0], varied=["omega"])


@pytest.mark.parametrize("name", [line.split()[0].replace("-", "_") for line, _ in QUESTIONS] + ["matrices", "export"])
def test_every_keyword_is_named_typed_and_documented(name):
    method = getattr(lfakit.Case, name)
    page, annotations = pydoc.render_doc(method, renderer=pydoc.plaintext), typing.get_type_hints(method)
    for parameter in list(inspect.signature(method).parameters.values())[1:]:
        assert parameter.kind is not parameter.VAR_KEYWORD and parameter.name in annotations
        assert page.count(f"\n    {parameter.name}\n        ") == 1, parameter.name
    assert ">>>" in page or name == "export"


def test_the_examples_in_help_run():
    modules = [module for name, module in sys.modules.items() if name.startswith("lfakit._")]
    outcomes = [doctest.testmod(module, extraglobs={"lfakit": lfakit}) for module in modules]
    assert sum(outcome.failed for outcome in outcomes) == 0 and sum(outcome.attempted for outcome in outcomes) > 24


def test_the_method_s_options_are_keywords(lfa):
    case = lfakit.Case("poisson-2d", omega=0.8)
    expected = lfa("two-grid", "poisson-2d", "omega=0.8", "--levels", 3, "--smoother", "jacobi", "--shape", "W")
    assert case.two_grid(levels=3, smoother="jacobi", shape="W").factor == expected["factor"] != case.two_grid().factor
    assert lfakit.Case("anisotropic").matrices(level=3, coarsening=(2, 1))["P"].shape == (49, 21)
    assert case.solve(level=3, **{"Max-Iterations": 1}).iterations == 1
    # A parameter may have an option's name.
    named = lfakit.Case(model="poisson-1d", parameters={"pre": 0.5, "omega": "pre"})
    assert named.two_grid(pre=3).inputs.method.pre == 3 and named.parameters["pre"] == 0.5


PROGRAM = """
import numpy as np

import lfakit

case = lfakit.Case("poisson-2d", omega=0.8)
result = case.two_grid(levels=3, smoother="jacobi")
factor: float = result.factor + result.theta[0] + (result.mode.share if result.mode else 0)
table = case.smoothing(each={"pre": [1, 2]})
factor = table.factor.max() + table[0].factor + sum(row.work for row in table)
factor = case.sweep({"omega": (0.1, 1, "log"), "pre": np.arange(1, 3)}, points=5).omega[0]
best = case.tune({"omega": (0.5, 1.5)}, compare={"smoother": ["jacobi", "sor"]})
case.with_(**best.choice, **best.parameters).map("smoother", window=(0, "pi"), palette="gray").save("a.png")
case.solve(cells=(8, 8), tolerance=1e-6).fields["u"].values.sum() + case.symbol("A", (1, 2)).matrix.trace()
case.two_grid(resolutoin=4)  # wrong
case.two_grid(level=3)  # wrong
case.two_grid(resolution="fine")  # wrong
case.solve(krylov="gmers")  # wrong
case.map(figure={"pallete": "gray"})  # wrong
result.factr  # wrong
result.iterations  # wrong
result.inputs.paramters  # wrong
table.factr  # wrong
table[0].factr  # wrong
text: str = result.factor  # wrong
case.validate().verdict == "agree"  # wrong
"""


def test_mypy_finds_the_slips_and_nothing_else(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    report = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True).stdout
    found = {int(line.split(":")[1]) for line in report.splitlines() if ": error: " in line}
    assert found == {k + 1 for k, line in enumerate(PROGRAM.splitlines()) if line.endswith("# wrong")}, report
