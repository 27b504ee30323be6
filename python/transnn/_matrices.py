"""NumPy, SciPy and pandas matrices. Entry (i, j) is the link by which i infects j."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import refusal
from ._links import Links


def _is_sparse(data: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def is_matrix(data: object) -> bool:
    """A frame is one if its rows and its columns have the same names, unless it lists links."""
    if not isinstance(data, pd.DataFrame):
        return isinstance(data, np.ndarray) or _is_sparse(data)
    square = len(data.index) == len(data.columns) > 0 and data.index.is_unique
    if not square or set(data.index) != set(data.columns):
        return False
    if not all(pd.api.types.is_numeric_dtype(kind) for kind in data.dtypes):
        return False
    # pd.DataFrame([(0, 1), (1, 2)]) is square by chance. A file gets the same test.
    if isinstance(data.columns, pd.RangeIndex) and len(data) <= 4:
        cells = data.to_numpy(float, na_value=0)
        return not cells.diagonal().any() or bool(((cells >= 0) & (cells <= 1)).all())
    return True


def _require_square(matrix: Any) -> None:
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise refusal(
            "network",
            f"the matrix has the shape {shape}, and must be square; if its rows are links, "
            "pass them as a pandas DataFrame with the columns source and target",
        )
    if shape[0] > _core.max_nodes:
        raise refusal("network", f"it has {shape[0]:,} nodes, and the limit is {_core.max_nodes:,}")
    if matrix.dtype.kind not in "biuf":
        raise refusal("network", f"the matrix holds {matrix.dtype}; it must hold real numbers")


def links_of_matrix(matrix: Any, directed: object, transpose: object) -> Links:
    """It is directed just if it is asymmetric, unless `directed` says otherwise."""
    nodes: Sequence[Any] | None = None
    if isinstance(matrix, pd.DataFrame):
        nodes = matrix.index.tolist()
        matrix = matrix.reindex(columns=matrix.index).to_numpy(float, na_value=0)
    _require_square(matrix)
    if _is_sparse(matrix):
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        symmetric = (matrix != matrix.T).nnz == 0
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = np.asarray(np.ma.filled(matrix, 0))
        symmetric = np.array_equal(matrix, matrix.T)
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    if (odd := np.flatnonzero(~np.isfinite(values))).size:
        row, column, value = rows[odd[0]], columns[odd[0]], values[odd[0]]
        raise refusal("network", f"entry ({row}, {column}) is {value}; write 0 for no link")
    if symmetric and directed is not True:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    links = Links(nodes or range(matrix.shape[0]), rows, columns, directed is True or not symmetric)
    if values.dtype != bool:
        links.weights = values.astype(float, copy=False)
    if not symmetric and directed is None and transpose is None:
        links.notices.append(
            "the matrix is asymmetric, and each row infects its columns; network.transpose = true "
            "reads the paper's w_ij, in which j infects i"
        )
    return links
