"""pandas tables of links or contacts, which the library reads as it would their CSV files."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError
from ._labels import Labels, text_of
from ._tasks import Runner

_ORIGIN = "the DataFrame"
_DIALECT = {"format": "edge-list", "header": True, "separator": "comma", "decimal": "point"}


def implied_keys(frame: pd.DataFrame) -> dict[str, Any]:
    """The network keys that are known of a frame, and that a file has to show."""
    durations = any(kind.kind == "m" for kind in frame.dtypes)
    return _DIALECT | ({"duration_unit": "seconds"} if durations else {})


def _valid(text: str) -> str:
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def _distinct(column: pd.Series[Any]) -> tuple[Any, pd.Index[Any]]:
    """Each cell's index into the distinct values, or -1 where it is missing."""
    if column.dtype != object:
        return pd.factorize(column)
    try:
        indices, values = pd.factorize(column.to_numpy())
    except TypeError:  # Such as a column of lists, which is most likely skipped.
        return pd.factorize(column.astype(str))
    return indices, pd.Index(values, dtype=object, tupleize_cols=False)


def _of_dates(column: pd.Series[Any]) -> _core.FrameColumn:
    zoned = column.dt.tz is not None
    moments = (column.dt.tz_convert(None) if zoned else column).to_numpy("datetime64[us]")
    return _core.FrameColumn.of_dates(np.ascontiguousarray(moments).view(np.int64), zoned)


def _of_plain_texts(column: pd.Series[Any]) -> _core.FrameColumn | None:
    """A text is its own label, so such a column's distinct values need not be found."""
    if column.dtype == object or isinstance(column.dtype, pd.StringDtype):
        return _core.FrameColumn.of_texts(np.asarray(column).tolist())
    return None


def _column_of(column: pd.Series[Any]) -> _core.FrameColumn:
    kind = column.dtype.kind
    if kind == "M" and column.min().year >= 1 and column.max().year <= 9999:
        return _of_dates(column)
    if kind == "m":
        column, kind = column.dt.total_seconds(), "f"
    if kind == "f":
        reals = column.to_numpy(float, na_value=np.nan)
        return _core.FrameColumn.of_reals(np.ascontiguousarray(reals))
    if isinstance(column.dtype, np.dtype) and np.can_cast(column.dtype, np.int64):
        return _core.FrameColumn.of_wholes(np.ascontiguousarray(column, np.int64))
    indices, values = _distinct(column)
    texts = [_valid(text_of(value)) for value in values.tolist()]
    return _core.FrameColumn.of_indices(np.asarray(indices, np.int64), texts)


def _of_rows(message: str, names: list[str], columns: list[pd.Series[Any]]) -> str:
    """A message about the frame's CSV file, with rows in place of lines."""

    def row_of(line: re.Match[str]) -> str:
        heights = np.ones(len(columns[0]), int)
        for column in columns:
            if column.dtype.kind == "O":
                indices, values = _distinct(column)
                heights += np.array([text_of(value).count("\n") for value in values] + [0])[indices]
        below_header = int(line[1]) - 1 - "".join(names).count("\n")
        if below_header < 1:
            return f"{_ORIGIN}'s column names"
        return f"{_ORIGIN}'s iloc[{np.searchsorted(heights.cumsum(), below_header)}]"

    return re.sub(_ORIGIN + r":(\d+)", row_of, message).replace("the file does", "the table does")


def read_frame(
    frame: pd.DataFrame, keys: _core.Experiment, runner: Runner
) -> tuple[_core.Network, list[Any]]:
    """The network, and the sources and targets that may not be their own labels."""
    if all(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    names = [_valid(str(name)) for name in frame.columns]
    plain = list(map(_of_plain_texts, columns))
    cells = [texts or _column_of(column) for texts, column in zip(plain, columns, strict=True)]
    task = _core.network_of_frame(keys, _ORIGIN, names, cells, len(frame))
    try:
        network = runner.wait(task)
    except InputError as error:
        raise InputError(_of_rows(str(error), names, columns)) from None
    network.notices = [_of_rows(notice, names, columns) for notice in network.notices]
    ends = [
        column
        for column, texts, role in zip(columns, plain, network.roles(), strict=False)
        if texts is None and role in ("source", "target", "alter")
    ]
    return network, [node for column in ends for node in _distinct(column)[1].tolist()]


def labels_of_cells(nodes: list[Any]) -> Labels:
    """Cells with the same text are one node, as they are in a file."""
    distinct = list(dict.fromkeys(nodes))
    return Labels(distinct, [_valid(text_of(node)) for node in distinct])
