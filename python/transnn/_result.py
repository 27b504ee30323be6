"""The result of one run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._cache import cached
from ._errors import refusal, shown
from ._labels import Labels
from ._outcome import Outcome, frame_of
from ._plots import plot_course
from ._tasks import wait

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats: TypeAlias = NDArray[np.float64]


def kept_steps(last: int, every: int) -> NDArray[np.int64]:
    return np.append(np.arange(0, last, every, dtype=np.int64), last)


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


class Epidemic:
    """The epidemic under one policy.

    An array has a row for each of `kept_steps` and a column for each of `labels`. It is read-only,
    and None if it was not computed.
    """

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

    @cached
    def _stored(self) -> dict[str, NDArray[Any]]:
        return self._result._core.arrays(self._policy)

    def _intervals(self, *, ever: bool) -> tuple[Floats, Floats]:
        lower, upper = wait(self._result._core.intervals(self._policy, ever))
        return _frozen(lower), _frozen(upper)

    @cached
    def _interval(self) -> tuple[Floats, Floats]:
        return self._intervals(ever=False) if self.labels else (self.probability,) * 2

    @cached
    def _ever_interval(self) -> tuple[Floats, Floats] | tuple[None, None]:
        return self._intervals(ever=True) if "ever" in self._stored else (None, None)

    def _table(self, file: str) -> pd.DataFrame:
        """A file of this policy's, or an empty table where there is none."""
        name = file if self._policy == "none" else f"policies/{self._policy}/{file}"
        return self._result.table(name) if name in self._result.files else pd.DataFrame()

    @cached
    def labels(self) -> list[Any]:
        """The nodes in the order of the columns: a graph's own objects, or a file's texts."""
        return self._result._labels.nodes_of(self._result._core.labels)

    @property
    def kept_steps(self) -> NDArray[np.int64]:
        """The step of each row: 0 to T, unless `output={"every": ...}` thins them."""
        return kept_steps(self._result.summary["steps"], self._result.summary["every"])

    @property
    def infected(self) -> NDArray[np.uint64]:
        """In how many trajectories the node was infected."""
        return self._stored.get("infected", np.empty((len(self.kept_steps), 0), np.uint64))

    @cached
    def probability(self) -> Floats:
        """The sampled probability that the node is infected."""
        return _frozen(self.infected / self._result.summary["trajectories"])

    @property
    def lower(self) -> Floats:
        """The lower end of that probability's interval. All cells' intervals hold at once."""
        return self._interval[0]

    @property
    def upper(self) -> Floats:
        """The upper end of that interval."""
        return self._interval[1]

    @property
    def exact(self) -> Floats | None:
        """The probability by the exact chain, where that was solved."""
        return self._stored.get("exact")

    @property
    def transnn(self) -> Floats | None:
        """The TransNN bound."""
        return self._stored.get("transnn")

    @property
    def pair(self) -> Floats | None:
        """The pair bound."""
        return self._stored.get("pair")

    @property
    def linear(self) -> Floats | None:
        """The linear bound."""
        return self._stored.get("linear")

    @cached
    def ever(self) -> Floats | None:
        """With immunity, the sampled probability of an infection at or before the step."""
        if "ever" not in self._stored:
            return None
        return _frozen(self._stored["ever"] / self._result.summary["trajectories"])

    @property
    def ever_lower(self) -> Floats | None:
        """The lower end of the interval of `ever`."""
        return self._ever_interval[0]

    @property
    def ever_upper(self) -> Floats | None:
        """The upper end of the interval of `ever`."""
        return self._ever_interval[1]

    @property
    def ever_exact(self) -> Floats | None:
        """`ever` by the exact chain."""
        return self._stored.get("ever_exact")

    @property
    def message(self) -> Floats | None:
        """The message-passing bound on `ever`."""
        return self._stored.get("message")

    @cached
    def nodes(self) -> pd.DataFrame:
        """nodes.csv: a row for each step and node."""
        return self._table("nodes.csv")

    @cached
    def steps(self) -> pd.DataFrame:
        """steps.csv: a row for each step."""
        return self._table("steps.csv")

    @cached
    def final_size(self) -> pd.DataFrame:
        """final_size.csv: with immunity, how many nodes were ever infected. Otherwise empty."""
        return self._table("final_size.csv")

    @cached
    def schedule(self) -> pd.DataFrame:
        """schedule.csv: whom a fixed schedule vaccinates when. Otherwise empty."""
        return self._table("schedule.csv")

    def plot(self, ax: Axes | None = None, *, node: object = None) -> Axes:
        """Draws the prevalence, or one node's probability, with its interval and its bounds.

        It draws on `ax`, or else on a new Matplotlib figure, and returns the axes.

        >>> transnn.run("paper").plot(node="3").get_ylabel()
        'probability that 3 is infected'
        """
        if node is None:
            return plot_course(ax, self._table("steps.csv"), "prevalence", "fraction infected")
        label = self._result._labels.label(node)
        texts = self._result._core.labels
        if label not in texts:
            raise refusal("node", f"{shown(node)} is not among the result's labels")
        names = ("probability", "lower", "upper", "exact", "transnn", "pair")
        arrays = {name: getattr(self, name) for name in names}
        column = texts.index(label)
        course = {name: array[:, column] for name, array in arrays.items() if array is not None}
        table = pd.DataFrame({"step": self.kept_steps} | course)
        return plot_course(ax, table, "probability", f"probability that {label} is infected")


class Result(Outcome[_core.Result], Epidemic):
    """All that a run found. Its own arrays and tables are those of the uncontrolled epidemic.

    >>> result = transnn.run("paper")
    >>> result
    <transnn.Result 'paper': 5 nodes, 10 steps, 100,000 trajectories, consistent>
    >>> result.policies.policy.tolist()
    ['none', 'mdp', 'transnn', 'receding', 'ring', 'index']
    >>> result.under("mdp").probability.shape
    (11, 5)
    """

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

    @cached
    def files(self) -> list[str]:
        """The names of the result's CSV files, for `table`."""
        return self._core.files()

    def table(self, file: str) -> pd.DataFrame:
        """Any of `files`, such as "links.csv" or "policies/mdp/policy.csv"."""
        if not isinstance(file, str) or file not in self.files:
            raise refusal("file", f"it is {shown(file)}; this result has {', '.join(self.files)}")
        return frame_of(wait(self._core.sheet(file)), self._labels)

    @cached
    def policies(self) -> pd.DataFrame:
        """policies.csv: each policy's cost. It is empty without `control`."""
        return self._table("policies.csv")

    def under(self, policy: str) -> Epidemic:
        """The epidemic under one of the policies that were compared."""
        known = self._core.policies()
        if not isinstance(policy, str) or policy not in known:
            raise refusal("policy", f"it is {shown(policy)}; this result has {', '.join(known)}")
        return Epidemic(self, policy)
