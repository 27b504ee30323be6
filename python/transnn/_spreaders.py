"""Every node as the first case."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from . import _core
from ._errors import Remedy, refusal, shown
from ._experiment import Keys, Path, calling
from ._labels import cached
from ._outcome import Outcome, frame_of
from ._plots import plot_spreaders
from ._tasks import wait
from ._values import checked_path

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack


class SpreadersResult(Outcome[_core.SpreadersResult]):
    """Each node's mean outbreak when it is the only first case."""

    def __repr__(self) -> str:
        return (
            f"<transnn.SpreadersResult {self.summary['name'][:40]!r}: "
            f"{self.summary['network']['nodes']:,} nodes, {self.method}>"
        )

    @property
    def method(self) -> str:
        """Either "backward", for searches from random nodes, or "forward"."""
        return str(self.summary["method"])

    @cached
    def table(self) -> pd.DataFrame:
        """spreaders.csv: each node's `size`, which is its mean final size or SIS's infections."""
        return frame_of(wait(self._core.sheet(0)), self._labels)

    @property
    def spreaders(self) -> pd.DataFrame:
        """The same, under the name of its file."""
        return self.table

    @cached
    def groups(self) -> pd.DataFrame | None:
        """spreader_groups.csv, with `output.groups`: the mean for a first case in each group."""
        if not self.summary["grouped_by"]:
            return None
        return frame_of(wait(self._core.sheet(1)), self._labels)

    def plot(self, ax: Axes | None = None, *, x: str = "degree") -> Axes:
        """Draws each node's size against its "degree" or "strength", and names the largest."""
        if x not in ("degree", "strength"):
            raise refusal("x", f'it is {shown(x)}; give "degree" or "strength"')
        unit = "infected node-steps" if self.summary["process"] == "sis" else "cases"
        return plot_spreaders(ax, self.table, x, f"mean {unit}, as the first case")


def spreaders(
    experiment: Path | None = None,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    **keys: Unpack[Keys],
) -> SpreadersResult:
    """Takes every node as the first case, with intervals that hold at once.

    It takes the arguments of `run`, and needs no `initial`. `trajectories` is the whole effort.

    >>> path = [("a", "b"), ("b", "c")]
    >>> found = transnn.spreaders(
    ...     network=path, model={"process": "sir"}, transmission=0.5, recovery=1, steps=5
    ... )
    >>> found.table.sort_values("rank")["node"].iloc[0]
    'b'
    """
    if out is None and overwrite:
        raise refusal("overwrite", "it needs a folder", Remedy({"out": ...}))
    folder = None if out is None else checked_path("out", out)
    with calling(experiment, keys, swept=None) as call:
        task = _core.spreaders(call.experiment, folder, bool(overwrite))
        return SpreadersResult(call.runner.wait(task), call.labels)
