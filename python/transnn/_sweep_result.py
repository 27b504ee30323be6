"""The result of a sweep."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from . import _core
from ._errors import refusal, shown
from ._labels import cached
from ._outcome import Outcome, frame_of
from ._plots import plot_sweep
from ._result import Result
from ._tasks import wait

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _of_scenario(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The table with one scenario's `averted_NAME` as `averted`."""
    ends = {f"averted{end}": table[column + end] for end in ("", "_lower", "_upper")}
    return table.assign(scenario=column.removeprefix("averted_"), **ends)


class SweepResult(Outcome[_core.SweepResult]):
    """All that a sweep found.

    >>> grid = transnn.sweep("paper", sweep={"control.cost": [2, 100]}, trajectories=4096)
    >>> grid
    <transnn.SweepResult 'paper': 2 points of control.cost, consistent>
    >>> grid.point(0).summary["control"]["cost"]
    2.0
    """

    def __repr__(self) -> str:
        return (
            f"<transnn.SweepResult {self.summary['name'][:40]!r}: {self.summary['points']:,} "
            f"points of {' x '.join(self.swept)}, {self.verdict}>"
        )

    @property
    def swept(self) -> list[str]:
        """The swept keys, which are the first columns of `table`. The first changes slowest."""
        return [axis["key"] for axis in self.summary["keys"]]

    @cached
    def table(self) -> pd.DataFrame:
        """sweep.csv: a row for each point, at its last step."""
        return frame_of(wait(self._core.sheet()), self._labels)

    def point(self, row: int) -> Result:
        """The whole result of one row of `table`, counted from 0. It needs `output.points`."""
        rows = range(self.summary["points"])
        try:
            row = rows[row]
        except (IndexError, TypeError):
            raise refusal("row", f"it is {shown(row)}; the rows are 0 to {rows[-1]}") from None
        return Result(wait(self._core.point(row)), self._labels)

    def plot(self, ax: Axes | None = None, *, x: str | None = None, y: str | None = None) -> Axes:
        """Draws the column `y`, with its interval, against the swept key `x`.

        `x` defaults to the key with the most values. Each setting of the others gets a line.
        `y` defaults to "attack" with immunity, and else to "prevalence". With scenarios it
        defaults to "averted", which has a line for each.
        """
        axes = {axis["key"]: axis for axis in self.summary["keys"]}
        if x is None:
            x = max(axes, key=lambda key: len(axes[key]["values"]))
        if x not in self.swept:
            raise refusal("x", f"it is {shown(x)}; the swept keys are {', '.join(axes)}")
        averted = [c for c in self.table.filter(regex="^averted_") if f"{c}_lower" in self.table]
        if y is None:
            y = "averted" if averted else "attack" if "attack" in self.table else "prevalence"
        if y not in list(self.table) and not (y == "averted" and averted):
            raise refusal("y", f"it is {shown(y)}; the columns are {', '.join(self.table.columns)}")
        table, stride = self.table.copy(), len(self.table)
        for place, key in enumerate(axes):
            count = len(axes[key]["values"])
            stride //= count
            if any(isinstance(value, dict | list) for value in axes[key]["values"]):
                labels = self._core.short_labels(place)
                table[key] = [labels[row // stride % count] for row in range(len(table))]
        others = [key for key in axes if key != x]
        if y == "averted":
            table = pd.concat(_of_scenario(table, str(column)) for column in averted)
            others += ["scenario"] * (len(averted) > 1)
        ax = plot_sweep(ax, table.reset_index(drop=True), x, y, others)
        if y == "averted":
            ax.set_ylabel(f"{'attack rate' if 'attack' in table else 'infections'} averted")
        if axes[x]["scale"] == "log":
            ax.set_xscale("log")
        return ax
