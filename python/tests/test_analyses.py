"""Every analysis gives what the command gives."""

import doctest
import json
import pickle
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import lfakit

QUESTIONS = [
    ("symbol --of two-grid --theta 0.3,0.5", lambda case: case.symbol("two-grid", theta=(0.3, 0.5))),
    ("smoothing --each pre=1,2", lambda case: case.smoothing(each={"pre": [1, 2]})),
    ("two-grid --resolution 16 --norm", lambda case: case.two_grid(resolution=np.int64(16), norm=True)),
    ("two-grid --prove --prove-to 1e-2", lambda case: case.two_grid(prove=True, prove_to=1e-2)),
    ("ellipticity", lambda case: case.ellipticity()),
    ("map --resolution 8 --window 0..1,-1..1", lambda case: case.map(resolution=8, window=[(0, 1), (-1, 1)])),
    ("eigenvalues --of smoother --resolution 4", lambda case: case.eigenvalues("smoother", resolution=4)),
    ("sweep --vary omega=0.5..1 --points 3", lambda case: case.sweep({"omega": (0.5, 1)}, points=3)),
    ("tune --vary omega=0.5..1.5 --compare pre=1,2", lambda c: c.tune({"omega": (0.5, 1.5)}, compare={"pre": [1, 2]})),
    ("validate --cells 8 --seed 3", lambda case: case.validate(cells=8, seed=3)),
    ("solve --level 3 --rhs x --max-iterations 50", lambda case: case.solve(level=3, rhs="x", max_iterations=50)),
    ("show", lambda case: case.show()),
]


def comparable(data):
    if isinstance(data, list):
        return [comparable(record) for record in data]
    inputs = {key: value for key, value in data["inputs"].items() if key != "options"}
    return {key: value for key, value in data.items() if not key.endswith("seconds")} | {"inputs": inputs}


@pytest.mark.parametrize(("line", "ask"), QUESTIONS, ids=[line.split()[0] for line, _ in QUESTIONS])
def test_a_result_is_the_command_s_json(lfa, tmp_path, line, ask):
    result = ask(lfakit.Case("anisotropic", eps=0.1))
    assert comparable(result.to_dict()) == comparable(lfa(*line.split(), "anisotropic", "eps=0.1"))
    assert "method: zebra" in result._repr_html_() and len(result.to_frame()) > 0
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    result.save(tmp_path / "result.json")
    assert comparable(lfakit.recompute(tmp_path / "result.json").to_dict()) == comparable(result.to_dict())
    if line.split()[0] in ("symbol", "smoothing", "two-grid", "ellipticity"):
        with pytest.raises(lfakit.InputError, match="draws nothing"):
            result.plot()
    else:
        axes = np.ravel(result.plot())
        axes[0].figure.canvas.draw()
        assert all(ax.has_data() for ax in axes)
        plt.close("all")


def test_arrays_have_their_closed_forms():
    case = lfakit.Case("anisotropic", eps=0.5, h=1)
    assert case.symbol("A", theta=(np.pi, 0)).matrix == pytest.approx(np.array([[2 + 0j]]))
    plane = case.map("A", resolution=4)
    assert plane.values == pytest.approx(1 - np.cos(plane.theta1) + 2 - 2 * np.cos(plane.theta2)[:, None])
    assert sorted(case.eigenvalues("A", resolution=2).values.real) == pytest.approx([0, 2, 4, 6])
    jacobi = lfakit.Case("poisson-2d", smoother="jacobi").sweep({"omega": np.array([0.5, 0.8])}, objective="smoothing")
    assert jacobi.factor == pytest.approx([0.75, 0.6]) and [point.omega for point in jacobi] == [0.5, 0.8]
    u = lfakit.Case("poisson-2d").solve(level=5, rhs="5*pi^2 * sin(pi*x) * sin(2*pi*y)").fields["u"]
    assert u.values == pytest.approx(np.sin(np.pi * u.axes[0]) * np.sin(2 * np.pi * u.axes[1])[:, None], abs=4e-3)


