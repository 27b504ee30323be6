"""The user's own policies in `control.policies`, as the keys that they set."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import refusal, shown
from ._kinds import is_list, is_table
from ._labels import Labels
from ._values import Setting


@dataclass(frozen=True)
class _ActionTable:
    """A solved MDP as a function of the step and the states."""

    name: str
    actions: NDArray[np.uint32]
    labels: list[str]
    columns: Callable[[], list[str]]

    def __call__(self, step: int, states: NDArray[np.uint8]) -> NDArray[np.bool_]:
        if step >= len(self.actions) or self.columns() != self.labels or states.max() > 1:
            problem = (
                f"the MDP {self.name} was solved for SIS over {len(self.actions)} steps on the "
                f"nodes {shown(self.labels)}; solve it for this experiment's nodes and steps"
            )
            raise refusal("control", problem, key="control.policies")
        bits = np.arange(len(self.labels), dtype=np.uint32)
        actions = self.actions[step, states.astype(np.uint32) @ (1 << bits)]
        return np.asarray(actions[:, None] >> bits & 1, dtype=np.bool_)


def _own_policy(name: str, given: Any, labels: Labels, columns: Callable[[], list[str]]) -> Any:
    # The solutions' classes import this module, so they are known by their members.
    if callable(given) or not isinstance(nodes := getattr(given, "labels", None), Sequence):
        return given
    if isinstance(actions := getattr(given, "actions", None), np.ndarray):
        return _ActionTable(name, actions, [labels.label(node) for node in nodes], columns)
    if isinstance(schedule := getattr(given, "schedule", None), np.ndarray):
        return dict(zip(nodes, schedule.T, strict=True))
    problem = f"the policy {name} is a {type(given).__name__}, which is no plan"
    raise refusal("control", f"{problem}; give a function, a schedule or a solved MDP")


def own_policies_apart(
    settings: dict[str, Setting], labels: Labels, columns: Callable[[], list[str]]
) -> dict[str, Setting]:
    """Moves each {name: policy} in control.policies to control.own. `columns` gives the labels of
    the states with which a function is being called."""
    own: dict[str, Any] = {}

    def names(policies: Any) -> Any:
        if callable(policies) or is_table(policies):
            policies = [policies]
        if not is_list(policies) or isinstance(policies, set | frozenset):
            return policies
        listed: list[Any] = []
        for item in policies:
            if callable(item) or isinstance(item, np.ndarray) or hasattr(item, "labels"):
                problem = 'a policy of your own needs a name, as in policies=[{"mine": f}]'
                raise refusal("control", problem, key="control.policies")
            if not isinstance(item, Mapping):
                listed.append(item)
                continue
            for name, policy in item.items():
                if not isinstance(name, str) or own.setdefault(name, policy) is not policy:
                    problem = f"the name {shown(name)} must be a text, and that of one policy only"
                    raise refusal("control", problem, key="control.policies")
                listed.append(f"own.{name}")
        return listed

    result: dict[str, Setting] = {}
    for key, given in settings.items():
        value = given.value
        if given.key == "control.policies":
            value = names(value)
        elif given.key == "sweep.control.policies" and is_list(value):
            value = [names(point) for point in value]
        elif given.key == "control.own" and is_table(value):
            own |= value
            continue
        result[key] = Setting(given.key, value, given.argument)
    if own:
        taken = {name: _own_policy(name, policy, labels, columns) for name, policy in own.items()}
        result["control.own"] = Setting("control.own", taken, "control")
    return result
