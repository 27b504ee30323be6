"""Python's values as the values of an experiment's keys."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from ._errors import refusal, shown
from ._labels import Labels, text_of
from ._times import in_seconds

# What TOML can say. Texts are bytes, since a file's name need not be UTF-8.
Plain: TypeAlias = "bool | int | float | bytes | list[Plain] | dict[bytes, Plain] | None"

_DEEPEST = 8
_LISTS_OF_NODES = {"initial.nodes", "output.nodes"}
_TIMES = {"network.window", "network.start", "network.end"}
_VALUES_BY_NODE = {
    "model.recovery",
    "model.activation",
    "model.waning",
    "initial.probability",
    "initial.immune",
}


def is_table(value: object) -> TypeGuard[Mapping[Any, Any]]:
    """NetworkX's views of nodes and edges are mappings too, as is SciPy's DOK matrix."""
    return isinstance(value, Mapping) and not isinstance(value, Set) and not hasattr(value, "nnz")


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    is_other = isinstance(value, str | bytes | pd.DataFrame) or is_table(value)
    return isinstance(value, Iterable) and not is_other


def _is_mask(items: list[Any], labels: Labels) -> bool:
    """Whether these are flags, which would pass for the nodes 0 and 1."""
    if not items or not all(isinstance(x, numbers.Real | np.bool_) and x in (0, 1) for x in items):
        return False
    return len(items) > 2 or (
        isinstance(items[0], bool | np.bool_) and labels.label(items[0]) in ("0", "1")
    )


def encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace")


def checked_path(argument: str, path: object) -> str:
    if isinstance(path, str | bytes | os.PathLike):
        name = encoded(os.fsdecode(path))
        if name and b"\0" not in name:
            return os.fsdecode(os.path.expanduser(name))
    raise refusal(argument, f"{shown(path)} is not the name of a file or folder")


@dataclass(frozen=True)
class Setting:
    """The value of one key, such as "model.recovery" or "sweep.model.recovery"."""

    key: str
    value: Any
    argument: str

    def change(self, labels: Labels) -> tuple[bytes, Plain, bytes]:
        """As `_core.Experiment.change` takes it, with nodes replaced by their labels."""
        key = self.key.removeprefix("sweep.")
        if key != self.key and is_list(self.value):
            value = [self._labelled(key, point, labels) for point in self.value]
        else:
            value = self._labelled(key, self.value, labels if key == self.key else Labels())
        return encoded(self.key), self._plain(value), encoded(f"argument {self.argument}")

    def _labelled(self, key: str, value: Any, labels: Labels) -> Any:
        if key in _TIMES:
            try:
                return in_seconds(value)
            except (ValueError, OverflowError):
                problem = f"{key} is {shown(value)}; give a date or a fixed span of time"
                raise refusal(self.argument, problem) from None
        if key in _LISTS_OF_NODES and not isinstance(value, bool | np.bool_ | None):
            return self._list_of_nodes(key, value, labels)
        if key not in _VALUES_BY_NODE:
            return value
        if is_table(value) or isinstance(value, pd.Series):
            return {labels.label(node): number for node, number in value.items()}
        if not is_list(value):
            return value
        in_order = list(value)
        if not labels.are_numbered() or len(in_order) != len(labels.texts):
            raise refusal(
                self.argument,
                f"{key} is a list of {len(in_order)}; give a dict by node. A list serves only "
                "a network in memory whose nodes are 0, 1, 2, ..., and needs a value for each",
            )
        return dict(zip(labels.texts, in_order, strict=True))

    def _list_of_nodes(self, key: str, value: Any, labels: Labels) -> list[str]:
        if value in labels:
            return [labels.label(value)]
        if is_list(value):
            nodes = list(value)
            if _is_mask(nodes, labels):
                raise refusal(
                    self.argument,
                    f"{key} has a flag for each node; list the nodes themselves, as "
                    "numpy.flatnonzero does where they are 0, 1, 2, ...",
                )
            texts = [labels.label(node) for node in nodes]
            return sorted(texts) if isinstance(value, Set) else texts
        if key == "initial.nodes" and isinstance(value, float):
            raise refusal(
                self.argument,
                f'{value} is not a list of nodes; for a chance, write {{"probability": {value}}}',
            )
        return [text_of(value)]

    def _plain(self, value: Any, depth: int = 0) -> Plain:
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, numbers.Integral):
            if not -(2**63) <= int(value) < 2**63:
                raise refusal(self.argument, f"{self.key} is {shown(value)}; it must be below 2^63")
            return int(value)
        if isinstance(value, numbers.Real | Decimal):
            return float(value)
        if isinstance(value, str | bytes | os.PathLike):
            return encoded(os.fsdecode(value))
        if depth < _DEEPEST and is_table(value):
            return {encoded(str(name)): self._plain(v, depth + 1) for name, v in value.items()}
        if depth < _DEEPEST and is_list(value):
            return [self._plain(item, depth + 1) for item in value]
        raise refusal(
            self.argument,
            f"{self.key} holds a {type(value).__name__} that it cannot take; give a number, a "
            "text, a path, or a list or dict of those",
        )
