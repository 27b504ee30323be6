"""Tests and counts in memory, as the rows that their file would have."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ._labels import Labels


def _cell(value: Any) -> Any:
    """Dates and spans are written later, with all other values."""
    if isinstance(value, pd.Period):
        return value.start_time
    return "" if pd.api.types.is_scalar(value) and pd.isna(value) else value


def _row(cells: Any, node: int | None, labels: Labels | None) -> Any:
    if isinstance(cells, str | bytes) or not isinstance(cells, Iterable):
        return cells
    return [
        labels.label(cell) if labels is not None and place == node else _cell(cell)
        for place, cell in enumerate(cells)
    ]


def observed_rows(value: Any, labels: Labels | None) -> Any:
    """Only tests have `labels`. What is no table is left for the library to read or refuse."""
    has_columns = isinstance(value, Mapping) and all(
        isinstance(v, Iterable) for v in value.values()
    )
    if has_columns or (isinstance(value, list) and value and all(type(v) is dict for v in value)):
        value = pd.DataFrame(value)
    if isinstance(value, pd.Series) and any(value.index.names):
        value = value.rename("count" if labels is None else "result").to_frame()
    if isinstance(value, pd.DataFrame):
        is_numbered = not any(value.index.names) and pd.api.types.is_integer_dtype(value.index)
        table = value
        if not is_numbered or len(value.columns) == 1:
            when = "step" if is_numbered else "date"
            table = value.rename_axis([name or when for name in value.index.names]).reset_index()
        names = [str(name) for name in table.columns]
        node = names.index("node") if "node" in names else None
        return [names, *(_row(row, node, labels) for row in table.itertuples(index=False))]
    if getattr(value, "ndim", None) == 0:
        return value
    if isinstance(value, pd.Series | Mapping):
        value = value.items()
    if isinstance(value, str | bytes | os.PathLike) or not isinstance(value, Iterable):
        return value
    return [_row(row, 1, labels) for row in value]
