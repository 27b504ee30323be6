"""Python's values as the values of an experiment's keys."""

from __future__ import annotations

import datetime
import numbers
import os
from collections.abc import Set
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._errors import InputError, Remedy, refusal, shown
from ._kinds import is_list, is_table
from ._labels import Labels, text_of
from ._measures import outside_scenario, takes_nodes
from ._observations import observed_rows
from ._periods import is_distribution, period_of

# What TOML can say. Texts are bytes, since a file's name need not be UTF-8.
Plain: TypeAlias = "bool | int | float | bytes | list[Plain] | dict[bytes, Plain] | None"

_DEEPEST = 8
_LISTS_OF_NODES = {"initial.nodes", "output.nodes"}
_SETS_OF_NODES = {"initial.among"}
_UNORDERED = {"control.policies", "network.sentinels"}
# For each key that takes a value by step and node, the columns of a table that may hold them.
_GRIDS = {"control.schedule": ("vaccinate",), "validate.bound": ("value", "transnn")}
_VALUES_BY_NODE = {
    "model.recovery",
    "model.activation",
    "model.waning",
    "initial.probability",
    "initial.immune",
    "model.susceptibility",
    "model.infectivity",
    "model.importation",
    "control.beta",
    "control.cost",
    "control.dose_cost",
    "control.terminal_cost",
}


def _is_mask(items: list[Any], labels: Labels) -> bool:
    """Whether these are flags, which would pass for the nodes 0 and 1."""
    if not items or not all(isinstance(x, numbers.Real | np.bool_) and x in (0, 1) for x in items):
        return False
    return len(items) > 2 or (
        isinstance(items[0], bool | np.bool_) and labels.label(items[0]) in ("0", "1")
    )


def in_order(items: Any) -> Any:
    """A set as a sorted list, and anything else as it is."""
    if not isinstance(items, set | frozenset):
        return items
    return sorted(items, key=lambda x: (0, x) if isinstance(x, numbers.Real) else (1, text_of(x)))


