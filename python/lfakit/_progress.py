"""Watching long calls."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: Seconds. A call that is over sooner shows no bar.
PATIENCE = 0.5
BAR_WIDTH = 24

_watch: ContextVar[Callable[[float], object] | bool | None] = ContextVar("watch", default=None)


@contextmanager
def progress(watch: Callable[[float], object] | bool = True) -> Iterator[None]:
    """Chooses how the long calls in a `with` block show their progress. Elsewhere they show a bar on a terminal.

    Parameters
    ----------
    watch
        True for a bar on standard error, as a notebook needs, and False for none. Or a function, which is called
        twenty times a second with the share of the current stage that is done, from 0 to 1. If it raises an
        exception, the call stops as it does on Ctrl-C.

    Examples
    --------
    >>> shares = []
    >>> with lfakit.progress(shares.append):
    ...     result = lfakit.Case("safe").two_grid(resolution=400)
    """
    if not (isinstance(watch, bool) or callable(watch)):
        raise TypeError(f"expected True, False or a function, not {watch!r}")
    token = _watch.set(watch)
    try:
        yield
    finally:
        _watch.reset(token)


def _is_on_terminal() -> bool:
    is_terminal = getattr(sys.stderr, "isatty", None)
    return threading.current_thread() is threading.main_thread() and is_terminal is not None and is_terminal()


class Watcher:
    """Shows the progress of one call. The native half makes it, updates it and closes it."""

    def __init__(self) -> None:
        chosen = _watch.get()
        self._watch = _is_on_terminal() if chosen is None else chosen
        self._started = time.monotonic()
        self._line = ""

    def update(self, share: float) -> None:
        seconds = time.monotonic() - self._started
        if callable(self._watch):
            self._watch(share)
        elif self._watch and seconds > PATIENCE:
            self._show(f"{seconds:3.0f}s [{'#' * round(BAR_WIDTH * share):{BAR_WIDTH}}] {share:4.0%}")

    def close(self) -> None:
        self._show(" " * len(self._line))

    def _show(self, line: str) -> None:
        if line != self._line:
            print(line, end="\r", file=sys.stderr, flush=True)
            self._line = line
