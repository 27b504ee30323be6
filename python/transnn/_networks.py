"""Takes in a network that is in memory, whatever its kind."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError, refusal, shown
from ._frames import implied_keys, labels_of_cells, read_frame
from ._graphs import graph_reader, links_of_rows
from ._labels import Labels
from ._links import Links, join_steps
from ._matrices import is_matrix, links_of_matrix
from ._tasks import Runner
from ._values import Setting, is_list

_KEYS_OF_LINKS = ("directed", "transpose", "duplicates", "lasting", "node_list", "weight_column")


@dataclass(frozen=True)
class Network:
    core: _core.Network
    labels: Labels
    # The experiment's keys that follow from it, unless the user sets them.
    keys: dict[str, Any] = field(default_factory=dict)


def _checked(keys: Mapping[str, Any]) -> _core.Experiment:
    """An experiment that holds these network keys, once the library has accepted their values."""
    holder = _core.Experiment()
    settings = [Setting(f"network.{key}", value, "network") for key, value in keys.items()]
    holder.change([setting.change(Labels()) for setting in settings])
    return holder


def _of_frame(
    frame: pd.DataFrame, keys: dict[str, Any], extra: list[Any], runner: Runner
) -> Network:
    with tempfile.TemporaryDirectory() as scratch:
        if extra:
            keys["node_list"] = file = Path(scratch, "node_list.csv")
            cells = map(_core.csv_cell, labels_of_cells(extra).texts)
            file.write_text("\n".join(["node", *cells, ""]), encoding="utf-8")
        core, nodes = read_frame(frame, _checked(implied_keys(frame) | keys), runner)
    return Network(core, labels_of_cells(nodes + extra))


def _links_of_step(data: object, keys: Mapping[str, Any]) -> Links:
    if reader := graph_reader(data):
        links = reader(data, keys.get("weight_column"))
        if keys.get("directed") and not links.directed:
            raise refusal("network", "the graph is undirected; pass a directed one instead")
        return links
    if is_matrix(data):
        return links_of_matrix(data, keys.get("directed"), keys.get("transpose"))
    raise refusal(
        "network",
        f"it cannot take a {type(data).__name__} here; give a graph, a matrix, a list of either, "
        "a list of links, a pandas DataFrame, a file's name or a dict of keys",
    )


def _links_of(data: object, keys: Mapping[str, Any]) -> tuple[Links, dict[str, Any]]:
    """The links, and the experiment's keys that follow from them."""
    stacked = isinstance(data, np.ndarray) and data.ndim == 3
    if not is_list(data) or graph_reader(data) or (is_matrix(data) and not stacked):
        return _links_of_step(data, keys), {}
    items = list(data)
    if not items:
        raise refusal("network", "the list is empty; a network needs nodes or links")
    if not (graph_reader(items[0]) or is_matrix(items[0])):
        return links_of_rows(items, keys.get("weight_column")), {}
    links = join_steps([_links_of_step(item, keys) for item in items])
    timeline = {"network.window": 1, "network.start": 0, "network.end": len(items)}
    return links, timeline if links.times.size else {}


def _of_links(data: object, keys: dict[str, Any], extra: list[Any], runner: Runner) -> Network:
    _checked(keys)
    if unfit := [key for key in keys if key not in _KEYS_OF_LINKS]:
        raise refusal("network", f"network.{unfit[0]} does not apply to a graph or matrix")
    links, implied = _links_of(data, keys)
    if keys.pop("weight_column", None) == "-":
        links.weights = np.empty(0)
    labels = Labels.of(list(dict.fromkeys([*links.nodes, *extra])) if extra else links.nodes)
    # A graph's node is a node whatever its name, even "NA" or -1.
    options = _checked({"directed": links.directed, "sentinels": []} | keys)
    sources, targets = (np.ascontiguousarray(a, np.uint32) for a in (links.sources, links.targets))
    weights, times, ends = map(np.ascontiguousarray, (links.weights, links.times, links.ends))
    task = _core.network_of_links(options, labels.texts, sources, targets, weights, times, ends)
    core = runner.wait(task)
    core.notices = [text.replace("network.links, ", "") for text in core.notices] + links.notices
    return Network(core, labels, implied)


def _listed_nodes(nodes: Iterable[Any]) -> list[Any]:
    try:
        return list(dict.fromkeys(nodes))
    except TypeError:
        raise refusal("network", f"node_list is {shown(nodes)}; a node must be hashable") from None


def read_network(data: object, keys: Mapping[str, Any], runner: Runner) -> Network:
    """`keys` are those of the table [network] that say how it is read."""
    given = {key: value for key, value in keys.items() if value is not None}
    given |= {key: bool(value) for key, value in given.items() if isinstance(value, np.bool_)}
    extra = _listed_nodes(given.pop("node_list")) if is_list(given.get("node_list")) else []
    try:
        if isinstance(data, pd.DataFrame) and ("columns" in given or not is_matrix(data)):
            network = _of_frame(data, given, extra, runner)
        else:
            network = _of_links(data, given, extra, runner)
    except InputError as error:
        problem = str(error).removeprefix("argument network: ").removeprefix("network.links")
        if "network." in problem:
            problem += '\nKeys go beside the data, as in network={"data": ..., "directed": True}.'
        raise refusal("network", problem.lstrip(",: ")) from None
    # That release took only files, so no earlier result of this network can differ.
    notices = network.core.notices
    network.core.notices = [text for text in notices if not text.startswith("release 1.0")]
    return network
