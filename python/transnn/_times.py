"""Dates and spans of time, which the library counts in seconds."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np
import pandas as pd


def in_seconds(value: Any) -> Any:
    """A span as its seconds, a date as those since 1970, and anything else as it is."""
    if isinstance(value, np.timedelta64 | datetime.timedelta):
        return pd.Timedelta(value).total_seconds()
    if isinstance(value, np.datetime64 | datetime.date):
        return pd.Timestamp(value).timestamp()
    return value