def as_written(value: Any) -> Any:
    """A span or a date as the text that the library reads, and a float32 as the number it shows."""
    if isinstance(value, np.timedelta64 | datetime.timedelta):
        return np.format_float_positional(pd.Timedelta(value).total_seconds(), trim="-") + " s"
    if isinstance(value, np.datetime64 | datetime.date):
        return str(value)
    return float(str(value)) if isinstance(value, np.float32 | np.float16) else value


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
            value = [self._labelled(key, point, labels) for point in in_order(self.value)]
        else:
            value = self._labelled(key, self.value, labels if key == self.key else Labels())
        return encoded(self.key), self._plain(value), encoded(f"argument {self.argument}")

    def _refusal(self, problem: str, *remedies: Remedy) -> InputError:
        return refusal(self.argument, f"{self.key} {problem}", *remedies, key=self.key)

    def _labelled(self, key: str, value: Any, labels: Labels) -> Any:
        key = outside_scenario(key)
        if key in ("given.tests", "given.counts"):
            return observed_rows(value, labels if key == "given.tests" else None)
        if key == "control.own" and is_table(value):
            return {k: self._labelled("control.schedule", v, labels) for k, v in value.items()}
        if takes_nodes(key) and is_list(value):
            is_unordered = key.endswith(".order") and isinstance(value, Set)
            return value if is_unordered else self._list_of_nodes(key, value, labels)
        if key in _LISTS_OF_NODES and not isinstance(value, bool | np.bool_ | None):
            return self._list_of_nodes(key, value, labels)
        if key in _SETS_OF_NODES and (is_list(value) or value in labels):
            return self._list_of_nodes(key, value, labels)
        if is_table(value) and isinstance(inner := value.get("values"), pd.Series | pd.DataFrame):
            value = {**value, "values": inner.T.to_dict()}
        if key in _UNORDERED:
            return in_order(value)
        if key in _GRIDS and isinstance(value, pd.DataFrame):
            value = self._by_node(value, _GRIDS[key])
        if key not in _VALUES_BY_NODE and key not in _GRIDS:
            return value
        if is_table(value) or isinstance(value, pd.Series):
            by_label: dict[str, Any] = {}
            for node, item in value.items():
                if labels.label(node) in by_label:
                    raise self._refusal(f"names the node {shown(node)} twice; keep one value")
                by_label[labels.label(node)] = item
            return by_label
        if not is_list(value) or isinstance(value, Set) or key in _GRIDS:
            return value
        listed = list(value)
        if not labels.are_numbered() or len(listed) != len(labels.texts):
            raise self._refusal(
                f"is a list of {len(listed)}; give a dict by node. A list needs a value for each "
                "node, and a network in memory whose nodes are 0, 1, 2, ... in that order"
            )
        return dict(zip(labels.texts, listed, strict=True))

    def _by_node(self, table: pd.DataFrame, choices: tuple[str, ...]) -> dict[Any, Any]:
        """Of a result's own table, which has a row for every step and node."""
        try:
            column = next(name for name in choices if name in table)
            grid = table.pivot(index="step", columns="node", values=column)
            return dict(grid.reindex(range(len(grid))).items())
        except (StopIteration, KeyError, ValueError, TypeError):
            wanted = f"one row for each step and node, and the columns step, node and {choices[0]}"
            raise self._refusal(f"is a table, so it needs {wanted}") from None

    def _list_of_nodes(self, key: str, value: Any, labels: Labels) -> list[str]:
        if value in labels:
            return [labels.label(value)]
        if isinstance(value, pd.Series) and pd.api.types.is_numeric_dtype(value):
            chances = [Remedy({"initial.probability": ...}, "if it holds each node's chance")]
            raise self._refusal(
                "is a Series of numbers, whose values or whose index may be the nodes",
                Remedy(action="give the list of them, as from .tolist() or .index"),
                *chances * (key == "initial.nodes"),
            )
        if is_list(value):
            nodes = list(value)
            if _is_mask(nodes, labels):
                raise self._refusal(
                    "has a flag for each node; list the nodes themselves, as numpy.flatnonzero "
                    "does where they are 0, 1, 2, ..."
                )
            texts = [labels.label(node) for node in nodes]
            return sorted(texts) if isinstance(value, Set) else texts
        if key == "initial.nodes" and isinstance(value, float):
            chance = Remedy({"initial.probability": float(value)}, "for a chance")
            raise self._refusal(f"is {value}, which is not a list of nodes", chance)
        return [text_of(value)]

    def _plain(self, value: Any, depth: int = 0) -> Plain:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if value is np.ma.masked or value is pd.NA:
            raise self._refusal("has a masked or missing value; give one in its place")
        if isinstance(value, set | frozenset):
            raise self._refusal("is a set, which has no order; give a list, or a dict by node")
        try:
            value = as_written(value)
        except (ValueError, OverflowError):
            raise self._refusal(f"is {shown(value)}; give a fixed span of time") from None
        if is_distribution(value):
            try:
                value = period_of(value)
            except ValueError as fault:
                raise self._refusal(f"has a SciPy distribution that {fault}") from None
        value = value.item() if isinstance(value, np.generic) else value
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, numbers.Integral):
            if not -(2**63) <= int(value) < 2**63:
                raise self._refusal(f"is {shown(value)}; it must be below 2^63")
            return int(value)
        if isinstance(value, numbers.Real | Decimal):
            return float(value)
        if isinstance(value, str | bytes | os.PathLike):
            return encoded(os.fsdecode(value))
        if depth < _DEEPEST and is_table(value):
            return {encoded(str(name)): self._plain(v, depth + 1) for name, v in value.items()}
        if depth < _DEEPEST and is_list(value):
            return [self._plain(item, depth + 1) for item in value]
        raise self._refusal(
            f"holds a {type(value).__name__} that it cannot take; give a number, a text, a path, "
            "or a list or dict of those"
        )
