"""Fitting keys to what was seen."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from . import _core
from ._errors import SHORTCUTS, refusal, shown
from ._experiment import Keys, Path, calling, folder_of
from ._labels import cached
from ._outcome import Outcome, frame_of
from ._plots import plot_first_cases, plot_forecast, plot_posterior
from ._tasks import wait

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack


class FitResult(Outcome[_core.FitResult]):
    """The posterior of the fitted keys, and the forecast that follows from it."""

    def __repr__(self) -> str:
        return (
            f"<transnn.FitResult {self.summary['name'][:40]!r}: "
            f"{', '.join(self.posterior.columns)}, {self.effective_draws:,.0f} effective draws>"
        )

    def _table(self, place: int) -> pd.DataFrame:
        return frame_of(wait(self._core.sheet(place)), self._labels)

    @cached
    def table(self) -> pd.DataFrame:
        """fit.csv: each key's median and 90% interval."""
        return self._table(0)

    @property
    def fit(self) -> pd.DataFrame:
        """The same, under the name of its file."""
        return self.table

    @cached
    def posterior(self) -> pd.DataFrame:
        """posterior.csv: a column for each key, and a row for each equally weighted draw."""
        return self._table(1)

    @cached
    def first_cases(self) -> pd.DataFrame:
        """first_cases.csv: each node's chance of having been the first case."""
        return self._table(2)

    @cached
    def forecast(self) -> pd.DataFrame:
        """forecast.csv: the quantiles of the count, over the posterior and the process."""
        return self._table(3)

    @property
    def effective_draws(self) -> float:
        """How many independent draws from the posterior these are worth."""
        return float(self.summary["effective_draws"])

    @property
    def doubts(self) -> list[str]:
        """Why the fit should not be believed as it is, each with its remedy."""
        return list(self.summary["observed"]["doubts"])

    def plot(self, ax: Axes | None = None, *, x: str | None = None, y: str | None = None) -> Axes:
        """Draws the counts over the band of their forecast, or with y="first_cases" those.

        With a fitted key as `x` it draws its posterior, and with another as `y` their pair's.
        """
        if x is None and y in (None, "forecast"):
            return plot_forecast(ax, self.forecast, self.summary, self._core.time_axis())
        if x is None and y == "first_cases":
            return plot_first_cases(ax, self.first_cases)
        x, y = (key and SHORTCUTS.get(key, key) for key in (x, y))
        for argument, key in ("x", x), ("y", y):
            if key is not None and key not in list(self.posterior):
                fitted = ", ".join(self.posterior.columns)
                raise refusal(argument, f"it is {shown(key)}; the fitted keys are {fitted}")
        units = {fitted["key"]: fitted["unit"] for fitted in self.summary["keys"]}
        return plot_posterior(ax, self.posterior, {key: units[key] for key in (x, y) if key})


def fit(
    experiment: Path | None = None,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    resume: bool = False,
    **keys: Unpack[Keys],
) -> FitResult:
    """Gives the posterior of up to four keys, given tests or counts.

    It takes the arguments of `run`, and `fit`: a dict that gives each key, or a shortcut such as
    "recovery", a uniform prior. That is a pair of ends, or a dict with "from", "to" and "scale".
    `sampling={"effective_draws": 500}` sets the effective draws that it goes on to.

    >>> star = [("hub", leaf) for leaf in "abcdefgh"]
    >>> found = transnn.fit(
    ...     network=star, recovery=1, steps=1, initial="hub",
    ...     given={"counts": {1: 2}, "noise": "binomial"}, fit={"transmission": (0, 1)},
    ... )
    >>> found.table["q50"].round(1).tolist()
    [0.3]
    """
    folder = folder_of(out, overwrite, resume)
    with calling(experiment, keys) as call:
        task = _core.fit(call.experiment, folder, bool(overwrite), bool(resume))
        return FitResult(call.runner.wait(task), call.labels)
