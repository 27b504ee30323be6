"""Tables and lists of tuples, which the library reads as it would their CSV files."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import Remedy, refusal, shown, valid
from ._labels import Labels, text_of
from ._values import as_written


@dataclass(frozen=True)
class Part:
    """A network, or one step's, on its way to the library."""

    kind: str
    source: Callable[[Labels], _core.Source]
    # A graph's nodes, or those of a table's whose texts may not tell them apart.
    nodes: Sequence[Any] = ()
    # The keys that its type settles, and that a file has to show by other means.
    keys: Mapping[str, Any] = field(default_factory=dict)
    # A table's other nodes, given the role that each column was read in.
    cells: Callable[[list[str]], list[Any]] | None = None
    zone: str = ""  # Of its dates.


def _distinct(column: pd.Series[Any]) -> tuple[Any, list[Any]]:
    """Each cell's index into the distinct values, or -1 where it is missing."""
    try:
        indices, values = pd.factorize(column.to_numpy() if column.dtype == object else column)
    except TypeError:  # Such as a column of lists, which is most likely skipped.
        indices, values = pd.factorize(column.map(str, na_action="ignore"))
    return indices, values.tolist()


def _of_dates(column: pd.Series[Any]) -> _core.Cells:
    def microseconds(dates: pd.Series[Any]) -> Any:
        return np.ascontiguousarray(dates.to_numpy("datetime64[us]")).view(np.int64)

    instants = microseconds(column.dt.tz_convert(None)) if column.dt.tz else np.empty(0, np.int64)
    return _core.Cells.of_dates(microseconds(column.dt.tz_localize(None)), instants)


def cells_of(column: pd.Series[Any], labels: Labels) -> _core.Cells:
    """The texts that `to_csv` would write, or ones that mean the same."""
    if column.dtype == object:
        if texts := _core.Cells.of_texts(column.tolist()):
            return texts
        column = column.infer_objects()
    if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.categories.dtype.kind == "f":
        column = column.astype(column.dtype.categories.dtype)
    if column.dtype == np.float16:
        column = column.astype(str).astype(float)
    kind = column.dtype.kind
    if kind == "M" and column.min().year >= 1 and column.max().year <= 9999:
        return _of_dates(column)
    if kind == "m":
        return _core.Cells.of_numbers(np.ascontiguousarray(column.dt.total_seconds()), True)
    if kind == "f":
        # A float32 of 0.7 means 0.7, and would lie below it as a double.
        single = "float32" in str(column.dtype).lower()
        reals = column.to_numpy(np.float32 if single else np.float64, na_value=np.nan)
        return _core.Cells.of_numbers(np.ascontiguousarray(reals), False)
    if kind in "iu" and not column.hasnans and column.max() < 2**63:
        return _core.Cells.of_numbers(np.ascontiguousarray(column, np.int64), False)
    indices, values = _distinct(column)
    names = [v if type(v) is str else labels.label(as_written(v)) for v in values]
    return _core.Cells.of_indices(np.asarray(indices, np.int64), list(map(valid, names)))


def table_of(
    columns: list[pd.Series[Any]],
    names: list[Any],
    known: Mapping[str, Any],
    nodes: Sequence[Any] = (),
) -> Part:
    """Without `names` it has no header."""
    rows = len(columns[0]) if columns else 0

    def source(labels: Labels) -> _core.Source:
        cells = [cells_of(column, labels) for column in columns]
        return _core.Source.of_table([valid(text_of(name)) for name in names], cells, rows)

    def cells(roles: list[str]) -> list[Any]:
        ends = [
            c for c, r in zip(columns, roles, strict=False) if r in ("source", "target", "alter")
        ]
        if not ends:  # It is a matrix.
            return columns[0].tolist() if len(columns) > rows else names or list(range(rows))
        typed = [column for column in ends if pd.api.types.infer_dtype(column) != "string"]
        return [cell for column in typed for cell in _distinct(column)[1]]

    zones = [getattr(column.dtype, "tz", None) for column in columns]
    named = [str(zone) for zone in zones if getattr(zone, "key", getattr(zone, "zone", None))]
    return Part(
        "DataFrame" if names else "list", source, nodes, known, cells, min(named, default="")
    )


def _from_arrow(data: Any) -> Any:
    return data.to_pandas(integer_object_nulls=True, date_as_object=False)


