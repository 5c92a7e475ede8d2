"""Long calls can be watched and stopped."""

import _thread
import contextlib
import threading

import pytest

import lfakit

#: Left alone, these would take minutes or hours.
LONG_CALLS = {
    "samples": lambda: lfakit.Case("safe").two_grid(resolution=100_000),
    "sweep": lambda: lfakit.Case("safe").sweep({"eps": (1e-8, 1, "log"), "beta1": (-1, 1)}, points=316),
    "each": lambda: lfakit.Case("safe").two_grid(resolution=100_000, each={"pre": [1, 2]}),
}


class Enough(Exception):
    pass


def stop(share):
    raise Enough


@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c(call):
    # The timer can fire only if the call has let go of the interpreter.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert lfakit.Case("safe").two_grid(resolution=8).factor > 0


def test_a_function_sees_the_progress_and_can_stop_the_call():
    shares = []

    def watch(share):
        shares.append(share)
        if len(set(shares)) > 3:
            raise Enough

    with pytest.raises(Enough), lfakit.progress(watch):
        LONG_CALLS["sweep"]()
    assert shares == sorted(shares) and 0 <= shares[0] < shares[-1] < 1


def test_a_stopped_call_writes_nothing(tmp_path):
    case = lfakit.Case("poisson-2d")
    solution = case.solve(level=9)
    with lfakit.progress(stop):
        for call in (
            lambda: case.export(tmp_path, level=10),
            lambda: lfakit.run("paper/iterations", output=tmp_path),
            lambda: solution.save(tmp_path / "u.csv", tmp_path / "u.png"),
            lambda: case.matrices(level=10),
        ):
            with pytest.raises(Enough):
                call()
    assert [path for path in tmp_path.rglob("*") if path.is_file() and not path.name.startswith(".")] == []


def test_a_bar_shows_only_on_a_terminal_or_on_request(capsys, monkeypatch):
    monkeypatch.setattr("lfakit._progress.PATIENCE", 0)
    for context, shows in ((contextlib.nullcontext(), False), (lfakit.progress(), True)):
        threading.Timer(0.5, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt), context:
            LONG_CALLS["samples"]()
        written = capsys.readouterr().err
        assert ("%" in written) == shows and (not shows or written.split("\r")[-2].isspace())
