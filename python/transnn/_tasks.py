"""Waits for the library's work, and meanwhile passes on Ctrl-C, notices and progress."""

from __future__ import annotations

import atexit
import operator
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

from . import _core
from ._errors import refusal, shown, warn
from ._functions import Functions

Answer = TypeVar("Answer")
Progress: TypeAlias = bool | Callable[[str, float], object] | None

_MAX_THREADS = 4096
_LONGEST_NAP = 0.02
_REPORT_EVERY = 0.1
_QUIET_SECONDS = 1.0

_running: set[_core.Task[Any]] = set()


@atexit.register
def _stop_all() -> None:
    """A daemon thread's work must end before the library's own data is destroyed."""
    for task in list(_running):
        task.stop()


def _require_sound_process() -> None:
    """A task that ran during a fork never ends in the child, nor frees the locks that it held."""
    if any(task.is_inherited() for task in list(_running)):
        raise RuntimeError(
            "this process was forked while another thread was in a call of transnn, so transnn "
            'cannot work in it; fork between calls, or use multiprocessing.get_context("spawn")'
        )


class _ProgressLine:
    """One line of standard error that shows the stage and how much of it is done."""

    def __init__(self) -> None:
        self._text = ""

    def __call__(self, stage: str, fraction: float) -> None:
        text = f"transnn: {stage or 'working'} {fraction:.0%}"
        if text != self._text:
            print("\r" + text.ljust(len(self._text)), end="", file=sys.stderr, flush=True)
            self._text = text

    def erase(self) -> None:
        if self._text:
            print("\r" + " " * len(self._text), end="\r", file=sys.stderr, flush=True)
            self._text = ""


def _somebody_watches() -> bool:
    isatty = getattr(sys.stderr, "isatty", None)
    return "ipykernel" in sys.modules or bool(isatty and isatty())


@dataclass(frozen=True)
class Runner:
    """How tasks are run. It changes no result."""

    threads: int | None = None
    progress: Progress = None
    functions: Functions = field(default_factory=Functions)

    def __post_init__(self) -> None:
        threads = self.threads
        is_whole = hasattr(threads, "__index__") and not isinstance(threads, bool)
        if threads is not None and not (is_whole and 1 <= operator.index(threads) <= _MAX_THREADS):
            raise refusal(
                "threads", f"{shown(threads)} is not a whole number from 1 to {_MAX_THREADS}"
            )
        if not (isinstance(self.progress, bool | None) or callable(self.progress)):
            raise refusal(
                "progress",
                f"it is {shown(self.progress)}; give True, False or a function(stage, fraction)",
            )

    def wait(self, task: _core.Task[Answer]) -> Answer:
        """Runs the task. Any exception meanwhile, such as `KeyboardInterrupt`, cancels it."""
        _require_sound_process()
        line = _ProgressLine()
        try:
            _running.add(task)
            self.functions.calls.serve(task)
            task.start(operator.index(self.threads or _core.default_threads()))
            self._follow(task, line)
        finally:
            task.stop()
            _running.discard(task)
            line.erase()
        return task.answer()

    def _follow(self, task: _core.Task[Any], line: _ProgressLine) -> None:
        start = time.monotonic()
        report = self.progress if callable(self.progress) else line
        next_report = _QUIET_SECONDS if self.progress is None else 0.0
        wanted = self.progress is not False
        while True:
            done = task.done()
            for notice in task.take_notices():
                line.erase()
                warn(notice)
            if done:
                return
            elapsed = time.monotonic() - start
            if wanted and elapsed >= next_report:
                next_report = elapsed + _REPORT_EVERY
                if self.progress is not None or _somebody_watches():
                    report(task.stage(), task.fraction())
            # Naps grow with the work, so that waking late costs a twentieth of it at most.
            nap = self.functions.answer_within if self.functions else time.sleep
            nap(min(elapsed / 20, _LONGEST_NAP))


def wait(task: _core.Task[Answer]) -> Answer:
    """Runs a task with the default threads and progress."""
    return Runner().wait(task)
