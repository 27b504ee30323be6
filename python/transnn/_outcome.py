"""What the results of a run and of a sweep have in common."""

from __future__ import annotations

import html
import json
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path as FilePath
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from . import _core
from ._experiment import Path
from ._labels import Labels, cached
from ._tasks import wait
from ._values import checked_path

Core = TypeVar("Core", _core.Result, _core.SweepResult, _core.SpreadersResult, _core.FitResult)

_NODE_COLUMNS = ("node", "source", "target", "first_case", "infector")


def frame_of(sheet: Iterable[_core.SheetColumn], labels: Labels) -> pd.DataFrame:
    """A CSV file's table, with nodes in place of their labels."""
    columns: dict[str, Any] = {}
    for name, kind, cells, texts in sheet:
        empty = np.isnan(cells)
        if kind == "text":
            values = labels.nodes_of(texts) if name in _NODE_COLUMNS else texts
            columns[name] = take(values + [None] * bool(empty.any()), np.where(empty, -1, cells))
        elif kind == "number" or empty.any():
            columns[name] = cells
        else:
            columns[name] = cells.astype(bool if kind == "flag" else np.int64)
    return pd.DataFrame(columns, copy=False)


def take(values: list[Any], indices: Any) -> pd.Index[Any]:
    """A column of `values`, which stay as they are where their types differ."""
    dtype = object if len(set(map(type, values))) > 1 else None
    index: pd.Index[Any] = pd.Index(values, dtype=dtype, tupleize_cols=False)
    return index.take(np.asarray(indices, dtype=np.intp))


def _unpickle(kind: Callable[..., Any], files: dict[str, bytes], labels: Labels) -> Any:
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            file = FilePath(scratch, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        return kind(wait(_core.load_whole(scratch)), labels)


class Outcome(Generic[Core]):
    """`print` gives the program's summary of a result, and a notebook shows its report.

    A pickle holds the result's whole folder, so a worker should return only the arrays needed.
    """

    def __init__(self, core: Core, labels: Labels) -> None:
        self._core: Core = core
        self._labels = labels

    @cached
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        summary: dict[str, Any] = json.loads(self._core.summary_json())
        return summary

    @property
    def verdict(self) -> str:
        """Either "violated", if any check that is shown is, or "consistent"."""
        return str(self.summary["verdict"])

    @property
    def failed(self) -> bool:
        """Whether a guaranteed check was violated, for which the program exits with status 3."""
        return bool(self.summary["failed"])

    @property
    def notices(self) -> list[str]:
        """What was assumed, dropped or merged."""
        return list(self.summary["notices"])

    def save(self, folder: Path, *, overwrite: bool = False) -> FilePath:
        """Writes the folder that the program would, report included, and returns its path.

        Replacing results needs `overwrite`. A failed write raises `OSError`.
        """
        name = checked_path("folder", folder)
        wait(self._core.save(name, bool(overwrite)))
        return FilePath(name)

    def report(self) -> str:
        """The text of report.html, which needs no other file."""
        return wait(self._core.report_html())

    def _repr_html_(self) -> str:
        """A notebook shows the report, in a frame that keeps the two pages' scripts apart.

        A viewer may strip the frame, as GitHub's does, so the summary stands beside it.
        """
        return (
            '<iframe title="transnn report" sandbox="allow-scripts allow-downloads" '
            'style="width: 100%; height: 720px; border: 0" '
            f'srcdoc="{html.escape(self.report())}"></iframe>'
            f"<pre>{html.escape(str(self))}</pre>"
        )

    def __str__(self) -> str:
        """The summary that the program prints."""
        return self._core.summary_text().rstrip("\n")

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the result's folder, which every later release reads."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = self.save(scratch)
            files = {
                str(file.relative_to(folder)): file.read_bytes()
                for file in folder.rglob("*")
                if file.is_file() and file.name != "report.html"
            }
        return _unpickle, (type(self), files, self._labels)
