"""NumPy and SciPy matrices. Entry (i, j) is the link by which i infects j."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from . import _core
from ._errors import Remedy, refusal
from ._labels import Labels


@dataclass(frozen=True)
class Matrix:
    kind: ClassVar = "matrix"
    keys: ClassVar[Mapping[str, Any]] = {}
    nodes: range
    ends: Any  # The row and the column of each entry that is not zero.
    values: Any

    def source(self, labels: Labels) -> _core.Source:
        ends = np.ascontiguousarray(self.ends, np.uint32).ravel()
        weights = np.empty(0) if self.values.dtype == bool else self.values.astype(float)
        return _core.Source.of_matrix(labels.texts_of(self.nodes), ends, weights)


def _require_square(matrix: Any) -> None:
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        as_links = Remedy({"network.columns": ["source", "target"]}, "if its rows are links")
        remedies = [as_links] if isinstance(matrix, np.ndarray) and len(shape) == 2 else []
        raise refusal("network", f"the matrix has the shape {shape}, and must be square", *remedies)
    if shape[0] > _core.max_nodes:
        raise refusal("network", f"it has {shape[0]:,} nodes, and the limit is {_core.max_nodes:,}")
    if matrix.dtype.kind not in "biuf":
        raise refusal("network", f"the matrix holds {matrix.dtype}; it must hold real numbers")


def matrix_from(data: Any) -> Matrix | None:
    sparse = sys.modules.get("scipy.sparse")
    if not (isinstance(data, np.ndarray) or (sparse and sparse.issparse(data))):
        return None
    _require_square(data)
    if np.ma.is_masked(data):
        raise refusal("network", "the matrix has masked entries; .filled(0) makes them no link")
    if isinstance(data, np.ndarray):
        rows, columns = np.nonzero(data)
        values = np.asarray(data)[rows, columns]
    else:
        data = data.tocsr(copy=True)
        data.sum_duplicates()
        data.eliminate_zeros()
        entries = data.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    if (odd := np.flatnonzero(~np.isfinite(values))).size:
        row, column, value = rows[odd[0]], columns[odd[0]], values[odd[0]]
        raise refusal("network", f"entry ({row}, {column}) is {value}; write 0 for no link")
    return Matrix(range(data.shape[0]), np.column_stack([rows, columns]), values)
