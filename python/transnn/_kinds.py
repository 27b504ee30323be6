"""Which Python values stand for a table of keys, and which for a list."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import Any, TypeGuard

import numpy as np
import pandas as pd


def is_table(value: object) -> TypeGuard[Mapping[Any, Any]]:
    """NetworkX's views of nodes and edges are mappings too, as is SciPy's DOK matrix."""
    return isinstance(value, Mapping) and not isinstance(value, Set) and not hasattr(value, "nnz")


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    is_other = isinstance(value, str | bytes | pd.DataFrame) or is_table(value)
    return isinstance(value, Iterable) and not is_other
