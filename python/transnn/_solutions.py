"""What can be had without a run. Each function takes the arguments of `run`, except `out`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._errors import refusal, shown
from ._experiment import Keys, Path, calling
from ._result import Floats, kept_steps

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, repr=False)
class _Solution:
    labels: list[Any]

    def __repr__(self) -> str:
        return f"<transnn.{type(self).__name__}: {len(self.labels):,} nodes>"


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(_Solution):
    """Upper bounds, as in a `Result`. The table `steps` has their means over the nodes.

    One that is not proven for the experiment is None, unless `validate.unproven` asks for it.
    """

    kept_steps: NDArray[np.int64]
    steps: pd.DataFrame
    transnn: Floats | None = None
    linear: Floats | None = None
    pair: Floats | None = None
    message: Floats | None = None
    renewal: Floats | None = None


@dataclass(frozen=True, eq=False, repr=False)
class ExactLaw(_Solution):
    """The uncontrolled epidemic by the exact chain, for steps 0 to T.

    `probability` and `ever` are by step and node. `extinct` is the chance that nobody is infected,
    and `final_size` that 0, 1, ..., n nodes ever were. It and `ever` need a process with immunity.
    `in_states` gives, by the name of each state, the mean share of the nodes in it at each step.
    With `given.tests` or `given.counts` all are conditional, and `log_likelihood` is of those.
    """

    probability: Floats
    prevalence: Floats
    extinct: Floats
    ever: Floats | None
    final_size: Floats | None
    log_likelihood: float = 0.0
    in_states: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class MdpSolution(_Solution):
    """The optimal feedback policy. Bit i of a state or an action stands for `labels[i]`.

    `cost` is the least expected cost of any policy, and `values` is that cost from each starting
    state. Under `control.risk` both are risk-aware. `actions` says whom to vaccinate, by step and
    state. `policies=[{"name": solution}]` compares it in another experiment on the same nodes.
    """

    cost: float
    values: Floats
    actions: NDArray[np.uint32]

    def vaccinate(self, step: int, infected: Iterable[Any]) -> list[Any]:
        """The nodes to vaccinate at this step, if just these are infected."""
        if step not in range(len(self.actions)):
            raise refusal("step", f"it is {shown(step)}; give 0 to {len(self.actions) - 1}")
        state = 0
        for node in infected:
            if node not in self.labels:
                raise refusal("infected", f"{shown(node)} is not among {shown(self.labels)}")
            state |= 1 << self.labels.index(node)
        action = int(self.actions[int(step), state])
        return [node for bit, node in enumerate(self.labels) if action >> bit & 1]


@dataclass(frozen=True, eq=False, repr=False)
class TransnnSolution(_Solution):
    """The fixed schedule of TransNN control, a local optimum, and its cost under that bound.

    `schedule` has a row for each of steps 0 to T - 1, with 1 where the node is vaccinated.
    """

    cost: float
    schedule: NDArray[np.uint8]


@dataclass(frozen=True, eq=False, repr=False)
class IndexSolution(_Solution):
    """The index policy's `prices`: by step and node, what an infection costs from then on.

    It vaccinates where the next step's price, times the risk that a dose averts, exceeds the
    dose's cost.
    """

    prices: Floats


def _solve(
    solver: Callable[[_core.Experiment], _core.Task[dict[str, Any]]],
    experiment: Path | None,
    keys: Keys,
) -> dict[str, Any]:
    with calling(experiment, keys) as call:
        fields = call.runner.wait(solver(call.experiment))
    return fields | {"labels": call.labels.nodes_of(fields["labels"])}


def bounds(experiment: Path | None = None, **keys: Unpack[Keys]) -> Bounds:
    """Bounds each node's probability of infection, with no sampling.

    Like the four solvers, it takes the arguments of `run`, except those for a folder.

    >>> found = transnn.bounds(network=[("a", "b", 0.5)], recovery=0.25, steps=2, initial="a")
    >>> found.transnn[1].tolist()
    [0.75, 0.5]
    """
    fields = _solve(_core.bounds, experiment, keys)
    last = fields.pop("last")
    steps = pd.DataFrame({"step": kept_steps(last, fields.pop("resolution"))} | fields.pop("means"))
    return Bounds(kept_steps=kept_steps(last, fields.pop("every")), steps=steps, **fields)


def exact(experiment: Path | None = None, **keys: Unpack[Keys]) -> ExactLaw:
    """Solves the exact chain of a small network, without control.

    >>> law = transnn.exact(network=[("a", "b", 0.5)], recovery=0.25, steps=1, initial="a")
    >>> law.extinct.tolist()
    [0.0, 0.125]
    """
    return ExactLaw(**_solve(_core.exact, experiment, keys))


def solve_mdp(experiment: Path | None = None, **keys: Unpack[Keys]) -> MdpSolution:
    """Finds the optimal vaccination policy of a small network. It needs `control`.

    >>> transnn.solve_mdp("paper").vaccinate(step=0, infected=["1"])
    ['1', '2', '3']
    """
    return MdpSolution(**_solve(_core.solve_mdp, experiment, keys))


def solve_transnn(experiment: Path | None = None, **keys: Unpack[Keys]) -> TransnnSolution:
    """Seeks the fixed schedule whose cost under the TransNN bound is least. It needs `control`.

    >>> transnn.solve_transnn("paper").schedule[0].tolist()
    [1, 1, 1, 0, 0]
    """
    return TransnnSolution(**_solve(_core.solve_transnn, experiment, keys))


def fit_index(experiment: Path | None = None, **keys: Unpack[Keys]) -> IndexSolution:
    """Fits the index policy to pilot trajectories, as a run would. It needs `control`.

    >>> transnn.fit_index("paper").prices.shape
    (11, 5)
    """
    return IndexSolution(**_solve(_core.fit_index, experiment, keys))
