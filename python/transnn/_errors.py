"""Errors and warnings."""

import inspect
import reprlib
import warnings


class InputError(ValueError):
    """A bad argument or file, or a problem past a stated limit. The message gives the remedy."""

    __module__ = "transnn"


class UnknownArgumentError(InputError, TypeError):
    """Bad input for which Python's own functions raise `TypeError`."""


class Notice(UserWarning):
    """Something that transnn assumed, dropped or merged, or a guaranteed check that failed."""

    __module__ = "transnn"


def refusal(argument: str, problem: str) -> InputError:
    """An error that names the argument as the library's own errors do."""
    return InputError(f"argument {argument}: {problem}")


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    return reprlib.repr(value)


def warn(notice: str) -> None:
    """Issues a `Notice` at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(notice, Notice, stacklevel=level)
