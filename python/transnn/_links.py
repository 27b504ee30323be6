"""The form that every graph and matrix takes on its way to the library."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import refusal, shown
from ._times import in_seconds


def _none() -> NDArray[np.float64]:
    return np.empty(0)


@dataclass
class Links:
    """Links between positions in `nodes`. Weights, times and ends are for all links, or empty."""

    nodes: Sequence[Any]
    sources: NDArray[Any]
    targets: NDArray[Any]
    directed: bool
    weights: NDArray[np.float64] = field(default_factory=_none)
    times: NDArray[np.float64] = field(default_factory=_none)
    ends: NDArray[np.float64] = field(default_factory=_none)
    notices: list[str] = field(default_factory=list)


def numbers_of(values: Sequence[Any], what: str, *, dates: bool = False) -> NDArray[np.float64]:
    """Each link's weight or time. With `dates`, dates and spans of time become seconds."""
    if set(map(type, values)) <= {float, np.float64}:
        return np.array(values, float)
    numbers = np.empty(len(values))
    for link, value in enumerate(values):
        try:
            numbers[link] = float(in_seconds(value) if dates else value)
        except (TypeError, ValueError, OverflowError):
            raise refusal(
                "network", f"the {what} of link {link + 1} is {shown(value)}; it must be a number"
            ) from None
    return numbers


def join_steps(steps: Sequence[Links]) -> Links:
    """A time-varying network in which `steps[k]` acts between step k and step k + 1."""
    if any(step.times.size for step in steps):
        raise refusal("network", "a graph in a list is one step, so its links can have no times")
    positions: dict[Any, int] = {}
    directed = any(step.directed for step in steps)
    weighted = any(step.weights.size for step in steps)
    notices = [notice for step in steps for notice in step.notices]
    parts = []
    for time, step in enumerate(steps):
        place = np.array([positions.setdefault(node, len(positions)) for node in step.nodes], int)
        sources, targets, weights = place[step.sources], place[step.targets], step.weights
        if weights.size < sources.size:
            weights = np.ones(sources.size)
            if weighted:
                notices.append("some steps' links have weights, and the others' were given 1")
        parts.append((sources, targets, weights, np.full(sources.size, float(time))))
        if directed and not step.directed:
            back = sources != targets
            parts.append((targets[back], sources[back], weights[back], parts[-1][3][back]))
    sources, targets, weights, times = map(np.concatenate, zip(*parts, strict=True))
    return Links(
        list(positions),
        sources,
        targets,
        directed,
        weights if weighted else _none(),
        times,
        notices=list(dict.fromkeys(notices)),
    )
