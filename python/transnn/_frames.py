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


def _texts_of(values: pd.Index[Any]) -> list[str]:
    if not isinstance(values, pd.DatetimeIndex):
        return [_valid(text_of(value)) for value in values.tolist()]
    moments = (values if values.tz is None else values.tz_convert(None)).to_numpy()
    whole = (moments == moments.astype("datetime64[s]")).all()
    texts: list[str] = np.datetime_as_string(
        moments, unit="s" if whole else "us", timezone="naive" if values.tz is None else "UTC"
    ).tolist()
    return texts


def _column_of(column: pd.Series[Any]) -> _core.FrameColumn:
    kind = column.dtype.kind
    if kind == "m":
        column, kind = column.dt.total_seconds(), "f"
    if kind == "f":
        reals = column.to_numpy(float, na_value=np.nan)
        return _core.FrameColumn.of_reals(np.ascontiguousarray(reals))
    if isinstance(column.dtype, np.dtype) and np.can_cast(column.dtype, np.int64):
        return _core.FrameColumn.of_wholes(np.ascontiguousarray(column, np.int64))
    indices, values = _distinct(column)
    return _core.FrameColumn.of_texts(np.asarray(indices, np.int64), _texts_of(values))


def _of_rows(message: str, names: list[str], columns: list[pd.Series[Any]]) -> str:
    """A message about the frame's CSV file, with rows in place of lines."""

    def row_of(line: re.Match[str]) -> str:
        heights = np.ones(len(columns[0]), int)
        for column in columns:
            if column.dtype.kind == "O":
                indices, values = _distinct(column)
                heights += np.array([text.count("\n") for text in _texts_of(values)] + [0])[indices]
        below_header = int(line[1]) - 1 - "".join(names).count("\n")
        if below_header < 1:
            return f"{_ORIGIN}'s column names"
        return f"{_ORIGIN}'s iloc[{np.searchsorted(heights.cumsum(), below_header)}]"

    return re.sub(_ORIGIN + r":(\d+)", row_of, message).replace("the file does", "the table does")


def read_frame(
    frame: pd.DataFrame, keys: _core.Experiment, runner: Runner
) -> tuple[_core.Network, list[Any]]:
    """The network, and the distinct values in the columns of its sources and targets."""
    if all(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    names = [_valid(str(name)) for name in frame.columns]
    task = _core.network_of_frame(keys, _ORIGIN, names, list(map(_column_of, columns)), len(frame))
    try:
        network = runner.wait(task)
    except InputError as error:
        raise InputError(_of_rows(str(error), names, columns)) from None
    network.notices = [_of_rows(notice, names, columns) for notice in network.notices]
    roles = zip(columns, network.roles(), strict=False)
    ends = [column for column, role in roles if role in ("source", "target", "alter")]
    return network, [node for column in ends for node in _distinct(column)[1].tolist()]


def labels_of_cells(nodes: list[Any]) -> Labels:
    """Cells with the same text are one node, as they are in a file."""
    distinct = list(dict.fromkeys(nodes))
    return Labels(distinct, [_valid(text_of(node)) for node in distinct])
