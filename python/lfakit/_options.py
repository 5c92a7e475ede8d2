"""The keywords of an analysis, checked and sorted into the parts of a study."""

from __future__ import annotations

import difflib
import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

from ._declared import FORMS, SHARED_HELP
from ._native import InputError
from ._values import written

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


def _keyword(name: str) -> str:
    return name.strip().lower().replace("-", "_").replace(" ", "_")


def options_of(owner: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a command or of `figure`, as a study has them. None stands for an option's default."""
    forms = FORMS[owner]
    return {
        key: written(value, forms.get(_keyword(key), ""), key) for key, value in options.items() if value is not None
    }


def analysis(method: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Makes a misspelt keyword an `InputError` with a suggestion, and adds the shared keywords to the docstring."""
    known = list(inspect.signature(method).parameters)[1:]

    def checked(name: str, case: Any) -> str:
        if _keyword(name) in known:
            return _keyword(name)
        if name in case.parameters:
            raise InputError(f"`{name}` is a parameter: set it with `with_({name}=…)` before `{method.__name__}`")
        close = difflib.get_close_matches(_keyword(name), known, n=1)
        advice = f"did you mean `{close[0]}`?" if close else f"it takes {', '.join(known)}"
        raise InputError(f"`{method.__name__}` has no option `{name}`; {advice}")

    @functools.wraps(method)
    def forgiving(*positional: Any, **keywords: Any) -> Answer:
        spelt = {checked(name, positional[0]): value for name, value in keywords.items()}
        if len(spelt) < len(keywords):
            raise InputError(f"an option is given twice among {', '.join(keywords)}")
        call: Callable[..., Answer] = method
        return call(*positional, **spelt)

    own = inspect.getdoc(method) or ""
    shared = [SHARED_HELP[name] for name in known if name in SHARED_HELP and f"\n{name}\n" not in own]
    forgiving.__doc__ = "\n".join([own, "", "Other Parameters", "----------------", *shared])
    return forgiving
