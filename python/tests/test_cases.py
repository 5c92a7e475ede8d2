"""Cases from Python values, and what goes wrong with them."""

import _thread
import pickle
import threading
from fractions import Fraction

import numpy as np
import pytest

import lfakit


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
    copy = pickle.loads(pickle.dumps(case))
    assert copy.to_dict() == case.to_dict()
    assert copy.solve(level=4, max_iterations=2).grids == 2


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
        (lambda: lfakit.Case("safe").sweep({"eps": [1], "h": [1]}), "takes one name"),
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


def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c():
    # The timer can fire only if the call has let go of the interpreter. Left alone, the call would take hours.
    case = lfakit.Case("safe")
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        case.two_grid(resolution=100_000)
    assert case.two_grid(resolution=8).factor > 0
