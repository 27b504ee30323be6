"""Errors and warnings."""

from __future__ import annotations

import inspect
import json
import reprlib
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from . import _core

# The arguments that stand for one key.
SHORTCUTS = {
    "transmission": "model.transmission",
    "recovery": "model.recovery",
    "steps": "model.steps",
    "initial": "initial.nodes",
    "trajectories": "sampling.trajectories",
    "seed": "sampling.seed",
}


def valid(text: str) -> str:
    """`text` with an escape for each character that UTF-8 cannot hold."""
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def _literal(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_literal, value)) + "]"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return "..." if value is ... else repr(value)


@dataclass(frozen=True)
class Remedy:
    """One way to mend a refused call.

    `settings` holds the keys to set together, with `...` for a value that you have to choose.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    purpose: str = ""
    action: str = "set"

    @property
    def arguments(self) -> dict[str, Any]:
        """The settings as arguments of `run`, such as `{"network": {"directed": True}}`."""
        shortcuts = {key: argument for argument, key in SHORTCUTS.items()}
        arguments: dict[str, Any] = {}
        for key, value in self.settings.items():
            table, _, leaf = shortcuts.get(key, key).partition(".")
            arguments[table] = arguments.get(table, {}) | {leaf: value} if leaf else value
        return arguments


class InputError(ValueError):
    """A bad argument or file, or a problem past a stated limit. It is a `ValueError`.

    Attributes:
        problem: What is wrong.
        place: The argument, or the file and line. It may be empty.
        key: The key at fault, if any, such as "model.recovery".
        remedies: The alternatives that the message offers, each a `Remedy`.

    >>> transnn.run("paper", recovery=1.2)
    Traceback (most recent call last):
    transnn.InputError: argument recovery: model.recovery is 1.2; it must lie between 0 and 1
    """

    __module__ = "transnn"

    def __init__(
        self, problem: str, place: str = "", key: str = "", remedies: Iterable[Remedy] = ()
    ) -> None:
        self.problem, self.place, self.key, self.remedies = problem, place, key, list(remedies)
        self._word()

    def _word(self, *, with_data: bool = False) -> None:
        """Writes the message. `with_data` shows where the network goes once it has keys."""
        remedies = []
        for remedy in self.remedies:
            arguments = remedy.arguments
            keys = arguments.get("network")
            if with_data and isinstance(keys, dict) and "file" not in keys:
                arguments["network"] = {"data": ...} | keys
            spelled = [valid(f"{name}={_literal(value)}") for name, value in arguments.items()]
            remedies.append((remedy.action, spelled, remedy.purpose))
        self.args = (_core.message_of(valid(self.place), valid(self.problem), remedies),)


class UnknownArgumentError(InputError, TypeError):
    """Bad input for which Python's own functions raise `TypeError`."""


class Notice(UserWarning):
    """A warning of something that was assumed, dropped or merged, or of a failed check.

    `warnings.simplefilter("ignore", transnn.Notice)` silences them.
    """

    __module__ = "transnn"


def refusal(argument: str, problem: str, *remedies: Remedy, key: str = "") -> InputError:
    """An error that names the argument as the library's own errors do."""
    return InputError(problem, f"argument {argument}", key, remedies)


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
