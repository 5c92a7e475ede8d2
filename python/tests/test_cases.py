"""Cases from Python values, and what goes wrong with them."""

import copy
import pickle
from fractions import Fraction

import numpy as np
import pytest

import lfakit


def repickled(value):
    return pickle.loads(pickle.dumps(value))


def test_an_array_is_a_stencil_as_papers_print_it(lfa, tmp_path):
    north, east = 1 + 2j, np.float32(0.5)
    stencil = np.array([[0, north, 0], [0, 4, east], [0, 0, 0]])
    case = lfakit.Case(dimension=2, parameters={"h": Fraction(1, 8)}, operator={"stencil": stencil}, smoother="jacobi")
    expected = 4 + east * np.exp(0.3j) + north * np.exp(0.5j)
    assert case.symbol("A", (0.3, 0.5)).matrix[0, 0] == pytest.approx(expected)
    case.save(tmp_path / "mine.json")
    assert lfa("smoothing", "mine.json")["factor"] == case.smoothing().factor
    with pytest.raises(lfakit.InputError, match="would overwrite"):
        lfakit.Case(tmp_path / "mine.json").save(tmp_path / "mine.json")


def test_a_pickled_case_keeps_its_choices():
    case = lfakit.Case("shifted-helmholtz", shift=0.4 - 0.1j).with_(smoother={"kind": "sor", "weight": 0.9}, levels=2)
    assert repickled(case).to_dict() == case.to_dict()
    assert repickled(case).solve(level=4, max_iterations=2).grids == 2


@pytest.mark.parametrize(
    ("mistake", "says"),
    [
        (lambda: lfakit.Case("poison-2d"), "did you mean `poisson-2d`"),
        (lambda: lfakit.Case("safe", epps=1), "did you mean `eps`"),
        (lambda: lfakit.Case("safe", eps=float("nan")), "eps: nan"),
        (lambda: lfakit.Case("safe", eps=object()), "eps: cannot use"),
        (lambda: lfakit.Case(dimension=1, operator=[1, np.inf, 1]), r"operator\[1\]"),
        (lambda: lfakit.Case(dimension=1, operater=[1]), "did you mean `operator`"),
        (lambda: lfakit.Case("safe").two_grid(resolutoin=4), "did you mean `resolution`"),
        (lambda: lfakit.Case("safe").sweep({"eps": (1, 2, 3)}), "a tuple is a range"),
        (lambda: lfakit.Case("safe").sweep({"eps": [1]}, curves={"h": [1], "pre": [1]}), "takes one name"),
        (lambda: lfakit.Case("safe").two_grid(eps=1), r"with_\(eps="),
        (lambda: lfakit.Case("safe").map(palette="gray", figure={"palette": "magma"}), "given twice"),
        (lambda: lfakit.Case("safe").solve(seed=-1), "seed: expected"),
        (lambda: lfakit.Case("stokes-mac").solve(boundary={"u": "neumann", "w": ["dirichlet"]}), "field `w`"),
        (lambda: lfakit.Case("safe").matrices(levle=3), "did you mean `level`"),
    ],
)
def test_bad_input_names_its_cause(mistake, says):
    with pytest.raises(lfakit.InputError, match=says) as raised:
        mistake()
    assert isinstance(raised.value, ValueError)


def test_a_warning_points_at_the_caller():
    with pytest.warns(lfakit.InputWarning, match="`omega` has no effect") as caught:
        lfakit.Case("poisson-1d", omega=0.5).ellipticity()
    assert caught[0].filename == __file__


@pytest.mark.parametrize("duplicate", [lambda case: case, copy.copy, copy.deepcopy, repickled])
def test_the_case_file_is_never_written_over(duplicate, tmp_path, monkeypatch):
    path, elsewhere = tmp_path / "mine.json", tmp_path / "elsewhere"
    lfakit.Case("poisson-1d").save(path)
    text = path.read_text()
    elsewhere.mkdir()
    (elsewhere / "link.json").symlink_to(path)
    (elsewhere / "hard.json").hardlink_to(path)
    monkeypatch.chdir(tmp_path)
    opened = lfakit.Case("mine.json", omega=0.7)
    monkeypatch.chdir(elsewhere)
    case = duplicate(duplicate(opened).with_(post=2))
    for write in (case.save, case.smoothing(pre=2).save, copy.copy(case.two_grid(each={"pre": [1]})).save):
        for target in (path, "../mine.json", "link.json", "hard.json"):
            with pytest.raises(lfakit.InputError, match="would overwrite"):
                write(target)
    assert path.read_text() == text
    case.smoothing().save("mine.json")


def test_a_pickled_result_keeps_its_class_and_its_fields():
    case = lfakit.Case("poisson-1d")
    solution, factor = repickled(case.solve(level=3)), repickled(case.two_grid())
    x = solution.fields["u"].axes[0]
    assert solution.fields["u"].values == pytest.approx(x * (1 - x) / 2)
    assert type(factor) is lfakit.results.FactorResult and factor.fields == {}
    assert all(hasattr(factor, name) for name in dir(factor)) and not hasattr(factor, "iterations")
    with pytest.raises(lfakit.InputError, match="compute it again"):
        solution.to_frame()
    assert len(copy.deepcopy(case.two_grid()).to_frame()) == 1


def test_an_array_without_axes_is_a_number():
    half, one, two = np.array(0.5), np.array(1), np.array(2)
    case = lfakit.Case("poisson-1d", omega=np.longdouble(0.5))
    assert case.sweep({"omega": half}).factor == case.with_(omega=half).two_grid(pre=one).factor
    assert case.sweep({"omega": (half, one)}, points=two).omega.tolist() == [0.5, 1]
    assert case.map("smoother", window=(half, two)).theta1[[0, -1]].tolist() == [0.5, 2]
    assert case.validate(seed=two).inputs.seed == 2 and case.symbol("smoother", half).matrix.shape == (1, 1)
