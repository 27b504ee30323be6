"""The result of one run."""

from __future__ import annotations

from pathlib import PurePath
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._comparisons import plot_compared
from ._errors import refusal, shown
from ._labels import Labels, cached
from ._outcome import Outcome, frame_of
from ._plots import CURVES, PLOTS, plot_course
from ._tasks import wait

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats: TypeAlias = NDArray[np.float64]

# The columns of nodes.csv that are computed from the counts. The others are stored.
_DERIVED = ("probability", "lower", "upper", "ever", "ever_lower", "ever_upper")


def kept_steps(last: int, every: int) -> NDArray[np.int64]:
    return np.append(np.arange(0, last, every, dtype=np.int64), last)


class Epidemic:
    """The epidemic under one policy.

    An array has a row for each of `kept_steps` and a column for each of `labels`. It is read-only,
    and None if it was not computed.

    Attributes:
        probability, lower, upper, infected, exact, transnn, pair, linear, renewal: Those columns
            of nodes.csv, as arrays.
        ever, ever_lower, ever_upper, ever_exact, message: Likewise, with immunity.
        nodes, steps, final_size, schedule: Those CSV files as pandas tables, which are empty where
            the run has none. Any other of its files is an attribute too, such as `peak_height`.
        trajectories, events, groups, transmissions, group_transmissions, generations: Likewise,
            where the keys of `output` ask for them.
    """

    infected: NDArray[np.uint64]
    probability: Floats
    lower: Floats
    upper: Floats
    exact: Floats | None
    transnn: Floats | None
    pair: Floats | None
    linear: Floats | None
    renewal: Floats | None
    ever: Floats | None
    ever_lower: Floats | None
    ever_upper: Floats | None
    ever_exact: Floats | None
    message: Floats | None
    nodes: pd.DataFrame
    steps: pd.DataFrame
    final_size: pd.DataFrame
    schedule: pd.DataFrame
    trajectories: pd.DataFrame
    events: pd.DataFrame
    groups: pd.DataFrame
    transmissions: pd.DataFrame
    group_transmissions: pd.DataFrame
    generations: pd.DataFrame

    def __init__(self, result: Result, policy: str) -> None:
        self._owner = result
        self._policy = policy

    @property
    def _result(self) -> Result:
        return self._owner

    def __repr__(self) -> str:
        return f"<transnn.Epidemic under {self._policy!r} of {self._result.summary['name']!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Epidemic, (self._result, self._policy)

    def _files(self) -> dict[str, str]:
        """This policy's CSV files, by their stems."""
        folder = "." if self._policy == "none" else f"policies/{self._policy}"
        paths = map(PurePath, self._result.files)
        return {path.stem: str(path) for path in paths if path.parent == PurePath(folder)}

    @cached
    def labels(self) -> list[Any]:
        """The nodes, sorted by their text, which need not be the graph's own order."""
        return self._result._labels.nodes_of(self._result._core.labels)

    @property
    def kept_steps(self) -> NDArray[np.int64]:
        """The step of each row: 0 to T, unless `output.every` or `resolution` thins them."""
        return kept_steps(self._result.summary["steps"], self._result.summary["every"])

    @cached
    def curves(self) -> NDArray[np.int64] | None:
        """The number infected, with a row for each trajectory and a column for each row of `steps`.

        It has those of `output.curves`, or else of `events` and `per_trajectory`, in order.
        `table("curves.csv")` gives their numbers.
        """
        if "curves" not in self._files():
            return None
        points, steps = self._result.table(self._files()["curves"]), self.steps["step"].to_numpy()
        step, infected = points["step"].to_numpy(), points["infected"].to_numpy(np.int64)
        # A row of the file holds until the next, and a trajectory begins at step 0.
        cells = (np.cumsum(step == 0) - 1) * len(steps) + np.searchsorted(steps, step)
        lengths = np.diff(cells, append=np.count_nonzero(step == 0) * len(steps))
        curves = np.repeat(infected, lengths).reshape(-1, len(steps))
        curves.flags.writeable = False
        return curves

    def _array(self, name: str) -> NDArray[Any] | None:
        core, shape = self._result._core, (len(self.kept_steps), len(self.labels))
        stored = core.arrays(self._policy)
        if name not in _DERIVED or (name.startswith("ever") and "ever_count" not in stored):
            return stored.get(name, np.empty(shape, np.uint64) if name == "infected" else None)
        cells = wait(core.sheet(self._files()["nodes"], name))[0][2] if shape[1] else np.empty(0)
        cells.flags.writeable = False
        return cells.reshape(shape)

    def __getattr__(self, name: str) -> Any:
        """Makes an array or a table when it is first asked for, and keeps it."""
        kind = (Epidemic.__annotations__ | type(self).__annotations__).get(name)
        if kind not in (None, "pd.DataFrame"):
            return vars(self).setdefault(name, self._array(name))
        if not name.startswith("_") and name in (files := self._files()):
            return vars(self).setdefault(name, self._result.table(files[name]))
        if kind:
            return pd.DataFrame()
        raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *Epidemic.__annotations__, *self._files()})

    def plot(self, ax: Axes | None = None, *, y: str = "prevalence", node: object = None) -> Axes:
        """Draws the prevalence, or one node's probability, with its interval and proven bounds.

        `y` may also be "attack", "incidence", "final_size", "groups", "curves", "states",
        "transmissions", "reproduction", "forecast" or "first_cases".
        It returns the Matplotlib axes, which are new without `ax`.

        >>> transnn.run("paper").plot(node="3").get_ylabel()
        'probability that 3 is infected'
        """
        if y != "prevalence":
            draw = PLOTS.get(y.replace(" ", "_")) if isinstance(y, str) else None
            if draw is None:
                raise refusal("y", f"it is {shown(y)}; use prevalence, {', '.join(PLOTS)}")
            if node is not None:
                raise refusal("node", f'it goes with y="prevalence", not with {shown(y)}')
            return draw(ax, self)
        curves = {"exact": ""}
        for bound in filter(self._result._core.shows_bound, ("pair", "transnn", "renewal")):
            check = self._result.summary["checks"].get(f"{bound}_bound", {})
            curves[bound] = "" if check.get("guaranteed", True) else " (not proven)"
        time = self._result._time_axis
        if node is None:
            return plot_course(ax, self.steps, "prevalence", curves, "fraction infected", time)
        label, texts = self._result._labels.label(node), self._result._core.labels
        if label not in texts:
            raise refusal("node", f"{shown(node)} is not among the result's labels")
        arrays = {name: getattr(self, name) for name in ("probability", "lower", "upper", *CURVES)}
        course = {
            k: array[:, texts.index(label)] for k, array in arrays.items() if array is not None
        }
        table = pd.DataFrame({"step": self.kept_steps} | course)
        return plot_course(
            ax, table, "probability", curves, f"probability that {label} is infected", time
        )


