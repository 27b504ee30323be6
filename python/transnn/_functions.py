"""The user's functions f(step, states), which the library calls for batches of trajectories."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import refusal, shown, valid

# The tables in which a value may be a function.
_TABLES = ("control", "measures", "scenarios")


def _checked_mask(key: str, step: int, mask: object, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    def refuse(returned: str, wanted: str) -> Exception:
        problem = f"the function for {key} returned {returned} at step {step}; it must return"
        return refusal(key.partition(".")[0], f"{problem} {wanted}", key=key)

    try:
        array = np.asarray(mask)
    except ValueError:
        array = np.asarray(None)
    if array.shape != shape:
        returned = f"an array of shape {array.shape}" if array.ndim > 0 else shown(mask)
        raise refuse(returned, f"an array of the states' shape {shape}: trajectories by nodes")
    if array.dtype != np.bool_:
        is_flag = np.isin(array, (0, 1)) if array.dtype.kind in "iuf" else np.zeros(shape, bool)
        if not is_flag.all():
            raise refuse(f"the value {shown(array[~is_flag].tolist()[0])}", "True and False only")
    return np.ascontiguousarray(array, dtype=np.bool_)


class Functions:
    """Those of one call of the package. They run on its thread, while it waits for the library."""

    def __init__(self) -> None:
        self.calls = _core.Calls()
        self._functions: list[tuple[str, Callable[..., object]]] = []

    def taken_from(self, value: Any, key: str, experiment: _core.Experiment) -> Any:
        """The value of `key`, with a text in the place of each function."""
        key = key.removeprefix("sweep.")
        if key.partition(".")[0] not in _TABLES:
            return value
        if callable(value) and not isinstance(value, Iterable):
            self._functions.append((valid(key), value))
            return self.calls.add(experiment, valid(key), len(self._functions) - 1)
        if isinstance(value, Mapping) and not callable(value):
            return {k: self.taken_from(v, f"{key}.{k}", experiment) for k, v in value.items()}
        if isinstance(value, list | tuple) and any(callable(v) or type(v) is dict for v in value):
            return [self.taken_from(item, key, experiment) for item in value]
        return value

    def answer_within(self, seconds: float) -> None:
        """Answers the library's next call, if it comes so soon."""
        if (call := self.calls.next(seconds)) is None:
            return
        number, step, states = call
        key, function = self._functions[number]
        shape = states.shape
        mask = _checked_mask(key, step, function(step, states), shape)
        self.calls.answer(mask.view(np.uint8).reshape(-1))

    def __bool__(self) -> bool:
        return bool(self._functions)