def _from_polars(column: Any) -> pd.Series[Any]:
    """Its own `to_pandas` needs PyArrow, which Polars does not bring."""
    if column.dtype.is_integer() and column.null_count():
        return pd.Series(column.to_list(), dtype=object)
    cells = column.to_numpy()
    series: pd.Series[Any] = pd.Series(cells if cells.ndim == 1 else list(cells))
    zone = getattr(column.dtype, "time_zone", None)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def frame_from(data: Any) -> pd.DataFrame | None:
    """A table of pandas, Polars or Arrow, or an array of records, as one of pandas."""
    if (polars := sys.modules.get("polars")) and isinstance(data, polars.DataFrame):
        return pd.DataFrame({column.name: _from_polars(column) for column in data.get_columns()})
    if type(data).__module__.startswith("pyarrow") and hasattr(data, "column_names"):
        return pd.DataFrame(_from_arrow(data))
    if isinstance(data, np.ndarray) and data.dtype.names and data.ndim == 1:
        return pd.DataFrame(data)
    return data if isinstance(data, pd.DataFrame) else None


def is_numeric(frame: pd.DataFrame) -> bool:
    return all(map(pd.api.types.is_numeric_dtype, frame.dtypes))


def _shows_index(frame: pd.DataFrame, keys: Mapping[str, Any]) -> bool:
    """Whether the index is data, and does not just number the rows."""
    if all(name is not None for name in frame.index.names):
        return True
    if len(frame) == frame.shape[1] and {*map(text_of, frame.index)} == {*map(text_of, frame)}:
        return "columns" not in keys and keys.get("format") != "edge-list"
    return frame.index.dtype.kind not in "iu" and "columns" not in keys


def _names_are_a_row(frame: pd.DataFrame) -> bool:
    """`read_csv` takes the first link of a file without a header for the columns' names."""
    names = [name for name in frame.columns[:8] if isinstance(name, str)]
    if len(frame) <= frame.shape[1] or names == list(map(str, range(len(names)))):
        return False
    cells = set(map(str, frame.iloc[:1000, :8].to_numpy(object).flat))
    return sum(name.isdigit() or name in cells for name in names) >= 2


def table_of_frame(frame: pd.DataFrame, keys: Mapping[str, Any]) -> Part:
    if keys.keys().isdisjoint({"header", "format", "bipartite"}) and _names_are_a_row(frame):
        raise refusal(
            "network",
            f"the columns' names {shown(list(frame.columns))} look like a link",
            Remedy(action="read a file that has no header with header=None"),
            Remedy(action='name the ends "source" and "target"'),
        )
    names: list[Any] = list(frame.columns)
    columns = [column for _, column in frame.items()]
    known: dict[str, Any] = {"header": True}
    if _shows_index(frame, keys):
        # A cross-table names both of its axes, which its CSV file cannot.
        if is_numeric(frame) and frame.columns.name is not None and "columns" not in keys:
            known["format"] = "matrix"
            if {*map(text_of, frame.index)} != {*map(text_of, frame)} and not keys.get("bipartite"):
                raise refusal(
                    "network",
                    "the cross-table is no square matrix with the same labels on both axes",
                    Remedy(action="reindex both axes by all of the nodes"),
                    Remedy({"network.bipartite": True}, "if they are two kinds of node"),
                )
        index = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        if isinstance(frame.columns, pd.MultiIndex):
            index = [frame.index.to_flat_index()]
        names = ["" if level.name is None else level.name for level in index] + names
        columns = [pd.Series(level) for level in index] + columns
    for place, column in enumerate(columns):
        if isinstance(column.dtype, pd.ArrowDtype):
            columns[place] = _from_arrow(column.array.__arrow_array__())
    return table_of(columns, names, known)


def table_of_rows(rows: Sequence[Any], keys: Mapping[str, Any]) -> Part:
    """Of rows of one length. A tuple is a link, but lists may be the rows of any table."""
    columns = [pd.Series([row[k] for row in rows], dtype=object) for k in range(len(rows[0]))]
    mixed = [c for c in columns[:2] if pd.api.types.infer_dtype(c).startswith("mixed")]
    objects = [node for column in mixed for node in _distinct(column)[1]]
    if not isinstance(rows[0], tuple):
        return table_of(columns, [], {}, objects)
    names = list(getattr(rows[0], "_fields", ()))
    known: dict[str, Any] = {"header": bool(names)}
    # A file's columns have no set order, whereas a pair has, and what follows a probability.
    is_ordered = len(columns) in (2, 4, 5) and all(
        pd.to_numeric(third, errors="coerce").between(0, 1, "right").all() for third in columns[2:3]
    )
    if is_ordered and not names and keys.keys().isdisjoint({"format", "header"}):
        known["columns"] = ["source", "target", "weight", "time", "end"][: len(columns)]
    elif len(columns) <= 3:
        known["format"] = "edge-list"
    return table_of(columns, names, known, objects)