class Result(Outcome[_core.Result], Epidemic):
    """All that a run found. It is also the uncontrolled `Epidemic`.

    Attributes:
        policies: policies.csv, with each policy's cost. It is empty without `control`.
        scenarios: scenarios.csv, with what each scenario averts and covers. It is empty without
            `measures` or `scenarios`.
        first_cases, forecast: Those files, which are empty without `given` and `given.counts`.

    >>> result = transnn.run("paper")
    >>> result
    <transnn.Result 'paper': 5 nodes, 10 steps, 100,000 trajectories, consistent>
    >>> result.policies.policy.tolist()
    ['none', 'mdp', 'transnn', 'receding', 'ring', 'index']
    >>> result.under("mdp").probability.shape
    (11, 5)
    """

    policies: pd.DataFrame
    scenarios: pd.DataFrame
    first_cases: pd.DataFrame
    forecast: pd.DataFrame

    def __init__(self, core: _core.Result, labels: Labels) -> None:
        super().__init__(core, labels)
        self._policy = "none"

    @property
    def _result(self) -> Result:
        """Not a member, since a cycle would keep the arrays until the garbage is collected."""
        return self

    def __repr__(self) -> str:
        summary = self.summary
        return (
            f"<transnn.Result {summary['name'][:40]!r}: {summary['network']['nodes']:,} nodes, "
            f"{summary['steps']:,} steps, {summary['trajectories']:,} trajectories, {self.verdict}>"
        )

    @property
    def _time_axis(self) -> tuple[str, float]:
        """The unit in which a chart shows time, and the length of a step in it."""
        return self._core.time_axis()

    @property
    def offspring(self) -> dict[str, float] | None:
        """On a static network, the mean number that a `random_case` and a `reached_case` infect."""
        offspring: dict[str, float] | None = self.summary["offspring"]
        return offspring

    @property
    def files(self) -> list[str]:
        """The names of its CSV files."""
        return self._core.files()

    def table(self, file: str) -> pd.DataFrame:
        """Any of `files`, such as "links.csv" or "policies/mdp/policy.csv"."""
        if not isinstance(file, str) or file not in self.files:
            raise refusal("file", f"it is {shown(file)}; this result has {', '.join(self.files)}")
        labels = Labels() if file.endswith("group_transmissions.csv") else self._labels
        return frame_of(wait(self._core.sheet(file, "")), labels)

    def scenario(self, name: str) -> Result:
        """The whole result of one scenario, which may be "baseline"."""
        known = list(self.summary.get("scenarios", ["baseline"]))
        if not isinstance(name, str) or name not in known:
            raise refusal("name", f"it is {shown(name)}; this result has {', '.join(known)}")
        return Result(wait(self._core.scenario(name)), self._labels)

    def compare(self, ax: Axes | None = None, *, y: str | None = None) -> Axes:
        """Draws the scenarios, or the policies, side by side, with their intervals.

        `y` is a column of their table, by default "averted" or "cost". It may also be "groups",
        "final_size", or "prevalence", "attack" or "incidence" over time.

        >>> transnn.run("paper").compare().get_xlabel()
        'mean cost'
        """
        return plot_compared(ax, self, y)

    def under(self, policy: str) -> Epidemic:
        """The epidemic under a policy that was compared."""
        known = self._core.policies()
        if not isinstance(policy, str) or policy not in known:
            raise refusal("policy", f"it is {shown(policy)}; this result has {', '.join(known)}")
        return Epidemic(self, policy)