def test_a_sweep_over_two_names_keeps_the_points_that_fail():
    case = lfakit.Case("anisotropic", smoother="jacobi")
    swept = case.sweep({"omega": (0.6, 1.2), "eps": (1e-2, 1, "log")}, points=(4, 3), objective="smoothing")
    omega, eps = np.meshgrid([0.6, 0.8, 1, 1.2], [0.01, 0.1, 1])
    assert swept.factor.reshape(3, 4) == pytest.approx(np.maximum(1 - omega * eps / (1 + eps), 2 * omega - 1))
    assert swept.to_frame().eps.tolist() == swept.eps.tolist() == eps.ravel().tolist()
    assert swept.plot().get_yscale() == "log"
    assert case.sweep({"eps": (np.array([0.01, 0.5]), "log"), "pre": (1, 2)}).plot().get_xscale() == "log"
    with pytest.warns(lfakit.InputWarning, match="2 of 4 points failed"):
        gaps = case.sweep({"pre": [-1, 1], "omega": [0.5, 0.8]})
    assert np.isnan(gaps.theta).tolist() == [[True, True], [False, False]] * 2
    assert "whole number" in gaps[0].error and swept.error == [None] * 12
    gaps.plot().figure.canvas.draw()
    plt.close("all")


def test_a_row_that_fails_warns_and_leaves_the_others():
    with pytest.warns(lfakit.InputWarning, match="a row failed.*must not be negative"):
        rows = lfakit.Case("safe").solve(level=3, each={"eps": [-1, 1, 1e-4]})
    assert np.isnan(rows.iterations).tolist() == [True, False, False] and "negative" in rows[0].error
    assert [len(residuals) - 1 for residuals in rows.residuals[1:]] == rows.iterations[1:].tolist()


def test_a_choice_that_fails_warns_and_the_worst_case_takes_a_range():
    case = lfakit.Case("anisotropic", smoother="jacobi", omega=0.8)
    with pytest.warns(lfakit.InputWarning, match="a choice failed"):
        best = case.tune(compare={"pre": [0, 1]}, post=0, objective="smoothing")
    assert best.choice.pre == "1" and len(best.failures) == 1
    worst = case.smoothing(worst_over={"eps": (0.1, 1, "log")})
    assert worst.factor == pytest.approx(1 - 0.8 / 11) and worst.worst_at.eps == pytest.approx(0.1)


def test_figures_are_the_command_s_own_and_plots_go_on_given_axes(lfa, tmp_path):
    result = lfakit.Case("poisson-2d").map(resolution=16, title="ρ")
    result.save(tmp_path / "python.png")
    lfa("map", "poisson-2d", "--of", "two-grid", "--resolution", 16, "--title", "ρ", "-o", "shell.png")
    assert (tmp_path / "python.png").read_bytes() == (tmp_path / "shell.png").read_bytes()
    _, ax = plt.subplots()
    assert result.plot(ax) is ax
    np.testing.assert_array_equal(np.ma.filled(ax.collections[0].get_array(), np.nan), result.values)


def test_run_writes_a_folder_and_warns_of_failures(tmp_path):
    with pytest.warns(lfakit.InputWarning, match="absent.json failed"):
        report = lfakit.run("poisson-1d", "absent.json", output=tmp_path)
    assert report.files[-1].endswith("index.html") and all(Path(file).exists() for file in report.files)
    assert "poisson-1d" in lfakit.cases()


def test_the_manual_s_examples_run(tmp_path, monkeypatch):
    root = Path(__file__).parents[2]
    monkeypatch.chdir(tmp_path)
    for page in (root / "README.md", root / "docs/python.md"):
        blocks, names = re.findall(r"```python\n(.*?)```", page.read_text(), re.S), {}
        assert blocks
        for block in blocks:
            exec(block, names)
    assert doctest.testmod(lfakit) == (0, 2)


def test_the_notebook_ends_with_a_validated_method_and_a_figure(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(Path(__file__).parents[1] / "examples/from-pyamg.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=200)
    outputs = json.dumps([cell.get("outputs") for cell in notebook.cells])
    assert "least two-grid factor: 0.119" in outputs
    assert "verdict:   agrees" in outputs and "image/png" in outputs and "Warning" not in outputs
