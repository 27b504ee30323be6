"""The result of one run."""

from __future__ import annotations

from pathlib import PurePath
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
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

    Attributes:
        labels: The nodes: a graph's own objects, or a file's texts. They are sorted by their
            text, which need not be the graph's order, so pair an array with them.
        kept_steps: The step of each row: 0 to T, unless `output.every` thins them.
        probability, lower, upper, infected, exact, transnn, pair, linear: Those columns of
            nodes.csv, as arrays.
        ever, ever_lower, ever_upper, ever_exact, message: Likewise, with immunity.
        nodes, steps, final_size, schedule: Those CSV files as pandas tables, which are empty where
            the run has none. Any other of its files is an attribute too, such as `peak_height`.
    """

    labels: list[Any]
    kept_steps: NDArray[np.int64]
    infected: NDArray[np.uint64]
    probability: Floats
    lower: Floats
    upper: Floats
    exact: Floats | None
    transnn: Floats | None
    pair: Floats | None
    linear: Floats | None
    ever: Floats | None
    ever_lower: Floats | None
    ever_upper: Floats | None
    ever_exact: Floats | None
    message: Floats | None
    nodes: pd.DataFrame
    steps: pd.DataFrame
    final_size: pd.DataFrame
    schedule: pd.DataFrame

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

    def _compute(self, name: str) -> dict[str, Any]:
        """The attribute, with any that come at the same cost."""
        result, summary = self._result, self._result.summary
        if name == "labels":
            return {name: result._labels.nodes_of(result._core.labels)}
        if name == "kept_steps":
            return {name: kept_steps(summary["steps"], summary["every"])}
        stored = result._core.arrays(self._policy)
        stored.setdefault("infected", np.empty((len(self.kept_steps), 0), np.uint64))
        if (
            name in ("probability", "ever")
            and (counted := name.replace("probability", "infected")) in stored
        ):
            return {name: _frozen(stored[counted] / summary["trajectories"])}
        if name in ("lower", "upper") or (
            name in ("ever_lower", "ever_upper") and "ever" in stored
        ):
            prefix = name[: -len("lower")]
            ends = (
                wait(result._core.intervals(self._policy, bool(prefix)))
                if self.labels
                else (self.probability,) * 2
            )
            return {f"{prefix}lower": _frozen(ends[0]), f"{prefix}upper": _frozen(ends[1])}
        return {name: stored.get(name)}

    def __getattr__(self, name: str) -> Any:
        """Makes an array or a table when it is first asked for, and keeps it."""
        kind = (Epidemic.__annotations__ | type(self).__annotations__).get(name)
        if kind not in (None, "pd.DataFrame"):
            found = self._compute(name)
        elif not name.startswith("_") and name in (files := self._files()):
            found = {name: self._result.table(files[name])}
        elif kind:
            found = {name: pd.DataFrame()}
        else:
            raise AttributeError(
                f"{type(self).__name__} has no attribute {name!r}", name=name, obj=self
            )
        vars(self).update(found)
        return found[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *Epidemic.__annotations__, *self._files()})

    def plot(self, ax: Axes | None = None, *, node: object = None) -> Axes:
        """Draws the prevalence, or one node's probability, with its interval and proven bounds.

        It draws on `ax`, or else on a new Matplotlib figure, and returns the axes.

        >>> transnn.run("paper").plot(node="3").get_ylabel()
        'probability that 3 is infected'
        """
        curves = ["exact", *(b for b in ("pair", "transnn") if self._result._shows(f"{b}_bound"))]
        if node is None:
            return plot_course(ax, self.steps, "prevalence", curves, "fraction infected")
        label, texts = self._result._labels.label(node), self._result._core.labels
        if label not in texts:
            raise refusal("node", f"{shown(node)} is not among the result's labels")
        arrays = {name: getattr(self, name) for name in ("probability", "lower", "upper", *curves)}
        course = {
            k: array[:, texts.index(label)] for k, array in arrays.items() if array is not None
        }
        table = pd.DataFrame({"step": self.kept_steps} | course)
        return plot_course(
            ax, table, "probability", curves, f"probability that {label} is infected"
        )


class Result(Outcome[_core.Result], Epidemic):
    """All that a run found. Its own arrays and tables are those of the uncontrolled epidemic.

    Attributes:
        policies: policies.csv, with each policy's cost. It is empty without `control`.

    >>> result = transnn.run("paper")
    >>> result
    <transnn.Result 'paper': 5 nodes, 10 steps, 100,000 trajectories, consistent>
    >>> result.policies.policy.tolist()
    ['none', 'mdp', 'transnn', 'receding', 'ring', 'index']
    >>> result.under("mdp").probability.shape
    (11, 5)
    """

    policies: pd.DataFrame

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
            f"{summary['steps']:,} steps, {summary['trajectories']:,} trajectories, "
            f"{self._shown_verdict}>"
        )

    @property
    def files(self) -> list[str]:
        """The names of the result's CSV files, for `table`."""
        return self._core.files()

    def table(self, file: str) -> pd.DataFrame:
        """Any of `files`, such as "links.csv" or "policies/mdp/policy.csv"."""
        if not isinstance(file, str) or file not in self.files:
            raise refusal("file", f"it is {shown(file)}; this result has {', '.join(self.files)}")
        return frame_of(wait(self._core.sheet(file)), self._labels)

    def under(self, policy: str) -> Epidemic:
        """The epidemic under one of the policies that were compared."""
        known = self._core.policies()
        if not isinstance(policy, str) or policy not in known:
            raise refusal("policy", f"it is {shown(policy)}; this result has {', '.join(known)}")
        return Epidemic(self, policy)
