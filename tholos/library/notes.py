"""The remarks that a command prints beside its result, as Python warnings."""

import inspect
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import wraps
from typing import ParamSpec, TypeVar

from tabular import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# What takes the place of an option that a refusal names.
_IN_PYTHON = {
    "--scale": 'scale="NAME"',
    "--sheet": 'choices=Choices(sheets=["NAME"])',
    "--header-row": "choices=Choices(header_row=N)",
    "--each-row": 'choices=Choices(each_row="WHAT")',
    "--column": 'choices=Choices(columns={"HEADING": "ROLE"})',
    "--row": 'choices=Choices(rows={"NAME": "ROLE"})',
    "--unit": 'choices=Choices(unit="UNIT")',
    "--means": 'choices=Choices(meanings={"ANSWER": "TERM"})',
}


class InputWarning(UserWarning):
    """A remark on the input that could change a result: a row that was left out, a guessed scale, unused weights.

    A function that is given a list as `notes` appends its remarks to that instead.

    >>> import io, warnings
    >>> import tholos
    >>> with warnings.catch_warnings(action="error", category=tholos.InputWarning):
    ...     tholos.read_ratings(io.StringIO("event,Ana,Bo\\nLEAK,Fairly low,\\nFIRE,Low,High\\n"))
    Traceback (most recent call last):
    tholos.library.notes.InputWarning: stream: 1 of 4 answers are blank. Each event is pooled over those who rated it.
    """


def with_warnings(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """The same function, whose notes become warnings unless the caller passes a list for them."""
    signature = inspect.signature(function)

    @wraps(function)
    def public(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        call, unheard = signature.bind(*args, **kwargs), list[str]()
        if call.arguments.get("notes") is None:
            call.arguments["notes"] = unheard
        try:
            result = function(*call.args, **call.kwargs)
        except InputError as error:
            # A column that was left out may explain the refusal.
            for note in (*dict.fromkeys(unheard), *_options_in_python(error, signature)):
                error.add_note(note)
            raise
        caller = sys._getframe(1)
        for note in dict.fromkeys(unheard):
            # `warn` would keep quiet when a loop, or a cell that is run again, meets the same remark on other data.
            where = (caller.f_code.co_filename, caller.f_lineno, caller.f_globals.get("__name__", ""))
            warnings.warn_explicit(note, InputWarning, *where)
        return result

    public.__module__ = "tholos"  # where pickle finds it
    return public


def _options_in_python(error: InputError, signature: inspect.Signature) -> Iterator[str]:
    named = dict.fromkeys(word.partition("=")[0] for each in error.problems for word in each.option.split())
    for option in filter(_IN_PYTHON.__contains__, named):
        keyword, _equals, value = _IN_PYTHON[option].partition("=")
        if keyword in signature.parameters:
            yield f"In Python, {option} is {keyword}={value}."
        elif keyword == "choices":
            yield f"In Python, for {option} pass the file as tabular.Source.of(file, tholos.{value})."
